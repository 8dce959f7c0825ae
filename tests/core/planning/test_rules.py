"""The rules that hold under every policy."""

import pytest

from tests.core.planning.days import Day
from tests.core.sites import DETOUR, car


@pytest.mark.parametrize(
    ("rules", "back"), [({"policy": "priority"}, "09:20"), ({}, "09:12"), ({"detour_minutes": 5}, "09:15")]
)
def test_only_under_priority_do_travel_times_and_stays_round_up_to_whole_slots(rules, back):
    day = Day(car(), roads={"AB": 11}, **rules)
    assert day.book("AB", "09:00", dwell=1) == ["V1 09:00 x1", f"V1 {back} x1"]


def test_a_vehicle_starts_at_home_and_stays_where_its_last_leg_ended(day_of):
    day = day_of(car("A"))
    day.book("BC", "09:00")
    day.book("BA", "12:00")
    assert day.legs("V1") == ["A-B 08:50", "B-C 09:00 #1", "C-B 11:50", "B-A 12:00 #2"]


def test_requests_share_a_leg_up_to_its_seats(day_of):
    day = day_of(car())
    day.book("AB", "09:00", 3)
    assert day.book("AB", "09:00", 2) is None
    assert day.book("AB", "09:00", 1) == ["V1 09:00 x1"]


def test_requests_to_different_stations_do_not_share(day_of):
    day = day_of(car())
    day.book("AC", "09:00")
    assert day.book("AB", "09:00") is None


def test_an_empty_leg_and_a_return_leg_can_be_joined(day_of):
    day = day_of(car("A"))
    day.book("BC", "09:00", dwell=30)
    day.book("AB", "08:50")
    day.book("CB", "09:40")
    assert day.legs("V1") == ["A-B 08:50 #2", "B-C 09:00 #1", "C-B 09:40 #1 #3"]


def test_a_request_leaves_within_the_window(day_of):
    day = day_of(car(), window_minutes=10)
    day.book("AC", "09:00")
    assert day.book("CA", "09:09") is None
    assert day.book("CA", "09:10") == ["V1 09:20 x1"]
    assert day.book("AB", "08:51") is None
    assert day.book("AB", "08:50") == ["V1 08:40 x1"]


def test_a_time_between_slots_reaches_the_nearest_even_without_a_window(day_of):
    assert day_of(car()).book("AB", "09:03") == ["V1 09:05 x1"]


def test_arriving_by_a_time_is_never_late(day_of):
    day = day_of(car(shift="08:55-19:00"), window_minutes=10)
    assert day.book("AB", "09:04", arrive_by=True) is None
    assert day.book("AB", "09:09", arrive_by=True) == ["V1 08:55 x1"]


def test_nobody_leaves_before_the_notice_has_passed(day_of):
    day = day_of(car(), window_minutes=10).at("09:01")
    assert day.book("AB", "08:55") is None
    assert day.book("AB", "09:00") == ["V1 09:10 x1"]


def test_the_last_leg_ends_by_closing_time(day_of):
    day = day_of(car())
    assert day.book("AB", "18:30", dwell=15) is None
    assert day.book("AB", "18:30", dwell=10) == ["V1 18:30 x1", "V1 18:50 x1"]


def test_no_empty_leg_starts_in_the_past_or_before_opening(day_of):
    day = day_of(car("A"))
    assert day.book("CA", "07:15") is None
    assert day.at("08:41").book("CA", "09:00") is None
    assert day.at("08:40").book("CA", "09:00") == ["V1 09:00 x1"]


def test_a_round_trips_vehicle_does_nothing_else_while_it_waits(day_of):
    day = day_of(car())
    assert day.book("AB", "09:00", dwell=120) == ["V1 09:00 x1", "V1 11:10 x1"]
    assert day.book("BC", "09:30") is None


def test_a_round_trip_may_end_at_another_station(day_of):
    day = day_of(car())
    day.book("AB", "09:00", dwell=20, final="C")
    assert day.legs("V1") == ["A-B 09:00 #1", "B-C 09:30 #1"]


def test_two_round_trips_never_share_the_way_out(day_of):
    day = day_of(car())
    day.book("AB", "09:00", dwell=20)
    assert day.book("AB", "09:00", dwell=20) is None


def test_a_round_trip_joins_a_one_way_leg_only_if_the_vehicle_can_then_wait(day_of):
    day = day_of(car())
    day.book("AB", "09:00")
    day.book("AC", "10:00")
    assert day.book("AB", "09:00", dwell=45) is None
    assert day.book("AB", "09:00", dwell=40) == ["V1 09:00 x1", "V1 09:50 x1"]


def test_a_party_is_spread_over_vehicles_when_it_must_be(day_of):
    day = day_of(car(), car())
    assert day.book("AB", "09:00", 9) is None
    assert day.book("AB", "09:00", 6) == ["V1 09:00 x4", "V2 09:00 x2"]


def test_a_party_that_stays_together_is_not_spread(day_of):
    day = day_of(car(seats=2), car(seats=2), car(seats=4, shift="12:00-19:00"))
    assert day.book("AB", "09:00", 3, together=True) is None
    assert day.book("AB", "09:00", 3) == ["V1 09:00 x2", "V2 09:00 x1"]


