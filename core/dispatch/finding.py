"""Finding bookings by a name, a number, a station or a car."""

from sqlmodel import col, select

from core.office.office import Office
from core.office.plans import load_plan
from core.office.rides import Status, read_rider_names
from core.site.calendar import ONE_DAY
from core.text import fold
from storage.tables import Booking

DAYS_BACK = 1


def find_bookings(office: Office, text: str, stations: tuple[str, ...]) -> list[Booking]:
    """Search the bookings from yesterday on, future ones first. A number finds a booking of any day.

    `stations` are those that the text names.
    """
    wanted = fold(text)
    digits = wanted.removeprefix("#").strip()
    numbered = office.get(Booking, int(digits)) if digits.isdecimal() and len(digits) < 10 else None
    if numbered:
        return [numbered]
    recent = select(Booking).where(
        Booking.day >= office.today - DAYS_BACK * ONE_DAY, Booking.status != Status.REPLACED
    )
    bookings = office.session.exec(recent.order_by(col(Booking.departs_at), col(Booking.id))).all()
    names = read_rider_names(office, [booking.id for booking in bookings])
    schedules = load_plan(office).schedules.values()
    cars = [
        schedule
        for schedule in schedules
        if wanted in (fold(schedule.vehicle.name), fold(schedule.vehicle.plate or ""))
    ]

    def matches(booking: Booking) -> bool:
        places = {
            booking.origin,
            booking.destination,
            booking.final,
            *(station for station, _ in booking.via),
        }
        texts = (fold(text) for text in (names[booking.id], booking.address) if text)
        rides = any(booking.id in schedule.bookings for schedule in cars)
        return rides or not places.isdisjoint(stations) or any(wanted in text for text in texts)

    return sorted(filter(matches, bookings), key=lambda booking: booking.ends_at < office.now)
