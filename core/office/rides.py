"""Bookings and their trips. Rides are read from the stored stops, so they outlive a change to the site."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum

from sqlalchemy import ColumnElement, bindparam
from sqlmodel import col, or_, select

from core.errors import Denial, Denied
from core.office.office import Office
from core.office.roles import Role, find_roles, is_admin, list_admins, require
from core.office.stops import read_stops_ridden
from core.planning.schedule.model import ScheduledRide, list_scheduled_rides
from core.site.clock import instant_of
from storage.statements import run, tables
from storage.tables import Booking, Person

ERRAND_BEGINS = 5  # minutes after its departure
BOARDING = 5  # minutes past its time for which a vehicle that was seen at the pickup is taken to be there
OVERDUE_FOR = 30  # minutes past its time for which a rider can say that the car has not come


class Status(StrEnum):
    BOOKED = "booked"
    CANCELLED = "cancelled"
    REPLACED = "replaced"
    LOST = "lost"
    NO_SHOW = "no_show"
    ENTERED = "entered"  # afterwards, since it was arranged without the bot


class State(StrEnum):
    BOOKED = "booked"
    CAR_COMING = "car_coming"
    AT_PICKUP = "at_pickup"
    ABOARD = "aboard"
    PRESUMED_ABOARD = "presumed_aboard"
    STAYING = "staying"
    DONE = "done"
    PRESUMED_DONE = "presumed_done"
    NO_SHOW = "no_show"
    CANCELLED = "cancelled"
    WITHOUT_CAR = "without_car"
    ENTERED = "entered"


_ENDED_AS = {
    Status.CANCELLED: State.CANCELLED,
    Status.REPLACED: State.CANCELLED,
    Status.LOST: State.WITHOUT_CAR,
    Status.NO_SHOW: State.NO_SHOW,
    Status.ENTERED: State.ENTERED,
}


@dataclass(frozen=True)
class Trip:
    """A booking at one minute, with its rides by departure.

    The departures of those in `settled` cannot be taken back: their vehicle or a station has left the config.
    """

    booking: Booking
    scheduled_rides: list[ScheduledRide]
    now: int
    settled: Collection[ScheduledRide] = ()

    def part(self, part: int) -> list[ScheduledRide]:
        return [scheduled for scheduled in self.scheduled_rides if scheduled.ride.part == part]

    def _has_gone(self, scheduled: ScheduledRide) -> bool:
        """Tell whether it has left, by the clock or by an observation."""
        return scheduled.depart < self.now or scheduled.has_left

    @property
    def ahead(self) -> list[ScheduledRide]:
        """List the rides of the first part that has not left yet."""
        waiting = [scheduled for scheduled in self.scheduled_rides if not self._has_gone(scheduled)]
        return [scheduled for scheduled in waiting if scheduled.ride.part == waiting[0].ride.part]

    @property
    def is_to_come(self) -> bool:
        """Tell whether none of its rides has left."""
        return bool(self.scheduled_rides) and not self._has_gone(self.scheduled_rides[0])

    @property
    def riding(self) -> list[ScheduledRide]:
        return [
            scheduled
            for scheduled in self.scheduled_rides
            if self._has_gone(scheduled) and self.now < scheduled.arrive
        ]

    @property
    def past(self) -> list[ScheduledRide]:
        return [
            scheduled
            for scheduled in self.scheduled_rides
            if self._has_gone(scheduled) and scheduled.arrive <= self.now
        ]

    @property
    def at_pickup(self) -> list[ScheduledRide]:
        """List the rides whose vehicle was seen waiting for them, and has not been seen to leave."""
        return [scheduled for scheduled in (*self.riding, *self.ahead) if self._is_boarding(scheduled)]

    def _is_boarding(self, scheduled: ScheduledRide) -> bool:
        pickup = scheduled.stops[0]
        return (
            pickup.is_waiting
            and not scheduled.has_left
            and self.now <= max(scheduled.depart, pickup.waited or 0) + BOARDING
        )

    @property
    def overdue(self) -> list[ScheduledRide]:
        """List the rides that should just have left, if nobody has seen them or a later part leave."""
        seen = max(
            (scheduled.ride.part for scheduled in self.scheduled_rides if scheduled.has_left), default=0
        )
        return [
            scheduled
            for scheduled in self.scheduled_rides
            if scheduled.ride.departs <= self.now <= scheduled.depart + OVERDUE_FOR
            and scheduled.ride.part >= seen
            and not scheduled.has_left
            and scheduled not in self.settled
        ]

    @property
    def presumed_aboard(self) -> list[ScheduledRide]:
        """List the rides that have left by the clock alone. For an errand, that holds for a few minutes."""
        return [
            scheduled
            for scheduled in self.riding
            if not scheduled.has_left
            and (not scheduled.stops[0].is_reached or self._is_boarding(scheduled))
            and scheduled not in self.settled
            and not (scheduled.ride.errand and self.now >= scheduled.depart + ERRAND_BEGINS)
        ]

    @property
    def movable(self) -> list[ScheduledRide]:
        """List the rides for "Ready early" and "Need longer": the next way back, or an errand under way."""
        errands = [
            scheduled for scheduled in self.riding if scheduled.ride.errand and scheduled not in self.settled
        ]
        return errands or [
            scheduled for scheduled in self.ahead or self.presumed_aboard if scheduled.ride.part
        ]

    @property
    def state(self) -> State:
        """Return the trip's state. Every screen, button and report takes it from here."""
        if self.booking.status != Status.BOOKED:
            return _ENDED_AS[Status(self.booking.status)]
        if self.at_pickup:
            return State.AT_PICKUP
        if self.riding and self.riding[0].ride.errand:
            return State.STAYING
        if self.riding:
            return State.ABOARD if self.riding[0].has_left else State.PRESUMED_ABOARD
        if not self.ahead:
            last = self.part(max((scheduled.ride.part for scheduled in self.scheduled_rides), default=0))
            return State.DONE if all(s.stops[-1].arrived is not None for s in last) else State.PRESUMED_DONE
        if any(
            scheduled.stops[0].sets_off < self.now and not scheduled.ride.awaited for scheduled in self.ahead
        ):
            return State.CAR_COMING
        return State.STAYING if self.ahead[0].ride.part else State.BOOKED

    @property
    def may_cancel(self) -> bool:
        """Tell whether at least one of its rides can still be cancelled."""
        return bool(self.ahead or self.presumed_aboard)

    @property
    def may_change(self) -> bool:
        """Tell whether it can still be changed, which is until somebody has boarded."""
        return bool(self.scheduled_rides) and all(
            not self._has_gone(s) or s in self.presumed_aboard for s in self.part(0)
        )


