"""What a candidate costs under each policy."""

import numpy as np
from numpy.typing import NDArray

from core.config import Costs
from core.planning.duty import Duty
from core.planning.gaps import Gaps
from core.planning.model import Passage
from core.planning.plan import DayPlan

Floats = NDArray[np.float64]

# With `balance_by = "minutes"`, this many minutes at the wheel weigh as much as one trip.
MINUTES_A_TRIP = 15


def _workload(costs: Costs, duty: Duty) -> float:
    done = duty.trips if costs.balance_by == "trips" else duty.minutes_driven / MINUTES_A_TRIP
    return costs.balance * done


def _over_cap(costs: Costs, duty: Duty) -> float:
    cap = duty.vehicle.daily_trips
    return 0 if cap is None else costs.over_cap * max(duty.trips - cap + 1, 0)


def _shift(costs: Costs, minutes: int) -> float:
    weight = costs.early if minutes < 0 else costs.late
    return (costs.shift if weight is None else weight) * abs(minutes)


class PriorityCosts:
    """The paper's terms."""

    def __init__(self, plan: DayPlan, gaps: Gaps, passage: Passage) -> None:
        self._passage = passage
        self._costs = costs = plan.site.costs
        self._window = max(plan.site.service.window_minutes, 1)
        self.pooling = costs.pooling
        work = np.array([self._work(duty) for duty in gaps.duties])
        fetched = gaps.at != plan.site.roads.index[passage.origin]
        self.of_gap: Floats = work[gaps.vehicle] + costs.reposition * fetched
        self.of_minute = 0.0

    def _work(self, duty: Duty) -> float:
        return _workload(self._costs, duty) + _over_cap(self._costs, duty)

    def of_slot(self, depart: int) -> float:
        round_trip = self._costs.round_trip_vehicle if self._passage.onward else 0
        return round_trip + _shift(self._costs, depart - self._passage.wanted) / self._window

    def of_sharing(self, before: Duty, after: Duty, depart: int, joins: bool) -> float:
        if joins:
            return self.of_slot(depart)
        arrives_empty = any(leg.arrive == depart and not leg.seats for leg in after.legs)
        return self.of_slot(depart) + self._work(before) + self._costs.reposition * arrives_empty


import os


def _e(k, d):
    return float(os.environ.get(k, d))


SHIFT = _e("SHIFT", 0.2)
BALANCE = _e("BALANCE", 0.4)
OVER_CAP = _e("OVER_CAP", 0.01)
CROWDING = _e("CROWDING", 1.5)
POWER = _e("POWER", 3)
HOMEWARD = _e("HOMEWARD", 0.3)
HPOW = _e("HPOW", 2)
SPARE_SEAT = _e("SPARE_SEAT", 0.25)
HIST = _e("HIST", 0)
PAST = []
INFL = _e("INFL", 0)
EARLY = _e("EARLY", 0)
EPOW = _e("EPOW", 1)
SCARCE = _e("SCARCE", 0)


class FleetCosts:
    """What a candidate really adds to the day, in minutes of driving."""

    pooling = 0.0  # a shared leg adds no driving, which is reward enough
    of_minute = 1.0

    def __init__(self, plan: DayPlan, gaps: Gaps, passage: Passage) -> None:
        site = plan.site
        self._passage, self._costs, self._service = passage, site.costs, site.service
        busy = plan.busy_share
        if HIST and plan.usual_busy_share is not None:
            lead = np.clip((np.arange(len(busy)) * 5 + site.service.opens - gaps.now) / HIST, 0, 1)
            busy = busy * (1 - lead) + lead * plan.usual_busy_share
        if INFL:
            lead = np.clip((np.arange(len(busy)) * 5 + site.service.opens - gaps.now) / 60, 0, 2)
            busy = np.minimum(busy * (1 + INFL * lead), 1)
        self._slot_price = CROWDING * site.service.slot_minutes * busy**POWER
        i = (passage.wanted - site.service.opens) // 5
        self._early = EARLY * plan.busy_share[max(i, 0) : i + 12].mean() ** EPOW
        legs = passage.legs(site.roads.direct, 0, 1)
        self._way_out, self._length = legs[0].arrive, legs[-1].arrive

        work = np.array(
            [BALANCE * _workload(site.costs, d) + OVER_CAP * _over_cap(site.costs, d) for d in gaps.duties]
        )
        home = np.array([site.roads.index[duty.vehicle.home] for duty in gaps.duties])[gaps.vehicle]
        farther = gaps.travel[site.roads.index[legs[-1].destination], home] - gaps.travel[gaps.at, home]
        lateness = (passage.wanted - site.service.opens) / (site.service.closes - site.service.opens)
        idle = (gaps.free <= passage.wanted) & (gaps.due >= passage.wanted + 20)
        scarce = (
            1
            / np.maximum(np.bincount(gaps.at[idle], minlength=len(gaps.travel)), 1)[gaps.at]
            * (gaps.at != site.roads.index[passage.origin])
        )
        self.of_gap: Floats = (
            work[gaps.vehicle]
            - work.min()
            + HOMEWARD * max(lateness, 0) ** HPOW * farther * ~gaps.has_tail
            + SCARCE * scarce
            + SPARE_SEAT * np.maximum(gaps.seats - max(passage.passengers, gaps.sizes[0]), 0)
        )

    def _shift(self, depart: int) -> float:
        return SHIFT * _shift(self._costs, depart - self._passage.wanted)

    def of_slot(self, depart: int, joins: bool = False) -> float:
        """A join takes up the vehicle only from the end of the shared leg."""
        start, end = depart + joins * self._way_out, depart + self._length
        opens, slot = self._service.opens, self._service.slot_minutes
        taken = self._slot_price[(start - opens) // slot : (end - opens) // slot]
        return self._shift(depart) + float(taken.sum()) + self._early * (depart - self._passage.wanted)

    def of_sharing(self, before: Duty, after: Duty, depart: int, joins: bool) -> float:
        crowding = float(self._slot_price[after.busy].sum() - self._slot_price[before.busy].sum())
        return self._shift(depart) + after.minutes_driven - before.minutes_driven + crowding


PolicyCosts = PriorityCosts | FleetCosts
