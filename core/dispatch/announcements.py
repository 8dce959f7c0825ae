"""One message from the office to many people."""

from enum import IntEnum
from typing import NamedTuple

from sqlmodel import select

from core.dispatch.members import list_everyone
from core.dispatch.signing_in import make_unreached_filter
from core.office.audit import Act, act_as_admin
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.previews import Preview, confirm_preview
from core.office.rides import make_unfinished_filter
from core.office.roles import Role, find_roles, is_admin, require
from storage.tables import Booking, Person

LONGEST_TEXT = 1000


class Audience(IntEnum):
    """Buttons carry these numbers."""

    RIDERS = 0
    DRIVERS = 1
    EVERYBODY = 2


class Readers(NamedTuple):
    people: list[Person]
    unreached: list[Person]  # of those, who will not notice it until they open their page


def preview_announcement(
    office: Office, admin: Person, audience: Audience, telegram_is_down: bool = False
) -> Preview[Readers]:
    require(is_admin(office, admin))
    role = Role.DRIVER if audience is Audience.DRIVERS else Role.EMPLOYEE
    people = [one for one in list_everyone(office) if one.id != admin.id and role in find_roles(office, one)]
    if audience is Audience.RIDERS:
        riders = _list_riders(office)
        people = [one for one in people if one.id in riders]
    away = set(office.session.exec(select(Person.id).where(make_unreached_filter(office, telegram_is_down))))
    unreached = [one for one in people if one.id in away]
    return Preview(Readers(people, unreached), sorted(one.id for one in people))


def _list_riders(office: Office) -> set[int | None]:
    """List those with a ride today that is not over, and whoever booked one for somebody else."""
    rides = select(Booking.person_id, Booking.booked_by).where(
        Booking.day <= office.today, make_unfinished_filter(office)
    )
    return {person for pair in office.session.exec(rides) for person in pair}


def send_announcement(
    office: Office, admin: Person, audience: Audience, text: str, seen: int, telegram_is_down: bool = False
) -> Readers:
    readers = confirm_preview(seen, preview_announcement(office, admin, audience, telegram_is_down))
    act_as_admin(office, admin, Act.ANNOUNCE, text[:80])
    tell(office, (one.id for one in readers.people), Notice.ANNOUNCEMENT, text=text)
    return readers
