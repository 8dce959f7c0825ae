"""What a request would get. A quote holds nothing."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from sqlalchemy import bindparam, func, union_all
from sqlmodel import col, select

from core.booking.trip_request import NEW, TripRequest
from core.errors import Denial, Denied
from core.office.days import is_open, is_ready, list_open_days
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rides import Status, find_changeable_booking, list_open_bookings, trip_of
from core.office.roles import Role, find_member, find_roles, require
from core.planning.actions import changes
from core.planning.actions.alternatives import (
    Cause,
    explain_refusal,
    find_nearest_times,
    find_times_in_window,
)
from core.planning.actions.offers import Offer, make_offer
from core.planning.actions.requests import Request, find_wanted, list_window
from core.planning.schedule.model import OUTBOUND, ScheduledRide
from core.planning.schedule.plan import Plan
from core.site.clock import instant_of
from storage.statements import run
from storage.tables import Booking, Event, Person, Standing

DAYS_SEARCHED = 3  # service days after the wanted one in which an alternative is sought
# The same rule as `is_over`, in SQL, so that a person's bookings are counted in one query
_STANDING = (
    select(Standing)
    .where(
        Standing.person_id == bindparam("person"),
        Standing.weekdays != 0,
        col(Standing.last_day).is_(None) | (col(Standing.last_day) >= bindparam("today")),
    )
    .order_by(col(Standing.id))
)
_SINGLE = select(Booking.id).where(
    Booking.person_id == bindparam("person"),
    col(Booking.guest).is_(None),
    col(Booking.standing_id).is_(None),
    Booking.status == Status.BOOKED,
    Booking.ends_at > bindparam("now"),
)
_HELD = select(func.count()).select_from(
    union_all(_SINGLE, _STANDING.with_only_columns(col(Standing.id)).order_by(None)).subquery()
)


@dataclass(frozen=True)
class Terms:
    """What a rider agrees to: a departure for each vehicle, whether the car waits, the latest arrivals."""

    out: tuple[datetime, ...]
    back: tuple[datetime, ...]
    waits: bool
    latest: tuple[datetime, ...] = ()

    def honour(self, quoted: "Terms") -> bool:
        """Tell whether these terms keep the quoted ones: same departures, no more cars, no later arrival."""
        pairs = (self.out, quoted.out), (self.back, quoted.back)
        same = self.waits == quoted.waits and all(set(a) == set(b) and len(a) <= len(b) for a, b in pairs)
        return same and all(ours <= theirs for ours, theirs in zip(self.latest, quoted.latest, strict=False))


@dataclass(frozen=True)
class Quote:
    """`overlaps` are the rider's own bookings at the same time."""

    request: TripRequest
    scheduled_rides: list[ScheduledRide]
    overlaps: list[Booking]

    @property
    def terms(self) -> Terms:
        return make_terms(self.scheduled_rides)


@dataclass(frozen=True)
class Refusal:
    request: TripRequest
    cause: Cause


def make_terms(scheduled_rides: list[ScheduledRide]) -> Terms:
    rides = [scheduled.ride for scheduled in scheduled_rides]
    out = tuple(instant_of(ride.departs) for ride in rides if ride.part == OUTBOUND)
    back = tuple(instant_of(ride.departs) for ride in rides if ride.part != OUTBOUND)
    parts = sorted({ride.part for ride in rides})
    latest = tuple(instant_of(max(ride.latest for ride in rides if ride.part == part)) for part in parts)
    return Terms(out, back, any(ride.awaited for ride in rides), latest)


def quote(office: Office, person: Person, request: TripRequest) -> Quote | Refusal:
    """Return the best offer for the request, or the cause of its refusal. Nothing is stored or reserved."""
    check_limits(office, person, request)
    require_ready(office, request)
    offer = offer_same_ride(office, request) or _find_best_offer(office, request)
    if isinstance(offer, Cause):
        return Refusal(request, offer)
    return Quote(
        request,
        offer.scheduled_rides,
        _list_overlapping(office, find_rider(office, person, request), request, offer.scheduled_rides),
    )


def _find_best_offer(office: Office, request: TripRequest) -> Offer | Cause:
    asked = request.for_planner(office.site)
    off_limits = explain_unbookable_day(office, request.day(office.site))
    slots = list_open_slots(office, asked)
    if off_limits and not slots:
        return off_limits
    plan = load_plan_for(office, request)
    return make_offer(plan, asked, slots) or off_limits or explain_refusal(plan, asked)


def offer_same_ride(office: Office, request: TripRequest) -> Offer | None:
    """Offer the booked ride, however late it is, if only the party changes and the seats are there."""
    if not request.replaces:
        return None
    old, site = TripRequest.of(office.find(Booking, request.replaces)), office.site
    asked, had = (
        replace(r, passengers=0, dwell=None if r.until else r.dwell).for_planner(site) for r in (request, old)
    )
    plan = (
        changes.change_party(load_plan(office), request.replaces, request.passengers)
        if asked == had
        else None
    )
    return Offer(plan, plan.list_rides(request.replaces)) if plan else None


def find_rider(office: Office, person: Person, request: TripRequest) -> Person | None:
    """Return the person who would ride, or None for a guest."""
    if request.colleague:
        return office.find(Person, request.colleague)
    return None if request.guest else person


def list_own_bookings(office: Office, person: Person) -> list[Booking]:
    """List the open bookings on which the person rides, without those made for others."""
    return [b for b in list_open_bookings(office, person) if b.person_id == person.id and not b.guest]


def _list_overlapping(
    office: Office, rider: Person | None, request: TripRequest, scheduled_rides: list[ScheduledRide]
) -> list[Booking]:
    start, end = instant_of(scheduled_rides[0].depart), instant_of(scheduled_rides[-1].arrive)
    others = (b for b in list_own_bookings(office, rider) if b.id != request.replaces) if rider else ()
    return [booking for booking in others if booking.departs_at < end and start < booking.ends_at]


