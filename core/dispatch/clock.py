"""Recovering from a host's clock that was ahead. What was presumed by that clock has not happened."""

from datetime import timedelta

from sqlmodel import col, delete, select, update

from core.booking import standing, waiting
from core.booking.bookings import withdraw
from core.dispatch.disruptions import adapt_plan
from core.office import driver_news, history, rider_news
from core.office.commit import commit
from core.office.history import Kind
from core.office.messages import refresh_all_messages
from core.office.office import Office
from core.office.plans import load_plan, load_schedules, store_positions
from core.office.rides import Status, make_unfinished_filter
from core.planning.actions.observations import rewind
from core.planning.search.budget import FOR_NEW_ROADS
from core.planning.search.removal import remove
from core.site.calendar import ONE_DAY
from storage.tables import Booking, Event, JobRow, Mark, Person

CLOCK = "clock"  # the mark that holds the latest time that the bot has seen
TOLERATED = timedelta(minutes=5)  # hosts that share a database differ a little


def watch_clock(office: Office) -> None:
    """Note the time. If it has gone back, take back what was done too soon."""
    mark = office.get(Mark, CLOCK) or office.add(Mark(key=CLOCK, at=office.now))
    if office.now < mark.at - TOLERATED:
        mark.at = office.now
        _go_back(office)
    elif office.now >= mark.at + timedelta(minutes=1):
        mark.at = office.now


def _go_back(office: Office) -> None:
    next_id = load_plan(office).next_id
    schedules = load_schedules(office, office.site.vehicles)
    store_positions(office, [rewind(schedule, office.minute) for schedule in schedules], next_id)
    office.plan = office.cached = None
    adapt_plan(office, FOR_NEW_ROADS)
    _withdraw_early_renewals(office)
    standing.renew_from(office, office.horizon[-1])
    lapsed = history.list_events(
        office, Event.kind == Kind.LAPSED, Event.at > office.now, col(Event.wish).is_not(None)
    )
    waiting.put_back(office, (one.model_dump() | {"id": int(one.subject)} for one in lapsed))
    _remind_again(office)
    refresh_all_messages(office)


def _withdraw_early_renewals(office: Office) -> None:
    """Withdraw the standing rides that the wrong clock booked beyond the true horizon."""
    early = history.list_events(office, Event.kind == Kind.BOOKED, Event.at > office.now)
    bookings = (office.find(Booking, event.booking_id) for event in early)
    far = {
        b.id: b
        for b in bookings
        if b.standing_id and b.status == Status.BOOKED and b.day > office.horizon[-1]
    }
    plan = load_plan(office)
    commit(office, remove(plan, [ride for number in far for ride in plan.not_boarded(number)]), far)
    for booking in far.values():
        withdraw(office, booking, is_told=False)


def _remind_again(office: Office) -> None:
    session, now = office.session, office.now
    for booking in session.exec(select(Booking).where(make_unfinished_filter(office))):
        told = rider_news.read_told(booking)
        booking.told = rider_news.Told(promises=told.promises, latest=told.latest).model_dump(mode="json")
        booking.due = 0
    for job in session.exec(select(JobRow).where(JobRow.ends_at > now)):
        job.told, job.due = driver_news.read_told(job).model_dump(mode="json") | {"way_back": 0}, 0
        if job.sets_off_at > now:
            job.reminded, job.alert_at = False, None if job.acknowledged else job.sets_off_at
    for rows in (Booking, JobRow):  # those that have just ended change too, as time passes
        session.exec(
            update(rows).where(col(rows.day).between(office.today - ONE_DAY, office.today)).values(due=0)
        )
    session.exec(update(Person).where(col(Person.sheet_day) >= office.today).values(sheet_day=None))
    session.exec(delete(Mark).where(col(Mark.at) > now, ~col(Mark.key).startswith("config:")))
