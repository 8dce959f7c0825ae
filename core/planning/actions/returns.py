"""A way back that its vehicle does not wait for still cannot leave before the way out has arrived."""

from collections.abc import Iterator

from core.planning.schedule.evaluator import forecast, make_jobs
from core.planning.schedule.model import Ride, Stop
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.reinsertion import find_arrival
from core.planning.search.removal import edit, group_rides, remove_from


def link_returns(plan: Plan) -> Plan:
    """Let each way back wait for its riders, and no longer than that. Its promise stays."""
    while stale := next(_find_stale(plan), None):
        schedule, ride, ready = stale
        waiting = ride._replace(ready=ready)
        if ready > ride.boards and _holds_up_a_way_out(plan, schedule, ride, ready):
            plan = plan.with_schedules([_put_behind(schedule, waiting, plan.now)])
        else:
            plan = plan.with_schedules([edit(schedule, {ride.id: waiting}, plan.now)])
    return plan


def _find_stale(plan: Plan) -> Iterator[tuple[Schedule, Ride, int]]:
    """Yield the ways back whose `ready` is out of date, with what it should be."""
    returns = [(one, ride) for one in plan.schedules.values() for ride in one.released_returns]
    for schedule, ride in sorted(returns, key=lambda found: found[1].departs):
        arrives = find_arrival(plan, ride)
        ready = arrives if arrives > ride.departs else 0
        if max(ready, plan.now) != max(ride.ready, plan.now):
            yield schedule, ride, ready


def _holds_up_a_way_out(plan: Plan, schedule: Schedule, ride: Ride, ready: int) -> bool:
    """Tell whether waiting would delay riders for whom another way back waits. That could be a deadlock."""
    waited_for = {(r.booking, r.part - 1) for one in plan.schedules.values() for r in one.released_returns}
    stops = schedule.ahead
    pickup = next(place for place, stop in enumerate(stops) if ride in stop.on)
    later = (other for stop in stops[pickup + 1 :] for other in stop.off if other.id != ride.id)
    theirs = {r.id for rides in group_rides(schedule.not_boarded) if rides[0] == ride for r in rides}
    return any(r.id not in theirs and r.departs < ready and (r.booking, r.part) in waited_for for r in later)


def _put_behind(schedule: Schedule, ride: Ride, now: int) -> Schedule:
    """Make the ride a job of its own, after every job that was promised for before it is ready."""
    (rides,) = (rides for rides in group_rides(schedule.not_boarded) if rides[0].id == ride.id)
    rest = remove_from(schedule, rides, now)
    place = max((n + 1 for n, job in enumerate(rest.jobs) if job.promised < ride.ready), default=0)
    job = make_jobs(
        stop for r in (ride, *rides[1:]) for stop in (Stop(r.origin, on=(r,)), Stop(r.destination, (r,)))
    )
    return forecast(rest, (*rest.jobs[:place], *job, *rest.jobs[place:]), now)
