"""The vehicles and slots that could carry a passage while every job stays where it is."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from core.planning.clashes import Clashes
from core.planning.costs import FleetCosts, PolicyCosts
from core.planning.duty import Duty
from core.planning.gaps import Gaps
from core.planning.model import Leg, Passage
from core.planning.plan import Floats
from core.planning.weave import carrying, weaves


@dataclass(frozen=True, slots=True)
class Candidate:
    """`vehicle` is its place in the config. `moves` holds the duties as they must first become.

    `longer` is the minutes by which the riders' stay is drawn out.
    """

    cost: float
    shift: int
    depart: int
    vehicle: int
    seats: int
    joins: bool = False
    moves: tuple[tuple[int, Duty], ...] = ()
    longer: int = 0

    @property
    def rank(self) -> tuple[float, int, int, int]:
        return self.cost, self.shift, self.depart, self.vehicle

    @property
    def vehicles(self) -> set[int]:
        return {self.vehicle, *(vehicle for vehicle, _ in self.moves)}


Group = Iterable[Candidate]


def candidate_groups(gaps: Gaps, passage: Passage, costs: PolicyCosts) -> list[Group]:
    """Candidates in groups that offer the same seats on the same footing, each group best first.

    Groups are lazy, since only the first few of each can be in the optimum.
    """
    if isinstance(costs, FleetCosts) and gaps.site.service.detour:
        shared = _weaves(gaps, passage, costs)
    else:
        shared = _joins(gaps, passage, costs)
    added = added_minutes(gaps, passage)
    return [*shared, *(_new_departures(gaps, passage, costs, added, size) for size in gaps.sizes)]


def added_minutes(gaps: Gaps, passage: Passage) -> Floats:
    """For each slot and gap, the driving that a new departure adds; infinite where it does not fit."""
    legs = passage.legs(gaps.site.roads.direct, 0)
    index = gaps.site.roads.index
    fetch = gaps.travel[gaps.at, index[legs[0].origin]]
    onward = gaps.travel[index[legs[-1].destination], gaps.next_at] * gaps.has_tail
    slots = np.array(passage.slots)[:, None]
    fits = (gaps.free + fetch <= slots) & (slots + legs[-1].arrive + onward <= gaps.due)
    fits[[not gaps.site.calendar.is_open(slot, slot + legs[-1].arrive) for slot in passage.slots]] = False
    loaded = sum(leg.minutes for leg in legs)
    return np.where(fits, fetch + loaded + onward - gaps.empty_minutes, np.inf)


def _new_departures(gaps: Gaps, passage: Passage, costs: PolicyCosts, added: Floats, size: int) -> Group:
    slot, gap = np.nonzero(np.isfinite(added) & (gaps.seats == size))
    if not len(slot):
        return
    of_slot = np.array([costs.of_slot(depart) for depart in passage.slots])
    cost = (of_slot[slot] + costs.of_gap[gap] + costs.of_minute * added[slot, gap]).round(3)
    depart, vehicle = np.array(passage.slots)[slot], gaps.vehicle[gap]
    shift = abs(depart - passage.wanted)
    for i in np.lexsort((vehicle, depart, shift, cost)):
        # Gaps know nothing of breaks, outages and the next day.
        if carrying(
            gaps.duties[vehicle[i]], passage.at(int(depart[i]), min(size, passage.passengers)), gaps.now
        ):
            yield Candidate(float(cost[i]), int(shift[i]), int(depart[i]), int(vehicle[i]), size)


def _joins(gaps: Gaps, passage: Passage, costs: PolicyCosts) -> list[Group]:
    """Non-stop: candidates on which the way out, the way back or both are legs already planned."""
    groups = defaultdict(list)
    pattern = passage.legs(gaps.site.roads.direct, 0)
    for vehicle, (duty, day) in enumerate(zip(gaps.duties, gaps.days, strict=True)):
        found: dict[int, list[Leg]] = {}
        for wanted in pattern:
            for leg in day.by_route.get(wanted[:2], ()):
                if leg.depart - wanted.depart in passage.slots:
                    found.setdefault(leg.depart - wanted.depart, []).append(leg)
        for depart, legs in found.items():
            if after := carrying(duty, passage.at(depart), gaps.now):
                joins = legs[0].depart == depart
                cost = round(costs.of_sharing(duty, after, depart, joins), 3)
                seats = duty.vehicle.seats - max(leg.load for leg in legs)
                groups[seats, joins].append(
                    Candidate(cost, abs(depart - passage.wanted), depart, vehicle, seats, joins)
                )
    return [sorted(group, key=lambda candidate: candidate.rank) for group in groups.values()]


def _weaves(gaps: Gaps, passage: Passage, costs: FleetCosts) -> list[Group]:
    """With stops: candidates that share some of the way with other riders."""
    groups = defaultdict(list)
    for depart, vehicle, longer in _passing_by(gaps, passage):
        duty = gaps.duties[vehicle]
        for weave in weaves(duty, passage.at(depart, 1, longer), gaps.now):
            if weave.others:
                cost = round(costs.of_weave(weave, depart, longer), 3)
                seats = min(duty.vehicle.seats - weave.others, passage.passengers)
                shift = abs(depart - passage.wanted)
                groups[seats].append(Candidate(cost, shift, depart, vehicle, seats, True, (), longer))
    return [_drivable(gaps, passage, group) for group in groups.values()]


def _passing_by(gaps: Gaps, passage: Passage) -> list[tuple[int, int, int]]:
    """The slots, vehicles and drawn-out stays with which a weave is worth trying."""
    times = list(product(passage.slots, passage.longer))
    clashes = Clashes(gaps, [passage.at(slot, 1, longer) for slot, longer in times])
    return sorted((times[option][0], vehicle, times[option][1]) for option, vehicle in clashes.sharers())


def could_share(gaps: Gaps, passage: Passage, slot: int) -> bool:
    """Whether the riders might get into a job that is already planned."""
    return bool(_passing_by(gaps, replace(passage, slots=[slot])))


def _drivable(gaps: Gaps, passage: Passage, group: list[Candidate]) -> Group:
    for candidate in sorted(group, key=lambda candidate: candidate.rank):
        rides = passage.at(candidate.depart, candidate.seats, candidate.longer)
        if carrying(gaps.duties[candidate.vehicle], rides, gaps.now):
            yield candidate
