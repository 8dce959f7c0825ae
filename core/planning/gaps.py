"""Where the fleet is free."""

import numpy as np

from core.planning.plan import DayPlan


class Gaps:
    """The stretches between jobs that are still open, as one array a column.

    In a gap, a vehicle stands `at` a station from `free` on. Its *tail* is all its later jobs, the first
    of which leaves `next_at` at minute `due`. Every vehicle's last gap has an empty tail.
    """

    def __init__(self, plan: DayPlan, now: int) -> None:
        self.site = plan.site
        self.now = now
        self.duties = list(plan.duties.values())
        self.travel = plan.site.roads.matrix

        blocks = [duty.gap_rows for duty in self.duties]
        rows = np.concatenate(blocks)
        vehicle = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])
        is_open = (rows[:, 0] < now) & (now <= rows[:, 1])
        self.vehicle = vehicle[is_open]
        columns = np.ascontiguousarray(rows[is_open, 2:].T)
        self.at, free, self.next_at, self.due, self.tail_jobs, self.tail_load, freezes_at = columns[:-1]
        self.legs_before = columns[-1]
        self.free = np.maximum(free, now)
        self.movable = now < freezes_at
        self.has_tail = self.tail_jobs > 0
        self.empty_minutes = self.travel[self.at, self.next_at] * self.has_tail
        self.seats = np.array([duty.vehicle.seats for duty in self.duties])[self.vehicle]
        self.sizes: list[int] = sorted(set(self.seats.tolist()))
