"""What a driver reports. Each report is an observation of the vehicle, followed by the same repair."""

from typing import Any

from core.booking.bookings import close_if_seatless
from core.driving.sheets import assignment
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.jobs import Assignment
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rides import Status, keepers
from core.office.roles import admins
from core.office.undoing import allow_undo
from core.planning.actions import changes, observations
from core.planning.actions.repair import repair_after_report
from core.planning.schedule.model import Stop, list_shares
from core.planning.schedule.schedule import Schedule
from core.site.clock import instant_of
from storage.tables import Booking, Person, Undo

EARLIEST_ARRIVAL = 60  # minutes before a pickup at which a driver can be believed to be there for it
STALE = 60  # minutes after a job's end from which a report about it helps nobody
LONGEST_DELAY = 12 * 60


def own_assignment(office: Office, person: Person, number: int) -> Assignment:
    """Return the job that this person may report on. An admin may report for a driver who phones in."""
    found = assignment(office, number)
    if person.id != found.row.driver_id:
        act_as_admin(office, person, Act.REPORT_FOR_DRIVER, found.row.vehicle)
    since = found.schedule.stops_during(found.job.set_off, office.minute)
    # A report may take stops back, which fails if the config has since lost their station or their seats.
    misfit = found.job.load > found.schedule.vehicle.seats or any(
        station not in office.site.stations_by_name
        for stop in since
        for station in (stop.origin, stop.station)
    )
    if found.is_done or office.minute > found.job.end + STALE or misfit:
        raise Denied(Denial.OUTDATED)
    return found


def acknowledge(found: Assignment) -> None:
    found.row.acknowledged = True


def open_pickups(found: Assignment, now: int) -> list[Stop]:
    """List where the driver may be heading: the next pickup and, unless it was reported, the last one."""
    past = [stop for stop in found.pickups if stop.leaves < now]
    ahead = found.pickups[len(past) :]
    unsure = [
        stop for stop in past[-1:] if not found.was_at(stop) and (not ahead or _is_riding(found, stop, now))
    ]
    return unsure + ahead[:1]


def _is_riding(found: Assignment, pickup: Stop, now: int) -> bool:
    return any(now < stop.arrives for stop in found.job.stops if pickup.on[0] in stop.aboard)


def pickup_at(found: Assignment, minute: int) -> Stop:
    """Return the pickup that a button names by its promised time."""
    for stop in found.pickups:
        if stop.promised == minute:
            return stop
    raise Denied(Denial.OUTDATED)


def arrive(office: Office, found: Assignment, stop: Stop) -> None:
    """Record that the vehicle is at a pickup. Refuse before the reminder, since the job may still change."""
    service, now, schedule = office.site.service, office.minute, found.schedule
    near = found.job.set_off - max(service.driver_reminder_minutes, service.freeze_minutes)
    if now < (opens := max(near, stop.promised - EARLIEST_ARRIVAL)):
        raise Denied(Denial.TOO_EARLY, instant_of(opens))
    acknowledge(found)
    if found.was_at(stop):  # a second tap
        return
    place = observations.find_pickup(schedule, stop.on[0])
    _require_latest(schedule, place)
    if any(other.on for other in schedule.stops[len(schedule.past) : place]):
        raise _deny_as_too_early(schedule, place)
    commit(office, repair_after_report(load_plan(office), observations.observe_arrival(schedule, place, now)))


def run_late(office: Office, person: Person, found: Assignment, minutes: int, aboard: bool) -> Undo:
    """Record a delay for the next pickup or, with riders `aboard`, for the next stop."""
    now, pickups, schedule = office.minute, open_pickups(found, office.minute), found.schedule
    if aboard or not pickups:
        if not found.job.depart < now:
            raise Denied(Denial.OUTDATED)
        return _report(office, person, found, observations.hold_up(schedule, minutes, now))
    stop = pickups[0]
    place = observations.find_pickup(schedule, stop.on[0])
    _require_latest(schedule, place)
    # Counted from the promise, unless even that time has passed.
    expected = stop.promised + minutes if stop.promised + minutes > now else now + minutes
    if (late := observations.expect_pickup(schedule, stop.on[0], expected, now)) is None:
        raise _deny_as_too_early(schedule, place)
    return _report(office, person, found, late)


def missed_pickup(office: Office, found: Assignment) -> Stop:
    """Return the latest stop whose riders should be there by now."""
    due = [stop for stop in found.pickups if stop.promised <= office.minute]
    if not due:
        raise Denied(Denial.TOO_EARLY, instant_of(found.job.promised))
    return require_due(office, found, due[-1])


def require_due(office: Office, found: Assignment, stop: Stop) -> Stop:
    if office.minute < stop.promised:
        raise Denied(Denial.TOO_EARLY, instant_of(stop.promised))
    if office.minute < stop.leaves and not found.was_at(stop):
        raise Denied(Denial.TOLD_LATER, instant_of(stop.leaves))
    return stop


def report_no_show(office: Office, person: Person, found: Assignment, stop: Stop, number: int) -> Undo:
    row, before = found.row, load_plan(office)
    require_due(office, found, stop)
    absent = [share for share in list_shares(row.vehicle, found.job.stops, number) if share.ride in stop.on]
    if not absent:
        raise Denied(Denial.OUTDATED)
    acknowledge(found)
    commit(office, changes.no_show(before, absent[0]), [number])
    booking = office.find(Booking, number)
    close_if_seatless(office, booking, Status.NO_SHOW)
    facts: dict[str, Any] = {
        "booking": number,
        "origin": stop.station,
        "departs_at": instant_of(stop.promised),
    }
    tell(office, keepers(office, booking), Notice.NO_SHOW, topic=f"loss:{number}", **facts)
    tell(office, admins(office), Notice.MISSED, topic=f"loss:{number}", vehicle=row.vehicle, **facts)
    return allow_undo(office, person, before, row.vehicle, {number})


def finish(office: Office, person: Person, found: Assignment) -> Undo:
    """Record that the job is over. That may make good a delay that was reported."""
    schedule, now, last = found.schedule, office.minute, found.job.stops[-1]
    place = observations.find_drop_off(schedule, last.off[0])
    begun = len(schedule.past) + schedule.begun
    if now <= (opens := max(ride.boards for ride in found.job.rides)):
        raise Denied(Denial.TOO_EARLY, instant_of(opens + 1))
    if any(stop.on and stop not in found.job.stops for stop in schedule.stops[len(schedule.past) : place]):
        raise _deny_as_too_early(schedule, place)
    if any(
        stop.aboard or stop.arrived for stop in schedule.stops[place + 1 : begun]
    ):  # it has gone on to others
        return _report(office, person, found, observations.note_arrival(schedule, place, now))
    return _report(office, person, found, observations.observe_arrival(schedule, place, now))


def _report(office: Office, person: Person, found: Assignment, schedule: Schedule) -> Undo:
    before = load_plan(office)
    acknowledge(found)
    commit(office, repair_after_report(before, schedule))
    return allow_undo(office, person, before, found.row.vehicle, set())


def _require_latest(schedule: Schedule, place: int) -> None:
    """A report cannot take the vehicle back to before a stop at which it has been seen since."""
    if any(stop.arrived is not None for stop in schedule.stops[place + 1 :]):
        raise Denied(Denial.OUTDATED)


def _deny_as_too_early(schedule: Schedule, place: int) -> Denied:
    """It has other people to fetch first."""
    before = [stop.leaves for stop in schedule.stops[len(schedule.past) : place] if stop.on]
    return Denied(Denial.TOO_EARLY, instant_of(max(before) + 1) if before else None)
