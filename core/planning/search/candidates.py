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
    """`vehicle` is its place in the config. `moves` holds the schedules as they must first become.

    It `joins` if the vehicle was to drive the option's first leg anyway.
    """

    cost: float
    shift: int
    depart: int
    vehicle: int
    seats: int
    option: Option
    joins: bool = False
    moves: tuple[tuple[int, Schedule], ...] = ()

    @property
    def rank(self) -> tuple[float, int, int, int]:
        return self.cost, self.shift, self.depart, self.vehicle

    @property
    def vehicles(self) -> set[int]:
        return {self.vehicle, *(vehicle for vehicle, _ in self.moves)}


Group = Iterable[Candidate]


def list_groups(gaps: Gaps, shipment: Shipment, costs: PolicyCosts, added: Floats) -> list[Group]:
    """List candidates in groups that offer the same seats on the same footing, each group best first.

    Groups are lazy, since only the first few of each can be in the optimum. `added` holds `added_minutes` for
    each of the shipment's departures.
    """
    alone = (_find_new_jobs(gaps, shipment, costs, added, size) for size in gaps.sizes)
    return [*_list_shared_groups(gaps, shipment, costs), *alone]


def _find_new_jobs(gaps: Gaps, shipment: Shipment, costs: PolicyCosts, added: Floats, size: int) -> Group:
    options = shipment.departures
    which, gap = np.nonzero(np.isfinite(added) & (gaps.seats == size))
    if not len(which):
        return
    of_option = np.array([costs.of_option(option) for option in options])
    cost = (of_option[which] + costs.of_gap[gap] + costs.of_minute * added[which, gap]).round(3)
    depart, vehicle = np.array([option.depart for option in options])[which], gaps.vehicle[gap]
    shift = abs(depart - shipment.wanted)
    for i in np.lexsort((vehicle, depart, shift, cost)):
        option = options[which[i]]
        if insert(
            gaps.schedules[vehicle[i]],
            option.for_party(min(size, shipment.passengers)),
            gaps.now,
            gaps.leeway,
        ):
            yield Candidate(float(cost[i]), int(shift[i]), option.depart, int(vehicle[i]), size, option)


def _list_shared_groups(gaps: Gaps, shipment: Shipment, costs: PolicyCosts) -> list[Group]:
    """Group the insertions that share some of the way with other riders, or with an empty leg."""
    groups = defaultdict(list)
    for which, vehicle in gaps.list_passing(shipment.options):
        schedule, option = gaps.schedules[vehicle], shipment.options[which]
        joins = option.legs[0][:3] in gaps.days[vehicle].legs_ahead
        for insertion in list_insertions(schedule, option, gaps.now, gaps.leeway):
            if insertion.others or joins:
                seats = min(schedule.vehicle.seats - insertion.others, shipment.passengers)
                cost, shift = (
                    costs.estimate_sharing(option, insertion.added),
                    abs(option.depart - shipment.wanted),
                )
                candidate = Candidate(round(cost, 3), shift, option.depart, vehicle, seats, option, joins)
                groups[seats, joins and bool(costs.pooling)].append((candidate, insertion))
    return [_evaluate_best_first(gaps, costs, group) for group in groups.values()]


def _evaluate_best_first(
    gaps: Gaps, costs: PolicyCosts, estimated: list[tuple[Candidate, Insertion]]
) -> Group:
    """Evaluate the best estimate, until an evaluated candidate is as good as every estimate left."""
    queue = [(candidate.rank, True, place) for place, (candidate, _) in enumerate(estimated)]
    heapify(queue)
    while queue:
        rank, is_estimate, place = heappop(queue)
        candidate, insertion = estimated[place]
        schedule, option = gaps.schedules[candidate.vehicle], candidate.option
        if not is_estimate:
            yield candidate._replace(cost=rank[0])
        elif after := try_insertion(
            schedule, option.for_party(candidate.seats), insertion, gaps.now, gaps.leeway
        ):
            cost = round(costs.of_sharing(schedule, after, option, candidate.joins), 3)
            heappush(queue, ((cost, *rank[1:]), False, place))
