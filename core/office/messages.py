"""Keeping every live message equal to a fresh rendering of it. The one place that knows what goes stale.

What may be stale follows from the legs that a commit changed, the rows that the transaction changed, and
the clock.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import bindparam
from sqlmodel import col, select, update

from core.errors import Denied
from core.office import driver_news, rider_news
from core.office.duty import may_sound
from core.office.jobs import Assignment, JobChanges, assignment_of, list_whole_jobs
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rides import list_open_bookings, trips_of
from core.office.roles import list_job_recipients
from core.office.staffing import TABLES
from core.office.topics import announce, refresh, sheet_topic
from core.planning.schedule.model import Job, Stop
from core.site.calendar import ONE_DAY
from core.site.clock import DAY, NEVER
from storage import outbox
from storage.changes import Change, take_changes
from storage.statements import run, split_values, tables
from storage.tables import (
    Booking,
    Enquiry,
    ExceptedDay,
    Hire,
    JobRow,
    Outage,
    Person,
    Posting,
    Reservation,
    Standing,
    WaitlistEntry,
)

RECENT = 3 * ONE_DAY
AT_A_TIME = 40  # rows; after a change to the site, all are due

_DUE_BOOKINGS = (
    select(Booking)
    .where(col(Booking.due) <= bindparam("minute"))
    .order_by("departs_at", "id")
    .limit(AT_A_TIME)
)
_DUE_JOBS = (
    select(JobRow)
    .where(col(JobRow.due) <= bindparam("minute"))
    .order_by("sets_off_at", "id")
    .limit(AT_A_TIME)
)
_JOB_NUMBERS = select(col(JobRow.id)).where(col(JobRow.ride_id).in_(bindparam("rides")))


@dataclass
class Touched:
    """The bookings, jobs and topics whose messages may be out of date."""

    bookings: dict[int, Booking] = field(default_factory=dict)
    jobs: JobChanges = field(default_factory=JobChanges)
    rows: dict[int, JobRow] = field(default_factory=dict)  # of jobs whose legs are as they were
    topics: set[str] = field(default_factory=set)


def update_due_messages(office: Office) -> bool:
    """Send some reminders and move some rides on, the soonest first. Return whether any was due."""
    now = {"minute": office.minute}
    bookings = office.session.exec(_DUE_BOOKINGS, params=now).all()
    rows = office.session.exec(_DUE_JOBS, params=now).all()
    bring_up_to_date(office, Touched({one.id: one for one in bookings}, rows={one.id: one for one in rows}))
    return bool(bookings or rows)


def defer_retimed(office: Office, jobs: JobChanges, learnt: set[Stop]) -> None:
    """Leave the messages about some retimed jobs to later steps.

    Those are the far-off ones, if there are many, and all whose stops only have their `learnt` times.
    Whoever taps now has not caused those, and nobody must be woken as if they had.
    """
    far_off = [found for found, was in jobs.retimed if _is_no_news(office, found, was)]
    deferred = [found for found, _ in jobs.retimed if learnt.issuperset(found.job.via + found.job.stops)]
    if len(far_off) > AT_A_TIME:
        deferred += far_off
    if not (later := {found.row.id: found.job for found in deferred}):
        return
    bookings = {ride.booking for job in later.values() for ride in job.rides}
    for rows, numbers in zip(tables(JobRow, Booking), (later, bookings), strict=True):
        for some in split_values(numbers):
            run(office.session, update(rows).where(rows.c.id.in_(some)).values(due=0))
    jobs.changed = [found for found in jobs.changed if found.row.id not in later]
    jobs.deferred = set(later)
    office.has_steps_left = True


def _is_no_news(office: Office, found: Assignment, was: Job) -> bool:
    """Tell whether the job's new times are no news to anybody: it is far off, and was and is hardly late."""
    late = max([*was.lateness.values(), *found.job.lateness.values()], default=0)
    is_near = found.row.reminded or found.job.set_off <= office.minute + rider_news.WORTH_KNOWING
    return not is_near and late < rider_news.WORTH_A_SOUND


