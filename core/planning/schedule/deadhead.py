"""Part of the evaluator: timing the deadhead, the empty drive that takes a vehicle to its next job."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from core.planning.schedule.model import Job, Position, Stop
from core.planning.schedule.schedule import Schedule
from core.site.clock import DAY, Period


class Availability(NamedTuple):
    """The vehicle can leave `station` at minute `free`, and on the cautious clock by `free_by`."""

    station: str
    free: int
    free_by: int


def plan_deadhead(schedule: Schedule, job: Job, ready: Availability, due: int, now: int) -> list[Stop]:
    """Return the stops on the way and then the job's first, to leave there at `due` or as soon as can be."""
    first = job.stops[0]
    # Only the absences that begin before the job's promises end can hold the vehicle up.
    absences = list(schedule.away(max(ready.free, due - DAY), min(due, job.promised_end)))
    if absences or ready.free < due - DAY or ready.station not in schedule.roads.index:
        ready = _go_home(schedule, ready, due, first.station)
    at, free = ready.station, max(ready.free, now)
    if at == first.station:
        leaves = max(free, due)
        return [Stop(at, (), first.on, (), at, leaves, leaves, leaves, leaves, max(ready.free_by, leaves))]
    handovers = schedule.crew.changes(max(free, job.promised - DAY), job.promised + 1)
    ready = Availability(at, max([free, *handovers]), ready.free_by)
    stops = _drive(schedule, first, ready, schedule.roads.expected.way(at, first.station, due), due, absences)
    if stops[-1].leaves_by > due and (
        way := _find_planned_way(schedule, ready, max(due, first.arrives), first.station)
    ):
        planned = _drive(schedule, first, ready, way, due, absences)
        return min(stops, planned, key=lambda some: (some[-1].leaves, some[-1].leaves_by))
    return stops


def _go_home(schedule: Schedule, ready: Availability, due: int, goal: str) -> Availability:
    """Let the vehicle spend its time off at home. It does not drive to a job the evening before."""
    at, free = schedule.rested(Position(ready.station, ready.free), due)
    rest = schedule.rota.last_rest(ready.free, due, schedule.roads.farthest[schedule.vehicle.home])
    if at != goal and rest and rest[1] <= due:
        free = max(free, rest[1])
    return Availability(at, free, ready.free_by)


def _find_planned_way(schedule: Schedule, ready: Availability, due: int, goal: str) -> list[str]:
    """Return the way that was planned until now. It may be open where the fastest is not."""
    stations = [
        stop.station for stop in schedule.ahead if ready.free <= stop.sets_off and stop.arrives <= due
    ]
    way = [station for station, _ in groupby([ready.station, *stations])][1:]
    return way if way[-1:] == [goal] and all(station in schedule.roads.index for station in way) else []


def _drive(
    schedule: Schedule, first: Stop, ready: Availability, way: list[str], due: int, absences: Sequence[Period]
) -> list[Stop]:
    roads, service = schedule.roads, schedule.site.service.stop_minutes
    drives = list(pairwise([ready.station, *way]))
    starts = _choose_starts(schedule, drives, due, absences, ready.free)
    stops, free, free_by = [], ready.free, ready.free_by
    for (origin, station), start in zip(drives, starts, strict=True):
        sets_off = max(free, start)
        for since, until in sorted(absences):
            if sets_off < until and since < sets_off + roads.expected.minutes(origin, station, sets_off):
                sets_off = until
        sets_off_by = max(free_by, sets_off)
        arrives = sets_off + roads.expected.minutes(origin, station, sets_off)
        arrives_by = sets_off_by + roads.cautious.minutes(origin, station, sets_off_by)
        free, free_by = arrives + service, arrives_by + service
        stops.append(Stop(station, (), (), (), origin, sets_off, arrives, free, arrives_by, free_by))
    stops[-1] = stops[-1]._replace(on=first.on, leaves=max(free, due), leaves_by=max(free_by, due))
    return stops


def _choose_starts(
    schedule: Schedule, drives: list[tuple[str, str]], due: int, absences: Sequence[Period], free: int
) -> list[int]:
    """Work back from the job: each drive sets off in time for a bad run, or else as an absence ends."""
    roads, service = schedule.roads, schedule.site.service.stop_minutes
    starts: list[int] = []
    for origin, station in reversed(drives):
        arrives_by, not_before = due - service, 0
        for since, until in sorted(absences, reverse=True):
            if since < arrives_by and roads.expected.latest_start(origin, station, arrives_by) < until:
                arrives_by = since
            elif until <= arrives_by:
                not_before = max(not_before, until)
        due = max(roads.bad_run.latest_start(origin, station, arrives_by), not_before, free)
        starts.insert(0, due)
    return starts
