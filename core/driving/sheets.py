"""What a driver reads."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sqlalchemy import bindparam
from sqlmodel import col, func, select

from core.errors import Denial, Denied
from core.office.jobs import Assignment, assignment_of, assignments_on
from core.office.office import Office
from core.office.plans import load_plan
from core.office.roles import Role, find_roles, is_admin, list_driven_vehicles, require
from core.planning.schedule.model import Ride
from core.planning.schedule.schedule import Schedule
from storage.statements import run, tables
from storage.tables import Booking, JobRow, Person

_booking, _person = tables(Booking, Person)
_RIDERS = (
    _booking.outerjoin(_person, _person.c.id == _booking.c.person_id)
    .select()
    .with_only_columns(
        *_booking.c["id", "guest"],
        *_person.c["name", "phone"],
        *_booking.c["note", "address", "stranded_part"],
    )
    .where(_booking.c.id.in_(bindparam("numbers")))
)
_NEXT_DAY = select(func.min(col(JobRow.day))).where(
    JobRow.day > bindparam("day"), JobRow.vehicle == bindparam("vehicle")
)


class Rider(NamedTuple):
    """What a driver may know of a booking. Someone who has been removed has no name."""

    name: str | None = None
    phone: str | None = None
    note: str | None = None
    address: str | None = None
    stranded_part: int | None = None


Riders = dict[int, Rider]  # by booking


@dataclass(frozen=True)
class Sheet:
    """A vehicle's jobs on one day. `others` counts the jobs of other drivers, which are left out."""

    day: date
    schedule: Schedule
    assignments: list[Assignment]
    others: int
    riders: Riders
    next_day: date | None


def read_riders(office: Office, rides: Iterable[Ride]) -> Riders:
    return read_riders_by_number(office, list({ride.booking for ride in rides}))


def read_riders_by_number(office: Office, numbers: list[int]) -> Riders:
    rows = run(office.session, _RIDERS, numbers=numbers)
    return {n: Rider(guest or name, None if guest else phone, *more) for n, guest, name, phone, *more in rows}


def read_sheet(office: Office, day: date, vehicle: str, driver: int | None) -> Sheet:
    """Read a vehicle's day: one driver's jobs, or all jobs if `driver` is None."""
    every = assignments_on(office, vehicle, day)
    jobs = [found for found in every if driver in (None, found.row.driver_id)]
    riders = read_riders(office, [ride for found in jobs for ride in found.job.rides])
    later = office.session.exec(_NEXT_DAY, params={"day": day, "vehicle": vehicle}).one()
    return Sheet(day, load_plan(office).schedules[vehicle], jobs, len(every) - len(jobs), riders, later)


def require_sheet(office: Office, person: Person, vehicle: str, day: date) -> None:
    """Deny a sheet to all but the vehicle's drivers and the admins, and to them once its day is over."""
    require(Role.EMPLOYEE in find_roles(office, person))
    require(vehicle in list_driven_vehicles(office, person) or is_admin(office, person))
    if is_over(office, vehicle, day):
        raise Denied(Denial.OUTDATED)


def find_shift_day(office: Office, vehicle: str) -> date:
    """Return the day of the vehicle's current shift, which may have begun last night."""
    return load_plan(office).schedules[vehicle].rota.day_of(office.minute)


def is_over(office: Office, vehicle: str, day: date) -> bool:
    return day < min(office.today, find_shift_day(office, vehicle))


def find_assignment(office: Office, number: int) -> Assignment:
    return assignment_of(office, office.find(JobRow, number))


def list_assignments(office: Office, booking: Booking) -> list[Assignment]:
    plan = load_plan(office)
    sheets = {
        (s.vehicle, plan.schedules[s.vehicle].rota.day_of(s.ride.departs)): 1
        for s in plan.list_rides(booking.id)
    }
    return [
        found
        for vehicle, day in sheets
        for found in assignments_on(office, vehicle, day)
        if any(ride.booking == booking.id for ride in found.job.rides)
    ]
