"""One vehicle's share of one service day, in the forms that the search reads."""

from bisect import bisect_left
from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from core.planning.claims import Claim, claims_on
from core.planning.duty import DEPART, Duty
from core.planning.model import Leg, Position
from core.site.clock import NEVER, Period

DAYS_CACHED = 4
LOOSE, FROZEN, HELD = range(3)  # how firmly a job stays with its vehicle


def workday(duty: Duty, period: Period) -> "Workday":
    """Kept on the duty, which never changes."""
    known: dict[Period, Workday] = vars(duty).setdefault("_workdays", {})
    if period not in known:
        if len(known) == DAYS_CACHED:
            del known[next(iter(known))]
        known[period] = Workday(duty, period)
    return known[period]


def trips_in(legs: tuple[Leg, ...]) -> int:
    """A stop on the way is not another trip."""
    return len(legs) - sum(leg.carries_on(before) for before, leg in pairwise(legs))


class Workday:
    def __init__(self, duty: Duty, period: Period) -> None:
        # A copy without the cache, or the two would keep each other alive.
        self._duty, self.period = duty.with_jobs(duty.jobs), period
        self.first = bisect_left(duty.jobs, period[0], key=attrgetter("end"))
        self.jobs = duty.jobs[self.first : bisect_left(duty.jobs, period[1], key=DEPART)]
        driven = duty.history[bisect_left(duty.history, period[0], key=DEPART) :]
        driven = driven[: bisect_left(driven, period[1], key=DEPART)]
        self.begun = len(driven)
        self.legs = driven + tuple([leg for job in self.jobs for leg in job.approach + job.legs])
        self.trips = trips_in(self.legs)
        self.minutes_driven = sum([leg.arrive - leg.depart for leg in self.legs])

    @cached_property
    def away(self) -> tuple[Period, ...]:
        return tuple(self._duty.away(*self.period))

    @cached_property
    def by_route(self) -> dict[tuple[str, str], list[Leg]]:
        """The legs still to start."""
        routes = defaultdict(list)
        for leg in self.legs[self.begun :]:
            routes[leg.origin, leg.destination].append(leg)
        return dict(routes)

    @cached_property
    def busy(self) -> NDArray[np.bool_]:
        """For each slot, whether the vehicle is taken."""
        slots = range(*self.period, self._duty.site.service.slot_minutes)
        waits = (
            (a.arrive, b.depart) for a, b in pairwise(self.legs) if a.arrive < b.depart and b.continues(a)
        )
        busy = np.zeros(len(slots), dtype=bool)
        for start, end in (*self.away, *waits, *((leg.depart, leg.arrive) for leg in self.legs)):
            busy[bisect_left(slots, start) : bisect_left(slots, end)] = True
        return busy

    @cached_property
    def gap_rows(self) -> NDArray[np.int64]:
        """Every stretch between jobs, in the columns that `Gaps` reads."""
        duty, index = self._duty, self._duty.site.roads.index
        loads = [job.load for job in self.jobs]
        holds = [
            LOOSE if duty.may_give_up(j) else FROZEN if duty.may_give_up(j, True) else HELD for j in self.jobs
        ]
        rows, legs_before = [], self.begun
        for place, (position, job) in enumerate(zip(self._positions, (*self.jobs, None), strict=True)):
            due = job.depart if job else NEVER
            if not (job and job.under_way):
                tail = (
                    len(self.jobs) - place,
                    max(loads[place:], default=0),
                    max(holds[place:], default=LOOSE),
                )
                goal = index[job.legs[0].origin] if job else 0
                # A station that has left the config can only be in the past.
                rows += [
                    (index.get(at, 0), max(free, self._begins), goal, due, *tail, legs_before)
                    for at, free in self._stands(position, due)
                ]
            legs_before += len(job.approach) + len(job.legs) if job else 0
        return np.array(rows)

    @cached_property
    def claim_rows(self) -> NDArray[np.int32]:
        claims = [claim for job in self.jobs for claim in claims_on(self._duty.site.roads, job)]
        return np.array(claims, dtype=np.int32).reshape(-1, len(Claim._fields))

    @cached_property
    def _begins(self) -> int:
        """Round the clock, a vehicle may set off on the day before."""
        opens = self.period[0]
        return opens if self._duty.is_away(opens - 1, opens) else 0

    @cached_property
    def _positions(self) -> list[Position]:
        """Before each job, and after the last."""
        duty = self._duty
        start = duty.jobs[self.first - 1].legs[-1].end if self.first else duty.position
        return [start, *(job.legs[-1].end for job in self.jobs)]

    def _stands(self, position: Position, due: int) -> list[Position]:
        """Where the vehicle is in a gap: two places, if it goes home in the middle."""
        start, end = self.period
        back = (until for _, until in self.away if position.minute < until < min(due, end))
        stands = (self._duty.rested(position, minute) for minute in (max(start, position.minute - 1), *back))
        return list(dict.fromkeys(stands))
