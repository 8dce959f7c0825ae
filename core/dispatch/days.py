"""Closing a day, and opening it again."""

from datetime import date

from sqlmodel import select

from core.booking import standing
from core.booking.bookings import note_ending, tell_cancelled
from core.booking.requests import keep_unanswered
from core.errors import Denial, Denied
from core.office import history
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.days import is_open, set_closed
from core.office.history import Kind, Why
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.previews import Preview, confirm_preview
from core.office.rides import Trip, bookings_on, keepers, trips_of
from core.office.roles import is_admin, require
from core.office.topics import announce, refresh
from core.office.undoing import allow_undo
from core.planning.search.removal import remove
from storage.tables import Booking, Event, Person, Undo, Waiter


def list_waiters(office: Office, day: date) -> list[Waiter]:
    return list(office.session.exec(select(Waiter).where(Waiter.day == day)))


def preview_closing(office: Office, admin: Person, day: date) -> Preview[list[Trip]]:
    """List the rides that closing the day would cancel."""
    require(is_admin(office, admin))
    if day < office.today or not is_open(office, day):
        raise Denied(Denial.OUTDATED)
    trips = [trip for trip in trips_of(office, bookings_on(office, day)) if trip.is_to_come]
    return Preview(trips, [trip.booking.id for trip in reversed(trips)])


def close_day(office: Office, admin: Person, day: date, reason: str, seen: int) -> Undo:
    """Cancel the rides that have not begun, and take no more. Whoever is out still gets back."""
    doomed = confirm_preview(seen, preview_closing(office, admin, day))
    if not reason:
        raise Denied(Denial.REASON_NEEDED)
    act_as_admin(office, admin, Act.CLOSE_DAY, str(day))
    set_closed(office, day, True)
    before, numbers = load_plan(office), {trip.booking.id for trip in doomed}
    rides = (ride for one in before.schedules.values() for ride in one.not_boarded if ride.booking in numbers)
    commit(office, remove(before, rides), numbers)
    for trip in doomed:
        note_ending(office, trip.booking, Kind.CANCELLED, trip.shares[0].ride, Why.DAY_CLOSED)
        trip.booking.reason = reason
        tell_cancelled(office, trip.booking)
    for waiter in list_waiters(office, day):
        waiter.offered_until = None
        announce(office, f"room:{waiter.id}", [waiter.person_id], True)
    return allow_undo(office, admin, before, None, numbers, day=day)


def open_day(office: Office, admin: Person, day: date) -> None:
    act_as_admin(office, admin, Act.OPEN_DAY, str(day))
    if not is_open(office, day):
        set_closed(office, day, False)
        reopen(office, day)


def reopen(office: Office, day: date) -> None:
    """Book the standing rides of a day that is open again, and tell those whose rides its closing took."""
    for booking in standing.renew(office):
        if not any(letter.topic == f"ride:{booking.id}" and letter.chats for letter in office.letters):
            announce(office, f"ride:{booking.id}", keepers(office, booking), True)
    cancelled = history.list_events(office, Event.day == day, Event.cause == Why.DAY_CLOSED)
    for event in keep_unanswered(office, cancelled):
        booking = office.find(Booking, event.booking_id)
        if booking.departs_at > office.now and not booking.standing_id:
            tell(
                office,
                keepers(office, booking),
                Notice.DAY_OPENED,
                topic=f"loss:{booking.id}",
                booking=booking.id,
            )
    for waiter in list_waiters(office, day):
        refresh(office, f"room:{waiter.id}")
