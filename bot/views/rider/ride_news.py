"""What a rider is told of a ride that is off, or that was late before an upgrade."""

from datetime import datetime, timedelta

from bot.views.buttons import Action, button
from bot.views.general import book_button
from bot.views.rider.card import headline, pass_it_on
from bot.views.rider.itinerary import route_of
from bot.views.rider.offers import time_rows
from bot.views.screen import Screen, bold, dotted
from bot.views.voice import Voice
from core.booking.trip_request import TripRequest
from core.office.rides import Trip


def beyond_rescue(t: Voice, trip: Trip) -> Screen:
    lines = [
        bold(t("🛠 Your car cannot go on, and no other can fetch you")),
        pass_it_on(t, trip.booking),
        t("The rest of this ride is cancelled. Stay with your driver, and call {office}."),
    ]
    return Screen(lines, [[book_button(t)]])


def cancelled(t: Voice, trip: Trip) -> Screen:
    booking = trip.booking
    title = (
        t("✖ The transport office cancelled your way back")
        if trip.scheduled_rides
        else t("✖ The transport office cancelled your ride")
    )
    reason = t("Reason: {reason}", reason=booking.reason) if booking.reason else None
    title = title if reason else t("✖ A colleague has cancelled this ride for you")
    return Screen(
        [bold(title), pass_it_on(t, trip.booking), headline(t, booking), reason], [[book_button(t)]]
    )


def withdrawn(t: Voice, trip: Trip) -> Screen:
    lines = [
        bold(t("✖ The transport office has taken back this ride")),
        pass_it_on(t, trip.booking),
        headline(t, trip.booking),
        t("Please call {office}, or book another ride."),
    ]
    return Screen(lines, [[book_button(t)]])


def day_opened(t: Voice, trip: Trip) -> Screen:
    booking = trip.booking
    lines = [
        bold(t("The cars run on {day} after all", day=t.day(booking.day))),
        headline(t, booking),
        t("This ride is still cancelled. If you need it, book it again."),
    ]
    again = button(t("Book it again"), Action.REBOOK, booking.id, 0, booking.passengers, booking.departs_at)
    return Screen(lines, [[again]])


def lost(t: Voice, trip: Trip, request: TripRequest, part: int | None, times: list[datetime]) -> Screen:
    way_back = int(request.origin != trip.booking.origin) if part is None else part
    reason = trip.booking.reason
    title = t("✖ Sorry, your way back is cancelled") if way_back else t("✖ Sorry, your ride is cancelled")
    lines = [
        bold(title),
        pass_it_on(t, trip.booking),
        dotted(t.moment(request.time), route_of(t, request), t.people(request.passengers)),
        t("The fleet's plans have changed, and no car can take you then."),
        t("Reason: {reason}", reason=reason) if reason else None,
        t("These departures are free:") if times else t("Please call {office}, or book another ride."),
    ]
    rows = time_rows(t, request, times, Action.REBOOK, trip.booking.id, way_back, request.passengers)
    return Screen(lines, [*rows, [book_button(t)]])


def car_late(t: Voice, trip: Trip, departs_at: datetime, minutes: int) -> Screen:
    times = {"time": t.time(departs_at), "expected": t.time(departs_at + timedelta(minutes=minutes))}
    lines = [
        bold(t("🐢 Your car is running about {delay} late", delay=t.duration(minutes))),
        pass_it_on(t, trip.booking),
        t("It was to leave at {time}; count on {expected}.", **times),
    ]
    return Screen(lines)


def no_show(t: Voice, trip: Trip, station: str, departs_at: datetime) -> Screen:
    lines = [
        bold(t("The driver did not find you at {station}", station=station)),
        pass_it_on(t, trip.booking),
        t.moment(departs_at),
        t("Your seats in that car are given up, and any way back with them."),
    ]
    return Screen(lines, [[book_button(t)]])
