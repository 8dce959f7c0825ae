"""Moving jobs between vehicles, for the `fleet` policy.

With the times fixed, giving jobs to vehicles is an assignment problem, and one more job needs one
augmenting path. Here that path is a *chain* of gaps: the new job's vehicle goes on with the first gap's
tail, which frees that gap's vehicle to take the second's tail, and so on, until a freed vehicle can fetch
the new riders. Every chain is laid out in full before it is trusted.
"""

import os
from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np
from numpy.typing import NDArray

from core.planning.candidates import Candidate, added_minutes
from core.planning.costs import FleetCosts, Floats
from core.planning.duty import Duty
from core.planning.gaps import Gaps
from core.planning.model import NEVER, Leg, Passage
from core.planning.plan import DayPlan

LONGEST_CHAIN = int(os.environ.get("CHAIN", 5))
CHAINS_TRIED = 4
CROSS = float(os.environ.get("CROSS", 0))
MOVE = float(os.environ.get("MOVE", 0.5))  # minutes of driving that moving one job must save


class Chains:
    """Searches one plan's gaps."""

    def __init__(self, gaps: Gaps) -> None:
        self.gaps = gaps
        # By station and gap: the price of going on with that gap's tail, and the last minute to set off.
        minutes = gaps.travel[:, gaps.next_at] * gaps.has_tail
        self.price = np.where(gaps.movable, minutes - gaps.empty_minutes + MOVE * gaps.tail_jobs, np.inf)
        self.latest = gaps.due - minutes
        self.head = np.array([d.trips for d in gaps.duties])[gaps.vehicle] - 1.7 * gaps.tail_jobs
        kinds: dict[object, int] = {}
        kind = [kinds.setdefault((duty.vehicle.seats, duty.away), len(kinds)) for duty in gaps.duties]
        self._stand = np.array(kind)[gaps.vehicle] * len(gaps.travel) + gaps.at
        self._order = np.lexsort((gaps.free, self._stand))

    def after(self, leg: Leg, seats: int) -> Floats:
        """For each gap, the price of going on with its tail once `leg` has ended."""
        at = self.gaps.site.roads.index[leg.destination]
        fits = (leg.arrive <= self.latest[at]) & (self.gaps.tail_load <= seats)
        return np.where(fits, self.price[at], np.inf)

    def search(
        self, start: Floats, end: Floats, usable: NDArray[np.bool_]
    ) -> Iterator[tuple[float, list[int]]]:
        """Chains, cheapest first, given the cost of beginning and of ending one at each gap."""
        gaps = self.gaps
        reached = best = np.where(usable, start, np.inf)
        layers, parents = [reached], []
        while len(layers) < LONGEST_CHAIN and len(freed := self._worth_following(reached)):
            at = gaps.at[freed]
            fits = (gaps.free[freed, None] <= self.latest[at]) & (gaps.tail_load <= gaps.seats[freed, None])
            step = np.where(
                fits,
                reached[freed, None]
                + self.price[at]
                + CROSS * (self.head[freed, None] - self.head) * gaps.tail_jobs,
                np.inf,
            )
            cost = step.min(axis=0)
            reached = np.where(usable & (cost < best - 1e-6), cost, np.inf)
            best = np.minimum(best, reached)
            layers.append(reached)
            parents.append(freed[step.argmin(axis=0)])
        totals = (np.array(layers) + end).ravel()
        (ends,) = np.isfinite(totals).nonzero()
        for i in ends[np.argsort(totals[ends], kind="stable")]:
            length, last = divmod(int(i), len(start))
            chain = [last]
            for parent in reversed(parents[:length]):
                chain.insert(0, int(parent[chain[0]]))
            if len(set(chain)) == len(chain):
                yield float(totals[i]), chain

    def _worth_following(self, reached: Floats) -> NDArray[np.intp]:
        """Of like vehicles freed at one station, a later one matters only if it comes cheaper."""
        order = self._order[np.isfinite(reached[self._order])]
        cost = reached[order] - NEVER * self._stand[order]
        keep = np.ones(len(order), dtype=bool)
        keep[1:] = cost[1:] < np.minimum.accumulate(cost)[:-1]
        return order[keep]

    def follow(self, chain: list[int], new_legs: tuple[Leg, ...] = ()) -> tuple[int, dict[int, Duty]] | None:
        """The vehicle that is left room for `new_legs`, and the duties after the chain's moves."""
        gaps = self.gaps
        cuts = [(int(gaps.vehicle[gap]), int(gaps.due[gap])) for gap in chain]
        goes_on_with = dict(pairwise([*cuts, cuts[0]]))
        upcoming = {vehicle: gaps.duties[vehicle].upcoming(gaps.now) for vehicle, _ in cuts}
        carrier, duties = -1, {}
        for vehicle in upcoming:
            loaded: list[Leg] = []
            source, since, passed = vehicle, -NEVER, -NEVER
            while True:
                cut = min((c for c in cuts if c[0] == source and c[1] > passed), default=None)
                loaded += [
                    leg for leg in upcoming[source] if since <= leg.depart < (cut[1] if cut else NEVER)
                ]
                if cut is None:
                    break
                carrier = vehicle if cut == cuts[-1] else carrier
                source, since = goes_on_with[cut]
                passed = since
            duty = gaps.duties[vehicle].driving(loaded, gaps.now)
            if duty is None:
                return None
            duties[vehicle] = duty
        if new_legs and not duties[carrier].carrying(new_legs, gaps.now):
            return None
        return carrier, duties


