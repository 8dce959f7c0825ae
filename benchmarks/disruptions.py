"""Times delay reports and breakdowns on a full morning, beside an ordinary quote and Confirm.

Each runs through its use case on SQLite, from the same starting state, and its time includes the commit.
"""

import argparse
import cProfile
import sqlite3
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from pstats import Stats
from statistics import median
from time import perf_counter, process_time
from typing import NamedTuple

from benchmarks import made_up
from benchmarks.tables import write_table
from core.booking.bookings import confirm
from core.booking.quotes import Quote, quote
from core.booking.trip_request import TripRequest
from core.dispatch.outages import break_down
from core.driving import reports
from core.errors import Denied
from core.office.company import Company
from core.office.jobs import assignments_on
from core.office.office import Office
from core.office.plans import load_plan
from core.simulation.demand import FIRST_DAY
from core.simulation.requests import RequestRow
from core.simulation.variants import with_service
from core.site.clock import instant_of
from core.site.config import Site
from core.site.reading import load_site
from storage.schema import migrate
from storage.tables import Person, Posting
from tests.core.offices import sweep

CASE_STUDY = Path(__file__).parent.parent / "examples" / "case-study" / "config.toml"
RIDES, SEED = 250, 2
BOOKED_AT = 7 * 60  # like the next, in minutes after midnight
REPORTED_AT = 7 * 60 + 52, 8 * 60 + 31, 9 * 60 + 13, 10 * 60 + 4
DELAYS = 10, 30, 60, 120
DETOURS = {"without": 0, "with": 10}  # stops on the way
TIMES_AGAIN = 2
HEADER = ["Stops", "Action", "Count", "Median ms", "Worst ms", "Times a booking: median, worst"]


class Cost(NamedTuple):
    """Milliseconds on the clock, and of this process's CPU."""

    wall: float
    cpu: float


@dataclass(frozen=True)
class Event:
    """A driver's report, at a minute after midnight. Without a `delay`, it is a breakdown."""

    at: int
    vehicle: str
    delay: int | None

    @property
    def kind(self) -> str:
        return f"Delay of {self.delay} min" if self.delay else "Breakdown"

    def __str__(self) -> str:
        return f"{self.kind}, {self.vehicle} at {self.at // 60:02}:{self.at % 60:02}"


def measure_cost(action: Callable[[], object]) -> Cost:
    wall, cpu = perf_counter(), process_time()
    action()
    return Cost(1000 * (perf_counter() - wall), 1000 * (process_time() - cpu))


def find_median(costs: Sequence[Cost]) -> Cost:
    return Cost(median(cost.wall for cost in costs), median(cost.cpu for cost in costs))


class Morning:
    """A company with a driver for each car, a clock that is set by hand, and saved states to go back to."""

    def __init__(self, folder: Path, site: Site) -> None:
        self._folder, self._minute = folder, BOOKED_AT
        self.site = site.changed(database=f"sqlite:///{folder / 'live.db'}")
        migrate(self.site.database)
        self.company = Company(self.site, self._tell_time)
        self._drivers = {vehicle: number for number, vehicle in enumerate(site.fleet, 1)}
        with self.company.office() as office:
            for vehicle, number in self._drivers.items():
                office.add(Person(id=number, name=f"Driver {number}", member=True))
                office.add(Posting(person_id=number, vehicle=vehicle))

    def _tell_time(self) -> datetime:
        return instant_of(self.site.calendar.at(FIRST_DAY, self._minute))

    def fill(self, rows: Sequence[RequestRow], rides: int) -> list[Cost]:
        """Book so many rides, each for another rider. Return what each quote and Confirm cost."""
        costs = []
        for rider, row in enumerate(rows, len(self._drivers) + 1):
            with self.company.office() as office:
                office.add(Person(id=rider, name=f"Rider {rider}", member=True))
            try:
                costs.append(measure_cost(partial(self._book, rider, row)))
            except Refused:
                continue
            if len(costs) == rides:
                break
        return costs

    def _book(self, rider: int, row: RequestRow) -> None:
        request = TripRequest(
            row.origin, row.destination, row.passengers, row.depart_at, row.dwell_minutes, row.return_to
        )
        with self.company.snapshot() as office:
            offer = quote(office, office.find(Person, rider), request)
        if not isinstance(offer, Quote):
            raise Refused
        with self.company.office() as office:
            office.actor = rider
            if not confirm(office, office.find(Person, rider), request, offer.terms):
                raise Refused

    def save_states(self) -> None:
        """Let the morning pass undisturbed, and save it at each time at which there will be reports."""
        for self._minute in REPORTED_AT:
            with self.company.office() as office:
                sweep(office)
            self._copy("live", str(self._minute))

    def go_back_to(self, minute: int) -> None:
        """Restore a saved state. Its plan is then loaded, as it is in a running bot."""
        self._minute = minute
        self._copy(str(minute), "live")
        with self.company.snapshot() as office:
            load_plan(office)

    def _copy(self, source: str, target: str) -> None:
        with (
            closing(sqlite3.connect(self._folder / f"{source}.db")) as reading,
            closing(sqlite3.connect(self._folder / f"{target}.db")) as writing,
        ):
            reading.backup(writing)

    def report(self, event: Event) -> None:
        with self.company.office() as office:
            office.actor = self._drivers[event.vehicle]
            driver = office.find(Person, office.actor)
            if event.delay:
                _report_delay(office, driver, event.vehicle, event.delay)
            else:
                break_down(office, driver, event.vehicle)

    def time_report(self, event: Event) -> Cost:
        self.go_back_to(event.at)
        return measure_cost(partial(self.report, event))


