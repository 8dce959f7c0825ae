"""Fitting the plan to new facts: an outage, other drivers, other roads or another config.

Each vehicle keeps the jobs that it can still drive, however late. The riders of the others are reinserted,
and only they can be lost. Repair follows.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from core.planning.actions.changes import resize
from core.planning.actions.observations import observe_arrival
from core.planning.actions.repair import LONGEST_WAIT, RESCUE, repair
from core.planning.schedule.evaluator import NO_MARGINS, make_jobs, retime
from core.planning.schedule.model import OUTBOUND, Job, Ride, Rides
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.budget import FOR_A_DISRUPTION, Budget
from core.planning.search.reinsertion import Displaced, find_arrival, list_waits, reinsert
from core.planning.search.removal import edit_past_too, edit_stop, group_rides, remove
from core.site.clock import Period


@dataclass(frozen=True)
class Adapted:
    """`lost` has the first ride of each booking that could not be kept, latest booking first.

    `stranded` are the rides that were aboard a vehicle that could not go on.
    """

    plan: Plan
    lost: Sequence[Ride] = ()
    stranded: Sequence[Ride] = ()


def take_out(plan: Plan, vehicle: str, start: int, end: int) -> Adapted:
    """Begin an outage. If it begins now, the first vehicle that can fetches the riders on board."""
    before, schedule, budget = plan, plan.schedules[vehicle], Budget(FOR_A_DISRUPTION)
    stranded = schedule.list_aboard(plan.now) if start <= plan.now else ()
    later = [r for ride in stranded for r in plan.not_boarded(ride.booking) if r.part > ride.part]
    # A way back in another vehicle that waits for the rest of the party is not concerned.
    later = [ride for ride in later if not ride.awaited or ride in schedule.not_boarded]
    rescues = [_make_rescue(plan, schedule, ride) for ride in stranded if not ride.errand]
    plan = remove(plan, later)
    schedule = _unload_stranded(plan.schedules[vehicle], stranded, plan.now)
    schedule, displaced = _drop_infeasible_jobs(
        replace(schedule, outages=(*schedule.outages, (start, end))), plan.now, (start, end)
    )
    plan, left_behind = reinsert(plan.with_schedules([schedule]), rescues, budget)
    left_behind += [ride for ride in stranded if ride.errand]
    rescued = [ride for ride in stranded if ride.booking not in {other.booking for other in left_behind}]
    for ride in rescued:
        arrived = next(
            scheduled.arrive for scheduled in before.list_rides(ride.booking) if scheduled.ride.id == ride.id
        )
        theirs = [other for other in later if other.booking == ride.booking]
        displaced += [_postpone_return(plan, rides, arrived) for rides in group_rides(theirs)]
    return replace(_seat_displaced(before, plan, displaced, budget, left_behind), stranded=stranded)


def adapt(plan: Plan, budget: Budget, retired: Sequence[Schedule] = ()) -> Adapted:
    """Fit a plan to roads, drivers or a config that it was not made for. `retired` vehicles are gone."""
    schedules, displaced, lost = [], list[Displaced](), list[Ride]()
    for schedule in plan.schedules.values():
        if cut_off := _list_cut_off(schedule):
            schedule, lost = _erase(schedule, cut_off), [*lost, *cut_off]
        kept, dropped = _drop_infeasible_jobs(schedule, plan.now)
        schedules.append(kept)
        displaced += dropped
    for schedule in retired:
        displaced += [one for job in schedule.jobs for one in _displace(schedule, job, plan.now)]
    return _seat_displaced(plan, plan.with_schedules(schedules), displaced, budget, lost)


def retire(schedule: Schedule) -> Schedule:
    """Return what is kept of a vehicle that is gone: its past, and the rest of the rides that are aboard."""
    gone = dict.fromkeys(ride.id for ride in schedule.not_boarded)
    begun = [edit_stop(stop, gone) for stop in schedule.jobs[0].stops] if schedule.begun else []
    kept = (stop for stop in begun if stop.aboard or (stop is begun[0] and stop.has_drive))
    return replace(schedule, past=(*schedule.past, *kept), jobs=(), begun=False)


def _make_rescue(plan: Plan, schedule: Schedule, ride: Ride) -> Displaced:
    """Promise the first slot at which a vehicle can fetch them from the last station that they passed."""
    stop, departs = schedule.jobs[0].stops[0], plan.site.calendar.next_slot(plan.now)
    origin = stop.origin if stop.arrives > plan.now else stop.station
    origin = ride.origin if origin == ride.destination else origin
    on_the_map = origin in plan.roads.index and ride.destination in plan.roads.index
    drive = plan.roads.cautious.minutes(origin, ride.destination, departs) if on_the_map else ride.drive
    latest = departs + drive + plan.site.service.detour * (not ride.nonstop)
    rescue = ride.release()._replace(origin=origin, departs=departs, latest=latest, drive=drive, ready=0)
    shifts = list_waits(LONGEST_WAIT, plan.site.service.slot_minutes)
    return Displaced((rescue,), shifts=shifts, leeway=RESCUE, may_split=True)


def _unload_stranded(schedule: Schedule, stranded: Rides, now: int) -> Schedule:
    """Take the stranded riders off the vehicle. An errand has been driven as far as it got."""
    if stranded and stranded[0].errand:
        ended = observe_arrival(schedule, len(schedule.past), now)
        stop = ended.jobs[0].stops[0]._replace(arrived=None)
        return replace(ended, past=(*ended.past, stop), jobs=ended.jobs[1:], begun=False)
    return edit_past_too(schedule, dict.fromkeys(ride.id for ride in stranded), now) if stranded else schedule


def _postpone_return(plan: Plan, rides: Rides, were_to_arrive: int) -> Displaced:
    """Put off a way back that rescued riders would miss, if possible by as much as they are late."""
    slot, arrives = plan.site.service.slot_minutes, find_arrival(plan, rides[0])
    if arrives <= rides[0].departs:
        return Displaced(rides, may_split=True)
    whole_stay = plan.site.service.whole_slots(arrives - were_to_arrive)
    return Displaced(
        rides, shifts=[whole_stay + wait for wait in list_waits(LONGEST_WAIT, slot)], may_split=True
    )


def _list_cut_off(schedule: Schedule) -> Rides:
    """List the riders aboard whose further way leads from or to a station that has left the config."""
    if not schedule.begun:
        return ()
    first, known = schedule.jobs[0].stops[0], schedule.roads.index
    staying = (ride for ride in first.aboard if ride not in first.off)
    return tuple(ride for ride in staying if first.station not in known or ride.destination not in known)


def _erase(schedule: Schedule, rides: Rides) -> Schedule:
    """Take riders out of every stop, without asking the roads."""
    gone = dict.fromkeys(ride.id for ride in rides)
    first, *rest = (edit_stop(stop, gone) for stop in schedule.jobs[0].stops)
    past = tuple(edit_stop(stop, gone) for stop in schedule.past)
    return schedule.with_stops(
        (*past, first, *rest, *schedule.ahead[len(rest) + 1 :]),
        len(past) + (not (first.aboard or first.on)),
        bool(first.aboard or first.on),
        schedule.position,
    )


def _drop_infeasible_jobs(
    schedule: Schedule, now: int, outage: Period = (0, 0)
) -> tuple[Schedule, list[Displaced]]:
    """Retime the jobs that the vehicle can still drive. Return its schedule, and its other jobs' riders."""
    jobs, displaced = list[Job](), list[Displaced]()
    for job in schedule.jobs:
        if _can_stay(schedule, job, now, outage):
            jobs.append(_mark_handover(schedule, job))
            continue
        displaced += _displace(schedule, job, now)
        gone = dict.fromkeys(ride.id for ride in job.not_boarded)
        first, *rest = (edit_stop(stop, gone) for stop in job.stops)
        jobs += make_jobs([first, *(stop for stop in rest if stop.off)], first.aboard)
    return retime(schedule, now, jobs), displaced


