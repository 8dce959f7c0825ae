"""The rules of a plan, checked from its stops alone. It uses neither the evaluator nor the search.

Lateness breaks no rule. So the rules about absences and drivers go by the promises, which no delay moves.
"""

from collections import defaultdict
from collections.abc import Iterator

from core.planning.schedule.model import Job, Ride, ScheduledRide, Stop
from core.planning.schedule.plan import Plan, collect_scheduled_rides
from core.planning.schedule.schedule import Schedule

JobPair = tuple[Job | None, Job]  # a job, after the one before it


def broken_rules(plan: Plan, earlier: Plan | None = None) -> list[str]:
    """List what is wrong with the work ahead: all of it, or what has changed since an `earlier` plan."""
    schedules = plan.changed_since(earlier) if earlier else list(plan.schedules.values())
    faults, bookings = list[str](), set[int]()
    for schedule in schedules:
        old = earlier.schedules[schedule.vehicle.name] if earlier else schedule.with_jobs(())
        were = set(_pair_jobs(old))
        known = were if old.outages == schedule.outages else set()
        faults += (f"{schedule.vehicle.name}: {fault}" for fault in _check_schedule(schedule, known))
        differing = were.symmetric_difference(_pair_jobs(schedule))
        bookings.update(ride.booking for _, job in differing for ride in job.rides)
    return [*faults, *_check_bookings(plan, schedules, bookings), *_check_drivers(plan, schedules)]


def _pair_jobs(schedule: Schedule) -> Iterator[JobPair]:
    return zip((None, *schedule.jobs), schedule.jobs, strict=False)


def _check_schedule(schedule: Schedule, known: set[JobPair]) -> Iterator[str]:
    """Check the first job, and each other one unless it is `known` to be sound after the one before it."""
    station, free = schedule.position
    fixed = schedule.jobs[0].stops[0] if schedule.begun else None
    if any(stop.station not in schedule.roads.index for stop in schedule.ahead if stop is not fixed):
        yield "calls at a station that is gone"
        return
    for previous, job in _pair_jobs(schedule):
        if previous and (previous, job) in known:
            continue
        before = previous.stops[-1] if previous else Stop(station, leaves=free)
        for stop in job.via + job.stops:
            faults = [*_check_riders(schedule, stop)]
            if stop is not fixed:
                faults += [*_check_drive(schedule, before, stop), *_check_deadhead(schedule, job, stop)]
            elif stop.station != station or stop.leaves < free:
                faults.append("is not where and when its position says")
            yield from (f"at {stop.station}, minute {stop.arrives}: {fault}" for fault in faults)
            before = stop
        yield from (f"job of minute {job.promised}: {fault}" for fault in _check_job(schedule, job))


def _check_drive(schedule: Schedule, before: Stop, stop: Stop) -> Iterator[str]:
    kept = [ride for ride in before.aboard if ride not in before.off]
    if sorted(stop.aboard) != sorted([*kept, *before.on]):
        yield "those aboard are not those who got on"
    if stop.sets_off < before.leaves:
        yield "sets off before it is free"
    if stop.aboard and stop.sets_off != before.leaves:
        yield "keeps its riders waiting for nothing"
    at = before.station if before.station in schedule.roads.index else schedule.vehicle.home
    if stop.origin != at and (stop.aboard or not _went_home(schedule, before, stop)):
        yield "sets off from where the vehicle is not"
    if stop.origin != schedule.vehicle.home and not stop.aboard and _went_home(schedule, before, stop, True):
        yield "the day does not start at home"
    errands = [ride.drive for ride in stop.off if ride.errand]
    if stop.origin in schedule.roads.index:
        minutes = (
            errands[0]
            if errands
            else schedule.roads.expected.minutes(stop.origin, stop.station, stop.sets_off)
        )
        if stop.arrives - stop.sets_off != minutes:
            yield "wrong travel time"
    if stop.leaves - stop.arrives < schedule.site.service.stop_minutes * (stop.arrives > stop.sets_off):
        yield "leaves no time to get on or off"


def _went_home(schedule: Schedule, before: Stop, stop: Stop, surely: bool = False) -> bool:
    """Tell whether time off between two stops let the vehicle drive home, or was `surely` long enough."""
    home, roads = schedule.vehicle.home, schedule.roads
    drive = roads.minutes_home(before.station, home)
    rest = schedule.rota.last_rest(before.leaves, stop.sets_off, roads.farthest[home] if surely else drive)
    if rest is None or max(rest[0], before.leaves) + drive > stop.sets_off:
        return False
    return rest[1] <= stop.sets_off and before.leaves <= rest[0] if surely else stop.origin == home


def _check_deadhead(schedule: Schedule, job: Job, stop: Stop) -> Iterator[str]:
    if stop.aboard or stop.origin == stop.station:
        return
    if any(since <= job.promised for since, _ in schedule.away(stop.sets_off, stop.arrives)):
        yield "drives empty outside the hours or the shift, or in a break or an outage"
    if any(change <= job.promised for change in schedule.crew.changes(stop.sets_off, stop.arrives)):
        yield "drives empty across a change of driver"


