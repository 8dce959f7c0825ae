"""Letting searches and transactions take turns on the processor.

Python runs one thread at a time anyway, but it changes threads at every SQL statement and NumPy call.
With two busy threads, those changes take a third of the time. Here they change only at `yield_slice`.
Nothing depends on this for its result, so no thread waits long for one that does not yield.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

SLICE_SECONDS = 0.003
LONGEST_WAIT = 0.03  # seconds


class _Thread(threading.local):
    """What is known of the present thread. `slice_ends` is None unless it must yield."""

    slice_ends: float | None = None

    def __init__(self) -> None:
        self.is_next = threading.Event()


_this = _Thread()
_queue: list[threading.Event] = []  # of threads; the first one runs
_queue_lock = threading.Lock()


@contextmanager
def run_in_one_piece() -> Iterator[None]:
    """Wait for this thread's turn, and keep it until the block ends."""
    _join_queue()
    try:
        yield
    finally:
        _leave_queue()


@contextmanager
def run_in_slices() -> Iterator[None]:
    """Wait for this thread's turn, and let others have theirs wherever the block calls `yield_slice`."""
    with run_in_one_piece():
        _this.slice_ends = time.monotonic() + SLICE_SECONDS
        try:
            yield
        finally:
            _this.slice_ends = None


def yield_slice() -> None:
    """Let the waiting threads go first, if this one runs in slices and its slice is over."""
    if len(_queue) > 1 and _this.slice_ends is not None and time.monotonic() >= _this.slice_ends:
        _leave_queue()
        _join_queue()
        _this.slice_ends = time.monotonic() + SLICE_SECONDS


def _join_queue() -> None:
    with _queue_lock:
        _this.is_next.clear()
        _queue.append(_this.is_next)
        if len(_queue) == 1:
            return
    _this.is_next.wait(LONGEST_WAIT)


def _leave_queue() -> None:
    with _queue_lock:
        _queue.remove(_this.is_next)
        if _queue:
            _queue[0].set()
