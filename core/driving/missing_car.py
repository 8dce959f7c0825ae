"""A rider's word that the car has not come."""

from datetime import timedelta
from typing import Any

from core.driving.sheets import assignments_of
from core.errors import Denial, Denied
from core.office import driver_news
from core.office.commit import commit
from core.office.jobs import TIME_TO_ANSWER
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rides import OVERDUE_FOR, Trip, booked_ride, open_bookings, trip_of, trips_of
from core.office.roles import admins
from core.planning.actions import observations
from core.planning.actions.repair import repair_after_report
from core.planning.schedule.model import Share
from core.site.clock import instant_of
from storage.tables import Person

ASSUMED_DELAY = 10  # minutes from now, until the driver says better
ASKED_FOR = 5  # minutes within which the driver and the office are not asked again


def find_awaited_trip(office: Office, person: Person) -> Trip | None:
    """Find the trip of which they would say that its car has not come: an overdue one, or else the next."""
    trips = trips_of(office, open_bookings(office, person, timedelta(minutes=OVERDUE_FOR)))
    own_first = sorted(
        trips, key=lambda trip: bool(trip.booking.guest or trip.booking.person_id != person.id)
    )
    soon = (trip for trip in own_first if trip.ahead and trip.ahead[0].depart <= office.minute + OVERDUE_FOR)
    return next((trip for trip in own_first if trip.overdue), None) or next(soon, None)


def report_not_come(office: Office, person: Person, number: int) -> bool:
    """Repair the plan, ask the driver and tell the office. Return False if that was done just now."""
    booking, now = booked_ride(office, person, number), office.minute
    trip = trip_of(office, booking)
    if not (overdue := trip.overdue):
        if trip.ahead:
            raise Denied(Denial.NOT_DUE_YET, instant_of(trip.ahead[0].ride.departs))
        raise Denied(Denial.UNDER_WAY)
    if booking.not_come_at and overdue[0].ride.departs <= booking.not_come_at > now - ASKED_FOR:
        return False
    booking.not_come_at = now
    for share in overdue:
        _take_back_departure(office, share)
    rides = {share.ride.id for share in overdue}
    for found in assignments_of(office, booking):
        if any(share.vehicle == found.row.vehicle for share in overdue) and any(
            ride.id in rides for ride in found.job.rides
        ):
            driver_news.ask(found.row, driver_news.News.NOT_COME, office.now + TIME_TO_ANSWER)
    first, after = overdue[0], [s for s in trip_of(office, booking).shares if s.ride.id in rides]
    facts: dict[str, Any] = {
        "booking": number,
        "at": office.now,
        "vehicle": first.vehicle,
        "origin": first.ride.origin,
        "departs_at": instant_of(first.ride.departs),
        "was_seen": first.stops[0].is_reached,
        "instead": next(([s.vehicle, s.depart] for s in after if s.vehicle != first.vehicle), None),
    }
    tell(office, [chat for chat in admins(office) if chat != person.id], Notice.NOT_COME, **facts)
    return True


def _take_back_departure(office: Office, share: Share) -> None:
    """A vehicle that was seen at the pickup is still there. Any other is taken to be late."""
    plan, now = load_plan(office), office.minute
    schedule = plan.schedules[share.vehicle]
    if share.depart > now or not any(share.ride in stop.on for stop in schedule.stops):
        return
    place = observations.find_pickup(schedule, share.ride)
    if any(stop.is_reached or stop.departed for stop in schedule.stops[place + 1 :]):
        return  # it has gone on without them, which only people can sort out
    if share.stops[0].is_reached:
        schedule = observations.reopen(schedule, place, now)
    else:
        schedule = observations.expect_pickup(schedule, share.ride, now + ASSUMED_DELAY, now)
    commit(office, repair_after_report(plan, schedule))
