"""Reading bookings. It goes by the rows alone, so history outlives any change to the config."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum

from sqlalchemy import bindparam
from sqlmodel import col, or_, select

from core.errors import Denial, Denied
from core.office.jobs import has_reached
from core.office.office import Office
from core.office.plans import legs_ridden_by
from core.office.roles import admins, is_admin, require
from core.planning.model import Share, shares_on
from core.site.clock import DAY, instant_of, minute_of
from core.site.roads import ELSEWHERE
from storage.statements import run, tables
from storage.tables import Booking, JobRow, Person


class Status(StrEnum):
    BOOKED = "booked"
    CANCELLED = "cancelled"
    REPLACED = "replaced"
    LOST = "lost"
    NO_SHOW = "no_show"


class State(StrEnum):
    BOOKED = "booked"
    CAR_COMING = "car_coming"
    AT_PICKUP = "at_pickup"
    ABOARD = "aboard"
    STAYING = "staying"
    DONE = "done"
    NO_SHOW = "no_show"
    CANCELLED = "cancelled"
    WITHOUT_CAR = "without_car"


_ENDED_AS = {
    Status.CANCELLED: State.CANCELLED,
    Status.REPLACED: State.CANCELLED,
    Status.LOST: State.WITHOUT_CAR,
    Status.NO_SHOW: State.NO_SHOW,
}


@dataclass(frozen=True)
class Trip:
    """A booking at one minute, with its rides by departure.

    `sets_off` has the minute at which each near ride's vehicle starts for it. `met` are the rides at whose
    pickup the driver has reported.
    """

    booking: Booking
    shares: list[Share]
    now: int
    sets_off: dict[Share, int]
    met: set[Share]

    def part(self, part: int) -> list[Share]:
        return [share for share in self.shares if share.ride.part == part]

    @property
    def ahead(self) -> list[Share]:
        """The rides of the first part that has not left yet."""
        waiting = [share for share in self.shares if share.depart >= self.now]
        return [share for share in waiting if share.ride.part == waiting[0].ride.part]

    @property
    def is_to_come(self) -> bool:
        """None of it has left."""
        return bool(self.shares) and self.shares[0].depart >= self.now

    @property
    def riding(self) -> list[Share]:
        return [share for share in self.shares if share.depart < self.now < share.arrive]

    @property
    def presumed_aboard(self) -> list[Share]:
        """Only the clock says that these have got in."""
        return [share for share in self.riding if share not in self.met]

    @property
    def state(self) -> State:
        """Every screen, button and report asks this."""
        if self.booking.status != Status.BOOKED:
            return _ENDED_AS[Status(self.booking.status)]
        if self.riding:
            return State.ABOARD
        if not self.ahead:
            return State.DONE
        if self.met.intersection(self.ahead):
            return State.AT_PICKUP
        if any(self.sets_off.get(share, self.now) < self.now for share in self.ahead):
            return State.CAR_COMING
        return State.STAYING if self.ahead[0].ride.part else State.BOOKED

    @property
    def may_cancel(self) -> bool:
        """Some of it, at least. A car that is out on an errand must come back."""
        if self.booking.destination == ELSEWHERE:
            return self.may_change
        return bool(self.ahead or self.presumed_aboard)

    @property
    def may_change(self) -> bool:
        """Until somebody has boarded."""
        return bool(self.shares) and all(
            s.depart >= self.now or s in self.presumed_aboard for s in self.part(0)
        )


_booking, _person, _job = tables(Booking, Person, JobRow)
_JOBS = _job.select().where(
    _job.c.day.between(bindparam("first"), bindparam("last")), _job.c.vehicle.in_(bindparam("vehicles"))
)
_NAMES = (
    select(_booking.c.id, _booking.c.guest, _person.c.name)
    .outerjoin(_person, _person.c.id == _booking.c.person_id)
    .where(_booking.c.id.in_(bindparam("numbers")))
)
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


def trip_of(office: Office, booking: Booking) -> Trip:
    return trips_of(office, [booking])[0]


def trips_of(office: Office, bookings: Sequence[Booking]) -> list[Trip]:
    shares: dict[int, list[Share]] = defaultdict(list)
    for vehicle, legs in legs_ridden_by(office, [booking.id for booking in bookings]).items():
        for share in shares_on(vehicle, legs):
            shares[share.ride.booking].append(share)
    sets_off, met = _seen_by_drivers(office, [share for booking in bookings for share in shares[booking.id]])
    return [
        Trip(
            booking,
            sorted(shares[booking.id], key=lambda s: (s.depart, s.vehicle)),
            office.minute,
            sets_off,
            met,
        )
        for booking in bookings
    ]


def _seen_by_drivers(office: Office, shares: list[Share]) -> tuple[dict[Share, int], set[Share]]:
    now, date_of = office.minute, office.site.calendar.date_of
    near = [share for share in shares if share.depart < now + DAY // 2 and share.arrive > now]
    span = {
        "first": date_of(now - 2 * DAY),
        "last": date_of(now + DAY),
        "vehicles": [s.vehicle for s in near],
    }
    sets_off, met = {}, {share for share in near if share.depart < now and _off_the_map(office, share)}
    for row in run(office.session, _JOBS, **span) if near else ():
        for share in near:
            if share.vehicle == row.vehicle and minute_of(row.departs_at) <= share.depart < minute_of(
                row.ends_at
            ):
                if not share.ride.awaited:
                    sets_off[share] = minute_of(row.sets_off_at)
                if has_reached(row.arrivals, share.ride.departs):
                    met.add(share)
    return sets_off, met


def _off_the_map(office: Office, share: Share) -> bool:
    """Its vehicle or a station has left the config, so its departure cannot be taken back."""
    site = office.site
    return share.vehicle not in site.fleet or any(leg[:2] not in site.roads.direct for leg in share.legs)


def own_booking(office: Office, person: Person, number: int) -> Booking:
    """Somebody else's booking and one that never was get the same answer."""
    booking = office.session.get(Booking, number)
    require(booking is not None and is_theirs(office, person, booking))
    assert booking
    return booking


