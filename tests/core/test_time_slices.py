"""Searches and transactions take turns, and none can stop another for good."""

from threading import Event, Thread
from time import sleep

import pytest

from core import time_slices
from core.planning.search.budget import Budget
from core.time_slices import run_in_one_piece, run_in_slices


def make_transaction(work):
    def run():
        with run_in_one_piece():
            work()

    return Thread(target=run)


@pytest.mark.parametrize(
    ("running", "expected"),
    [(run_in_slices, ["began", "other", "ended"]), (run_in_one_piece, ["began", "ended", "other"])],
)
def test_another_thread_runs_only_where_a_search_counts_its_work(monkeypatch, running, expected):
    monkeypatch.setattr(time_slices, "PATIENCE", 30)
    monkeypatch.setattr(time_slices, "LONGEST_SLICE", 0)
    order, other = [], make_transaction(lambda: order.append("other"))
    with running():
        other.start()
        while len(time_slices._queue) < 2:
            sleep(0.001)
        order.append("began")
        Budget(100).spend_insertion()
        order.append("ended")
    other.join()
    assert order == expected


def test_a_search_that_never_yields_holds_up_only_the_first_transaction(monkeypatch):
    with run_in_slices():
        for _ in range(2):
            make_transaction((has_run := Event()).set).start()
            assert has_run.wait(10)
            monkeypatch.setattr(time_slices, "PATIENCE", 30)


def test_a_failure_gives_the_turn_up():
    with pytest.raises(ZeroDivisionError), run_in_slices():
        raise ZeroDivisionError
    assert not time_slices._queue
