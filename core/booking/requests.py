"""What people asked for, in the history, and which of them still have no ride."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

from sqlmodel import col, select

from core.booking.quotes import Refusal
from core.booking.trip_request import TripRequest
from core.errors import Denial, Denied
from core.office import history
from core.office.history import Kind
from core.office.office import Office
from core.office.rides import Status
from storage.tables import Booking, Event, Person

IN_ITS_PLACE = timedelta(hours=3)  # a booking of the same route within this replaces one that was refused
SAME_RIDE = timedelta(minutes=15)

_NEEDS, _ANSWERS = (Kind.REFUSED, *history.ENDINGS), (Kind.BOOKED, Kind.CHANGED, Kind.UNDONE)
_MOVES = {"time", "origin", "destination"}


def note_refusal(office: Office, person: Person, refusal: Refusal) -> int | None:
    """Record the refusal, and return the id of the request's first event. Skip a refused change."""
    request = refusal.request
    if request.replaces:
        return None
    rider = office.find(Person, request.colleague) if request.colleague else person
    event = Event(
        at=office.now,
        kind=Kind.REFUSED,
        actor_id=person.id,
        person_id=rider.id,
        guest=None if request.colleague else request.guest,
        department=request.find_department(rider),
        follows=request.demand,
        cause=refusal.cause,
        wish=request.dump(),
        **_list_terms(office, request),
    )
    return office.add(event).follows or event.id


def note_booking(
    office: Office, request: TripRequest, booking: Booking, changed: Iterable[str] = ()
) -> Event:
    """Append a booking, or a change to the terms that are named."""
    kind, terms = Kind.CHANGED if request.replaces else Kind.BOOKED, _list_terms(office, request)
    return history.append(office, kind, booking, follows=request.demand, subject=" ".join(changed), **terms)


def _list_terms(office: Office, request: TripRequest) -> dict[str, Any]:
    terms = {
        name: getattr(request, name) for name in ("origin", "destination", "passengers", "dwell", "final")
    }
    return terms | {"day": request.day(office.site), "time": request.departure(office.site)}


def find_request(office: Office, event: Event) -> TripRequest:
    """Return what was refused, or what a loss has left its rider in need of."""
    if event.kind == Kind.REFUSED and event.wish:
        return replace(TripRequest.load(event.wish), demand=event.follows or event.id)
    if event.kind == Kind.REFUSED or not (event.time and event.passengers):
        raise Denied(Denial.OUTDATED)
    whole = replace(TripRequest.of(office.find(Booking, event.booking_id)), demand=event.id)
    request = replace(whole.rest(event.part), time=event.time) if event.part else whole
    return replace(request, passengers=event.passengers, time=max(request.time, event.at))


def find_loss(office: Office, booking: int) -> int | None:
    """Find the event by which the booking last ended, even if that has been undone."""
    endings = (event for event in history.list_history(office, booking) if event.kind in history.ENDINGS)
    return max((event.id for event in endings), default=None)


def require_unanswered(office: Office, request: TripRequest) -> None:
    """Deny a second booking for one refusal or loss, and one for a loss that has been undone."""
    if not request.demand or request.replaces:
        return
    for answer in history.list_events(office, Event.follows == request.demand, Event.kind != Kind.REFUSED):
        if office.find(Booking, answer.booking_id).status == Status.BOOKED:
            raise Denied(Denial.ALREADY_BOOKED)


def keep_unanswered(office: Office, events: Sequence[Event]) -> list[Event]:
    """Keep the refusals and endings whose riders have not booked again, and of each request only the last."""
    latest = {event.follows or event.id: event for event in events}
    if not latest:
        return []
    riders = col(Event.person_id).in_({event.person_id for event in events}) | col(Event.guest).is_not(None)
    theirs = (riders & col(Event.day).in_({event.day for event in events})) | col(Event.follows).in_(latest)
    needs, answered = list[Event](), set[int | None]()
    for event in history.list_events(office, theirs, col(Event.kind).in_([*_NEEDS, *_ANSWERS])):
        if event.kind in _NEEDS:
            needs.append(event)
        elif event.kind != Kind.CHANGED or _MOVES.intersection(event.subject.split()):
            answered |= {event.follows, *(need.follows or need.id for need in _find_answered(event, needs))}
            needs = [need for need in needs if (need.follows or need.id) not in answered]
    return [event for first, event in latest.items() if first not in answered]


def _find_answered(booked: Event, needs: list[Event]) -> list[Event]:
    """Find the one need that a booking takes the place of, with any other for the same ride."""
    alike = [need for need in needs if _is_same_way(need, booked) and need.booking_id != booked.booking_id]
    near = (need for need in alike if need.kind != Kind.REFUSED or _measure_gap(need, booked) <= IN_ITS_PLACE)
    nearest = min(near, key=lambda need: _measure_gap(need, booked), default=None)
    if booked.follows or booked.kind == Kind.UNDONE:  # it says what it answers
        nearest = next((need for need in needs if need.id == booked.follows), booked)
    return [need for need in alike if nearest and _measure_gap(need, nearest) <= SAME_RIDE]


def _is_same_way(one: Event, other: Event) -> bool:
    same_rider = one.guest == other.guest and (one.guest or one.person_id == other.person_id)
    return bool(same_rider) and (one.day, one.origin, one.destination) == (
        other.day,
        other.origin,
        other.destination,
    )


def _measure_gap(one: Event, other: Event) -> timedelta:
    return abs(one.time - other.time) if one.time and other.time else timedelta.max


def list_same_rides(
    office: Office, person: Person, request: TripRequest, status: Status = Status.BOOKED
) -> list[Booking]:
    """List the rider's bookings of that route at about that time."""
    leaves = request.departure(office.site)
    same = select(Booking).where(
        Booking.person_id == (request.colleague or person.id),
        Booking.guest == request.columns()["guest"],
        Booking.status == status,
        Booking.origin == request.origin,
        Booking.destination == request.destination,
        Booking.ends_at > leaves - SAME_RIDE,
        col(Booking.departs_at).between(leaves - SAME_RIDE, leaves + SAME_RIDE),
    )
    return list(office.session.exec(same))
