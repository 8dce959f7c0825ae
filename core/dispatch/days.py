"""Closing a day, and opening it again."""

from datetime import date, timedelta

from sqlmodel import col, select

from core.booking import standing
from core.booking.bookings import note_ending, tell_cancelled
from core.booking.requests import keep_unanswered
from core.errors import Denial, Denied
from core.office import history
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.days import is_open, is_ready, set_closed
from core.office.history import Kind, Why
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.previews import Preview, confirm_preview
from core.office.rides import Trip, list_booking_recipients, make_unfinished_filter, trips_of
from core.office.roles import is_admin, require
from core.office.topics import announce, refresh
from core.office.undoing import allow_undo
from core.planning.schedule.model import OUTBOUND
from core.planning.search.removal import remove
from storage.tables import Booking, Event, Person, ServiceDay, Undo, WaitlistEntry

AT_A_TIME = 10  # bookings
SEARCHED_AT_A_TIME = 1000  # bookings times vehicles: an Undo may search the whole fleet for each booking
MAY_LEAVE_EARLY = timedelta(minutes=45)

_CLOSING = select(ServiceDay).where(col(ServiceDay.reason).is_not(None)).order_by(col(ServiceDay.day))


def list_waitlisted(office: Office, day: date) -> list[WaitlistEntry]:
    return list(office.session.exec(select(WaitlistEntry).where(WaitlistEntry.day == day)))


def require_closable(office: Office, admin: Person, day: date) -> None:
    require(is_admin(office, admin))
    if day < office.today or not is_open(office, day):
        raise Denied(Denial.OUTDATED)


def preview_closing(office: Office, admin: Person, day: date) -> Preview[list[int]]:
    """List the bookings that closing the day would cancel."""
    require_closable(office, admin, day)
    numbers = _list_to_come(office, day)
    return Preview(numbers, numbers[::-1])


def _list_to_come(office: Office, day: date) -> list[int]:
    """List the day's bookings that have not begun, soonest first. Only those that are near need a look."""
    leaves_soon = col(Booking.departs_at) < office.now + MAY_LEAVE_EARLY
    booked = select(Booking.id, leaves_soon).where(Booking.day == day, make_unfinished_filter(office))
    rides = (ride for schedule in load_plan(office).schedules.values() for ride in schedule.not_boarded)
    not_boarded = {ride.booking for ride in rides if ride.part == OUTBOUND}
    in_order = office.session.exec(booked.order_by(col(Booking.departs_at), col(Booking.id)))
    found = [(number, is_near) for number, is_near in in_order.all() if number in not_boarded]
    near = _find_trips(office, [number for number, is_near in found if is_near])
    begun = {trip.booking.id for trip in near if not trip.is_to_come}
    return [number for number, _ in found if number not in begun]


def _find_trips(office: Office, numbers: list[int]) -> list[Trip]:
    bookings = select(Booking).where(col(Booking.id).in_(numbers)).order_by("departs_at", "id")
    return trips_of(office, office.session.exec(bookings).all())


def close_day(office: Office, admin: Person, day: date, reason: str, seen: int) -> Undo:
    """Take no more rides, and begin to cancel those that have not begun. Whoever is out still gets back."""
    doomed = confirm_preview(seen, preview_closing(office, admin, day))
    if not reason:
        raise Denied(Denial.REASON_NEEDED)
    if not is_ready(office, day):
        raise Denied(Denial.DAY_NOT_READY)
    act_as_admin(office, admin, Act.CLOSE_DAY, str(day))
    set_closed(office, day, True)
    for entry in list_waitlisted(office, day):
        entry.offered_until = None
        announce(office, f"room:{entry.id}", [entry.person_id], True)
    before, first = load_plan(office), doomed[: _count_bookings_per_undo(office)]
    _cancel_rides(office, first, reason)
    undo = allow_undo(office, admin, before, None, set(first), day=day)
    if doomed != first:
        office.find(ServiceDay, day).sqlmodel_update({"reason": reason, "undo_id": undo.id})
        office.has_steps_left = True
    return undo


def cancel_more_rides(office: Office) -> bool:
    """Go on with the closing of a day that has many. Return False if there is no such day."""
    if not (closing := office.session.exec(_CLOSING).first()):
        return False
    first, before = office.get(Undo, closing.undo_id), load_plan(office)
    office.actor, numbers = first.person_id if first else None, _list_to_come(office, closing.day)[:AT_A_TIME]
    _cancel_rides(office, numbers, closing.reason)
    if not numbers:
        closing.reason = closing.undo_id = None
    elif first:
        admin, count = office.find(Person, first.person_id), _count_bookings_per_undo(office)
        for start in range(0, len(numbers), count):
            some = set(numbers[start : start + count])
            allow_undo(office, admin, before, None, some, day=closing.day).part_of = first.id
    return True


def _count_bookings_per_undo(office: Office) -> int:
    """Return how many bookings one step of an Undo restores: the larger the fleet, the fewer."""
    return min(AT_A_TIME, SEARCHED_AT_A_TIME // max(len(office.site.vehicles), 1) + 1)


def _cancel_rides(office: Office, numbers: list[int], reason: str | None) -> None:
    plan, doomed = load_plan(office), set(numbers)
    trips = _find_trips(office, numbers)
    rides = (ride for one in plan.schedules.values() for ride in one.not_boarded if ride.booking in doomed)
    commit(office, remove(plan, rides), doomed)
    for trip in trips:
        note_ending(office, trip.booking, Kind.CANCELLED, trip.scheduled_rides[0].ride, Why.DAY_CLOSED)
        trip.booking.reason = reason
        tell_cancelled(office, trip.booking)


def open_day(office: Office, admin: Person, day: date) -> None:
    require(is_admin(office, admin))
    if not is_open(office, day):
        act_as_admin(office, admin, Act.OPEN_DAY, str(day))
        set_closed(office, day, False)
        reopen(office, day)


def reopen(office: Office, day: date) -> None:
    """Book the standing rides of a day that is open again, and tell those whose rides its closing took."""
    standing.renew_from(office, day)
    cancelled = history.list_events(office, Event.day == day, Event.cause == Why.DAY_CLOSED)
    for event in keep_unanswered(office, cancelled):
        booking = office.find(Booking, event.booking_id)
        if booking.departs_at > office.now and not booking.standing_id:
            tell(
                office,
                list_booking_recipients(office, booking),
                Notice.DAY_OPENED,
                topic=f"loss:{booking.id}",
                booking=booking.id,
            )
    for entry in list_waitlisted(office, day):
        refresh(office, f"room:{entry.id}")
