"""The planner's shortcuts, against trying everything on small random days."""

from dataclasses import replace
from itertools import combinations, product
from random import Random

import pytest

from core.planning.alternatives import nearest_times, times_in_window
from core.planning.candidates import Candidate, candidate_groups
from core.planning.checker import broken_rules
from core.planning.clashes import Clashes
from core.planning.costs import PriorityCosts
from core.planning.gaps import Gaps
from core.planning.ilp import choose, shortlist
from core.planning.model import Job, Leg, Request
from core.planning.offers import make_offer, way_out, window
from core.planning.plan import Plan
from core.planning.positions import held_up
from core.planning.weave import carrying, weaves
from tests.core.offices import MONDAY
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
    return choose(shortlist(groups.values(), party, pooling), party, pooling)


def test_the_shortlist_and_the_program_find_the_best_choice():
    for seed in range(100):
        random = Random(seed)
        party, pooling = random.randint(1, 6), random.choice([0, -5])
        spots = random.sample(list(product(range(5), range(-15, 20, 5))), random.randint(1, 12))
        candidates = [
            Candidate(
                random.choice([-1, 0, 0, 3]), abs(t), t, v, random.choice([1, 2, 4]), random.random() < 0.3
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
    candidates = [Candidate(1 + seats, shift, t, vehicle, seats) for shift, t, vehicle, seats in offered]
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


def lay_out(duty, new, now):
    """The duty with the new legs. Empty ones are tried as early as can be, unlike the planner's."""
    site, legs = duty.site, []
    loaded = {leg[2:3] + leg[:2]: leg for leg in duty.ahead if leg.rides}
    for leg in new:
        key = leg[2:3] + leg[:2]
        loaded[key] = leg._replace(rides=leg.rides + (loaded[key].rides if key in loaded else ()))
    for key in sorted(loaded):
        at, free = legs[-1].end if legs else duty.position
        for origin, destination in site.roads.way(at, loaded[key].origin):
            start = max(now, minute("07:00"), free)
            legs.append(
                Leg(origin, destination, start, free := start + site.roads.direct[origin, destination])
            )
        legs.append(loaded[key])
    return duty.with_jobs((Job(tuple(legs)),))


def test_priority_considers_every_vehicle_and_slot_that_the_rules_allow():
    for day, asked in random_days(range(15), policy="priority"):
        site, now = day.plan.site, day.now
        passage = way_out(site, asked, window(site, asked, now))
        if not passage.slots:
            continue
        duties = {
            place: duty for place, duty in enumerate(day.plan.duties.values()) if not duty.rota.breaks(MONDAY)
        }
        allowed = {}
        for (vehicle, duty), slot in product(duties.items(), passage.slots):
            ours = passage.at(slot)
            drives = zip(passage.legs(site.roads.direct, slot), ours, strict=True)
            tried = lay_out(duty, [leg._replace(rides=(ride,)) for leg, ride in drives], now)
            waits_for_two = any(sum(ride.awaited for ride in leg.rides) > 1 for leg in tried.ahead)
            if not broken_rules([tried]) and not waits_for_two and tried.ahead[-1].arrive <= minute("09:30"):
                fullest = max(leg.load for leg in tried.ahead if set(ours) & set(leg.rides))
                allowed[vehicle, slot] = duty.vehicle.seats - fullest + 1

        gaps = Gaps.around(day.plan, passage)
        groups = candidate_groups(gaps, passage, PriorityCosts(day.plan, gaps, passage))
        assert {(c.vehicle, c.depart): c.seats for g in groups for c in g if c.vehicle in duties} == allowed


@pytest.mark.parametrize("policy", ["priority", "fleet"])
def test_the_alternatives_are_the_nearest_slots_that_can_be_booked(policy):
    refusals = 0
    for day, asked in random_days([1, 2], policy=policy, release_after_minutes=10):
        if make_offer(day.plan, asked) is None:
            refusals += 1
            slots = range(minute("07:00"), minute("09:30"), 5)
            bookable = [slot for slot in slots if make_offer(day.plan, asked.at(slot))]
            earlier, later = [s for s in bookable if s < asked.time], [s for s in bookable if s >= asked.time]
            assert nearest_times(day.plan, asked) == earlier[-2:] + later[:2]
            assert times_in_window(day.plan, asked) == []
    assert refusals > 2


@pytest.mark.parametrize(("release", "detour"), [(None, 0), (10, 0), (None, 10)])
def test_no_slot_that_can_be_booked_is_passed_over_as_hopeless(release, detour):
    for day, asked in random_days(range(3, 11), release_after_minutes=release, detour_minutes=detour):
        slots = window(day.plan.site, asked, day.now)
        bookable = [slot for slot in slots if make_offer(day.plan, asked.at(slot))]
        assert times_in_window(day.plan, asked) == bookable


@pytest.mark.parametrize("held", [0, 20])
def test_no_vehicle_that_could_share_a_ride_is_ruled_out(held):
    shared = ruled_out = 0
    for day, asked in random_days(range(12), detour_minutes=10):
        plan, site = day.plan, day.plan.site
        plan = plan.with_duties([held_up(plan.duties["V1"], held, plan.now)])
        passage = way_out(site, asked, site.calendar.slots(plan.now, minute("09:00")))
        options = [passage.at(slot, 1, longer) for slot in passage.slots[::2] for longer in passage.longer]
        hopeful = Clashes(Gaps.around(plan, passage), options).sharers()
        for (option, rides), (vehicle, duty) in product(enumerate(options), enumerate(plan.pool)):
            if any(weave.others for weave in weaves(duty, rides, plan.now)):
                assert (option, vehicle) in hopeful
                shared += 1
            ruled_out += (option, vehicle) not in hopeful
    assert 100 < shared < ruled_out


def under_priority(plan):
    service = plan.site.service.model_copy(update={"policy": "priority"})
    site = plan.site.model_copy(update={"service": service})
    return Plan(site, {name: replace(duty, site=site) for name, duty in plan.duties.items()}, plan.now)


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
    booked = way_out(day.plan.site, Request(1, "B", "C", 5, minute("08:20")), [])
    halves = zip(day.plan.duties.values(), (2, 3), strict=False)
    day.take(day.plan.with_duties(carrying(duty, booked.at(booked.wanted, n), day.now) for duty, n in halves))
    assert day.at("07:12").ask(Request(2, "A", "C", 5, minute("07:43"), dwell=5))
