"""Midnight and clock changes. A vehicle gets home only by driving there."""

from datetime import UTC, date, datetime

import pytest

from core.planning.actions.requests import Request
from core.site.clock import instant_of, minute_of
from tests.core.planning.days import Day, empty_plan, request
from tests.core.sites import car, minute, tiny_site

ALWAYS = {"opens": "00:00", "closes": "24:00"}


def tomorrow(day, route, time, **more):
    return day.ask(Request(day.booked + 1, *route, 1, minute(time, days=1), **more))


def test_round_the_clock_a_car_starts_the_new_day_where_it_ended_the_last(day_of):
    day = day_of(car("A"), **ALWAYS)
    day.book("AC", "23:35")
    assert tomorrow(day, "AB", "00:10") is None
    assert tomorrow(day, "AB", "00:15")
    assert day.legs("V1") == ["A-C 23:35 #1", "C-A 23:55", "A-B 00:15 #2"]


def test_a_late_ride_cannot_be_sold_into_the_way_of_tomorrows_first(day_of):
    day = day_of(car("A"), **ALWAYS)
    tomorrow(day, "AB", "00:10")
    assert day.book("AC", "23:35") is None
    assert day.book("AC", "23:30")


def test_a_ride_and_a_stay_cross_midnight(day_of):
    assert day_of(car(), **ALWAYS).book("AC", "23:50", dwell=60) == ["V1 23:50 x1", "V1 01:10 x1"]


def test_a_window_reaches_across_midnight():
    day = Day(car(), **ALWAYS).at("23:52")
    assert day.ask(request("AB", "23:55", booking=1)) == ["V1 00:00 x1"]


def test_a_night_service_runs_until_the_next_morning(day_of):
    day = day_of(car(), opens="20:00", closes="06:00")
    assert day.book("AB", "12:00") is None
    assert tomorrow(day, "AB", "05:55") is None
    assert tomorrow(day, "AB", "05:50")


def test_a_night_shift_has_its_break_in_the_small_hours_and_goes_home_by_day(day_of):
    day = day_of(
        car(shift={"mon": "22:00-06:00", "tue": "22:00-06:00"}, breaks={"mon": "02:00-02:30"}), **ALWAYS
    )
    assert tomorrow(day, "AC", "02:10") is None
    assert tomorrow(day, "AC", "02:30")
    assert tomorrow(day, "CA", "22:00") is None
    assert tomorrow(day, "AB", "22:00")


def test_a_night_too_short_to_drive_home_in_leaves_the_car_where_it_is(day_of):
    day = day_of(car("A"), opens="00:05", closes="24:00")
    day.book("AC", "23:40")
    assert tomorrow(day, "AB", "00:05") is None
    assert tomorrow(day, "CB", "00:05")


def berlin(*cars, **service):
    site = tiny_site(*cars, window_minutes=0, **service)
    return type(site).model_construct(**dict(site) | {"timezone": "Europe/Berlin"})


def utc(*parts):
    return minute_of(datetime(2027, *parts, tzinfo=UTC))


@pytest.mark.parametrize(("day", "hours"), [(date(2027, 3, 28), 23), (date(2027, 10, 31), 25)])
def test_a_day_with_a_clock_change_has_the_hours_that_really_pass(day, hours):
    site = berlin(car(shift="08:00-16:00"), **ALWAYS)
    opens, closes = site.calendar.hours(day)
    assert len(site.calendar.slots(opens, closes - 1)) == 12 * hours
    shift = site.rota(site.vehicles[0].shift, site.vehicles[0].breaks).shift(day)
    assert [f"{instant_of(end).astimezone(site.zone):%H:%M}" for end in shift] == ["08:00", "16:00"]


@pytest.mark.parametrize(
    "leaves", [utc(3, 28, 0, 50), utc(10, 31, 0, 50), utc(3, 28, 21, 50), utc(10, 31, 22, 50)]
)
def test_no_car_is_sold_twice_over_a_clock_change_or_the_midnight_after_it(leaves):
    day = Day(car())
    day.plan = empty_plan(berlin(car(), **ALWAYS)).at(leaves - 600)
    assert day.ask(Request(1, "A", "C", 1, leaves))
    assert not any(day.ask(Request(2, "A", "B", 1, leaves + n)) for n in range(5, 40, 5))
    assert day.ask(Request(2, "A", "B", 1, leaves + 40))
