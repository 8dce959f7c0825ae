"""VROOM, given one-way requests one at a time under ridebot's rules. The method is in docs/benchmarks.md."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from statistics import fmean, median
from time import perf_counter
from typing import NamedTuple

import vroom

from core.simulation.replay import service_day
from core.simulation.requests import RequestRow
from core.site.clock import minute_of
from core.site.config import Site

EXPLORATION = 1  # of 0 to 5; each level up is several times slower


@dataclass(frozen=True)
class Ride:
    """Times are minutes after opening, and stations are their places in the config."""

    party: int
    origin: int
    destination: int
    departs: int
    latest: int
    car: int | None = None  # once it may no longer change cars
    aboard: bool = False


class Stop(NamedTuple):
    ride: int
    boards: bool
    station: int
    set_off: int
    time: int


class Day:
    def __init__(self, site: Site, opens: int, closes: int) -> None:
        self._site, self._opens, self._closes = site, opens, closes - opens
        stations = site.station_names
        self._travel = [[0 if a == b else site.travel_minutes[a, b] for b in stations] for a in stations]
        self._homes = [stations.index(vehicle.home) for vehicle in site.vehicles]
        self._plan: list[list[Stop]] = [[] for _ in site.vehicles]
        self._promised: dict[int, Ride] = {}

    def answer(self, row: RequestRow) -> int | None:
        """Takes the nearest slot at which everybody still fits, and returns its shift."""
        site, service, number = self._site, self._site.service, len(self._promised)
        booked, asked = minute_of(row.booked_at), minute_of(row.depart_at)
        origin, destination = map(site.station_names.index, (row.origin, row.destination))
        now, drive = site.calendar.next_slot(booked) - self._opens, self._travel[origin][destination]
        done = [[stop for stop in stops if stop.set_off < now] for stops in self._plan]
        ahead = [stops[len(past) :] for stops, past in zip(self._plan, done, strict=True)]
        starts = [
            (past[-1].station, max(past[-1].time, now)) if past else (home, max(now, 0))
            for past, home in zip(done, self._homes, strict=True)
        ]
        rides = self._open_rides(ahead, now)
        first = max(asked - service.window_minutes, booked + service.notice_minutes, self._opens)
        last = min(asked + service.window_minutes, self._opens + self._closes - drive)
        for slot in sorted(site.calendar.slots(first, last), key=lambda slot: abs(slot - asked)):
            departs = slot - self._opens
            latest = min(departs + drive + service.detour, self._closes)
            rides[number] = Ride(row.passengers, origin, destination, departs, latest)
            routes = self._solve(starts, ahead, rides)
            if {ride for route in routes for ride, _ in route} == rides.keys():
                self._plan = [
                    past + self._timed(start, route, rides)
                    for past, start, route in zip(done, starts, routes, strict=True)
                ]
                self._promised[number] = rides[number]
                return abs(slot - asked)
        return None

    def _open_rides(self, ahead: list[list[Stop]], now: int) -> dict[int, Ride]:
        rides: dict[int, Ride] = {}
        for car, stops in enumerate(ahead):
            for stop in stops:  # whoever gets off before they have boarded is aboard
                frozen = not stop.boards or stop.set_off - self._site.service.freeze_minutes <= now
                ride = replace(self._promised[stop.ride], car=car if frozen else None, aboard=not stop.boards)
                rides.setdefault(stop.ride, ride)
        return rides

    def _solve(
        self, starts: list[tuple[int, int]], ahead: list[list[Stop]], rides: dict[int, Ride]
    ) -> list[list[tuple[int, bool]]]:
        """Each car's stops in order. The search starts from the plan as it is."""
        problem = vroom.Input()
        problem.set_durations_matrix("car", self._travel)
        for car, ((station, free), stops) in enumerate(zip(starts, ahead, strict=True)):
            kinds = (
                "single" if rides[s.ride].aboard else "pickup" if s.boards else "delivery" for s in stops
            )
            steps = [vroom.VehicleStep(kind, stop.ride) for kind, stop in zip(kinds, stops, strict=True)]
            hours, seats = (
                vroom.TimeWindow(min(free, self._closes), self._closes),
                self._site.vehicles[car].seats,
            )
            problem.add_vehicle(
                vroom.Vehicle(car, station, capacity=[seats], skills={car}, time_window=hours, steps=steps)
            )
        for number, ride in rides.items():
            skills, party = set() if ride.car is None else {ride.car}, vroom.Amount([ride.party])
            leaves, arrives = (
                [vroom.TimeWindow(ride.departs, ride.departs)],
                [vroom.TimeWindow(0, ride.latest)],
            )
            if ride.aboard:
                load = {"delivery": party, "pickup": vroom.Amount([0])}
                problem.add_job(
                    vroom.Job(number, ride.destination, skills=skills, time_windows=arrives, **load)
                )
            else:
                on = vroom.ShipmentStep(number, ride.origin, time_windows=leaves)
                off = vroom.ShipmentStep(number, ride.destination, time_windows=arrives)
                problem.add_shipment(on, off, party, skills)
        routes: list[list[tuple[int, bool]]] = [[] for _ in starts]
        for route in problem.solve(exploration_level=EXPLORATION, nb_threads=1).to_dict()["routes"]:
            routes[route["vehicle"]] = [(s["id"], s["type"] == "pickup") for s in route["steps"] if "id" in s]
        return routes

    def _timed(
        self, start: tuple[int, int], route: list[tuple[int, bool]], rides: dict[int, Ride]
    ) -> list[Stop]:
        """The car sets off for each stop just in time."""
        stops, (at, clock) = [], start
        for number, boards in route:
            ride = rides[number]
            station = ride.origin if boards else ride.destination
            drive = self._travel[at][station]
            at, clock = station, max(clock + drive, ride.departs if boards else 0)
            assert clock <= (ride.departs if boards else ride.latest), "VROOM broke a promise"
            stops.append(Stop(number, boards, station, clock - drive, clock))
        return stops

    def minutes_driven(self) -> int:
        """With the drive home, as ridebot counts it."""
        driven = sum(stop.time - stop.set_off for stops in self._plan for stop in stops)
        ends = zip(self._plan, self._homes, strict=True)
        return driven + sum(self._travel[stops[-1].station][home] for stops, home in ends if stops)


def replay_with_vroom(site: Site, rows: Sequence[RequestRow]) -> dict[str, str]:
    """Its figures, under the headings of ridebot's."""
    shifts, times, driven = [], [], 0
    in_order = sorted(rows, key=lambda row: (service_day(site, row), row.booked_at))
    for date, requests in groupby(in_order, key=lambda row: service_day(site, row)):
        day = Day(site, *site.calendar.hours(date))
        for row in requests:
            started, shift = perf_counter(), day.answer(row)
            times.append(1000 * (perf_counter() - started))
            shifts += [] if shift is None else [shift]
        driven += day.minutes_driven()
    return {
        "Accepted": f"{len(shifts):,} ({len(shifts) / len(rows):.2%})",
        "Shift, min a ride": f"{fmean(shifts):.2f}",
        "Driven, min a ride": f"{driven / len(shifts):.2f}",
        "Decision, median ms": f"{median(times):.2f}",
        "Decision, p99 ms": f"{sorted(times)[int(0.99 * (len(times) - 1))]:.2f}",
    }
