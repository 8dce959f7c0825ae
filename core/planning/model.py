"""The words of a plan."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from operator import attrgetter

NEVER = 10**6  # later than any minute that a plan can hold
_PASSENGERS, _WAITS = attrgetter("passengers"), attrgetter("waits")


class Part(StrEnum):
    OUTBOUND = "outbound"
    RETURN = "return"


@dataclass(frozen=True, slots=True)
class Seats:
    """What one booking holds on one leg. `waits`: the vehicle waits to take these people on."""

    booking: int
    passengers: int
    part: Part = Part.OUTBOUND
    waits: bool = False


@dataclass(frozen=True, slots=True)
class Leg:
    """One vehicle driving non-stop.

    `pinned`: its job stays with this vehicle. `stray`: it was begun for a job that has since gone.
    `correction`: no drive at all, but a record of where the vehicle really is.
    """

    origin: str
    destination: str
    depart: int
    arrive: int
    seats: tuple[Seats, ...] = ()
    pinned: bool = False
    stray: bool = False
    correction: bool = False

    @property
    def load(self) -> int:
        return sum(map(_PASSENGERS, self.seats))

    @property
    def waits(self) -> bool:
        return any(map(_WAITS, self.seats))

    def started(self, now: int) -> bool:
        return self.depart < now or self.correction

    def under_way(self, now: int) -> bool:
        return self.depart < now < self.arrive

    def waiting_only_for(self, bookings: Collection[int]) -> "Leg":
        return replace(
            self, seats=tuple(replace(s, waits=s.waits and s.booking in bookings) for s in self.seats)
        )


@dataclass(frozen=True, slots=True)
class Job:
    """Loaded legs that one vehicle must drive in a row, and the empty legs that take it to them."""

    approach: tuple[Leg, ...]
    legs: tuple[Leg, ...]

    @property
    def set_off(self) -> int:
        return (self.approach or self.legs)[0].depart

    @property
    def depart(self) -> int:
        return self.legs[0].depart

    @property
    def end(self) -> int:
        return self.legs[-1].arrive


@dataclass(frozen=True, slots=True)
class Share:
    """Seats, with the leg and the vehicle that they are on."""

    vehicle: str
    leg: Leg
    seats: Seats


@dataclass(frozen=True, slots=True)
class Request:
    """A dwell makes it a round trip. `exact` gives up the window; `arrive_by` makes `time` the arrival."""

    booking: int
    origin: str
    destination: str
    passengers: int
    time: int
    dwell: int | None = None
    final: str | None = None
    together: bool = False
    exact: bool = False
    arrive_by: bool = False

    def at(self, depart: int) -> "Request":
        return replace(self, time=depart, exact=True, arrive_by=False)


@dataclass(frozen=True, slots=True)
class Passage:
    """People to be given seats at one of `slots`: a request, half of one, or riders who lost their vehicle.

    With `onward` (minutes of dwell, final station) their vehicle waits and takes them on.
    """

    booking: int
    part: Part
    origin: str
    destination: str
    passengers: int
    wanted: int
    slots: Sequence[int]
    onward: tuple[int, str] | None = None
    together: bool = False

    def legs(self, direct: dict[tuple[str, str], int], depart: int, passengers: int) -> tuple[Leg, ...]:
        arrive = depart + direct[self.origin, self.destination]
        seats = Seats(self.booking, passengers, self.part, waits=self.onward is not None)
        first = Leg(self.origin, self.destination, depart, arrive, (seats,))
        if self.onward is None:
            return (first,)
        dwell, final = self.onward
        back = arrive + dwell
        riders = (Seats(self.booking, passengers, Part.RETURN),)
        return first, Leg(self.destination, final, back, back + direct[self.destination, final], riders)
