"""Which planned rides stand in the way of new ones, judged pair by pair.

Two rides clash if their vehicle could make neither of two of their calls after the other, or could not hold
both parties. Seeing that for the whole fleet at once is far cheaper than trying each vehicle, and it rules
out most.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from core.planning.claims import Claim, claims_of
from core.planning.gaps import Gaps, Mask
from core.planning.model import Ride


class Clashes:
    """Each of `options` is one passage's rides at some time. Masks are by option and planned ride."""

    def __init__(self, gaps: Gaps, options: Sequence[Sequence[Ride]]) -> None:
        self._gaps = gaps
        asked = np.array([claims_of(gaps.site.roads, rides) for rides in options], dtype=np.int32)
        vehicle, planned = gaps.claims
        first, last = min(rides[0].departs for rides in options), max(rides[-1].latest for rides in options)
        reach, everyone = gaps.travel.max(), Claim(*planned)
        near = (everyone.departs < last + reach) & (everyone.until > first - reach)
        self._vehicle, self._theirs = vehicle[near], Claim(*planned[:, near])
        ours = [Claim(*ride[..., None]) for ride in asked.transpose(1, 2, 0)]
        self._clash = np.any([self._clashing(ride) for ride in ours], axis=0)
        self._meet = (ours[0].departs < self._theirs.until) & (self._theirs.departs < ours[-1].until)

    def _clashing(self, ours: Claim[NDArray[np.int32]]) -> Mask:
        theirs, travel = self._theirs, self._gaps.travel.astype(np.int32)
        too_many = ours.passengers + theirs.passengers > self._gaps.vehicle_seats[self._vehicle]
        clash: Mask = too_many & (ours.pickup_by < theirs.soonest) & (theirs.pickup_by < ours.soonest)
        for (at, by, leaves), (their_at, their_by, they_leave) in product(ours.calls, theirs.calls):
            there, back = travel[at[0, 0]][their_at], travel[:, at[0, 0]][their_at]
            clash |= (there > 0) & (leaves + there > their_by) & (they_leave + back > by)
        return clash

    def sharers(self) -> list[tuple[int, int]]:
        """The options and vehicles in which other riders are about, and none is in the way."""
        options, vehicles = np.nonzero(self._by_vehicle(self._meet) & ~self._by_vehicle(self._clash))
        return list(zip(options.tolist(), vehicles.tolist(), strict=True))

    def _by_vehicle(self, mask: Mask) -> Mask:
        found = np.zeros((len(mask), len(self._gaps.duties)), dtype=bool)
        option, ride = mask.nonzero()
        found[option, self._vehicle[ride]] = True
        return found

    def in_the_way(self) -> defaultdict[tuple[int, int], set[int]]:
        """By option and vehicle, the bookings that would have to go."""
        found, (options, rides) = defaultdict(set), self._clash.nonzero()
        for option, vehicle, booking in np.array(
            [options, self._vehicle[rides], self._theirs.booking[rides]]
        ).T.tolist():
            found[option, vehicle].add(booking)
        return found
