"""Travel times by the minute of setting off. Setting off later never arrives earlier."""

from array import array
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.roads.periods import QUARTER
from core.roads.ways import Matrix, Ways, find_ways
from core.site.clock import DAY

DAYS_STACKED = 16


class Phase(NamedTuple):
    """A state of the roads: a traffic factor, and the quarter of an hour whose learnt times apply."""

    factor: float
    quarter: int


class Timetable(NamedTuple):
    """The phases of a day and of the day before it, and which of them holds at each minute."""

    phases: tuple[Phase, ...]
    by_minute: bytes  # of 16-bit numbers, as bytes so that like days are equal


class TravelTimes:
    """The roads at one pace, such as the expected or the cautious one."""

    def __init__(
        self,
        stations: list[str],
        stop_minutes: int,
        timetable_on: Callable[[int], Timetable],
        table_in: Callable[[Phase], Matrix],
    ) -> None:
        self._stations, self._stop_minutes = stations, stop_minutes
        self._index = {name: place for place, name in enumerate(stations)}
        self._table_in = cache(table_in)
        self._ways_in = cache(self._find_ways)
        like_days = cache(lambda timetable: _Day(self, timetable))
        self._days = cache(lambda day: like_days(timetable_on(day)))
        self.bounds_during = lru_cache(DAYS_STACKED)(self._stack_bounds)

    def minutes(self, origin: str, destination: str, sets_off: int) -> int:
        """Return how long the direct drive takes."""
        day, minute = divmod(sets_off, DAY)
        return self._days(day).profile(origin, destination)[minute]

    def latest_start(self, origin: str, destination: str, arrives_by: int) -> int:
        """Return the last minute at which the direct drive can set off and arrive in time."""
        start = arrives_by - self.minutes(origin, destination, arrives_by)
        while (late := start + self.minutes(origin, destination, start) - arrives_by) > 0:
            start -= late
        while start + 1 + self.minutes(origin, destination, start + 1) <= arrives_by:
            start += 1
        return start

    def way(self, origin: str, destination: str, ends_by: int) -> list[str]:
        """List the stations of an empty vehicle's fastest way, after the origin."""
        at, goal = self._index[origin], self._index[destination]
        day, minute = divmod(ends_by - int(self.bounds(ends_by)[at, goal]), DAY)
        first_stop = self._ways_in(self._days(day).phases_during(minute, minute + 1)).first_stop
        stations = []
        while at != goal:
            at = int(first_stop[at, goal])
            stations.append(self._stations[at])
        return stations

    def bounds(self, ends_by: int) -> Matrix:
        """Return the least minutes of any way that ends just by then, with the service time at its end."""
        day, minute = divmod(ends_by, DAY)
        return self._days(day).bounds(minute // QUARTER)

    def _stack_bounds(self, start: int, end: int) -> Matrix:
        """Return `bounds` for each quarter of an hour, from that of `start` to that of `end`."""
        return np.array(
            [self.bounds(quarter * QUARTER) for quarter in range(start // QUARTER, end // QUARTER + 1)]
        )

    def _find_ways(self, phases: frozenset[Phase]) -> Ways:
        """Find the ways when each road is as fast as in any of the phases."""
        direct = np.min([self._table_in(phase) for phase in phases], axis=0)
        return find_ways(np.where(direct > 0, direct + self._stop_minutes, 0).astype(np.int32))


class _Day:
    """What has been worked out for the days that have one timetable. Minutes count from the day's start."""

    def __init__(self, times: TravelTimes, timetable: Timetable) -> None:
        self._times, self._phases = times, timetable.phases
        self._by_minute: NDArray[np.uint16] = np.frombuffer(timetable.by_minute, dtype=np.uint16)
        self._tables = np.array([times._table_in(phase) for phase in self._phases])
        self._alike: dict[bytes, array[int]] = {}
        self.profile, self.bounds = cache(self._make_profile), cache(self._find_bounds)
        self.phases_during = cache(self._list_phases)

    def _list_phases(self, start: int, end: int) -> frozenset[Phase]:
        return frozenset(
            self._phases[n] for n in set(self._by_minute[max(DAY + start, 0) : DAY + end].tolist())
        )

    def _make_profile(self, origin: str, destination: str) -> "array[int]":
        """Return the road's minutes for each minute. Nobody overtakes a vehicle that set off in the rush."""
        by_phase = self._tables[:, self._times._index[origin], self._times._index[destination]]
        if (key := by_phase.tobytes()) not in self._alike:
            clock = np.arange(2 * DAY)
            minutes = np.maximum.accumulate(clock + by_phase[self._by_minute]) - clock
            self._alike[key] = array("H", minutes[DAY:].clip(max=2**16 - 1).astype(np.uint16).tobytes())
        return self._alike[key]

    def _find_bounds(self, quarter: int) -> Matrix:
        """Find the bounds: a way that ends in the quarter lies within `reach` minutes, or is longer."""
        start, ways_in = quarter * QUARTER, self._times._ways_in
        bounds: Matrix = np.zeros_like(self._tables[0])
        for reach in range(QUARTER, DAY + 1, QUARTER):
            within = ways_in(self.phases_during(start - reach, start + QUARTER)).minutes
            bounds = np.maximum(bounds, np.minimum(within, reach))
            if within.max() <= reach:
                break
        return bounds
