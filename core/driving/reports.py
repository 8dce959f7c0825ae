"""What a driver reports. Each report is an observation of the vehicle, followed by the same repair.

A delay shows the steps. `run_late` checks the report, and `observations` retimes the vehicle's stops.
`repair_after_report` tries to move the rides that are now late, and `commit` stores the plan. It ends in
`rider_news` and `driver_news`, which decide who gets a message and whether the admins get an alert.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from core.booking.bookings import note_ending
from core.driving.positions import note_delay
from core.driving.sheets import find_assignment
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.history import Kind
from core.office.jobs import Assignment, assignments_on
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rides import list_booking_recipients
from core.office.roles import LATE_REPORTS, Role, find_roles, list_admins, list_driven_vehicles, require
from core.office.undoing import allow_undo
from core.planning.actions import changes, observations
from core.planning.actions.repair import repair_after_report
from core.planning.schedule.model import Ride, Stop, list_scheduled_rides
from core.planning.schedule.schedule import Schedule
from core.site.clock import instant_of
from storage.tables import Booking, Person, Undo

EARLIEST_ARRIVAL = 60  # minutes before a pickup at which a driver can be believed to be there for it
LONGEST_DELAY = 12 * 60


def find_own_assignment(office: Office, person: Person, number: int) -> Assignment:
    """Return a job of their own. An admin may have any, since a driver may phone in."""
    found = find_assignment(office, number)
    _require_own(office, person, found)
    return found


def _require_own(office: Office, person: Person, found: Assignment) -> None:
    held = find_roles(office, person)
    require(Role.ADMIN in held or (Role.EMPLOYEE in held and person.id == found.row.driver_id))


def _accept_report(office: Office, person: Person, found: Assignment) -> None:
    """Check that this person can report on the job now. Any report acknowledges it."""
    _require_own(office, person, found)
    if person.id != found.row.driver_id:
        act_as_admin(office, person, Act.REPORT_FOR_DRIVER, found.row.vehicle)
    since = found.schedule.stops_during(found.job.set_off, office.minute)
    # A report may take stops back, which fails if the config has since lost their station or their seats.
    misfit = found.job.load > found.schedule.vehicle.seats or any(
        station not in office.site.stations_by_name
        for stop in since
        for station in (stop.origin, stop.station)
    )
    if found.is_done or office.minute > found.job.end + LATE_REPORTS or misfit:
        raise Denied(Denial.OUTDATED)
    found.row.acknowledged = True


def acknowledge(office: Office, person: Person, found: Assignment) -> None:
    _accept_report(office, person, found)


def list_open_pickups(found: Assignment, now: int) -> list[Stop]:
    """List where the driver may be heading: the next pickup and, unless it was reported, the last one."""
    past = [stop for stop in found.pickups if stop.leaves < now or found.has_left(stop)]
    ahead = found.pickups[len(past) :]
    unsure = [
        stop
        for stop in past[-1:]
        if not (found.was_at(stop) or found.has_left(stop)) and (not ahead or _is_riding(found, stop, now))
    ]
    return unsure + ahead[:1]


def _is_riding(found: Assignment, pickup: Stop, now: int) -> bool:
    return any(now < stop.arrives for stop in found.job.stops if pickup.on[0] in stop.aboard)


def find_pickup_at(found: Assignment, minute: int) -> Stop:
    """Return the pickup that a button names by its promised time."""
    for stop in found.pickups:
        if stop.promised == minute:
            return stop
    raise Denied(Denial.OUTDATED)


def arrive(office: Office, person: Person, found: Assignment, stop: Stop) -> None:
    """Record that the vehicle is at a pickup. Refuse before the reminder, since the job may still change."""
    _accept_report(office, person, found)
    service, now, schedule = office.site.service, office.minute, found.schedule
    delay = found.job.depart - found.job.promised  # which the driver may have made up
    near = found.job.set_off - delay - max(service.driver_reminder_minutes, service.freeze_minutes)
    if now < (opens := max(near, stop.promised - EARLIEST_ARRIVAL)):
        raise Denied(Denial.TOO_EARLY, instant_of(opens))
    if stop.waited is not None or found.has_left(stop):  # a second tap, or a late one
        return
    place = observations.find_pickup(schedule, stop.on[0])
    _require_latest(schedule, place)
    if any(other.on for other in schedule.stops[len(schedule.past) : place]):
        raise _deny_as_too_early(schedule, place)
    is_rescue = place < len(schedule.past) and any(_is_stranded(office, ride) for ride in stop.on)
    observe = observations.observe_rescue if is_rescue else observations.observe_presence
    commit(office, repair_after_report(load_plan(office), observe(schedule, place, now)))


def _is_stranded(office: Office, ride: Ride) -> bool:
    return office.find(Booking, ride.booking).stranded_part == ride.part


def leave(office: Office, person: Person, found: Assignment, stop: Stop) -> None:
    """Record that the vehicle leaves a pickup now, with its riders."""
    _accept_report(office, person, found)
    now, schedule = office.minute, found.schedule
    if now < stop.promised:
        raise Denied(Denial.TOO_EARLY, instant_of(stop.promised))
    if found.has_left(stop):
        return
    place = observations.find_pickup(schedule, stop.on[0])
    _require_latest(schedule, place)
    if not stop.is_reached:
        raise Denied(Denial.OUTDATED)
    if any(_is_stranded(office, ride) for ride in stop.on) and place < len(schedule.past):
        left = observations.note_departure(schedule, place + 1, now)
    else:
        left = observations.observe_departure(schedule, place + 1, now, now)
    commit(office, repair_after_report(load_plan(office), left))


def find_job_at_hand(office: Office, person: Person) -> Assignment | None:
    """Find the job of which a driver would speak: the one under way, else today's next, else the last."""
    now, schedules = office.minute, load_plan(office).schedules
    days = {vehicle: schedules[vehicle].rota.day_of(now) for vehicle in list_driven_vehicles(office, person)}
    theirs = [
        found
        for vehicle, day in days.items()
        for found in assignments_on(office, vehicle, day)
        if found.row.driver_id == person.id and not found.is_done and now <= found.job.end + LATE_REPORTS
    ]
    begun = [found for found in theirs if found.job.set_off < now]
    ahead = [found for found in theirs if found not in begun]
    latest = max(begun, key=lambda found: found.job.set_off, default=None)
    soonest = min(ahead, key=lambda found: found.job.set_off, default=None)
    # The last job is only presumed to be over, so they may be speaking of it until the next is near.
    is_next_near = soonest and soonest.row.reminded and (not latest or latest.job.end <= now)
    return soonest if is_next_near else latest or soonest


