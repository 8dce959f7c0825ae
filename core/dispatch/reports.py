"""A period in figures, and its requests for the simulator."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from sqlmodel import col, select

from core.dispatch.account_driving import drives_by_vehicle, list_shares_driven
from core.office.office import Office
from core.office.punctuality import Punctuality, find_delay, judge
from core.office.rides import Status
from core.planning.actions.alternatives import Cause
from core.simulation.requests import RequestRow
from storage.tables import Booking, Demand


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
    statuses: Counter[str] = field(default_factory=Counter)
    rebooked: int = 0
    rides: int = 0
    shared_rides: int = 0
    rides_with_stops: int = 0
    departures: Counter[Punctuality] = field(default_factory=Counter)
    vehicles: dict[str, Workload] = field(default_factory=dict)


def _demand(office: Office, first: date, last: date) -> list[tuple[Demand, str | None]]:
    asked = select(Demand, Booking.status).outerjoin(Booking).where(col(Demand.day).between(first, last))
    return list(office.session.exec(asked.order_by(col(Demand.id))))


def report(office: Office, first: date, last: date) -> Report:
    site = office.site
    found = Report(first, last)
    for demand, status in _demand(office, first, last):
        hours, routes = (
            (found.refused, found.refused_routes) if demand.cause else (found.accepted, found.accepted_routes)
        )
        hours[demand.wanted_at.astimezone(site.zone).hour] += 1
        routes[demand.origin, demand.destination] += 1
        found.causes.update([Cause(demand.cause)] if demand.cause else [])
        found.rebooked += bool(demand.cause and status)
    ended = select(Booking.status).where(col(Booking.day).between(first, last))
    found.statuses.update(office.session.exec(ended))
    shares = []
    for name, drives, stops in drives_by_vehicle(office, first, last):
        shares += (carried := list_shares_driven(name, drives, stops))
        found.vehicles[name] = Workload(
            trips=sum(drive.is_trip for drive in drives),
            loaded_minutes=sum(drive.driving for drive in drives if drive.leg.rides),
            empty_minutes=sum(drive.driving for drive in drives if not drive.leg.rides),
            passengers=sum(share.ride.passengers for share in carried),
        )
    found.rides = len({share.ride.booking for share in shares})
    found.shared_rides = len({s.ride.booking for s in shares if any(len(leg.rides) > 1 for leg in s.legs)})
    found.rides_with_stops = len({share.ride.booking for share in shares if len(share.legs) > 1})
    found.departures.update(judge(find_delay(share)) for share in shares if share.depart < office.minute)
    return found


def requests(office: Office, first: date, last: date) -> list[RequestRow]:
    """What people asked for, accepted or not, less what was cancelled."""
    return [
        RequestRow(
            str(d.id),
            d.asked_at.replace(microsecond=0),
            d.wanted_at,
            d.passengers,
            d.origin,
            d.destination,
            d.dwell,
            d.final,
        )
        for d, status in _demand(office, first, last)
        if status != Status.CANCELLED
    ]
