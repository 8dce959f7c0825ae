"""The people whom the board shows beside the vehicles, because no vehicle takes them."""

from datetime import date, datetime
from typing import NamedTuple

from sqlmodel import select

from core.booking.trip_request import TripRequest
from core.dispatch.refusals import list_lost, list_refused_today, list_waiting
from core.office.office import Office
from storage.tables import WaitlistEntry


class Carless(NamedTuple):
    """`number` is that of the refusal or the loss, or of the entry on the waiting list."""

    number: int
    name: str | None
    request: TripRequest
    booking: int | None = None
    cause: str | None = None
    offered_until: datetime | None = None


def list_lost_on(office: Office, day: date) -> list[Carless]:
    """List the rides and ways back that an outage or the office has left without a car."""
    return [
        Carless(lost.number, lost.name, lost.request, lost.booking) for lost in list_lost(office, day, day)
    ]


def list_refused_on(office: Office, day: date) -> list[Carless]:
    """List today's refusals: all for today's board, and for a later day's those that were for that day."""
    if day < office.today:
        return []
    refused = [
        r for r in list_refused_today(office) if day in (office.today, office.site.day_of(r.request.time))
    ]
    return [
        Carless(r.number, r.name, r.request, cause=r.cause)
        for r in sorted(refused, key=lambda r: r.request.time)
    ]


def list_waiting_on(office: Office, day: date) -> list[Carless]:
    """List the day's waiting list, in the order in which room is offered."""
    offers = dict(
        office.session.exec(
            select(WaitlistEntry.id, WaitlistEntry.offered_until).where(WaitlistEntry.day == day)
        ).all()
    )
    return [
        Carless(w.number, w.name, w.request, offered_until=offers[w.number])
        for w in list_waiting(office)
        if w.number in offers
    ]
