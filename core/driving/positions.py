"""Following the vehicles by their positions, from a driver's phone or a vehicle's tracker."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from sqlalchemy import bindparam
from sqlmodel import col, select

from core.office import driver_news
from core.office.commit import commit
from core.office.duty import find_driver_at_wheel, is_at_work
from core.office.jobs import assignment_of
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rides import Status
from core.office.sightings import (
    IN_SIGHT,
    find_next_pickup,
    find_next_stop,
    list_in_sight,
    load_sighting,
    read_rows,
    store_sighting,
)
from core.office.topics import announce, refresh
from core.planning.actions.repair import repair_if_later
from core.planning.schedule.schedule import Schedule
from core.site.calendar import ONE_DAY
from core.tracking import progress
from core.tracking.sightings import STALE, Fix, Sighting, add_fix, is_usable
from storage.tables import Booking, JobRow, Person, SightingRow, Tracker

MAP_SECONDS = 30  # between two moves of a rider's map
VEHICLES_AT_A_TIME = 40
CHANGES_AT_A_TIME = 2  # to the plan, since each may need a search of the whole fleet

_DUE = (
    IN_SIGHT.where(col(SightingRow.followed) < bindparam("minute"))
    .order_by(col(SightingRow.followed), col(SightingRow.vehicle))
    .limit(VEHICLES_AT_A_TIME)
)
_TRACKERS = select(Tracker.digest, Tracker.vehicle).where(col(Tracker.digest).in_(bindparam("digests")))
_LINKED = select(Person.linked_id, Person.id).where(col(Person.linked_id).in_(bindparam("ids")))
_STRANDED = select(Booking.id, Booking.stranded_part).where(
    Booking.day >= bindparam("since"),
    col(Booking.stranded_part).is_not(None),
    Booking.status == Status.BOOKED,
)
_JOBS_AT_HAND = select(JobRow).where(
    col(JobRow.day).between(bindparam("since"), bindparam("until")),
    col(JobRow.vehicle).in_(bindparam("vehicles")),
    col(JobRow.reminded),
    JobRow.ends_at > bindparam("now"),
)


@dataclass(frozen=True)
class Device:
    """A driver's phone, by their own id or by their account's, or a tracker by the digest of its secret."""

    driver: int | None = None
    telegram_id: int | None = None
    digest: str | None = None


class Sharing(Enum):
    IN_USE = auto()
    OFF_DUTY = auto()
    NO_POSITIONS = auto()  # no station has one


def take_fixes(office: Office, fixes: Mapping[Device, Sequence[Fix | None]]) -> set[Device]:
    """Take each device's fixes, oldest first. None says that it has stopped. Return the unknown trackers."""
    digests = [device.digest for device in fixes if device.digest]
    trackers = dict(office.session.exec(_TRACKERS, params={"digests": digests}).all()) if digests else {}
    drivers = _find_drivers(office, fixes)
    vehicles = {
        device: vehicle
        for device in fixes
        if (
            vehicle := trackers.get(device.digest)
            if device.digest
            else _find_vehicle(office, drivers[device])
        )
    }
    rows = read_rows(office, set(vehicles.values()))
    for device, vehicle in vehicles.items():
        if (schedule := load_plan(office).schedules.get(vehicle)) and _is_watched(office, schedule):
            row = rows[vehicle] = rows.get(vehicle) or office.add(SightingRow(vehicle=vehicle))
            for fix in fixes[device]:
                _take_fix(office, row, device, fix)
    _follow(office, [row for row in rows.values() if _is_fresh(office, row)])
    return {device for device in fixes if device.digest and device not in vehicles}


def begin_sharing(office: Office, driver: Person, fix: Fix) -> Sharing:
    """Take the first fix of a live location. Its driver will again be told if the fixes stop."""
    if not office.site.positions:
        return Sharing.NO_POSITIONS
    vehicle = _find_vehicle(office, driver.id)
    if not vehicle or not _is_watched(office, load_plan(office).schedules[vehicle]):
        return Sharing.OFF_DUTY
    take_fixes(office, {Device(driver.id): [fix]})
    office.find(SightingRow, vehicle).warned_on = None
    return Sharing.IN_USE


def is_in_sight(office: Office, driver: int) -> bool:
    return bool(list_in_sight(office, SightingRow.driver_id == driver))


