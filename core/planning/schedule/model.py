"""Rides, stops, legs and jobs: what a plan is made of. Times are minutes since 1970.

Three kinds of time are kept apart: a ride holds what was promised, and a stop what is expected and what was
observed.
"""

from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

OUTBOUND, RETURN = 0, 1  # a booking's parts, in the order of riding. Each further stay adds one


class Ride(NamedTuple):
    """Some of a party aboard one vehicle. `departs` and `latest`, the latest arrival, are the promise."""

    id: int
    booking: int
    part: int
    passengers: int
    party: int  # the passengers of this part in all vehicles
    origin: str
    destination: str
    departs: int
    latest: int
    drive: int  # the minutes that the promise allows for the direct drive, or for the whole of an errand
    nonstop: bool = False
    errand: bool = False  # its riders keep the vehicle, and take it where they like
    awaited: bool = False  # the vehicle waits for them from the part before
    pinned: bool = False  # the office chose the vehicle
    keeps_driver: bool = False  # no other vehicle could take it, so it runs across a change of driver
    ready: int = 0  # when its riders are expected from a late part before, if that is after `departs`
    delayed: int = 0  # when its driver will come, by a report made long before. It holds in that vehicle only

    @property
    def boards(self) -> int:
        """The first minute at which it can leave."""
        return max(self.departs, self.ready, self.delayed)

    def release(self) -> "Ride":
        """Return the ride without what ties it to its vehicle."""
        return self._replace(awaited=False, pinned=False, keeps_driver=False, delayed=0)


Rides = tuple[Ride, ...]


class Position(NamedTuple):
    """Where a vehicle is or is heading, and when it can leave there."""

    station: str
    minute: int


class Leg(NamedTuple):
    """One vehicle driving non-stop: the drive to a stop."""

    origin: str
    destination: str
    depart: int
    arrive: int
    rides: Rides = ()

    @property
    def load(self) -> int:
        return count_passengers(self.rides)

    @property
    def minutes(self) -> int:
        return self.arrive - self.depart

    @property
    def is_errand(self) -> bool:
        return any(ride.errand for ride in self.rides)

    def carries_on(self, before: "Leg") -> bool:
        """Tell whether somebody has stayed aboard."""
        return any(ride in before.rides for ride in self.rides)

    def continues(self, before: "Leg") -> bool:
        """Tell whether the two belong to one job."""
        return any(ride.awaited or ride in before.rides for ride in self.rides) and bool(before.rides)


class Stop(NamedTuple):
    """A call at a station, and the drive that leads to it. The evaluator fills in all from `aboard` on.

    Its time window is set by its riders' promises. At one with no riders, the vehicle only passes or waits.
    """

    station: str
    off: Rides = ()
    on: Rides = ()
    aboard: Rides = ()  # on the way to it
    origin: str = ""  # the station itself, if the vehicle is there already
    # Expected
    sets_off: int = 0
    arrives: int = 0
    leaves: int = 0
    # With the margins of a new promise
    arrives_by: int = 0
    leaves_by: int = 0
    # Observed: when the drive to it began, when it ended, and when the vehicle was seen waiting for riders
    departed: int | None = None
    arrived: int | None = None
    waited: int | None = None

    def picks_up(self, ride: Ride) -> bool:
        """Tell whether that ride gets on here, even if it has been edited since it was read."""
        return any(other.id == ride.id for other in self.on)

    @property
    def is_reached(self) -> bool:
        """Whether the vehicle was observed there."""
        return self.arrived is not None or self.waited is not None

    @property
    def is_observed(self) -> bool:
        """Whether the vehicle was observed there, or setting off for it."""
        return self.departed is not None or self.is_reached

    @property
    def is_waiting(self) -> bool:
        """Whether it was seen to have come for those who get on. At the start of their stay it has not."""
        return self.waited is not None or (self.arrived is not None and not all(r.awaited for r in self.on))

    @property
    def id(self) -> int | None:
        """Twice the ride's id for a pickup, and one more for a drop-off. So it survives a change of car."""
        return min([2 * ride.id for ride in self.on] + [2 * ride.id + 1 for ride in self.off], default=None)

    @property
    def promised(self) -> int:
        """The departure that was promised to those who get on."""
        return max([ride.departs for ride in self.on])

    @property
    def is_errand(self) -> bool:
        """Whether an errand ends here. Its service time, before the arrival, is the whole errand."""
        return bool(self.off) and self.off[0].errand

    @property
    def has_drive(self) -> bool:
        return self.origin != self.station or self.is_errand

    @property
    def leg(self) -> Leg:
        return Leg(self.origin, self.station, self.sets_off, self.arrives, self.aboard)

    @property
    def onward(self) -> Rides:
        """Those who are aboard when the vehicle leaves."""
        if not self.off:
            return self.aboard + self.on
        return tuple([ride for ride in self.aboard if ride not in self.off]) + self.on


Stops = tuple[Stop, ...]


