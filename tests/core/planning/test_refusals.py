import pytest

from core.planning.actions.alternatives import (
    Cause,
    explain_refusal,
    find_nearest_times,
    find_times_in_window,
)
from core.planning.actions.offers import make_offer
from tests.core.planning.days import request
from tests.core.sites import car, clock


@pytest.fixture
def day(day_of):
    """At 08:00: two small cars at A until 12:00, and a larger one from 15:00."""
    morning = car(seats=2, shift="07:00-12:00")
    return day_of(morning, morning, car(seats=4, shift="15:00-19:00")).at("08:00")


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        (request("AB", "08:00"), Cause.TOO_SOON),
        (request("AB", "20:00"), Cause.OUTSIDE_HOURS),
        (request("AB", "18:00", dwell=45), Cause.OUTSIDE_HOURS),
        (request("AB", "09:00", 9), Cause.TOO_MANY),
        (request("AB", "09:00", 3, together=True), Cause.NOT_TOGETHER),
        (request("AB", "11:00", dwell=60), Cause.NO_RETURN),
        (request("AB", "13:00"), Cause.NO_VEHICLE),
    ],
)
def test_a_refusal_has_its_cause(day, asked, cause):
    assert make_offer(day.plan, asked) is None
    assert explain_refusal(day.plan, asked) is cause


def test_the_alternatives_leave_room_for_the_return(day):
    times = find_nearest_times(day.plan, request("AB", "13:00", dwell=60))
    assert list(map(clock, times)) == ["10:35", "10:40", "15:00", "15:05"]


def test_other_times_are_the_bookable_slots_of_the_window(day_of):
    day = day_of(car(shift="07:00-09:15"), window_minutes=10)
    times = find_times_in_window(day.plan, request("AB", "09:00"))
    assert list(map(clock, times)) == ["08:50", "08:55", "09:00", "09:05"]
