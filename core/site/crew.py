"""Who drives a vehicle when."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property

from core.site.calendar import ONE_DAY, Rota
from core.site.clock import DAY, NEVER, Period


@dataclass(frozen=True)
class Stint:
    """A stand-in has `days`, and a regular driver `weekdays`. `hours` go by the wall clock."""

    driver: int
    weekdays: frozenset[int] = frozenset(range(7))
    days: frozenset[date] = frozenset()
    hours: Period | None = None

    @cached_property
    def is_always(self) -> bool:
        return len(self.weekdays) == 7 and not self.days and not self.hours

    def on(self, day: date, rota: Rota) -> Period | None:
        """Return the stint's period on that day. Without hours, it is the vehicle's whole shift."""
        if day not in self.days if self.days else day.weekday() not in self.weekdays:
            return None
        if self.hours:
            return rota.calendar.on(day, self.hours)
        return rota.day_begins(day), rota.day_begins(day + ONE_DAY)

    def lasts_to(self, day: date) -> bool:
        return max(self.days, default=day) >= day

    def ends(self, rota: Rota) -> int:
        last = self.on(max(self.days), rota) if self.days else None
        return last[1] if last else NEVER


class Roster:
    """Who drives each vehicle at each minute. Nobody drives two at once.

    A stand-in beats a regular driver, some of the time beats always, and the later stint the earlier. That
    holds for two drivers of one vehicle, and for two vehicles of one driver.
    """

    def __init__(self, rotas: Mapping[str, Rota], stints: Sequence[tuple[str, Stint]] = ()) -> None:
        self.rotas = rotas
        self.stints: dict[str, list[Stint]] = defaultdict(list)
        self.vehicles: dict[int, set[str]] = defaultdict(set)
        for vehicle, stint in stints:
            self.stints[vehicle].append(stint)
            self.vehicles[stint.driver].add(vehicle)
        changing = [(vehicle, stint) for vehicle, stint in stints if not self.is_steady(vehicle)]
        self._strongest_first = sorted(changing, key=lambda s: (bool(s[1].days), not s[1].is_always))[::-1]
        self.turns = cache(self._list_turns)

    def is_steady(self, vehicle: str) -> bool:
        """Tell whether the vehicle always has the same driver, or never has one."""
        return all(s.is_always and len(self.vehicles[s.driver]) == 1 for s in self.stints.get(vehicle, ()))

    def _list_turns(self, day: int) -> list[tuple[int, dict[str, int]]]:
        """List the minutes at which a driver may change, and who drives from then. Days count from 1970."""
        start, end = day * DAY, (day + 1) * DAY
        claims, shifts = [], {}
        for vehicle, stint in self._strongest_first:
            rota = self.rotas[vehicle]
            dates = rota.calendar.days(start - DAY, end + DAY)
            claims += [(vehicle, stint.driver, period) for date in dates if (period := stint.on(date, rota))]
            shifts[vehicle] = list(filter(None, map(rota.shift, dates)))
        periods = [period for *_, period in claims] + [shift for some in shifts.values() for shift in some]
        edges = {start, *(edge for period in periods for edge in period if start < edge < end)}
        return [(minute, _assign_drivers(claims, shifts, minute)) for minute in sorted(edges)]


def _assign_drivers(
    claims: list[tuple[str, int, Period]], shifts: dict[str, list[Period]], minute: int
) -> dict[str, int]:
    """Grant the claims in order. A vehicle outside its shift does not keep its driver from another."""
    drivers: dict[str, int] = {}
    busy = set()
    for vehicle, driver, (since, until) in claims:
        works = any(start <= minute < end for start, end in shifts[vehicle])
        if since <= minute < until and vehicle not in drivers and not (works and driver in busy):
            drivers[vehicle] = driver
            if works:
                busy.add(driver)
    return drivers


class Crew:
    """One vehicle's part of the roster."""

    def __init__(self, roster: Roster, vehicle: str) -> None:
        self._roster, self._vehicle = roster, vehicle
        self.rota, self.stints = roster.rotas[vehicle], roster.stints.get(vehicle, [])
        self.never_changes = roster.is_steady(vehicle)

    def driver_at(self, minute: int) -> int | None:
        if self.never_changes:
            return self.stints[-1].driver if self.stints else None
        turns = reversed(self._roster.turns(minute // DAY))
        return next(drivers for since, drivers in turns if since <= minute).get(self._vehicle)

    def driver_for(self, start: int, end: int) -> int | None:
        """Return who is on duty at a job's start, unless another vehicle needs them before its end."""
        driver = self.driver_at(start)
        if driver is None or self.never_changes:
            return driver
        others = [Crew(self._roster, name) for name in self._roster.vehicles[driver] - {self._vehicle}]
        needed = (
            other.driver_at(minute) == driver and not any(other.rota.away(minute, minute + 1))
            for other in others
            for minute in self._list_edges(start, end)
        )
        return None if any(needed) else driver

    def changes(self, start: int, end: int) -> list[int]:
        """List the minutes after `start` and before `end` at which the driver changes, or comes, or goes."""
        if self.never_changes:
            return []
        return [
            edge for edge in self._list_edges(start, end) if self.driver_at(edge - 1) != self.driver_at(edge)
        ]

    def _list_edges(self, start: int, end: int) -> list[int]:
        days = range(start // DAY, end // DAY + 1)
        return [since for day in days for since, _ in self._roster.turns(day) if start < since < end]