class Delay(NamedTuple):
    """A delay concerns the departure from a pickup or, with riders `aboard`, the arrival at the next stop.

    It counts from the `expected` minute: the time that everybody reads, or now if that has passed.
    """

    stop: Stop
    expected: int
    aboard: bool


def find_expected(found: Assignment, aboard: bool, now: int) -> Delay:
    """Return the departure or arrival that a delay would move, and the minute from which it counts."""
    if not aboard and (pickups := list_open_pickups(found, now)):
        return Delay(pickups[0], max(pickups[0].leaves, now), False)
    if not _has_begun(found, now):
        raise Denied(Denial.OUTDATED)
    later = found.job.stops[1:]
    stop = next((stop for stop in later if stop.arrives >= now and not stop.is_reached), later[-1])
    return Delay(stop, max(stop.arrives, now), True)


def list_possible_delays(found: Assignment, now: int) -> list[Delay]:
    """List what a delay may concern: the next pickup, the next stop with riders aboard, or either."""
    pickups = list_open_pickups(found, now)
    delays = [find_expected(found, aboard=False, now=now)] if pickups else []
    if not pickups or (_has_begun(found, now) and not pickups[0].is_reached):
        delays.append(find_expected(found, aboard=True, now=now))
    return delays


def _has_begun(found: Assignment, now: int) -> bool:
    """Tell whether the job has left its first pickup, by the clock or by an observation."""
    return found.job.depart < now or found.has_left(found.job.stops[0])


def run_late(office: Office, person: Person, found: Assignment, minute: int, aboard: bool) -> Undo | None:
    """Record a delay: the next departure, or with riders `aboard` the next arrival, is at that minute.

    Return None if that is expected already, as after a second tap.
    """
    _accept_report(office, person, found)
    now, schedule = office.minute, found.schedule
    stop, expected, aboard = find_expected(found, aboard, now)
    if minute == expected:
        return None
    if not now < minute <= expected + LONGEST_DELAY:
        raise Denied(Denial.OUTDATED)
    if not aboard:
        _require_latest(schedule, observations.find_pickup(schedule, stop.on[0]))
        late = observations.expect_pickup(schedule, stop.on[0], minute, now)
    else:
        _require_latest(schedule, place := schedule.stops.index(stop))
        late = observations.expect_late_arrival(schedule, place, minute, now)
    if found.row.reminded:
        note_delay(office, found.row.vehicle, minute)
    return _repair_and_commit(office, person, found, late)


