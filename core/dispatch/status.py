"""Where each vehicle is, and how that is known."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from core.office.duty import find_driver_at_wheel
from core.office.office import Office
from core.office.plans import load_plan
from core.office.roles import read_people
from core.office.sightings import list_in_sight, load_sighting
from core.planning.schedule.model import Job, count_trips
from core.planning.schedule.schedule import Schedule
from core.site.coordinates import measure_metres
from core.tracking.sightings import GONE
from storage.tables import Person, SightingRow


class State(StrEnum):
    FREE = "free"
    LOADED = "loaded"
    EMPTY = "empty"
    WAITING = "waiting"
    OFF_DUTY = "off_duty"
    OUT = "out"


class Source(StrEnum):
    TRACKER = "tracker"
    PHONE = "phone"
    REPORT = "report"  # a tap, or a position that has since stopped
    PLAN = "plan"


class Evidence(NamedTuple):
    """How a vehicle's place is known, and since when. A position adds how far it is from its station."""

    source: Source
    minute: int | None = None
    metres: int | None = None


@dataclass(frozen=True)
class VehicleStatus:
    """`station` is where it stands or is heading; `until` is when a drive or a wait ends."""

    schedule: Schedule
    driver: Person | None
    state: State
    station: str
    until: int | None
    next_job: Job | None
    trips: int
    late: int
    evidence: Evidence


def read_fleet_status(office: Office) -> list[VehicleStatus]:
    schedules = load_plan(office).schedules.values()
    on_duty = [find_driver_at_wheel(schedule, office.minute) for schedule in schedules]
    drivers, rows = read_people(office, on_duty), {row.vehicle: row for row in list_in_sight(office)}
    return [
        _make_status(schedule, drivers.get(driver), rows.get(schedule.vehicle.name), office.minute)
        for schedule, driver in zip(schedules, on_duty, strict=True)
    ]


def _find_evidence(schedule: Schedule, station: str, row: SightingRow | None) -> Evidence:
    if row and (sighting := load_sighting(row)):
        point, fix = schedule.site.positions.get(station), sighting.fix
        metres = round(measure_metres(fix.point, point)) if point else None
        is_away = metres is not None and metres > GONE
        return Evidence(
            Source.TRACKER if row.by_tracker else Source.PHONE, fix.at // 60, metres if is_away else None
        )
    stop = schedule.last_begun
    reported = stop and stop.station == station and (stop.waited or stop.arrived or stop.departed)
    is_current = stop and (stop.is_reached or schedule.begun)
    return Evidence(Source.REPORT, reported) if reported and is_current else Evidence(Source.PLAN)


def _make_status(
    schedule: Schedule, driver: Person | None, row: SightingRow | None, now: int
) -> VehicleStatus:
    driving = schedule.driving(now)
    state, until = State.FREE, None
    if driving and driving.rides:
        state, until = State.LOADED, driving.arrive
    elif any(start <= now < end for start, end in schedule.outages):
        state = State.OUT
    elif driving:
        state, until = State.EMPTY, driving.arrive
    elif schedule.jobs and schedule.jobs[0].under_way and schedule.jobs[0].stops[0].onward:
        state, until = State.WAITING, schedule.jobs[0].depart
    elif schedule.is_away(now, now + 1):
        state = State.OFF_DUTY
    day = schedule.rota.day_of(now)
    next_job = next(
        (job for job in schedule.jobs if not job.under_way and schedule.rota.day_of(job.promised) <= day),
        None,
    )
    station = (
        schedule.position.station
        if until or schedule.begun
        else schedule.rested(schedule.position, now).station
    )
    late = max(schedule.lateness.values(), default=0)
    trips, evidence = count_trips(schedule.legs_on(day)), _find_evidence(schedule, station, row)
    return VehicleStatus(schedule, driver, state, station, until, next_job, trips, late, evidence)
