"""What a driver has been told about a job, against what is true now; and when the office must step in."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from pydantic import BaseModel

from core.office.duty import may_sound
from core.office.jobs import Assignment, expect_answer, list_whole_jobs
from core.office.notices import Delivery, Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rider_news import WORTH_A_SOUND, WORTH_KNOWING
from core.office.rides import BOARDING
from core.office.roles import list_admins, list_job_recipients
from core.office.topics import announce, refresh
from core.planning.schedule.model import Job, Ride
from core.site.clock import DAY, instant_of, minute_of
from storage.outbox import Letter
from storage.tables import JobRow

LONG_WAIT = 120  # minutes after which a driver may have left the car, so that the way back needs a sound


class News(StrEnum):
    NEW = "new"
    REMINDER = "reminder"
    CHANGED = "changed"
    WAY_BACK = "way_back"
    NOT_SET_OFF = "not_set_off"
    NOT_COME = "not_come"  # says a rider


class Told(BaseModel):
    """`added` and `removed` are the last change. `late` is the delay of which the office has heard."""

    rides: list[Ride] = []
    set_off: int = 0
    news: News | None = None
    added: list[Ride] = []
    removed: list[Ride] = []
    put_off: list[Ride] = []  # of those removed, the ones that became another job of this vehicle
    was_set_off: int | None = None
    way_back: int = 0  # the last of which the driver was reminded
    late: int = 0
    asked: News | None = None  # the last question put to the driver
    asked_at: int = 0
    pending: News | None = None  # the same, until it is sent


def read_told(row: JobRow) -> Told:
    return Told.model_validate(row.told or {})


def ask(row: JobRow, question: News, now: int, answer_by: datetime) -> None:
    """Put a question to the job's driver. The office hears if there is no answer by then."""
    told = read_told(row)
    told.asked = told.pending = question
    told.asked_at = now
    row.told, row.acknowledged, row.alert_at = told.model_dump(mode="json"), False, answer_by


def update_messages(office: Office, found: Assignment) -> bool:
    """Compare the job with what its driver was told, then send or correct its messages.

    Return True if the day's sheet must be sent instead: the job is still far off, and is new or has other
    riders.
    """
    row, job, now = found.row, found.job, office.minute
    told, topic = read_told(row), f"job:{row.id}"
    if row.told and _has_new_start(told, job, now):
        expect_answer(office, row, job.set_off)
    changed = bool(row.told) and _note_change(told, found, now)
    far_off = not row.reminded and job.set_off - office.site.service.driver_reminder_minutes > now
    news, sounds = (None, False) if far_off else _choose_news(office, found, told, changed)
    skipped = office.actor if news is News.CHANGED else None  # their own tap corrects the message at hand
    chats = [chat for chat in list_job_recipients(office, row.driver_id) if chat != skipped] if news else []
    useful_until = max([job.stops[-1].sets_off, *(ride.latest for ride in told.removed + told.added)])
    if chats and (told.pending or now <= useful_until):
        announce(
            office, topic, chats, sounds and may_sound(found.schedule, row.driver_id, now), row.sets_off_at
        )
    else:
        refresh(office, topic)
    is_new = row.told is None and row.assigned_at == office.now
    has_other_riders = changed and bool(told.added or told.removed)
    if far_off or (news is not News.CHANGED and news):
        told.added, told.removed, told.was_set_off = [], [], None
    told.news, told.rides, told.set_off = news or told.news, list(job.rides), job.set_off
    told.pending = None
    _alert_office(office, found, told)
    row.reminded, row.told, row.due = (
        not far_off,
        told.model_dump(mode="json"),
        _find_next_event(office, found),
    )
    return far_off and (has_other_riders or is_new)


def _has_new_start(told: Told, job: Job, now: int) -> bool:
    """Tell whether a job that has not begun sets off at another time than told, but is not held up."""
    has_begun = job.set_off < now or job.stops[0].is_reached
    return told.set_off != job.set_off and job.depart <= job.promised and not has_begun


def _note_change(told: Told, found: Assignment, now: int) -> bool:
    """Record in `told` how the job has changed, and return whether it has.

    A delay does not count as a change: the driver knows of it.
    """
    had, has = ({_show(ride): ride for ride in rides} for rides in (told.rides, found.job.rides))
    retimed = told.set_off >= now and _has_new_start(told, found.job, now)
    if had.keys() == has.keys() and not retimed:
        return False
    told.added = [ride for key, ride in has.items() if key not in had]
    told.removed = [ride for key, ride in had.items() if key not in has]
    gone = {ride.id for ride in told.removed}
    told.put_off = [ride for job in found.schedule.jobs for ride in job.rides if ride.id in gone]
    told.was_set_off = told.set_off if retimed else None
    return True


def _show(ride: Ride) -> tuple[object, ...]:
    """Return what a driver must know of a ride."""
    return ride.id, ride.passengers, ride.origin, ride.destination, ride.departs, ride.errand and ride.latest


def _choose_news(office: Office, found: Assignment, told: Told, changed: bool) -> tuple[News | None, bool]:
    """Choose what to tell the driver, if anything, and whether the message makes a sound."""
    row, now = found.row, office.minute
    if told.pending:
        return told.pending, True
    if not row.reminded:
        return News.NEW if row.assigned_at == office.now else News.REMINDER, True
    if changed:
        if ways_back := [ride.departs for ride in told.added if ride.awaited]:
            expect_answer(office, row, min(ways_back))
        return News.CHANGED, True
    for wait, leaves, due in _list_ways_back(office, found):
        if due <= now <= leaves and told.way_back != leaves:
            told.way_back = leaves
            return News.WAY_BACK, wait >= LONG_WAIT
    return None, False


