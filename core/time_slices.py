"""Letting searches and transactions take turns on the processor.

Python runs one thread at a time anyway, but it changes threads at every SQL statement and NumPy call.
With two busy threads, those changes take a quarter of the time. Here they change only at `yield_slice`.
No result depends on this, so a search that does not yield in time simply loses its place, and runs on.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass

SHORTEST_SLICE, LONGEST_SLICE = 0.003, 0.015  # seconds
SHARE_OF_WAIT = 0.3  # after a long wait a slice is longer, or long transactions would starve the searches
PATIENCE = 0.025  # seconds for which the queue may stand still behind a search


@dataclass(eq=False)
class _Place:
    """A thread's place in the queue."""

    yields: bool
    slice_ends: float = 0


_queue: list[_Place] = []  # the first one runs
_queue_moved = threading.Condition()
_this_thread = threading.local()


def run_in_one_piece() -> AbstractContextManager[None]:
    """Wait for this thread's turn, and keep it until the block ends."""
    return _take_turns(_Place(yields=False))


def run_in_slices() -> AbstractContextManager[None]:
    """Wait for this thread's turn, and let others have theirs wherever the block calls `yield_slice`."""
    return _take_turns(_Place(yields=True))


def yield_slice() -> None:
    """Let the waiting threads go first, if this one runs in slices and its slice is over."""
    place: _Place | None = getattr(_this_thread, "place", None)
    if place and place.yields and _queue != [place] and time.monotonic() >= place.slice_ends:
        _leave_queue(place)
        _wait_in_queue(place)


@contextmanager
def _take_turns(place: _Place) -> Iterator[None]:
    _this_thread.place = place
    try:
        _wait_in_queue(place)
        yield
    finally:
        _this_thread.place = None
        _leave_queue(place)


def _wait_in_queue(place: _Place) -> None:
    came = time.monotonic()
    with _queue_moved:
        _queue.append(place)
        while place in _queue[1:]:
            first = _queue[0]
            if not _queue_moved.wait(PATIENCE) and first.yields:
                _leave_queue(first)
    now = time.monotonic()
    place.slice_ends = now + min(max(SHARE_OF_WAIT * (now - came), SHORTEST_SLICE), LONGEST_SLICE)


def _leave_queue(place: _Place) -> None:
    with _queue_moved:
        if place in _queue:
            _queue.remove(place)
            _queue_moved.notify_all()
