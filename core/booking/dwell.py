""" "Ready early" and "need longer": moving the way back once the way out has begun."""

from datetime import datetime
from itertools import islice

from core.booking.quotes import list_own_bookings
from core.errors import Denial, Denied
from core.office import history
from core.office.commit import commit
from core.office.history import Kind
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rides import find_own_booking, trip_of
from core.planning.actions import changes
from core.planning.schedule.model import ScheduledRide
from core.planning.schedule.plan import Plan
from core.site.clock import instant_of, minute_of
from storage.tables import Booking, Person

LONGER_BY = (10, 15, 30, 45, 60, 90, 120)
CHOICES = 6


def find_way_back(office: Office, booking: Booking) -> ScheduledRide:
    """Return the ride whose time may move: an errand under way, or a way back until its riders board it."""
    trip = trip_of(office, booking)
    if trip.ahead and not trip.ahead[0].ride.part:
        raise Denied(Denial.TOO_EARLY, instant_of(trip.ahead[0].depart + 1))
    if not trip.movable:
        raise Denied(Denial.OUTDATED)
    return trip.movable[0]


def _find_turning_time(office: Office, back: ScheduledRide) -> int:
    """Return when the way back leaves. For an errand, that is taken to be one slot before it ends."""
    return back.arrive - office.site.service.slot_minutes if back.ride.errand else back.depart


def list_return_times(office: Office, person: Person, number: int, earlier: bool) -> list[datetime]:
    """List the earlier or the later times to which the way back can move."""
    service, calendar, now = office.site.service, office.site.calendar, office.minute
    back = find_way_back(office, find_own_booking(office, person, number))
    planned = _find_turning_time(office, back)
    since = calendar.next_slot(max(planned, now))
    later = dict.fromkeys(since + service.whole_slots(minutes) for minutes in LONGER_BY)
    slots = calendar.slots(now + service.notice_minutes, planned - 1) if earlier else later
    return [
        instant_of(slot) for slot in islice((slot for slot in slots if _move(office, back, slot)), CHOICES)
    ]


def _move(office: Office, back: ScheduledRide, slot: int) -> Plan | None:
    if back.ride.errand:
        return changes.end_errand_at(load_plan(office), back, slot + office.site.service.slot_minutes)
    return changes.move_return(load_plan(office), back.ride.booking, back.ride.part, slot)


def find_next_ride(office: Office, booking: Booking) -> Booking | None:
    """Return the rider's next booking, which a longer stay may overlap."""
    rider = None if booking.guest or not booking.person_id else office.find(Person, booking.person_id)
    others = list_own_bookings(office, rider) if rider else []
    return next((other for other in others if other.departs_at > booking.departs_at), None)


def move_return(office: Office, person: Person, number: int, time: datetime) -> Booking:
    booking, slot = find_own_booking(office, person, number), minute_of(time)
    back = find_way_back(office, booking)
    on_a_slot = slot >= office.minute and office.site.calendar.slots(slot, slot)
    moved = _move(office, back, slot) if on_a_slot else None
    if not moved:
        raise Denied(Denial.NO_ROOM)
    commit(office, moved)
    history.append(office, Kind.CHANGED, booking, part=back.ride.part, time=time)
    return booking
