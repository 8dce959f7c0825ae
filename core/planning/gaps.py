"""Where the fleet is free."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.planning.model import Passage
from core.planning.plan import Plan
from core.planning.workday import FROZEN, LOOSE, workday
from core.site.clock import Period
from core.site.config import Site

Ints = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]

LOOK_AHEAD = 120  # minutes after a ride within which the next service day must be searched too


def period_of(site: Site, first: int, last: int) -> Period:
    """The hours of the service days that a search for those minutes must see."""
    days = [site.calendar.hours(day) for day in site.calendar.days(first, last + LOOK_AHEAD)]
    return days[0][0], max(
        closes for opens, closes in days if opens < last + LOOK_AHEAD or opens == days[0][0]
    )


class Gaps:
    """The stretches between jobs in one period, as one array a column.

    In a gap, a vehicle stands `at` a station from `free` on. Its *tail* is its later jobs in the period, the
    first of which leaves `next_at` at minute `due`. Every vehicle's last gap has an empty tail.
    """

    def __init__(self, plan: Plan, period: Period, urgent: bool = False) -> None:
        self.site, self.now, self.period = plan.site, plan.now, period
        self.duties = plan.pool
        self.days = [workday(duty, period) for duty in self.duties]
        self.travel = plan.site.roads.matrix

        self.vehicle, columns = _stacked([day.gap_rows for day in self.days])
        self.at, free, self.next_at, self.due, self.tail_jobs, self.tail_load, hold, self.legs_before = (
            columns
        )
        self.free = np.maximum(free, plan.now)
        self.movable = hold <= (FROZEN if urgent else LOOSE)
        self.has_tail = self.tail_jobs > 0
        self.empty_minutes = self.travel[self.at, self.next_at] * self.has_tail
        self.vehicle_seats = np.array([duty.vehicle.seats for duty in self.duties])
        self.seats = self.vehicle_seats[self.vehicle]
        self.sizes = sorted({duty.vehicle.seats for duty in self.duties})

    @cached_property
    def home(self) -> Ints:
        return np.array([self.site.roads.index[duty.vehicle.home] for duty in self.duties])[self.vehicle]

    @cached_property
    def claims(self) -> tuple[Ints, Ints]:
        """Of the rides between the gaps: their vehicles, and the columns of `Claim`."""
        return _stacked([day.claim_rows for day in self.days])

    @classmethod
    def around(cls, plan: Plan, passage: Passage) -> "Gaps":
        end = passage.rides[-1].latest + max(passage.slots) - passage.wanted
        return plan.derived(cls, period_of(plan.site, min(passage.slots), end), passage.urgent)


def _stacked(blocks: list[Ints]) -> tuple[Ints, Ints]:
    """Each vehicle's rows as one table: whose each row is, and the columns."""
    vehicle = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])
    return vehicle, np.ascontiguousarray(np.concatenate(blocks).T)
