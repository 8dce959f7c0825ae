"""Seating one shipment in the fleet: candidates are gathered, and the 0-1 program chooses among them."""

from collections import defaultdict
from itertools import groupby
from math import inf
from operator import itemgetter

import numpy as np

from core.planning.schedule.model import Ride
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.budget import Budget
from core.planning.search.candidates import Candidate, Group, list_new_jobs, list_shared_jobs
from core.planning.search.costs import FleetCosts, PolicyCosts, PriorityCosts
from core.planning.search.gaps import Gaps
from core.planning.search.ilp import choose, make_shortlist, take_best
from core.planning.search.moves import find_moves, get_chains
from core.planning.search.removal import edit
from core.planning.search.shipment import Shipment


def place(plan: Plan, shipment: Shipment, budget: Budget, policy: str | None = None) -> Plan | None:
    """Seat the shipment as the policy prefers, by default the site's. Vehicles with a driver come first."""
    if not shipment.options or not plan.pool:
        return None
    budget.spend_search(plan)
    # To repair a late ride, jobs may move under either policy.
    policy = policy or ("fleet" if shipment.leeway.frozen else plan.site.service.policy)
    for left_out in dict.fromkeys([find_driverless(plan, shipment.options[0].depart), frozenset()]):
        if len(left_out | shipment.left_out) == len(plan.pool):
            continue
        gaps = Gaps.around(plan, shipment, left_out)
        if placed := _place_in(plan, gaps, shipment, budget, policy):
            return placed
    return None


def find_driverless(plan: Plan, minute: int) -> frozenset[str]:
    """Name the vehicles that have no driver then, if others have one."""
    never_driven, changing = plan.compute_once(_sort_by_crew)
    names = never_driven.union(one.vehicle.name for one in changing if one.crew.driver_at(minute) is None)
    return names if len(names) < len(plan.pool) else frozenset()


def _sort_by_crew(plan: Plan) -> tuple[frozenset[str], list[Schedule]]:
    """Return the names of the vehicles that never have a driver, and the schedules whose driver changes."""
    steady = (one for one in plan.pool if one.crew.never_changes)
    never_driven = frozenset(one.vehicle.name for one in steady if not one.crew.stints)
    return never_driven, [one for one in plan.pool if not one.crew.never_changes]


def _place_in(plan: Plan, gaps: Gaps, shipment: Shipment, budget: Budget, policy: str) -> Plan | None:
    """Gather the candidates (new jobs, shared jobs and moves), choose the cheapest, and seat the party."""
    party = shipment.passengers
    if shipment.together and party > gaps.sizes[-1] and len(shipment.departures) > 1:
        # No vehicle holds them all, so together means at one time.
        tries = (
            _place_in(plan, gaps, shipment.restrict_to_departure(one.depart), budget, policy)
            for one in shipment.departures
        )
        return next(filter(None, tries), None)

    costs = (FleetCosts if policy == "fleet" else PriorityCosts)(plan, gaps, shipment)
    added = np.array([gaps.measure_added_driving(option) for option in shipment.departures])
    groups = [take_best(group, party) for group in list_new_jobs(gaps, shipment, costs, added)]
    groups = _add_shared_jobs(gaps, shipment, costs, groups, budget)
    if isinstance(costs, FleetCosts):
        to_beat = _find_least_cost(groups, party)
        groups += [[c] for c in find_moves(get_chains(plan, gaps, shipment), shipment, costs, added, to_beat)]
    if shipment.together and party <= gaps.sizes[-1]:
        groups = [[candidate for candidate in group if candidate.seats >= party] for group in groups]
    chosen = choose(make_shortlist(groups, party, costs.pooling), party, costs.pooling)
    return _seat_chosen(plan, chosen) if chosen else None


def _add_shared_jobs(
    gaps: Gaps, shipment: Shipment, costs: PolicyCosts, groups: list[Group], budget: Budget
) -> list[Group]:
    """Try the cheapest time first, and stop at one that cannot win even if it adds no driving."""
    party, to_beat = shipment.passengers, _find_least_cost(groups, shipment.passengers)
    least = [(round(costs.estimate_sharing(o, 0) + costs.pooling, 3), o) for o in shipment.options]
    promising = sorted((pair for pair in least if pair[0] <= to_beat), key=itemgetter(0))
    passing = gaps.list_passing([option for _, option in promising]) if promising else []
    for which, pairs in groupby(passing, itemgetter(0)):
        cost, option = promising[which]
        if cost > to_beat:
            break
        budget.spend_insertion(len(vehicles := [vehicle for _, vehicle in pairs]))
        shared = list_shared_jobs(gaps, shipment, costs, option, vehicles, to_beat)
        groups = [*(take_best(group, party) for group in shared), *groups]
        to_beat = _find_least_cost(groups, party)
    return groups


def _find_least_cost(groups: list[Group], party: int) -> float:
    """Return the least cost of seating the whole party in one vehicle."""
    return min((c.cost for group in groups for c in group if c.seats >= party), default=inf)


def _seat_chosen(plan: Plan, chosen: list[Candidate]) -> Plan:
    """Spread the party over the candidates. The first keeps the rides' ids, and the others get new ones."""
    rides = chosen[0].option.rides
    unseated, next_id = rides[0].passengers, max(plan.next_id, max(rides).id + 1)
    schedules: dict[int, Schedule] = {}
    # Shared legs fill up first: their seats are there anyway.
    for place, candidate in enumerate(sorted(chosen, key=lambda c: (not c.joins, c.rank[1:]))):
        schedules.update(candidate.schedules)
        passengers, its = min(candidate.seats, unseated), candidate.option.rides
        ids = range(next_id, next_id := next_id + len(its)) if place else [ride.id for ride in its]
        loaded = schedules[candidate.vehicle]
        if len(chosen) > 1:
            shares = {r.id: r._replace(id=n, passengers=passengers) for r, n in zip(its, ids, strict=True)}
            loaded = edit(loaded, shares, plan.now)
        schedules[candidate.vehicle] = merge_party(loaded, rides[0].booking, plan.now)
        unseated -= passengers
    return plan.with_schedules(schedules.values())


def merge_party(schedule: Schedule, booking: int, now: int) -> Schedule:
    """Make one ride of two shares of a party that get into the vehicle together."""
    shares = defaultdict(list)
    for stop in schedule.ahead:
        for ride in stop.on:
            if ride.booking == booking:
                shares[stop.id, ride.part].append(ride)
    edits: dict[int, Ride | None] = {}
    for first, *others in (rides for rides in shares.values() if len(rides) > 1):
        passengers = first.passengers + sum(ride.passengers for ride in others)
        awaited = any(ride.awaited for ride in (first, *others))
        edits |= {
            first.id: first._replace(passengers=passengers, awaited=awaited),
            **{r.id: None for r in others},
        }
    return edit(schedule, edits, now) if edits else schedule
