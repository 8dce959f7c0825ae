"""Taking back a tap: a vehicle gets its earlier position, and earlier rides are reinserted."""

from dataclasses import dataclass, field, replace

from core.planning.actions.changes import resize
from core.planning.actions.repair import LONGEST_WAIT, REPAIRED_AHEAD, RESCUE, repair
from core.planning.schedule.evaluator import make_jobs, retime
from core.planning.schedule.model import Position, Ride, ScheduledRide, Stops
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.budget import FOR_A_DISRUPTION, Budget
from core.planning.search.reinsertion import Displaced, reinsert
from core.planning.search.removal import edit_stop, group_rides, remove

Promises = list[tuple[int, int, int]]  # part, departure and people


@dataclass(frozen=True)
class Whereabouts:
    """A vehicle's `stops` from minute `since` to the end of the job in hand. So many were `left`."""

    vehicle: str
    since: int
    stops: Stops
    left: int
    position: Position


@dataclass(frozen=True)
class Before:
    """A plan at minute `then`, as far as a tap changed it.

    `rides` are those that the tap took from each vehicle, and `left` is what it left each booking concerned.
    """

    then: int
    rides: dict[str, list[Ride]]
    left: dict[int, Promises]
    whereabouts: Whereabouts | None = None
    late: dict[int, int] = field(default_factory=dict)  # minutes, by booking


def remember(before: Plan, after: Plan, vehicle: str | None, bookings: set[int]) -> Before:
    """Note what a tap changed. `bookings` are those that it was aimed at, besides the vehicle's."""
    whereabouts, begun = None, set()
    if vehicle:
        old, new = before.schedules[vehicle], after.schedules[vehicle]
        whereabouts = _find_whereabouts(old, new)
        begun = {ride for stop in whereabouts.stops for ride in stop.on}
        bookings = bookings | {
            ride.booking for ride in begun.union(set(old.not_boarded) - set(new.not_boarded))
        }
    rides = {
        name: theirs
        for name, schedule in before.schedules.items()
        if (
            theirs := [
                ride for ride in schedule.not_boarded if ride.booking in bookings and ride not in begun
            ]
        )
    }
    left = {booking: _list_promises(after.list_rides(booking)) for booking in sorted(bookings)}
    by_lateness = sorted(before.lateness.items(), key=lambda item: item[1])
    late = {ride.booking: minutes for ride, minutes in by_lateness if ride.booking in bookings}
    return Before(before.now, rides, left, whereabouts, late)


def _find_whereabouts(old: Schedule, new: Schedule) -> Whereabouts:
    same = next(
        (n for n, pair in enumerate(zip(old.past, new.past, strict=False)) if pair[0] != pair[1]), None
    )
    first = min(len(old.past), len(new.past)) if same is None else same
    # It begins with a whole job, and not among stops that set off in the same minute.
    while first and (
        old.stops[first - 1].onward or old.stops[first - 1].sets_off >= old.stops[first - 1].leaves
    ):
        first -= 1
    since = old.stops[first - 1].sets_off + 1 if first else 0
    stops = old.past[first:] + (old.jobs[0].stops if old.begun else ())
    return Whereabouts(old.vehicle.name, since, stops, len(old.past) - first, old.position)


def _list_promises(scheduled_rides: list[ScheduledRide]) -> Promises:
    times = {(scheduled.ride.part, scheduled.ride.departs) for scheduled in scheduled_rides}
    return sorted(
        (*time, sum(s.ride.passengers for s in scheduled_rides if (s.ride.part, s.ride.departs) == time))
        for time in times
    )