def list_open_slots(office: Office, request: Request) -> list[int]:
    """List the slots in the request's window that are on open days. A window may reach into another day."""
    return _keep_on_open_days(office, list_window(load_plan(office), request))


def _keep_on_open_days(office: Office, slots: list[int]) -> list[int]:
    days = [office.site.calendar.service_day(slot) for slot in slots]
    shut = {day for day in set(days) if explain_unbookable_day(office, day)}
    return [slot for slot, day in zip(slots, days, strict=True) if day not in shut]


def require_may_ask(office: Office, person: Person, request: TripRequest) -> None:
    """Deny a request that this person may not make, or that the site does not take."""
    held = find_roles(office, person)
    require(Role.EMPLOYEE in held)
    require(request.reason is None or Role.ADMIN in held)
    if request.replaces:
        booking = find_changeable_booking(
            office, person, request.replaces, overruled=request.reason is not None
        )
        if request.replaces_as not in (None, TripRequest.of(booking).digest):
            raise Denied(Denial.RIDE_CHANGED)
    else:
        _require_own_request(office, person, request, held)
    if not request.fits(office.site):
        raise Denied(Denial.OUTDATED)
    if not 1 <= request.passengers <= office.site.limits.party:
        raise Denied(Denial.PARTY_TOO_LARGE)


def _require_own_request(office: Office, person: Person, request: TripRequest, held: set[Role]) -> None:
    """Only a secretary asks for others, and nobody for another's standing ride, refusal or loss."""
    require(not (request.guest or request.colleague) or Role.SECRETARY in held)
    if request.colleague:
        find_member(office, request.colleague)
    if request.standing and request.standing != NEW:
        require(office.find(Standing, request.standing).person_id == person.id)
    if request.demand and Role.ADMIN not in held:
        need = office.find(Event, request.demand)
        require(person.id == need.actor_id or need.person_id == (request.colleague or person.id))


def check_limits(office: Office, person: Person, request: TripRequest) -> None:
    """Deny a request that may not be booked, whether or not there is a car for it."""
    require_may_ask(office, person, request)
    if request.replaces or request.standing:
        return
    if office.site.service.require_purpose and not request.purpose:
        raise Denied(Denial.PURPOSE_NEEDED)
    rider = find_rider(office, person, request)
    if rider and count_bookings_left(office, rider) <= 0:
        raise Denied(Denial.TOO_MANY_BOOKINGS)


def require_ready(office: Office, request: TripRequest) -> None:
    """Deny a day on which the standing rides have not yet had their turn. That takes only moments."""
    can_be_asked_again = request.standing in (None, NEW)  # a standing ride's day needs its answer now
    if can_be_asked_again and not is_ready(office, request.day(office.site)):
        raise Denied(Denial.DAY_NOT_READY)


def list_standing(office: Office, person: Person) -> list[Standing]:
    """List their standing rides that are not over."""
    return list(office.session.exec(_STANDING, params={"person": person.id, "today": office.today}))


def is_over(office: Office, standing: Standing) -> bool:
    return not standing.weekdays or (standing.last_day or date.max) < office.today


def count_bookings_left(office: Office, person: Person) -> int:
    """Count how many more bookings the person may make. A standing ride counts as one."""
    held = run(office.session, _HELD, person=person.id, now=instant_of(office.minute), today=office.today)
    return office.site.limits.open_bookings - int(held.scalar_one())


def explain_unbookable_day(office: Office, day: date) -> Cause | None:
    """Return why the day cannot be booked, or None if it can."""
    if day < office.today:
        return Cause.TOO_SOON
    if day > office.horizon[-1]:
        return Cause.TOO_FAR_AHEAD
    return None if is_open(office, day) else Cause.CLOSED


def load_plan_for(office: Office, request: TripRequest) -> Plan:
    """Load the plan, without the booking that the request would replace."""
    return (
        load_plan_without(office, office.find(Booking, request.replaces))
        if request.replaces
        else load_plan(office)
    )


def load_plan_without(office: Office, booking: Booking) -> Plan:
    """Load the plan without the booking. Riders who are only presumed aboard count as not aboard."""
    plan = load_plan(office)
    for scheduled in trip_of(office, booking).presumed_aboard:
        plan = changes.no_show(plan, scheduled)
    return changes.cancel(plan, booking.id)


def find_alternatives(office: Office, request: TripRequest) -> list[datetime]:
    """Find bookable departures: the nearest on each side, then the nearest on the next service day."""
    site, plan = office.site, load_plan_for(office, request)
    day, asked = request.day(site), request.for_planner(office.site)
    times = (
        []
        if explain_unbookable_day(office, day)
        else _keep_on_open_days(office, find_nearest_times(plan, asked))
    )
    if day < office.horizon[-1]:
        others = [d for d in list_open_days(office) if d > day]
    else:
        others = [d for d in reversed(list_open_days(office)) if d < day and not times]
    for other in others[:DAYS_SEARCHED]:
        then = request.on(site, other).for_planner(site)
        nearest = [
            m for m in find_nearest_times(plan, then, each_side=1) if site.calendar.service_day(m) == other
        ]
        if nearest:
            times.append(min(nearest, key=lambda minute: abs(minute - find_wanted(plan, then))))
            break
    return [instant_of(minute) for minute in dict.fromkeys(times)]


def list_other_times(office: Office, request: TripRequest) -> list[datetime]:
    """List every bookable departure within the request's window."""
    minutes = find_times_in_window(load_plan_for(office, request), request.for_planner(office.site))
    return [instant_of(minute) for minute in _keep_on_open_days(office, minutes)]