def follow_vehicles(office: Office) -> bool:
    """Compare some sightings with the plan, or forget them if stale or off duty. Return whether any was due.

    Each is due once a minute.
    """
    rows = office.session.exec(_DUE, params={"minute": office.minute}).all()
    for row in rows:
        schedule = load_plan(office).schedules.get(row.vehicle)
        if not (schedule and _is_watched(office, schedule)) or (
            not row.by_tracker and row.driver_id != find_driver_at_wheel(schedule, office.minute)
        ):
            _forget(office, row)
        elif not _is_fresh(office, row):
            _lose_sight(office, row, schedule)
    _follow(office, [row for row in rows if row.sighting])
    return bool(rows)


def note_delay(office: Office, vehicle: str, until: int) -> None:
    """Let a driver's word stand against the positions: the driver may know of a flat tyre."""
    if row := office.get(SightingRow, vehicle):
        row.delayed_until = until


def _find_drivers(office: Office, devices: Collection[Device]) -> dict[Device, int | None]:
    """Find each device's driver. One whom the office added has another id than their Telegram account."""
    drivers = {device: device.driver or device.telegram_id for device in devices}
    unknown = [number for number in drivers.values() if number and number not in office.staffing.driven]
    linked = dict(office.session.exec(_LINKED, params={"ids": unknown}).all()) if unknown else {}
    return {device: linked.get(number, number) for device, number in drivers.items()}


def _find_vehicle(office: Office, driver: int | None) -> str | None:
    schedules = (load_plan(office).schedules[name] for name in office.staffing.driven.get(driver or 0, ()))
    theirs = [one for one in schedules if find_driver_at_wheel(one, office.minute) == driver]
    return next((one.vehicle.name for one in theirs if _is_watched(office, one)), None)


def _is_fresh(office: Office, row: SightingRow) -> bool:
    sighting = load_sighting(row)
    return sighting is not None and is_usable(sighting.fix, office.now.timestamp())