def refresh_all_messages(office: Office) -> None:
    """Queue a correction of every live message."""
    for topic in outbox.topics(office.session):
        refresh(office, topic)


def refresh_vehicle_messages(office: Office, vehicle: str, bookings: Collection[int]) -> None:
    """Correct the messages about a vehicle and some bookings, after a change to a past stop."""
    touched = Touched({number: office.find(Booking, number) for number in bookings})
    if vehicle in office.site.fleet:
        _touch_vehicle(office, vehicle, touched)
    bring_up_to_date(office, touched)


def bring_up_to_date(office: Office, touched: Touched | None = None) -> None:
    """Send or correct the messages about all that is `touched`, and about the rows that have changed."""
    touched = touched or Touched()
    changes = take_changes(office.session)
    if any(isinstance(change.row, TABLES) for change in changes):
        office.restaff()
    for change in changes:
        _touch_changed_row(office, change, touched)
    bookings = [booking for booking in touched.bookings.values() if booking in office.session]
    for trip in trips_of(office, bookings) if bookings else ():
        rider_news.update_messages(office, trip)
        touched.topics |= _list_other_topics(trip.booking)
    _update_job_messages(office, touched)
    for topic in sorted(touched.topics):
        refresh(office, topic)
    take_changes(office.session)  # only the record of what has now been told


def _list_other_topics(booking: Booking) -> set[str]:
    """List the topics that show the booking, other than its own card."""
    lists = ("rides", booking.person_id), ("rides", booking.booked_by), ("standing", booking.standing_id)
    return {f"{kind}:{number}" for kind, number in (*lists, ("car", booking.id)) if number}


def _update_job_messages(office: Office, touched: Touched) -> None:
    """Update the drivers' job messages and day sheets, and the admins' alerts."""
    jobs, fresh = touched.jobs, set()
    for was in jobs.gone:
        driver_news.withdraw(office, was)
        if not was.row.reminded:
            fresh.add((was.row.vehicle, was.row.day, was.row.driver_id))
    for found in sorted(_list_touched_jobs(office, touched), key=lambda found: found.job.set_off):
        jobs.sheets.add((found.row.vehicle, found.row.day))
        if driver_news.update_messages(office, found):
            fresh.add((found.row.vehicle, found.row.day, found.row.driver_id))
    for vehicle, day, driver in sorted(fresh, key=str):
        if vehicle in office.site.fleet:
            announce(office, sheet_topic(day, vehicle), list_job_recipients(office, driver), False)
    for vehicle, day in jobs.sheets - {sheet[:2] for sheet in fresh}:
        touched.topics.add(sheet_topic(day, vehicle))
    if jobs.changed or jobs.gone or jobs.deferred:
        # An alert about a late job also counts the late jobs after it.
        late = _list_late_jobs(office, {vehicle for vehicle, _ in jobs.sheets})
        touched.topics |= {f"alert:{number}" for number in late}
        touched.topics |= _list_earlier_sheets(office, jobs)


def _list_touched_jobs(office: Office, touched: Touched) -> list[Assignment]:
    found = {one.row.id: one for one in touched.jobs.changed}
    for number, row in touched.rows.items():
        if number not in found and number not in touched.jobs.deferred and row in office.session:
            row.due = None
            with suppress(Denied):  # its vehicle has left the config
                found[number] = assignment_of(office, row)
    return [one for one in found.values() if one.row.vehicle in office.site.fleet]


def _list_late_jobs(office: Office, vehicles: set[str]) -> list[int]:
    """List the numbers of those vehicles' late jobs."""
    schedules, rides = load_plan(office).schedules, []
    for schedule in (schedules[name] for name in vehicles & schedules.keys() if schedules[name].lateness):
        begun = list_whole_jobs(schedule, office.minute - DAY, office.minute)[-1:]
        rides += [job.rides[0].id for job in (*begun, *schedule.jobs) if job.lateness]
    found = (run(office.session, _JOB_NUMBERS, rides=some).scalars() for some in split_values(rides))
    return [number for numbers in found for number in numbers]


