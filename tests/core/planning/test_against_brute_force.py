"""The planner's shortcuts, against trying everything on small random days."""

from dataclasses import replace
from itertools import combinations, product
from random import Random

import numpy as np
import pytest

from core.planning.actions.alternatives import find_nearest_times, find_times_in_window
from core.planning.actions.observations import hold_up
from core.planning.actions.offers import make_offer
from core.planning.actions.requests import Request, list_window, make_shipment
from core.planning.schedule.evaluator import WITH_MARGINS
from core.planning.schedule.plan import Plan
from core.planning.search.candidates import Candidate, list_new_jobs, list_shared_jobs
from core.planning.search.costs import PriorityCosts
from core.planning.search.gaps import Gaps
from core.planning.search.ilp import choose, make_shortlist
from core.planning.search.insertion import insert, list_insertions, try_insertion
from tests.core.planning.days import Day
from tests.core.sites import DETOUR, ROADS, car, minute


def standing(chosen, pooling):
    """Cost, then fewer vehicles, the smaller shift and the earlier slot."""
    cost = sum(c.cost for c in chosen) + pooling * any(c.joins for c in chosen)
    return round(cost, 3), len(chosen), sum(c.shift for c in chosen), sum(c.depart for c in chosen)


def every_choice(candidates, party):
    for count in range(1, party + 1):
        for chosen in combinations(candidates, count):
            seats = [c.seats for c in chosen]
            if len({c.vehicle for c in chosen}) == count and sum(seats) - min(seats) < party <= sum(seats):
                yield chosen


def solve(candidates, party, pooling):
    groups = {}
    for candidate in sorted(candidates, key=lambda c: c.rank):
        groups.setdefault((candidate.seats, candidate.joins), []).append(candidate)
    return choose(make_shortlist(groups.values(), party, pooling), party, pooling)


def test_the_shortlist_and_the_program_find_the_best_choice():
    for seed in range(100):
        random = Random(seed)
        party, pooling = random.randint(1, 6), random.choice([0, -5])
        spots = random.sample(list(product(range(5), range(-15, 20, 5))), random.randint(1, 12))
        candidates = [
            Candidate(
                random.choice([-1, 0, 0, 3]),
                abs(t),
                t,
                v,
                random.choice([1, 2, 4]),
                None,
                random.random() < 0.3,
            )
            for v, t in spots
        ]
        choices = list(every_choice(candidates, party))
        chosen = solve(candidates, party, pooling)
        assert bool(chosen) == bool(choices), seed
        if chosen:
            best = min(standing(choice, pooling) for choice in choices)
            tied = [sorted(c.vehicle for c in ch) for ch in choices if standing(ch, pooling) == best]
            ours = sorted(c.vehicle for c in chosen)
            assert standing(chosen, pooling) == best, seed
            assert ours in tied, seed
            assert not any(other != ours and all(map(int.__le__, other, ours)) for other in tied), seed


def test_a_tie_goes_to_the_smaller_shift_in_minutes():
    offered = [(10, -10, 0, 2), (10, -10, 1, 2), (0, 0, 2, 3), (15, -15, 3, 1)]
    candidates = [
        Candidate(1 + seats, shift, t, vehicle, seats, None) for shift, t, vehicle, seats in offered
    ]
    assert [c.vehicle for c in choose(candidates, 4, 0)] == [2, 3]


def random_request(random, booking):
    origin, destination = random.sample("ABC", 2)
    time, dwell = minute("07:20") + random.randrange(80), random.choice([None, None, 0, 10, 20])
    return Request(booking, origin, destination, random.choice([1, 1, 2, 3, 5]), time, dwell)


def random_days(seeds, **config):
    """Days as they fill up, each with the request that comes next."""
    for seed in seeds:
        random = Random(seed)
        cars = [car(random.choice("ABC"), random.choice([2, 4, 4])) for _ in range(3)]
        if random.random() < 0.5:
            cars[0] |= {"breaks": ["08:00-08:15"]}
        day = Day(*cars, roads=random.choice([ROADS, DETOUR | {"AC": 30}]), closes="09:30", **config)
        for booking in range(1, 11):
            day.plan = day.plan.at(minute("06:55") + 5 * booking + random.randrange(3))
            asked = random_request(random, booking)
            yield day, asked
            day.ask(asked)
            if random.random() < 0.2:
                day.cancel(random.randint(1, booking))


