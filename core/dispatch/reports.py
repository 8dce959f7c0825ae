"""A period in figures, and its requests for the simulator."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from sqlmodel import col, select

from core.dispatch.account_driving import list_rides_driven, read_drives_by_vehicle
from core.office.history import Kind, list_endings, list_events, list_requests
from core.office.office import Office
from core.office.punctuality import Punctuality, find_delay, judge
from core.office.rides import Status
from core.planning.actions.alternatives import Cause
from core.simulation.requests import RequestRow
from storage.tables import Booking, Event


@dataclass
class Workload:
    """`empty_minutes` includes the drives home."""

    trips: int = 0
    loaded_minutes: int = 0
    empty_minutes: int = 0
    passengers: int = 0


@dataclass
class Report:
    """A request is accepted or refused by its first answer. `rebooked` ones were refused, then booked."""

    first: date
    last: date
    accepted: Counter[int] = field(default_factory=Counter)  # by hour
    refused: Counter[int] = field(default_factory=Counter)
    accepted_routes: Counter[tuple[str, str]] = field(default_factory=Counter)
    refused_routes: Counter[tuple[str, str]] = field(default_factory=Counter)
    causes: Counter[Cause] = field(default_factory=Counter)
    endings: Counter[str] = field(default_factory=Counter)  # by kind
    losses: Counter[str | None] = field(default_factory=Counter)  # by cause
    rebooked: int = 0
    rides: int = 0
    shared_rides: int = 0
    rides_with_stops: int = 0
    departures: Counter[Punctuality] = field(default_factory=Counter)
    vehicles: dict[str, Workload] = field(default_factory=dict)


def report(office: Office, first: date, last: date) -> Report:
    found = Report(first, last)
    for event, booking in list_requests(office, first, last):
        assert event.time and event.origin and event.destination
        hours, routes = (
            (found.refused, found.refused_routes) if event.cause else (found.accepted, found.accepted_routes)
        )
        hours[event.time.astimezone(office.site.zone).hour] += 1
        routes[event.origin, event.destination] += 1
        found.causes.update([Cause(event.cause)] if event.cause else [])
        found.rebooked += bool(event.cause and booking)
    endings = list_endings(office, first, last)
    found.endings.update(event.kind for event in endings)
    found.losses.update(event.cause for event in endings if event.kind == Kind.LOST)
    scheduled_rides = []
    for name, drives, stops in read_drives_by_vehicle(office, first, last):
        scheduled_rides += (carried := list_rides_driven(name, drives, stops))
        found.vehicles[name] = Workload(
            trips=sum(drive.is_trip for drive in drives),
            loaded_minutes=sum(drive.driving for drive in drives if drive.leg.rides),
            empty_minutes=sum(drive.driving for drive in drives if not drive.leg.rides),
            passengers=sum(scheduled.ride.passengers for scheduled in carried),
        )
    found.rides = len({scheduled.ride.booking for scheduled in scheduled_rides})
    found.shared_rides = len(
        {s.ride.booking for s in scheduled_rides if any(len(leg.rides) > 1 for leg in s.legs)}
    )
    found.rides_with_stops = len(
        {scheduled.ride.booking for scheduled in scheduled_rides if len(scheduled.legs) > 1}
    )
    found.departures.update(
        judge(find_delay(scheduled)) for scheduled in scheduled_rides if scheduled.depart < office.minute
    )
    return found


def requests(office: Office, first: date, last: date) -> list[RequestRow]:
    """List the requests, accepted or not, without cancelled ones. A changed ride has its latest terms."""
    asked, in_period = list_requests(office, first, last), col(Event.day).between(first, last)
    cancelled = set(
        office.session.exec(
            select(Booking.id).where(Booking.status == Status.CANCELLED, Booking.day >= first)
        )
    )
    changes = list_events(office, Event.kind == Kind.CHANGED, col(Event.origin).is_not(None), in_period)
    changed, rows = {event.booking_id: event for event in changes}, []
    for event, booking in asked:
        terms = event if event.cause else changed.get(booking, event)
        assert terms.time and terms.passengers and terms.origin and terms.destination
        if booking not in cancelled:
            ride = terms.time, terms.passengers, terms.origin, terms.destination, terms.dwell, terms.final
            rows.append(RequestRow(str(event.id), terms.at.replace(microsecond=0), *ride))
    return rows
