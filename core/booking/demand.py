"""The record of what people asked for, which reports and exports read. One row a dialogue."""

from sqlmodel import col, delete

from core.booking.quotes import Refusal
from core.booking.wishes import Wish
from core.office import Office
from storage.tables import Booking, Demand


def note_refusal(office: Office, refusal: Refusal) -> int | None:
    """A change that is refused is no lost ride, so it is not counted."""
    wish = refusal.wish
    if wish.demand or wish.replaces:
        return wish.demand
    demand = _record(office, wish)
    demand.cause = refusal.cause
    return demand.id


def note_booking(office: Office, wish: Wish, booking: Booking) -> None:
    if wish.replaces:
        office.session.exec(delete(Demand).where(col(Demand.booking_id) == wish.replaces))
    refused = office.session.get(Demand, wish.demand) if wish.demand else None
    (refused or _record(office, wish)).booking_id = booking.id


def _record(office: Office, wish: Wish) -> Demand:
    wanted_at = wish.departure(office.site)
    return office.add(
        Demand(
            asked_at=office.now,
            day=office.site.day_of(wanted_at),
            wanted_at=wanted_at,
            origin=wish.origin,
            destination=wish.destination,
            passengers=wish.passengers,
            dwell=wish.dwell,
            final=wish.final,
        )
    )
