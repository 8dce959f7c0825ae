"""Seating one passage. Booking, changing and rescuing all come down to this."""

from dataclasses import replace
from math import inf

from core.planning.candidates import Candidate, candidate_groups
from core.planning.costs import FleetCosts, PriorityCosts
from core.planning.duty import Duty
from core.planning.gaps import Gaps
from core.planning.ilp import best_of, choose, shortlist
from core.planning.model import Passage
from core.planning.moves import candidates_with_moves, chains_around
from core.planning.plan import Plan
from core.planning.weave import carrying
from core.site.roads import ELSEWHERE


def place(plan: Plan, passage: Passage, policy: str | None = None) -> Plan | None:
    """The plan with the passage seated as the policy prefers, by default the site's, or None."""
    policy = policy or plan.site.service.policy
    if not (passage := feasible(plan, passage)).slots:
        return None
    gaps = Gaps.around(plan, passage)
    party = passage.passengers
    if passage.together and party > gaps.sizes[-1] and len(passage.slots) > 1:
        # No vehicle holds them all, so together means at one time.
        tries = (place(plan, replace(passage, slots=[slot]), policy) for slot in nearest_first(passage))
        return next(filter(None, tries), None)

    costs = (FleetCosts if policy == "fleet" else PriorityCosts)(plan, gaps, passage)
    groups = [best_of(group, party) for group in candidate_groups(gaps, passage, costs)]
    if isinstance(costs, FleetCosts):
        to_beat = min((c.cost for group in groups for c in group if c.seats >= party), default=inf)
        groups += [[c] for c in candidates_with_moves(chains_around(plan, passage), passage, costs, to_beat)]
    candidates = shortlist(groups, party, costs.pooling)
    if passage.together and party <= gaps.sizes[-1]:
        candidates = [candidate for candidate in candidates if candidate.seats >= party]
    chosen = choose(candidates, party, costs.pooling)
    return _seated(plan, passage, chosen, gaps) if chosen else None


def feasible(plan: Plan, passage: Passage) -> Passage:
    """Without the slots that have passed, or at which the site is closed."""
    if not plan.pool or passage.first.origin == ELSEWHERE:  # only its own car knows where an errand is
        return replace(passage, slots=[])
    first, last = min(passage.slots, default=0), max(passage.slots, default=0)
    hours = plan.site.calendar.open_during(plan.site.calendar.days(first, last))
    slots = [slot for slot in passage.slots if any(max(a, plan.now) <= slot < b for a, b in hours)]
    return replace(passage, slots=slots)


def nearest_first(passage: Passage) -> list[int]:
    return sorted(passage.slots, key=lambda slot: abs(slot - passage.wanted))


def _seated(plan: Plan, passage: Passage, chosen: list[Candidate], gaps: Gaps) -> Plan | None:
    unseated = passage.passengers
    duties: dict[int, Duty] = {}
    # Shared legs fill up first: their seats are there anyway.
    for candidate in sorted(chosen, key=lambda c: (not c.joins, c.rank[1:])):
        duties.update(candidate.moves)
        passengers = min(candidate.seats, unseated)
        rides = passage.at(candidate.depart, passengers, candidate.longer)
        duty = carrying(duties.get(candidate.vehicle, gaps.duties[candidate.vehicle]), rides, gaps.now)
        if duty is None:
            return None
        duties[candidate.vehicle] = duty
        unseated -= passengers
    return plan.with_duties(duties.values())


def place_all(plan: Plan, displaced: list[Passage]) -> Plan | None:
    """Seat all who made way for someone else. None of them is split up for it."""
    placed: Plan | None = plan
    for passage in displaced:
        placed = placed and place(placed, replace(passage, together=True))
    return placed
