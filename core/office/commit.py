"""The one way in which a changed plan takes effect: checked, stored, and told to those it concerns."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from core.office.history import append_observations
from core.office.jobs import match_rows
from core.office.messages import Touched, bring_up_to_date, defer_retimed
from core.office.office import Office
from core.office.plans import find_stored, load_plan, store
from core.office.rides import read_bookings
from core.office.stops import StopChange, find_change
from core.planning.schedule.checker import broken_rules
from core.planning.schedule.model import Stops
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule


class BrokenPlan(Exception):
    """The planner made a plan that breaks a rule. Nothing of it is stored."""


def commit(
    office: Office,
    after: Plan,
    concerned: Collection[int] = (),
    retired: Sequence[StopChange] = (),
    has_new_rules: bool = False,
) -> None:
    """Check the changed plan, store it, and queue the messages to its riders and drivers.

    Only the bookings in `concerned` may gain or lose seats. `retired` has the stops of vehicles that have
    left the fleet. Raise BrokenPlan if the plan breaks a rule. Only changed jobs are checked. If the plan
    `has_new_rules`, or a vehicle was retimed as it was loaded, all the jobs of that changed vehicle are.

    This does not end the transaction. `Company.office` does that, and writes the messages to the outbox.
    """
    before, changes = load_plan(office), []
    for new in after.changed_since(before):
        old = before.schedules[new.vehicle.name]
        change = find_change(find_stored(office, old), _keep_freeze(old, new, after.now))
        has_moved = change.had or change.has or _find_state(old) != _find_state(new)
        if has_moved or new.vehicle.name in office.on_old_times:
            changes.append(change)
    after = replace(before, next_id=after.next_id).with_schedules(change.schedule for change in changes)
    names = {change.schedule.vehicle.name for change in changes}
    retimed = [before.schedules[name] for name in names & office.on_old_times]
    checked_in_full = [before.schedules[name] for name in names] if has_new_rules else retimed
    emptied = (schedule.with_jobs(()) for schedule in checked_in_full)  # so that each job counts as new
    faults = broken_rules(after, before.with_schedules(emptied))
    changes += retired
    had, has = _count_seats(change.had for change in changes), _count_seats(change.has for change in changes)
    if others := sorted({booking for (booking, _), _ in had.items() ^ has.items()}.difference(concerned)):
        faults.append(f"bookings {others} would gain or lose seats")
    if faults:
        raise BrokenPlan("; ".join(faults))
    store(office, after, changes)
    append_observations(office, changes)

    jobs = match_rows(office, changes)
    defer_retimed(office, jobs, {stop for schedule in retimed for stop in schedule.stops})
    numbers = sorted(
        {ride.booking for found in jobs.changed + jobs.gone for ride in found.job.rides} | jobs.left
    )
    bookings = read_bookings(office, numbers)
    bring_up_to_date(office, Touched({booking.id: booking for booking in bookings}, jobs))


def require_nobody_later(before: Plan, after: Plan) -> None:
    """Raise BrokenPlan if any ride is later than before. A request must never delay another rider."""
    were = {ride[1:3]: minutes for ride, minutes in sorted(before.lateness.items(), key=lambda item: item[1])}
    if later := [ride for ride, minutes in after.lateness.items() if minutes > were.get(ride[1:3], 0)]:
        raise BrokenPlan(f"{later} would be late")


def _keep_freeze(old: Schedule, new: Schedule, now: int) -> Schedule:
    """Restore the old freeze time: a job that the search only tried on this vehicle must freeze nothing."""
    return (
        new if new.frozen_until == old.frozen_until else replace(new, frozen_until=old.frozen_until).at(now)
    )


def _find_state(schedule: Schedule) -> tuple[object, ...]:
    return schedule.position, len(schedule.past), schedule.begun, schedule.outages


def _count_seats(runs: Iterable[Stops]) -> Counter[tuple[int, int]]:
    """Count the seats by booking and part."""
    seats = Counter[tuple[int, int]]()
    for ride in (ride for stops in runs for stop in stops for ride in stop.off):
        seats[ride.booking, ride.part] += ride.passengers
    return seats
