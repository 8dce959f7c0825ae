"""Which department people, and their rides, belong to."""

from sqlmodel import col, select

from core.booking.quotes import own_bookings
from core.office.audit import Act, act_as_admin
from core.office.office import Office
from core.office.roles import is_admin, member, require
from core.text import fold
from storage.tables import Person


def set_department(office: Office, admin: Person, user_id: int, department: str | None) -> None:
    require(is_admin(office, admin))
    person = member(office, user_id)
    act_as_admin(office, admin, Act.SET_DEPARTMENT, department or "", user_id)
    join_department(office, person, department)


def join_department(office: Office, person: Person, department: str | None) -> None:
    """Their own rides that have not begun go with them. The others stay where they were counted."""
    person.department = department = department and spelled_as_known(office, department)
    for booking in own_bookings(office, person):
        if booking.departs_at > office.now:
            booking.department = department


def departments(office: Office) -> list[str]:
    return sorted(filter(None, office.session.exec(select(col(Person.department)).distinct())))


def spelled_as_known(office: Office, department: str) -> str:
    return next((known for known in departments(office) if fold(known) == fold(department)), department)