def test_together_means_at_one_time_for_a_party_that_no_vehicle_holds(day_of):
    day = day_of(car(), car(shift="09:10-19:00"), window_minutes=10)
    assert day.book("AB", "09:00", 6, together=True) == ["V1 09:10 x4", "V2 09:10 x2"]


def test_a_new_job_leaves_time_to_reach_the_next_one(day_of):
    day = day_of(car())
    day.book("AB", "10:00")
    assert day.book("AC", "09:25") is None
    assert day.book("AC", "09:20") == ["V1 09:20 x1"]


def test_cancelling_removes_only_the_legs_that_nobody_needs(day_of):
    day = day_of(car("A"))
    day.book("BC", "09:00", dwell=30)
    day.book("CB", "09:40")
    day.cancel(1)
    assert day.legs("V1") == ["A-C 09:20", "C-B 09:40 #2"]
    day.cancel(2)
    assert day.legs("V1") == []


def test_cancelling_leaves_what_is_under_way_and_frees_the_vehicle(day_of):
    day = day_of(car())
    day.book("AB", "09:00", dwell=120)
    day.at("09:05").cancel(1)
    day.book("BC", "09:10")
    assert day.legs("V1") == ["A-B 09:00 #1", "B-C 09:10 #2"]


def test_an_empty_leg_under_way_stays_and_belongs_to_no_later_job(day_of):
    day = day_of(car("A"))
    day.book("CB", "09:00")
    day.at("08:45").cancel(1)
    day.book("CA", "12:00")
    assert day.legs("V1") == ["A-C 08:40", "C-A 12:00 #2"]
    assert day.plan.schedules["V1"].jobs[0].approach == ()


def test_ties_go_to_the_earlier_slot_and_then_the_order_of_the_config(day_of):
    lunch = {"breaks": ["09:00-09:05"]}
    day = day_of(car(**lunch), car(**lunch), roads={"AB": 5}, window_minutes=10)
    assert day.book("AB", "09:00") == ["V1 08:55 x1"]


def test_a_vehicle_works_only_within_its_shift(day_of):
    day = day_of(car("A", shift="09:00-12:00"))
    assert day.book("BC", "09:05") is None
    assert day.book("AB", "11:55") is None
    assert day.book("BC", "09:10") and day.book("AB", "11:50")


def test_a_vehicle_neither_drives_nor_waits_in_a_break(day_of):
    day = day_of(car(breaks=["12:00-13:00"]))
    assert day.book("AB", "11:55") is None
    assert day.book("AB", "11:40", dwell=80) is None
    assert day.book("AB", "11:50") and day.book("BA", "13:00")


def test_an_empty_leg_is_driven_before_a_break_that_is_in_its_way(day_of):
    day = day_of(car("A", breaks=["12:00-13:00"]))
    day.book("CB", "13:10")
    assert day.legs("V1") == ["A-C 11:40", "C-B 13:10 #1"]


def test_riders_go_non_stop_and_empty_vehicles_the_fastest_way(day_of):
    day = day_of(car("A"), roads=DETOUR)
    day.book("CA", "09:00")
    assert day.legs("V1") == ["A-B 08:40", "B-C 08:50", "C-A 09:00 #1"]
    assert day.book("AB", "09:55") is None


def test_cancelling_the_rides_that_made_a_shortcut_leaves_the_next_one_drivable(day_of):
    day = day_of(car("A"), roads=DETOUR)
    for route, time in (("AB", "07:00"), ("BC", "07:10"), ("CB", "07:20")):
        day.book(route, time)
    day.cancel(1)
    day.cancel(2)
    assert day.legs("V1") == ["A-B 07:00", "B-C 07:10", "C-B 07:20 #3"]


def test_cancelling_leaves_the_next_ride_drivable_around_a_break(day_of):
    day = day_of(car("A", breaks=["07:10-07:30"]))
    for route, time in (("AB", "07:00"), ("BC", "07:30"), ("CB", "07:40")):
        day.book(route, time)
    day.cancel(2)
    day.cancel(1)
    assert day.legs("V1") == ["A-B 07:00", "B-C 07:30", "C-B 07:40 #3"]


def test_a_vehicle_is_released_only_for_a_dwell_longer_than_the_limit(day_of):
    waits, released = (day_of(car(), release_after_minutes=limit) for limit in (60, 55))
    for day in (waits, released):
        assert day.book("AB", "09:00", dwell=60) == ["V1 09:00 x1", "V1 10:10 x1"]
    assert waits.book("BC", "09:20") is None
    assert released.book("BC", "09:20") == ["V1 09:20 x1"]


def test_a_released_return_goes_in_any_vehicle_within_the_window_after_the_dwell(day_of):
    cars = car("A", shift="07:00-09:10"), car("B", shift="10:20-19:00")
    day = day_of(*cars, release_after_minutes=30, window_minutes=10)
    assert day.book("AB", "09:00", dwell=55) is None
    assert day.legs("V1") == []
    assert day.book("AB", "09:00", dwell=60) == ["V1 09:00 x1", "V2 10:20 x1"]


def test_a_released_round_trip_leaves_later_if_only_then_there_is_a_way_back(day_of):
    day = day_of(car(breaks=["10:00-10:25"]), release_after_minutes=30, window_minutes=10)
    assert day.book("AB", "09:00", dwell=60) == ["V1 09:05 x1", "V1 10:25 x1"]
