"""From a vehicle's fixes to where it is, and at which station it stands or last stood.

No single fix decides anything, since any one may be wrong. Times are seconds since 1970.
"""

from collections.abc import Mapping
from math import isfinite
from typing import Any, NamedTuple

from core.site.coordinates import Point, measure_metres

STALE = 180  # seconds after which a fix says nothing about now
FUTURE = 60  # seconds by which a sender's clock may be ahead
WORST_ACCURACY = 150  # metres, like the next five
AT_STATION = 150
EDGE = 110  # further from a station than this, a vehicle must stand twice as long
NEAR_STATION = 500  # a vehicle that came this near may have stopped at another gate
GONE = 300  # further than AT_STATION, so that jitter is no departure
JITTER = 50
STANDING = 20  # seconds without moving
FASTEST = 50  # metres a second


class Fix(NamedTuple):
    at: int
    point: Point
    accuracy: float = 0


class Stay(NamedTuple):
    """The vehicle stood at the station from `since` to `until`. If it was not seen to come, it is older."""

    station: str
    since: int
    until: int
    was_seen_coming: bool
    is_over: bool = False


class Sighting(NamedTuple):
    """All that is kept of the fixes. The vehicle has not moved from the `anchor` to the newest `fix`.

    A `doubted` fix waits for the next to agree. `passed` is the last goal that it came near, and when.
    """

    fix: Fix
    anchor: Fix
    last_away: int | None = None  # when it was last seen away from every station
    doubted: Fix | None = None
    stay: Stay | None = None
    passed: tuple[str, int] | None = None

    @property
    def station(self) -> str | None:
        """Where it stands now."""
        return self.stay.station if self.stay and self.stay.until == self.fix.at else None

    @property
    def is_standing(self) -> bool:
        return self.fix.at - self.anchor.at >= STANDING


def make_fix(at: Any, latitude: Any, longitude: Any, accuracy: Any) -> Fix:
    """Make a fix of numbers or their texts, as a device sent them. Raise ValueError if they are no place."""
    try:
        numbers = [float(at), float(latitude), float(longitude), float(accuracy or 0)]
    except (TypeError, ValueError, OverflowError):
        raise ValueError("The time, the latitude, the longitude and the accuracy must be numbers.") from None
    if not all(map(isfinite, numbers)) or abs(numbers[1]) > 90 or abs(numbers[2]) > 180:
        raise ValueError("The latitude or the longitude is not on the earth.")
    return Fix(int(numbers[0]), (numbers[1], numbers[2]), max(numbers[3], 0))


def is_usable(fix: Fix, now: float) -> bool:
    """Tell whether it is recent and exact enough. A receiver with no satellites may send zeros."""
    return now - STALE < fix.at <= now + FUTURE and fix.accuracy <= WORST_ACCURACY and any(fix.point)


def add_fix(sighting: Sighting | None, fix: Fix, stations: Mapping[str, Point], goal: str | None) -> Sighting:
    """Take a usable fix into account. `goal` is the station for which the vehicle should be heading."""
    if sighting is None:
        return Sighting(fix, fix, None if _find_station(fix, stations, goal) else fix.at)
    if fix.at <= sighting.fix.at:
        return sighting
    if _is_doubtful(sighting.fix, fix):
        if sighting.doubted is None or _is_doubtful(sighting.doubted, fix):
            return sighting._replace(doubted=fix)
        sighting = _accept_fix(sighting, sighting.doubted, stations, goal)
    return _accept_fix(sighting, fix, stations, goal)


def _accept_fix(sighting: Sighting, fix: Fix, stations: Mapping[str, Point], goal: str | None) -> Sighting:
    anchor = next(one for one in (sighting.anchor, sighting.fix, fix) if not _has_moved(one, fix))
    stay, station = _follow_stay(sighting, fix, stations), _find_station(fix, stations, goal)
    is_unsure = station and _may_be_rolling_in(sighting.fix, fix, stations[station])
    stands = fix.at - anchor.at >= (2 * STANDING if is_unsure else STANDING)
    if station and stands and _is_new_stay(stay, station, fix, stations):
        was_seen_coming = stay is not None or sighting.last_away is not None
        stay = Stay(station, anchor.at, fix.at, was_seen_coming)
    is_near = goal in stations and measure_metres(fix.point, stations[goal or ""]) <= NEAR_STATION
    passed = (goal, fix.at) if goal and is_near else sighting.passed
    return Sighting(fix, anchor, sighting.last_away if station else fix.at, None, stay, passed)


def _is_doubtful(before: Fix, fix: Fix) -> bool:
    """Tell whether the fix is a jump, or suddenly much less exact. It then waits for a second like it."""
    is_jump = measure_metres(before.point, fix.point) > FASTEST * abs(fix.at - before.at) + AT_STATION
    return is_jump or fix.accuracy > max(JITTER, 2 * before.accuracy)


def _has_moved(before: Fix, fix: Fix) -> bool:
    error = min(before.accuracy + fix.accuracy, AT_STATION - JITTER)
    return measure_metres(before.point, fix.point) > JITTER / 2 + max(error, JITTER / 2)


def _may_be_rolling_in(before: Fix, fix: Fix, station: Point) -> bool:
    """Tell whether it is still at the station's edge, or has come nearer, as a car in a slow queue does."""
    to_go = measure_metres(fix.point, station)
    nearer = measure_metres(before.point, station) - to_go
    return to_go > EDGE or nearer > max(3 * max(before.accuracy, fix.accuracy), JITTER / 2)


def is_at(fix: Fix, station: Point) -> bool:
    return measure_metres(fix.point, station) <= AT_STATION + fix.accuracy / 2


def _find_station(fix: Fix, stations: Mapping[str, Point], goal: str | None) -> str | None:
    """Find the station that the fix is at. Of two that lie close together, the goal comes first."""
    there = [name for name, point in stations.items() if is_at(fix, point)]
    nearest = min(there, key=lambda name: measure_metres(fix.point, stations[name]), default=None)
    return goal if goal in there else nearest


def _follow_stay(sighting: Sighting, fix: Fix, stations: Mapping[str, Point]) -> Stay | None:
    """Let the stay go on, or end it once two fixes in a row are well away."""
    stay = sighting.stay
    if stay is None or stay.is_over:
        return stay
    if (point := stations.get(stay.station)) is None:  # the config has changed
        return None
    if is_at(fix, point):
        return stay._replace(until=fix.at)
    return stay._replace(is_over=all(measure_metres(one.point, point) > GONE for one in (sighting.fix, fix)))


def _is_new_stay(stay: Stay | None, station: str, fix: Fix, stations: Mapping[str, Point]) -> bool:
    if stay is None or stay.is_over:
        return True
    return measure_metres(fix.point, stations[station]) + JITTER < measure_metres(
        fix.point, stations[stay.station]
    )
