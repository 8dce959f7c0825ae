"""One vehicle's list of stops: those that it has left, and those that it has still to make."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import takewhile
from operator import attrgetter

from core.planning.schedule.model import Job, Leg, Position, Ride, Rides, Stop, Stops, group_jobs, list_legs
from core.roads.roads import Roads
from core.site.calendar import ONE_DAY, Rota
from core.site.clock import NEVER, Period
from core.site.config import Site, Vehicle
from core.site.crew import Crew, Roster

SETS_OFF = attrgetter("sets_off")


@dataclass(frozen=True, eq=False)
class Schedule:
    """`past` holds the stops that are behind the vehicle, and `jobs` the others. It never changes.

    If it has `begun` the drive to the first of those, that drive is a fact. A job promised for `frozen_until`
    or earlier stays with this vehicle, unless it would be late. A `reserved` vehicle gets and loses jobs only
    by the office's hand.
    """

    site: Site = field(repr=False)
    roads: Roads = field(repr=False)
    vehicle: Vehicle
    crew: Crew = field(repr=False)
    position: Position
    past: Stops = ()
    jobs: tuple[Job, ...] = ()
    begun: bool = False
    outages: tuple[Period, ...] = ()
    frozen_until: int = 0
    reserved: bool = False

    @classmethod
    def idle(cls, site: Site, roads: Roads, vehicle: Vehicle) -> "Schedule":
        """Make the schedule of a vehicle that stands at home, with no driver and nothing to do."""
        roster = Roster({vehicle.name: site.rota(vehicle.shift, vehicle.breaks)})
        return cls(site, roads, vehicle, Crew(roster, vehicle.name), Position(vehicle.home, 0))

    def with_jobs(self, jobs: tuple[Job, ...]) -> "Schedule":
        """Return it with other jobs, as they are. This is `replace`, made quick for the search."""
        before = self.site, self.roads, self.vehicle, self.crew, self.position, self.past
        return Schedule(*before, jobs, self.begun, self.outages, self.frozen_until, self.reserved)

    def with_stops(self, stops: Stops, left: int, begun: bool, position: Position) -> "Schedule":
        """Return it with these timed stops, of which so many are `left` behind."""
        return replace(
            self, past=stops[:left], jobs=tuple(group_jobs(stops[left:])), begun=begun, position=position
        )

    @cached_property
    def ahead(self) -> Stops:
        return tuple([stop for job in self.jobs for stop in job.via + job.stops])

    @cached_property
    def stops(self) -> Stops:
        return self.past + self.ahead

    @property
    def last_begun(self) -> Stop | None:
        """The stop at which the vehicle is, or to which it is driving."""
        return self.jobs[0].stops[0] if self.begun else self.past[-1] if self.past else None

    def driving(self, now: int) -> Leg | None:
        """Return the leg that is under way."""
        stop = self.last_begun
        return stop.leg if stop and stop.has_drive and stop.arrives > now else None

    def list_aboard(self, now: int) -> Rides:
        """List those who are in the vehicle, or are presumed to be."""
        if not self.begun:
            return ()
        stop = self.jobs[0].stops[0]
        return (
            stop.aboard if stop.arrives > now else tuple(ride for ride in stop.aboard if ride not in stop.off)
        )

    @property
    def legs(self) -> tuple[Leg, ...]:
        return list_legs(self.stops)

    def stops_during(self, start: int, end: int) -> Stops:
        """Return the stops for which the vehicle sets off in that period."""
        stops = self.stops
        return stops[bisect_left(stops, start, key=SETS_OFF) : bisect_left(stops, end, key=SETS_OFF)]

    def legs_during(self, start: int, end: int) -> tuple[Leg, ...]:
        return list_legs(self.stops_during(start, end))

    def legs_on(self, day: date) -> tuple[Leg, ...]:
        """Return the legs of the shift that begins on that day."""
        return self.legs_during(self.rota.day_begins(day), self.rota.day_begins(day + ONE_DAY))

    def drive_home(self, day: date) -> Leg | None:
        """Return the drive home after that day's last leg, if the vehicle has time off and no outage then."""
        legs, home = self.legs_on(day), self.vehicle.home
        if not legs or legs[-1].destination == home:
            return None
        at, free = legs[-1].destination, legs[-1].arrive
        goes = self.rested(Position(at, free), self.rota.day_begins(day + ONE_DAY)).station == home
        minutes = self.roads.expected.minutes(at, home, free) if at in self.roads.index else 0
        out = any(since < free + minutes and free < until for since, until in self.outages)
        return Leg(at, home, free, free + minutes) if goes and not out else None

    @cached_property
    def not_boarded(self) -> list[Ride]:
        return [ride for job in self.jobs for ride in job.not_boarded]

    @cached_property
    def released_returns(self) -> list[Ride]:
        """The later parts of trips that it fetches without having waited for them."""
        return [ride for ride in self.not_boarded if ride.part and not ride.awaited]

    @cached_property
    def bookings_ahead(self) -> frozenset[int]:
        return frozenset([ride.booking for job in self.jobs for ride in job.rides])

    @cached_property
    def bookings(self) -> frozenset[int]:
        return self.bookings_ahead.union([ride.booking for stop in self.past for ride in stop.on])

    @cached_property
    def arrivals(self) -> dict[tuple[int, int], int]:
        """By booking and part, when the rides that are not over will arrive."""
        return {
            (r.booking, r.part): stop.arrives for job in self.jobs for stop in job.stops for r in stop.off
        }

    @cached_property
    def lateness(self) -> dict[Ride, int]:
        return {ride: minutes for job in self.jobs for ride, minutes in job.lateness.items()}

    def at(self, now: int) -> "Schedule":
        """Let time pass: jobs freeze, and what is expected by now is presumed to have happened."""
        if now < self._next_event:
            return self
        freeze = self.site.service.freeze_minutes
        near = list(takewhile(lambda job: job.set_off - freeze <= now, self.jobs))
        frozen_until = max([self.frozen_until, *(ride.departs for job in near for ride in job.rides)])
        stops = [stop for job in near for stop in job.via + job.stops]
        left = len(list(takewhile(lambda stop: _is_left(stop, now), stops)))
        begun = left < len(stops) and (stops[left].sets_off < now or (self.begun and not left))
        if not left and begun == self.begun:
            return replace(self, frozen_until=frozen_until)
        last = stops[left if begun else left - 1]
        free = last.arrives + self.site.service.stop_minutes if begun else last.leaves
        return replace(
            self,
            position=Position(last.station, free),
            past=self.past + tuple(stops[:left]),
            jobs=(*group_jobs(stops[left:]), *self.jobs[len(near) :]),
            begun=begun,
            frozen_until=frozen_until,
        )

    @cached_property
    def _next_event(self) -> int:
        if not self.jobs:
            return NEVER
        loose = next((job.set_off for job in self.jobs if job.promised > self.frozen_until), NEVER)
        moves_on = self.jobs[0].depart if self.begun else self.jobs[0].set_off
        return min(loose - self.site.service.freeze_minutes, moves_on + 1)

    def is_frozen(self, job: Job) -> bool:
        return job.promised <= self.frozen_until

    def may_give_up(self, job: Job, even_frozen: bool = False) -> bool:
        held = self.reserved or job.under_way or any(ride.pinned or ride.delayed for ride in job.rides)
        return not held and (even_frozen or not self.is_frozen(job))

    def driver_of(self, job: Job) -> int | None:
        return self.crew.driver_for(job.promised, job.promised_end)

    @property
    def rota(self) -> Rota:
        return self.crew.rota

    def away(self, start: int, end: int) -> Iterator[Period]:
        """Yield the absences that overlap the stretch: time off, breaks and outages."""
        yield from self.rota.away(start, end)
        for since, until in self.outages:
            if since < end and start < until:
                yield since, until

    def is_away(self, start: int, end: int) -> bool:
        return any(self.away(start, end))

    def rested(self, position: Position, minute: int) -> Position:
        """Return where the vehicle is by then if left alone: it drives home in time off that allows it."""
        home = self.vehicle.home
        if position.station == home:
            return position
        if position.station not in self.roads.index:  # the station has left the config
            return Position(home, position.minute)
        rest = self.rota.last_rest(position.minute, minute, self.roads.farthest[home])
        if rest is None:
            return position
        return Position(home, max(rest[0], position.minute) + self.roads.minutes_home(position.station, home))


def _is_left(stop: Stop, now: int) -> bool:
    """Tell whether the stop is in the past. One with no riders is, once the vehicle sets off for it."""
    return (stop.leaves if stop.aboard or stop.on else stop.sets_off) < now
