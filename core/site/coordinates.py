"""Points on the earth, the distances between them, and a first guess at the drive."""

from math import asin, ceil, cos, inf, radians, sin, sqrt

Point = tuple[float, float]  # latitude and longitude, in degrees

EARTH_RADIUS = 6_371_000  # metres
WINDING = 1.35  # a road is about so many times as long as the straight line
STARTING_MINUTES = 2
SPEEDS = (5, 25), (15, 40), (inf, 70)  # the next so many kilometres of a drive, at so many km/h


def measure_metres(a: Point, b: Point) -> float:
    """Measure the distance as the crow flies."""
    north, east = radians(b[0] - a[0]), radians(b[1] - a[1])
    chord = sin(north / 2) ** 2 + cos(radians(a[0])) * cos(radians(b[0])) * sin(east / 2) ** 2
    return 2 * EARTH_RADIUS * asin(sqrt(min(chord, 1)))


def estimate_km(a: Point, b: Point) -> float:
    return round(WINDING * measure_metres(a, b) / 1000, 1)


def estimate_minutes(km: float) -> int:
    """Estimate a drive with no traffic. A longer one spends more of its way on fast roads."""
    minutes = float(STARTING_MINUTES)
    for stretch, speed in SPEEDS:
        minutes += 60 * min(km, stretch) / speed
        km = max(km - stretch, 0)
    return ceil(minutes)
