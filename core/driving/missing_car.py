"""A rider's word that the car has not come."""

from datetime import timedelta
from itertools import chain
from typing import Any

from core.driving.sheets import list_assignments
from core.errors import Denial, Denied
from core.office import driver_news
from core.office.commit import commit
from core.office.jobs import TIME_TO_ANSWER
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rides import OVERDUE_FOR, Trip, find_booked_ride, list_open_bookings, trip_of, trips_of
from core.office.roles import list_admins
from core.office.sightings import load_sighting
from core.planning.actions import observations
from core.planning.actions.repair import repair_after_report
from core.planning.schedule.model import ScheduledRide
from core.site.clock import instant_of
from core.site.coordinates import measure_metres
from core.tracking.sightings import NEAR_STATION
from storage.tables import Person, SightingRow

ASSUMED_DELAY = 10  # minutes from now, until the driver says better
DISPUTED_FOR = 90  # minutes after a departure for which a rider can say that it left without them
ASKED_FOR = 5  # minutes within which the driver and the office are not asked again


def find_awaited_trip(office: Office, person: Person) -> Trip | None:
    """Find the trip of which they would say that its car has not come: an overdue one, or the nearest."""
    trips = trips_of(office, list_open_bookings(office, person, timedelta(minutes=DISPUTED_FOR)))
    own_first = sorted(
        trips, key=lambda trip: bool(trip.booking.guest or trip.booking.person_id != person.id)
    )
    choices = (
        (trip for trip in own_first if trip.overdue),
        (trip for trip in own_first if _list_disputed(trip)),
        (trip for trip in own_first if trip.ahead and trip.ahead[0].depart <= office.minute + OVERDUE_FOR),
    )
    return next(chain(*choices), None)


def _list_disputed(trip: Trip) -> list[ScheduledRide]:
    """List the rides of the last part that has left, or is presumed to have: perhaps without them."""
    if trip.ahead and trip.ahead[0].depart <= trip.now + ASSUMED_DELAY:  # they more likely mean that one
        return []
    gone = [
        s for s in (*trip.past, *trip.riding) if trip.now <= s.depart + DISPUTED_FOR and s not in trip.settled
    ]
    return [scheduled for scheduled in gone if scheduled.ride.part == gone[-1].ride.part]


def report_not_come(office: Office, person: Person, number: int, part: int | None = None) -> bool:
    """Repair the plan, ask the driver and tell the office. Return False if that was done just now.

    `part` says which they wait for, if more than one is overdue.
    """
    booking, now = find_booked_ride(office, person, number), office.minute
    trip = trip_of(office, booking)
    overdue = [
        scheduled for scheduled in trip.overdue if part in (None, scheduled.ride.part)
    ] or _list_disputed(trip)
    if not overdue:
        if trip.ahead:
            raise Denied(Denial.NOT_DUE_YET, instant_of(trip.ahead[0].ride.departs))
        raise Denied(Denial.UNDER_WAY)
    last_said = booking.not_come_at or 0
    if last_said >= overdue[0].ride.departs and last_said > now - ASKED_FOR:
        return False
    booking.not_come_at = now
    was_seen = _was_seen(office, overdue[0])
    # A rescue's drive passes them somewhere on its way, so it must not begin again.
    for scheduled in overdue:
        if scheduled in trip.overdue and scheduled.ride.part != booking.stranded_part:
            _take_back_departure(office, scheduled)
    rides = {scheduled.ride.id for scheduled in overdue}
    for found in list_assignments(office, booking):
        if any(scheduled.vehicle == found.row.vehicle for scheduled in overdue) and any(
            ride.id in rides for ride in found.job.rides
        ):
            driver_news.ask(found.row, driver_news.News.NOT_COME, now, office.now + TIME_TO_ANSWER)
    first, after = overdue[0], [s for s in trip_of(office, booking).scheduled_rides if s.ride.id in rides]
    facts: dict[str, Any] = {
        "booking": number,
        "at": office.now,
        "vehicle": first.vehicle,
        "origin": first.ride.origin,
        "departs_at": instant_of(first.ride.departs),
        "was_seen": was_seen,
        "is_stranded": first.ride.part == booking.stranded_part,
        "instead": next(([s.vehicle, s.depart] for s in after if s.vehicle != first.vehicle), None),
    }
    tell(office, [chat for chat in list_admins(office) if chat != person.id], Notice.NOT_COME, **facts)
    return True


def _was_seen(office: Office, scheduled: ScheduledRide) -> bool:
    """Tell whether it was observed at the pickup. A driver's tap does not count against its positions."""
    row, point = (
        office.get(SightingRow, scheduled.vehicle),
        office.site.positions.get(scheduled.ride.origin),
    )
    sighting = load_sighting(row) if row else None
    if (
        not (sighting and point)
        or scheduled.has_left
        or (sighting.stay and sighting.stay.station == scheduled.ride.origin)
    ):
        return scheduled.stops[0].is_reached
    return scheduled.stops[0].is_reached and measure_metres(sighting.fix.point, point) <= NEAR_STATION


def _take_back_departure(office: Office, scheduled: ScheduledRide) -> None:
    """Undo a presumed departure. A vehicle seen at the pickup is still there; any other counts as late."""
    plan, now = load_plan(office), office.minute
    schedule = plan.schedules[scheduled.vehicle]
    if scheduled.depart > now or not any(stop.picks_up(scheduled.ride) for stop in schedule.stops):
        return
    place = observations.find_pickup(schedule, scheduled.ride)
    if any(stop.is_observed for stop in schedule.stops[place + 1 :]):
        return  # it has gone on without them, which only people can sort out
    if _was_seen(office, scheduled):
        schedule = observations.reopen(schedule, place, now)
    else:
        schedule = observations.expect_pickup(schedule, scheduled.ride, now + ASSUMED_DELAY, now)
    commit(office, repair_after_report(plan, schedule))
