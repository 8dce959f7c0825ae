"""Jobs as drivers know them: whole, from the first stop on, and each with a row and a number."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from sqlalchemy import bindparam
from sqlmodel import col, select

from core.errors import Denial, Denied
from core.office.office import Office
from core.office.plans import load_plan, require_vehicle
from core.office.stops import StopChange
from core.planning.schedule.model import Job, Stop, Stops, group_jobs
from core.planning.schedule.schedule import Schedule
from core.site.clock import DAY, NEVER, instant_of, minute_of
from storage.statements import split_values
from storage.tables import JobRow

TIME_TO_ANSWER = timedelta(minutes=3)  # for a job that comes at the last moment

_ON_A_DAY = select(JobRow).where(JobRow.day == bindparam("day"), JobRow.vehicle == bindparam("vehicle"))
_OF_RIDES = select(JobRow).where(col(JobRow.ride_id).in_(bindparam("rides")))


@dataclass(frozen=True)
class Assignment:
    row: JobRow
    job: Job
    schedule: Schedule

    @property
    def pickups(self) -> list[Stop]:
        return [stop for stop in self.job.stops if stop.on]

    @property
    def is_done(self) -> bool:
        """Tell whether the vehicle was seen to arrive at the job's last stop."""
        return self.job.stops[-1].arrived is not None

    def has_left(self, stop: Stop) -> bool:
        """Tell whether the vehicle was seen to leave that pickup, or at a later stop."""
        later = self.job.stops[self.job.stops.index(stop) + 1 :]
        return any(one.is_observed for one in later)

    def was_at(self, stop: Stop) -> bool:
        """Tell whether the vehicle was seen at that pickup, or at a later one."""
        return any(later.is_reached for later in self.pickups[self.pickups.index(stop) :])


def list_whole_jobs(schedule: Schedule, start: int = 0, end: int = NEVER) -> list[Job]:
    """List the jobs that depart in that time, including their stops that are already past."""
    return [job for job in _list_jobs_around(schedule, start, end) if start <= job.depart < end]


def _list_jobs_around(schedule: Schedule, start: int, end: int) -> list[Job]:
    return _group_whole_jobs(schedule, schedule.stops_during(start - DAY, end + 2 * DAY))


def _group_whole_jobs(schedule: Schedule, stops: Stops) -> list[Job]:
    """Group the stops into jobs. A past empty drive belongs to a job only if it led straight to it."""
    jobs, last_left = [], schedule.past[-1].sets_off if schedule.past else 0
    for job in group_jobs(stops):
        via, following = list[Stop](), job.stops[0]
        for stop in reversed(job.via):
            if stop.sets_off <= last_left and (stop.station, stop.leaves) != (
                following.origin,
                following.sets_off,
            ):
                break
            via.insert(0, following := stop)
        if not job.under_way:  # or else its beginning lies before these stops
            jobs.append(job if len(via) == len(job.via) else Job(job.stops, tuple(via)))
    return jobs


def assignment_of(office: Office, row: JobRow) -> Assignment:
    """Return the job of that row. Deny it if the plan no longer has the job."""
    require_vehicle(office, row.vehicle)
    schedule, depart = load_plan(office).schedules[row.vehicle], minute_of(row.departs_at)
    for job in _list_jobs_around(schedule, depart, depart):  # the row may not yet have its new times
        if job.rides[0].id == row.ride_id:
            return Assignment(row, job, schedule)
    raise Denied(Denial.OUTDATED)


def assignments_on(office: Office, vehicle: str, day: date) -> list[Assignment]:
    """List the vehicle's jobs on that day. A day long past has none: the plan no longer holds it."""
    require_vehicle(office, vehicle)
    schedule = load_plan(office).schedules[vehicle]
    rows = {
        row.ride_id: row for row in office.session.exec(_ON_A_DAY, params={"day": day, "vehicle": vehicle})
    }
    departures = [minute_of(row.departs_at) for row in rows.values()]
    jobs = _list_jobs_around(schedule, min(departures), max(departures)) if rows else []
    return [Assignment(rows[job.rides[0].id], job, schedule) for job in jobs if job.rides[0].id in rows]


