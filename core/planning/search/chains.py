"""The search for jobs to move between vehicles.

With the times fixed, giving jobs to vehicles is an assignment problem, and one more job needs one
augmenting path. Here that path is a *chain* of gaps: the new job's vehicle goes on with the first gap's
tail, which frees that gap's vehicle to take the second's tail, and so on, until a freed vehicle can fetch
the new riders. Every chain is laid out in full before it is trusted.
"""

from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np
from numpy.typing import NDArray

from core.planning.schedule.evaluator import fit
from core.planning.schedule.model import Job
from core.planning.schedule.schedule import Schedule
from core.planning.search.gaps import Floats, Gaps, Mask
from core.planning.search.shipment import Option

LONGEST_CHAIN = 5
BATCH_SIZE = 32  # gaps; a large fleet's, all at once, would take 100 MB
BIG_COST = 10**6
MOVE_COST = 0.25  # minutes of driving that moving one job must save
BALANCE_WEIGHT = 0.1  # how much a job prefers the vehicle that has worked less so far


class Chains:
    """Searches one plan's gaps. With `work_before_gap`, it leans towards chains that even out the work."""

    def __init__(self, gaps: Gaps, work_before_gap: Floats | None = None) -> None:
        self.gaps = gaps
        # By station and gap: the price of going on with that gap's tail, and the last minute to set off.
        self.price = np.where(
            gaps.movable, gaps.onward - gaps.empty_minutes + MOVE_COST * gaps.tail_jobs, np.inf
        )
        self.latest = gaps.due - gaps.onward
        self._latest_by_gap = self.latest.T.astype(np.int32, order="C")
        self._work = BALANCE_WEIGHT * (np.zeros(len(gaps.at)) if work_before_gap is None else work_before_gap)
        self._takeovers: dict[int, NDArray[np.float32]] = {}
        kinds: dict[object, int] = {}
        vehicles = zip(gaps.schedules, gaps.days, strict=True)
        kind = [kinds.setdefault((one.vehicle.seats, day.away), len(kinds)) for one, day in vehicles]
        self.has_unlike_vehicles = len(kinds) > 1
        self._stand = np.array(kind)[gaps.vehicle] * len(gaps.onward) + gaps.at
        self._order = np.lexsort((gaps.free, self._stand))

    def price_tails(self, option: Option, seats: int) -> Floats:
        """Return for each gap the price of going on with its tail once the option's rides have ended."""
        at = self.gaps.roads.index[option.legs[-1].destination]
        promising = (option.free <= self.latest[at]) & (self.gaps.tail_load <= seats)
        return np.where(promising, self.price[at], np.inf)

    def _find_leading_to(self, last: Mask, usable: Mask) -> Iterator[Mask]:
        """Yield the gaps from which one of `last` is at most 0, 1, 2… takeovers away, if seats were no bar.

        It is far cheaper than a search, since only each station's latest time to set off matters.
        """
        gaps = self.gaps
        yield (near := (new := last & usable))
        while new.any():
            new = usable & ~near & (gaps.free <= self._latest_by_gap[new].max(axis=0)[gaps.at])
            yield (near := near | new)

    def could_admit(self, option: Option, sharing: bool = False) -> bool:
        """Return False only if no way of giving out the jobs leaves a vehicle free for the option.

        With `sharing`, its first leg may be the end of a job, and its last the start of one.
        """
        gaps, index, legs = self.gaps, self.gaps.roads.index, option.legs
        first = option.free <= self.latest[index[legs[-1].destination]]
        last = gaps.free + gaps.fetch(option) <= option.depart
        if sharing:
            first |= (gaps.due == legs[-1].depart) & (gaps.next_at == index[legs[-1].origin])
            last |= gaps.begin_after(legs[0])
        return any((first & near).any() for near in self._find_leading_to(last, np.ones_like(last)))

    def search(self, start: Floats, end: Floats, usable: Mask) -> Iterator[tuple[float, list[int]]]:
        """Yield chains, cheapest first, given the cost of beginning and of ending one at each gap."""
        near = list(
            islice(self._find_leading_to(np.isfinite(end), usable & self.gaps.movable), LONGEST_CHAIN)
        )
        near += near[-1:] * (LONGEST_CHAIN - len(near))
        reached = best = np.where(near.pop(), start, np.inf)
        layers, followed = [reached], []
        while near and len(freed := self._choose_to_follow(reached)):
            so_far, cost = reached.astype(np.float32), np.full(len(start), np.inf)
            for some in np.split(freed, range(BATCH_SIZE, len(freed), BATCH_SIZE)):
                cost = np.minimum(cost, (self._price_takeovers(some) + so_far[some, None]).min(axis=0))
            reached = np.where(near.pop() & (cost < best - 0.001), cost, np.inf)
            best = np.minimum(best, reached)
            layers.append(reached)
            followed.append((freed, so_far[freed]))
        totals = (np.array(layers) + end).ravel()
        (ends,) = np.isfinite(totals).nonzero()
        for i in ends[np.argsort(totals[ends], kind="stable")]:
            length, last = divmod(int(i), len(start))
            chain = [last]
            for freed, so_far in reversed(followed[:length]):
                prices = np.array([self._takeovers[gap][chain[0]] for gap in freed.tolist()])
                chain.insert(0, int(freed[(prices + so_far).argmin()]))
            if len(set(chain)) == len(chain):
                yield float(totals[i]), chain

    def _price_takeovers(self, freed: NDArray[np.intp]) -> NDArray[np.float32]:
        """Price each tail for each freed gap's vehicle. This is kept, since nearby slots free the same."""
        gaps, known = self.gaps, self._takeovers
        if new := [gap for gap in freed.tolist() if gap not in known]:
            at = gaps.at[new]
            promising = (gaps.free[new, None] <= self.latest[at]) & (gaps.tail_load <= gaps.seats[new, None])
            uneven = (self._work[new, None] - self._work) * gaps.tail_jobs
            known.update(
                zip(new, np.where(promising, self.price[at] + uneven, np.inf).astype(np.float32), strict=True)
            )
        return np.array([known[gap] for gap in freed.tolist()])

    def _choose_to_follow(self, reached: Floats) -> NDArray[np.intp]:
        """Drop dominated gaps: those with a like vehicle at that station that is sooner and no dearer."""
        order = self._order[np.isfinite(reached[self._order])]
        cost = reached[order] - BIG_COST * self._stand[order]
        keep = np.ones(len(order), dtype=bool)
        keep[1:] = cost[1:] < np.minimum.accumulate(cost)[:-1]
        return order[keep]

    def follow(self, chain: list[int]) -> tuple[int, dict[int, Schedule]] | None:
        """Make the chain's moves. Return the vehicle with room for the new job, and the new schedules."""
        gaps = self.gaps
        cuts = [(int(gaps.vehicle[gap]), int(gaps.place[gap])) for gap in chain]
        if len(set(cuts)) < len(cuts):  # a gap in which a vehicle goes home has two rows
            return None
        goes_on_with = dict(pairwise([*cuts, cuts[0]]))
        carrier, schedules, unplaced = -1, {}, 0
        for vehicle in dict.fromkeys(vehicle for vehicle, _ in cuts):
            jobs: list[Job] = []
            source, since, passed = vehicle, 0, -1
            while cut := min((c for c in cuts if c[0] == source and c[1] > passed), default=None):
                jobs += gaps.days[source].jobs[since : cut[1]]
                carrier = vehicle if cut == cuts[-1] else carrier
                source, since = goes_on_with[cut]
                passed = since
            jobs += gaps.days[source].jobs[since:]
            before, day = gaps.schedules[vehicle], gaps.days[vehicle]
            every = *before.jobs[: day.first], *jobs, *before.jobs[day.first + len(day.jobs) :]
            if (after := fit(before, every, gaps.now, gaps.leeway)) is None:
                return None
            schedules[vehicle] = after
            unplaced += len(day.jobs) - len(jobs)
        return None if unplaced else (carrier, schedules)