class Refused(Exception):
    """There was no ride to book, or no job to be late for."""


def _report_delay(office: Office, driver: Person, vehicle: str, minutes: int) -> None:
    """Report it for the job that is under way, or else for the next one."""
    jobs = [found for found in assignments_on(office, vehicle, FIRST_DAY) if found.job.end > office.minute]
    if not jobs:
        raise Refused
    found = reports.find_own_assignment(office, driver, jobs[0].row.id)
    aboard = found.job.depart < office.minute
    reports.run_late(
        office, driver, found, reports.find_expected(found, aboard, office.minute)[1] + minutes, aboard
    )


def list_events(site: Site, cars: int) -> Iterator[Event]:
    """List every kind of report for so many cars at each time. The cars differ from one time to the next."""
    names = list(site.fleet)
    count = min(cars, len(names))
    for turn, minute in enumerate(REPORTED_AT):
        for step in range(count):
            vehicle = names[(step * len(names) // count + turn) % len(names)]
            yield from (Event(minute, vehicle, delay) for delay in (*DELAYS, None))


def time_events(morning: Morning, cars: int) -> dict[Event, Cost]:
    """Time each report. The worst of each kind counts by a median of runs, so that it is no mere hiccup."""
    costs = {}
    for event in list_events(morning.site, cars):
        try:
            costs[event] = morning.time_report(event)
        except (Refused, Denied) as refusal:
            print(f"Left out: {event} ({refusal!r})")
    for kind in {event.kind for event in costs}:
        events, repeated = [event for event in costs if event.kind == kind], set()
        while (worst := max(events, key=lambda event: costs[event].cpu)) not in repeated:
            costs[worst] = find_median(
                [costs[worst], *(morning.time_report(worst) for _ in range(TIMES_AGAIN))]
            )
            repeated.add(worst)
    return costs


def make_row(action: str, costs: Sequence[Cost], booking: Cost) -> list[object]:
    """Give each figure in CPU time, and in brackets on the clock."""
    middle = find_median(costs)
    worst = Cost(max(cost.wall for cost in costs), max(cost.cpu for cost in costs))
    by_cpu = f"{middle.cpu / booking.cpu:.1f}, {worst.cpu / booking.cpu:.1f}"
    by_clock = f"{middle.wall / booking.wall:.1f}, {worst.wall / booking.wall:.1f}"
    times = (f"{cost.cpu:,.0f} ({cost.wall:,.0f})" for cost in (middle, worst))
    return [action, len(costs), *times, f"{by_cpu} ({by_clock})"]


def print_profile(morning: Morning, event: Event) -> None:
    morning.go_back_to(event.at)
    with cProfile.Profile(process_time) as profile:
        morning.report(event)
    Stats(profile).sort_stats("cumulative").print_stats(r"core.|storage.", 45)


def measure(folder: Path, site: Site, cars: int, profiled: int) -> list[list[object]]:
    morning = Morning(folder, site)
    with closing(morning.company.database):
        bookings = morning.fill(made_up.make_full_morning(site, SEED), RIDES)
        morning.save_states()
        costs, booking = time_events(morning, cars), find_median(bookings)
        for place, event in enumerate(sorted(costs, key=lambda event: -costs[event].cpu)[: max(profiled, 3)]):
            print(
                f"{event}: {costs[event].cpu:,.0f} ms, {costs[event].cpu / booking.cpu:.1f} times a booking"
            )
            if place < profiled:
                print_profile(morning, event)
    rows = [make_row("Quote and Confirm", bookings, booking)]
    for kind in dict.fromkeys(event.kind for event in costs):
        rows.append(make_row(kind, [cost for event, cost in costs.items() if event.kind == kind], booking))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cars", type=int, metavar="N", help="a trial: only N cars report at each time")
    parser.add_argument("--stops", choices=DETOURS, help="a trial: only with, or without, stops on the way")
    parser.add_argument("--profile", type=int, default=0, metavar="N", help="profile the N slowest reports")
    options = parser.parse_args()
    site, rows = load_site(CASE_STUDY), []
    for stops in [options.stops] if options.stops else DETOURS:
        with tempfile.TemporaryDirectory(prefix="ridebot-disruptions-") as folder:
            variant = with_service(site, detour_minutes=DETOURS[stops])
            found = measure(Path(folder), variant, options.cars or len(site.fleet), options.profile)
        rows += [[stops, *row] for row in found]
    print("Times are CPU time, with the time on the clock in brackets.")
    write_table("disruptions", HEADER, rows, trial=bool(options.cars or options.stops))


if __name__ == "__main__":
    main()
