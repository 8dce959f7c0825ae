"""The evaluator: the one place that times a vehicle's stops, and says whether they fit.

It makes one forward pass from the vehicle's position, on two clocks: the expected one, and the cautious one
of new promises. Nothing leaves before its promise. Work that was promised for before an absence is finished,
even into it; other work waits until the absence is over. So timing never fails, and lateness is its result.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from core.planning.schedule.deadhead import Availability, plan_deadhead
from core.planning.schedule.model import Job, Rides, Stop
from core.planning.schedule.schedule import Schedule


class Leeway(NamedTuple):
    """What a change may do to the rides that are planned."""

    margins: bool = True  # whether promises must hold on the cautious clock too
    max_delay: int = 0  # the minutes by which a ride may become late
    frozen: bool = False  # whether frozen jobs may go to another vehicle


WITH_MARGINS = Leeway()
NO_MARGINS = Leeway(margins=False)


def forecast(schedule: Schedule, jobs: Sequence[Job], now: int) -> Schedule:
    """Return the schedule with these jobs, timed. Only what the change reaches is timed again."""
    schedule = _keep_drive(schedule, jobs)
    own, same = schedule.jobs, 0
    while same < min(len(jobs), len(own)) and jobs[same] is own[same]:
        same += 1
    timed = list(jobs[:same])
    for place in range(same, len(jobs)):
        job = _time_job(schedule, jobs[place], timed[-1] if timed else None, now)
        timed.append(job)
        if job is jobs[place] and (rest := tuple(jobs[place:])) == own[-len(rest) :]:
            return schedule.with_jobs((*timed, *rest[1:]))
    return schedule.with_jobs(tuple(timed))


def retime(schedule: Schedule, now: int, jobs: Sequence[Job] | None = None) -> Schedule:
    """Time all the jobs again, its own or these, after a change to the vehicle, its position or the roads."""
    jobs = schedule.jobs if jobs is None else jobs
    schedule, timed = _keep_drive(schedule, jobs), list[Job]()
    for job in jobs:
        timed.append(_time_job(schedule, job, timed[-1] if timed else None, now))
    return schedule.with_jobs(tuple(timed))


def fit(schedule: Schedule, jobs: Sequence[Job], now: int, leeway: Leeway) -> Schedule | None:
    """Time the jobs. Return None if one breaks a rule, or a stop is later than both before and promised."""
    after, own = forecast(schedule, jobs, now), set(schedule.jobs)
    if leeway.frozen and _joins_too_late(schedule, after, now):
        return None
    overtime = 0
    for asked, job in zip(jobs, after.jobs, strict=True):
        if job not in own:
            if _is_later(asked, job, leeway) or (asked not in own and _breaks_a_rule(schedule, job, leeway)):
                return None
            overtime += _count_overtime(schedule, job)
    if overtime > leeway.max_delay:
        overtime -= sum(_count_overtime(schedule, job) for job in own.difference(after.jobs))
    return after if overtime <= leeway.max_delay else None


def make_jobs(stops: Iterable[Stop], aboard: Rides = ()) -> list[Job]:
    """Group stops into jobs. Merge calls at one station, and drop empty ones between jobs."""
    merged: list[Stop] = []
    for stop in stops:
        if merged and aboard and stop.station == merged[-1].station and not stop.is_errand:
            merged[-1] = _merge(merged[-1], stop)
        elif aboard or stop.on:
            merged.append(stop if stop.aboard == aboard else stop._replace(aboard=aboard))
        else:
            continue
        aboard = merged[-1].onward
    jobs, run = [], list[Stop]()
    for stop in merged:
        ends_here = run or stop.aboard
        if ends_here and len(stop.off) == len(stop.aboard) and not any(ride.awaited for ride in stop.on):
            jobs.append(Job((*run, stop._replace(on=()) if stop.on else stop)))
            run = [stop._replace(off=(), aboard=())] if stop.on else []
        else:
            run.append(stop)
    return jobs


def _merge(first: Stop, second: Stop) -> Stop:
    """Make one stop of two. Its times, which say how late it may be, are the stricter ones."""
    arriving, leaving = [s for s in (first, second) if s.off] or [first], [s for s in (first, second) if s.on]
    return Stop(
        first.station,
        tuple(sorted(first.off + second.off)),
        tuple(sorted(first.on + second.on)),
        first.aboard,
        arrives=min([max(stop.arrives, _find_latest_arrival(stop)) for stop in arriving]),
        leaves=min([stop.leaves for stop in leaving], default=0),
        arrives_by=min([max(stop.arrives_by, _find_latest_arrival(stop)) for stop in arriving]),
        leaves_by=min([stop.leaves_by for stop in leaving], default=0),
    )


def _find_latest_arrival(stop: Stop) -> int:
    return min([ride.latest for ride in stop.off], default=0)


def _keep_drive(schedule: Schedule, jobs: Sequence[Job]) -> Schedule:
    """Let the vehicle finish its present drive empty, if the jobs no longer begin with that stop."""
    if not schedule.begun or schedule.jobs[0].under_way:
        return schedule
    stop, service = schedule.jobs[0].stops[0], schedule.site.service.stop_minutes
    fetched = {ride.id for ride in stop.on}
    if (
        jobs
        and jobs[0].stops[0].station == stop.station
        and any(r.id in fetched for r in jobs[0].stops[0].on)
    ):
        return schedule
    driven = stop._replace(on=(), leaves=stop.arrives + service, leaves_by=stop.arrives_by + service)
    past = (*schedule.past, driven) if stop.has_drive else schedule.past
    return replace(schedule, past=past, jobs=(), begun=False)


def _time_job(schedule: Schedule, job: Job, before: Job | None, now: int) -> Job:
    """Time one job that follows the job `before`. Return the same object if no time changes."""
    roads, service = schedule.roads, schedule.site.service.stop_minutes
    via, stop = _time_first_stop(schedule, job, before, now)
    stops = [stop]
    for station, off, on, aboard, *_ in job.stops[1:]:
        origin, sets_off = stop.station, stop.leaves
        if off and off[0].errand:
            arrives, arrives_by = sets_off + off[0].drive, stop.leaves_by + off[0].drive
        else:
            arrives = sets_off + roads.expected.minutes(origin, station, sets_off)
            arrives_by = stop.leaves_by + roads.cautious.minutes(origin, station, stop.leaves_by)
        leaves = max([arrives + service, *[ride.boards for ride in on]])
        leaves_by = max(arrives_by + service, leaves)
        stop = Stop(station, off, on, aboard, origin, sets_off, arrives, leaves, arrives_by, leaves_by)
        stops.append(stop)
    timed = tuple(stops)
    return job if timed == job.stops and via == job.via else Job(timed, via)


def _time_first_stop(
    schedule: Schedule, job: Job, before: Job | None, now: int
) -> tuple[tuple[Stop, ...], Stop]:
    """Time the job's first stop, and find the stops via which the vehicle gets there."""
    stop, service = job.stops[0], schedule.site.service.stop_minutes
    due = max([ride.boards for ride in stop.on], default=0)
    if not stop.aboard:
        due = _wait_out_absences(schedule, job, due)
    if before is None and schedule.begun:
        drive = schedule.jobs[0].stops[0]
        leaves = max(due, schedule.position.minute, now if stop.onward else 0)
        leaves_by = max(leaves, drive.arrives_by + service) if drive.has_drive else leaves
        return (), drive._replace(
            off=stop.off, on=stop.on, aboard=stop.aboard, leaves=leaves, leaves_by=leaves_by
        )
    if before is None:
        ready = Availability(*schedule.position, schedule.position.minute)
    else:
        last = before.stops[-1]
        ready = Availability(last.station, last.leaves, last.leaves_by)
    *via, there = plan_deadhead(schedule, job, ready, due, now)
    return tuple(via), there