_booking, _person = tables(Booking, Person)
_NAMES = (
    select(_booking.c.id, _booking.c.guest, _person.c.name)
    .outerjoin(_person, _person.c.id == _booking.c.person_id)
    .where(_booking.c.id.in_(bindparam("numbers")))
)
_NUMBERED = select(Booking).where(col(Booking.id).in_(bindparam("numbers")))
_OPEN = (
    select(Booking)
    .where(
        or_(Booking.person_id == bindparam("person"), Booking.booked_by == bindparam("person")),
        Booking.status == Status.BOOKED,
        Booking.ends_at > bindparam("now"),
    )
    .order_by(col(Booking.departs_at))
)
_LATEST = (
    select(Booking)
    .where(Booking.person_id == bindparam("person"), col(Booking.guest).is_(None))
    .order_by(col(Booking.id).desc())
    .limit(20)
)
_LATEST_ROUTES = _LATEST.with_only_columns(*_booking.c["origin", "destination"])


def trip_of(office: Office, booking: Booking) -> Trip:
    """Read the booking's rides, as they are at this minute."""
    return trips_of(office, [booking])[0]


def trips_of(office: Office, bookings: Sequence[Booking]) -> list[Trip]:
    scheduled_rides: dict[int, list[ScheduledRide]] = defaultdict(list)
    for vehicle, stops in read_stops_ridden(office, [booking.id for booking in bookings]).items():
        for scheduled in list_scheduled_rides(vehicle, stops):
            scheduled_rides[scheduled.ride.booking].append(scheduled)
    return [_make_trip(office, booking, scheduled_rides[booking.id]) for booking in bookings]


