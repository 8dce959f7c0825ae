"""People who have no car: refused, waiting, or after a loss. And making room for one of them."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from sqlmodel import col, select

from core.booking import requests, waiting
from core.booking.bookings import finish_booking, new_booking
from core.booking.quotes import explain_unbookable_day, require_may_ask, require_ready
from core.booking.wishes import Wish
from core.dispatch.disruptions import Disruption, carry_out
from core.errors import Denial, Denied
from core.office import history
from core.office.audit import Act, act_as_admin
from core.office.history import Kind, Why
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.previews import Preview, StalePreview, confirm_preview
from core.office.rider_news import News, queue_news
from core.office.roles import Role, find_member, find_roles, is_admin, read_people, require
from core.office.undoing import allow_undo
from core.planning.actions.disruptions import Adapted
from core.planning.actions.overruling import Way, find_ways_to_serve
from core.planning.actions.requests import list_window
from storage.tables import Booking, Event, Person, Undo, Waiter


@dataclass(frozen=True)
class Unserved:
    """`number` is that of the event, or of the entry on the waiting list. A guest's ride may have no `asker`.

    A refusal has a `cause`, and a loss a `booking`.
    """

    number: int
    asker: Person | None
    wish: Wish
    cause: str | None = None
    booking: int | None = None

    @property
    def name(self) -> str:
        return self.wish.guest or (self.asker.name if self.asker else "")


def list_waiting(office: Office) -> list[Unserved]:
    waiters = office.session.exec(select(Waiter).order_by(col(Waiter.id))).all()
    known = read_people(office, (waiter.person_id for waiter in waiters))
    return [Unserved(waiter.id, known[waiter.person_id], Wish.load(waiter.wish)) for waiter in waiters]


def list_refused_today(office: Office) -> list[Unserved]:
    """List the refusals made today or for today, newest first, unless since booked or on the waiting list."""
    since = office.now.astimezone(office.site.zone).replace(hour=0, minute=0, second=0, microsecond=0)
    today = (col(Event.day) == office.today) | ((col(Event.day) > office.today) & (col(Event.at) >= since))
    return _list_unserved(office, Event.kind == Kind.REFUSED, col(Event.wish).is_not(None), today)[::-1]


def list_lost(office: Office, first: date, last: date) -> list[Unserved]:
    """List those who lost a ride or a way back of those days, and have not booked again."""
    lost = _list_unserved(office, Event.kind == Kind.LOST, col(Event.day).between(first, last))
    return sorted(lost, key=lambda entry: entry.wish.time)


def _list_unserved(office: Office, *conditions: Any) -> list[Unserved]:
    waits = {entry.wish.demand for entry in list_waiting(office)}
    events = requests.keep_unanswered(office, history.list_events(office, *conditions))
    entries = (_read(office, event) for event in events if event.person_id or event.guest)
    return [entry for entry in entries if entry.wish.demand not in waits]


def _read(office: Office, event: Event) -> Unserved:
    is_refusal, wish = event.kind == Kind.REFUSED, requests.find_wish(office, event)
    asker = office.session.get(Person, (event.actor_id if is_refusal else event.person_id) or 0)
    return Unserved(event.id, asker, wish, event.cause if is_refusal else None, event.booking_id)


def find_unserved(office: Office, number: int) -> Unserved:
    """Return the refusal or the loss that a button names."""
    event = office.find(Event, number)
    if event.kind not in (Kind.REFUSED, Kind.LOST) or not (event.person_id or event.guest):
        raise Denied(Denial.OUTDATED)
    return _read(office, event)


def find_own_refusal(office: Office, person: Person, number: int) -> Unserved:
    """Return a refused request that this person made."""
    require(Role.EMPLOYEE in find_roles(office, person))
    refused = find_unserved(office, number)
    require(refused.asker is person)
    return refused


def find_waiter(office: Office, number: int) -> Unserved:
    row = office.find(Waiter, number)
    return Unserved(number, office.find(Person, row.person_id), Wish.load(row.wish))


def take_off_the_list(office: Office, admin: Person, number: int) -> None:
    require(is_admin(office, admin))
    row = office.find(Waiter, number)
    act_as_admin(office, admin, Act.DROP_WAITER, person=row.person_id)
    tell(office, [row.person_id], Notice.OFF_THE_LIST, wish=row.wish)
    waiting.leave(office, row)


def can_be_served(office: Office, wish: Wish) -> bool:
    """Tell whether only the lack of a car stands in the way."""
    site = office.site
    if not wish.fits(site) or explain_unbookable_day(office, wish.day(site)):
        return False
    return bool(list_window(load_plan(office), wish.request(site)))


def preview_room(office: Office, admin: Person, wish: Wish) -> list[Preview[Way]]:
    """List the ways to make room for the wish, with the least harm first."""
    return _find_ways(office, check_request(office, admin, wish), 0)


def check_request(office: Office, admin: Person, wish: Wish) -> Wish:
    """Return the wish as a single ride. Deny it for somebody who has booked again."""
    require(is_admin(office, admin))
    if wish.replaces:
        raise Denied(Denial.OUTDATED)
    wish = replace(wish, standing=None, standing_day=None)
    require_may_ask(office, admin, wish)
    require_ready(office, wish)
    if wish.demand and not requests.keep_unanswered(office, [office.find(Event, wish.demand)]):
        raise Denied(Denial.ALREADY_BOOKED)
    return wish


def _find_ways(office: Office, wish: Wish, number: int) -> list[Preview[Way]]:
    if not can_be_served(office, wish):
        return []
    ways = find_ways_to_serve(load_plan(office), wish.request(office.site, number))
    return [Preview(way, list(way.effects)) for way in ways]


def make_room(
    office: Office, admin: Person, asker: Person, wish: Wish, reason: str | None, seen: int
) -> tuple[Booking, Undo]:
    """Book the wish in the way whose preview was `seen`, and tell all whose rides move or are lost."""
    wish = check_request(office, admin, wish)
    find_member(office, asker.id)
    booking, before = new_booking(office, asker, wish), load_plan(office)
    waiters = [waiting.note_entry(waiter) for waiter in waiting.list_entries(office, asker)]
    try:
        way = confirm_preview(seen, *_find_ways(office, wish, booking.id))
    except StalePreview:
        office.session.delete(booking)  # the search needed its number
        raise
    queue_news(booking, News.BOOKED_FOR)
    harmed = [*way.moved, *(ride.booking for ride in way.lost)]
    act_as_admin(office, admin, Act.MAKE_ROOM, ", ".join(f"#{number}" for number in (booking.id, *harmed)))
    for number in harmed:
        office.find(Booking, number).reason = reason
    carry_out(office, Disruption(before, Adapted(way.plan, way.lost)), Why.MADE_ROOM, [booking.id])
    for moved in (office.find(Booking, number) for number in way.moved):
        history.append(office, Kind.CHANGED, moved, cause=Why.MADE_ROOM, time=moved.departs_at)
    finish_booking(office, wish, booking)
    served = [
        entry
        for entry in waiters
        if entry["id"] not in {one.id for one in waiting.list_entries(office, asker)}
    ]
    return booking, allow_undo(office, admin, before, None, set(harmed), booked=booking.id, waiters=served)
