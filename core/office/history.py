"""The history of requests and rides. Events are only added; reports and the account read them."""

from collections.abc import Sequence
from datetime import date
from enum import StrEnum
from typing import Any

from sqlalchemy import insert
from sqlalchemy.orm import aliased
from sqlmodel import col, select

from core.office.office import Office
from core.office.stops import StopChange
from core.planning.schedule.model import Stops
from core.site.clock import instant_of
from storage.statements import run_each, tables
from storage.tables import Booking, Event

(_event,) = tables(Event)
_ADD = insert(_event)


class Kind(StrEnum):
    """What happened to a request or a ride. The acts of admins are kinds of events too: see `audit.py`."""

    REFUSED = "refused"
    BOOKED = "booked"
    CHANGED = "changed"
    CANCELLED = "cancelled"
    LOST = "lost"
    NO_SHOW = "no_show"
    LAPSED = "lapsed"  # a place on the waiting list, whose number is the subject
    UNDONE = "undone"  # the event that it follows
    SEEN_AT_PICKUP = "seen_at_pickup"
    SEEN_LEAVING = "seen_leaving"
    SEEN_ARRIVING = "seen_arriving"


ANSWERS = Kind.REFUSED, Kind.BOOKED
ENDINGS = Kind.CANCELLED, Kind.LOST, Kind.NO_SHOW


class Why(StrEnum):
    """Why a ride was lost, or cancelled with others."""

    OUTAGE = "outage"
    MADE_ROOM = "made_room"
    SITE_CHANGED = "site_changed"  # its cars, drivers, stations or hours
    DAY_CLOSED = "day_closed"
    RULE_CHANGED = "rule_changed"  # of its standing ride


def append(office: Office, kind: Kind, booking: Booking, **facts: Any) -> Event:
    """Add an event about the booking, as done by the transaction's actor."""
    whose = {name: getattr(booking, name) for name in ("person_id", "guest", "department", "day")}
    return office.add(
        Event(at=office.now, kind=kind, actor_id=office.actor, booking_id=booking.id, **whose | facts)
    )


def append_observations(office: Office, changes: Sequence[StopChange]) -> None:
    """Add an event for each ride that is newly seen at its pickup, leaving it, or arriving."""
    known = {seen for change in changes for seen in _list_observations(change.had)}
    rows = [
        {"at": office.now, "kind": kind, "actor_id": office.actor, "booking_id": booking, "part": part}
        | {"vehicle": change.schedule.vehicle.name, "time": instant_of(minute), "subject": ""}
        for change in changes
        for kind, booking, part, minute in sorted(_list_observations(change.has) - known)
    ]
    run_each(office.session, _ADD, rows)


def _list_observations(stops: Stops) -> set[tuple[Kind, int, int, int]]:
    seen = set()
    for before, stop in zip((None, *stops), stops, strict=False):
        if not stop.is_observed:
            continue
        for kind, rides, minute in (
            (Kind.SEEN_LEAVING, before.on if before else (), stop.departed),
            (Kind.SEEN_ARRIVING, stop.off, stop.arrived),
            (Kind.SEEN_AT_PICKUP, stop.on, (stop.waited or stop.arrived) if stop.is_waiting else None),
        ):
            seen |= {(kind, ride.booking, ride.part, minute) for ride in rides if minute}
    return seen


def make_in_force_filter() -> Any:
    """Make the condition that an event has not been undone."""
    undoing = aliased(Event)
    return ~select(undoing.id).where(undoing.follows == Event.id, undoing.kind == Kind.UNDONE).exists()


def list_events(office: Office, *conditions: Any) -> list[Event]:
    """List the events that meet the conditions and have not been undone, oldest first."""
    return list(
        office.session.exec(select(Event).where(*conditions, make_in_force_filter()).order_by(col(Event.id)))
    )


def list_endings(office: Office, first: date, last: date) -> list[Event]:
    """List the cancellations, losses and no-shows of those days' rides, ways back included."""
    return list_events(office, col(Event.kind).in_(ENDINGS), col(Event.day).between(first, last))


def list_requests(
    office: Office, first: date, last: date, kinds: Sequence[Kind] = ANSWERS
) -> list[tuple[Event, int | None]]:
    """List the first answer to each request for those days, with the booking that came of it."""
    asked = list_events(
        office, col(Event.kind).in_(kinds), col(Event.follows).is_(None), col(Event.day).between(first, last)
    )
    later = Event.kind == Kind.BOOKED, col(Event.follows) >= (asked[0].id if asked else 0)
    booked = {event.follows: event.booking_id for event in list_events(office, *later)} if asked else {}
    return [(event, event.booking_id or booked.get(event.id)) for event in asked]


def list_history(office: Office, booking: int) -> list[Event]:
    """List all that happened to a booking, with the refusal that came before it."""
    own = office.session.exec(select(Event).where(Event.booking_id == booking)).all()
    before = (office.find(Event, one.follows) for one in own if one.kind == Kind.BOOKED and one.follows)
    return sorted([*before, *own], key=lambda event: (event.at, event.id))
