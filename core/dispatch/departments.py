"""Which department people, and their rides, belong to."""

from sqlmodel import col, select

from core.booking.quotes import list_own_bookings
from core.office.audit import Act, act_as_admin
from core.office.office import Office
from core.office.roles import find_member, is_admin, require
from core.text import fold
from storage.tables import Person


def set_department(office: Office, admin: Person, user_id: int, department: str | None) -> None:
    require(is_admin(office, admin))
    person = find_member(office, user_id)
    act_as_admin(office, admin, Act.SET_DEPARTMENT, department or "", user_id)
    join_department(office, person, department)


def join_department(office: Office, person: Person, department: str | None) -> None:
    """Move the person to the department, with their own rides that have not begun."""
    person.department = department = department and match_spelling(office, department)
    for booking in list_own_bookings(office, person):
        if booking.departs_at > office.now:
            booking.department = department


def list_departments(office: Office) -> list[str]:
    return sorted(filter(None, office.session.exec(select(col(Person.department)).distinct())))


def match_spelling(office: Office, department: str) -> str:
    return next((known for known in list_departments(office) if fold(known) == fold(department)), department)
