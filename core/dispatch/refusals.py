"""People who have no car: refused, waiting, or after a loss. And making room for one of them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from sqlmodel import col, select

from core.booking import requests, waiting
from core.booking.bookings import finish_booking, new_booking
from core.booking.quotes import explain_unbookable_day, require_may_ask, require_ready
from core.booking.trip_request import TripRequest
from core.dispatch.disruptions import Disruption, carry_out
from core.errors import Denial, Denied
from core.office import history
from core.office.audit import Act, act_as_admin
from core.office.history import Kind, Why
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.previews import Preview, StalePreview
from core.office.rider_news import News, queue_news
from core.office.roles import Role, find_member, find_roles, is_admin, read_people, require
from core.office.undoing import allow_undo
from core.planning.actions.disruptions import Adapted
from core.planning.actions.overruling import Way, choose_ways, find_ways_to_serve
from core.planning.actions.requests import list_window
from storage.tables import Booking, Event, Person, Undo, WaitlistEntry


@dataclass(frozen=True)
class Unserved:
    """`number` is that of the event, or of the entry on the waiting list. A guest's ride may have no `asker`.

    A refusal has a `cause`, and a loss a `booking`.
    """

    number: int
    asker: Person | None
    request: TripRequest
    cause: str | None = None
    booking: int | None = None

    @property
    def name(self) -> str:
        return self.request.guest or (self.asker.name if self.asker else "")


def list_waiting(office: Office) -> list[Unserved]:
    entries = office.session.exec(select(WaitlistEntry).order_by(col(WaitlistEntry.id))).all()
    known = read_people(office, (entry.person_id for entry in entries))
    return [Unserved(entry.id, known[entry.person_id], TripRequest.load(entry.wish)) for entry in entries]


def list_refused_today(office: Office) -> list[Unserved]:
    """List the refusals made today or for today, newest first, unless since booked or on the waiting list."""
    since = office.now.astimezone(office.site.zone).replace(hour=0, minute=0, second=0, microsecond=0)
    today = (col(Event.day) == office.today) | ((col(Event.day) > office.today) & (col(Event.at) >= since))
    return _list_unserved(office, Event.kind == Kind.REFUSED, col(Event.wish).is_not(None), today)[::-1]


def list_lost(office: Office, first: date, last: date) -> list[Unserved]:
    """List those who lost a ride or a way back of those days, and have not booked again."""
    lost = _list_unserved(office, Event.kind == Kind.LOST, col(Event.day).between(first, last))
    return sorted(lost, key=lambda unserved: unserved.request.time)


def _list_unserved(office: Office, *conditions: Any) -> list[Unserved]:
    waits = {unserved.request.demand for unserved in list_waiting(office)}
    events = requests.keep_unanswered(office, history.list_events(office, *conditions))
    found = (_read(office, event) for event in events if event.person_id or event.guest)
    return [unserved for unserved in found if unserved.request.demand not in waits]


def _read(office: Office, event: Event) -> Unserved:
    is_refusal, request = event.kind == Kind.REFUSED, requests.find_request(office, event)
    asker = office.get(Person, (event.actor_id if is_refusal else event.person_id) or 0)
    return Unserved(event.id, asker, request, event.cause if is_refusal else None, event.booking_id)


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


def find_waitlisted(office: Office, number: int) -> Unserved:
    row = office.find(WaitlistEntry, number)
    return Unserved(number, office.find(Person, row.person_id), TripRequest.load(row.wish))


def take_off_the_list(office: Office, admin: Person, number: int) -> None:
    require(is_admin(office, admin))
    row = office.find(WaitlistEntry, number)
    act_as_admin(office, admin, Act.DROP_FROM_WAITLIST, person=row.person_id)
    tell(office, [row.person_id], Notice.OFF_THE_LIST, wish=row.wish)
    waiting.leave(office, row)


def can_be_served(office: Office, request: TripRequest) -> bool:
    """Tell whether only the lack of a car stands in the way."""
    site = office.site
    if not request.fits(site) or explain_unbookable_day(office, request.day(site)):
        return False
    return bool(list_window(load_plan(office), request.for_planner(site)))


def preview_room(office: Office, admin: Person, request: TripRequest) -> list[Preview[Way]]:
    """List the ways to make room for the request, with the least harm first."""
    return list(map(_preview, choose_ways(_find_ways(office, check_request(office, admin, request), 0))))


def check_request(office: Office, admin: Person, request: TripRequest) -> TripRequest:
    """Return the request as a single ride. Deny it for somebody who has booked again."""
    require(is_admin(office, admin))
    if request.replaces:
        raise Denied(Denial.OUTDATED)
    request = replace(request, standing=None, standing_day=None)
    require_may_ask(office, admin, request)
    require_ready(office, request)
    if request.demand and not requests.keep_unanswered(office, [office.find(Event, request.demand)]):
        raise Denied(Denial.ALREADY_BOOKED)
    return request


def _find_ways(office: Office, request: TripRequest, number: int) -> Iterator[Way]:
    if can_be_served(office, request):
        yield from find_ways_to_serve(load_plan(office), request.for_planner(office.site, number))


def _preview(way: Way) -> Preview[Way]:
    return Preview(way, list(way.effects))


def make_room(
    office: Office, admin: Person, asker: Person, request: TripRequest, reason: str | None, seen: int
) -> tuple[Booking, Undo]:
    """Book the request in the way whose preview was `seen`, and tell all whose rides move or are lost."""
    request = check_request(office, admin, request)
    find_member(office, asker.id)
    booking, before = new_booking(office, asker, request), load_plan(office)
    entries = [waiting.dump_entry(entry) for entry in waiting.list_entries(office, asker)]
    # The search holds the lock, so it stops at the way that was chosen.
    way = next((way for way in _find_ways(office, request, booking.id) if _preview(way).digest == seen), None)
    if way is None:
        office.session.delete(booking)  # the search needed its number
        raise StalePreview
    queue_news(booking, News.BOOKED_FOR)
    harmed = [*way.moved, *(ride.booking for ride in way.lost)]
    act_as_admin(office, admin, Act.MAKE_ROOM, ", ".join(f"#{number}" for number in (booking.id, *harmed)))
    for number in harmed:
        office.find(Booking, number).reason = reason
    carry_out(office, Disruption(before, Adapted(way.plan, way.lost)), Why.MADE_ROOM, [booking.id])
    for moved in (office.find(Booking, number) for number in way.moved):
        history.append(office, Kind.CHANGED, moved, cause=Why.MADE_ROOM, time=moved.departs_at)
    finish_booking(office, request, booking)
    still_waiting = {entry.id for entry in waiting.list_entries(office, asker)}
    served = [dumped for dumped in entries if dumped["id"] not in still_waiting]
    return booking, allow_undo(office, admin, before, None, set(harmed), booked=booking.id, waiters=served)
