"""Where the vehicles are on a map."""

from collections.abc import Iterable
from typing import NamedTuple

from core.dispatch.status import State, VehicleStatus
from core.office.office import Office
from core.office.sightings import list_in_sight, load_sighting
from core.site.coordinates import Point


class Marker(NamedTuple):
    vehicle: str
    state: State
    point: Point
    is_seen: bool  # or else it is only where the plan has it


def list_markers(office: Office, statuses: Iterable[VehicleStatus]) -> list[Marker]:
    seen = {row.vehicle: one.fix.point for row in list_in_sight(office) if (one := load_sighting(row))}
    points = ((s, seen.get(s.schedule.vehicle.name) or _presume_point(office, s)) for s in statuses)
    return [
        Marker(s.schedule.vehicle.name, s.state, point, s.schedule.vehicle.name in seen)
        for s, point in points
        if point
    ]


def _presume_point(office: Office, status: VehicleStatus) -> Point | None:
    """Guess where the vehicle is. One that drives is put on the straight line between its stations."""
    positions, leg = office.site.positions, status.schedule.driving(office.minute)
    if not (leg and leg.origin in positions and leg.destination in positions):
        return positions.get(status.station)
    done = min((office.minute - leg.depart) / max(leg.arrive - leg.depart, 1), 1)
    (north, east), (to_north, to_east) = positions[leg.origin], positions[leg.destination]
    return north + (to_north - north) * done, east + (to_east - east) * done
