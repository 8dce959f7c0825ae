"""Reading bookings. It goes by the rows alone, so history outlives any change to the config."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from sqlmodel import and_, col, func, select

from core.errors import Denial, Denied
from core.office import Office
from core.people.roles import driver_of, require
from core.planning.model import Part
from storage.tables import Booking, LegRow, Person, SeatRow


class Status(StrEnum):
    BOOKED = "booked"
    CANCELLED = "cancelled"
    REPLACED = "replaced"
    LOST = "lost"
    NO_SHOW = "no_show"


@dataclass(frozen=True)
class Stretch:
    """A booking's seats in one vehicle on one leg."""

    part: Part
    vehicle: str
    origin: str
    destination: str
    departs_at: datetime
    arrives_at: datetime
    passengers: int
    waits: bool
    shared: bool
    driver: str | None = None


@dataclass(frozen=True)
class Ride:
    booking: Booking
    rider: str | None
    stretches: list[Stretch]

    def part(self, part: Part) -> list[Stretch]:
        return [stretch for stretch in self.stretches if stretch.part is part]


def ride_of(office: Office, booking: Booking) -> Ride:
    on_leg = and_(
        col(SeatRow.day) == LegRow.day,
        col(SeatRow.vehicle) == LegRow.vehicle,
        col(SeatRow.position) == LegRow.position,
    )
    held = select(SeatRow, LegRow).join(LegRow, on_leg).where(SeatRow.booking_id == booking.id)
    stretches = []
    for seats, leg in office.session.exec(held.order_by(col(LegRow.departs_at), col(LegRow.vehicle))).all():
        same_leg = SeatRow.day == leg.day, SeatRow.vehicle == leg.vehicle, SeatRow.position == leg.position
        shared = office.session.exec(select(func.count()).where(*same_leg)).one() > 1
        driver = driver_of(office, leg.vehicle)
        drive = leg.vehicle, leg.origin, leg.destination, leg.departs_at, leg.arrives_at
        stretches.append(
            Stretch(
                Part(seats.part),
                *drive,
                seats.passengers,
                seats.waits,
                shared,
                driver.name if driver else None,
            )
        )
    return Ride(booking, rider_names(office, [booking.id])[booking.id], stretches)


def own_booking(office: Office, person: Person, number: int) -> Booking:
    """Somebody else's booking and one that never was get the same answer."""
    booking = office.session.get(Booking, number)
    require(booking is not None and booking.person_id == person.id)
    assert booking
    return booking


def standing_booking(office: Office, person: Person, number: int) -> Booking:
    booking = own_booking(office, person, number)
    if booking.status != Status.BOOKED:
        raise Denied(Denial.OUTDATED)
    return booking


def changeable_booking(office: Office, person: Person, number: int) -> Booking:
    booking = standing_booking(office, person, number)
    if booking.departs_at < office.now:
        raise Denied(Denial.UNDER_WAY)
    return booking


def rider_names(office: Office, numbers: Collection[int]) -> dict[int, str | None]:
    """None for someone who has been removed."""
    named = (
        select(Booking.id, Booking.guest, Person.name).outerjoin(Person).where(col(Booking.id).in_(numbers))
    )
    return {number: guest or name for number, guest, name in office.session.exec(named)}


def open_bookings(office: Office, person: Person) -> list[Booking]:
    """Those that have not ended, soonest first."""
    theirs = select(Booking).where(
        Booking.person_id == person.id, Booking.status == Status.BOOKED, Booking.ends_at > office.now
    )
    return list(office.session.exec(theirs.order_by(col(Booking.departs_at))))


def latest_bookings(office: Office, person: Person) -> list[Booking]:
    theirs = select(Booking).where(Booking.person_id == person.id, col(Booking.guest).is_(None))
    return list(office.session.exec(theirs.order_by(col(Booking.id).desc()).limit(20)))


def usual_stations(office: Office, person: Person) -> list[str]:
    """The most used first."""
    used = Counter(
        name for booking in latest_bookings(office, person) for name in (booking.origin, booking.destination)
    )
    return [name for name, _ in used.most_common() if name in office.site.roads.index]


def bookings_on(office: Office, day: date) -> list[Booking]:
    booked = select(Booking).where(Booking.day == day, Booking.status == Status.BOOKED)
    return list(office.session.exec(booked.order_by(col(Booking.departs_at), col(Booking.id))))
