"""The checker is given plans that are written by hand. Each breaks one rule, and no other."""

from dataclasses import replace
from itertools import count

import pytest

from core.planning.schedule.checker import broken_rules
from core.planning.schedule.model import Job, Position, Ride, Stop, group_jobs
from core.site.crew import Crew, Roster, Stint
from tests.core.planning.days import empty_plan, request
from tests.core.planning.promises import broken_promises
from tests.core.sites import ROADS, car, minute, tiny_site

IDS = count(1)


def minutes_of(route):
    return ROADS.get(route) or ROADS.get(route[::-1], 0)


def ride(route, time, booking=1, part=0, passengers=1, spare=0, days=0, **more):
    departs, drive = minute(time, days), minutes_of(route)
    promise = departs, departs + drive + spare, drive
    return Ride(next(IDS), booking, part, passengers, passengers, *route, *promise)._replace(**more)


def drive(route, time, *aboard, minutes=None, days=0):
    return route, minute(time, days), minutes or minutes_of(route), aboard


def direct(route, time, minutes=None, days=0, **more):
    return drive(route, time, ride(route, time, days=days, **more), minutes=minutes, days=days)


def stops_of(drives):
    """A stop at the end of each drive, and one at the start of each job that no empty drive leads to."""
    stops = []
    for (origin, station), leaves, minutes, aboard in drives:
        goes_on = stops and (not stops[-1].aboard or any(r.awaited or r in stops[-1].aboard for r in aboard))
        if aboard and not goes_on:
            stops.append(Stop(origin, (), (), (), origin, *[leaves] * 5))
        if aboard:
            last = stops[-1]
            off, on = (
                tuple(r for r in a if r not in b) for a, b in ((last.aboard, aboard), (aboard, last.aboard))
            )
            stops[-1] = last._replace(off=off, on=on, leaves=leaves, leaves_by=leaves)
        stops.append(Stop(station, aboard, (), aboard, origin, leaves, *[leaves + minutes] * 4))
    return tuple(stops)


def plan_of(*vehicles, past=(), outages=(), stints=(), service=None, **first):
    """Each vehicle is given by its drives. The other arguments are the first vehicle's."""
    homes = [drives[0][0][0] if drives else "A" for drives in vehicles[1:]]
    plan = empty_plan(tiny_site(car(**first), *map(car, homes), **service or {}))
    roster = Roster({name: schedule.rota for name, schedule in plan.schedules.items()}, stints)
    schedules = [
        replace(schedule, crew=Crew(roster, name), jobs=tuple(group_jobs(stops_of(drives))))
        for (name, schedule), drives in zip(plan.schedules.items(), vehicles, strict=True)
    ]
    position = Position(past[-1][0][1], past[-1][1] + past[-1][2]) if past else schedules[0].position
    schedules[0] = replace(schedules[0], outages=outages, past=stops_of(past), position=position)
    return plan.with_schedules(schedules)


def changed(plan, place, **fields):
    """The first job of V1 has other fields at one stop."""
    schedule = plan.schedules["V1"]
    stops = list(schedule.jobs[0].stops)
    stops[place] = stops[place]._replace(**fields)
    return plan.with_schedules([schedule.with_jobs((Job(tuple(stops)), *schedule.jobs[1:]))])


def during(start, end):
    return ((minute(start), minute(end)),)


OUT, BACK = direct("AB", "09:00"), direct("BA", "09:30", part=1, awaited=True)
ROUND_TRIP, (GOING,) = [OUT, BACK], OUT[3]
THROUGH, JOINING = ride("AC", "09:00", spare=10), ride("BC", "09:20", booking=2)
WITH_A_STOP = [drive("AB", "09:00", THROUGH), drive("BC", "09:20", THROUGH, JOINING)]
DIRECTLY, AT_ONE = THROUGH._replace(nonstop=True), ride("BC", "13:00", booking=2)
ERRAND = ride("AA", "09:00", errand=True, drive=30, latest=minute("09:30"))
HALF = ride("AB", "09:00", party=2)
TWO_DRIVERS = [("V1", Stint(21)), ("V1", Stint(22, hours=(9 * 60 + 5, 19 * 60)))]

