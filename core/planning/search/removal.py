"""Removing rides from a plan, and editing those that are in it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from core.planning.schedule.evaluator import forecast, make_jobs, retime
from core.planning.schedule.model import Job, Ride, Rides, Stop
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.shipment import Option

Edits = Mapping[int, Ride | None]  # by a ride's id, what takes its place


def remove(plan: Plan, rides: Iterable[Ride]) -> Plan:
    """Remove the rides, wherever they are. Those that are aboard or not in the plan are passed over."""
    bookings, changed = {ride.id: ride.booking for ride in rides}, []
    for schedule in plan.schedules.values():
        is_concerned = not schedule.bookings_ahead.isdisjoint(bookings.values())
        if theirs := is_concerned and [ride for ride in schedule.not_boarded if ride.id in bookings]:
            changed.append(remove_from(schedule, theirs, plan.now))
    return plan.with_schedules(changed) if changed else plan


def remove_from(schedule: Schedule, rides: Iterable[Ride], now: int) -> Schedule:
    """Remove the rides from one vehicle's schedule, and time it again."""
    return edit(schedule, {ride.id: None for ride in rides}, now)


def edit(schedule: Schedule, edits: Edits, now: int) -> Schedule:
    """Replace or remove rides in the stops ahead. A stop that nobody needs goes, unless it is a short cut."""
    if not any(ride.id in edits for job in schedule.jobs for ride in job.rides):
        return schedule
    after = forecast(schedule, _edit_jobs(schedule, edits, keep_empty_stops=False), now)
    if not after.lateness:
        return after
    kept = forecast(schedule, _edit_jobs(schedule, edits, keep_empty_stops=True), now)
    is_worse = any(minutes > kept.lateness.get(ride, 0) for ride, minutes in after.lateness.items())
    return kept if is_worse else after


def edit_past_too(schedule: Schedule, edits: Edits, now: int) -> Schedule:
    """Replace or remove rides that are presumed to have boarded. The drives that were made stay."""
    past = tuple(edit_stop(stop, edits) for stop in schedule.past)
    if schedule.begun and schedule.jobs[0].under_way and not _swap(schedule.jobs[0].aboard, edits):
        # Nobody is left aboard, so the job's next stop is reached empty.
        first, *rest = (edit_stop(stop, edits) for stop in schedule.jobs[0].stops)
        jobs = make_jobs([first, *(stop for stop in rest if stop.on or stop.off)])
        if first.on:
            schedule = replace(schedule, past=past, jobs=(*jobs, *schedule.jobs[1:]))
        else:
            reached = first._replace(leaves=first.arrives + schedule.site.service.stop_minutes)
            schedule = replace(schedule, past=(*past, reached), jobs=schedule.jobs[1:], begun=False)
            schedule = forecast(schedule.with_jobs(()), (*jobs, *schedule.jobs), now)
        return retime(edit(schedule, edits, now), now)
    return edit(replace(schedule, past=past), edits, now)


def edit_stop(stop: Stop, edits: Edits) -> Stop:
    """Edit the riders of one stop, and leave its times."""
    if not any(ride.id in edits for ride in stop.aboard + stop.on):
        return stop
    # Sorted as they are when read from their rows, since an edit may give a ride a new id.
    off, on = (tuple(sorted(_swap(rides, edits))) for rides in (stop.off, stop.on))
    return stop._replace(off=off, on=on, aboard=_swap(stop.aboard, edits))


def _swap(rides: Rides, edits: Edits) -> Rides:
    return tuple([new for ride in rides if (new := edits.get(ride.id, ride))])


def _edit_jobs(schedule: Schedule, edits: Edits, keep_empty_stops: bool) -> list[Job]:
    jobs = []
    for job in schedule.jobs:
        if not any(ride.id in edits for ride in job.rides):
            jobs.append(job)
            continue
        stops = [edit_stop(stop, edits) for stop in job.stops]
        # The drive to the first stop of a job under way has begun, so that stop stays.
        needed = [stop for stop in stops[1:] if stop.on or stop.off or keep_empty_stops]
        jobs += make_jobs([stops[0], *needed], stops[0].aboard)
    return jobs


def list_in_the_way(schedule: Schedule, option: Option) -> list[Job]:
    """List the jobs that the vehicle cannot do as well as the option's drives, one after the other."""
    index, times, first, last = schedule.roads.index, schedule.roads.cautious, option.legs[0], option.legs[-1]
    fetch = times.bounds(first.depart)[:, index[first.origin]]
    return [
        job
        for job in schedule.jobs
        if job.stops[-1].leaves + fetch[index[job.stops[-1].station]] > first.depart
        and option.free + times.bounds(job.depart)[index[last.destination], index[job.stops[0].station]]
        > job.depart
    ]


def group_rides(rides: Iterable[Ride]) -> list[Rides]:
    """Group each ride with those for which its vehicle then waits. They come in the order of boarding."""
    groups: list[list[Ride]] = []
    for ride in rides:
        before = (g for g in reversed(groups) if (g[-1].booking, g[-1].part) == (ride.booking, ride.part - 1))
        if ride.awaited and (group := next(before, None)):
            group.append(ride)
        else:
            groups.append([ride])
    return [tuple(group) for group in groups]
