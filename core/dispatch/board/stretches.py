"""What a vehicle does from when to when, as the board and the timeline picture draw it."""

from collections.abc import Iterator
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from core.planning.schedule.model import Job, Leg, group_jobs
from core.planning.schedule.schedule import Schedule
from core.site.calendar import ONE_DAY
from core.site.clock import DAY, Period


class Doing(StrEnum):
    """In the order of drawing."""

    OFF_DUTY = "off"
    BREAK = "break"
    OUT_OF_SERVICE = "out"
    WAITING = "wait"
    EMPTY = "empty"
    LOADED = "loaded"


class Stretch(NamedTuple):
    doing: Doing
    start: int
    end: int
    leg: Leg | None = None


def jobs_on(schedule: Schedule, day: date) -> tuple[Job, ...]:
    """List the day's jobs. Each is whole, though it may begin or end on another day."""
    start, end = _day(schedule, day)
    jobs = group_jobs(schedule.stops_during(start - DAY, end + DAY))
    return tuple(job for job in jobs if start < job.end and job.depart < end)


def during(job: Job) -> Iterator[Stretch]:
    """Yield its drives and waits. An errand is one drive, from leaving until it is back."""
    free = job.legs[0].depart
    for leg in job.legs:
        if free < leg.depart:
            yield Stretch(Doing.WAITING, free, leg.depart)
        yield Stretch(Doing.LOADED, leg.depart, leg.arrive, leg)
        free = leg.arrive


def list_between_jobs(schedule: Schedule, day: date) -> Iterator[Stretch]:
    """List the absences and the empty drives. Standing idle is left out."""
    opens, closes = schedule.site.calendar.hours(day)
    breaks = schedule.rota.breaks(day - ONE_DAY) + schedule.rota.breaks(day)
    for since, until in schedule.rota.away(opens, closes):
        doing = Doing.BREAK if (since, until) in breaks else Doing.OFF_DUTY
        yield Stretch(doing, max(since, opens), min(until, closes))
    for since, until in schedule.outages:
        if since < closes and opens < until:
            yield Stretch(Doing.OUT_OF_SERVICE, max(since, opens), min(until, closes))
    for leg in (*schedule.legs_during(opens - DAY, _day(schedule, day)[1]), schedule.drive_home(day)):
        if leg and not leg.rides and leg.arrive > opens:
            yield Stretch(Doing.EMPTY, leg.depart, leg.arrive, leg)


def stretches(schedule: Schedule, day: date) -> list[Stretch]:
    return [
        *list_between_jobs(schedule, day),
        *(stretch for job in jobs_on(schedule, day) for stretch in during(job)),
    ]


def _day(schedule: Schedule, day: date) -> Period:
    """Return the minutes that count as this day. A job that is late may leave after closing time."""
    opens, closes = schedule.site.calendar.hours(day)
    return opens, schedule.rota.day_begins(day + ONE_DAY) if schedule.rota.day_of(closes) == day else closes