def _check_riders(schedule: Schedule, stop: Stop) -> Iterator[str]:
    staying = [ride for ride in stop.aboard if ride not in stop.off]
    onward = [*staying, *stop.on]
    if stop.on and sum(ride.passengers for ride in onward) > schedule.vehicle.seats:
        yield "more riders than seats"
    if len({(ride.booking, ride.part) for ride in onward}) < len(onward):
        yield "carries one party twice"
    if len(onward) > 1 and any(ride.errand for ride in onward):
        yield "shares an errand"
    if any(ride not in stop.aboard or ride.destination != stop.station for ride in stop.off):
        yield "somebody gets off at the wrong place"
    if any(ride.nonstop for ride in staying):
        yield "a non-stop ride stops on the way"
    for ride in stop.on:
        if ride.passengers < 1:
            yield "holds seats for nobody"
        if ride.origin != stop.station:
            yield "somebody gets on at the wrong place"
        if stop.leaves < ride.departs:
            yield "leaves before its promise"
        if ride.awaited and not any(other.booking == ride.booking for other in stop.off):
            yield "the vehicle has not waited for the same people"


def _check_job(schedule: Schedule, job: Job) -> Iterator[str]:
    if job.stops[-1].onward:
        yield "somebody never gets off"
    if job.under_way:
        return
    for stop in job.stops:
        if any(new.departs > ride.latest for new in stop.on for ride in stop.aboard if ride not in stop.off):
            yield "keeps somebody aboard for a pickup after their latest arrival"
    if any(job.depart < until for _, until in schedule.away(job.promised, job.promised_end)):
        yield "outside the hours or the shift, or in a break or an outage"
    if schedule.crew.changes(job.promised, job.promised_end) and not all(r.keeps_driver for r in job.rides):
        yield "runs across a change of driver"


def _check_bookings(plan: Plan, schedules: list[Schedule], bookings: set[int]) -> Iterator[str]:
    """Check the rules that span vehicles. Most rides are a whole booking, and need no look elsewhere."""
    bookings = {ride.booking for one in schedules for ride in one.not_boarded} & bookings
    holders: dict[int, list[Ride]] = defaultdict(list)
    for schedule in plan.schedules.values():
        for ride in () if schedule.bookings_ahead.isdisjoint(bookings) else schedule.not_boarded:
            holders[ride.booking].append(ride)
    in_parts = set[int]()
    for booking in sorted(bookings):
        theirs = holders[booking]
        if len({ride.id for ride in theirs}) < len(theirs):
            yield f"booking {booking}: a ride is in two vehicles"
        whole = len({ride.part for ride in theirs}) == len(theirs) and all(
            r.passengers == r.party for r in theirs
        )
        if not whole or any(ride.part and not ride.awaited for ride in theirs):
            in_parts.add(booking)
    for booking, rides in _collect_rides(plan, in_parts).items():
        yield from (f"booking {booking}: {fault}" for fault in _check_parts(rides, holders[booking]))


def _collect_rides(plan: Plan, bookings: set[int]) -> dict[int, list[ScheduledRide]]:
    """Return each booking's rides, as `Plan.list_rides` would, in one pass over the stops."""
    rides: dict[int, list[ScheduledRide]] = {booking: [] for booking in sorted(bookings)}
    carriers = (one for one in plan.schedules.values() if not one.bookings.isdisjoint(bookings))
    for scheduled in collect_scheduled_rides(carriers, bookings) if bookings else ():
        rides[scheduled.ride.booking].append(scheduled)
    return rides


def _check_parts(scheduled_rides: list[ScheduledRide], not_boarded: list[Ride]) -> Iterator[str]:
    for scheduled in (scheduled for scheduled in scheduled_rides if scheduled.ride in not_boarded):
        ride = scheduled.ride
        if (
            sum(other.ride.passengers for other in scheduled_rides if other.ride.part == ride.part)
            != ride.party
        ):
            yield "a part does not have exactly its party's seats"
        if scheduled.depart < min(
            (other.arrive for other in scheduled_rides if other.ride.part == ride.part - 1), default=0
        ):
            yield "a way back leaves before its way out arrives"


def _check_drivers(plan: Plan, schedules: list[Schedule]) -> Iterator[str]:
    drivers = {stint.driver for one in schedules if not one.crew.never_changes for stint in one.crew.stints}
    for driver in sorted(drivers):
        theirs = (one for one in plan.schedules.values() if any(s.driver == driver for s in one.crew.stints))
        jobs = [(one, job) for one in theirs for job in one.jobs if one.driver_of(job) == driver]
        jobs.sort(key=lambda found: found[1].promised)
        for place, (one, job) in enumerate(jobs):
            for other, its in jobs[place + 1 :]:
                if its.promised >= job.promised_end:
                    break
                if one is not other and job.promised < its.promised_end:
                    yield f"driver {driver} has jobs in {one.vehicle.name} and {other.vehicle.name} at once"