def _wait_out_absences(schedule: Schedule, job: Job, due: int) -> int:
    """Return when the job may begin, if its promises fall in an absence of this vehicle."""
    return max([due, *[until for _, until in schedule.away(job.promised, job.promised_end)]])


def _is_later(asked: Job, job: Job, leeway: Leeway) -> bool:
    """Tell whether a stop of the timed job misses its promise, and by more than it did before."""
    for was, stop in zip(asked.stops, job.stops, strict=True):
        if stop.on:
            due = min([ride.departs for ride in stop.on]) + leeway.max_delay
            if stop.leaves > max(due, was.leaves) or (
                leeway.margins and stop.leaves_by > max(due, was.leaves_by)
            ):
                return True
        if stop.off:
            due = _find_latest_arrival(stop) + leeway.max_delay
            if stop.arrives > max(due, was.arrives):
                return True
            if leeway.margins and stop.arrives_by > max(due, was.arrives_by):
                return True
    return False


def _joins_too_late(before: Schedule, after: Schedule, now: int) -> bool:
    """Tell whether somebody is added to a stop that riders leave in this minute. They may be gone already."""
    if not (before.jobs and after.jobs):
        return False
    was, stop = before.jobs[0].stops[0], after.jobs[0].stops[0]
    is_leaving = bool(was.onward) and was.leaves <= now and stop.station == was.station
    return is_leaving and not {ride.id for ride in stop.on} <= {ride.id for ride in was.on}


def _breaks_a_rule(schedule: Schedule, job: Job, leeway: Leeway) -> bool:
    if job.load > schedule.vehicle.seats:
        return True
    changes_driver = schedule.crew.changes(job.promised, job.promised_end)
    if changes_driver and not all(ride.keeps_driver for ride in job.rides):
        return True
    detour = schedule.site.service.detour
    return len(job.rides) > 1 and not all(_may_share(stop, detour, leeway) for stop in job.stops)


def _may_share(stop: Stop, detour: int, leeway: Leeway) -> bool:
    """Check the rules of sharing at one stop."""
    onward = stop.onward
    for ride in onward[: len(onward) - len(stop.on)]:
        if ride.nonstop or any(other.departs > ride.latest for other in stop.on):
            return False
    if len(onward) > 1 and any(ride.errand for ride in onward):
        return False
    # Two shares of a party may meet in one vehicle, but only if they get on together.
    if any(a[1:3] == b[1:3] and a.departs != b.departs for a in stop.on for b in onward):
        return False
    awaited = {ride.booking for ride in stop.on if ride.awaited}
    staying = [ride for ride in stop.off if ride.booking in awaited]
    if leeway.margins and any(not r.nonstop and stop.arrives_by < r.latest - detour for r in staying):
        return False  # a short cut would draw their stay out by more than the detour
    return len(awaited) < 2 or not any(ride.nonstop for ride in staying)


def _count_overtime(schedule: Schedule, job: Job) -> int:
    """Count the minutes for which the job runs on into an absence, or past a change of driver."""
    start = min(job.depart, job.promised_end)
    edges = [since for since, _ in schedule.away(start, job.end) if since >= job.promised_end]
    edges += schedule.crew.changes(job.promised, job.end)
    return job.end - min(edges, default=job.end)
