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
from core.planning.schedule.model import Share
from core.site.clock import DAY, instant_of
from storage.tables import Booking, Person, RideRow


def find_past_ride(office: Office, number: int) -> Share:
    """Return the ride with that id, if it is over. Until then, the driver's buttons tell what happens."""
    trip = trip_of(office, office.find(Booking, office.find(RideRow, number).booking_id))
    for share in trip.past:
        if share.ride.id == number:
            return share
    raise Denied(Denial.OUTDATED)


def correct_time(
    office: Office, admin: Person, number: int, is_arrival: bool, clocks: Sequence[int]
) -> Share:
    """Record that the ride left, or arrived, at whichever of those times of day is nearest to its plan."""
    require(is_admin(office, admin))
    share, calendar = find_past_ride(office, number), office.site.calendar
    planned = share.arrive if is_arrival else share.depart
    minutes = (
        calendar.at(calendar.date_of(planned), clock + days * DAY) for clock in clocks for days in (-1, 0, 1)
    )
    minute = min(minutes, key=lambda minute: abs(minute - planned))
    departed, arrived = (share.stops[1].departed, minute) if is_arrival else (minute, share.stops[-1].arrived)
    is_far_too_early = minute < share.ride.departs - EARLIEST_ARRIVAL
    if is_far_too_early or minute > office.minute or (departed and arrived and arrived < departed):
        raise Denied(Denial.IMPOSSIBLE_TIME)
    local = instant_of(minute).astimezone(office.site.zone)
    act = Act.CORRECT_ARRIVAL if is_arrival else Act.CORRECT_DEPARTURE
    facts: dict[str, Any] = {"booking_id": share.ride.booking, "time": instant_of(minute)}
    act_as_admin(office, admin, act, f"#{share.ride.booking}, {local:%Y-%m-%d %H:%M}", **facts)
    stop = (
        share.stops[-1]._replace(arrived=minute) if is_arrival else share.stops[1]._replace(departed=minute)
    )
    write_observation(office, share.vehicle, stop)
    mark_changed(office, share.vehicle)
    refresh_vehicle_messages(office, share.vehicle, {ride.booking for ride in stop.aboard})
    return share
