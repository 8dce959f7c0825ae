"""What the search is asked to seat."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from core.planning.schedule.evaluator import WITH_MARGINS, Leeway
from core.planning.schedule.model import Leg, Ride, Rides, Stop, Stops
from core.planning.schedule.plan import Plan


class Option(NamedTuple):
    """One time at which a shipment could go.

    `legs` are the drives of a vehicle that has nobody else aboard, and `free` is when it could go on after
    them. `change` is the minutes by which it misses or moves an earlier promise, and `longer` those by which
    the first stay is drawn out.
    """

    rides: Rides
    legs: tuple[Leg, ...]
    free: int
    change: int = 0
    longer: int = 0

    @property
    def depart(self) -> int:
        return self.legs[0].depart

    @property
    def minutes_driven(self) -> int:
        return sum([leg.arrive - leg.depart for leg in self.legs])

    def for_party(self, passengers: int) -> "Option":
        if passengers == self.rides[0].passengers:
            return self
        return self._replace(rides=tuple([ride._replace(passengers=passengers) for ride in self.rides]))

    def make_stops(self) -> Stops:
        """Make its stops. Their times are deadlines: `fit` refuses a schedule that is later."""
        stops: list[Stop] = []
        for ride, leg in zip(self.rides, self.legs, strict=True):
            _, off, _, _, _, _, arrives, *_ = stops.pop() if stops else Stop("")
            latest = max(leg.arrive, ride.latest + leg.depart - ride.departs)
            stops.append(
                Stop(ride.origin, off, (ride,), off, "", 0, arrives, leg.depart, arrives, leg.depart)
            )
            stops.append(Stop(ride.destination, (ride,), (), (ride,), "", 0, latest, 0, latest, 0))
        return tuple(stops)


def make_option(
    plan: Plan, rides: Rides, leeway: Leeway, depart: int = 0, change: int = 0, longer: int = 0
) -> Option:
    """Make the option that leaves as promised, or at `depart` if that is later. A stay takes up a delay."""
    times, legs = plan.roads.times(leeway.margins), []
    for ride in rides:
        depart = max(depart, ride.boards)
        minutes = ride.drive if ride.errand else times.minutes(ride.origin, ride.destination, depart)
        legs.append(Leg(ride.origin, ride.destination, depart, depart + minutes))
        depart += minutes + plan.site.service.stop_minutes
    return Option(rides, tuple(legs), depart, change, longer)


def move_promise(plan: Plan, ride: Ride, minutes: int) -> Ride:
    """Promise the ride for that much later, on the roads as they are then, with the same room for stops."""
    if not minutes:
        return ride
    departs = ride.departs + minutes
    drive = ride.drive if ride.errand else plan.roads.cautious.minutes(ride.origin, ride.destination, departs)
    return ride._replace(
        departs=departs, latest=ride.latest + minutes + drive - ride.drive, drive=drive, ready=0, delayed=0
    )


@dataclass(frozen=True, eq=False)
class Shipment:
    """People who need seats: a request, half of one, or riders who have lost their vehicle.

    They have several rides if their vehicle waits to take them on. `wanted` is when they would like to leave.
    """

    options: tuple[Option, ...]
    wanted: int
    together: bool = False
    leeway: Leeway = WITH_MARGINS
    left_out: frozenset[str] = frozenset()  # vehicles that must not take it

    @property
    def passengers(self) -> int:
        return self.options[0].rides[0].passengers

    @cached_property
    def departures(self) -> list[Option]:
        """For each time of departure the option with the shortest stay, nearest to the wanted time first."""
        first = {option.depart: option for option in reversed(self.options)}
        return sorted(first.values(), key=lambda option: (abs(option.depart - self.wanted), option.depart))

    def restrict_to_departure(self, depart: int) -> "Shipment":
        options = tuple(option for option in self.options if option.depart == depart)
        return replace(self, options=options)
