"""Every other test trusts the checker, so it must catch each kind of broken plan."""

from dataclasses import replace

import pytest

from core.planning.checker import broken_promises, broken_rules
from core.planning.duty import Duty
from core.planning.model import Leg, Part, Seats
from core.planning.plan import DayPlan
from tests.core.planning.days import request
from tests.core.sites import car, minute, tiny_site

ONE, WAITS, BACK = Seats(1, 1), Seats(1, 1, waits=True), Seats(1, 1, Part.RETURN)


def leg(route, time, *seats, minutes=10):
    return Leg(*route, minute(time), minute(time) + minutes, seats)


def duty(legs, outages=(), release=None, **vehicle):
    site = tiny_site(car(**vehicle), release_after_minutes=release)
    return Duty(site, site.vehicles[0], tuple(legs), outages)


ROUND_TRIP = leg("AB", "09:00", WAITS), leg("BA", "09:30", BACK)


@pytest.mark.parametrize(
    ("broken", "fault"),
    [
        (duty([leg("BC", "09:00", ONE)]), "does not start at home"),
        (duty([leg("AB", "09:00", ONE), leg("CB", "10:00", ONE)]), "where the vehicle is not"),
        (duty([leg("AB", "09:00", ONE), leg("BC", "09:05", ONE)]), "before it is free"),
        (duty([leg("AB", "09:00", ONE, minutes=5)]), "wrong travel time"),
        (duty([leg("AB", "09:00", ONE, Seats(2, 4))]), "more riders than seats"),
        (duty([leg("AB", "09:00", Seats(1, 0))]), "seats for nobody"),
        (duty([leg("AB", "06:55", ONE)]), "outside the service hours"),
        (duty([leg("AB", "18:55", ONE)]), "outside the service hours"),
        (duty(ROUND_TRIP, shift="07:00-09:35"), "outside the shift"),
        (duty(ROUND_TRIP, breaks=["09:15-09:20"]), "during a break"),
        (duty(ROUND_TRIP, outages=((minute("09:05"), minute("09:06")),)), "an outage"),
        (duty([leg("AB", "09:00")]), "nobody needs"),
        (duty(ROUND_TRIP[:1]), "does not wait"),
        (
            duty([ROUND_TRIP[0], leg("BC", "09:10", Seats(2, 1)), leg("CB", "09:20", BACK, minutes=10)]),
            "does not wait",
        ),
        (duty([leg("AB", "09:00", replace(WAITS, passengers=2)), ROUND_TRIP[1]]), "the same people"),
        (
            duty(
                [
                    leg("AB", "09:00", WAITS, replace(WAITS, booking=2)),
                    leg("BA", "09:30", BACK, replace(BACK, booking=2)),
                ]
            ),
            "two round trips",
        ),
    ],
)
def test_a_broken_rule_is_named(broken, fault):
    [found] = broken_rules([broken])
    assert fault in found


def test_what_has_started_is_not_held_to_a_later_config():
    small = duty([leg("AB", "09:00", Seats(1, 4))], seats=2)
    assert broken_rules([small], minute("09:00"))
    assert not broken_rules([small], minute("09:01"))


def test_a_wait_that_is_still_to_come_is_held_to_the_shift():
    [found] = broken_rules([duty(ROUND_TRIP, shift="09:20-19:00")], minute("09:05"))
    assert "outside the shift" in found


ASKED = request("AB", "09:00", booking=1, dwell=20)


@pytest.mark.parametrize(
    ("asked", "legs", "release", "broken"),
    [
        (ASKED, ROUND_TRIP, None, []),
        (replace(ASKED, passengers=2), ROUND_TRIP, None, ["everybody leaves", "everybody returns"]),
        (replace(ASKED, origin="C", final="A"), ROUND_TRIP, None, ["on the route"]),
        (replace(ASKED, final="C"), ROUND_TRIP, None, ["back on the route"]),
        (replace(ASKED, time=minute("09:11")), ROUND_TRIP, None, ["within the window"]),
        (replace(ASKED, time=minute("09:05"), arrive_by=True), ROUND_TRIP, None, ["in time"]),
        (replace(ASKED, dwell=15), ROUND_TRIP, None, ["back after the dwell"]),
        (replace(ASKED, dwell=10), ROUND_TRIP, 0, []),
        (replace(ASKED, dwell=5), ROUND_TRIP, 0, ["back after the dwell"]),
        (replace(ASKED, dwell=None), [leg("AB", "09:01", ONE)], None, ["on a slot"]),
        (replace(ASKED, dwell=None), [leg("AB", "08:50", ONE)], None, ["with notice"]),
    ],
)
def test_a_broken_promise_is_named(asked, legs, release, broken):
    driven = duty(legs, release=release)
    found = broken_promises(DayPlan(driven.site, {"V1": driven}), asked, minute("08:50"))
    assert found == [f"booking 1: not {rule}" for rule in broken]