def find_missed_pickup(office: Office, found: Assignment) -> Stop:
    """Return the latest stop whose riders should be there by now."""
    due = [stop for stop in found.pickups if stop.promised <= office.minute]
    if not due:
        raise Denied(Denial.TOO_EARLY, instant_of(found.job.promised))
    return require_due(office, found, due[-1])


def require_due(office: Office, found: Assignment, stop: Stop) -> Stop:
    """Return the pickup. Deny a no-show before the time at which its riders were told to be there."""
    if office.minute < stop.promised:
        raise Denied(Denial.TOO_EARLY, instant_of(stop.promised))
    if office.minute < stop.leaves and not found.was_at(stop):
        raise Denied(Denial.TOLD_LATER, instant_of(stop.leaves))
    return stop


def report_no_show(office: Office, person: Person, found: Assignment, stop: Stop, number: int) -> Undo:
    """Remove the absent riders from the job, and tell them and the admins."""
    _accept_report(office, person, found)
    row, before = found.row, load_plan(office)
    require_due(office, found, stop)
    absent = [
        scheduled
        for scheduled in list_scheduled_rides(row.vehicle, found.job.stops, [number])
        if scheduled.ride in stop.on
    ]
    if not absent:
        raise Denied(Denial.OUTDATED)
    commit(office, changes.no_show(before, absent[0]), [number])
    booking = office.find(Booking, number)
    note_ending(office, booking, Kind.NO_SHOW, absent[0].ride)
    facts: dict[str, Any] = {
        "booking": number,
        "origin": stop.station,
        "departs_at": instant_of(stop.promised),
    }
    tell(office, list_booking_recipients(office, booking), Notice.NO_SHOW, topic=f"loss:{number}", **facts)
    tell(office, list_admins(office), Notice.MISSED, topic=f"loss:{number}", vehicle=row.vehicle, **facts)
    return allow_undo(office, person, before, row.vehicle, {number})


def finish(office: Office, person: Person, found: Assignment) -> Undo:
    """Record that the job is over. That may make good a delay that was reported."""
    _accept_report(office, person, found)
    schedule, now, last = found.schedule, office.minute, found.job.stops[-1]
    place = observations.find_drop_off(schedule, last.off[0])
    begun = len(schedule.past) + schedule.begun
    if now <= (opens := max(ride.boards for ride in found.job.rides)):
        raise Denied(Denial.TOO_EARLY, instant_of(opens + 1))
    if any(stop.on and stop not in found.job.stops for stop in schedule.stops[len(schedule.past) : place]):
        raise _deny_as_too_early(schedule, place)
    if _has_gone_on(schedule.stops[place + 1 : begun], now):
        return _repair_and_commit(office, person, found, observations.note_arrival(schedule, place, now))
    return _repair_and_commit(office, person, found, observations.observe_arrival(schedule, place, now))


def _has_gone_on(since: Sequence[Stop], now: int) -> bool:
    """Tell whether Done is a tap that was forgotten. Early in the next ride, the job was more likely late."""
    is_seen = any(stop.is_observed for stop in since)
    return is_seen or any(stop.aboard and 2 * now > stop.sets_off + stop.arrives for stop in since)


def _repair_and_commit(office: Office, person: Person, found: Assignment, schedule: Schedule) -> Undo:
    """Repair the plan around the vehicle's new schedule, commit it, and allow an Undo.

    The repair may move late rides to other vehicles. The commit tells the riders, drivers and admins.
    """
    before = load_plan(office)
    commit(office, repair_after_report(before, schedule))
    return allow_undo(office, person, before, found.row.vehicle, set())


def _require_latest(schedule: Schedule, place: int) -> None:
    """Deny a report about a stop if the vehicle has since been seen at a later one."""
    if any(stop.is_observed for stop in schedule.stops[place + 1 :]):
        raise Denied(Denial.OUTDATED)


def _deny_as_too_early(schedule: Schedule, place: int) -> Denied:
    """Make the denial for a report that comes while the vehicle has other people to fetch first."""
    before = [stop.leaves for stop in schedule.stops[len(schedule.past) : place] if stop.on]
    return Denied(Denial.TOO_EARLY, instant_of(max(before) + 1) if before else None)