BROKEN = {
    "calls at a station that is gone": [changed(plan_of([OUT]), 1, station="X")],
    "sets off from where the vehicle is not": [
        plan_of([OUT, direct("CB", "10:00", booking=2)]),
        plan_of([direct("BC", "09:00")], past=[direct("BA", "08:00", booking=2)]),
    ],
    "the day does not start at home": [plan_of([OUT, direct("BC", "09:00", days=1, booking=2)])],
    "sets off before it is free": [plan_of([OUT, direct("BC", "09:05", booking=2)])],
    "keeps its riders waiting for nothing": [
        changed(plan_of([drive("AB", "09:05", GOING)]), 0, leaves=minute("09:00"), sets_off=0, arrives=0)
    ],
    "wrong travel time": [
        plan_of([direct("AB", "09:00", minutes=5)]),
        plan_of([OUT], service={"traffic": {"08:00-10:00": 1.5}}),
        plan_of([drive("AA", "09:00", ERRAND, minutes=20)]),
    ],
    "leaves no time to get on or off": [plan_of([OUT], service={"stop_minutes": 1})],
    "more riders than seats": [plan_of([direct("AB", "09:00", passengers=5)])],
    "holds seats for nobody": [plan_of([direct("AB", "09:00", passengers=0)])],
    "carries one party twice": [plan_of([drive("AB", "09:00", HALF, ride("AB", "09:00", party=2))])],
    "shares an errand": [
        plan_of([drive("AA", "09:00", ERRAND, ERRAND._replace(id=0, booking=2), minutes=30)])
    ],
    "somebody gets on at the wrong place": [plan_of([drive("AB", "09:00", GOING._replace(origin="C"))])],
    "somebody gets off at the wrong place": [plan_of(WITH_A_STOP[:1])],
    "somebody never gets off": [changed(plan_of([OUT]), 1, off=())],
    "those aboard are not those who got on": [changed(plan_of([OUT]), 1, off=(), aboard=(), on=())],
    "leaves before its promise": [plan_of([drive("AB", "08:55", GOING)])],
    "a non-stop ride stops on the way": [
        plan_of([drive("AB", "09:00", DIRECTLY), drive("BC", "09:10", DIRECTLY)]),
        plan_of([drive("AB", "09:00", DIRECTLY), drive("BC", "12:50", DIRECTLY)]),  # four hours aboard
    ],
    "keeps somebody aboard for a pickup after their latest arrival": [
        plan_of([drive("AB", "09:00", THROUGH), drive("BC", "13:00", THROUGH, AT_ONE)])
    ],
    "the vehicle has not waited for the same people": [
        plan_of([OUT, drive("BC", "09:10"), drive("CB", "09:20"), BACK])
    ],
    "outside the hours or the shift, or in a break or an outage": [
        plan_of([direct("AB", "06:55")]),
        plan_of([direct("AB", "18:55")]),
        plan_of(ROUND_TRIP, shift="07:00-09:35"),
        plan_of(ROUND_TRIP, breaks=["09:15-09:20"]),
        plan_of(WITH_A_STOP, breaks=["09:10-09:15"]),
        plan_of(ROUND_TRIP, outages=during("09:05", "09:06")),
        plan_of([drive("AB", "09:01", GOING)], outages=during("08:00", "12:00")),  # being late is no excuse
    ],
    "drives empty outside the hours or the shift, or in a break or an outage": [
        plan_of([drive("AB", "08:50"), direct("BC", "09:00")], breaks=["08:30-08:55"])
    ],
    "runs across a change of driver": [plan_of([OUT], stints=TWO_DRIVERS)],
    "drives empty across a change of driver": [
        plan_of([drive("AB", "09:00"), direct("BC", "09:10")], stints=TWO_DRIVERS)
    ],
    "a way back leaves before its way out arrives": [
        plan_of([OUT], [direct("BA", "08:00", part=1)]),
        plan_of([OUT], [direct("BA", "09:09", part=1)]),
    ],
    "a ride is in two vehicles": [plan_of([drive("AB", "09:00", HALF)], [drive("AB", "09:00", HALF)])],
    "a part does not have exactly its party's seats": [
        plan_of([OUT], [direct("AB", "09:05")]),  # one rider in two cars
        plan_of([drive("AB", "09:00", HALF)]),
    ],
}