def _list_ways_back(office: Office, found: Assignment) -> list[tuple[int, int, int]]:
    """List each wait that is long enough for a reminder: its length, its end, and when to remind."""
    lead, job = office.site.service.driver_reminder_minutes, found.job
    waits = (
        (stop.promised - stop.arrives, stop.promised)
        for stop in job.stops
        if any(ride.awaited for ride in stop.on)
    )
    return [(wait, leaves, leaves - lead) for wait, leaves in waits if wait > lead]


def still_matters(found: Assignment, now: int) -> bool:
    """Say whether the job's last news is worth a new message. A job may end early because it lost rides."""
    told = read_told(found.row)
    is_asked = told.news is News.NOT_COME and not found.row.acknowledged
    return is_asked or now <= max([found.job.end, *(ride.latest for ride in told.removed)])


def measure_delay(found: Assignment, now: int) -> int:
    """Return the minutes by which the job's latest ride will miss its promise, or 0 if the job is over."""
    return max(found.job.lateness.values(), default=0) if found.job.end > now else 0


def is_unanswered(office: Office, found: Assignment) -> bool:
    """Tell whether the driver has failed to acknowledge the job in time.

    That is never so if the driver cannot be reached, since the admins then got the job's messages.
    """
    row = found.row
    if row.alert_at is not None or row.acknowledged:
        return False
    is_open = (
        office.minute < found.job.end or read_told(row).asked is News.NOT_COME
    )  # the clock answers no rider
    return is_open and list_job_recipients(office, row.driver_id) == [row.driver_id]


def _alert_office(office: Office, found: Assignment, told: Told) -> None:
    """Alert the admins if the delay has grown or the driver has not answered.

    The repair has already run, so a delay that is left needs a person.
    """
    row, late = found.row, measure_delay(found, office.minute)
    overdue = row.alert_at is not None and row.alert_at <= office.now
    row.alert_at = None if overdue else row.alert_at
    step = WORTH_A_SOUND if office.actor else WORTH_A_SOUND + 2 * told.late  # an estimate creeps up
    worse = late >= told.late + step and late > WORTH_A_SOUND
    worse = worse and (office.actor is not None or found.job.promised - WORTH_KNOWING <= office.minute)
    told.late = late if worse else min(told.late, late)
    if (worse and not _follows_a_late_job(found, office.minute)) or (
        overdue and is_unanswered(office, found)
    ):
        announce(office, f"alert:{row.id}", list_admins(office), True)
    else:
        refresh(office, f"alert:{row.id}")


def _follows_a_late_job(found: Assignment, now: int) -> bool:
    """Tell whether an earlier job of the vehicle is late too. One alert is enough for a late car."""
    earlier = list_whole_jobs(found.schedule, now - DAY, found.job.depart)
    return any(job.end > now and max(job.lateness.values(), default=0) > WORTH_A_SOUND for job in earlier)


def _find_next_event(office: Office, found: Assignment) -> int | None:
    """Return the next minute at which the clock alone may change the job's messages."""
    row, job, service = found.row, found.job, office.site.service
    events = [
        job.set_off - service.driver_reminder_minutes,
        job.set_off - service.freeze_minutes,
        job.set_off + 1,
        job.promised - WORTH_KNOWING if job.lateness else 0,
        *(stop.promised for stop in found.pickups),
        *(max(stop.leaves, stop.waited or 0) + BOARDING + 1 for stop in found.pickups if stop.is_waiting),
        max(minute_of(row.alert_at), office.minute + 1) if row.alert_at else 0,
        *(minute for _, leaves, due in _list_ways_back(office, found) for minute in (due, leaves + 1)),
        *(minute for leg in job.approach + job.legs for minute in (leg.depart, leg.depart + 1, leg.arrive)),
    ]
    return min((minute for minute in events if minute > office.minute), default=None)


def withdraw(office: Office, was: Assignment) -> None:
    """Mark the messages of a job that has left this vehicle, and tell its driver if they knew of it."""
    row, job, schedule, now = was.row, was.job, was.schedule, office.minute
    rides = {ride.id: ride for ride in job.rides}
    goes_on = {
        scheduled.vehicle
        for booking in {ride.booking for ride in job.rides}
        for scheduled in load_plan(office).list_rides(booking)
        if (ride := rides.get(scheduled.ride.id))
        and (scheduled.ride.departs == ride.departs or ride.departs < now)
    }
    facts: dict[str, Any] = {
        "day": str(row.day),
        "vehicle": row.vehicle,
        "ride": job.rides[0].id,
        "driver": row.driver_id,
        "ends_at": instant_of(job.end).isoformat(),
        "departs_at": instant_of(job.promised).isoformat(),
        "origin": job.legs[0].origin,
        "destination": job.rides[0].destination,
        "moved": bool(goes_on - {row.vehicle}),
        "joined": goes_on == {row.vehicle},
        "on_board": any(leg.depart < now < leg.arrive for leg in job.legs) and schedule.is_away(now, now + 1),
    }
    heard = row.reminded and not facts["joined"]
    chats = (
        [chat for chat in list_job_recipients(office, row.driver_id) if chat != office.actor] if heard else []
    )
    delivery = Delivery.LOUD if may_sound(schedule, row.driver_id, now) else Delivery.SILENT
    tell(
        office,
        chats,
        Notice.JOB_GONE,
        delivery=delivery,
        topic=f"job:{row.id}",
        needed_at=row.sets_off_at,
        **facts,
    )
    for topic, but, driver in ((f"job:{row.id}", chats, row.driver_id), (f"alert:{row.id}", [], None)):
        office.letters.append(
            Letter(
                None, Notice.JOB_GONE, facts | {"driver": driver}, Delivery.CORRECTION, topic, office.now, but
            )
        )