def candidates_with_moves(gaps: Gaps, passage: Passage, costs: FleetCosts) -> Iterator[Candidate]:
    """For each slot, the departures that moves make possible or make cheaper to drive."""
    chains = Chains(gaps)
    if passage.onward and not os.environ.get("NOJOIN"):
        yield from _joining(chains, passage, costs)
    without_moves = added_minutes(gaps, passage)
    for size in gaps.sizes:
        for depart, added in zip(passage.slots, without_moves, strict=True):
            yield from _at_slot(chains, passage, costs, depart, size, added)
        if size >= passage.passengers:
            return


def _joining(chains: Chains, passage: Passage, costs: FleetCosts) -> Iterator[Candidate]:
    """A round trip on a one-way leg whose vehicle can wait once its later jobs have moved."""
    gaps, roads = chains.gaps, chains.gaps.site.roads
    for gap in np.flatnonzero((gaps.at == roads.index[passage.destination]) & gaps.has_tail & gaps.movable):
        duty = gaps.duties[gaps.vehicle[gap]]
        for leg in duty.by_route.get((passage.origin, passage.destination), ()):
            if (
                leg.arrive != gaps.free[gap]
                or leg.depart not in passage.slots
                or leg.load == duty.vehicle.seats
            ):
                continue
            legs = passage.legs(roads.direct, leg.depart, 1)
            start = chains.after(legs[-1], duty.vehicle.seats) + legs[-1].arrive - legs[-1].depart
            end = np.where(np.arange(len(start)) == gap, 0.0, np.inf)
            for cost, chain in islice(chains.search(start, end, gaps.movable), 1):
                if len(chain) > 1 and (followed := chains.follow(chain, legs)):
                    carrier, duties = followed
                    cost = round(cost + costs.of_slot(leg.depart, joins=True), 3)
                    seats, shift = duties[carrier].vehicle.seats - leg.load, abs(leg.depart - passage.wanted)
                    yield Candidate(cost, shift, leg.depart, carrier, seats, True, tuple(duties.items()))


def _at_slot(
    chains: Chains, passage: Passage, costs: FleetCosts, depart: int, size: int, without_moves: Floats
) -> Iterator[Candidate]:
    gaps, roads = chains.gaps, chains.gaps.site.roads
    legs = passage.legs(roads.direct, depart, 1)
    start = chains.after(legs[-1], size) + sum(leg.arrive - leg.depart for leg in legs)
    fetch = gaps.travel[gaps.at, roads.index[passage.origin]]
    big_enough = gaps.seats >= size
    end = np.where(big_enough & (gaps.free + fetch <= depart), fetch + costs.of_gap, np.inf)
    if np.isinf(end).all():
        return

    # A party that needs several vehicles gets chains that touch no vehicle twice.
    usable = np.ones(len(start), dtype=bool)
    for _ in range(-(-passage.passengers // size)):
        to_beat = without_moves[usable & big_enough].min(initial=np.inf)
        for cost, chain in islice(chains.search(start, end, usable), CHAINS_TRIED):
            if len(chain) == 1 or cost - costs.of_gap[chain[-1]] >= to_beat:
                used = gaps.vehicle[np.where(usable & big_enough, without_moves, np.inf).argmin()]
                usable &= gaps.vehicle != used
                break
            if followed := chains.follow(chain, legs):
                carrier, duties = followed
                seats, shift = duties[carrier].vehicle.seats, abs(depart - passage.wanted)
                cost = round(cost + costs.of_slot(depart), 3)
                yield Candidate(cost, shift, depart, carrier, seats, moves=tuple(duties.items()))
                usable &= ~np.isin(gaps.vehicle, list(duties))
                break
        else:
            return


def tidied(plan: DayPlan, earlier: DayPlan, now: int) -> DayPlan:
    """After jobs have gone from `earlier`, make the moves that now save empty driving."""
    for _ in range(CHAINS_TRIED):
        duties = _saving(Chains(Gaps(plan, now)), plan.changed_since(earlier))
        if not duties:
            break
        plan = plan.with_duties(duties)
    return plan


def _saving(chains: Chains, changed: list[Duty]) -> list[Duty]:
    """A closed chain through a changed duty's gap that leaves less to drive."""
    gaps = chains.gaps
    for gap in np.flatnonzero(gaps.movable):
        if gaps.duties[gaps.vehicle[gap]] not in changed:
            continue
        start = np.where(np.arange(len(gaps.at)) == gap, 0.0, np.inf)
        fits = (gaps.free <= chains.latest[gaps.at, gap]) & (gaps.tail_load[gap] <= gaps.seats)
        end = np.where(fits, chains.price[gaps.at, gap], np.inf)
        for cost, chain in islice(chains.search(start, end, gaps.movable), CHAINS_TRIED):
            if cost < 0 and (followed := chains.follow(chain)):
                return list(followed[1].values())
    return []