def test_priority_considers_every_vehicle_and_slot_that_can_take_the_ride():
    for day, asked in random_days(range(15), policy="priority"):
        plan = day.plan
        shipment = make_shipment(plan, replace(asked, passengers=4), list_window(plan, asked))
        if not shipment.options:
            continue
        allowed = {
            (vehicle, option.depart): seats
            for (vehicle, schedule), option, seats in product(
                enumerate(plan.pool), shipment.options, range(1, 5)
            )
            if insert(schedule, option.for_party(seats), plan.now, WITH_MARGINS)
        }
        gaps = Gaps.around(plan, shipment)
        added = np.array([gaps.measure_added_driving(option) for option in shipment.departures])
        costs = PriorityCosts(plan, gaps, shipment)
        groups = list_new_jobs(gaps, shipment, costs, added)
        for which, vehicle in gaps.list_passing(shipment.options):
            groups += list_shared_jobs(gaps, shipment, costs, shipment.options[which], [vehicle], np.inf)
        found = sorted((c for group in groups for c in group), key=lambda c: c.seats)
        assert {(c.vehicle, c.depart): c.seats for c in found} == allowed


@pytest.mark.parametrize("policy", ["priority", "fleet"])
def test_the_alternatives_are_the_nearest_slots_that_can_be_booked(policy):
    refusals = 0
    for day, asked in random_days([1, 2], policy=policy, release_after_minutes=10):
        if make_offer(day.plan, asked) is None:
            refusals += 1
            slots = range(minute("07:00"), minute("09:30"), 5)
            bookable = [slot for slot in slots if make_offer(day.plan, asked.at(slot))]
            earlier, later = [s for s in bookable if s < asked.time], [s for s in bookable if s >= asked.time]
            assert find_nearest_times(day.plan, asked) == earlier[-2:] + later[:2]
            assert find_times_in_window(day.plan, asked) == []
    assert refusals > 2


@pytest.mark.parametrize(("release", "detour"), [(None, 0), (10, 0), (None, 10)])
def test_no_slot_that_can_be_booked_is_passed_over_as_hopeless(release, detour):
    for day, asked in random_days(range(3, 11), release_after_minutes=release, detour_minutes=detour):
        slots = list_window(day.plan, asked)
        bookable = [slot for slot in slots if make_offer(day.plan, asked.at(slot))]
        assert find_times_in_window(day.plan, asked) == bookable


@pytest.mark.parametrize(
    "roads", [{}, {"traffic": {"07:30-08:20": 1.7}, "stop_minutes": 1, "caution_percent": 70}]
)
@pytest.mark.parametrize("held", [0, 20])
def test_no_vehicle_that_could_share_a_ride_is_ruled_out(held, roads):
    shared = ruled_out = 0
    for day, asked in random_days(range(16), detour_minutes=10, **roads):
        plan = day.plan.with_schedules([hold_up(day.plan.schedules["V1"], held, day.now)])
        slots = plan.site.calendar.slots(plan.now, minute("09:00"))[::2]
        shipment = make_shipment(plan, replace(asked, passengers=1), slots)
        promising = Gaps.around(plan, shipment).list_passing(shipment.options) if shipment.options else []
        for (which, option), (vehicle, schedule) in product(
            enumerate(shipment.options), enumerate(plan.pool)
        ):
            sharing = (one for one in list_insertions(schedule, option, plan.now, WITH_MARGINS) if one.others)
            if any(try_insertion(schedule, option, one, plan.now, WITH_MARGINS) for one in sharing):
                assert (which, vehicle) in promising
                shared += 1
            ruled_out += (which, vehicle) not in promising
    assert 50 < shared < ruled_out


def under_priority(plan):
    service = plan.site.service.model_copy(update={"policy": "priority"})
    site = plan.site.model_copy(update={"service": service})
    schedules = {name: replace(schedule, site=site) for name, schedule in plan.schedules.items()}
    return Plan(site, plan.roads, schedules, plan.now, plan.next_id)


@pytest.mark.parametrize("release", [None, 5])
def test_fleet_never_refuses_what_priority_could_place(release):
    refusals = 0
    for day, asked in random_days(range(10), policy="fleet", release_after_minutes=release):
        if make_offer(day.plan, asked) is None:
            refusals += 1
            assert make_offer(under_priority(day.plan), asked) is None
    assert refusals > 10


def test_fleet_finds_the_way_out_that_leaves_a_released_party_a_way_back():
    cars = car("A", 2, breaks=["08:00-08:15"]), car("A"), car("C")
    day = Day(*cars, roads=DETOUR | {"AC": 30}, release_after_minutes=0, closes="09:30")
    (option,) = make_shipment(day.plan, Request(1, "B", "C", 5, minute("08:20")), [minute("08:20")]).options
    halves = [option._replace(rides=(option.rides[0]._replace(id=n, passengers=n),)) for n in (2, 3)]
    day.take(
        day.plan.with_schedules(
            insert(*pair, day.now, WITH_MARGINS) for pair in zip(day.plan.pool, halves, strict=False)
        )
    )
    assert day.at("07:12").ask(Request(2, "A", "C", 5, minute("07:43"), dwell=5))