@dataclass
class JobChanges:
    """`sheets` are the vehicles and days whose stops differ. `left` are bookings that a changed job had.

    `retimed` has those of the `changed` jobs whose rides are the same, each with the job as it was.
    `deferred` has the numbers of those whose messages are left to a later step.
    """

    changed: list[Assignment] = field(default_factory=list)
    retimed: list[tuple[Assignment, Job]] = field(default_factory=list)
    gone: list[Assignment] = field(default_factory=list)
    sheets: set[tuple[str, date]] = field(default_factory=set)
    left: set[int] = field(default_factory=set)
    deferred: set[int] = field(default_factory=set)


def match_rows(office: Office, changes: Sequence[StopChange]) -> JobChanges:
    """Bring the jobs' rows up to date. A job keeps its row while it keeps one of its rides at its time."""
    found = JobChanges()
    firsts = [job.rides[0].id for change in changes for job in group_jobs(change.had)]
    rows = {
        row.ride_id: row
        for some in split_values(firsts)
        for row in office.session.exec(_OF_RIDES, params={"rides": some})
    }
    for schedule, before, after in changes:
        vehicle = schedule.vehicle.name
        differing = set(map(_show, before)).symmetric_difference(map(_show, after))
        found.sheets |= {(vehicle, schedule.rota.day_of(leg.depart)) for leg, *_ in differing}
        had, has = (
            {tuple(map(_show, job.via + job.stops)): job for job in _group_whole_jobs(schedule, stops)}
            for stops in (before, after)
        )
        old = [job for shown, job in had.items() if shown not in has]
        left = [Assignment(rows[job.rides[0].id], job, schedule) for job in old if job.rides[0].id in rows]
        found.sheets |= {(vehicle, was.row.day) for was in left}
        for job in (job for shown, job in has.items() if shown not in had):
            same = next((was for was in left if _list_promises(job) & _list_promises(was.job)), None)
            if same:
                left.remove(same)
            found.changed.append(_update_row(office, same.row if same else None, job, schedule))
            if same and same.job.rides == job.rides:
                old.remove(same.job)
                found.retimed.append((found.changed[-1], same.job))
        found.left |= {ride.booking for job in old for ride in job.rides}
        found.gone += left
    for was in found.gone:
        office.session.delete(was.row)
    office.session.flush()  # once for all, which gives the new rows their ids
    return found


def _show(stop: Stop) -> tuple[Any, ...]:
    """Return what any screen may show of a stop: all but its margins."""
    return stop.leg, stop.on, stop.leaves if stop.on else None, stop.departed, stop.arrived, stop.waited


def _list_promises(job: Job) -> set[tuple[int, int]]:
    return {(ride.id, ride.departs) for ride in job.rides}


def expect_answer(office: Office, row: JobRow, minute: int) -> None:
    """Note that the job's driver must acknowledge it by that minute, or else the office is alerted."""
    row.acknowledged, row.alert_at = False, max(instant_of(minute), office.now + TIME_TO_ANSWER)


def _update_row(office: Office, row: JobRow | None, job: Job, schedule: Schedule) -> Assignment:
    """Make the job's row, or bring it up to date."""
    sets_off_at, departs_at, ends_at = map(instant_of, (job.set_off, job.depart, job.end))
    values: dict[str, Any] = {"sets_off_at": sets_off_at, "departs_at": departs_at, "ends_at": ends_at}
    values |= {"day": schedule.rota.day_of(job.promised), "ride_id": job.rides[0].id}
    if row:
        row.sqlmodel_update(values)
    else:
        row = JobRow(vehicle=schedule.vehicle.name, assigned_at=office.now, **values)
        expect_answer(office, row, job.set_off)
    row.driver_id = schedule.driver_of(job)
    office.session.add(row)
    return Assignment(row, job, schedule)