def _can_stay(schedule: Schedule, job: Job, now: int, outage: Period) -> bool:
    if (
        any(stop.station not in schedule.roads.index for stop in job.stops)
        or job.load > schedule.vehicle.seats
    ):
        return False
    if outage[0] < job.end and (now if job.under_way else job.depart) < outage[1]:
        return False
    absences = schedule.away(job.promised, job.promised_end)
    return job.under_way or not any(job.depart < until for _, until in absences)


def _displace(schedule: Schedule, job: Job, now: int) -> list[Displaced]:
    """List the job's riders for reinsertion. Those who are late or about to leave may get a late car."""
    urgent = bool(job.lateness) or (schedule.is_frozen(job) and not job.under_way)
    late, leeway = (max(now - job.promised, 0) + LONGEST_WAIT, RESCUE) if urgent else (0, NO_MARGINS)
    return [Displaced(rides, late, leeway=leeway, may_split=True) for rides in group_rides(job.not_boarded)]


def _mark_handover(schedule: Schedule, job: Job) -> Job:
    """Leave a job that runs across a change of driver with the first, until another car takes it."""
    crosses = bool(schedule.crew.changes(job.promised, job.promised_end))
    edits = {r.id: r._replace(keeps_driver=crosses) for r in job.rides if r.keeps_driver != crosses}
    return Job(tuple(edit_stop(stop, edits) for stop in job.stops)) if edits and not job.under_way else job


