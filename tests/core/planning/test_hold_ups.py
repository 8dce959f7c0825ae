"""Late cars: a report moves the position, and rides go to other cars where that helps."""

from dataclasses import replace

import pytest

from core.planning.actions import changes
from core.planning.actions.disruptions import take_out
from core.planning.actions.observations import (
    expect_pickup,
    find_drop_off,
    find_pickup,
    hold_up,
    observe_arrival,
)
from core.planning.actions.returns import link_returns
from core.planning.schedule.evaluator import forecast
from core.site.clock import NEVER
from tests.core.planning.days import Day
from tests.core.sites import car, clock, minute


def at_pickup(schedule, ride, now):
    return observe_arrival(schedule, find_pickup(schedule, ride), now)


def done(schedule, ride, now):
    return observe_arrival(schedule, find_drop_off(schedule, ride), now)


def test_a_late_car_is_not_sold_as_if_it_were_on_time(day_of):
    day = day_of(car())
    day.book("AB", "09:00")
    day.at("09:05").report("V1", hold_up, 30)
    assert day.book("BC", "09:35") is None
    assert day.book("BC", "09:40")


def test_a_frozen_ride_goes_to_a_car_that_can_be_on_time(day_of):
    day = day_of(car(), car())
    day.book("AB", "09:00")
    day.at("08:55").report("V1", hold_up, 30)
    assert day.seats(1) == ["V2 09:00 x1"]


def test_a_ride_goes_to_a_car_that_is_less_late_and_keeps_its_promise(day_of):
    day = day_of(car(), car("B"))
    day.book("AB", "09:00")
    day.at("09:00").report("V1", hold_up, 30)
    assert (day.seats(1), clock(day.ride(1).departs)) == (["V2 09:10 x1"], "09:00")


def test_a_ride_stays_where_another_car_would_gain_less_than_a_slot(day_of):
    day = day_of(car(), car("B"))
    day.book("AB", "09:00")
    day.at("09:00").report("V1", hold_up, 14)
    assert day.seats(1) == ["V1 09:14 x1"]


def test_nobody_is_cancelled_for_being_late_even_past_closing_time(day_of):
    day = day_of(car())
    day.book("AB", "18:50")
    day.at("18:45").report("V1", hold_up, 60)
    assert day.seats(1) == ["V1 19:45 x1"]


def test_a_pinned_ride_stays_with_its_late_car(day_of):
    day = day_of(car(), car())
    day.book("AB", "09:00")
    day.take(changes.give_job(day.plan, "V1", day.ride(1), "V2"))
    day.at("08:55").report("V2", hold_up, 30)
    assert day.seats(1) == ["V2 09:25 x1"]


def test_two_cars_swap_their_next_jobs(day_of):
    day = day_of(car(), car())
    day.book("AC", "09:00", 4)
    day.book("AC", "09:30", 4)
    day.at("08:55").report("V1", hold_up, 35)
    assert (day.seats(1), day.seats(2)) == (["V2 09:00 x4"], ["V1 09:30 x4"])


def test_a_new_request_never_makes_a_late_rider_later():
    day = Day(car(), detour_minutes=10, window_minutes=0)
    day.book("AC", "09:00")
    day.at("08:55").report("V1", hold_up, 20)
    assert day.book("BC", "09:30") is None
    assert day.book("BC", "09:25")


def test_a_stay_takes_up_the_delay_on_the_way_out(day_of):
    day = day_of(car())
    day.book("AB", "09:00", dwell=30)
    day.at("09:05").report("V1", hold_up, 20)
    assert day.seats(1) == ["V1 09:00 x1", "V1 09:40 x1"]


def test_another_car_makes_the_way_back_of_one_that_is_held_up_while_it_waits(day_of):
    day = day_of(car(), car())
    day.book("AB", "09:00", dwell=40)
    day.at("09:30").report("V1", hold_up, 60)
    assert day.seats(1) == ["V1 09:00 x1", "V2 09:50 x1"]


def test_a_way_back_in_another_car_never_leaves_before_the_way_out_has_arrived(day_of):
    day = day_of(car(shift="07:00-09:10"), car("B", shift="09:20-19:00"), release_after_minutes=0)
    day.book("AB", "09:00", dwell=10)
    day.at("09:05").report("V1", hold_up, 30)
    assert day.seats(1) == ["V1 09:00 x1", "V2 09:40 x1"]


def test_a_way_back_that_stands_before_its_late_way_out_goes_behind_it(day_of):
    day = day_of(car(), release_after_minutes=0)
    day.book("AB", "09:00", dwell=10)
    before, schedule = day.plan, day.plan.schedules["V1"]
    day.take(link_returns(before.with_schedules([forecast(schedule, schedule.jobs[::-1], day.now)])))
    out, back = day.plan.list_rides(1)
    assert (out.ride.part, back.ride.part) == (0, 1) and out.arrive <= back.depart <= minute("09:45")


def test_a_late_report_takes_back_a_departure_that_was_only_presumed(day_of):
    day = day_of(car("C"))
    day.book("AB", "09:00")
    day.at("09:05").report("V1", expect_pickup, day.ride(1), minute("09:20"))
    assert day.legs("V1") == ["C-A 08:40", "A-B 09:20 #1"]
    day.at("09:12").report("V1", at_pickup, day.ride(1))
    assert day.seats(1) == ["V1 09:12 x1"]


def test_a_car_that_is_done_early_is_free_early(day_of):
    day = day_of(car())
    day.book("AC", "09:00")
    day.at("09:10").report("V1", done, day.ride(1))
    assert day.book("CB", "09:15")


def test_a_cancellation_lets_a_late_ride_take_the_car_that_it_frees(day_of):
    day = day_of(car(), car())
    day.book("AC", "09:00", 4)
    day.book("AC", "09:00", 4)
    day.at("08:55").report("V1", hold_up, 20)
    late, on_time = (1, 2) if day.plan.list_rides(1)[0].vehicle == "V1" else (2, 1)
    day.cancel(on_time)
    assert day.seats(late) == ["V2 09:00 x4"]


def test_whoever_still_waits_for_a_car_that_is_taken_out_gets_the_next_that_can_come(day_of):
    day = day_of(car(), car("C"))
    day.book("AB", "09:00")
    day.at("08:58").report("V1", hold_up, 15)
    assert day.take_adapted(take_out(day.at("09:05").plan, "V1", day.now, NEVER)) == []
    assert day.seats(1) == ["V2 09:25 x1"]


@pytest.mark.parametrize(("reported", "seats"), [("08:59", "V2 09:00 x1"), ("09:00", "V1 09:30 x1")])
def test_nobody_is_put_into_a_car_in_the_minute_in_which_it_leaves(reported, seats):
    """Its driver may have gone before the message comes, and the rider would be presumed to be aboard."""
    day = Day(car(), car(), roads={"AB": 30, "BC": 10, "AC": 30}, window_minutes=0, detour_minutes=10)
    day.plan = day.plan.with_schedules([replace(day.plan.schedules["V2"], reserved=True)])
    day.book("AC", "09:00")
    first, second = day.plan.schedules.values()
    day.plan = day.plan.with_schedules([replace(first, reserved=True), replace(second, reserved=False)])
    day.book("AC", "09:00")
    day.plan = day.plan.with_schedules([replace(day.plan.schedules["V1"], reserved=False)])
    day.at(reported).report("V1", hold_up, minute("09:30") - minute(reported))
    assert day.seats(1) == [seats]
