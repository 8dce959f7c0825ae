"""Searches and transactions take turns, and none can stop another for good."""

from threading import Event, Thread
from time import sleep

import pytest

from core import time_slices
from core.planning.search.budget import Budget
from core.time_slices import run_in_one_piece, run_in_slices


@pytest.mark.parametrize(
    ("running", "expected"),
    [(run_in_slices, ["began", "other", "ended"]), (run_in_one_piece, ["began", "ended", "other"])],
)
def test_another_thread_runs_only_where_a_search_counts_its_work(monkeypatch, running, expected):
    monkeypatch.setattr(time_slices, "LONGEST_WAIT", 30)
    monkeypatch.setattr(time_slices, "SLICE_SECONDS", 0)
    order, other = [], Thread(target=run_in_one_piece()(lambda: order.append("other")))
    with running():
        other.start()
        while len(time_slices._queue) < 2:
            sleep(0.001)
        order.append("began")
        Budget(100).spend_insertion()
        order.append("ended")
    other.join()
    assert order == expected


def test_a_thread_that_never_yields_stops_nobody():
    has_run = Event()
    with run_in_slices():
        Thread(target=run_in_one_piece()(has_run.set)).start()
        assert has_run.wait(30)


def test_a_failure_gives_the_turn_up():
    with pytest.raises(ZeroDivisionError), run_in_slices():
        raise ZeroDivisionError
    assert not time_slices._queue
