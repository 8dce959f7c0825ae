"""The vehicles and slots that could carry a passage while every job stays where it is."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from core.planning.costs import Floats, PolicyCosts
from core.planning.duty import Duty
from core.planning.gaps import Gaps
from core.planning.model import Leg, Passage


@dataclass(frozen=True, slots=True)
class Candidate:
    """`vehicle` is its place in the config. `moves` holds the duties as they must first become."""

    cost: float
    shift: int
    depart: int
    vehicle: int
    seats: int
    joins: bool = False
    moves: tuple[tuple[int, Duty], ...] = ()

    @property
    def rank(self) -> tuple[float, int, int, int]:
        return self.cost, self.shift, self.depart, self.vehicle

    @property
    def vehicles(self) -> set[int]:
        return {self.vehicle, *(vehicle for vehicle, _ in self.moves)}


def candidate_groups(gaps: Gaps, passage: Passage, costs: PolicyCosts) -> list[Iterable[Candidate]]:
    """Candidates in groups that offer the same seats on the same footing, each group best first.

    Groups are lazy, since only the first few of each can be in the optimum.
    """
    shared = defaultdict(list)
    for candidate in sorted(_shared_legs(gaps, passage, costs), key=lambda candidate: candidate.rank):
        shared[candidate.seats, candidate.joins].append(candidate)
    added = added_minutes(gaps, passage)
    return [*shared.values(), *(_new_departures(gaps, passage, costs, added, size) for size in gaps.sizes)]


def added_minutes(gaps: Gaps, passage: Passage) -> Floats:
    """For each slot and gap, the driving that a new departure adds; infinite where it does not fit."""
    legs = passage.legs(gaps.site.roads.direct, 0, 1)
    index = gaps.site.roads.index
    fetch = gaps.travel[gaps.at, index[passage.origin]]
    onward = gaps.travel[index[legs[-1].destination], gaps.next_at] * gaps.has_tail
    slots = np.array(passage.slots)[:, None]
    fits = (gaps.free + fetch <= slots) & (slots + legs[-1].arrive + onward <= gaps.due)
    loaded = sum(leg.arrive - leg.depart for leg in legs)
    return np.where(fits, fetch + loaded + onward - gaps.empty_minutes, np.inf)


def _new_departures(
    gaps: Gaps, passage: Passage, costs: PolicyCosts, added: Floats, size: int
) -> Iterator[Candidate]:
    slot, gap = np.nonzero(np.isfinite(added) & (gaps.seats == size))
    of_slot = np.array([costs.of_slot(depart) for depart in passage.slots])
    cost = (of_slot[slot] + costs.of_gap[gap] + costs.of_minute * added[slot, gap]).round(3)
    depart, vehicle = np.array(passage.slots)[slot], gaps.vehicle[gap]
    shift = abs(depart - passage.wanted)
    for i in np.lexsort((vehicle, depart, shift, cost)):
        duty = gaps.duties[vehicle[i]]
        # Gaps know nothing of breaks and outages.
        if not duty.away or duty.carrying(passage.legs(gaps.site.roads.direct, int(depart[i]), 1), gaps.now):
            yield Candidate(float(cost[i]), int(shift[i]), int(depart[i]), int(vehicle[i]), size)


def _shared_legs(gaps: Gaps, passage: Passage, costs: PolicyCosts) -> Iterator[Candidate]:
    """Candidates on which the way out, the way back or both are legs already planned."""
    direct = gaps.site.roads.direct
    pattern = passage.legs(direct, 0, 1)
    routes = [((leg.origin, leg.destination), leg.depart) for leg in pattern]
    for vehicle, duty in enumerate(gaps.duties):
        found: dict[int, list[Leg]] = {}
        for route, offset in routes:
            for leg in duty.by_route.get(route, ()):
                if leg.depart - offset in passage.slots:
                    found.setdefault(leg.depart - offset, []).append(leg)
        for depart, legs in found.items():
            if after := duty.carrying(passage.legs(direct, depart, 1), gaps.now):
                joins = legs[0].depart == depart
                cost = round(costs.of_sharing(duty, after, depart, joins), 3)
                seats = duty.vehicle.seats - max(leg.load for leg in legs)
                yield Candidate(cost, abs(depart - passage.wanted), depart, vehicle, seats, joins)
