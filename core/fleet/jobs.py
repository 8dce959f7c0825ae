"""Keeping each driver's messages true as the plan changes."""

from datetime import date, timedelta
from enum import StrEnum

from sqlmodel import col, select

from core.notices import Delivery, Notice, correct, tell
from core.office import Office
from core.people.roles import crew
from core.planning.duty import Duty
from core.planning.model import Job, Part
from storage import outbox
from storage.tables import JobRow

TIME_TO_ANSWER = timedelta(minutes=3)  # for a job that comes at the last moment


class News(StrEnum):
    NEW = "new"
    MOVED_HERE = "moved_here"
    CHANGED = "changed"
    REMINDER = "reminder"
    NONE = "none"


def update_jobs(office: Office, day: date, changes: list[tuple[Duty, Duty]], by_office: bool) -> None:
    """A booking or a cancellation is heard. A reshuffle is silent, unless it is nearly time to set off."""
    vehicles = [new.vehicle.name for _, new in changes]
    stored = select(JobRow).where(JobRow.day == day, col(JobRow.vehicle).in_(vehicles))
    rows = {
        (row.vehicle, office.site.minute(day, row.departs_at)): row for row in office.session.exec(stored)
    }
    were = {rider for old, _ in changes for job in old.jobs for rider in _riders(job)}
    are = {rider for _, new in changes for job in new.jobs for rider in _riders(job)}

    for old, new in changes:
        vehicle = new.vehicle.name
        had, has = ({job.depart: job for job in duty.jobs} for duty in (old, new))
        for depart in sorted(had.keys() - has.keys()):
            job = had[depart]
            moved = bool(_people(_riders(job)) & _people(are)) and (by_office or bool(_riders(job) & are))
            quiet = Delivery.SILENT if by_office else Delivery.CORRECTION
            delivery = quiet if moved and not _imminent(office, day, job) else Delivery.LOUD
            _withdraw(office, rows[vehicle, depart], job, moved, delivery)
        for depart, job in has.items():
            if had.get(depart) != job:
                row = rows.get((vehicle, depart))
                booked = bool(_riders(job) - were or (depart in had and _riders(had[depart]) - are))
                _assign(office, day, new, row, had.get(depart), job, booked and not by_office)
        correct(office, sheet_topic(day, vehicle), Notice.SHEET, day=day, vehicle=vehicle)


def _riders(job: Job) -> set[tuple[int, Part, int]]:
    return {(seats.booking, seats.part, leg.depart) for leg in job.legs for seats in leg.seats}


def _people(riders: set[tuple[int, Part, int]]) -> set[tuple[int, Part]]:
    return {(booking, part) for booking, part, _ in riders}


def _route(job: Job) -> list[tuple[str, str, int, int]]:
    return [(leg.origin, leg.destination, leg.depart, leg.arrive) for leg in (*job.approach, *job.legs)]


def _imminent(office: Office, day: date, job: Job) -> bool:
    service = office.site.service
    return job.set_off - max(service.freeze_minutes, service.driver_reminder_minutes) <= office.minute(day)


def _withdraw(office: Office, row: JobRow, job: Job, moved: bool, delivery: Delivery) -> None:
    first = job.legs[0]
    facts = {"day": row.day, "vehicle": row.vehicle, "departs_at": row.departs_at, "moved": moved}
    facts |= {"origin": first.origin, "destination": first.destination}
    chats = crew(office, row.vehicle)
    tell(
        office,
        chats,
        Notice.JOB_GONE,
        delivery=delivery,
        topic=job_topic(row),
        needed_at=row.sets_off_at,
        **facts,
    )
    correct(office, job_topic(row), Notice.JOB_GONE, but=chats, **facts)
    office.session.delete(row)


def _assign(
    office: Office, day: date, duty: Duty, row: JobRow | None, old: Job | None, job: Job, booked: bool
) -> None:
    site, now = office.site, office.minute(day)
    sets_off_at, departs_at, ends_at = (
        site.instant(day, minute) for minute in (job.set_off, job.depart, job.end)
    )
    row = row or JobRow(
        day=day,
        vehicle=duty.vehicle.name,
        departs_at=departs_at,
        sets_off_at=sets_off_at,
        ends_at=ends_at,
        assigned_at=office.now,
    )
    row.sets_off_at, row.ends_at = sets_off_at, ends_at
    office.add(row)
    was_firm, row.firm = (
        row.firm,
        row.firm or site.service.policy == "priority" or duty.freezes_at(job) <= now,
    )
    if (
        old
        and _route(old) == _route(job)
        and [leg.seats for leg in old.legs] == [leg.seats for leg in job.legs]
    ):
        if row.firm != was_firm:
            refresh_job(office, row)
        return
    if job.depart >= now and (old is None or old.set_off != job.set_off):
        row.acknowledged = False
        row.reminded = job.set_off - site.service.driver_reminder_minutes <= now
        row.alert_at = max(row.sets_off_at, office.now + TIME_TO_ANSWER)
    if booked or _imminent(office, day, job):
        announce_job(office, row, News.CHANGED if old else News.NEW if booked else News.MOVED_HERE)
    elif old:
        refresh_job(office, row)
    else:
        announce_job(office, row, News.MOVED_HERE, Delivery.SILENT)


def job_topic(row: JobRow) -> str:
    return f"job:{row.id}"


def sheet_topic(day: date, vehicle: str) -> str:
    return f"sheet:{day}:{vehicle}"


def announce_job(office: Office, row: JobRow, news: News, delivery: Delivery = Delivery.LOUD) -> None:
    chats, topic = crew(office, row.vehicle), job_topic(row)
    tell(
        office,
        chats,
        Notice.JOB,
        delivery=delivery,
        topic=topic,
        needed_at=row.sets_off_at,
        job=row.id,
        news=news,
    )
    correct(office, topic, Notice.JOB, but=chats, job=row.id, news=News.NONE)


def refresh_job(office: Office, row: JobRow) -> None:
    correct(office, job_topic(row), Notice.JOB, job=row.id, news=News.NONE)


def hand_over(office: Office, vehicle: str) -> None:
    """The vehicle's messages have a new reader, who gets every job still to be done."""
    ahead = select(JobRow).where(
        JobRow.day >= office.today, JobRow.vehicle == vehicle, JobRow.ends_at > office.now
    )
    chats = crew(office, vehicle)
    for position, row in enumerate(office.session.exec(ahead.order_by(col(JobRow.departs_at))).all()):
        if row.sets_off_at > office.now and not set(chats) <= outbox.chats_told_about(
            office.session, job_topic(row)
        ):
            row.acknowledged = False
        announce_job(office, row, News.NONE, Delivery.SILENT if position else Delivery.LOUD)
    correct(office, sheet_topic(office.today, vehicle), Notice.SHEET, day=office.today, vehicle=vehicle)