def _is_watched(office: Office, schedule: Schedule) -> bool:
    return bool(office.site.positions) and is_at_work(schedule, int(office.now.timestamp()) // 60)


def _take_fix(office: Office, row: SightingRow, device: Device, fix: Fix | None) -> None:
    """Add one fix to the vehicle's sighting. A phone counts only while no tracker is heard."""
    schedule, by_tracker = load_plan(office).schedules[row.vehicle], device.digest is not None
    sighting, driver = load_sighting(row), find_driver_at_wheel(schedule, office.minute)
    if sighting and row.by_tracker and not by_tracker:
        return
    if fix is None:
        if sighting and not by_tracker:
            _lose_sight(office, row, schedule)
    elif is_usable(fix, office.now.timestamp()):
        if not sighting or row.driver_id != driver:
            for person in {row.driver_id, driver} - {None}:
                refresh(office, f"signal:{person}")
        is_continued = sighting and row.by_tracker == by_tracker and fix.at < sighting.fix.at + STALE
        goal = find_next_stop(schedule, office.minute)
        fresh = add_fix(sighting if is_continued else None, fix, office.site.positions, goal and goal.station)
        store_sighting(row, fresh)
        row.by_tracker, row.driver_id = by_tracker, driver


def _lose_sight(office: Office, row: SightingRow, schedule: Schedule) -> None:
    """Fall back to taps. The driver hears of that once a shift, however many tunnels there are."""
    _forget(office, row)
    if row.driver_id and row.warned_on != (day := schedule.rota.day_of(office.minute)):
        row.warned_on = day
        has_work = any(schedule.rota.day_of(job.promised) <= day for job in schedule.jobs)
        announce(office, f"signal:{row.driver_id}", [row.driver_id], has_work)


def _forget(office: Office, row: SightingRow) -> None:
    store_sighting(row, None)
    _update_watchers(office, row, [])
    if row.driver_id:
        refresh(office, f"signal:{row.driver_id}")


def _follow(office: Office, rows: Sequence[SightingRow]) -> None:
    """Update each vehicle's schedule from its sighting, repair the plan, and refresh the riders' maps.

    After a few changes, the other vehicles are left to the next step of `follow_vehicles`.
    """
    if not rows:
        return
    now, changes, slow_to_start = office.minute, 0, {}
    stranded = set(office.session.exec(_STRANDED, params={"since": office.today - ONE_DAY}).all())
    for row in rows:
        if changes == CHANGES_AT_A_TIME:
            row.followed, office.has_steps_left = min(row.followed, now - 1), True
            continue
        plan, sighting = load_plan(office), load_sighting(row)
        schedule = plan.schedules.get(row.vehicle)
        if sighting and schedule and _is_rescuing(schedule, stranded):
            _update_watchers(office, row, [])
        elif sighting and schedule:
            if (seen := progress.follow(schedule, sighting, now, now >= row.delayed_until)) is not schedule:
                commit(office, repair_if_later(plan, seen))
                schedule, changes = load_plan(office).schedules[row.vehicle], changes + 1
            _update_watchers(office, row, _list_next_to_fetch(schedule, now))
            if row.followed < now:
                slow_to_start[row.vehicle] = _find_slow_start(row, schedule, sighting, now)
        row.followed = now
    _acknowledge_jobs(office, slow_to_start)


def _list_next_to_fetch(schedule: Schedule, now: int) -> list[int]:
    """List the bookings that the vehicle is about to fetch."""
    pickup = find_next_pickup(schedule, now)
    return sorted({ride.booking for ride in pickup.on if not ride.awaited}) if pickup else []


def _is_rescuing(schedule: Schedule, stranded: set[tuple[int, int | None]]) -> bool:
    """Tell whether the vehicle is fetching stranded riders. They wait at no station, so a tap is needed."""
    stops = (*schedule.past[-1:], *(schedule.jobs[0].stops if schedule.jobs else ())) if stranded else ()
    return any((r.booking, r.part) in stranded and stop.waited is None for stop in stops for r in stop.on)


def _find_slow_start(row: SightingRow, schedule: Schedule, sighting: Sighting, now: int) -> int | None:
    """Return the first ride of the job for which the vehicle should have set off, and has not."""
    is_slow = now >= row.delayed_until and progress.is_slow_to_start(schedule, sighting, now)
    return schedule.jobs[0].rides[0].id if is_slow else None


def _acknowledge_jobs(office: Office, slow_to_start: Mapping[str, int | None]) -> None:
    """Acknowledge the jobs of vehicles in sight. Ask the driver only if the vehicle does not set off."""
    if not slow_to_start:
        return
    days = {"since": office.today - ONE_DAY, "until": office.today + ONE_DAY}
    params = {"vehicles": list(slow_to_start), "now": office.now, **days}
    for job in office.session.exec(_JOBS_AT_HAND, params=params).all():
        if job.ride_id == slow_to_start[job.vehicle]:
            if driver_news.read_told(job).asked is not driver_news.News.NOT_SET_OFF:
                driver_news.ask(job, driver_news.News.NOT_SET_OFF, office.minute, office.now)
        elif not job.acknowledged and not _is_still_awaited(office, job):
            job.acknowledged = True


def _is_still_awaited(office: Office, job: JobRow) -> bool:
    """Tell whether a rider has said that it has not come, and it has not since been seen at a stop."""
    told = driver_news.read_told(job)
    if told.asked is not driver_news.News.NOT_COME:
        return False
    found = assignment_of(office, job)
    seen = [stop.arrived for stop in found.pickups] + [stop.departed for stop in found.job.stops[1:]]
    return all((minute or 0) < told.asked_at for minute in seen)


def _update_watchers(office: Office, row: SightingRow, watchers: list[int]) -> None:
    """Keep the maps and the cards of those whom the vehicle is about to fetch up to date."""
    seconds, had = int(office.now.timestamp()), row.watchers
    if watchers != had:
        row.watchers = watchers
    is_map_due = bool(watchers) and seconds >= row.mapped + MAP_SECONDS
    if is_map_due or set(watchers) - set(had):
        row.mapped = seconds
    for number in sorted({*had, *watchers}):
        is_news = (number in had) != (number in watchers)
        if is_news or row.followed < office.minute:
            refresh(office, f"ride:{number}")
        if number not in had:
            booking = office.find(Booking, number)
            announce(office, f"car:{number}", [None if booking.guest else booking.person_id], False)
        elif is_news or is_map_due:
            refresh(office, f"car:{number}")