class Job:
    """A vehicle's stops from empty to empty, waits included, and the stops `via` which it gets there.

    Of a job that is under way, a schedule's `jobs` hold only the stops that the vehicle has not left.
    """

    __slots__ = ("_lateness", "depart", "end", "load", "promised", "promised_end", "rides", "stops", "via")

    def __init__(self, stops: Stops, via: Stops = ()) -> None:
        self.stops, self.via = stops, via
        self.depart, self.end = stops[0].leaves, stops[-1].arrives
        rides = stops[0].aboard
        self.load = load = count_passengers(rides)
        for stop in stops:
            rides += stop.on
            load += count_passengers(stop.on) - count_passengers(stop.off)
            self.load = max(self.load, load)
        self.rides = rides  # in the order of boarding
        # The stretch that its promises take up if nobody stops on the way. No delay changes it.
        self.promised = min([ride.departs for ride in rides])
        self.promised_end = max([ride.departs + ride.drive for ride in rides])
        self._lateness: Mapping[Ride, int] | None = None

    def __repr__(self) -> str:
        return f"Job({self.stops}, via={self.via})"

    @property
    def set_off(self) -> int:
        return (self.via or self.stops)[0].sets_off

    @property
    def aboard(self) -> Rides:
        return self.stops[0].aboard

    @property
    def under_way(self) -> bool:
        return bool(self.stops[0].aboard)

    @property
    def not_boarded(self) -> Rides:
        return self.rides[len(self.aboard) :]

    @property
    def approach(self) -> tuple[Leg, ...]:
        """The empty legs."""
        return () if self.under_way else list_legs((*self.via, self.stops[0]))

    @property
    def legs(self) -> tuple[Leg, ...]:
        """The legs with riders."""
        return list_legs(self.stops if self.under_way else self.stops[1:])

    @property
    def lateness(self) -> Mapping[Ride, int]:
        """For each ride that will not keep its promise, the minutes by which it misses."""
        if self._lateness is None:
            self._lateness = self._measure_lateness()
        return self._lateness

    def _measure_lateness(self) -> dict[Ride, int]:
        late: dict[Ride, int] = {}
        for stop in self.stops:
            for ride in stop.on:
                if stop.leaves > ride.departs:
                    late[ride] = stop.leaves - ride.departs
            for ride in stop.off:
                if stop.arrives - ride.latest > late.get(ride, 0):
                    late[ride] = stop.arrives - ride.latest
        return late


class ScheduledRide(NamedTuple):
    """A ride, with its vehicle and its stops from the pickup to the drop-off.

    `depart` and `arrive` are the expected times. The promised ones are the ride's.
    """

    vehicle: str
    ride: Ride
    stops: Stops

    @property
    def depart(self) -> int:
        return self.stops[0].leaves

    @property
    def arrive(self) -> int:
        return self.stops[-1].arrives

    @property
    def legs(self) -> tuple[Leg, ...]:
        return list_legs(self.stops[1:])

    @property
    def has_left(self) -> bool:
        """Whether the vehicle was observed to leave the pickup, or at a later stop."""
        return any(stop.is_observed for stop in self.stops[1:])


def count_passengers(rides: Rides) -> int:
    total = 0
    for ride in rides:
        total += ride.passengers
    return total


def list_legs(stops: Iterable[Stop]) -> tuple[Leg, ...]:
    return tuple([stop.leg for stop in stops if stop.has_drive])


def count_trips(legs: Sequence[Leg]) -> int:
    """Count the legs, but not those that go on from a stop on the way."""
    return len(legs) - sum(leg.carries_on(before) for before, leg in pairwise(legs))


def group_jobs(stops: Iterable[Stop]) -> list[Job]:
    """Group one vehicle's timed stops. Empty stops that lead to no job, and a job cut short, are left out."""
    jobs: list[Job] = []
    via: list[Stop] = []
    run: list[Stop] = []
    for stop in stops:
        if not (stop.aboard or stop.on):
            via.append(stop)
            continue
        run.append(stop)
        if not stop.onward:
            jobs.append(Job(tuple(run), tuple(via)))
            via, run = [], []
    return jobs


def list_scheduled_rides(
    vehicle: str, stops: Sequence[Stop], bookings: Container[int] | None = None
) -> list[ScheduledRide]:
    """List the rides that begin and end among one vehicle's stops: everybody's, or some bookings'."""
    scheduled_rides, boarded = [], dict[int, int]()
    for place, stop in enumerate(stops):
        for ride in stop.off:
            if ride.id in boarded:
                scheduled_rides.append(
                    ScheduledRide(vehicle, ride, tuple(stops[boarded.pop(ride.id) : place + 1]))
                )
        for ride in stop.on:
            if bookings is None or ride.booking in bookings:
                boarded[ride.id] = place
    return sorted(scheduled_rides, key=lambda scheduled: (scheduled.depart, scheduled.ride.id))
