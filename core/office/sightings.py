"""Reading where the vehicles were last seen."""

from collections.abc import Collection
from typing import NamedTuple

from pydantic import TypeAdapter
from sqlalchemy import bindparam
from sqlmodel import col, select

from core.office.office import Office
from core.office.plans import load_plan
from core.office.rides import Trip
from core.planning.schedule.model import Stop
from core.planning.schedule.schedule import Schedule
from core.site.coordinates import Point
from core.tracking.progress import find_goal
from core.tracking.sightings import Sighting
from storage.tables import SightingRow

_SIGHTING = TypeAdapter(Sighting)
IN_SIGHT = select(SightingRow).where(col(SightingRow.sighting).is_not(None))
_OF_VEHICLES = select(SightingRow).where(col(SightingRow.vehicle).in_(bindparam("vehicles")))


class Approach(NamedTuple):
    """A vehicle on its way to a rider's stop."""

    point: Point
    minutes: int


def load_sighting(row: SightingRow) -> Sighting | None:
    return _SIGHTING.validate_python(row.sighting) if row.sighting else None


def store_sighting(row: SightingRow, sighting: Sighting | None) -> None:
    row.sighting = sighting and _SIGHTING.dump_python(sighting, mode="json")


def list_in_sight(office: Office, *conditions: bool) -> list[SightingRow]:
    return list(office.session.exec(IN_SIGHT.where(*conditions).order_by(SightingRow.vehicle)))


def read_rows(office: Office, vehicles: Collection[str]) -> dict[str, SightingRow]:
    rows = office.session.exec(_OF_VEHICLES, params={"vehicles": list(vehicles)})
    return {row.vehicle: row for row in rows}


def find_next_stop(schedule: Schedule, now: int) -> Stop | None:
    """Return the stop to which the vehicle is driving, if it is driving to one."""
    place = find_goal(schedule, now)
    return None if place is None else schedule.stops[place]


def find_next_pickup(schedule: Schedule, now: int) -> Stop | None:
    """Return the stop to which the vehicle is driving, if it fetches people there and has a position."""
    stop = find_next_stop(schedule, now)
    return stop if stop and stop.on and stop.station in schedule.site.positions else None


def find_approach(office: Office, trip: Trip) -> Approach | None:
    """Return where the vehicle that is fetching these riders is, and how many minutes away.

    Riders see a vehicle only while their own stop is its next, so they learn of nobody else's ride.
    """
    schedules = load_plan(office).schedules
    for scheduled in trip.ahead:
        if scheduled.vehicle not in schedules or scheduled.ride.awaited:
            continue
        stop = find_next_pickup(schedules[scheduled.vehicle], office.minute)
        row = office.get(SightingRow, scheduled.vehicle) if stop and stop.picks_up(scheduled.ride) else None
        if stop and row and trip.booking.id in row.watchers and (sighting := load_sighting(row)):
            return Approach(sighting.fix.point, max(stop.arrives - office.minute, 1))
    return None