def _list_recent_jobs(office: Office, vehicle: str) -> Sequence[JobRow]:
    recent = select(JobRow).where(JobRow.vehicle == vehicle, JobRow.day >= office.today - RECENT)
    return office.session.exec(recent.order_by("departs_at")).all()


def _list_earlier_sheets(office: Office, jobs: JobChanges) -> set[str]:
    """List the topics of the sheets before each day that may have gained its first job or lost its last.

    Each sheet has a button for the next day that has a job.
    """
    changed = {found.job.rides[0].id for found in jobs.changed}
    latest: dict[str, date] = {}
    for vehicle, day in sorted(jobs.sheets, reverse=True):
        if vehicle not in latest and not _keeps_a_job(office, vehicle, day, changed):
            latest[vehicle] = day
    days = _list_sheet_days(office) if latest else ()
    return {sheet_topic(one, vehicle) for vehicle, day in latest.items() for one in days if one < day}


def _keeps_a_job(office: Office, vehicle: str, day: date, changed: set[int]) -> bool:
    """Tell whether the vehicle has a job that day whose first ride is not among the `changed`."""
    if not (schedule := load_plan(office).schedules.get(vehicle)):
        return False
    start, end = schedule.rota.day_begins(day), schedule.rota.day_begins(day + ONE_DAY)
    return any(
        start <= job.promised < end and not job.under_way and job.rides[0].id not in changed
        for job in schedule.jobs
    )


def _list_sheet_days(office: Office) -> tuple[date, ...]:
    """List the days that may have a live sheet. Yesterday's is still in use on a night shift."""
    return office.today - ONE_DAY, *office.horizon


def _touch_changed_row(office: Office, change: Change, touched: Touched) -> None:
    """Add to `touched` whatever shows the changed row."""
    match row := change.row:
        case Booking() if change.was:
            touched.bookings[row.id] = row
            touched.topics |= {
                f"rides:{was}" for key in ("person_id", "booked_by") if (was := change.was.get(key))
            }
            if change.was.keys() & {"note", "address", "guest", "stranded_part"}:
                _touch_drivers(office, row, touched)
        case JobRow() if change.was:
            touched.rows[row.id] = row
        case WaitlistEntry():
            touched.topics |= (
                {f"rides:{row.person_id}", f"room:{row.id}"} if change.was.keys() != {"tried_on"} else set()
            )
        case Standing():
            keepers = row.person_id, change.was.get("person_id", row.person_id)
            touched.topics |= {f"standing:{row.id}", *(f"rides:{keeper}" for keeper in keepers)}
        case ExceptedDay():
            touched.topics.add(f"standing:{row.standing_id}")
        case Outage() | Hire():
            touched.topics |= {sheet_topic(day, row.vehicle) for day in _list_sheet_days(office)}
            touched.topics |= {f"job:{job.id}" for job in _list_recent_jobs(office, row.vehicle)}
        case Posting() | Reservation():
            touched.topics.update(
                outbox.topics(office.session, row.person_id) if isinstance(row, Posting) else ()
            )
            # A driver who takes over one vehicle leaves another, whose next driver may leave a third.
            changing = (name for name, crew in office.staffing.crews.items() if not crew.never_changes)
            others = office.staffing.driven.get(row.person_id, ()) if isinstance(row, Posting) else ()
            for vehicle in sorted({row.vehicle, *changing, *others} & office.site.fleet.keys()):
                _hand_over_to_new_drivers(office, vehicle, touched)
        case Person():
            _touch_person(office, row, change, touched)


