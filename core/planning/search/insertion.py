"""Inserting new rides among one vehicle's stops, whose order stays as it is.

Lower bounds on the times rule out most places. The evaluator decides on the others.
"""

from bisect import bisect_right
from collections.abc import Iterable
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from core.planning.schedule.evaluator import Leeway, fit, make_jobs
from core.planning.schedule.model import Job, Position, Stop, count_passengers
from core.planning.schedule.schedule import Schedule
from core.planning.search.shipment import Option
from core.site.clock import NEVER

DEPART = attrgetter("depart")
OPTIONS_CACHED, JOBS_CACHED = 128, 2048  # a search tries many options in the same few jobs


class Insertion(NamedTuple):
    """The new stops go before these `places` among the stops of the jobs from `first` up to `last`.

    `added` estimates the driving that this adds. `others` is the most seats that other people hold meanwhile.
    """

    added: int
    others: int
    first: int
    last: int
    places: tuple[int, ...]


class Effort(NamedTuple):
    """Minutes of driving, of standing with riders aboard or awaited, and of riders' detours."""

    driving: int
    waiting: int
    aboard: int


def insert(schedule: Schedule, option: Option, now: int, leeway: Leeway) -> Schedule | None:
    """Return the schedule with the option's rides where they add least work, or None if they fit nowhere."""
    promising = list_insertions(schedule, option, now, leeway, option.rides[0].passengers)
    fitting = [after for one in promising if (after := try_insertion(schedule, option, one, now, leeway))]

    def rank(after: Schedule) -> tuple[int, int]:
        added = measure_change(schedule, after)
        return added.driving + added.waiting, added.aboard

    return min(fitting, key=rank) if len(fitting) > 1 else next(iter(fitting), None)


def try_insertion(
    schedule: Schedule, option: Option, insertion: Insertion, now: int, leeway: Leeway
) -> Schedule | None:
    """Ask the evaluator about one insertion."""
    old = schedule.jobs[insertion.first : insertion.last]
    stops = [stop for job in old for stop in job.stops]
    for place, stop in reversed(list(zip(insertion.places, option.make_stops(), strict=True))):
        stops.insert(place, stop)
    known = {job.stops: job for job in old}
    jobs = [known.get(job.stops, job) for job in make_jobs(stops, old[0].aboard if old else ())]
    return fit(
        schedule, (*schedule.jobs[: insertion.first], *jobs, *schedule.jobs[insertion.last :]), now, leeway
    )


def measure_change(before: Schedule, after: Schedule) -> Effort:
    had, has = set(before.jobs), set(after.jobs)
    more, less = _measure(has - had), _measure(had - has)
    abandoned = sum(stop.arrives - stop.sets_off for stop in after.past[len(before.past) :])
    return Effort(
        more.driving + abandoned - less.driving, more.waiting - less.waiting, more.aboard - less.aboard
    )


def _measure(jobs: Iterable[Job]) -> Effort:
    driving = waiting = aboard = 0
    for job in jobs:
        for stop in job.via + job.stops:
            driving += stop.arrives - stop.sets_off
            if stop.aboard and stop is not job.stops[-1]:
                waiting += stop.leaves - stop.arrives
            for ride in stop.off:
                aboard += stop.arrives - ride.departs - ride.drive
    return Effort(driving, waiting, aboard)


def list_insertions(
    schedule: Schedule, option: Option, now: int, leeway: Leeway, party: int = 1
) -> list[Insertion]:
    """List the places for the option's stops that have seats for such a party and pass the lower bounds."""
    return _Search(schedule, option, now, leeway, party).found


class Window(NamedTuple):
    """What a stop asks: to arrive by one minute, and to leave between two others."""

    station: str
    arrive_by: int
    leave_from: int
    leave_by: int


def find_window(stop: Stop, max_delay: int) -> Window:
    """Return the stop's time window. One that is late already may stay as late as it is."""
    arrive_by = max(stop.arrives, min([ride.latest for ride in stop.off]) + max_delay) if stop.off else NEVER
    if not stop.on:
        return Window(stop.station, arrive_by, 0, NEVER)
    leave_by = max(stop.leaves, min([ride.departs for ride in stop.on]) + max_delay)
    return Window(stop.station, arrive_by, max([ride.boards for ride in stop.on]), leave_by)


@lru_cache(OPTIONS_CACHED)
def list_windows(option: Option, max_delay: int) -> list[Window]:
    """List the time windows of the option's stops."""
    return [find_window(stop, max_delay) for stop in option.make_stops()]


class _OldStop(NamedTuple):
    """A planned stop, with the minutes driven to it and the passengers aboard meanwhile."""

    stop: Stop
    window: Window
    driven: int
    load: int


@lru_cache(JOBS_CACHED)
def _list_old_stops(job: Job, max_delay: int) -> list[_OldStop]:
    """List the job's stops. The empty drives on the way to the job count towards its first stop."""
    via = sum([stop.arrives - stop.sets_off for stop in job.via])
    return [
        _OldStop(
            stop,
            find_window(stop, max_delay),
            stop.arrives - stop.sets_off + (via if place == 0 else 0),
            count_passengers(stop.aboard),
        )
        for place, stop in enumerate(job.stops)
    ]


