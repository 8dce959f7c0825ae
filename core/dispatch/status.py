"""Where each vehicle is, by the plan and by what its driver has reported."""

from dataclasses import dataclass
from enum import StrEnum

from core.office.office import Office
from core.office.plans import load_plan
from core.office.roles import people
from core.planning.schedule.model import Job, count_trips
from core.planning.schedule.schedule import Schedule
from storage.tables import Person


class State(StrEnum):
    FREE = "free"
    LOADED = "loaded"
    EMPTY = "empty"
    WAITING = "waiting"
    OFF_DUTY = "off_duty"
    OUT = "out"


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


def fleet_status(office: Office) -> list[VehicleStatus]:
    schedules = load_plan(office).schedules.values()
    on_duty = [schedule.crew.driver_at(office.minute) for schedule in schedules]
    drivers = people(office, on_duty)
    return [
        _status(schedule, drivers.get(d), office.minute)
        for schedule, d in zip(schedules, on_duty, strict=True)
    ]


def _status(schedule: Schedule, driver: Person | None, now: int) -> VehicleStatus:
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
    return VehicleStatus(
        schedule, driver, state, station, until, next_job, count_trips(schedule.legs_on(day)), late
    )
