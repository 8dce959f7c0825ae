"""Under `fleet`, riders are promised a time and not a car."""

from functools import partial
from itertools import permutations

import pytest

from core.planning.actions.alternatives import find_nearest_times
from core.planning.actions.changes import give_job
from core.planning.actions.disruptions import take_out
from core.planning.actions.offers import make_offer
from core.planning.search.budget import FOR_A_REQUEST, INSERTION, has_large_fleet
from core.planning.search.chains import Chains
from core.planning.search.gaps import Gaps
from tests.core.planning.days import Day, request
from tests.core.sites import car, minute

fleet = partial(Day, policy="fleet", window_minutes=0)


def two_cars(policy="fleet"):
    """V1 has #1 at 07:20. Only V1 can be at A before then, and V2 can be there just in time."""
    day = fleet(car("A"), car("C"), policy=policy, notice_minutes=0)
    assert day.book("AB", "07:20") == ["V1 07:20 x1"]
    return day


def test_a_job_moves_to_let_a_request_in():
    day = two_cars()
    assert day.book("AC", "07:05") == ["V1 07:05 x1"]
    assert day.legs("V2") == ["C-A 07:00", "A-B 07:20 #1"]


def test_under_priority_it_does_not():
    assert two_cars("priority").book("AC", "07:05") is None


@pytest.mark.parametrize(("freeze_minutes", "moves"), [(19, True), (20, False)])
def test_a_frozen_job_never_moves(freeze_minutes, moves):
    day = fleet(car("A"), car("C"), freeze_minutes=freeze_minutes)
    day.book("AB", "07:20")
    assert bool(day.at("07:00").book("AC", "07:05")) == moves


def test_a_frozen_job_stays_frozen_when_its_vehicle_can_set_off_later():
    day = fleet(car("A"), car("A", shift="08:50-19:00"), notice_minutes=0)
    day.book("CB", "09:00")
    day.at("08:30").book("AC", "08:30")
    schedule = day.plan.schedules["V1"]
    assert day.legs("V1") == ["A-C 08:30 #2", "C-B 09:00 #1"]
    assert not schedule.may_give_up(schedule.jobs[1])


def test_a_job_that_an_admin_gave_stays_even_as_the_return_of_a_round_trip():
    day = fleet(car("A"), car("C", seats=1), car("C", shift="07:00-08:00"))
    day.book("BA", "09:30")
    source = day.plan.list_rides(1)[0].vehicle
    day.take(give_job(day.plan, source, day.plan.schedules[source].jobs[0].rides[0], "V1"))
    assert day.book("AB", "09:00", 2, dwell=20) == ["V1 09:00 x2", "V1 09:30 x2"]
    schedule = day.plan.schedules["V1"]
    assert not schedule.may_give_up(schedule.jobs[0])


def test_a_job_moves_to_save_empty_driving():
    day = fleet(car("A"), car("C"))
    day.book("AB", "12:00")
    day.book("CA", "09:00")
    day.book("AC", "09:00")
    assert day.legs("V1") == ["A-C 09:00 #3"]
    assert day.legs("V2") == ["C-A 09:00 #2", "A-B 12:00 #1"]


@pytest.mark.parametrize(("policy", "vehicle"), [("fleet", "V2"), ("priority", "V1")])
def test_a_job_moves_when_a_cancellation_leaves_it_an_empty_drive(policy, vehicle):
    day = fleet(car("A"), car("C"), policy=policy)
    day.book("AC", "08:00")
    day.book("CB", "08:00")
    assert day.book("CA", "12:00") == ["V1 12:00 x1"]
    day.cancel(2)
    day.cancel(1)
    assert day.seats(3) == [f"{vehicle} 12:00 x1"]


def test_no_job_moves_on_a_tie():
    day = fleet(car("A"), car("A"))
    day.book("AB", "09:00", 4)
    day.book("AB", "09:00", 4)
    day.cancel(1)
    assert day.seats(2) == ["V2 09:00 x4"]


def test_a_small_party_leaves_the_van_to_a_large_one():
    day = fleet(car("A", seats=8), car("C", seats=2))
    assert day.book("AB", "09:00", 2) == ["V1 09:00 x2"]
    assert day.book("CA", "12:00", 8) == ["V1 12:00 x8"]
    assert day.book("AC", "09:00", 8) == ["V1 09:00 x8"]
    assert (day.seats(1), day.seats(2)) == (["V2 09:00 x2"], ["V1 12:00 x8"])


def test_a_fleet_too_large_for_the_budget_still_ejects_to_avoid_a_refusal():
    off_duty = [car("A", seats=1, shift="17:00-19:00")] * (FOR_A_REQUEST // INSERTION)
    day = fleet(car("A", seats=8), car("C", seats=2), *off_duty, caution_percent=70)
    assert has_large_fleet(day.plan) and day.plan.roads.has_margins
    assert day.book("AB", "09:00", 2) == ["V1 09:00 x2"]
    assert day.book("CA", "12:00", 8) == ["V1 12:00 x8"]
    assert day.book("AC", "09:00", 8) == ["V1 09:00 x8"]
    times = find_nearest_times(day.plan, request("AC", "09:00", 8))
    assert times and all(make_offer(day.plan, request("AC", "09:00", 8).at(time)) for time in times)


def test_no_job_moves_to_a_vehicle_that_is_too_small():
    day = fleet(car("A", seats=8), car("C", seats=2))
    day.book("AB", "09:00", 3)
    assert day.book("AC", "09:00", 8) is None


def test_no_chain_drops_a_job_even_through_a_gap_in_which_a_vehicle_goes_home():
    day = fleet(car("A", shift="07:00-09:00"), car("A"), car("C"))
    day.book("AB", "07:00")
    day.book("AB", "14:00")
    day.book("CB", "14:00")
    day.take_adapted(take_out(day.plan, "V1", minute("10:00"), minute("11:00")))
    chains = Chains(Gaps(day.plan, (minute("07:00"), minute("19:00"))))
    tries = (chains.follow(list(chain)) for chain in permutations(range(len(chains.gaps.at)), 4))
    plans = [day.plan.with_schedules(schedules.values()) for _, schedules in filter(None, tries)]
    assert plans and all(len(plan.list_rides(booking)) == 1 for plan in plans for booking in (1, 2, 3))
