"""Where the fleet is free, as tables in which a whole fleet can be searched at once."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.planning.schedule.evaluator import WITH_MARGINS, Leeway
from core.planning.schedule.model import Leg
from core.planning.schedule.plan import Plan
from core.planning.search.insertion import list_windows
from core.planning.search.shipment import Option, Shipment
from core.planning.search.workday import FROZEN, LOOSE, get_workday
from core.roads.periods import QUARTER
from core.site.clock import NEVER, Period
from core.site.config import Site

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

LOOK_AHEAD = 120  # minutes after a ride within which the next service day must be searched too


def find_period(site: Site, first: int, last: int) -> Period:
    """Return the hours of the service days that a search for those minutes must see."""
    days = [site.calendar.hours(day) for day in site.calendar.days(first, last + LOOK_AHEAD)]
    return days[0][0], max(
        closes for opens, closes in days if opens < last + LOOK_AHEAD or opens == days[0][0]
    )


class Gaps:
    """The stretches between jobs in one period, as one array a column. `left_out` vehicles have none.

    In a gap, a vehicle stands `at` a station from `free` on. Its *tail* is its later jobs in the period, from
    the one at `place` on. That one must leave `next_at` by minute `due`. A vehicle's last gap has no tail.
    """

    def __init__(
        self,
        plan: Plan,
        period: Period,
        leeway: Leeway = WITH_MARGINS,
        left_out: frozenset[str] = frozenset(),
    ) -> None:
        self.site, self.roads, self.now = plan.site, plan.roads, plan.now
        self.period, self.leeway, self.times = period, leeway, plan.roads.times(leeway.margins)
        self.schedules = (
            [one for one in plan.pool if one.vehicle.name not in left_out] if left_out else plan.pool
        )
        self.days = [get_workday(schedule, period) for schedule in self.schedules]

        self.vehicle, columns = _stack([day.gap_rows for day in self.days])
        at, free, free_by, next_at, promised, leaves, leaves_by = columns[:7]
        self.place, self.tail_jobs, self.tail_load, hold, self.legs_before = columns[7:12]
        self.seats, self.home, self.legs = columns[12:]  # of the gap's vehicle
        self.at, self.next_at = at.astype(np.intp), next_at.astype(np.intp)  # the quickest type for an index
        self.free = np.maximum(free_by if leeway.margins else free, plan.now)
        self.due = np.maximum(leaves_by if leeway.margins else leaves, promised + leeway.max_delay)
        self.movable = hold <= (FROZEN if leeway.frozen else LOOSE)
        self.has_tail = self.tail_jobs > 0
        # By station and gap, the least minutes from there to the tail
        quarter = np.minimum(self.due, period[1]).clip(period[0]) // QUARTER - period[0] // QUARTER
        least = self.times.bounds_during(*period)[quarter, :, self.next_at]
        self.onward: Ints = np.ascontiguousarray(least.T) * self.has_tail
        self.empty_minutes = self.onward[self.at, np.arange(len(self.at))]
        self.sizes: list[int] = np.bincount(self.seats).nonzero()[0].tolist()
        self._workloads: dict[Period, Floats] = {}

    @classmethod
    def around(cls, plan: Plan, shipment: Shipment, left_out: frozenset[str] = frozenset()) -> "Gaps":
        first, last = shipment.options[0], shipment.options[-1]
        period = find_period(plan.site, min(first.depart, last.depart), max(first.free, last.free))
        return plan.compute_once(cls, period, shipment.leeway, left_out | shipment.left_out)

    def fetch(self, option: Option) -> Ints:
        """Return for each gap the least minutes from its station to the option's pickup."""
        least: Ints = self.times.bounds(option.depart)[:, self.roads.index[option.legs[0].origin]].take(
            self.at
        )
        return least

    def measure_added_driving(self, option: Option) -> Floats:
        """Return for each gap the driving that the option adds as a job of its own; infinity if it cannot."""
        fetch, onward = self.fetch(option), self.onward[self.roads.index[option.legs[-1].destination]]
        promising = (self.free + fetch <= option.depart) & (option.free + onward <= self.due)
        return np.where(promising, fetch + onward - self.empty_minutes + option.minutes_driven, np.inf)

    def begin_after(self, leg: Leg) -> Mask:
        """Return the gaps that begin where and when a drive like this one ends."""
        free = leg.arrive + self.site.service.stop_minutes
        begins: Mask = (self.free == free) & (self.at == self.roads.index[leg.destination])
        return begins

    def read_workloads(self, day: Period) -> Floats:
        """Return the vehicles' workloads on that day, with a row for each figure of `Workday.workload`."""
        if day not in self._workloads:
            days = self.days if day == self.period else [get_workday(one, day) for one in self.schedules]
            self._workloads[day] = np.concatenate([one.workload for one in days]).reshape(len(days), -1).T
        return self._workloads[day]

    @cached_property
    def _hops(self) -> tuple[Ints, Ints]:
        return _stack([day.hop_rows for day in self.days])

    def list_passing(self, options: Sequence[Option]) -> list[tuple[int, int]]:
        """List the options and vehicles in which the rides might share some of the way with planned ones.

        A *hop* leads from one stop to the next. Each new stop, taken alone, must fit into some hop.
        """
        max_delay, service = self.leeway.max_delay, self.site.service.stop_minutes
        windows = [list_windows(option, max_delay) for option in options]
        first, last = min(w[0].leave_from for w in windows), max(w[-1].arrive_by for w in windows)
        vehicle, columns = self._hops
        (near,) = ((columns[1] <= last + service) & (columns[4] + max_delay >= first)).nonzero()
        if not len(near):
            return []
        vehicle, (at, ready, leaves, goal, due, busy_from, busy_until, has_seat) = (
            vehicle[near],
            columns.take(near, axis=1),
        )
        has_seat, due = has_seat > 0, due + max_delay
        least = _find_least_minutes(self, first, last)
        first_hops = np.flatnonzero(np.concatenate(([True], vehicle[1:] != vehicle[:-1])))

        def find_vehicles(hops: Mask) -> Mask:
            return np.logical_or.reduceat(hops, first_hops, axis=1)

        starts = np.array([[w[0].leave_from, w[-1].arrive_by] for w in windows], dtype=np.int32)
        promising = find_vehicles((busy_from <= starts[:, 1:]) & (starts[:, :1] < busy_until + max_delay))
        for place, (station, *_) in enumerate(windows[0]):
            here = self.roads.index[station]
            by = np.array([[min(w[place].arrive_by + service, w[place].leave_by)] for w in windows], np.int32)
            soonest = np.array([[w[place].leave_from or w[place - 1].leave_from] for w in windows], np.int32)
            begins_here, ends_here = at == here, goal == here
            there = np.where(begins_here, ready, leaves + least[:, here].take(at))
            leave_by = np.where(ends_here, NEVER, due - least[here].take(goal))
            is_open = (there <= leave_by) & (has_seat | begins_here | ends_here)
            promising &= find_vehicles(is_open & (there <= by) & (soonest <= leave_by))
        option, which = promising.nonzero()
        return list(zip(option.tolist(), vehicle[first_hops[which]].tolist(), strict=True))


def _find_least_minutes(gaps: Gaps, first: int, last: int) -> Ints:
    """Return the least minutes of any way that ends from the first minute until a little after the last."""
    stack, start = gaps.roads.expected.bounds_during(*gaps.period), gaps.period[0] // QUARTER
    since = min(max(first // QUARTER - start, 0), len(stack) - 1)
    least: Ints = stack[since : max((last + LOOK_AHEAD // 2) // QUARTER - start, since) + 1].min(axis=0)
    return least


def _stack(blocks: list[NDArray[np.int32]]) -> tuple[Ints, Ints]:
    """Make one table of each vehicle's rows. Return whose each row is, and the columns."""
    vehicle = np.repeat(np.arange(len(blocks)), list(map(len, blocks)))
    return vehicle, np.ascontiguousarray(np.concatenate(blocks).T)
