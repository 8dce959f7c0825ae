"""Learning from observed drives how the roads differ from the site's guess.

The logarithm of a drive's length against the guess is taken as a sum of terms: one for all drives, one for
the time of day, one for the road, and one for that road at that time. Each is shrunk towards zero, so a road
with few drives borrows from the other roads and from its other hours.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.roads.periods import QUARTER, QUARTERS, find_quarter, list_factors
from core.site.clock import DAY
from core.site.config import Site

Floats = NDArray[np.float64]

DAYS_LEARNT_FROM = 56
HALF_LIFE = 14 * DAY  # a drive of that age counts half
# The weights of the priors, in drives: with so many drives, a term is shrunk by half
PRIOR_OF_ALL, PRIOR_OF_HOUR, PRIOR_OF_ROAD, PRIOR_OF_BOTH = 5, 4, 4, 5
NEARBY, NEARBY_ON_ONE_ROAD = 20, 45  # minutes within which drives say much about each other
USUAL_SPREAD, PRIOR_OF_SPREAD = 0.2, 20  # before any drive is seen
OUTLIER = 2.5  # spreads from the estimate; the further a drive is beyond that, the less it counts
ROUNDS = 4


class Drive(NamedTuple):
    """A drive whose start and end were observed. It ended `late` minutes after what was promised there."""

    origin: str
    destination: str
    sets_off: int
    minutes: int
    late: int = 0


@dataclass(frozen=True, eq=False)
class Learnt:
    """`ratios` multiply the guess, by quarter, origin and destination. `spread` is that of log minutes."""

    ratios: NDArray[np.float32] | None = None
    spread: float = USUAL_SPREAD


def learn(site: Site, drives: Sequence[Drive]) -> Learnt:
    """Fit the terms to the drives. Those on roads that the site no longer has are passed over."""
    drives = [drive for drive in drives if drive[:2] in site.travel_minutes and drive.minutes > 0]
    if not drives:
        return Learnt()
    index, count = {station.name: place for place, station in enumerate(site.stations)}, len(site.stations)
    sets_off = np.array([drive.sets_off for drive in drives])
    first, last = int(sets_off.min()), int(sets_off.max())
    guess = list_factors(site, (first, last + 1))[sets_off - first] * [
        site.travel_minutes[d[:2]] for d in drives
    ]
    starts, of_drive = np.unique(sets_off // QUARTER * QUARTER, return_inverse=True)
    quarter = np.array([find_quarter(site, int(start)) for start in starts])[of_drive]
    roads, road = np.unique(
        [index[d.origin] * count + index[d.destination] for d in drives], return_inverse=True
    )
    excess = np.log([drive.minutes for drive in drives] / guess)

    of_hour, of_road, spread = _fit_terms(excess, 0.5 ** ((last - sets_off) / HALF_LIFE), quarter, road)
    logs = np.repeat(of_hour[:, None], count * count, axis=1).astype(np.float32)
    logs[:, roads] += of_road.T
    return Learnt(np.exp(logs).reshape(-1, count, count), spread)


def _fit_terms(
    excess: Floats, recency: Floats, quarter: NDArray[np.intp], road: NDArray[np.intp]
) -> tuple[Floats, Floats, float]:
    """Return the terms by quarter, those by road and quarter, and the spread of what they leave."""
    roads, cell = int(road.max()) + 1, road * 2 * QUARTERS + quarter
    near, near_on_one_road = _make_kernel(NEARBY), _make_kernel(NEARBY_ON_ONE_ROAD)

    def sum_by(values: Floats, groups: NDArray[np.intp], count: int) -> Floats:
        return np.bincount(groups, values, count).astype(np.float64)

    of_road, estimate, spread = np.zeros(roads), np.zeros(len(excess)), USUAL_SPREAD
    for _ in range(ROUNDS):
        weight = recency / np.maximum(abs(excess - estimate) / (OUTLIER * spread), 1) ** 3
        of_all = (weight * (excess - of_road[road])).sum() / (weight.sum() + PRIOR_OF_ALL)
        rest = weight * (excess - of_all - of_road[road])
        of_hour = of_all + sum_by(rest, quarter, 2 * QUARTERS) @ near / (
            sum_by(weight, quarter, 2 * QUARTERS) @ near + PRIOR_OF_HOUR
        )
        rest = weight * (excess - of_hour[quarter])
        of_road = sum_by(rest, road, roads) / (sum_by(weight, road, roads) + PRIOR_OF_ROAD)
        rest, drives = (
            sum_by(values, cell, roads * 2 * QUARTERS).reshape(roads, -1) @ near_on_one_road
            for values in (rest - weight * of_road[road], weight)
        )
        of_both = of_road[:, None] + rest / (drives + PRIOR_OF_BOTH)
        estimate = of_hour[quarter] + of_both[road, quarter]
        errors = (excess - estimate).clip(-OUTLIER * spread, OUTLIER * spread)
        squares = (recency * errors**2).sum() + PRIOR_OF_SPREAD * USUAL_SPREAD**2
        spread = float(np.sqrt(squares / (recency.sum() + PRIOR_OF_SPREAD)))
    return of_hour, of_both, spread


def _make_kernel(width: int) -> Floats:
    """Return how much each quarter says about each other one. Working days say nothing about days off."""
    steps = np.arange(QUARTERS)
    apart = abs(steps[:, None] - steps)
    minutes = QUARTER * np.minimum(apart, QUARTERS - apart)
    return np.kron(np.eye(2), np.exp(-0.5 * (minutes / width) ** 2)).astype(np.float64)
