"""A period's account: every ride, and the totals by department, vehicle, driver and day."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import TypeVar

from sqlmodel import select

from core.dispatch.account_driving import list_rides_driven, read_drives_by_vehicle
from core.dispatch.account_duty import count_duty
from core.dispatch.account_money import Bill, list_hired_days, make_bill
from core.dispatch.account_period import find_period_before
from core.dispatch.account_rides import JobLog, Line, Refusal, list_refusals, read_not_driven, read_rides_on
from core.dispatch.account_rule import share_out
from core.dispatch.entries import read_entries
from core.dispatch.rates import read_rates
from core.office.office import Office
from core.office.punctuality import Punctuality
from core.office.rides import State
from core.site.week import Week
from storage.tables import Person

Key = TypeVar("Key")


@dataclass
class Totals:
    """Time is in minutes, and money in hundredths. `delays` counts the known ones by their length."""

    rides: int = 0
    passengers: int = 0
    driving: int = 0
    waiting: int = 0
    empty: int = 0
    refused: int = 0
    charge: int = 0
    km: float = 0
    unmeasured: int = 0  # drives whose distance is estimated, or not known
    on_duty: int = 0
    overtime: int = 0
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
            charge=sum([ride.charge for ride in rides]),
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
    period_before: tuple[date, date]
    before: Totals  # the fleet's, in that period


@dataclass
class _Work:
    """What the vehicles did in a period."""

    rides: list[Line] = field(default_factory=list)
    bills: dict[str, Bill] = field(default_factory=dict)
    empty_by_vehicle: Counter[str | None] = field(default_factory=Counter)
    empty_by_driver: Counter[int | None] = field(default_factory=Counter)
    on_duty: Counter[int | None] = field(default_factory=Counter)
    overtime: Counter[int | None] = field(default_factory=Counter)

    @property
    def idle_cost(self) -> int:
        return sum(bill.idle for bill in self.bills.values())


def _read_work(office: Office, first: date, last: date) -> _Work:
    """Read one vehicle at a time, so that a year's legs are never all in memory."""
    work, site, costs = _Work(), office.site, read_rates(office)
    hired, entries = list_hired_days(office, first, last), read_entries(office, first, last)
    for name, drives, stops in read_drives_by_vehicle(
        office, first, last, [car for car in hired if hired[car]]
    ):
        log = JobLog(office, name, first, last, entries.get(name, ()))
        rides = list(read_rides_on(office, list_rides_driven(name, drives, stops), drives, log))
        bill = work.bills[name] = make_bill(site, costs[name], drives, rides, hired.get(name, ()))
        work.rides += [ride._replace(charge=bill.charges[place]) for place, ride in enumerate(rides)]
        empty = [drive for drive in drives if not drive.leg.rides]
        work.empty_by_vehicle[name] = sum(drive.driving for drive in empty)
        for drive in empty:
            work.empty_by_driver[log.driver_of(drive)] += drive.driving
        vehicle = office.staffing.configured.fleet.get(name)
        rota = site.rota(vehicle.shift, vehicle.breaks) if vehicle else site.rota(None, Week())
        on_duty, overtime = count_duty(rota, drives, log)
        work.on_duty.update(on_duty)
        work.overtime.update(overtime)
    return work


def _sum_fleet(work: _Work, ended: list[Line], refused: list[Refusal]) -> Totals:
    fleet, bills = Totals.of(work.rides + ended), work.bills.values()
    fleet.empty, fleet.refused, fleet.charge = (
        work.empty_by_vehicle.total(),
        len(refused),
        fleet.charge + work.idle_cost,
    )
    fleet.km, fleet.unmeasured = sum(bill.km for bill in bills), sum(bill.unmeasured for bill in bills)
    fleet.on_duty, fleet.overtime = work.on_duty.total(), work.overtime.total()
    return fleet


def make_account(office: Office, first: date, last: date) -> Account:
    earlier = find_period_before(first, last)
    before = _sum_fleet(
        _read_work(office, *earlier), list(read_not_driven(office, *earlier)), list_refusals(office, *earlier)
    )
    work, ended, refused = (
        _read_work(office, first, last),
        list(read_not_driven(office, first, last)),
        list_refusals(office, first, last),
    )
    lines = sorted(work.rides + ended, key=lambda line: (line.promised, line.party.number))
    return Account(
        first,
        last,
        office.now,
        dict(office.session.exec(select(Person.id, Person.name)).all()),
        lines,
        refused,
        _sum_fleet(work, ended, refused),
        _sum_departments(work, lines, refused),
        _sum_vehicles(work),
        _sum_drivers(work),
        dict(sorted(_sum_lines(lines, lambda line: line.day).items())),
        earlier,
        before,
    )


def _sum_departments(work: _Work, lines: list[Line], refused: list[Refusal]) -> dict[str | None, Totals]:
    departments = _sum_lines(lines, lambda line: line.party.department)
    for refusal in refused:
        departments[refusal.department].refused += 1
    driving = {name: departments[name].driving for name in _sort_departments(departments)}
    _add_empty(departments, share_out(work.empty_by_vehicle.total(), driving))
    for name, cost in share_out(work.idle_cost, driving).items():
        departments[name].charge += cost
    return {name: departments[name] for name in _sort_departments(departments)}


def _sum_vehicles(work: _Work) -> dict[str | None, Totals]:
    vehicles = _add_empty(_sum_lines(work.rides, lambda ride: ride.vehicle), work.empty_by_vehicle)
    for name, bill in work.bills.items():
        vehicles[name].km, vehicles[name].unmeasured = bill.km, bill.unmeasured
        vehicles[name].charge += bill.idle
    return {name: vehicles[name] for name in work.bills}


def _sum_drivers(work: _Work) -> dict[int | None, Totals]:
    drivers = _add_empty(_sum_lines(work.rides, lambda ride: ride.driver), work.empty_by_driver)
    for driver, minutes in work.on_duty.items():
        drivers[driver].on_duty, drivers[driver].overtime = minutes, work.overtime[driver]
    return drivers


def _sum_lines(lines: list[Line], key: Callable[[Line], Key]) -> dict[Key, Totals]:
    groups = defaultdict(list)
    for line in lines:
        groups[key(line)].append(line)
    return defaultdict(Totals, {name: Totals.of(group) for name, group in groups.items()})


def _add_empty(totals: dict[Key, Totals], empty: dict[Key, int]) -> dict[Key, Totals]:
    for name, minutes in empty.items():
        totals[name].empty = minutes
    return totals


def _sort_departments(departments: Iterable[str | None]) -> list[str | None]:
    return sorted(departments, key=lambda name: (name is None, (name or "").casefold()))