def is_theirs(office: Office, person: Person, booking: Booking) -> bool:
    """A guest's ride is the office's."""
    return person.id in (booking.person_id, booking.booked_by) or bool(
        booking.guest and is_admin(office, person)
    )


def keepers(office: Office, booking: Booking) -> list[int]:
    """Who hears about it."""
    if booking.person_id:
        return [booking.person_id]
    return admins(office) if booking.guest else []


def booked_ride(office: Office, person: Person, number: int) -> Booking:
    booking = own_booking(office, person, number)
    if booking.status != Status.BOOKED:
        raise Denied(Denial.OUTDATED)
    return booking


def changeable_booking(office: Office, person: Person, number: int, overruled: bool = False) -> Booking:
    """An admin may overrule anybody."""
    booking = office.find(Booking, number) if overruled and is_admin(office, person) else None
    booking = booking or booked_ride(office, person, number)
    if booking.status != Status.BOOKED:
        raise Denied(Denial.OUTDATED)
    if not trip_of(office, booking).may_change:
        raise Denied(Denial.UNDER_WAY)
    return booking


def rider_names(office: Office, numbers: Collection[int]) -> dict[int, str | None]:
    """None for someone who has been removed."""
    named = run(office.session, _NAMES, numbers=list(numbers))
    return {number: guest or name for number, guest, name in named}


def named_bookings(office: Office, numbers: Sequence[int]) -> list[tuple[Booking, str | None]]:
    names = rider_names(office, numbers)
    return [(office.find(Booking, number), names[number]) for number in numbers]


def open_bookings(office: Office, person: Person, ago: timedelta = timedelta(0)) -> list[Booking]:
    """Those that had not ended that long ago, soonest first, with those that they have booked for others."""
    since = instant_of(office.minute) - ago
    return list(office.session.exec(_OPEN, params={"person": person.id, "now": since}))


def latest_bookings(office: Office, person: Person) -> list[Booking]:
    return list(office.session.exec(_LATEST, params={"person": person.id}))


def usual_stations(office: Office, person: Person) -> list[str]:
    """The most used first."""
    used = Counter(
        name for booking in latest_bookings(office, person) for name in (booking.origin, booking.destination)
    )
    return [name for name, _ in used.most_common() if name in office.site.stations_by_name]


def bookings_on(office: Office, day: date) -> list[Booking]:
    booked = select(Booking).where(Booking.day == day, Booking.status == Status.BOOKED)
    return list(office.session.exec(booked.order_by(col(Booking.departs_at), col(Booking.id))))
