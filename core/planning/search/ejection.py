"""Under `fleet`, before a refusal: ejecting riders from a vehicle, to be seated elsewhere on time."""

from collections.abc import Iterator

from core.planning.schedule.model import Ride, Rides
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.budget import Budget
from core.planning.search.gaps import Gaps
from core.planning.search.insertion import insert
from core.planning.search.moves import get_chains
from core.planning.search.removal import group_rides, list_in_the_way, remove_from
from core.planning.search.shipment import Option, Shipment

Ejection = tuple[Schedule, list[Ride]]  # a schedule with the new riders, and those who had to make way


def find_ejections(plan: Plan, shipment: Shipment, budget: Budget) -> Iterator[Ejection]:
    """Yield ways to fit the whole party into one vehicle, for as long as the budget lasts."""
    if plan.site.service.policy != "fleet" or not (shipment.options and plan.pool and budget):
        return
    gaps = Gaps.around(plan, shipment)
    for schedule, ejected, options in _list_tries(plan, gaps, shipment):
        if not budget:
            return
        rest = plan.compute_once(_eject, schedule, tuple(ejected))
        for option in options:
            budget.spend_insertion()
            if taken := insert(rest, option, plan.now, shipment.leeway):
                yield taken, ejected
                break


def _eject(plan: Plan, schedule: Schedule, rides: Rides) -> Schedule:
    """Remove the rides. This is cached on the plan, since nearby times eject the same ones."""
    return remove_from(schedule, rides, plan.now)


def _list_tries(
    plan: Plan, gaps: Gaps, shipment: Shipment
) -> Iterator[tuple[Schedule, list[Ride], list[Option]]]:
    """Yield a vehicle, the rides to eject from it, and the options that might then fit."""
    big_enough = [schedule for schedule in gaps.schedules if schedule.vehicle.seats >= shipment.passengers]
    # Chains move whole tails. Among unlike vehicles it can take single jobs: a van's, to a small car.
    chains = get_chains(plan, gaps, shipment)
    for option in filter(chains.could_admit, shipment.departures if chains.has_unlike_vehicles else ()):
        for schedule in sorted(big_enough, key=lambda schedule: -schedule.vehicle.seats):
            jobs = list_in_the_way(schedule, option)
            if jobs and all(schedule.may_give_up(job) for job in jobs):
                yield schedule, [ride for job in jobs for ride in job.rides], [option]
    # With stops, one rider may stand in the way who would fit into a car that passes.
    for schedule in big_enough if plan.site.service.detour else ():
        in_the_way = [(option, list_in_the_way(schedule, option)) for option in shipment.departures]
        for job in dict.fromkeys(job for _, jobs in in_the_way for job in jobs):
            if schedule.may_give_up(job, shipment.leeway.frozen):
                options = [option for option, jobs in in_the_way if job in jobs]
                yield from ((schedule, list(rides), options) for rides in group_rides(job.rides))
