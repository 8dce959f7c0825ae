"""Rides that were arranged without the bot, and are entered afterwards. No plan changes."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from sqlmodel import col, select

from core.booking.bookings import new_booking
from core.booking.quotes import require_may_ask
from core.booking.requests import list_same_rides
from core.booking.trip_request import TripRequest
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.history import list_events
from core.office.office import Office
from core.office.plans import require_vehicle
from core.office.rides import Status
from core.office.roles import is_admin, require
from core.planning.schedule.model import Ride, Stop, Stops
from core.site.clock import instant_of, minute_of
from storage.tables import Booking, Event, Person


class Entry(NamedTuple):
    day: date
    driver: int | None
    stops: Stops


def is_past(office: Office, request: TripRequest) -> bool:
    """Tell whether the whole ride would be over by now."""
    return (
        request.fits(office.site)
        and not request.replaces
        and list_times(office, request)[-1][1] <= office.minute
    )


def list_times(office: Office, request: TripRequest) -> list[tuple[int, int]]:
    """List when each part left and arrived, as the roads expect it."""
    leaves, roads = minute_of(request.departure(office.site)), office.staffing.roads.expected
    if request.address:
        return [(leaves, leaves + (request.dwell or 0))]
    times = []
    stays = [request.dwell or 0, *(stay for _, stay in request.via), 0]
    for (origin, destination), stay in zip(request.for_planner(office.site).routes, stays, strict=False):
        times.append((leaves, leaves + roads.minutes(origin, destination, leaves)))
        leaves = times[-1][1] + stay
    return times


def enter(office: Office, admin: Person, request: TripRequest, vehicle: str) -> Booking:
    require(is_admin(office, admin))
    require_may_ask(office, admin, request)
    require_vehicle(office, vehicle)
    if not is_past(office, request):
        raise Denied(Denial.OUTDATED)
    if request.passengers > office.site.fleet[vehicle].seats:
        raise Denied(Denial.TOO_FEW_SEATS)
    entered = [booking.id for booking in list_same_rides(office, admin, request, Status.ENTERED)]
    in_that_car = list_events(office, col(Event.booking_id).in_(entered), Event.vehicle == vehicle)
    if in_that_car or list_same_rides(office, admin, request):
        raise Denied(Denial.ALREADY_ON_RECORD)
    booking, times = new_booking(office, admin, request), list_times(office, request)
    booking.status, booking.entered_times = Status.ENTERED, [list(part) for part in times]
    booking.departs_at, booking.ends_at = instant_of(times[0][0]), instant_of(times[-1][1])
    driver = office.staffing.crews[vehicle].driver_at(times[0][0])
    act_as_admin(
        office, admin, Act.ENTER_RIDE, f"#{booking.id}", driver, booking_id=booking.id, vehicle=vehicle
    )
    return booking


def strike_out(office: Office, admin: Person, number: int) -> None:
    require(is_admin(office, admin))
    booking = office.find(Booking, number)
    if booking.status != Status.ENTERED:
        raise Denied(Denial.OUTDATED)
    act_as_admin(office, admin, Act.STRIKE_RIDE, f"#{number}", booking_id=number)
    booking.status = Status.CANCELLED


def read_entries(office: Office, first: date, last: date) -> dict[str, list[Entry]]:
    """Read those of the period by vehicle, each with the stops that a plan would have had for it."""
    entered = (
        select(Booking, Event)
        .join(Event)
        .where(
            Event.kind == Act.ENTER_RIDE,
            Booking.status == Status.ENTERED,
            col(Booking.day).between(first, last),
        )
    )
    found = defaultdict(list)
    for booking, event in office.session.exec(entered):
        found[event.vehicle or ""].append(
            Entry(booking.day, event.person_id, tuple(_make_stops(office, booking)))
        )
    return found


def _make_stops(office: Office, booking: Booking) -> Iterator[Stop]:
    routes, party = TripRequest.of(booking).for_planner(office.site).routes, booking.passengers
    for part, (route, (leaves, arrives)) in enumerate(zip(routes, booking.entered_times, strict=False)):
        number = -10 * booking.id - part  # no planned ride has such an id
        ride = Ride(number, booking.id, part, party, party, *route, leaves, arrives, arrives - leaves)
        rides = (ride._replace(errand=bool(booking.address), awaited=part > 0),)
        yield Stop(route[0], (), rides, (), route[0], leaves, leaves, leaves)
        yield Stop(route[1], rides, (), rides, route[0], leaves, arrives, arrives)
