"""Guessing the next ride from the last ones. The rider always sees the guess before confirming it."""

from datetime import UTC, date, datetime, timedelta

from core.booking.trip_request import TripRequest
from core.office.days import list_open_days
from core.office.office import Office
from core.office.rides import Status, list_latest_bookings
from core.site.clock import instant_of, minute_of
from storage.tables import Booking, Person

USUAL_STAY = timedelta(hours=2)


def move_to_day(office: Office, time: datetime, day: date) -> datetime:
    zone = office.site.zone
    return datetime.combine(day, time.astimezone(zone).time(), zone).astimezone(UTC)


def find_soonest_slot(office: Office) -> datetime:
    """Return the first slot that leaves the notice which the site asks for, from today's opening on."""
    calendar, first = office.site.calendar, office.minute + office.site.service.notice_minutes
    return instant_of(calendar.next_slot(max(first, calendar.hours(office.today)[0])))


def repeat_ride(office: Office, booking: Booking) -> TripRequest:
    """Return a request for the same ride on the next open day, or past the horizon if no day is open."""
    later = [day for day in list_open_days(office) if day > booking.day]
    days = *later, office.horizon[-1] + timedelta(days=1)
    return next(
        request for day in days if (request := TripRequest.of(booking).on(office.site, day)).time > office.now
    )


def repeat_last_ride(office: Office, person: Person) -> tuple[int, TripRequest] | None:
    for booking in list_latest_bookings(office, person):
        if booking.status == Status.BOOKED and TripRequest.of(booking).fits(office.site):
            return booking.id, repeat_ride(office, booking)
    return None


def guess_way_back(office: Office, person: Person, booking: Booking) -> TripRequest:
    """Guess the way back: at the time when this person last went that way, or else after a usual stay."""
    site, route = office.site, (booking.destination, booking.origin)
    earliest = max(booking.ends_at, office.now)
    day = site.day_of(earliest)
    usual = [
        move_to_day(office, earlier.departs_at, day)
        for earlier in list_latest_bookings(office, person)
        if (earlier.origin, earlier.destination) == route
    ]
    hours = site.calendar.open_during(
        site.calendar.days(minute_of(earliest) - 1, minute_of(earliest + USUAL_STAY))
    )
    last_call = (
        instant_of(hours[0][1] - site.service.whole_slots(site.travel_minutes.get(route, 0)))
        if hours
        else earliest
    )
    guess = max(min(booking.ends_at + USUAL_STAY, last_call), earliest.replace(second=0, microsecond=0))
    time = next((time for time in usual if time > earliest), guess)
    # A window around the guess must not reach back to before the arrival.
    time = max(time, booking.ends_at + timedelta(minutes=site.service.window_minutes))
    same = {
        name: getattr(TripRequest.of(booking), name)
        for name in ("together", "guest", "purpose", "department")
    }
    return TripRequest(*route, booking.passengers, time, **same)
