"""The vehicles and times that could carry a shipment while every job stays where it is."""

from collections import defaultdict
from collections.abc import Iterable
from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np

from core.planning.schedule.schedule import Schedule
from core.planning.search.costs import PolicyCosts
from core.planning.search.gaps import Floats, Gaps
from core.planning.search.insertion import Insertion, insert, list_insertions, try_insertion
from core.planning.search.shipment import Option, Shipment


class Candidate(NamedTuple):
    """`vehicle` is its place in the config. `schedules` are those that change, with the riders aboard.

    It `joins` if the vehicle was to drive the option's first leg anyway.
    """

    cost: float
    shift: int
    depart: int
    vehicle: int
    seats: int
    option: Option
    joins: bool = False
    schedules: tuple[tuple[int, Schedule], ...] = ()

    @property
    def rank(self) -> tuple[float, int, int, int]:
        return self.cost, self.shift, self.depart, self.vehicle

    @property
    def vehicles(self) -> set[int]:
        return {self.vehicle, *(vehicle for vehicle, _ in self.schedules)}


# Candidates that offer the same seats on the same footing, best first. A group is lazy, since only its first
# few can be in the optimum.
Group = Iterable[Candidate]


def list_new_jobs(gaps: Gaps, shipment: Shipment, costs: PolicyCosts, added: Floats) -> list[Group]:
    """Group the ways to carry the shipment as a job of its own, which adds the `added` minutes."""
    return [_find_new_jobs(gaps, shipment, costs, added, size) for size in gaps.sizes]


def _find_new_jobs(gaps: Gaps, shipment: Shipment, costs: PolicyCosts, added: Floats, size: int) -> Group:
    options = shipment.departures
    which, gap = np.nonzero(np.isfinite(added) & (gaps.seats == size))
    if not len(which):
        return
    option_prices = np.array([costs.price_option(option) for option in options])
    cost = (option_prices[which] + costs.gap_prices[gap] + costs.minute_price * added[which, gap]).round(3)
    depart, vehicle = np.array([option.depart for option in options])[which], gaps.vehicle[gap]
    shift = abs(depart - shipment.wanted)
    for i in np.lexsort((vehicle, depart, shift, cost)):
        option, place = options[which[i]], int(vehicle[i])
        aboard = option.for_party(min(size, shipment.passengers))
        if after := insert(gaps.schedules[place], aboard, gaps.now, gaps.leeway):
            rank = float(cost[i]), int(shift[i]), option.depart, place
            yield Candidate(*rank, size, option, schedules=((place, after),))


def list_shared_jobs(
    gaps: Gaps,
    shipment: Shipment,
    costs: PolicyCosts,
    option: Option,
    vehicles: Iterable[int],
    to_beat: float,
) -> list[Group]:
    """Group the option's insertions that share some of the way with other riders, or with an empty leg.

    Those whose estimate is dearer than `to_beat` are left out.
    """
    groups, shift = defaultdict(list), abs(option.depart - shipment.wanted)
    for vehicle in vehicles:
        schedule, joins = gaps.schedules[vehicle], option.legs[0][:3] in gaps.days[vehicle].legs_ahead
        for insertion in list_insertions(schedule, option, gaps.now, gaps.leeway):
            cost = round(costs.estimate_sharing(option, insertion.added), 3)
            if (insertion.others or joins) and round(cost + costs.pooling, 3) <= to_beat:
                seats = min(schedule.vehicle.seats - insertion.others, shipment.passengers)
                candidate = Candidate(cost, shift, option.depart, vehicle, seats, option, joins)
                groups[seats, joins and bool(costs.pooling)].append((candidate, insertion))
    return [_evaluate_best_first(gaps, costs, group) for group in groups.values()]


def _evaluate_best_first(
    gaps: Gaps, costs: PolicyCosts, estimated: list[tuple[Candidate, Insertion]]
) -> Group:
    """Evaluate the best estimate, until an evaluated candidate is as good as every estimate left."""
    queue = [(candidate.rank, True, place) for place, (candidate, _) in enumerate(estimated)]
    heapify(queue)
    while queue:
        _, is_estimate, place = heappop(queue)
        candidate, insertion = estimated[place]
        schedule, option = gaps.schedules[candidate.vehicle], candidate.option
        if not is_estimate:
            yield candidate
        elif after := try_insertion(
            schedule, option.for_party(candidate.seats), insertion, gaps.now, gaps.leeway
        ):
            cost = round(costs.price_sharing(schedule, after, option, candidate.joins), 3)
            candidate = candidate._replace(cost=cost, schedules=((candidate.vehicle, after),))
            estimated[place] = candidate, insertion
            heappush(queue, (candidate.rank, False, place))