def _hand_over_to_new_drivers(office: Office, vehicle: str, touched: Touched) -> None:
    jobs = []
    for row in _touch_vehicle(office, vehicle, touched):
        with suppress(Denied):  # learning has split its job, whose new rows will name their driver
            jobs.append(assignment_of(office, row))
    drivers = [(found.row, found.schedule.driver_of(found.job)) for found in jobs]
    _hand_over(office, [(row, driver) for row, driver in drivers if driver != row.driver_id])


def _touch_person(office: Office, person: Person, change: Change, touched: Touched) -> None:
    came_or_went, columns = not change.was, change.was.keys()
    if came_or_went or columns & {"member", "name"}:
        touched.topics.add(f"access:{person.id}")
    if "name" in columns:
        named_in = select(Enquiry.id).where(
            (Enquiry.person_id == person.id) | (Enquiry.answered_by == person.id)
        )
        touched.topics |= {f"enquiry:{number}" for number in office.session.exec(named_in)}
    if person.member and person not in office.session:  # their name may stand in any message
        touched.topics.update(outbox.topics(office.session))
    had = change.was.get("reachable", person.reachable) or change.was.get("signed_in", person.signed_in)
    has_new_readers = had != person.gets_messages
    if has_new_readers or columns & {"chosen_language", "telegram_language", "admin", "reachable"}:
        touched.topics.update(outbox.topics(office.session, person.id))
    if columns & {"name", "phone"}:
        for booking in list_open_bookings(office, person, RECENT):
            _touch_drivers(office, booking, touched)
            touched.topics |= {f"ride:{booking.id}", *_list_other_topics(booking)}
    if has_new_readers or columns & {"name", "phone"}:
        lately = select(JobRow.vehicle).where(
            JobRow.driver_id == person.id, JobRow.day >= office.today - RECENT
        )
        driven = {*office.staffing.driven.get(person.id, ()), *office.session.exec(lately.distinct())}
        for vehicle in sorted(driven & office.site.fleet.keys()):
            theirs = [row for row in _touch_vehicle(office, vehicle, touched) if row.driver_id == person.id]
            _hand_over(office, [(row, person.id) for row in theirs if has_new_readers])


def _touch_drivers(office: Office, booking: Booking, touched: Touched) -> None:
    for vehicle in {scheduled.vehicle for scheduled in load_plan(office).list_rides(booking.id)}:
        _touch_vehicle(office, vehicle, touched)


def _touch_vehicle(office: Office, vehicle: str, touched: Touched) -> list[JobRow]:
    """Touch every message that names the vehicle's driver or riders. Return its jobs that are not over."""
    schedule, rows = load_plan(office).schedules[vehicle], _list_recent_jobs(office, vehicle)
    touched.topics |= {f"{kind}:{row.id}" for row in rows for kind in ("job", "alert")}
    touched.topics |= {sheet_topic(day, vehicle) for day in {*office.horizon, *(row.day for row in rows)}}
    legs = schedule.legs_during(office.site.calendar.at(office.today - RECENT, 0), NEVER)
    touched.topics |= {f"ride:{ride.booking}" for leg in legs for ride in leg.rides}
    return [row for row in rows if row.ends_at > office.now]


def _hand_over(office: Office, jobs: list[tuple[JobRow, int | None]]) -> None:
    """Give each job to its new driver, and send them their next sheet and the jobs that start soon."""
    have_a_sheet = set()
    for row, driver in jobs:
        chats, schedule = list_job_recipients(office, driver), load_plan(office).schedules[row.vehicle]
        sounds, row.driver_id = may_sound(schedule, driver, office.minute), driver
        if driver not in have_a_sheet:
            have_a_sheet.add(driver)
            announce(office, sheet_topic(row.day, row.vehicle), chats, sounds and not row.reminded)
        if row.reminded:
            row.acknowledged = row.acknowledged and row.sets_off_at <= office.now
            announce(office, f"job:{row.id}", chats, sounds, row.sets_off_at)
