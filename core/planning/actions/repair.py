"""Repair: late rides that have not boarded go to other vehicles, wherever that clearly helps."""

from collections.abc import Iterator

from core.planning.actions.returns import link_returns
from core.planning.schedule.evaluator import Leeway
from core.planning.schedule.model import Rides
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.budget import FOR_A_DISRUPTION, Budget
from core.planning.search.reinsertion import Displaced, reinsert_all
from core.planning.search.removal import group_rides, remove
from core.site.clock import DAY, NEVER

PUNCTUAL = 5  # minutes after its promise within which a ride counts as on time
NOTICED = 30  # being later than that is as bad as this many minutes more
CLEAR_GAIN = 5  # minutes of harm that a change of vehicle must save
LONGEST_WAIT = 120  # minutes after its promise for which a ride's new vehicle is sought

RESCUE = Leeway(margins=False, frozen=True)
SHARING_THE_DELAY = Leeway(margins=False, slip=PUNCTUAL, frozen=True)


def repair_after_report(plan: Plan, schedule: Schedule) -> Plan:
    """Take on a vehicle's new forecast, and repair the day that it concerns."""
    first_late = min((ride.departs for ride in schedule.lateness), default=plan.now)
    return repair(plan.with_schedules([schedule]), until=max(first_late, plan.now) + DAY // 2)


def repair(plan: Plan, budget: Budget | None = None, until: int = NEVER) -> Plan:
    """Repair the rides promised before `until`. The earliest comes first: it may help those behind it."""
    budget = Budget(FOR_A_DISRUPTION) if budget is None else budget
    plan, tried = link_returns(plan), set[tuple[int, Leeway]]()
    for leeway, least in ((RESCUE, 1), (SHARING_THE_DELAY, PUNCTUAL + 1), (RESCUE, 1)):
        while budget:
            late = (
                found for found in _list_late(plan, least, until) if (found[1][0].id, leeway) not in tried
            )
            if (
                found := min(late, key=lambda found: (found[1][0].departs, found[1][0].id), default=None)
            ) is None:
                break
            tried.add((found[1][0].id, leeway))
            plan = _find_sooner(plan, *found, leeway, budget) or plan
    return plan


def measure_harm(plan: Plan) -> int:
    """Sum the lateness as riders feel it."""
    return sum(late + NOTICED * (late > PUNCTUAL) for late in plan.lateness.values())


def _list_late(plan: Plan, least: int, until: int) -> Iterator[tuple[int, Rides]]:
    """Yield the people in jobs that late who could go in another vehicle, with how late they would leave."""
    for schedule in plan.pool:
        for job in schedule.jobs if schedule.lateness else ():
            if job.promised >= until or max(job.lateness.values(), default=0) < least:
                continue
            leaves = {ride.id: stop.leaves for stop in job.stops for ride in stop.on}
            for rides in group_rides(job.not_boarded) if not any(ride.pinned for ride in job.rides) else ():
                yield leaves[rides[0].id] - rides[0].departs, rides


def _find_sooner(plan: Plan, late: int, rides: Rides, leeway: Leeway, budget: Budget) -> Plan | None:
    """Reinsert the rides. Return None unless that is a clear gain for everybody together."""
    allowed, rest = measure_harm(plan) - CLEAR_GAIN, remove(plan, rides)
    budget.spend_insertion()
    if (spare := allowed - measure_harm(rest)) < 0:
        return None
    most = min(late, LONGEST_WAIT, max(min(spare, PUNCTUAL), spare - NOTICED))
    sooner = reinsert_all(rest, [Displaced(rides, most, leeway=leeway)], budget, may_eject=False)
    sooner = sooner and link_returns(sooner)
    return sooner if sooner and measure_harm(sooner) <= allowed else None
