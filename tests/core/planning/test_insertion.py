"""Insertion against trying every order, timed by code of its own: the same verdict, and the same cost."""

from itertools import combinations_with_replacement, pairwise, permutations
from random import Random

import pytest

from core.planning.actions.requests import Request, make_shipment
from core.planning.schedule.evaluator import WITH_MARGINS
from core.planning.search.insertion import insert
from tests.core.planning.days import Day
from tests.core.sites import car, minute

DETOUR = 25
RUSH = {"07:40-08:10": 1.8, "08:30-08:45": 1.4}


def calls_of(rides):
    """Each is a station, who gets off, and who gets on. A stay is one call."""
    stays = [(back.origin, (out,), (back,)) for out, back in pairwise(rides)]
    return [(rides[0].origin, (), rides[:1]), *stays, (rides[-1].destination, rides[-1:], ())]


def every_order(old, new):
    for places in combinations_with_replacement(range(len(old) + 1), len(new)):
        order = list(old)
        for place, call in reversed(list(zip(places, new, strict=True))):
            order.insert(place, call)
        yield order


def cost_of(day, order):
    """The minutes of driving and of waiting with riders, or None if a promise or a rule is broken."""
    drive, service = day.plan.roads.expected, day.plan.site.service.stop_minutes
    at, arrived, leaves, aboard, cost = "A", minute("07:00") - service, minute("07:00"), set(), 0
    boarded, loaded = set(), False  # at this station
    for station, off, on in order:
        if station != at and not aboard:
            way = [at, *drive.way(at, station, on[0].departs)]
            due = on[0].departs
            for origin, destination in reversed(list(pairwise(way))):
                start = max(
                    t
                    for t in range(due - 60, due)
                    if t + drive.minutes(origin, destination, t) + service <= due
                )
                due, cost = start, cost + drive.minutes(origin, destination, start)
            if due < leaves:
                return None
            arrived, leaves, boarded, loaded = on[0].departs - service, on[0].departs, set(), False
        elif station != at:
            if sum(ride.passengers for ride in aboard) > 3:
                return None
            through = (aboard - boarded) or any(ride.awaited for ride in boarded)
            cost += (leaves - arrived if loaded and through else 0) + drive.minutes(at, station, leaves)
            arrived = leaves + drive.minutes(at, station, leaves)
            leaves, boarded, loaded = arrived + service, set(), True
        at, boarded = station, boarded | set(on)
        leaves = max([leaves, *(ride.departs for ride in on)])
        if any(arrived > ride.latest for ride in off) or any(leaves > ride.departs for ride in boarded):
            return None
        staying = [
            ride for ride in off if any(other.awaited and other.booking == ride.booking for other in on)
        ]
        if any(arrived < ride.latest - DETOUR for ride in staying):
            return None
        aboard = aboard - set(off) | set(on)
    return cost


def cost_in(schedule):
    stops = [(stop, job) for job in schedule.jobs for stop in job.via + job.stops]
    waits = (stop.leaves - stop.arrives for stop, job in stops if stop.aboard and stop is not job.stops[-1])
    return sum(stop.arrives - stop.sets_off for stop, _ in stops) + sum(waits)


@pytest.mark.parametrize("rules", [{}, {"traffic": RUSH}, {"traffic": RUSH, "stop_minutes": 1}])
def test_insertion_finds_the_cheapest_place_that_trying_every_one_does(rules):
    found = refused = round_trips = choices = 0
    for seed in range(120):
        random = Random(seed)
        roads = {pair: random.choice([4, 7, 10, 13]) for pair in map("".join, permutations("ABCD", 2))}
        day = Day(car(seats=3), roads=roads, detour_minutes=DETOUR, **rules)
        for booking in range(7):
            schedule, departs = day.plan.schedules["V1"], minute("07:20") + 5 * random.randrange(16)
            asked = Request(
                booking,
                *random.sample("ABCD", 2),
                random.choice([1, 1, 1, 2]),
                departs,
                random.choice([None, None, 5]),
            )
            option = random.choice(make_shipment(day.plan, asked, [departs]).options)
            old = [(stop.station, stop.off, stop.on) for job in schedule.jobs for stop in job.stops]
            costs = {cost_of(day, order) for order in every_order(old, calls_of(option.rides))} - {None}

            after = insert(schedule, option, day.now, WITH_MARGINS)

            assert (after and cost_in(after)) == min(costs, default=None), (seed, booking)
            found, refused, choices = found + bool(after), refused + (not after), choices + (len(costs) > 1)
            round_trips += bool(after) and len(option.rides) > 1
            day.take(day.plan.with_schedules([after or schedule]))
            assert not day.plan.lateness
    assert min(found, refused) > 200 and round_trips > 50 and choices > 20
