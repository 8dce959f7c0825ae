"""Which department people, and their rides, belong to."""

from sqlmodel import col, select, update

from core.office.audit import Act, act_as_admin
from core.office.office import Office
from core.office.roles import member
from core.text import fold
from storage.tables import Booking, Demand, Person


def set_department(office: Office, admin: Person, user_id: int, department: str | None) -> None:
    person = member(office, user_id)
    act_as_admin(office, admin, Act.SET_DEPARTMENT, department or "", user_id)
    join_department(office, person, department)


def join_department(office: Office, person: Person, department: str | None) -> None:
    """Rides that are past stay with the department that they had, if any."""
    person.department = department = department and spelled_as_known(office, department)
    for rows in (Booking, Demand):
        open_to_change = col(rows.department).is_(None) | (col(rows.day) > office.today)
        theirs = update(rows).where(col(rows.person_id) == person.id, open_to_change)
        office.session.exec(theirs.values(department=department))


def departments(office: Office) -> list[str]:
    return sorted(filter(None, office.session.exec(select(col(Person.department)).distinct())))


def spelled_as_known(office: Office, department: str) -> str:
    return next((known for known in departments(office) if fold(known) == fold(department)), department)
