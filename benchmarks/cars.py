"""Made-up cars that drive their schedules at their own pace, and phones that report that badly."""

from dataclasses import dataclass, field
from itertools import pairwise
from math import cos, exp, radians
from random import Random
from typing import NamedTuple

from core.planning.schedule.model import Stop
from core.planning.schedule.schedule import Schedule
from core.site.coordinates import Point, measure_metres
from core.tracking.sightings import Fix

METRES_A_DEGREE = 111_200
PACE_NOISE = 0.25  # the standard deviation of the logarithm of a drive's length
PARKING = 40  # metres from a station's point, as a standard deviation
STANDS_FOR = 45, 90  # seconds at a stop
# Chances for each drive
JAM, JAM_SECONDS = 0.05, (180, 900)
PAST_ANOTHER_STATION = 0.2
PAST_ITS_OWN, OVERSHOOT = 0.05, 0.1  # the second is a share of the drive
# Chances for each fix
POOR, JUMP, TUNNEL, OUTAGE = 0.05, 0.005, 0.003, 0.001
JITTER, POOR_JITTER, JUMP_METRES = 12, 60, 3000  # standard deviations
TUNNEL_SECONDS, OUTAGE_SECONDS = (60, 240), (300, 600)


class Arrival(NamedTuple):
    station: str
    at: float
    is_for_riders: bool  # and not an empty drive whose job has gone to another car


def displace(point: Point, north: float, east: float) -> Point:
    """Move a point by so many metres."""
    return point[0] + north / METRES_A_DEGREE, point[1] + east / METRES_A_DEGREE / cos(radians(point[0]))


def interpolate(a: Point, b: Point, share: float) -> Point:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])


@dataclass
class Car:
    """It reads its schedule only when it is ready to leave a station. Times are seconds since 1970."""

    dice: Random
    station: str
    point: Point
    arrivals: list[Arrival] = field(default_factory=list)
    _track: list[tuple[float, Point]] = field(default_factory=list)
    _served: set[int] = field(default_factory=set)  # twice a ride's id when it is on, and one more when off
    _ready: float = 0

    @property
    def is_driving(self) -> bool:
        return bool(self._track)

    def advance(self, schedule: Schedule, now: float) -> None:
        if self._track and now >= self._track[-1][0]:
            (arrived, self.point), self._track = self._track[-1], []
            stop = self._find_next_stop(schedule)
            self.arrivals.append(Arrival(self.station, arrived, bool(stop and stop.station == self.station)))
            self._ready = arrived + self.dice.uniform(*STANDS_FOR)
        for (start, a), (end, b) in pairwise(self._track):
            if start <= now < end:
                self.point = interpolate(a, b, (now - start) / (end - start))
        while not self._track and now >= self._ready and (stop := self._find_next_stop(schedule)):
            if stop.station != self.station:
                if stop.aboard or now >= 60 * stop.sets_off:
                    self._set_off(schedule, stop.station, now)
                return
            self._served.update(2 * ride.id + 1 for ride in stop.off)
            if stop.on and now < 60 * stop.promised:
                return
            self._served.update(2 * ride.id for ride in stop.on)

    def _find_next_stop(self, schedule: Schedule) -> Stop | None:
        for stop in schedule.stops:
            if not self._served >= {*(2 * r.id for r in stop.on), *(2 * r.id + 1 for r in stop.off)}:
                return stop
        return None

    def _set_off(self, schedule: Schedule, station: str, now: float) -> None:
        dice, places = self.dice, schedule.site.positions
        goal = displace(places[station], dice.gauss(0, PARKING), dice.gauss(0, PARKING))
        way = [self.point, interpolate(self.point, goal, dice.uniform(0.2, 0.8)), goal]
        if dice.random() < PAST_ANOTHER_STATION:
            others = (point for name, point in places.items() if name not in (station, self.station))
            way[1] = min(others, key=lambda point: _measure_way([self.point, point, goal]))
        if dice.random() < PAST_ITS_OWN:
            way += [interpolate(self.point, goal, 1 + OVERSHOOT), goal]
        minutes = schedule.roads.expected.minutes(self.station, station, int(now // 60))
        pace = 60 * minutes * exp(dice.gauss(0, PACE_NOISE)) / _measure_way(way)
        self.station, self._track = station, [(now, self.point)]
        for turn, (a, b) in enumerate(pairwise(way)):
            self._track.append((self._track[-1][0] + pace * measure_metres(a, b), b))
            if not turn and dice.random() < JAM:
                self._track.append((self._track[-1][0] + dice.uniform(*JAM_SECONDS), b))


def _measure_way(way: list[Point]) -> float:
    return sum(measure_metres(a, b) for a, b in pairwise(way))


@dataclass
class Phone:
    dice: Random
    _blind_until: float = 0
    _offline_until: float = 0
    _unsent: list[Fix] = field(default_factory=list)

    def list_fixes(self, car: Car, now: int) -> list[Fix]:
        """List what it sends now: one fix, none in a tunnel, or a heap of them after an outage."""
        dice = self.dice
        if car.is_driving and dice.random() < TUNNEL:
            self._blind_until = now + dice.uniform(*TUNNEL_SECONDS)
        if dice.random() < OUTAGE:
            self._offline_until = now + dice.uniform(*OUTAGE_SECONDS)
        if now >= self._blind_until or not car.is_driving:
            accuracy = POOR_JITTER if dice.random() < POOR else JITTER
            error = JUMP_METRES if dice.random() < JUMP else accuracy
            self._unsent.append(
                Fix(now, displace(car.point, dice.gauss(0, error), dice.gauss(0, error)), accuracy)
            )
        if now < self._offline_until:
            return []
        fixes, self._unsent = self._unsent, []
        return fixes
