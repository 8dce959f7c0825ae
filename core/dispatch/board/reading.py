"""All that the board shows of one day. Two readings are equal unless something on it may have changed."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sqlmodel import col, select

from core.dispatch.board.markers import Marker, list_markers
from core.dispatch.board.people import (
    Contact,
    OpenEnquiry,
    list_asking_for_access,
    list_enquiries,
    list_unreached,
)
from core.dispatch.board.requests import Carless, list_lost_on, list_refused_on, list_waiting_on
from core.dispatch.board.stretches import jobs_on
from core.dispatch.status import Source, State, VehicleStatus, read_fleet_status
from core.driving.sheets import Riders, read_riders
from core.office.days import is_open
from core.office.driver_news import is_unanswered
from core.office.jobs import Assignment
from core.office.office import Office
from core.office.plans import load_plan
from core.office.punctuality import Punctuality, find_delay, judge
from core.office.roles import read_people
from core.planning.schedule.model import Job, list_scheduled_rides
from core.planning.schedule.plan import DAYS_KEPT
from core.planning.schedule.schedule import Schedule
from core.site.calendar import ONE_DAY
from core.site.clock import minute_of
from storage.tables import JobRow


class Driver(NamedTuple):
    name: str
    gets_messages: bool


class Whereabouts(NamedTuple):
    state: State
    station: str
    source: Source


@dataclass(frozen=True)
class Lane:
    """One vehicle's day. `driver` drives now or, on another day, first; `drivers` has each job's."""

    schedule: Schedule
    hired: bool
    jobs: tuple[Job, ...]
    riders: Riders
    driver: Driver | None
    drivers: dict[Job, Driver | None]
    unanswered: list[Job]
    whereabouts: Whereabouts | None


@dataclass(frozen=True)
class Board:
    day: date
    today: date
    days: tuple[date, date]  # the first and the last that can be shown
    now: int
    is_open: bool
    lanes: list[Lane]
    lost: list[Carless]
    refused: list[Carless]
    waiting: list[Carless]
    enquiries: list[OpenEnquiry]
    asking: list[Contact]  # for access
    unreached: list[Contact]
    markers: list[Marker]

    def count_departures(self) -> Counter[Punctuality]:
        """Count the past departures, by how punctual they were."""
        jobs = (job for lane in self.lanes for job in lane.jobs if job.depart < self.now)
        scheduled_rides = (
            scheduled
            for job in jobs
            for scheduled in list_scheduled_rides("", job.stops)
            if scheduled.depart < self.now
        )
        return Counter(judge(find_delay(scheduled)) for scheduled in scheduled_rides)


def day_shown(office: Office, wanted: date | None) -> date:
    first, last = _find_day_range(office)
    return min(max(wanted or office.today, first), last)


def _find_day_range(office: Office) -> tuple[date, date]:
    return office.today - (DAYS_KEPT - 1) * ONE_DAY, office.horizon[-1]


def read_board(office: Office, day: date, before: Board | None, telegram_is_down: bool) -> Board:
    """Read the day's board. An unchanged schedule keeps its jobs from `before`, an earlier reading."""
    known = {lane.schedule: lane.jobs for lane in before.lanes} if before else {}
    jobs = {d: known[d] if d in known else jobs_on(d, day) for d in load_plan(office).schedules.values()}
    now = minute_of(office.now.replace(second=0, microsecond=0))  # as a wall clock shows it
    carless = list_lost_on(office, day), list_refused_on(office, day), list_waiting_on(office, day)
    statuses = read_fleet_status(office) if day == office.today else []
    return Board(
        day,
        office.today,
        _find_day_range(office),
        now,
        is_open(office, day),
        _read_lanes(office, day, jobs, statuses),
        *carless,
        list_enquiries(office),
        list_asking_for_access(office),
        list_unreached(office, day, telegram_is_down),
        list_markers(office, statuses),
    )


def _read_lanes(
    office: Office, day: date, jobs: dict[Schedule, tuple[Job, ...]], statuses: list[VehicleStatus]
) -> list[Lane]:
    riders = read_riders(office, (ride for some in jobs.values() for job in some for ride in job.rides))
    persons = read_people(office, {stint.driver for schedule in jobs for stint in schedule.crew.stints})
    drivers = {number: Driver(person.name, person.gets_messages) for number, person in persons.items()}
    whereabouts = {s.schedule: Whereabouts(s.state, s.station, s.evidence.source) for s in statuses}
    unanswered = _find_unanswered(office, jobs)
    lanes = []
    for schedule, theirs in jobs.items():
        start, end = schedule.rota.shift(day) or office.site.calendar.hours(day)
        driver = schedule.crew.driver_at(min(max(office.minute, start), end - 1) if statuses else start)
        lanes.append(
            Lane(
                schedule,
                schedule.vehicle.name not in office.staffing.configured.fleet,
                theirs,
                {ride.booking: riders[ride.booking] for job in theirs for ride in job.rides},
                drivers.get(driver),
                {job: drivers.get(schedule.driver_of(job)) for job in theirs},
                [job for job in theirs if job in unanswered],
                whereabouts.get(schedule),
            )
        )
    return lanes


def _find_unanswered(office: Office, jobs: dict[Schedule, tuple[Job, ...]]) -> set[Job]:
    silent = select(JobRow).where(
        JobRow.day >= office.today - ONE_DAY,
        JobRow.ends_at > office.now,
        col(JobRow.alert_at).is_(None),
        ~col(JobRow.acknowledged),
    )
    schedules = load_plan(office).schedules
    return {
        job
        for row in office.session.exec(silent).all()
        if (schedule := schedules.get(row.vehicle))
        for job in jobs[schedule]
        if job.rides[0].id == row.ride_id and is_unanswered(office, Assignment(row, job, schedule))
    }
