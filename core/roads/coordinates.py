"""Points on the earth, and the distances between them."""

from math import asin, cos, radians, sin, sqrt

Point = tuple[float, float]  # latitude and longitude, in degrees

EARTH_RADIUS = 6_371_000  # metres


def measure_metres(a: Point, b: Point) -> float:
    """Measure the distance as the crow flies."""
    north, east = radians(b[0] - a[0]), radians(b[1] - a[1])
    chord = sin(north / 2) ** 2 + cos(radians(a[0])) * cos(radians(b[0])) * sin(east / 2) ** 2
    return 2 * EARTH_RADIUS * asin(sqrt(min(chord, 1)))
