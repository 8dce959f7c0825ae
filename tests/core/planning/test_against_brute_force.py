"""The planner's shortcuts, against trying everything on small random days."""

from dataclasses import replace
from itertools import combinations, product
from random import Random

import pytest

from core.planning.alternatives import nearest_times, times_in_window
from core.planning.candidates import Candidate, candidate_groups
from core.planning.checker import broken_rules
from core.planning.costs import PriorityCosts
from core.planning.duty import Duty
from core.planning.gaps import Gaps
from core.planning.ilp import choose, shortlist
from core.planning.model import Leg, Part, Passage, Request, Seats
from core.planning.offers import make_offer, window
from core.planning.plan import DayPlan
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
            day.now = minute("06:55") + 5 * booking + random.randrange(3)
            asked = random_request(random, booking)
            yield day, asked
            day.ask(asked)
            if random.random() < 0.2:
                day.cancel(random.randint(1, booking))


def lay_out(duty, new, now):
    """The duty with the new legs. Empty ones are tried as early as can be, unlike the planner's."""
    site, legs = duty.site, [leg for leg in duty.legs if leg.depart < now]
    loaded = {(leg.depart, leg.origin, leg.destination): leg for leg in duty.legs[len(legs) :] if leg.seats}
    for leg in new:
        key = leg.depart, leg.origin, leg.destination
        loaded[key] = replace(leg, seats=leg.seats + (loaded[key].seats if key in loaded else ()))
    for key in sorted(loaded):
        at = legs[-1].destination if legs else duty.vehicle.home
        for origin, destination in site.roads.way(at, loaded[key].origin):
            start = max(now, site.service.opens, legs[-1].arrive if legs else 0)
            legs.append(Leg(origin, destination, start, start + site.roads.direct[origin, destination]))
        legs.append(loaded[key])
    return Duty(site, duty.vehicle, tuple(legs))


def test_priority_considers_every_vehicle_and_slot_that_the_rules_allow():
    for day, asked in random_days(range(15), policy="priority"):
        site, now = day.plan.site, day.now
        onward = None if asked.dwell is None else (asked.dwell, asked.origin)
        ends = asked.origin, asked.destination
        passage = Passage(99, Part.OUTBOUND, *ends, asked.passengers, asked.time, [], onward)
        legs = {slot: passage.legs(site.roads.direct, slot, 1) for slot in window(site, asked, now)}
        passage = replace(passage, slots=[s for s in legs if legs[s][-1].arrive <= site.service.closes])
        if not passage.slots:
            continue
        duties = dict(enumerate(day.plan.duties.values()))
        allowed = {}
        for (vehicle, duty), slot in product(duties.items(), legs):
            tried = lay_out(duty, legs[slot], now)
            if not duty.away and not broken_rules([tried], now):
                ours = Seats(99, 1, waits=bool(onward)), Seats(99, 1, Part.RETURN)
                fullest = max(leg.load for leg in tried.legs if set(ours) & set(leg.seats))
                allowed[vehicle, slot] = duty.vehicle.seats - fullest + 1

        gaps = Gaps(day.plan, now)
        groups = candidate_groups(gaps, passage, PriorityCosts(day.plan, gaps, passage))
        found = {(c.vehicle, c.depart): c.seats for g in groups for c in g if not duties[c.vehicle].away}
        assert found == allowed


@pytest.mark.parametrize("policy", ["priority", "fleet"])
def test_the_alternatives_are_the_nearest_slots_that_can_be_booked(policy):
    refusals = 0
    for day, asked in random_days([1, 2], policy=policy, release_after_minutes=10):
        if make_offer(day.plan, asked, day.now) is None:
            refusals += 1
            slots = range(minute("07:00"), minute("09:30"), 5)
            bookable = [slot for slot in slots if make_offer(day.plan, asked.at(slot), day.now)]
            earlier, later = [s for s in bookable if s < asked.time], [s for s in bookable if s >= asked.time]
            assert nearest_times(day.plan, asked, day.now) == earlier[-2:] + later[:2]
            assert times_in_window(day.plan, asked, day.now) == []
    assert refusals > 2


@pytest.mark.parametrize("release", [None, 10])
def test_no_slot_that_can_be_booked_is_passed_over_as_hopeless(release):
    for day, asked in random_days(range(3, 11), policy="fleet", release_after_minutes=release):
        slots = window(day.plan.site, asked, day.now)
        bookable = [slot for slot in slots if make_offer(day.plan, asked.at(slot), day.now)]
        assert times_in_window(day.plan, asked, day.now) == bookable


def under_priority(plan):
    service = plan.site.service.model_copy(update={"policy": "priority"})
    site = plan.site.model_copy(update={"service": service})
    return DayPlan(site, {name: replace(duty, site=site) for name, duty in plan.duties.items()})


@pytest.mark.parametrize("release", [None, 5])
def test_fleet_never_refuses_what_priority_could_place(release):
    refusals = 0
    for day, asked in random_days(range(10), policy="fleet", release_after_minutes=release):
        if make_offer(day.plan, asked, day.now) is None:
            refusals += 1
            assert make_offer(under_priority(day.plan), asked, day.now) is None
    assert refusals > 10


def test_fleet_finds_the_way_out_that_leaves_a_released_party_a_way_back():
    cars = car("A", 2, breaks=["08:00-08:15"]), car("A"), car("C")
    day = Day(*cars, roads=DETOUR | {"AC": 30}, release_after_minutes=0, closes="09:30")
    site, duties = day.plan.site, list(day.plan.duties.values())
    booked = Passage(1, Part.OUTBOUND, "B", "C", 5, 0, [])
    legs = (booked.legs(site.roads.direct, minute("08:20"), passengers) for passengers in (2, 3))
    day.take(
        day.plan.with_duties(duty.carrying(new, day.now) for duty, new in zip(duties, legs, strict=False))
    )
    assert day.at("07:12").ask(Request(2, "A", "C", 5, minute("07:43"), dwell=5))