def _seat_displaced(
    before: Plan, plan: Plan, displaced: Iterable[Displaced], budget: Budget, lost: Sequence[Ride]
) -> Adapted:
    """Reinsert the riders, and repair. Those who have set out come first, then the earlier booking."""
    gone = {ride.booking for ride in lost}

    def rank(one: Displaced) -> tuple[bool, int]:
        booking = one.rides[0].booking
        is_out = one.rides[0].departs < plan.now or not any(
            r.part == OUTBOUND for r in before.not_boarded(booking)
        )
        return not is_out, booking

    plan, unseated = reinsert(
        plan, sorted((one for one in displaced if one.rides[0].booking not in gone), key=rank), budget
    )
    lost = sorted([*lost, *unseated], key=lambda ride: -ride.booking)
    for ride in lost:
        plan = drop_lost(before, plan, ride, budget)
    return Adapted(repair(plan, budget), lost)


def drop_lost(before: Plan, plan: Plan, lost: Ride, budget: Budget) -> Plan:
    """Remove what a booking no longer needs after losing that ride. Those who left keep their way back."""
    booking, rides = lost.booking, plan.not_boarded(lost.booking)
    left = [scheduled.ride for scheduled in plan.list_rides(booking) if scheduled.ride not in rides]
    people_out = sum(ride.passengers for ride in left if ride.part == OUTBOUND)
    if not people_out:
        return remove(plan, rides)
    if lost.part == OUTBOUND:
        return _keep_ways_back(before, _remove_ways_out(plan, booking), booking, people_out, budget)
    others_go_on = any(ride.part == lost.part for ride in (*left, *rides))
    return resize(plan if others_go_on else remove(plan, rides), booking, lost.party)


def _remove_ways_out(plan: Plan, booking: int) -> Plan:
    """Remove the booking's ways out that have not left, with the rides that their vehicles wait for."""
    groups = (group for schedule in plan.pool for group in group_rides(schedule.not_boarded))
    ways_out = (group for group in groups if (group[0].booking, group[0].part) == (booking, OUTBOUND))
    return remove(plan, [ride for group in ways_out for ride in group])


def _keep_ways_back(before: Plan, plan: Plan, booking: int, people: int, budget: Budget) -> Plan:
    """Give each later part seats for exactly so many: the part of a split party that has left."""
    plan = resize(plan, booking, people)
    for back in {ride.part: ride for ride in before.not_boarded(booking) if ride.part}.values():
        seats = sum(
            scheduled.ride.passengers
            for scheduled in plan.list_rides(booking)
            if scheduled.ride.part == back.part
        )
        if seats < people:
            more = back._replace(id=plan.next_id, passengers=people - seats)
            plan = reinsert(plan, [Displaced((more,), may_split=True)], budget).plan
    return resize(plan, booking, people)
