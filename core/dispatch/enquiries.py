"""What the bot cannot read goes to the office on a tap, and the office answers."""

from datetime import timedelta

from core.booking.trip_request import TripRequest
from core.driving.reports import find_job_at_hand
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.notices import Delivery, Notice, tell
from core.office.office import Office
from core.office.rides import list_open_bookings
from core.office.roles import Role, find_roles, is_admin, list_admins, require
from core.office.topics import announce, refresh
from storage.tables import Booking, Enquiry, Person

LONGEST_TEXT = 1000
JUST_ENDED = timedelta(hours=2)  # somebody may write of a bag that they left in the car
NEAR = timedelta(hours=24)


def keep(office: Office, person: Person, text: str, message_id: int | None) -> Enquiry:
    """Keep it until they pass it on, with the ride or the job that is nearest in time."""
    require(Role.EMPLOYEE in find_roles(office, person))
    enquiry = Enquiry(person_id=person.id, at=office.now, text=text[:LONGEST_TEXT], message_id=message_id)
    if found := find_job_at_hand(office, person):
        enquiry.vehicle = found.row.vehicle
        booking: Booking | None = office.find(Booking, found.job.rides[0].booking)
    else:
        near = (b for b in list_open_bookings(office, person, JUST_ENDED) if b.departs_at < office.now + NEAR)
        booking = min(
            near, key=lambda b: max(b.departs_at - office.now, office.now - b.ends_at), default=None
        )
    if booking:
        enquiry.booking_id, enquiry.wish = booking.id, TripRequest.of(booking).dump()
    return office.add(enquiry)


def pass_on(office: Office, person: Person, number: int) -> None:
    require(Role.EMPLOYEE in find_roles(office, person))
    enquiry = office.find(Enquiry, number)
    require(enquiry.person_id == person.id)
    if enquiry.passed:
        return
    enquiry.passed, topic = True, f"enquiry:{number}"
    announce(office, topic, list_admins(office), True)
    if enquiry.message_id:
        tell(office, list_admins(office), Notice.COPY, delivery=Delivery.SILENT, enquiry=number)


def find_passed(office: Office, number: int) -> Enquiry:
    enquiry = office.find(Enquiry, number)
    if not enquiry.passed:
        raise Denied(Denial.OUTDATED)
    return enquiry


def find_user(office: Office, enquiry: Enquiry) -> Person:
    return office.find(Person, enquiry.person_id)


def answer(office: Office, admin: Person, number: int, text: str) -> None:
    """Send the answer, and show the other admins that there is one."""
    require(is_admin(office, admin))
    enquiry = find_passed(office, number)
    act_as_admin(office, admin, Act.ANSWER, person=enquiry.person_id)
    enquiry.answer, enquiry.answered_by = text, admin.id
    tell(office, [enquiry.person_id], Notice.ANSWER, asked=enquiry.text, answer=text)
    refresh(office, f"enquiry:{number}")