class _Visit(NamedTuple):
    """The vehicle at a station, at the earliest, with the driving that was added to get there."""

    station: str
    arrives: int
    leaves: int
    leave_by: int
    added: int


class _Search:
    """Tries each new stop after each old one, depth first. Fixed departures end most tries at once."""

    def __init__(self, schedule: Schedule, option: Option, now: int, leeway: Leeway, party: int) -> None:
        self.times, self.service = schedule.roads.expected, schedule.site.service.stop_minutes
        self.index, self.most_others = schedule.roads.index, schedule.vehicle.seats - party
        self.errand = option.rides[0].drive if option.rides[0].errand else 0
        self.nonstop = [ride.nonstop for ride in option.rides]
        self.new = list_windows(option, leeway.max_delay)
        self.first = max(bisect_right(schedule.jobs, option.rides[0].boards - 1, key=DEPART) - 1, 0)
        self.last = min(
            bisect_right(schedule.jobs, self.new[-1].arrive_by, key=DEPART) + 1, len(schedule.jobs)
        )
        jobs = schedule.jobs[self.first : self.last]
        self.old = [old for job in jobs for old in _list_old_stops(job, leeway.max_delay)]
        self.loads = [old.load for old in self.old] + [0]
        self.found: list[Insertion] = []
        # The new pickup cannot come before a stop that must be left sooner.
        left_before = [n for n, old in enumerate(self.old, 1) if old.window.leave_by < self.new[0].leave_from]
        for place in range(left_before[-1] if left_before else bool(self.loads[0]), len(self.loads)):
            visit = self._start(schedule, place, option.depart, now)
            if visit.arrives > self.new[0].leave_by:
                break
            if there := self._go(visit, self.new[0], bool(self.loads[place])):
                self._go_on(there, place, (place,), 0)

    def _start(self, schedule: Schedule, place: int, depart: int, now: int) -> _Visit:
        """Return the vehicle as it stands before the old stop at that place."""
        if self.loads[place]:
            stop, window, _, _ = self.old[place - 1]
            return _Visit(stop.station, stop.arrives, stop.leaves, window.leave_by, 0)
        position = schedule.position
        if place or self.first:
            stop = self.old[place - 1].stop if place else schedule.jobs[self.first - 1].stops[-1]
            position = Position(stop.station, stop.leaves)
        station, free = schedule.rested(position, depart)
        return _Visit(station, position.minute - self.service, max(free, now), NEVER, 0)

    def _go_on(self, visit: _Visit, old: int, places: tuple[int, ...], others: int) -> None:
        """With the new riders aboard, try their next stop and then the next old one."""
        load, window = self.loads[old], self.new[len(places)]
        if self.errand:
            back = visit.leaves + self.errand
            there: _Visit | None = _Visit(
                window.station, back, back + self.service, NEVER, visit.added + self.errand
            )
        else:
            there = self._go(visit, window, True)
        most = max(others, load) if window.station != visit.station or self.errand else others
        if there and most <= self.most_others and len(places) + 1 < len(self.new):
            self._go_on(there, old, (*places, old), most)
        elif there and most <= self.most_others:
            self._finish(there, old, (*places, old), most)
        if old < len(self.old) and not self.errand:
            _, next_old, driven, _ = self.old[old]
            if self.nonstop[len(places) - 1] and next_old.station not in (visit.station, window.station):
                return
            most = max(others, load) if next_old.station != visit.station else others
            there = self._go(visit, next_old, True, driven) if most <= self.most_others else None
            if there and there.arrives <= window.arrive_by:
                self._go_on(there, old + 1, places, most)

    def _finish(self, visit: _Visit, old: int, places: tuple[int, ...], others: int) -> None:
        """Follow the old stops up to the next departure. From there on, little or nothing changes."""
        for stop, window, driven, load in self.old[old:]:
            there = self._go(visit, window, bool(load), driven)
            if there is None:
                return
            visit = there
            if stop.on:
                break
        self.found.append(Insertion(visit.added, others, self.first, self.last, places))

    def _go(self, visit: _Visit, window: Window, loaded: bool, saved: int = 0) -> _Visit | None:
        """Drive on to a stop, unless even the earliest times miss its window."""
        at, arrives, leaves, leave_by, added = visit
        if window.station != at:
            if loaded:
                minutes = self.times.minutes(at, window.station, leaves)
            else:
                least = self.times.bounds(window.leave_by - self.service)
                minutes = int(least[self.index[at], self.index[window.station]]) - self.service
            arrives, leave_by, added = leaves + minutes, NEVER, added + minutes
            leaves = arrives + self.service
        leaves, leave_by = max(leaves, window.leave_from), min(leave_by, window.leave_by)
        if arrives > window.arrive_by or leaves > leave_by:
            return None
        return _Visit(window.station, arrives, leaves, leave_by, added - saved)
