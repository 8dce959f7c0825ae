"""What a time zone tells of a site: its country, and roughly where it lies."""

import re
from functools import cache
from importlib.resources import files

from babel.core import get_global

from core.site.coordinates import Point


@cache
def list_zones() -> dict[str, tuple[str, Point]]:
    """Return the country of each zone, and the position of its city to the nearest degree or so."""
    zones = {}
    for line in files("tzdata").joinpath("zoneinfo/zone.tab").read_text("utf-8").splitlines():
        if match := re.match(r"(\w\w)\t([-+]\d\d)\d+([-+]\d{3})\d+\t(\S+)", line):
            zones[match[4]] = match[1], (float(match[2]), float(match[3]))
    return zones


def find_country(timezone: str) -> str | None:
    zone = _find_zone(timezone)
    return zone[0] if zone else None


def find_city(timezone: str) -> Point | None:
    zone = _find_zone(timezone)
    return zone[1] if zone else None


def _find_zone(timezone: str) -> tuple[str, Point] | None:
    """Find a zone in the table. An old name, such as Iran, stands for the zone of the same usual name."""
    zones, usual = list_zones(), get_global("zone_aliases")
    alike = (zones[name] for name in zones if usual.get(name, name) == usual.get(timezone, timezone))
    return zones.get(timezone) or next(alike, None)
