"""The lines of the account: rides, bookings that came to nothing, and refusals."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple, cast

from sqlalchemy import func, select

from core.booking.trip_request import ELSEWHERE
from core.dispatch.account_driving import Drive
from core.dispatch.account_rule import count_ride_minutes
from core.dispatch.entries import Entry
from core.office.history import Kind, list_endings, list_requests
from core.office.office import Office
from core.office.punctuality import Punctuality, find_delay, judge
from core.office.rides import State, Trip
from core.planning.actions.alternatives import Cause
from core.planning.schedule.model import Ride, ScheduledRide
from core.site.calendar import ONE_DAY
from core.site.clock import minute_of
from storage.statements import run, tables
from storage.tables import Booking, JobRow, RideRow

AT_A_TIME = 5000  # numbers in one statement
_booking, _ride, _job = tables(Booking, RideRow, JobRow)
_PARTY = _booking.c["id", "person_id", "booked_by", "guest", "department", "address", "status", "purpose"]
_ENDED_AS = {Kind.CANCELLED: State.CANCELLED, Kind.LOST: State.WITHOUT_CAR, Kind.NO_SHOW: State.NO_SHOW}


class Party(NamedTuple):
    """What the account knows of a booking."""

    number: int
    person: int | None
    booked_by: int | None
    guest: str | None
    department: str | None
    address: str | None
    status: str
    purpose: str | None

    def state(self, scheduled_rides: list[ScheduledRide], now: int) -> State:
        """Return the state of those rides alone. For that, a trip reads only its booking's status."""
        return Trip(cast(Booking, self), scheduled_rides, now).state


class Line(NamedTuple):
    """Part of a booking in one vehicle, or what was cancelled, lost or missed of one. Times are a plan's."""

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
    charge: int = 0  # in hundredths
    cause: str | None = None  # of a loss


class Refusal(NamedTuple):
    day: date
    wanted: int
    person: int | None
    guest: str | None
    department: str | None
    origin: str
    destination: str
    passengers: int
    cause: Cause
    booking: int | None  # that was then made instead


class JobRecord(NamedTuple):
    day: date
    depart: int
    end: int
    driver: int | None


class JobLog:
    """The recorded jobs of one vehicle. Days from before the record was kept have none."""

    def __init__(
        self, office: Office, vehicle: str, first: date, last: date, entries: Sequence[Entry]
    ) -> None:
        recorded = (
            select(*_job.c["day", "departs_at", "ends_at", "driver_id"])
            .where(_job.c.vehicle == vehicle, _job.c.day.between(first - ONE_DAY, last))
            .order_by(_job.c.departs_at)
        )
        self._jobs = [
            JobRecord(day, minute_of(start), minute_of(end), driver)
            for day, start, end, driver in run(office.session, recorded).all()
        ]
        self._entered = {ride.id: one.driver for one in entries for stop in one.stops for ride in stop.on}
        self._departures = [job.depart for job in self._jobs]

    def find_driver(self, ride: Ride, minute: int) -> int | None:
        if ride.id in self._entered:
            return self._entered[ride.id]
        begun = bisect_right(self._departures, minute)
        return self._jobs[begun - 1].driver if begun and minute < self._jobs[begun - 1].end else None

    def driver_of(self, drive: Drive) -> int | None:
        """Return the drive's driver. An empty drive goes with the day's next job, or else with its last."""
        if drive.leg.rides:
            return self.find_driver(drive.leg.rides[0], drive.leg.depart)
        begun = bisect_right(self._departures, drive.leg.depart)
        around = reversed(self._jobs[max(begun - 1, 0) : begun + 1])
        return next((job.driver for job in around if job.day == drive.day), None)


def _read_parties(office: Office, numbers: list[int]) -> dict[int, Party]:
    return {
        row[0]: Party._make(row)
        for first in range(0, len(numbers), AT_A_TIME)
        for row in run(
            office.session, select(*_PARTY).where(_booking.c.id.in_(numbers[first : first + AT_A_TIME]))
        )
    }


def read_rides_on(
    office: Office, scheduled_rides: list[ScheduledRide], drives: list[Drive], log: JobLog
) -> Iterator[Line]:
    parties = _read_parties(office, [scheduled.ride.booking for scheduled in scheduled_rides])
    days, now = {ride.id: drive.day for drive in reversed(drives) for ride in drive.leg.rides}, office.minute
    driving, waiting = count_ride_minutes(drives)
    for scheduled in scheduled_rides:
        vehicle, ride, depart, arrive = scheduled.vehicle, scheduled.ride, scheduled.depart, scheduled.arrive
        party, delay = parties[ride.booking], find_delay(scheduled)
        yield Line(
            days[ride.id],
            ride.departs,
            party,
            ride.origin,
            ELSEWHERE if ride.errand else ride.destination,
            ride.passengers,
            party.state([scheduled], now),
            ride.part,
            vehicle,
            log.find_driver(ride, depart),
            ride.latest,
            scheduled.stops[1].departed or depart,
            scheduled.stops[-1].arrived or arrive,
            scheduled.stops[0].waited or (None if ride.awaited else scheduled.stops[0].arrived),
            scheduled.stops[-1].arrived,
            judge(delay) if depart < now else None,
            delay if depart < now else None,
            driving[ride],
            waiting.get(ride, 0),
        )


def read_not_driven(office: Office, first: date, last: date) -> Iterator[Line]:
    events = list_endings(office, first, last)
    parties = _read_parties(office, [event.booking_id or 0 for event in events])
    for event in events:
        assert event.day and event.time and event.booking_id and event.origin and event.destination
        party = parties[event.booking_id]._replace(department=event.department)
        ride = event.origin, event.destination, event.passengers or 0, _ENDED_AS[Kind(event.kind)]
        yield Line(event.day, minute_of(event.time), party, *ride, event.part or None, cause=event.cause)


def list_refusals(office: Office, first: date, last: date) -> list[Refusal]:
    found = []
    for event, booking in list_requests(office, first, last, [Kind.REFUSED]):
        assert event.day and event.time and event.origin and event.destination and event.cause
        asked = (
            event.person_id,
            event.guest,
            event.department,
            event.origin,
            event.destination,
            event.passengers or 0,
        )
        found.append(Refusal(event.day, minute_of(event.time), *asked, Cause(event.cause), booking))
    return sorted(found, key=lambda refusal: refusal.wanted)


def count_lines(office: Office, first: date, last: date) -> int:
    """Count the lines of rides, without reading them."""
    rides = select(func.count()).select_from(_booking.outerjoin(_ride))
    return int(run(office.session, rides.where(_booking.c.day.between(first, last))).scalar_one())
