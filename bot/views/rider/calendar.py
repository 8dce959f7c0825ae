"""A ride as a calendar file."""

from datetime import datetime

from icalendar import Calendar, Event

from bot.views.rider.card import headline
from bot.views.screen import Screen
from bot.views.voice import Voice
from core.booking.trip_request import TripRequest
from core.office.rides import Trip
from core.planning.schedule.model import OUTBOUND, RETURN
from core.site.clock import instant_of
from core.site.config import Site

ORGANIZER = "mailto:ridebot@ridebot.invalid"  # a cancellation must name one, and the same as its entry


def list_files(site: Site, trip: Trip) -> list[int | None]:
    """List the files to send: one for the whole ride or, since a cancellation names one entry, one a part."""
    return [None] if trip.scheduled_rides else list(range(len(_list_routes(site, trip))))


def _list_routes(site: Site, trip: Trip) -> list[tuple[str, str]]:
    routes = TripRequest.of(trip.booking).for_planner(site).routes
    return routes[:1] if trip.booking.address else routes


def calendar_file(t: Voice, trip: Trip, now: datetime, only: int | None) -> Screen:
    """Make the ride's calendar file.

    An entry keeps its id and counts its changes, so importing the file again updates or removes it.
    """
    booking, calendar = trip.booking, Calendar()
    calendar.add("prodid", "-//ridebot//EN")
    calendar.add("version", "2.0")
    if not trip.scheduled_rides:
        calendar.add("method", "CANCEL")
    only = None if trip.scheduled_rides else only or 0
    for part, (origin, destination) in enumerate(_list_routes(t.site, trip)):
        if only not in (None, part):
            continue
        scheduled_rides, event = trip.scheduled_rides if booking.address else trip.part(part), Event()
        name = {OUTBOUND: "outbound", RETURN: "return"}.get(part, f"part{part}")
        event.add("uid", f"{booking.first_day or booking.day:%Y%m%d}-{booking.id}-{name}@ridebot")
        event.add("organizer", ORGANIZER, parameters={"cn": "ridebot"})
        event.add("sequence", booking.sequence)
        event.add("status", "CONFIRMED" if scheduled_rides else "CANCELLED")
        event.add("dtstamp", now)
        event.add(
            "dtstart", instant_of(scheduled_rides[0].ride.departs) if scheduled_rides else booking.departs_at
        )
        event.add("dtend", instant_of(scheduled_rides[-1].arrive) if scheduled_rides else booking.ends_at)
        route = t.route(origin, booking.address or destination)
        event.add("summary", t("Ride: {route}", route=route).unescape())
        event.add("location", t.station(origin).unescape())
        calendar.add_component(event)
    advice = (
        t("Open this file to add the ride to your calendar.")
        if trip.scheduled_rides
        else t("Open this file to remove the ride from your calendar.")
    )
    file = f"ride-{booking.id}-{only + 1}.ics" if only else f"ride-{booking.id}.ics"
    return Screen([headline(t, booking), advice], document=(file, lambda _: calendar.to_ical()))
