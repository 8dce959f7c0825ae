"""The lines of the account: rides, bookings that came to nothing, and refusals."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple, cast

from sqlalchemy import func, select

from core.booking.wishes import ELSEWHERE
from core.dispatch.account_driving import Drive
from core.dispatch.account_rule import time_of_rides
from core.office.office import Office
from core.office.punctuality import Punctuality, find_delay, judge
from core.office.rides import State, Status, Trip
from core.planning.actions.alternatives import Cause
from core.planning.schedule.model import Share
from core.site.calendar import ONE_DAY
from core.site.clock import minute_of
from storage.statements import run, tables
from storage.tables import Booking, Demand, JobRow, RideRow

AT_A_TIME = 5000  # numbers in one statement
_booking, _ride, _job, _demand = tables(Booking, RideRow, JobRow, Demand)
_PARTY = _booking.c["id", "person_id", "booked_by", "guest", "department", "address", "status"]


class Party(NamedTuple):
    """What the account knows of a booking."""

    number: int
    person: int | None
    booked_by: int | None
    guest: str | None
    department: str | None
    address: str | None
    status: str

    def state(self, shares: list[Share], now: int) -> State:
        """Of those rides alone. A trip reads only the status of its booking for that."""
        return Trip(cast(Booking, self), shares, now).state


class Line(NamedTuple):
    """Part of a booking in one vehicle, or a whole booking that came to nothing. Times are a plan's."""

    day: date
    promised: int
    party: Party
    origin: str
    destination: str
    passengers: int
    state: State
    part: int | None = None
    vehicle: str | None = None
    driver: int | None = None
    latest: int | None = None
    depart: int | None = None
    arrive: int | None = None
    reported_there: int | None = None
    reported_done: int | None = None
    punctuality: Punctuality | None = None  # once it has left
    delay: int | None = None  # if that is known
    driving: int = 0
    waiting: int = 0


class Refusal(NamedTuple):
    day: date
    wanted: int
    person: int | None
    department: str | None
    origin: str
    destination: str
    passengers: int
    cause: Cause
    booking: int | None  # that was then made instead


class JobRecord(NamedTuple):
    day: date | None = None
    depart: int = 0
    end: int = 0
    driver: int | None = None


class JobLog:
    """The recorded jobs of one vehicle. Days from before the record was kept have none."""

    def __init__(self, office: Office, vehicle: str, first: date, last: date) -> None:
        recorded = (
            select(*_job.c["day", "departs_at", "ends_at", "driver_id"])
            .where(_job.c.vehicle == vehicle, _job.c.day.between(first - ONE_DAY, last))
            .order_by(_job.c.departs_at)
        )
        self._jobs = [
            JobRecord(day, minute_of(start), minute_of(end), driver)
            for day, start, end, driver in run(office.session, recorded).all()
        ]
        self._departures = [job.depart for job in self._jobs]

    def at(self, minute: int) -> JobRecord:
        begun = bisect_right(self._departures, minute)
        return self._jobs[begun - 1] if begun and minute < self._jobs[begun - 1].end else JobRecord()

    def driver_of(self, drive: Drive) -> int | None:
        """An empty drive goes with the day's next job, or else with its last."""
        if drive.leg.rides:
            return self.at(drive.leg.depart).driver
        begun = bisect_right(self._departures, drive.leg.depart)
        around = reversed(self._jobs[max(begun - 1, 0) : begun + 1])
        return next((job.driver for job in around if job.day == drive.day), None)


def rides_on(office: Office, shares: list[Share], drives: list[Drive], log: JobLog) -> Iterator[Line]:
    if not shares:
        return
    numbers = [share.ride.booking for share in shares]
    parties = {
        row[0]: Party._make(row)
        for first in range(0, len(numbers), AT_A_TIME)
        for row in run(
            office.session, select(*_PARTY).where(_booking.c.id.in_(numbers[first : first + AT_A_TIME]))
        )
    }
    days, now = {ride.id: drive.day for drive in reversed(drives) for ride in drive.leg.rides}, office.minute
    driving, waiting = time_of_rides(drives)
    for share in shares:
        vehicle, ride, depart, arrive = share.vehicle, share.ride, share.depart, share.arrive
        party, job, delay = parties[ride.booking], log.at(depart), find_delay(share)
        yield Line(
            days[ride.id],
            ride.departs,
            party,
            ride.origin,
            ELSEWHERE if ride.errand else ride.destination,
            ride.passengers,
            party.state([share], now),
            ride.part,
            vehicle,
            job.driver,
            ride.latest,
            share.stops[1].departed or depart,
            share.stops[-1].arrived or arrive,
            share.stops[0].waited or (None if ride.awaited else share.stops[0].arrived),
            share.stops[-1].arrived,
            judge(delay) if depart < now else None,
            delay if depart < now else None,
            driving[ride],
            waiting.get(ride, 0),
        )


def not_driven(office: Office, first: date, last: date) -> Iterator[Line]:
    ended = select(*_PARTY, *_booking.c["day", "departs_at", "origin", "destination", "passengers"]).where(
        _booking.c.day.between(first, last), _booking.c.status.not_in([Status.BOOKED, Status.REPLACED])
    )
    for row in run(office.session, ended):
        party = Party._make(row[: len(_PARTY)])
        state = party.state([], office.minute)
        yield Line(
            row.day, minute_of(row.departs_at), party, row.origin, row.destination, row.passengers, state
        )


def refusals(office: Office, first: date, last: date) -> Iterator[Refusal]:
    refused = (
        select(*_demand.c["day", "wanted_at", "cause", "booking_id", "passengers"])
        .add_columns(*_demand.c["person_id", "department", "origin", "destination"])
        .where(_demand.c.day.between(first, last), _demand.c.cause.is_not(None))
        .order_by(_demand.c.wanted_at, _demand.c.id)
    )
    for day, wanted, cause, booking, passengers, person, department, start, end in run(
        office.session, refused
    ):
        yield Refusal(
            day, minute_of(wanted), person, department, start, end, passengers, Cause(cause), booking
        )


def most_lines(office: Office, first: date, last: date) -> int:
    """Count the lines of rides, without reading them."""
    rides = select(func.count()).select_from(_booking.outerjoin(_ride))
    return int(run(office.session, rides.where(_booking.c.day.between(first, last))).scalar_one())
