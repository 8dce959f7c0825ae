"""The search for jobs to move between vehicles.

With the times fixed, giving jobs to vehicles is an assignment problem, and one more job needs one
augmenting path. Here that path is a *chain* of gaps: the new job's vehicle goes on with the first gap's
tail, which frees that gap's vehicle to take the second's tail, and so on, until a freed vehicle can fetch
the new riders. Every chain is laid out in full before it is trusted.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice, pairwise

import numpy as np
from numpy.typing import NDArray

from core.planning.schedule.evaluator import fit
from core.planning.schedule.model import Job
from core.planning.schedule.schedule import Schedule
from core.planning.search.gaps import Floats, Gaps, Ints, Mask
from core.planning.search.shipment import Option

LONGEST_CHAIN = 5
BATCH_SIZE = 64  # gaps; a large fleet's, all at once, would take 100 MB
BIG_COST = 10**6
MOVE_COST = 0.25  # minutes of driving that moving one job must save
BALANCE_WEIGHT = 0.1  # how much a job prefers the vehicle that has worked less so far

GapIndices = NDArray[np.intp]


class Chains:
    """Searches one plan's gaps. `find_work` gives the work before each gap, which chains then even out."""

    def __init__(self, gaps: Gaps, find_work: Callable[[], Floats] | None = None) -> None:
        self.gaps = gaps
        # By gap: the price of giving its tail to another vehicle, without that one's drive to it
        self.release_price = np.where(gaps.movable, MOVE_COST * gaps.tail_jobs - gaps.empty_minutes, np.inf)
        # By station and gap: the last minute to set off for that gap's tail
        self.latest = gaps.due - gaps.onward
        self._find_work = find_work

    # Most searches of a full day end before they need these.
    @cached_property
    def _work(self) -> Floats:
        return BALANCE_WEIGHT * (self._find_work() if self._find_work else np.zeros(len(self.gaps.at)))

    @cached_property
    def _kinds(self) -> Ints:
        """A number for each vehicle's kind."""
        numbers: dict[object, int] = {}
        return np.array([numbers.setdefault(day.kind, len(numbers)) for day in self.gaps.days])

    @cached_property
    def _stands(self) -> tuple[Ints, GapIndices]:
        """A number for each gap's kind of vehicle and station, and the gaps in order of that and of time."""
        gaps = self.gaps
        stand = self._kinds[gaps.vehicle] * len(gaps.onward) + gaps.at
        return stand, np.lexsort((gaps.free, stand))

    @property
    def has_unlike_vehicles(self) -> bool:
        return bool(self._kinds.any())

    def price_tails(self, option: Option, seats: int) -> Floats:
        """Return for each gap the price of going on with its tail once the option's rides have ended."""
        at = self.gaps.roads.index[option.legs[-1].destination]
        promising = (option.free <= self.latest[at]) & (self.gaps.tail_load <= seats)
        return np.where(promising, self.gaps.onward[at] + self.release_price, np.inf)

    def _find_leading_to(self, last: Mask, usable: Mask) -> Iterator[Mask]:
        """Yield the gaps from which one of `last` is at most 0, 1, 2… takeovers away, if seats were no bar.

        It is far cheaper than a search, since only each station's latest time to set off matters.
        """
        gaps = self.gaps
        yield (near := (new := last & usable))
        while new.any():
            latest = self.latest.compress(new, axis=1).max(axis=1)
            new = usable & ~near & (gaps.free <= latest.take(gaps.at))
            yield (near := near | new)

    def could_admit(self, option: Option, sharing: bool = False, longest: int | None = None) -> bool:
        """Return False only if no way of giving out the jobs leaves a vehicle free for the option.

        With `sharing`, its first leg may be the end of a job, and its last the start of one. With `longest`,
        only chains of at most so many gaps count.
        """
        gaps, index, legs = self.gaps, self.gaps.roads.index, option.legs
        first = option.free <= self.latest[index[legs[-1].destination]]
        last = gaps.free + gaps.fetch(option) <= option.depart
        if sharing:
            first |= (gaps.due == legs[-1].depart) & (gaps.next_at == index[legs[-1].origin])
            last |= gaps.begin_after(legs[0])
        nears = islice(self._find_leading_to(last, np.ones_like(last)), longest)
        return any((first & near).any() for near in nears)

    def search(self, start: Floats, end: Floats, usable: Mask) -> Iterator[tuple[float, list[int]]]:
        """Yield chains, cheapest first, given the cost of beginning and of ending one at each gap."""
        near = list(
            islice(self._find_leading_to(np.isfinite(end), usable & self.gaps.movable), LONGEST_CHAIN)
        )
        near += near[-1:] * (LONGEST_CHAIN - len(near))
        reached = best = np.where(near.pop(), start, np.inf)
        layers, followed = [reached], []
        while near and len(freed := self._choose_to_follow(reached)):
            cost = self._take_over(freed, reached, near.pop())
            reached = np.where(cost < best - 0.001, cost, np.inf)
            best = np.minimum(best, reached)
            layers.append(reached)
            followed.append(freed)
        totals = (np.array(layers) + end).ravel()
        (ends,) = np.isfinite(totals).nonzero()
        for i in ends[np.argsort(totals[ends], kind="stable")]:
            length, last = divmod(int(i), len(start))
            chain = [last]
            for step in reversed(range(length)):
                prices = self._price_takeovers(followed[step], layers[step], np.array(chain[:1]))
                chain.insert(0, int(followed[step][prices.argmin()]))
            if len(set(chain)) == len(chain):
                yield float(totals[i]), chain

    def _take_over(self, freed: GapIndices, so_far: Floats, wanted: Mask) -> Floats:
        """Return for each wanted gap the least cost of a chain in which a freed vehicle takes its tail."""
        gaps, cost = self.gaps, np.full(len(wanted), np.inf)
        for first in range(0, len(freed), BATCH_SIZE):
            some = freed[first : first + BATCH_SIZE]
            (tails,) = (wanted & (gaps.due >= gaps.free[some].min())).nonzero()
            cost[tails] = np.minimum(cost[tails], self._price_takeovers(some, so_far, tails).min(axis=0))
        return cost

    def _price_takeovers(self, freed: GapIndices, so_far: Floats, tails: GapIndices) -> NDArray[np.float32]:
        """Price, by freed gap and tail, the chain that cost `so_far` and goes on with that tail."""
        gaps, at = self.gaps, self.gaps.at[freed]
        prices = self._work[freed, None] - self._work[tails]
        prices *= gaps.tail_jobs[tails].astype(np.float64)
        prices += (gaps.onward.take(tails, axis=1) + self.release_price[tails])[at]
        fits = gaps.free[freed, None] <= self.latest.take(tails, axis=1)[at]
        fits &= gaps.tail_load[tails] <= gaps.seats[freed, None]
        # Single precision, so that chains whose costs differ only by rounding are ties
        return np.where(fits, prices.astype(np.float32) + so_far[freed, None].astype(np.float32), np.inf)

    def _choose_to_follow(self, reached: Floats) -> GapIndices:
        """Drop dominated gaps: those with a like vehicle at that station that is sooner and no dearer."""
        if not (is_reached := np.isfinite(reached)).any():
            return np.empty(0, dtype=np.intp)
        stand, order = self._stands
        order = order[is_reached[order]]
        cost = reached[order] - BIG_COST * stand[order]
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
