"""The fastest way between any two stations, on one table of minutes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.int32]  # by origin and destination, in the order of the config


class Ways(NamedTuple):
    """The `minutes` of each fastest way, and its `first_stop`."""

    minutes: Matrix
    first_stop: NDArray[np.int16]


def find_ways(direct: Matrix) -> Ways:
    """Find the fastest ways by Floyd and Warshall's method. A direct road wins a tie."""
    count, minutes = len(direct), direct
    first_stop = np.tile(np.arange(count, dtype=np.int16), (count, 1))
    for via in range(count):
        through = minutes[:, via, None] + minutes[via]
        first_stop = np.where(through < minutes, first_stop[:, via, None], first_stop)
        minutes = np.minimum(through, minutes)
    return Ways(minutes, first_stop)
