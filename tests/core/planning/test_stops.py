"""Picking people up on the way."""

from functools import partial

import pytest

from core.planning.actions.alternatives import find_nearest_times
from core.planning.actions.disruptions import take_out
from core.site.clock import NEVER
from tests.core.planning.days import Day, request
from tests.core.sites import car, clock

day_of = partial(Day, detour_minutes=10, window_minutes=0)
SQUARE = {"AB": 10, "BC": 10, "CD": 10, "AD": 10, "AC": 15, "BD": 15}


def test_a_car_from_a_to_c_takes_people_from_b_and_to_b():
    day = day_of(car())
    for route, time in (("AC", "09:00"), ("BC", "09:10"), ("AB", "09:00")):
        assert day.book(route, time)
    assert day.legs("V1") == ["A-B 09:00 #1 #3", "B-C 09:10 #1 #2"]


@pytest.mark.parametrize("rules", [{"detour_minutes": 0}, {"policy": "priority"}])
def test_without_a_detour_and_under_priority_rides_are_non_stop(rules):
    day = day_of(car(), **rules)
    day.book("AC", "09:00")
    assert day.book("BC", "09:10") is None


def test_waiting_at_a_stop_counts_against_the_detour():
    day = day_of(car())
    day.book("AC", "09:00")
    assert day.book("BC", "09:25") is None
    assert day.book("BC", "09:20")
    assert clock(day.plan.list_rides(1)[0].arrive) == clock(day.ride(1).latest) == "09:30"


def test_a_deadline_leaves_only_the_detour_that_keeps_it():
    day = day_of(car())
    day.book("AC", "09:20", arrive_by=True)
    assert day.book("BC", "09:15") is None
    assert day.book("BC", "09:10")


def test_a_seat_is_sold_again_once_its_rider_is_off():
    day = day_of(car(seats=3))
    day.book("AC", "09:00", 2)
    assert day.book("AB", "09:00") and day.book("BC", "09:10")
    assert day.book("BC", "09:10") is None


def test_a_split_party_fills_the_seats_of_cars_that_pass():
    day = day_of(car(), car())
    day.book("AC", "09:00", 3)
    day.book("AC", "09:00", 3)
    assert sorted(day.book("BC", "09:10", 2)) == ["V1 09:10 x1", "V2 09:10 x1"]


def test_when_a_rider_cancels_the_stop_goes_and_the_others_arrive_sooner():
    day = day_of(car())
    day.book("AC", "09:00")
    day.book("BC", "09:20")
    day.cancel(2)
    assert day.legs("V1") == ["A-C 09:00 #1"]


def test_a_car_on_the_road_can_still_be_met_at_its_next_stop():
    day = day_of(car(), roads=SQUARE)
    day.book("AC", "09:00")
    day.book("AB", "09:00")
    assert day.at("09:05").book("BC", "09:15")
    assert day.legs("V1") == ["A-B 09:00 #1 #2", "B-C 09:15 #1 #3"]


def test_others_share_either_half_of_a_round_trip_but_never_shorten_its_stay():
    day = day_of(car(), roads=SQUARE)
    day.book("AC", "09:00", dwell=30)
    assert day.book("BC", "09:10") is None
    assert day.book("DA", "09:55")
    assert day.legs("V1") == ["A-C 09:00 #1", "C-D 09:45 #1", "D-A 09:55 #1 #2"]


def test_a_round_trip_that_joins_a_detour_returns_that_much_later():
    day = day_of(car(), roads=SQUARE)
    day.book("AB", "09:00")
    assert day.book("AC", "09:00", dwell=30) == ["V1 09:00 x1", "V1 09:50 x1"]


def test_two_round_trips_share_a_car_if_one_stay_is_at_most_the_detour_shorter():
    day = day_of(car())
    day.book("AB", "09:00", dwell=30)
    assert day.book("AB", "09:00", dwell=15) is None
    assert day.book("AB", "09:00", dwell=20) == ["V1 09:00 x1", "V1 09:40 x1"]


def test_no_later_stop_shortens_a_stay_for_which_the_car_is_released():
    day = day_of(car(), release_after_minutes=30)
    day.book("AC", "09:00", dwell=60)
    assert day.book("BC", "09:15") is None
    assert day.book("BC", "09:10")


def test_a_stop_never_runs_into_a_break():
    day = day_of(car(breaks=["09:25-10:00"]))
    day.book("AC", "09:00")
    assert day.book("BC", "09:20") is None
    assert day.book("BC", "09:15")


def test_the_alternatives_include_a_seat_in_a_passing_car():
    day = day_of(car(shift="09:00-09:30"))
    day.book("AC", "09:00")
    assert list(map(clock, find_nearest_times(day.plan, request("BC", "09:00")))) == ["09:10", "09:15"]


def test_a_stop_is_not_another_trip_against_the_cap():
    day = day_of(car(daily_trips=2), car(daily_trips=2), costs={"over_cap": 100_000})
    for route, time in (("AC", "09:00"), ("BC", "09:10"), ("CA", "10:00")):
        day.book(route, time)
    assert day.legs("V2") == []


def test_in_an_outage_the_riders_of_one_job_are_woven_into_another_car():
    day = day_of(car(), car())
    day.book("AC", "09:00")
    day.book("BC", "09:15")
    assert day.take_adapted(take_out(day.plan, "V1", day.now, NEVER)) == []
    assert day.legs("V2") == ["A-B 09:00 #1", "B-C 09:15 #1 #2"]


def test_after_a_breakdown_past_a_stop_everybody_aboard_is_fetched_from_there():
    day = day_of(car(), car("C"))
    day.book("AC", "09:00")
    day.book("BC", "09:10")
    assert day.take_adapted(take_out(day.at("09:12").plan, "V1", day.now, NEVER)) == []
    assert day.legs("V2") == ["C-B 09:15", "B-C 09:25 #1 #2"]


def test_a_rider_changes_cars_to_make_room_for_one_who_fits_nowhere_else():
    day = day_of(car(seats=2), car("B", seats=2), roads=SQUARE)
    for route, time in (("AC", "07:05"), ("BC", "07:15"), ("BC", "07:15")):
        assert day.book(route, time)
    assert day.legs("V1") == ["A-B 07:05 #1", "B-C 07:15 #1 #2"]
    assert day.book("AC", "07:05")
    assert (day.legs("V1"), day.legs("V2")) == (["A-C 07:05 #1 #4"], ["B-C 07:15 #2 #3"])