def _make_trip(office: Office, booking: Booking, scheduled_rides: list[ScheduledRide]) -> Trip:
    site = office.site
    settled = [
        scheduled
        for scheduled in scheduled_rides
        if scheduled.vehicle not in site.fleet
        or any(stop.station not in site.stations_by_name for stop in scheduled.stops)
    ]
    return Trip(booking, sorted(scheduled_rides, key=lambda s: (s.depart, s.vehicle)), office.minute, settled)


def find_own_booking(office: Office, person: Person, number: int) -> Booking:
    """Return the person's booking. Somebody else's and one that does not exist get the same denial."""
    booking = office.get(Booking, number)
    require(booking is not None and is_theirs(office, person, booking))
    assert booking
    return booking


def is_theirs(office: Office, person: Person, booking: Booking) -> bool:
    """Tell whether they hold it, or booked it and are still a secretary. A guest's is any admin's too."""
    held = find_roles(office, person)
    return (
        (person.id == booking.person_id and Role.EMPLOYEE in held)
        or (person.id == booking.booked_by and Role.SECRETARY in held)
        or (bool(booking.guest) and Role.ADMIN in held)
    )


def list_booking_recipients(office: Office, booking: Booking) -> list[int]:
    """List who gets the booking's messages: its holder, or the admins if a guest's booking has none."""
    if booking.person_id:
        return [booking.person_id]
    return list_admins(office) if booking.guest else []


def make_unfinished_filter(office: Office) -> ColumnElement[bool]:
    """Return the condition that a booking still holds and has not ended."""
    return (col(Booking.status) == Status.BOOKED) & (col(Booking.ends_at) > office.now)


def require_booked(booking: Booking) -> Booking:
    """Return the booking. Deny it if it has been cancelled, lost or otherwise ended."""
    if booking.status != Status.BOOKED:
        raise Denied(Denial.OUTDATED)
    return booking


def find_booked_ride(office: Office, person: Person, number: int) -> Booking:
    """Return the person's booking. Deny it if it is no longer booked."""
    return require_booked(find_own_booking(office, person, number))


def find_changeable_booking(office: Office, person: Person, number: int, overruled: bool = False) -> Booking:
    """Return the person's booking if it can still be changed. With `overruled`, an admin gets anybody's."""
    booking = office.find(Booking, number) if overruled and is_admin(office, person) else None
    booking = require_booked(booking or find_own_booking(office, person, number))
    if not trip_of(office, booking).may_change:
        raise Denied(Denial.UNDER_WAY)
    return booking


def read_rider_names(office: Office, numbers: Collection[int]) -> dict[int, str | None]:
    """Read each booking's rider's name. It is None for somebody who has been removed."""
    named = run(office.session, _NAMES, numbers=list(numbers))
    return {number: guest or name for number, guest, name in named}


def list_named_bookings(office: Office, numbers: Sequence[int]) -> list[tuple[Booking, str | None]]:
    names = read_rider_names(office, numbers)
    return [(booking, names[booking.id]) for booking in read_bookings(office, numbers)]


def read_bookings(office: Office, numbers: Sequence[int]) -> list[Booking]:
    """Read these bookings, in that order."""
    rows = office.session.exec(_NUMBERED, params={"numbers": list(numbers)}) if numbers else ()
    found = {booking.id: booking for booking in rows}
    return [found[number] for number in numbers if number in found]


def list_open_bookings(office: Office, person: Person, ago: timedelta = timedelta(0)) -> list[Booking]:
    """List the person's bookings that had not ended `ago`, soonest first, with those made for others."""
    since = instant_of(office.minute) - ago
    found = office.session.exec(_OPEN, params={"person": person.id, "now": since})
    return [one for one in found if one.person_id == person.id or is_theirs(office, person, one)]


def list_latest_bookings(office: Office, person: Person) -> list[Booking]:
    return list(office.session.exec(_LATEST, params={"person": person.id}))


def list_usual_stations(office: Office, person: Person) -> list[str]:
    """List the stations of the person's latest bookings, the most used first."""
    used = Counter(name for route in run(office.session, _LATEST_ROUTES, person=person.id) for name in route)
    return [name for name, _ in used.most_common() if name in office.site.stations_by_name]


def list_bookings_on(office: Office, day: date) -> list[Booking]:
    booked = select(Booking).where(
        Booking.day == day, col(Booking.status).in_([Status.BOOKED, Status.ENTERED])
    )
    return list(office.session.exec(booked.order_by(col(Booking.departs_at), col(Booking.id))))
