"""A made-up car. It takes its orders from the plan, but never its position: the plan follows the car."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.demo.places import METRES_A_MINUTE, shift
from core.planning.schedule.model import Position, Stop
from core.planning.schedule.schedule import Schedule
from core.site.clock import instant_of, minute_of
from core.site.coordinates import Point, measure_metres

TICK = timedelta(seconds=5)
SHORTEST_STAND = timedelta(minutes=1)


@dataclass
class Drive:
    """A straight drive. On an errand, it goes out and comes back."""

    destination: str
    lasts: timedelta
    done: timedelta = timedelta()
    errand: int | None = None  # its ride


class Car:
    def __init__(self, schedule: Schedule, places: dict[str, Point], now: datetime) -> None:
        """Start where the plan presumes the vehicle to be. Nothing else is known of it yet."""
        self.vehicle = schedule.vehicle.name
        self.is_jammed = False
        self._places = places
        self._now = now
        self._fetched = {ride.id for stop in schedule.past for ride in stop.on}
        self._delivered = {ride.id for stop in schedule.past for ride in stop.off}
        self._arrived = now - SHORTEST_STAND
        self._drive: Drive | None = None
        position, minute = schedule.position, minute_of(now)
        self._station = (position if schedule.begun else schedule.rested(position, minute)).station
        if (stop := schedule.last_begun) and stop.has_drive and now < instant_of(stop.arrives):
            self._station = stop.origin
            done = max(now - instant_of(stop.sets_off), timedelta())
            errand = stop.off[0].id if stop.is_errand else None
            self._drive = Drive(stop.station, timedelta(minutes=stop.leg.minutes), done, errand)
        elif stop and stop.is_errand:
            self._delivered.add(stop.off[0].id)

    @property
    def point(self) -> Point:
        start, drive = self._places[self._station], self._drive
        if drive is None:
            return start
        end, part = self._places[drive.destination], drive.done / drive.lasts
        point = start[0] + (end[0] - start[0]) * part, start[1] + (end[1] - start[1]) * part
        if drive.errand is None:
            return point
        minutes_out = min(drive.done, drive.lasts - drive.done) / timedelta(minutes=1)
        return shift(point, min(minutes_out, 5) * METRES_A_MINUTE, bearing=45)

    def run_until(self, now: datetime, schedule: Schedule) -> None:
        """Drive, stand and set off as the time passes. In a jam, only the time passes."""
        while self._now + TICK <= now:
            self._now += TICK
            if self.is_jammed:
                continue
            if self._drive:
                self._drive_on(self._drive)
            elif self._now >= self._arrived + SHORTEST_STAND:
                self._drive = self._choose_drive(schedule)

    def _drive_on(self, drive: Drive) -> None:
        drive.done += TICK
        if drive.done >= drive.lasts:
            self._station, self._arrived, self._drive = drive.destination, self._now, None
            if drive.errand is not None:
                self._delivered.add(drive.errand)

    def _choose_drive(self, schedule: Schedule) -> Drive | None:
        """Let people off and on here, then return the drive that is due, if one is."""
        way: list[Stop] = []  # the stops that lead to the next one with something left to do
        for stop in schedule.stops:
            way.append(stop)
            if not (stop.on or stop.off):
                continue
            if not self._is_served(stop):
                if stop.is_errand and stop.off[0].id not in self._delivered:
                    return Drive(stop.station, timedelta(minutes=stop.off[0].drive), errand=stop.off[0].id)
                if stop.station != self._station:
                    return self._head_for(way, schedule)
                if not self._serve(stop):
                    return self._go_home(schedule)
            way = []
        return self._go_home(schedule)

    def _is_served(self, stop: Stop) -> bool:
        is_fetched = all(ride.id in self._fetched for ride in stop.on)
        return is_fetched and all(ride.id in self._delivered for ride in stop.off)

    def _serve(self, stop: Stop) -> bool:
        """Let people off, and others on once their time has come. Say whether the stop is done."""
        self._delivered.update(ride.id for ride in stop.off)
        self._fetched.update(ride.id for ride in stop.on if instant_of(ride.boards) <= self._now)
        return self._is_served(stop)

    def _head_for(self, way: list[Stop], schedule: Schedule) -> Drive | None:
        """Return the next drive on the way to the last of these stops, if it is time for it."""
        goal = way[-1]
        stop = next((stop for stop in reversed(way) if stop.origin == self._station and stop.has_drive), goal)
        drive = self._make_drive(stop.station, schedule)
        # A forecast can keep moving away from a car that stands still, so the promise counts too.
        is_due = instant_of(stop.sets_off) <= self._now
        if goal.aboard or is_due or instant_of(goal.promised) <= self._now + drive.lasts + SHORTEST_STAND:
            return drive
        return self._go_home(schedule)

    def _go_home(self, schedule: Schedule) -> Drive | None:
        """Return the drive home, if the vehicle's time off has begun."""
        home = schedule.rested(Position(self._station, minute_of(self._now)), minute_of(self._now)).station
        return None if home == self._station else self._make_drive(home, schedule)

    def _make_drive(self, destination: str, schedule: Schedule) -> Drive:
        if not {self._station, destination} <= schedule.site.stations_by_name.keys():  # one has been removed
            metres = measure_metres(self._places[self._station], self._places[destination])
            return Drive(destination, timedelta(minutes=1 + metres // METRES_A_MINUTE))
        minutes = schedule.roads.expected.minutes(self._station, destination, minute_of(self._now))
        minutes = minutes or schedule.roads.minutes_home(self._station, destination)  # no direct road
        return Drive(destination, timedelta(minutes=minutes))
