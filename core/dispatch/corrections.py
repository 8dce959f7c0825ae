"""An admin's correction of when a ride left or arrived. It is a new observation, and no plan changes."""

from collections.abc import Sequence
from typing import Any

from core.driving.reports import EARLIEST_ARRIVAL
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.messages import refresh_vehicle_messages
from core.office.office import Office
from core.office.plans import mark_changed
from core.office.rides import trip_of
from core.office.roles import is_admin, require
from core.office.stops import write_observation
from core.planning.schedule.model import ScheduledRide
from core.site.clock import DAY, instant_of
from storage.tables import Booking, Person, RideRow


def find_past_ride(office: Office, number: int) -> ScheduledRide:
    """Return the ride with that id, if it is over. Until then, the driver's buttons tell what happens."""
    trip = trip_of(office, office.find(Booking, office.find(RideRow, number).booking_id))
    for scheduled in trip.past:
        if scheduled.ride.id == number:
            return scheduled
    raise Denied(Denial.OUTDATED)


def correct_time(
    office: Office, admin: Person, number: int, is_arrival: bool, clocks: Sequence[int]
) -> ScheduledRide:
    """Record that the ride left, or arrived, at whichever of those times of day is nearest to its plan."""
    require(is_admin(office, admin))
    scheduled, calendar = find_past_ride(office, number), office.site.calendar
    planned = scheduled.arrive if is_arrival else scheduled.depart
    minutes = (
        calendar.at(calendar.date_of(planned), clock + days * DAY) for clock in clocks for days in (-1, 0, 1)
    )
    minute = min(minutes, key=lambda minute: abs(minute - planned))
    departed, arrived = (
        (scheduled.stops[1].departed, minute) if is_arrival else (minute, scheduled.stops[-1].arrived)
    )
    is_far_too_early = minute < scheduled.ride.departs - EARLIEST_ARRIVAL
    if is_far_too_early or minute > office.minute or (departed and arrived and arrived < departed):
        raise Denied(Denial.IMPOSSIBLE_TIME)
    local = instant_of(minute).astimezone(office.site.zone)
    act = Act.CORRECT_ARRIVAL if is_arrival else Act.CORRECT_DEPARTURE
    facts: dict[str, Any] = {"booking_id": scheduled.ride.booking, "time": instant_of(minute)}
    act_as_admin(office, admin, act, f"#{scheduled.ride.booking}, {local:%Y-%m-%d %H:%M}", **facts)
    stop = (
        scheduled.stops[-1]._replace(arrived=minute)
        if is_arrival
        else scheduled.stops[1]._replace(departed=minute)
    )
    write_observation(office, scheduled.vehicle, stop)
    mark_changed(office, scheduled.vehicle)
    refresh_vehicle_messages(office, scheduled.vehicle, {ride.booking for ride in stop.aboard})
    return scheduled
