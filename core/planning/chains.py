"""The search for jobs to move between vehicles.

With the times fixed, giving jobs to vehicles is an assignment problem, and one more job needs one
augmenting path. Here that path is a *chain* of gaps: the new job's vehicle goes on with the first gap's
tail, which frees that gap's vehicle to take the second's tail, and so on, until a freed vehicle can fetch
the new riders. Every chain is laid out in full before it is trusted.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from core.planning.costs import Floats
from core.planning.duty import Duty
from core.planning.gaps import Gaps
from core.planning.model import NEVER, Leg

LONGEST_CHAIN = 5
MOVE = 0.25  # minutes of driving that moving one job must save
EVENING_OUT = 0.1  # how much a job prefers the vehicle that has worked less so far


class Chains:
    """Searches one plan's gaps. With `work_before_gap`, it leans towards chains that even out the work."""

    def __init__(self, gaps: Gaps, work_before_gap: Floats | None = None) -> None:
        self.gaps = gaps
        # By station and gap: the price of going on with that gap's tail, and the last minute to set off.
        minutes = gaps.travel[:, gaps.next_at] * gaps.has_tail
        self.price = np.where(gaps.movable, minutes - gaps.empty_minutes + MOVE * gaps.tail_jobs, np.inf)
        self.latest = gaps.due - minutes
        self._work = EVENING_OUT * (np.zeros(len(gaps.at)) if work_before_gap is None else work_before_gap)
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
            uneven = (self._work[freed, None] - self._work) * gaps.tail_jobs
            step = np.where(fits, reached[freed, None] + self.price[at] + uneven, np.inf)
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

    def follow(self, chain: list[int]) -> tuple[int, dict[int, Duty]] | None:
        """The vehicle that is left room for the new job, and the duties after the chain's moves."""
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
        return carrier, duties
