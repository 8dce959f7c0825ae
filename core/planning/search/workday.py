"""One vehicle's share of one service day, in the forms that the search reads."""

from bisect import bisect_left
from functools import cached_property
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from core.planning.schedule.model import Job, Leg, Position, count_passengers, count_trips, list_legs
from core.planning.schedule.schedule import SETS_OFF, Schedule
from core.planning.search.insertion import DEPART, find_window
from core.site.clock import NEVER, Period

DAYS_CACHED = 4
# With `balance_by = "minutes"`, this many minutes at the wheel weigh as much as one trip.
MINUTES_A_TRIP = 15
USUAL_CAP = 10  # trips a day
LOOSE, FROZEN, HELD = range(3)  # how firmly a job stays with its vehicle


def get_workday(schedule: Schedule, period: Period) -> "Workday":
    """Return the vehicle's workday. It is cached on the schedule, which never changes."""
    known: dict[Period, Workday] = schedule.__dict__.setdefault("_workdays", {})
    if (day := known.get(period)) is None:
        if len(known) >= DAYS_CACHED:
            known.clear()
        day = known[period] = Workday(schedule, period)
    return day


class Workday:
    """`jobs` are the schedule's from its `first` on, as far as they lie in the period."""

    def __init__(self, schedule: Schedule, period: Period) -> None:
        # A copy without the cache, or the two would keep each other alive.
        self._schedule, self.period = schedule.with_jobs(schedule.jobs), period
        self.first = bisect_left(schedule.jobs, period[0], key=attrgetter("end"))
        self.jobs = schedule.jobs[self.first : bisect_left(schedule.jobs, period[1], key=DEPART)]
        past = schedule.past[bisect_left(schedule.past, period[0], key=SETS_OFF) :]
        self._past = past[: bisect_left(past, period[1], key=SETS_OFF)]
        self._ahead = tuple([stop for job in self.jobs for stop in job.via + job.stops])

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        return list_legs(self._past + self._ahead)

    @cached_property
    def trips(self) -> int:
        return count_trips(self.legs)

    @cached_property
    def minutes_driven(self) -> int:
        return sum([leg.arrive - leg.depart for leg in self.legs])

    @cached_property
    def workload(self) -> NDArray[np.float64]:
        """The cost of its work, the cost of its trips over the cap, and that cap or the usual one."""
        costs, cap = self._schedule.site.costs, self._schedule.vehicle.daily_trips
        work = self.trips if costs.balance_by == "trips" else self.minutes_driven / MINUTES_A_TRIP
        over_cap = 0 if cap is None else costs.over_cap * max(self.trips - cap + 1, 0)
        return np.array([costs.balance * work, over_cap, USUAL_CAP if cap is None else cap], dtype=np.float64)

    @cached_property
    def away(self) -> tuple[Period, ...]:
        return tuple(self._schedule.away(*self.period))

    @cached_property
    def kind(self) -> tuple[int, tuple[Period, ...]]:
        """Vehicles of one kind can do each other's jobs."""
        return self._schedule.vehicle.seats, self.away

    @cached_property
    def legs_ahead(self) -> dict[tuple[str, str, int], Leg]:
        """The legs that have not begun, by origin, destination and departure."""
        begun = self._schedule.begun and not self.first
        return {leg[:3]: leg for leg in list_legs(self._ahead[begun:])}

    @cached_property
    def busy(self) -> NDArray[np.bool_]:
        """For each slot, whether the vehicle is taken."""
        slots = range(*self.period, self._schedule.site.service.slot_minutes)
        work = ((s.sets_off, s.leaves if s.aboard else s.arrives) for s in self._past + self._ahead)
        busy = np.zeros(len(slots), dtype=bool)
        for start, end in (*self.away, *work):
            busy[bisect_left(slots, start) : bisect_left(slots, end)] = True
        return busy

    @cached_property
    def gap_rows(self) -> NDArray[np.int32]:
        """Every stretch between jobs, in the columns that `Gaps` reads."""
        index, tails = self._schedule.roads.index, [(0, 0, LOOSE)]
        for last in reversed(self.jobs):
            jobs, load, hold = tails[0]
            tails.insert(0, (jobs + 1, max(load, last.load), max(hold, self._find_hold(last))))
        rows, legs_before = [], len(list_legs(self._past))
        vehicle = self._schedule.vehicle.seats, index[self._schedule.vehicle.home], len(self.legs)
        for place, (job, tail) in enumerate(zip((*self.jobs, None), tails, strict=True)):
            if job is None:
                goal = 0, NEVER, NEVER, NEVER
            else:
                goal = index.get(job.stops[0].station, 0), job.promised, job.depart, job.stops[0].leaves_by
            if not (job and job.under_way):
                rows += [
                    (*start, *goal, place, *tail, legs_before, *vehicle)
                    for start in self._list_positions(place, goal[2])
                ]
            legs_before += len(job.via) + len(job.stops) - (not job.stops[0].has_drive) if job else 0
        return np.array(rows, dtype=np.int32)

    @cached_property
    def hop_rows(self) -> NDArray[np.int32]:
        """Every stretch from one stop to the next, in the columns that `Gaps.list_passing` reads."""
        index, service = self._schedule.roads.index, self._schedule.site.service.stop_minutes
        rows: list[tuple[int, ...]] = []
        for place, job in enumerate((*self.jobs, None)):
            positions = (
                [] if job and job.under_way else self._list_positions(place, job.depart if job else NEVER)
            )
            starts = [(at, free, free) for at, free, _ in positions]
            if job is None:
                rows += [(*start, 0, NEVER, NEVER, NEVER, True) for start in starts]
                break
            for stop in job.stops:
                window = find_window(stop, 0)
                goal = index.get(stop.station, 0), min(window.arrive_by + service, window.leave_by, NEVER)
                has_seat = count_passengers(stop.aboard) < self._schedule.vehicle.seats
                busy = stop.sets_off if stop.aboard else job.set_off
                rows += [(*start, *goal, busy, max(stop.leaves, goal[1]), has_seat) for start in starts]
                starts = [(goal[0], stop.arrives + service, stop.leaves)]
        return np.array(rows, dtype=np.int32)

    def _find_hold(self, job: Job) -> int:
        if not self._schedule.may_give_up(job, even_frozen=True):
            return HELD
        return FROZEN if self._schedule.is_frozen(job) else LOOSE

    def _list_positions(self, place: int, due: int) -> list[tuple[int, int, int]]:
        """List where the vehicle is before that job, and from when, on both clocks. It may go home."""
        schedule, (start, end) = self._schedule, self.period
        position, free_by = schedule.position, 0
        if self.first + place:
            last = schedule.jobs[self.first + place - 1].stops[-1]
            position, free_by = Position(last.station, last.leaves), last.leaves_by
        positions = [position]
        if position.minute <= start or self.away or position.station not in schedule.roads.index:
            back = (until for _, until in self.away if position.minute < until < min(due, end))
            minutes = max(start, position.minute - 1), *back
            positions = list(dict.fromkeys(schedule.rested(position, minute) for minute in minutes))
        return [
            (schedule.roads.index[at], max(free, self._begins), max(free, free_by, self._begins))
            for at, free in positions
        ]

    @cached_property
    def _begins(self) -> int:
        """The first minute at which it may set off. With no time off, that may be on the day before."""
        opens = self.period[0]
        return opens if self._schedule.is_away(opens - 1, opens) else 0
