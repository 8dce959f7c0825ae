"""Every other test trusts the checker, so it must catch each kind of broken plan."""

from dataclasses import replace

import pytest

from core.planning.checker import broken_rules, missed_promises
from core.planning.duty import Duty
from core.planning.model import Job, Leg, Position, Ride
from core.planning.plan import Plan
from tests.core.planning.days import request
from tests.core.planning.promises import broken_promises
from tests.core.sites import car, minute, tiny_site


def ride(route, time, booking=1, passengers=1, part=0, within=10, awaited=False):
    return Ride(booking, part, passengers, *route, minute(time), minute(time) + within, awaited)


def leg(route, time, *rides, minutes=10):
    return Leg(*route, minute(time), minute(time) + minutes, rides)


def direct(route, time, minutes=10, **more):
    return leg(route, time, ride(route, time, **more), minutes=minutes)


def duty(legs, outages=(), service=None, history=(), **vehicle):
    site = tiny_site(car(**vehicle), **service or {})
    position = history[-1].end if history else Position("A", 0)
    jobs, idle = (Job(tuple(legs)),) if legs else (), Duty.idle(site, site.vehicles[0])
    return replace(idle, position=position, history=tuple(history), jobs=jobs, outages=outages)


OUT, BACK = ROUND_TRIP = direct("AB", "09:00"), direct("BA", "09:30", part=1, awaited=True)
THROUGH = ride("AC", "09:00", within=30)
WITH_A_STOP = leg("AB", "09:00", THROUGH), leg("BC", "09:15", THROUGH, ride("BC", "09:15", 2))
TOMORROW = Leg("B", "A", minute("09:00", 1), minute("09:10", 1), (ride("BA", "09:00", 2).later(24 * 60),))


@pytest.mark.parametrize(
    ("broken", "fault"),
    [
        (
            duty([direct("BC", "09:00")], history=[direct("BA", "08:00", booking=2)]),
            "where the vehicle is not",
        ),
        (duty([OUT, direct("CB", "10:00", booking=2)]), "where the vehicle is not"),
        (duty([OUT, TOMORROW]), "does not start at home"),
        (duty([OUT, direct("BC", "09:05", booking=2)]), "before it is free"),
        (duty([direct("AB", "09:00", minutes=5)]), "wrong travel time"),
        (duty([direct("AB", "09:00", passengers=5)]), "more riders than seats"),
        (duty([direct("AB", "09:00", passengers=0)]), "seats for nobody"),
        (duty([direct("AB", "06:55")]), "outside the hours"),
        (duty([direct("AB", "18:55")]), "outside the hours"),
        (duty(ROUND_TRIP, shift="07:00-09:35"), "the shift"),
        (duty(ROUND_TRIP, breaks=["09:15-09:20"]), "in a break"),
        (duty(WITH_A_STOP, breaks=["09:10-09:15"]), "in a break"),
        (duty(ROUND_TRIP, outages=((minute("09:05"), minute("09:06")),)), "an outage"),
        (duty([leg("AB", "09:00")]), "nobody needs"),
        (duty([OUT, leg("BC", "09:10"), leg("CB", "09:20"), BACK]), "has not waited"),
        (duty([leg("AB", "08:55", *OUT.rides)]), "before its promise"),
        (duty(WITH_A_STOP[:1]), "gets off at the wrong place"),
        (duty([leg("AB", "09:00"), leg("BC", "09:10", THROUGH.later(10))]), "gets on at the wrong place"),
        (duty([leg("AB", "09:00", *OUT.rides, ride("AB", "09:00", passengers=2))]), "one party twice"),
    ],
)
def test_a_broken_rule_is_named(broken, fault):
    assert [fault in found for found in broken_rules([broken])] == [True]


def test_a_round_trip_and_a_ride_with_a_stop_break_none():
    assert broken_rules([duty(ROUND_TRIP), duty(WITH_A_STOP)]) == []
    assert missed_promises([duty(ROUND_TRIP), duty(WITH_A_STOP)]) == set()


def test_leaving_or_arriving_late_misses_a_promise():
    hurried = THROUGH._replace(latest=minute("09:20"))
    assert missed_promises([duty([leg("AB", "09:00", hurried), leg("BC", "09:15", hurried)])]) == {hurried}
    assert missed_promises([duty([leg("AC", "09:05", THROUGH, minutes=20)])]) == {THROUGH}


def test_a_vehicle_that_is_behind_may_finish_its_job_in_its_break():
    assert broken_rules([duty([leg("AB", "09:05", *OUT.rides)], breaks=["09:10-10:00"])]) == []


def test_what_has_started_is_not_held_to_a_later_config():
    full = [direct("AB", "09:00", passengers=4)]
    assert broken_rules([duty(full, seats=2)])
    assert not broken_rules([duty([], history=full, seats=2)])


def test_a_wait_that_is_still_to_come_is_held_to_the_shift():
    [found] = broken_rules([duty([BACK], history=[OUT], shift="09:20-19:00")])
    assert "the shift" in found


ASKED = request("AB", "09:00", booking=1, dwell=20)
TO_C, RELEASED = request("AC", "09:00", booking=1), {"release_after_minutes": 0}


@pytest.mark.parametrize(
    ("asked", "legs", "service", "broken"),
    [
        (ASKED, ROUND_TRIP, {}, []),
        (replace(ASKED, passengers=2), ROUND_TRIP, {}, ["everybody leaves", "everybody returns"]),
        (replace(ASKED, origin="C", final="A"), ROUND_TRIP, {}, ["on the route"]),
        (replace(ASKED, final="C"), ROUND_TRIP, {}, ["on the route"]),
        (replace(ASKED, time=minute("09:11")), ROUND_TRIP, {}, ["within the window"]),
        (replace(ASKED, time=minute("09:05"), arrive_by=True), ROUND_TRIP, {}, ["in time"]),
        (replace(ASKED, dwell=15), ROUND_TRIP, {}, ["back after the dwell"]),
        (replace(ASKED, dwell=15), ROUND_TRIP, {"detour_minutes": 5}, []),
        (replace(ASKED, dwell=25), ROUND_TRIP, {"detour_minutes": 5}, ["back after the dwell"]),
        (replace(ASKED, dwell=10), ROUND_TRIP, RELEASED, []),
        (replace(ASKED, dwell=5), ROUND_TRIP, RELEASED, ["back after the dwell"]),
        (replace(ASKED, dwell=None), [direct("AB", "09:01")], {}, ["on a slot"]),
        (replace(ASKED, dwell=None), [direct("AB", "08:50")], {}, ["with notice"]),
        (replace(ASKED, dwell=None), [leg("AB", "09:05", *OUT.rides)], {}, ["as promised"]),
        (TO_C, WITH_A_STOP, {"detour_minutes": 10}, []),
        (TO_C, WITH_A_STOP, {"detour_minutes": 5}, ["within the detour"]),
        (TO_C, WITH_A_STOP, {}, ["within the detour", "non-stop"]),
    ],
)
def test_a_broken_promise_is_named(asked, legs, service, broken):
    driven = duty(legs, service=service)
    found = broken_promises(Plan(driven.site, {"V1": driven}), asked, minute("08:50"))
    assert found == [f"booking 1: not {rule}" for rule in broken]
