"""The 0-1 program that picks a party's departures."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import gcd

import pulp

from core.planning.search.candidates import Candidate


def make_shortlist(groups: Iterable[Iterable[Candidate]], party: int, pooling: float) -> list[Candidate]:
    """Drop the candidates that cannot be in the optimum."""
    kept = [candidate for group in groups for candidate in take_best(group, party)]
    # Whoever seats the whole party is never combined with another, so one such is enough.
    whole = [candidate for candidate in kept if candidate.seats >= party]
    best = min(whole, key=lambda c: (round(c.cost + pooling * c.joins, 3), c.rank[1:]), default=None)
    partial = [candidate for candidate in kept if candidate.seats < party]
    if best and partial:
        cheapest = min(candidate.cost for candidate in partial)
        others = min(cheapest, cheapest * (party - 1)) + pooling * any(c.joins for c in partial)
        partial = [c for c in partial if c.cost + others < best.cost + pooling * best.joins]
    if sum(candidate.seats for candidate in partial) < party:
        partial = []
    return [best, *partial] if best else partial


def take_best(group: Iterable[Candidate], party: int) -> Iterable[Candidate]:
    """Take a group's best few. A choice has at most `party - seats` other vehicles, so one more is enough."""
    best: dict[int, Candidate] = {}
    for candidate in group:
        best.setdefault(candidate.vehicle, candidate)
        if len(best) > party - candidate.seats:
            break
    return best.values()


def choose(candidates: Sequence[Candidate], party: int, pooling: float) -> list[Candidate]:
    """Return the cheapest candidates that seat the party, or none. `pooling` is earned once, by any join."""
    if len(candidates) <= 1:
        return [candidate for candidate in candidates if candidate.seats >= party]
    problem = pulp.LpProblem("departures", pulp.LpMinimize)
    picks = [(c, problem.add_variable(f"x{i:05}", 0, 1, "Integer")) for i, c in enumerate(candidates)]
    pooled = problem.add_variable("pooled", 0, 1, "Integer")
    seated = problem.add_variable("seated", party, None)

    problem += seated == pulp.lpSum(min(c.seats, party) * x for c, x in picks)
    problem += pooled <= pulp.lpSum(x for c, x in picks if c.joins)
    by_vehicle = defaultdict(list)
    for c, x in picks:
        # No pick may be droppable, or the reward would draw in a vehicle that nobody needs.
        problem += seated - min(c.seats, party) <= party - 1 + party * (1 - x)
        for vehicle in c.vehicles:
            by_vehicle[vehicle].append(x)
    for uses in by_vehicle.values():
        problem += pulp.lpSum(uses) <= 1

    cost = pulp.lpSum(c.cost * x for c, x in picks) + pooling * pooled
    chosen = _minimise(problem, cost, picks)
    if chosen:
        least = sum(c.cost for c in chosen) + pooling * any(c.joins for c in chosen)
        problem += cost <= least + 0.0005  # costs are in thousandths
        ties = zip(_weigh_ties(candidates, party), picks, strict=True)
        chosen = _minimise(problem, pulp.lpSum(weight * x for weight, (_, x) in ties), picks) or chosen
    return chosen


def _minimise(
    problem: pulp.LpProblem,
    objective: pulp.LpAffineExpression,
    picks: list[tuple[Candidate, pulp.LpVariable]],
) -> list[Candidate]:
    problem.setObjective(objective)
    outcome = problem.solve(pulp.HiGHS(msg=False, gapRel=0, threads=1))
    # PuLP 3 returns the status itself; PuLP 4 returns statistics that hold it.
    if int(getattr(outcome, "status", outcome)) != 1:
        return []
    return [candidate for candidate, x in picks if x.value() > 0.5]


def _weigh_ties(candidates: Sequence[Candidate], party: int) -> list[float]:
    """Return weights that break ties: by fewer vehicles, smaller shift, earlier slot, then config order."""
    vehicles = sorted({c.vehicle for c in candidates})
    weights = [0.0] * len(candidates)
    scale = 1
    for values in zip(*((vehicles.index(c.vehicle), c.depart, c.shift) for c in candidates), strict=True):
        # Small whole numbers in the same proportions, which the solver compares exactly.
        least = min(values)
        unit = gcd(*(value - least for value in values)) or 1
        steps = [(value - least) // unit for value in values]
        weights = [weight + scale * step for weight, step in zip(weights, steps, strict=True)]
        scale *= max(steps) * party + 1
    return [weight + scale for weight in weights]
