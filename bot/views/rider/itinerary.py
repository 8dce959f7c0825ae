"""A booking's rides as lines of text, the same before and after it is booked. They name no other rider."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from bot.views.screen import bold, dotted, marked
from bot.views.voice import Voice
from core.booking.wishes import ELSEWHERE, Wish
from core.planning.schedule.model import Share
from storage.tables import Booking, Person


def route_of(t: Voice, ride: Booking | Wish) -> str:
    route = t.route(ride.origin, ride.address or ride.destination)
    return (
        t("{route}, then {stations}", route=route, stations=t.listed(t.station(s) for s, _ in ride.via))
        if ride.via
        else route
    )


def remarks(t: Voice, wish: Wish) -> list[str | None]:
    return [
        marked("📝", t.name(wish.note)) if wish.note else None,
        marked("🏷", t.name(wish.purpose)) if wish.purpose else None,
        t("{department} pays.", department=wish.department) if wish.department else None,
    ]


def way_back_of(t: Voice, booking: Booking) -> str | None:
    back = booking.ends_at if booking.destination == ELSEWHERE else booking.returns_at
    return t("back {time}", time=t.time(back)) if back else None


def itinerary(
    t: Voice, ride: Booking | Wish, shares: Sequence[Share], drivers: Mapping[Share, Person] | None = None
) -> list[str]:
    """List the ride's departures, stays and arrivals. With `drivers`, name the cars too."""
    if ride.destination == ELSEWHERE:
        return _errand(t, ride, shares, drivers)
    lines: list[str] = []
    before: list[Share] = []
    in_order = sorted(shares, key=lambda share: share.ride.part)
    for cars in (list(part) for _, part in groupby(in_order, key=lambda share: share.ride.part)):
        if before:
            lines.append(_stay(t, before[-1], cars[-1]))
        if len(cars) > 1:
            lines.append(
                t.plural(
                    "👥 Your party is split over {n} car:", "👥 Your party is split over {n} cars:", len(cars)
                )
            )
        for share in cars:
            people = t.people(share.ride.passengers) if len(cars) > 1 else None
            shared = t("shared") if any(len(leg.rides) > 1 for leg in share.legs) else None
            lines += [dotted(_drive(t, share), people, shared), *_on_the_way(t, share)]
            # A car that waits has been named on the way out.
            if drivers is not None and not (before and len(cars) == 1 and share.ride.awaited):
                lines.append(marked("🚗", car(t, share.vehicle, drivers.get(share))))
        if not (before and cars[0].ride.awaited):
            lines += meeting_point(t, cars[0].ride.origin)
        before = cars
    return lines


def _errand(
    t: Voice, ride: Booking | Wish, shares: Sequence[Share], drivers: Mapping[Share, Person] | None
) -> list[str]:
    lines: list[str] = []
    for out in (share for share in shares if not share.ride.part):
        lines += [marked(bold(t.minute(out.depart)), route_of(t, ride)), *_on_the_way(t, out)]
        if drivers is not None:
            lines.append(marked("🚗", car(t, out.vehicle, drivers.get(out))))
    values = {"station": ride.final or ride.origin, "time": bold(t.minute(max(s.arrive for s in shares)))}
    kept = t("🧭 The car stays with you, and must be at {station} by {time}.", **values)
    return [*lines, *meeting_point(t, ride.origin), kept]


def meeting_point(t: Voice, station: str) -> list[str]:
    known = t.site.stations_by_name.get(station)
    return [marked("📍", t.name(known.meeting_point))] if known and known.meeting_point else []


def _drive(t: Voice, share: Share) -> str:
    values = {
        "departs": bold(t.minute(share.depart)),
        "route": t.route(share.ride.origin, share.ride.destination),
        "arrives": t.minute(share.arrive),
    }
    if share.ride.latest > share.arrive:
        latest = t.minute(share.ride.latest)
        return t("{departs} {route}, arriving {arrives} ({latest} at the latest)", latest=latest, **values)
    return t("{departs} {route}, arriving {arrives}", **values)


def _on_the_way(t: Voice, share: Share) -> list[str]:
    ride = share.ride
    lines: list[str] = []
    if share.depart > ride.departs:
        values = {"expected": t.minute(share.depart), "promised": t.minute(ride.departs)}
        lines.append(
            t("🐢 Left at {expected}; promised for {promised}.", **values)
            if share.stops[1].departed == share.depart
            else t("🐢 Expected to leave at {expected}; promised for {promised}.", **values)
        )
    elif share.arrive > ride.latest:
        values = {"expected": t.minute(share.arrive), "promised": t.minute(ride.latest)}
        lines.append(
            t("🐢 Arrived at {expected}; promised by {promised}.", **values)
            if share.stops[-1].arrived == share.arrive
            else t("🐢 Expected to arrive at {expected}; promised by {promised}.", **values)
        )
    if stops := [
        t("{station} at {time}", station=leg.destination, time=t.minute(leg.arrive))
        for leg in share.legs[:-1]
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


def _stay(t: Voice, out: Share, back: Share) -> str:
    stay = t.duration(max(back.depart - out.arrive, 0))
    if back.ride.awaited:
        return t("⏳ The car waits {stay} for you.", stay=stay)
    return t(
        "⏳ You stay {stay}. The car does not wait, so take your things; your way back is guaranteed.",
        stay=stay,
    )