@pytest.mark.parametrize(("rule", "plan"), [(rule, plan) for rule, plans in BROKEN.items() for plan in plans])
def test_a_plan_that_breaks_one_rule_is_refused_for_that_rule_alone(rule, plan):
    assert {fault.rpartition(": ")[2] for fault in broken_rules(plan)} == {rule}


def test_a_stop_that_has_begun_must_be_where_the_vehicle_is():
    plan = plan_of([OUT]).at(minute("09:05"))
    moved = plan.with_schedules([replace(plan.schedules["V1"], position=Position("C", minute("09:10")))])
    assert broken_rules(plan) == []
    assert [fault.rpartition(": ")[2] for fault in broken_rules(moved)] == [
        "is not where and when its position says"
    ]


def test_nobody_has_jobs_in_two_cars_at_once():
    """The roster prevents this, so each car is given a roster of its own."""
    plan = plan_of([OUT], [direct("AB", "09:05", booking=2)])
    crews = {
        name: Crew(Roster({name: s.rota}, [(name, Stint(21, hours=(420, 1140)))]), name)
        for name, s in plan.schedules.items()
    }
    plan = plan.with_schedules(
        replace(schedule, crew=crews[name]) for name, schedule in plan.schedules.items()
    )
    assert broken_rules(plan) == ["driver 21 has jobs in V1 and V2 at once"]


@pytest.mark.parametrize(
    "plan",
    [
        plan_of(ROUND_TRIP),
        plan_of(WITH_A_STOP),
        plan_of([drive("AA", "09:00", ERRAND, minutes=30)]),
        plan_of([OUT], [direct("BA", "09:10", part=1)]),
        plan_of([drive("AB", "09:05", GOING)], breaks=["09:10-10:00"]),  # a late car finishes its work
        plan_of([drive("AB", "10:00", GOING)], breaks=["08:00-10:00"]),  # a late ride waits out a break
        plan_of([drive("AB", "09:00", GOING._replace(keeps_driver=True))], stints=TWO_DRIVERS),
        plan_of(
            [], past=[direct("AB", "08:00", passengers=4)], seats=2
        ),  # the past is not held to the config
    ],
)
def test_a_sound_plan_passes(plan):
    assert broken_rules(plan) == []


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
        (replace(ASKED, dwell=None), [drive("AB", "09:05", GOING)], {}, ["as promised"]),
        (TO_C, WITH_A_STOP, {"detour_minutes": 10}, []),
        (TO_C, WITH_A_STOP, {"detour_minutes": 5}, ["within the detour"]),
        (TO_C, WITH_A_STOP, {}, ["within the detour", "non-stop"]),
    ],
)
def test_a_broken_promise_is_named(asked, legs, service, broken):
    found = broken_promises(plan_of(legs, service=service), asked, minute("08:50"))
    assert found == [f"booking 1: not {rule}" for rule in broken]


def test_a_change_is_checked_with_the_job_after_it_and_the_rest_of_its_booking():
    middle = direct("BC", "10:00", booking=2)
    plan = plan_of([OUT, middle, direct("CA", "11:00", booking=3)])
    (first, _, last), schedule = plan.schedules["V1"].jobs, plan.schedules["V1"]
    (fault,) = broken_rules(plan.with_schedules([schedule.with_jobs((first, last))]), plan)
    assert "sets off from where the vehicle is not" in fault

    other_half = HALF._replace(id=next(IDS), departs=minute("11:00"), latest=minute("11:10"))
    plan = plan_of([drive("AB", "09:00", HALF), drive("BA", "10:00"), drive("AB", "11:00", other_half)])
    schedule = plan.schedules["V1"]
    assert broken_rules(plan) == []
    (fault,) = broken_rules(plan.with_schedules([schedule.with_jobs(schedule.jobs[:1])]), plan)
    assert "exactly its party's seats" in fault


def test_a_new_outage_is_checked_against_the_jobs_that_did_not_change():
    plan = plan_of([OUT, direct("BA", "10:00", booking=2)])
    out = replace(plan.schedules["V1"], outages=during("10:02", "10:04"))
    (fault,) = broken_rules(plan.with_schedules([out]), plan)
    assert "outage" in fault
