"""What people asked for, in the history, and which of them still have no ride."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

from sqlmodel import col

from core.booking.quotes import Refusal
from core.booking.wishes import Wish
from core.errors import Denial, Denied
from core.office import history
from core.office.history import Kind
from core.office.office import Office
from core.office.rides import Status
from storage.tables import Booking, Event, Person

IN_ITS_PLACE = timedelta(hours=3)  # a later booking of the same route within this is taken to replace it


def note_refusal(office: Office, person: Person, refusal: Refusal) -> int | None:
    """Append it, and return the event that began the request. A change that is refused is no lost ride."""
    wish = refusal.wish
    if wish.replaces:
        return None
    rider = office.find(Person, wish.colleague) if wish.colleague else person
    event = Event(
        at=office.now,
        kind=Kind.REFUSED,
        actor_id=person.id,
        person_id=rider.id,
        guest=None if wish.colleague else wish.guest,
        department=wish.find_department(rider),
        follows=wish.demand,
        cause=refusal.cause,
        wish=wish.dump(),
        **_list_terms(office, wish),
    )
    return office.add(event).follows or event.id


def note_booking(office: Office, wish: Wish, booking: Booking) -> Event:
    kind = Kind.CHANGED if wish.replaces else Kind.BOOKED
    return history.append(office, kind, booking, follows=wish.demand, **_list_terms(office, wish))


def _list_terms(office: Office, wish: Wish) -> dict[str, Any]:
    terms = {name: getattr(wish, name) for name in ("origin", "destination", "passengers", "dwell", "final")}
    return terms | {"day": wish.day(office.site), "time": wish.departure(office.site)}


def find_wish(office: Office, event: Event) -> Wish:
    """Return what was refused, or what a loss has left its rider in need of."""
    if event.kind == Kind.REFUSED and event.wish:
        return replace(Wish.load(event.wish), demand=event.follows or event.id)
    if event.kind == Kind.REFUSED or not (event.time and event.passengers):
        raise Denied(Denial.OUTDATED)
    whole = replace(Wish.of(office.find(Booking, event.booking_id)), demand=event.id)
    wish = replace(whole.rest(event.part), time=event.time) if event.part else whole
    return replace(wish, passengers=event.passengers, time=max(wish.time, event.at))


def find_loss(office: Office, booking: int) -> int | None:
    """Find the event by which the booking last ended, even if that has been undone."""
    endings = (event for event in history.list_history(office, booking) if event.kind in history.ENDINGS)
    return max((event.id for event in endings), default=None)


def require_unanswered(office: Office, wish: Wish) -> None:
    """Deny a second booking for one refusal or loss, and one for a loss that has been undone."""
    if not wish.demand or wish.replaces:
        return
    for answer in history.list_events(office, Event.follows == wish.demand, Event.kind != Kind.REFUSED):
        if office.find(Booking, answer.booking_id).status == Status.BOOKED:
            raise Denied(Denial.ALREADY_BOOKED)


def keep_unanswered(office: Office, events: Sequence[Event]) -> list[Event]:
    """Keep the refusals and endings whose riders have not booked again, and of each request only the last."""
    latest = {event.follows or event.id: event for event in events}
    if not latest:
        return []
    riders = col(Event.person_id).in_({event.person_id for event in events}) | col(Event.guest).is_not(None)
    since = history.list_events(
        office,
        Event.id > min(latest),
        col(Event.kind).in_([Kind.BOOKED, Kind.CHANGED, Kind.UNDONE]),
        riders | col(Event.follows).in_(latest),
    )
    return [
        event
        for first, event in latest.items()
        if not any(later.follows == first or _takes_its_place(later, event) for later in since)
    ]


def _takes_its_place(later: Event, event: Event) -> bool:
    if not (later.id > event.id and later.time and event.time) or later.booking_id == event.booking_id:
        return False
    same_rider = later.guest == event.guest and (event.guest or later.person_id == event.person_id)
    same_route = (later.origin, later.destination) == (event.origin, event.destination)
    return bool(same_rider and same_route and abs(later.time - event.time) <= IN_ITS_PLACE)
