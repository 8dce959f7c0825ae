"""The people on the board who wait for the office's answer, or whom the bot cannot reach."""

from datetime import date
from typing import NamedTuple

from sqlmodel import col, select

from core.dispatch.signing_in import make_unreached_filter
from core.office.office import Office
from core.office.rides import make_unfinished_filter
from core.office.roles import list_admins
from storage.tables import Booking, Enquiry, JobRow, Person


class OpenEnquiry(NamedTuple):
    number: int
    name: str
    text: str | None


class Contact(NamedTuple):
    person_id: int
    name: str
    phone: str | None = None


def list_enquiries(office: Office) -> list[OpenEnquiry]:
    """List those that have no answer yet, with their text."""
    rows = select(Enquiry.id, Person.name, Enquiry.text).join(Person, col(Person.id) == Enquiry.person_id)
    unanswered = rows.where(col(Enquiry.passed), col(Enquiry.answer).is_(None)).order_by(col(Enquiry.id))
    return [OpenEnquiry(*row) for row in office.session.exec(unanswered)]


def list_asking_for_access(office: Office) -> list[Contact]:
    asking = select(Person.id, Person.name).where(
        ~col(Person.member), col(Person.id).not_in(list_admins(office))
    )
    return [Contact(*row) for row in office.session.exec(asking.order_by(col(Person.id)))]


def list_unreached(office: Office, day: date, telegram_is_down: bool) -> list[Contact]:
    """List the day's drivers and riders who would not notice a message, with their phone numbers."""
    drivers = select(JobRow.driver_id).where(JobRow.day == day, JobRow.ends_at > office.now)
    riders = select(Booking.person_id).where(Booking.day == day, make_unfinished_filter(office))
    found = select(Person.id, Person.name, Person.phone).where(
        col(Person.id).in_(drivers) | col(Person.id).in_(riders),
        make_unreached_filter(office, telegram_is_down),
    )
    drivers_first = found.order_by(
        col(Person.id).not_in(drivers.where(col(JobRow.driver_id).is_not(None))), "name"
    )
    return [Contact(*row) for row in office.session.exec(drivers_first)]
