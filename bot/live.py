"""The live messages that are both sent unasked and shown after a tap, so that the two always agree."""

from datetime import date

from bot.views.buttons import Action
from bot.views.driver import jobs, sheet
from bot.views.office import day_bookings
from bot.views.office import history as history_view
from bot.views.rider import card, rides
from bot.views.rider import standing as standing_view
from bot.views.screen import Screen
from bot.views.voice import Voice
from core.booking import quotes, standing, waiting
from core.booking.trip_request import TripRequest
from core.driving import sheets
from core.office import history
from core.office.driver_news import read_told
from core.office.jobs import Assignment
from core.office.messages import bring_up_to_date
from core.office.office import Office
from core.office.rides import (
    Status,
    list_latest_bookings,
    list_open_bookings,
    read_rider_names,
    trip_of,
    trips_of,
)
from core.office.roles import find_drivers, is_admin, list_job_recipients, read_people
from core.office.sightings import find_approach
from storage.tables import Booking, Person, Standing


def ride_card(office: Office, t: Voice, person: Person, booking: Booking) -> Screen:
    bring_up_to_date(office)
    trip = trip_of(office, booking)
    colleague = None if booking.guest else _name_other_riders(office, person, [booking]).get(booking.id)
    not_over = (scheduled for scheduled in trip.scheduled_rides if scheduled.arrive > trip.now)
    approach = find_approach(office, trip)
    return card.card(
        t, trip, find_drivers(office, not_over), colleague, approach.minutes if approach else None
    )


def _name_other_riders(office: Office, person: Person, bookings: list[Booking]) -> dict[int, str | None]:
    """Name the riders who are not this person, by booking."""
    numbers = [booking.id for booking in bookings if booking.guest or booking.person_id != person.id]
    return read_rider_names(office, numbers) if numbers else {}


def ride_list(office: Office, t: Voice, person: Person, page: int = 0) -> Screen:
    requests = [(entry.id, TripRequest.load(entry.wish)) for entry in waiting.list_entries(office, person)]
    booked, repeated = list_open_bookings(office, person), quotes.list_standing(office, person)
    last = next((b for b in list_latest_bookings(office, person) if b.status == Status.BOOKED), None)
    return rides.listing(
        t,
        trips_of(office, booked),
        requests,
        repeated,
        last,
        _name_other_riders(office, person, booked),
        page,
    )


def standing_card(office: Office, t: Voice, ride: Standing) -> Screen:
    if quotes.is_over(office, ride):
        return standing_view.ended(t)
    return standing_view.card(
        t, ride, standing.list_rides_ahead(office, ride.id), standing.list_skipped(office, ride)
    )


def ride_history(office: Office, t: Voice, booking: Booking, back: Action) -> Screen:
    events = history.list_history(office, booking.id)
    return history_view.of_a_ride(
        t, booking.id, events, read_people(office, (one.actor_id for one in events)), back
    )


def booking_screen(office: Office, t: Voice, booking: Booking) -> Screen:
    """Draw the office's view of a booking, which is not kept up to date."""
    bring_up_to_date(office)
    trip, who = trip_of(office, booking), sheets.read_riders_by_number(office, [booking.id])[booking.id]
    jobs = sheets.list_assignments(office, booking)
    return day_bookings.booking_screen(t, trip, who, find_drivers(office, trip.scheduled_rides), jobs)


def job_card(office: Office, t: Voice, person: Person, found: Assignment) -> Screen:
    bring_up_to_date(office)
    riders = sheets.read_riders(office, [*found.job.rides, *read_told(found.row).removed])
    return jobs.card(t, found, riders, office.minute, _stands_in(office, person, found.row.driver_id))


def day_sheet(office: Office, t: Voice, person: Person, vehicle: str, day: date) -> Screen:
    whole = is_admin(office, person)
    found = sheets.read_sheet(office, day, vehicle, None if whole else person.id)
    drivers = {job.row.driver_id for job in found.assignments}
    return sheet.day_sheet(t, found, office.minute, any(_stands_in(office, person, d) for d in drivers))


def _stands_in(office: Office, person: Person, driver: int | None) -> bool:
    """Tell whether the person is an admin who gets the messages of a driver who cannot be reached."""
    return person.id != driver and person.id in list_job_recipients(office, driver)
