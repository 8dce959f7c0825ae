"""Seating one passage. Booking, changing and rescuing all come down to this."""

from dataclasses import replace
from itertools import islice

from core.planning.candidates import Candidate, candidate_groups
from core.planning.chains import Chains
from core.planning.costs import FleetCosts, PriorityCosts
from core.planning.duty import Duty
from core.planning.gaps import Gaps
from core.planning.ilp import choose, shortlist
from core.planning.lifting import cleared_for
from core.planning.model import Passage
from core.planning.moves import candidates_with_moves
from core.planning.plan import DayPlan

LARGEST_FLEET_CLEARED = 50  # beyond that it takes seconds, and chains have choice enough
CLEARINGS_TRIED = 4


def place(plan: DayPlan, passage: Passage, now: int, policy: str | None = None) -> DayPlan | None:
    """The plan with the passage seated as the policy prefers, by default the site's, or None."""
    site = plan.site
    policy = policy or site.service.policy
    length = passage.legs(site.roads.direct, 0, 1)[-1].arrive
    first, last = max(now, site.service.opens), site.service.closes - length
    passage = replace(passage, slots=[slot for slot in passage.slots if first <= slot <= last])
    if not passage.slots or (passage.onward and passage.onward[0] < 0):
        return None
    placed = _place(plan, passage, now, policy)
    if placed or policy != "fleet":
        return placed
    return _place_by_clearing(plan, passage, now)


def _place(plan: DayPlan, passage: Passage, now: int, policy: str) -> DayPlan | None:
    gaps = Gaps(plan, now)
    party = passage.passengers
    costs = (FleetCosts if policy == "fleet" else PriorityCosts)(plan, gaps, passage)
    if passage.together and party > gaps.sizes[-1] and len(passage.slots) > 1:
        # No vehicle holds them all, so together means at one time.
        nearest_first = sorted(passage.slots, key=lambda slot: abs(slot - passage.wanted))
        tries = (_place(plan, replace(passage, slots=[slot]), now, policy) for slot in nearest_first)
        return next(filter(None, tries), None)

    groups = candidate_groups(gaps, passage, costs)
    if isinstance(costs, FleetCosts):
        groups += [[candidate] for candidate in candidates_with_moves(gaps, passage, costs)]
    candidates = shortlist(groups, party, costs.pooling)
    if passage.together and party <= gaps.sizes[-1]:
        candidates = [candidate for candidate in candidates if candidate.seats >= party]
    chosen = choose(candidates, party, costs.pooling)
    return _seated(plan, passage, chosen, gaps) if chosen else None


def _seated(plan: DayPlan, passage: Passage, chosen: list[Candidate], gaps: Gaps) -> DayPlan:
    unseated = passage.passengers
    duties: dict[int, Duty] = {}
    # Shared legs fill up first: their seats are there anyway.
    for candidate in sorted(chosen, key=lambda c: (not c.joins, c.rank[1:])):
        duties.update(candidate.moves)
        passengers = min(candidate.seats, unseated)
        legs = passage.legs(plan.site.roads.direct, candidate.depart, passengers)
        duty = duties.get(candidate.vehicle, gaps.duties[candidate.vehicle]).carrying(legs, gaps.now)
        assert duty, "a candidate can be driven"
        duties[candidate.vehicle] = duty
        unseated -= passengers
    return plan.with_duties(duties.values())


def _place_by_clearing(plan: DayPlan, passage: Passage, now: int) -> DayPlan | None:
    """Chains move whole tails. Among unlike vehicles it can take single jobs: a van's, to a small car."""
    kinds = {(duty.vehicle.seats, duty.away) for duty in plan.duties.values()}
    if len(kinds) == 1 or len(plan.duties) > LARGEST_FLEET_CLEARED:
        return None
    largest_first = sorted(plan.duties.values(), key=lambda duty: -duty.vehicle.seats)
    nearest_first = sorted(passage.slots, key=lambda slot: abs(slot - passage.wanted))
    jobs = (passage.legs(plan.site.roads.direct, depart, passage.passengers) for depart in nearest_first)
    clearings = (
        cleared_for(duty, legs, now)
        for legs in filter(Chains(Gaps(plan, now)).could_admit, jobs)
        for duty in largest_first
        if duty.vehicle.seats >= passage.passengers
    )
    for taken, displaced in islice(filter(None, clearings), CLEARINGS_TRIED):
        if cleared := place_together(plan.with_duties([taken]), displaced, now):
            return cleared
    return None


def place_together(plan: DayPlan, displaced: list[Passage], now: int) -> DayPlan | None:
    """Seat all who made way for someone else. None of them is split up for it."""
    placed: DayPlan | None = plan
    for passage in displaced:
        placed = placed and _place(placed, replace(passage, together=True), now, plan.site.service.policy)
    return placed
