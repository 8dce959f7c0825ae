"""Repair: late rides that have not boarded go to other vehicles, wherever that clearly helps."""

from collections.abc import Container, Iterator, Mapping
from typing import NamedTuple

from core.planning.actions.returns import link_returns
from core.planning.schedule.evaluator import Leeway
from core.planning.schedule.model import Ride, Rides
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.budget import FOR_A_DISRUPTION, Budget
from core.planning.search.placement import find_driverless
from core.planning.search.reinsertion import Displaced, reinsert_all
from core.planning.search.removal import group_rides, remove
from core.site.clock import DAY, NEVER

PUNCTUAL = 5  # minutes after its promise within which a ride counts as on time
LATE_PENALTY = 30  # minutes added to the harm of a ride that is later than that
LEAST_GAIN = 5  # minutes of harm that a change of vehicle must save
DRIVERLESS_PENALTY = 15  # minutes of delay that are better than a vehicle with no driver
LONGEST_WAIT = 120  # minutes after its promise, or after now, for which a ride's new vehicle is sought
REPAIRED_AHEAD = DAY // 2  # minutes after a change in which it can make rides late

RESCUE = Leeway(margins=False, frozen=True)
SHARING_THE_DELAY = Leeway(margins=False, max_delay=PUNCTUAL, frozen=True)


class LateRides(NamedTuple):
    """People in a late job who could go in another vehicle. They would leave so many `minutes` late.

    Taking them out can save at most the `harm` of their job and of the late jobs straight after it.
    """

    vehicle: str
    rides: Rides
    minutes: int
    harm: int


def repair_after_report(plan: Plan, schedule: Schedule) -> Plan:
    """Take on a vehicle's new forecast, and repair the day that it concerns, beginning with its own rides."""
    first_late = min((ride.departs for ride in schedule.lateness), default=plan.now)
    until = max(first_late, plan.now) + REPAIRED_AHEAD
    return repair(plan.with_schedules([schedule]), until=until, first=[schedule.vehicle.name])


def repair_if_later(plan: Plan, schedule: Schedule) -> Plan:
    """Take on a vehicle's new forecast. Repair only if it puts a promise in more danger, or frees it."""
    before = plan.schedules[schedule.vehicle.name]
    is_later = any(minutes > before.lateness.get(ride, 0) for ride, minutes in schedule.lateness.items())
    is_free_sooner = schedule.position.minute <= before.position.minute - LEAST_GAIN
    if is_later or is_free_sooner:
        return repair_after_report(plan, schedule)
    return link_returns(plan.with_schedules([schedule]))


def repair(plan: Plan, budget: Budget | None = None, until: int = NEVER, first: Container[str] = ()) -> Plan:
    """Repair the rides promised before `until`, those of the vehicles `first` before the others.

    The earliest comes first, since moving it may help those behind it.
    """
    budget = Budget(FOR_A_DISRUPTION) if budget is None else budget
    plan, tried = link_returns(plan), set[tuple[int, Leeway]]()

    def rank(late: LateRides) -> tuple[bool, int, int]:
        return late.vehicle not in first, late.rides[0].departs, late.rides[0].id

    def repair_one(plan: Plan, leeway: Leeway, least: int) -> Plan | None:
        for late in sorted(_list_late(plan, least, until), key=rank):
            if budget and (late.rides[0].id, leeway) not in tried:
                tried.add((late.rides[0].id, leeway))
                if sooner := _reinsert_sooner(plan, late, leeway, budget):
                    return sooner
        return None

    # The last round is for those whom the second has made late.
    for leeway, least in ((RESCUE, 1), (SHARING_THE_DELAY, PUNCTUAL + 1), (RESCUE, 1)):
        while budget and (sooner := repair_one(plan, leeway, least)):
            plan = sooner
    return plan


def measure_harm(plan: Plan) -> int:
    """Sum the minutes of lateness, with a penalty for each ride that is no longer punctual."""
    return _sum_harm(plan.lateness)


def _sum_harm(lateness: Mapping[Ride, int]) -> int:
    return sum(late + LATE_PENALTY * (late > PUNCTUAL) for late in lateness.values())


def _list_late(plan: Plan, least: int, until: int) -> Iterator[LateRides]:
    for schedule in plan.pool:
        harm = 0
        for job in reversed(schedule.jobs) if schedule.lateness else ():
            harm = harm + _sum_harm(job.lateness) if job.lateness else 0
            if job.promised >= until or max(job.lateness.values(), default=0) < least:
                continue
            leaves = {ride.id: stop.leaves for stop in job.stops for ride in stop.on}
            for rides in group_rides(job.not_boarded) if not any(ride.pinned for ride in job.rides) else ():
                yield LateRides(schedule.vehicle.name, rides, leaves[rides[0].id] - rides[0].departs, harm)


def _reinsert_sooner(plan: Plan, late: LateRides, leeway: Leeway, budget: Budget) -> Plan | None:
    """Reinsert the rides. Return None unless that is a clear gain for everybody together."""
    rides, promised = late.rides, late.rides[0].departs
    budget.spend_insertion()
    if late.harm < LEAST_GAIN:
        return None
    allowed, rest = measure_harm(plan) - LEAST_GAIN, remove(plan, rides)
    if (spare := allowed - measure_harm(rest)) < 0:
        return None
    longest = max(plan.now - promised, 0) + LONGEST_WAIT
    most = min(late.minutes, longest, max(min(spare, PUNCTUAL), spare - LATE_PENALTY))
    left_out = frozenset([late.vehicle] if any(ride.delayed for ride in rides) else [])
    driverless = find_driverless(plan, promised)
    if late.vehicle not in driverless and late.minutes <= DRIVERLESS_PENALTY:
        left_out |= driverless
    elif driverless:  # vehicles with a driver are tried first, and must not win with no gain
        most = min(most, max(late.minutes - LEAST_GAIN, 0))
    sooner = reinsert_all(rest, [Displaced(rides, most, leeway=leeway, left_out=left_out)], budget)
    sooner = sooner and link_returns(sooner)
    return sooner if sooner and measure_harm(sooner) <= allowed else None