def restore(plan: Plan, before: Before) -> tuple[Plan, set[int]] | None:
    """Return the plan and the restored bookings: not those that have since changed or left in another car.

    Return None if the vehicle has gone on in a way that cannot be taken back.
    """
    vehicle = before.whereabouts.vehicle if before.whereabouts else None
    back = {
        booking
        for booking, left in before.left.items()
        if _list_promises(scheduled_rides := plan.list_rides(booking)) == left
        and not any(before.then <= s.depart < plan.now and s.vehicle != vehicle for s in scheduled_rides)
    }
    budget = Budget(FOR_A_DISRUPTION)
    rest: Plan | None = remove(plan, _list_changed(plan, before, back, vehicle))
    if rest and before.whereabouts:
        rest = _restore_whereabouts(rest, before.whereabouts, back, before.then)
    if rest is None:
        return None
    # A booking that still has its rides must not be left with fewer.
    for booking in sorted(back):
        seated = {scheduled.ride.id for scheduled in rest.list_rides(booking)}
        displaced = [
            Displaced(
                rides, _allow_lateness(plan, before, booking), leeway=RESCUE, may_split=True, vehicle=name
            )
            for name, theirs in before.rides.items()
            for rides in group_rides(
                ride for ride in theirs if ride.booking == booking and ride.id not in seated
            )
        ]
        again, lost = reinsert(rest, displaced, budget)
        if lost and (late := before.late.get(booking)):  # it ran into a break, or made others late
            as_before = [
                one._replace(leeway=RESCUE._replace(max_delay=late), only_there=True) for one in displaced
            ]
            again, lost = reinsert(rest, as_before, budget)
        if not lost:
            rest = resize(
                again, booking, sum(scheduled.ride.passengers for scheduled in again.list_rides(booking))
            )
        elif before.left[booking] or seated:
            return None
        else:
            back.remove(booking)
    last = max((ride.departs for rides in before.rides.values() for ride in rides), default=plan.now)
    return repair(rest, budget, until=max(last, plan.now) + REPAIRED_AHEAD), back


def _list_changed(plan: Plan, before: Before, bookings: set[int], vehicle: str | None) -> list[Ride]:
    """List the rides that must be seated anew. One that another vehicle has kept all along stays there."""
    were = {(name, ride._replace(party=0)) for name, rides in before.rides.items() for ride in rides}
    return [
        ride
        for name, schedule in plan.schedules.items()
        for rides in group_rides(ride for ride in schedule.not_boarded if ride.booking in bookings)
        if name == vehicle or any((name, ride._replace(party=0)) not in were for ride in rides)
        for ride in rides
    ]


def _allow_lateness(plan: Plan, before: Before, booking: int) -> int:
    """Return the minutes by which a restored ride may be late.

    One that still exists, or was due since the tap, may wait long. Any other may be as late as it was.
    """
    due = min(ride.departs for rides in before.rides.values() for ride in rides if ride.booking == booking)
    if before.left[booking] or due < plan.now:
        return max(plan.now - due, 0) + LONGEST_WAIT
    return before.late.get(booking, 0)


def _restore_whereabouts(plan: Plan, was: Whereabouts, back: set[int], then: int) -> Plan | None:
    schedule = plan.schedules[was.vehicle]
    if any(stop.station not in plan.roads.index for stop in was.stops):  # the config has changed since
        return None
    kept = len(schedule.stops_during(0, was.since))
    since = schedule.stops[kept : len(schedule.past) + schedule.begun]
    # Of a booking that has changed since, only the rides that are still the same go back to where they were.
    still_there = {ride for stop in schedule.stops[kept:] for ride in stop.on}
    rides = [ride for stop in was.stops for ride in stop.on]
    known = {ride.id for ride in rides if ride.booking in back or ride in still_there}
    if any(ride.id not in known for stop in since for ride in stop.aboard):
        return None
    if any((minute or 0) > then for stop in since for minute in (stop.departed, stop.arrived, stop.waited)):
        return None
    gone = dict.fromkeys(ride.id for ride in rides if ride.id not in known)
    past = [edit_stop(stop, gone) for stop in was.stops[: was.left]]
    begun = [edit_stop(stop, gone) for stop in was.stops[was.left :]]
    goes_on = bool(begun and (begun[0].aboard or begun[0].on))
    past += [stop for stop in begun[:1] if stop.has_drive and not goes_on]
    others = (edit_stop(stop, dict.fromkeys(known)) for job in schedule.jobs for stop in job.stops)
    jobs = *make_jobs(begun, begun[0].aboard if begun else ()), *make_jobs(s for s in others if s.on or s.off)
    earlier = replace(
        schedule, position=was.position, past=(*schedule.past[:kept], *past), jobs=jobs, begun=goes_on
    )
    return plan.with_schedules([retime(earlier, plan.now)])
