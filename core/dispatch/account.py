"""A period's account: every ride, and the totals by department, vehicle, driver and day."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import TypeVar

from sqlmodel import select

from core.dispatch.account_driving import drives_by_vehicle, list_shares_driven
from core.dispatch.account_rides import JobLog, Line, Refusal, not_driven, refusals, rides_on
from core.dispatch.account_rule import empty_time
from core.office.office import Office
from core.office.punctuality import Punctuality
from core.office.rides import State
from storage.tables import Person

Key = TypeVar("Key")


@dataclass
class Totals:
    """Time is in minutes. `delays` counts the departures whose delay is known, by its length."""

    rides: int = 0
    passengers: int = 0
    driving: int = 0
    waiting: int = 0
    empty: int = 0
    refused: int = 0
    departures: Counter[Punctuality] = field(default_factory=Counter)
    delays: Counter[int] = field(default_factory=Counter)
    not_driven: Counter[State] = field(default_factory=Counter)

    @classmethod
    def of(cls, lines: list[Line]) -> "Totals":
        rides = [line for line in lines if line.vehicle]
        return cls(
            len(rides),
            sum([ride.passengers for ride in rides]),
            sum([ride.driving for ride in rides]),
            sum([ride.waiting for ride in rides]),
            departures=Counter([ride.punctuality for ride in rides if ride.punctuality]),
            delays=Counter([ride.delay for ride in rides if ride.delay is not None]),
            not_driven=Counter([line.state for line in lines if not line.vehicle]),
        )

    @property
    def minutes(self) -> int:
        return self.driving + self.waiting + self.empty


@dataclass(frozen=True)
class Account:
    """None is the key of no department, and of a driver who is not known."""

    first: date
    last: date
    made_at: datetime
    names: dict[int | None, str]
    lines: list[Line]
    refusals: list[Refusal]
    fleet: Totals
    departments: dict[str | None, Totals]
    vehicles: dict[str | None, Totals]
    drivers: dict[int | None, Totals]
    days: dict[date, Totals]


def account(office: Office, first: date, last: date) -> Account:
    """It reads one vehicle at a time, so that a year's legs are never all in memory."""
    rides: list[Line] = []
    empty_by_vehicle, empty_by_driver = Counter[str | None](), Counter[int | None]()
    for vehicle, drives, stops in drives_by_vehicle(office, first, last):
        log = JobLog(office, vehicle, first, last)
        rides += rides_on(office, list_shares_driven(vehicle, drives, stops), drives, log)
        empty = [drive for drive in drives if not drive.leg.rides]
        empty_by_vehicle[vehicle] = sum(drive.driving for drive in empty)
        for drive in empty:
            empty_by_driver[log.driver_of(drive)] += drive.driving
    lines = sorted([*rides, *not_driven(office, first, last)], key=lambda r: (r.promised, r.party.number))
    refused = list(refusals(office, first, last))

    fleet = Totals.of(lines)
    fleet.empty, fleet.refused = empty_by_vehicle.total(), len(refused)
    departments = _totals(lines, lambda line: line.party.department)
    for refusal in refused:
        departments[refusal.department].refused += 1
    driving = {name: departments[name].driving for name in _in_order(departments)}
    _add_empty(departments, empty_time(fleet.empty, driving))
    vehicles = _add_empty(_totals(rides, lambda ride: ride.vehicle), empty_by_vehicle)
    return Account(
        first,
        last,
        office.now,
        dict(office.session.exec(select(Person.id, Person.name)).all()),
        lines,
        refused,
        fleet,
        {name: departments[name] for name in _in_order(departments)},
        {name: vehicles[name] for name in empty_by_vehicle},
        _add_empty(_totals(rides, lambda ride: ride.driver), empty_by_driver),
        dict(sorted(_totals(lines, lambda line: line.day).items())),
    )


def _totals(lines: list[Line], key: Callable[[Line], Key]) -> dict[Key, Totals]:
    groups = defaultdict(list)
    for line in lines:
        groups[key(line)].append(line)
    return defaultdict(Totals, {name: Totals.of(group) for name, group in groups.items()})


def _add_empty(totals: dict[Key, Totals], empty: dict[Key, int]) -> dict[Key, Totals]:
    for name, minutes in empty.items():
        totals[name].empty = minutes
    return totals


def _in_order(departments: Iterable[str | None]) -> list[str | None]:
    return sorted(departments, key=lambda name: (name is None, (name or "").casefold()))
