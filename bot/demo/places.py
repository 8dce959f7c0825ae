"""Where the demo's stations really are, whether or not the config says so."""

from math import cos, radians, sin

from core.roads.roads import Roads
from core.site.config import Site
from core.site.coordinates import Point, measure_metres

METRES_A_MINUTE = 500
METRES_A_DEGREE = 111_195
SOMEWHERE = (35.7575, 51.41)  # for the first station of a site with no positions
NEIGHBOURS = 4


def place_stations(site: Site) -> dict[str, Point]:
    """Give every station a point. Make one up, from the travel times, where the config has none."""
    places = {station.name: station.position for station in site.stations if station.position}
    places = places or {site.station_names[0]: SOMEWHERE}
    roads = Roads(site)
    for name in site.station_names:
        if name not in places:
            wanted = [(roads.minutes_home(name, other) * METRES_A_MINUTE, at) for other, at in places.items()]
            places[name] = _find_best_fit(sorted(wanted)[:NEIGHBOURS])
    return places


def shift(point: Point, metres: float, bearing: float) -> Point:
    """Return the point that is so far away in that direction, in degrees from the north."""
    latitude, longitude = point
    north, east = metres * cos(radians(bearing)), metres * sin(radians(bearing)) / cos(radians(latitude))
    return latitude + north / METRES_A_DEGREE, longitude + east / METRES_A_DEGREE


def _find_best_fit(wanted: list[tuple[int, Point]]) -> Point:
    """Find a point at the wanted metres from the first of these, and as nearly as can be from the others."""
    radius, nearest = wanted[0]
    around = [shift(nearest, radius, bearing) for bearing in range(5, 360, 10)]
    return min(around, key=lambda point: sum((measure_metres(point, at) - far) ** 2 for far, at in wanted))
