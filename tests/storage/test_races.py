import multiprocessing
import threading
from multiprocessing.pool import ThreadPool

import pytest
from sqlalchemy import make_url

from storage.tables import Person
from tests.core.databases import needs_postgres, on_server
from tests.core.invariants import check_plan
from tests.core.offices import ALI, at, request
from tests.core.sites import car, tiny_site
from tests.storage.contents import contents
from tests.storage.racing import race

CROWD = range(100, 150)
BOTS = 5


@pytest.fixture
def firm(firm_of):
    """Five seats are left on the 09:00."""
    firm = firm_of(tiny_site(car(), car()))
    firm.book(ALI, request("AB", "09:00", 3))
    firm.now = at("08:50")
    with firm.office() as office:
        office.session.add_all(Person(id=number, name=str(number), member=True) for number in CROWD)
    return firm


def assert_five_win(firm, pool, start):
    with pool:
        shares = pool.starmap(
            race, [(firm.company.site.changed(), CROWD[n::BOTS], start) for n in range(BOTS)], 1
        )
    outcomes = [outcome for share in shares for outcome in share]
    winners = [outcome for outcome in outcomes if isinstance(outcome, int)]
    assert len(set(winners)) == 5 and len(outcomes) == 50
    assert all(outcomes), "whoever lost has other times to choose from"
    stored = contents(firm.url)
    assert [row["id"] for row in stored["booking"]] == [1, *sorted(winners)]
    assert sum(row["passengers"] for row in stored["ride"]) == 8
    with firm.office() as office:
        check_plan(office)


def test_of_fifty_threads_as_many_win_as_there_are_seats(firm):
    assert_five_win(firm, ThreadPool(BOTS), threading.Barrier(50))


def test_of_fifty_people_in_separate_processes_as_many_win_as_there_are_seats(firm):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([race.__module__])
    with context.Manager() as manager:
        assert_five_win(firm, context.Pool(BOTS), manager.Barrier(50))


@needs_postgres
def test_a_server_that_defaults_to_snapshots_sells_no_seat_twice(firm):
    name = make_url(firm.url).database
    on_server(f"ALTER DATABASE {name} SET default_transaction_isolation = 'repeatable read'")
    assert_five_win(firm, ThreadPool(BOTS), threading.Barrier(50))
