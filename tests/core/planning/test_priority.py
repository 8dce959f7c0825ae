"""The model of Ghanbari and Mahmoodi (2017), and the costs that can be set on it."""

from functools import partial

import pytest

from tests.core.planning.days import Day
from tests.core.sites import car

priority = partial(Day, policy="priority")


@pytest.fixture
def paper():
    """A, B and C are the paper's S1, S2 and S3."""
    cars = [car(home, daily_trips=5) for home in "AABBCC"]
    return priority(*cars, roads={"AB": 15, "AC": 10, "BC": 20}, closes="15:00", notice_minutes=0)


def test_the_papers_first_example(paper):
    assert paper.book("AB", "07:50", 2, dwell=25) == ["V1 07:50 x2", "V1 08:30 x2"]
    assert paper.book("AC", "10:20", 2) == ["V2 10:20 x2"]


def test_the_papers_second_example(paper):
    assert paper.book("AC", "08:40", 1) == ["V1 08:40 x1"]
    assert paper.book("AC", "08:35", 2, dwell=15) == ["V1 08:40 x2", "V1 09:05 x2"]
    assert paper.book("AC", "08:50", 1, dwell=15, final="B") == ["V2 08:50 x1", "V2 09:15 x1"]
    assert paper.book("BC", "08:35", 3, dwell=10, final="A") == ["V3 08:35 x3", "V3 09:05 x3"]
    assert paper.book("CA", "09:05", 3, dwell=15) == ["V5 09:05 x3", "V5 09:30 x3"]
    assert paper.book("CA", "09:05", 3) == ["V1 09:05 x2", "V3 09:05 x1"]


def test_the_reward_for_pooling_draws_in_no_vehicle_that_is_not_needed():
    day = priority(car(), car())
    day.book("AB", "09:00", 3)
    assert day.book("AB", "09:00", 4) == ["V2 09:00 x4"]


def test_the_cap_on_trips_is_a_preference_that_counts_from_the_last_trip_allowed():
    day = priority(car("A", daily_trips=1), car("C"), window_minutes=0)
    day.book("AB", "09:00")
    assert day.book("BA", "10:00", 4) == ["V2 10:00 x4"]
    assert day.book("BA", "10:00", 4) == ["V1 10:00 x4"]


@pytest.mark.parametrize("policy", ["priority", "fleet"])
@pytest.mark.parametrize(("costs", "leaves"), [({"early": 9}, "09:10"), ({"late": 9}, "08:50")])
def test_leaving_early_and_leaving_late_have_their_own_costs(policy, costs, leaves):
    day = Day(car(breaks=["09:00-09:10"]), costs=costs, policy=policy)
    assert day.book("AB", "09:00") == [f"V1 {leaves} x1"]


@pytest.mark.parametrize("policy", ["priority", "fleet"])
@pytest.mark.parametrize(("balance_by", "vehicle"), [("trips", "V1"), ("minutes", "V2")])
def test_work_is_balanced_by_trips_or_by_minutes(policy, balance_by, vehicle):
    roads = {"AB": 5, "AC": 90, "BC": 90}
    cars = car("C"), car("A")
    day = Day(*cars, roads=roads, costs={"balance_by": balance_by, "balance": 30}, policy=policy)
    day.book("CA", "07:00")
    day.book("AB", "07:00", dwell=0)
    assert day.book("AB", "10:00") == [f"{vehicle} 10:00 x1"]
