"""After a change of drivers: jobs that have lost theirs, or now have two, go to other vehicles."""

from collections.abc import Collection

from core.planning.schedule.model import Job
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.budget import Budget
from core.planning.search.reinsertion import Displaced, reinsert_all
from core.planning.search.removal import group_rides
from core.site.clock import Period


def list_driven(plan: Plan) -> set[int]:
    """List the ids of the rides whose job has one driver for the whole of it."""
    jobs = (job for one in plan.schedules.values() for job in one.jobs if _has_a_driver(one, job))
    return {ride.id for job in jobs for ride in job.rides}


def find_drivers(plan: Plan, were_driven: Collection[int], budget: Budget) -> Plan:
    """Move the jobs that run across a change of driver, or whose rides `were_driven` and no longer are."""
    jobs = [
        job
        for one in plan.pool
        for job in one.jobs
        if one.may_give_up(job, True) and not _has_a_driver(one, job)
    ]
    for job in sorted(jobs, key=lambda job: job.promised):
        crosses, ids = job.rides[0].keeps_driver, {ride.id for ride in job.rides}
        if not crosses and (not budget or ids.isdisjoint(were_driven)):
            continue
        rides = group_rides(ride for one in plan.pool for ride in one.not_boarded if ride.id in ids)
        moved = reinsert_all(plan, [Displaced(some, plan.lateness.get(some[0], 0)) for some in rides], budget)
        if moved and (crosses or ids <= list_driven(moved)):
            plan = moved
    return plan


def use_idle_drivers(plan: Plan, period: Period, budget: Budget) -> Plan:
    """Under `fleet`, move that period's unfrozen jobs that have no driver to vehicles with one."""
    if plan.site.service.policy != "fleet" or not any(one.crew.stints for one in plan.pool):
        return plan
    start, end = period
    jobs = (
        job
        for one in plan.pool
        for job in one.jobs
        if job.promised < end and start < job.end and one.may_give_up(job)
    )
    return find_drivers(plan, {ride.id for job in jobs for ride in job.rides}, budget)


def _has_a_driver(schedule: Schedule, job: Job) -> bool:
    return not job.rides[0].keeps_driver and schedule.driver_of(job) is not None
