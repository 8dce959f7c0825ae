"""Roles, and who holds them."""

from collections.abc import Iterable
from enum import StrEnum

from sqlalchemy import bindparam
from sqlmodel import col, select

from core.errors import Denial, Denied
from core.office.office import Office
from core.planning.schedule.model import ScheduledRide
from storage.statements import run
from storage.tables import Person

LATE_REPORTS = 60  # minutes after a job or a turn at the wheel for which its driver may still report on it

_REACHABLE = select(Person.id).where(
    Person.id == bindparam("driver"), col(Person.reachable) | col(Person.signed_in)
)
_PEOPLE = select(Person).where(col(Person.id).in_(bindparam("ids")))


class Role(StrEnum):
    """Every member is an employee. An admin is a secretary too, and may be a driver."""

    ANYONE = "anyone"
    EMPLOYEE = "employee"
    DRIVER = "driver"
    SECRETARY = "secretary"
    ADMIN = "admin"


def find_roles(office: Office, person: Person) -> set[Role]:
    admin = is_admin_by_config(office, person) or (person.member and person.admin)
    held = {
        Role.ANYONE: True,
        Role.EMPLOYEE: person.member or admin,
        Role.DRIVER: bool(list_driven_vehicles(office, person)),
        Role.SECRETARY: admin or (person.member and person.secretary),
        Role.ADMIN: admin,
    }
    return {role for role, holds in held.items() if holds}


def is_admin(office: Office, person: Person) -> bool:
    return Role.ADMIN in find_roles(office, person)


def is_admin_by_config(office: Office, person: Person) -> bool:
    """Tell whether the config names the person's Telegram account, whose id may differ from their own."""
    return person.telegram_id in office.site.telegram.admins


def require(allowed: bool) -> None:
    if not allowed:
        raise Denied(Denial.NOT_ALLOWED)


def list_admins(office: Office) -> list[int]:
    accounts = office.site.telegram.admins
    is_one = (col(Person.admin) & col(Person.member)) | col(Person.linked_id).in_(accounts)
    linked = dict(office.session.exec(select(Person.id, Person.linked_id).where(is_one)).all())
    return sorted({*accounts, *linked}.difference(linked.values()))


def list_driven_vehicles(office: Office, person: Person) -> list[str]:
    """List the vehicles that the person drives now or will. One on which they are on duty comes first."""
    staffing, now = office.staffing, office.minute
    driven = staffing.driven.get(person.id, {})
    vehicles = [vehicle for vehicle, ends in driven.items() if ends + LATE_REPORTS > now]
    return sorted(vehicles, key=lambda vehicle: staffing.crews[vehicle].driver_at(now) != person.id)


def read_people(office: Office, ids: Iterable[int | None]) -> dict[int | None, Person]:
    wanted = list(filter(None, ids))
    return (
        {person.id: person for person in office.session.exec(_PEOPLE, params={"ids": wanted})}
        if wanted
        else {}
    )


def find_drivers(office: Office, scheduled_rides: Iterable[ScheduledRide]) -> dict[ScheduledRide, Person]:
    crews = office.staffing.crews
    ids = {
        s: crews[s.vehicle].driver_for(s.ride.departs, s.ride.departs + s.ride.drive)
        for s in scheduled_rides
        if s.vehicle in crews
    }
    found = read_people(office, ids.values())
    return {scheduled: found[driver] for scheduled, driver in ids.items() if driver in found}


def list_job_recipients(office: Office, driver: int | None) -> list[int]:
    """List who gets a job's messages: its driver, or the admins if no driver can be reached."""
    return (
        [driver] if driver and run(office.session, _REACHABLE, driver=driver).first() else list_admins(office)
    )


def find_member(office: Office, user_id: int) -> Person:
    """Return the member with that id. Deny the action if they are no longer a member."""
    person = office.find(Person, user_id)
    if Role.EMPLOYEE not in find_roles(office, person):
        raise Denied(Denial.OUTDATED)
    return person
