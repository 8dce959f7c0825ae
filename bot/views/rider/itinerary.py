"""A booking's rides as lines of text, the same before and after it is booked. They name no other rider."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from bot.views.screen import bold, dotted, marked
from bot.views.voice import Voice
from core.booking.trip_request import ELSEWHERE, TripRequest
from core.planning.schedule.model import ScheduledRide
from storage.tables import Booking, Person


def route_of(t: Voice, ride: Booking | TripRequest) -> str:
    route = t.route(ride.origin, ride.address or ride.destination)
    return (
        t("{route}, then {stations}", route=route, stations=t.listed(t.station(s) for s, _ in ride.via))
        if ride.via
        else route
    )


def remarks(t: Voice, request: TripRequest) -> list[str | None]:
    return [
        marked("📝", t.name(request.note)) if request.note else None,
        marked("🏷", t.name(request.purpose)) if request.purpose else None,
        t("{department} pays.", department=request.department) if request.department else None,
    ]


def way_back_of(t: Voice, booking: Booking) -> str | None:
    back = booking.ends_at if booking.destination == ELSEWHERE else booking.returns_at
    return t("back {time}", time=t.time(back)) if back else None


def itinerary(
    t: Voice,
    ride: Booking | TripRequest,
    scheduled_rides: Sequence[ScheduledRide],
    drivers: Mapping[ScheduledRide, Person] | None = None,
) -> list[str]:
    """List the ride's departures, stays and arrivals. With `drivers`, name the cars too."""
    if ride.destination == ELSEWHERE:
        return _errand(t, ride, scheduled_rides, drivers)
    lines: list[str] = []
    before: list[ScheduledRide] = []
    in_order = sorted(scheduled_rides, key=lambda scheduled: scheduled.ride.part)
    for cars in (list(part) for _, part in groupby(in_order, key=lambda scheduled: scheduled.ride.part)):
        if before:
            lines.append(_stay(t, before[-1], cars[-1]))
        if len(cars) > 1:
            lines.append(
                t.plural(
                    "👥 Your party is split over {n} car:", "👥 Your party is split over {n} cars:", len(cars)
                )
            )
        for scheduled in cars:
            people = t.people(scheduled.ride.passengers) if len(cars) > 1 else None
            shared = t("shared") if any(len(leg.rides) > 1 for leg in scheduled.legs) else None
            lines += [dotted(_drive(t, scheduled), people, shared), *_on_the_way(t, scheduled)]
            # A car that waits has been named on the way out.
            if drivers is not None and not (before and len(cars) == 1 and scheduled.ride.awaited):
                lines.append(marked("🚗", car(t, scheduled.vehicle, drivers.get(scheduled))))
        if not (before and cars[0].ride.awaited):
            lines += meeting_point(t, cars[0].ride.origin)
        before = cars
    return lines


def _errand(
    t: Voice,
    ride: Booking | TripRequest,
    scheduled_rides: Sequence[ScheduledRide],
    drivers: Mapping[ScheduledRide, Person] | None,
) -> list[str]:
    lines: list[str] = []
    for out in (scheduled for scheduled in scheduled_rides if not scheduled.ride.part):
        lines += [marked(bold(t.minute(out.depart)), route_of(t, ride)), *_on_the_way(t, out)]
        if drivers is not None:
            lines.append(marked("🚗", car(t, out.vehicle, drivers.get(out))))
    values = {
        "station": ride.final or ride.origin,
        "time": bold(t.minute(max(s.arrive for s in scheduled_rides))),
    }
    kept = t("🧭 The car stays with you, and must be at {station} by {time}.", **values)
    return [*lines, *meeting_point(t, ride.origin), kept]


def meeting_point(t: Voice, station: str) -> list[str]:
    known = t.site.stations_by_name.get(station)
    return [marked("📍", t.name(known.meeting_point))] if known and known.meeting_point else []


def _drive(t: Voice, scheduled: ScheduledRide) -> str:
    values = {
        "departs": bold(t.minute(scheduled.depart)),
        "route": t.route(scheduled.ride.origin, scheduled.ride.destination),
        "arrives": t.minute(scheduled.arrive),
    }
    if scheduled.ride.latest > scheduled.arrive:
        latest = t.minute(scheduled.ride.latest)
        return t("{departs} {route}, arriving {arrives} ({latest} at the latest)", latest=latest, **values)
    return t("{departs} {route}, arriving {arrives}", **values)


def _on_the_way(t: Voice, scheduled: ScheduledRide) -> list[str]:
    ride = scheduled.ride
    lines: list[str] = []
    if scheduled.depart > ride.departs:
        values = {"expected": t.minute(scheduled.depart), "promised": t.minute(ride.departs)}
        lines.append(
            t("🐢 Left at {expected}; promised for {promised}.", **values)
            if scheduled.stops[1].departed == scheduled.depart
            else t("🐢 Expected to leave at {expected}; promised for {promised}.", **values)
        )
    elif scheduled.arrive > ride.latest:
        values = {"expected": t.minute(scheduled.arrive), "promised": t.minute(ride.latest)}
        lines.append(
            t("🐢 Arrived at {expected}; promised by {promised}.", **values)
            if scheduled.stops[-1].arrived == scheduled.arrive
            else t("🐢 Expected to arrive at {expected}; promised by {promised}.", **values)
        )
    if stops := [
        t("{station} at {time}", station=leg.destination, time=t.minute(leg.arrive))
        for leg in scheduled.legs[:-1]
    ]:
        lines.append(t("🚏 Stops on the way: {stops}", stops=t.listed(stops)))
    return lines


def car(t: Voice, name: str, driver: Person | None) -> str:
    vehicle = t.site.fleet.get(name)
    phone = (driver.phone if driver else None) or (vehicle.phone if vehicle else None)
    return dotted(
        t.name(name),
        t.name(vehicle.plate) if vehicle and vehicle.plate else None,
        t("driver {name}", name=driver.name) if driver else None,
        t.name(phone) if phone else None,
    )


def _stay(t: Voice, out: ScheduledRide, back: ScheduledRide) -> str:
    stay = t.duration(max(back.depart - out.arrive, 0))
    if back.ride.awaited:
        return t("⏳ The car waits {stay} for you.", stay=stay)
    return t(
        "⏳ You stay {stay}. The car does not wait, so take your things; your way back is guaranteed.",
        stay=stay,
    )
