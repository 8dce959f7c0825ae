"""Plays a day of the made-up town through the bot, on made-up tracks with bad fixes. No driver taps."""

import argparse
import tempfile
from collections import Counter
from datetime import UTC, datetime, timedelta
from pathlib import Path
from random import Random

from benchmarks import made_up
from benchmarks.cars import Arrival, Car, Phone
from benchmarks.sounds import book
from benchmarks.stage import merged
from benchmarks.tables import write_table
from core.office.plans import load_plan
from core.planning.schedule.plan import Plan
from core.simulation.requests import RequestRow
from core.site.clock import instant_of
from core.site.config import Site
from tests.bot.rig import User, World, settings
from tests.core.databases import ready_database

SEED, REQUESTS = 3, 300
STEP = timedelta(seconds=20)  # between two fixes
FORWARDS = 0.002  # the chance, at each step, that a driver forwards some station's location
IN_TIME = 60  # seconds
JUST_LEFT = 180  # seconds after its arrival
NO_CHANGE_OF_TIME = "⏰", "📍", "🔄 Another car"


class Day:
    def __init__(self, folder: Path, seed: int, first: int | None) -> None:
        site, rows = made_up.town(seed, 1, REQUESTS)
        self.rows, self._dice = sorted(rows, key=lambda row: row.booked_at)[:first], Random(seed)
        self.world = World(ready_database(folder), _make_config(site), before_start=self._go_back)
        self.places = self.world.company.site.positions
        self.drivers = {name: self.world.member(f"Driver {name}", name) for name in site.fleet}
        self.cars = {
            car.name: Car(Random(self._dice.random()), car.home, self.places[car.home])
            for car in site.vehicles
        }
        self.phones = {name: Phone(Random(self._dice.random())) for name in site.fleet}
        self.riders: list[User] = []
        self.recorded: dict[tuple[str, str, int], bool] = {}  # by car, station and minute: whether it is true
        self.noticed: dict[Arrival, float] = {}  # after how many seconds
        self.unheard: set[Arrival] = set()  # whose phone was silent at some time in the next minute

    def _go_back(self, world: World) -> None:
        world.now = self.rows[0].booked_at

    def play(self) -> None:
        world, waiting = self.world, list(self.rows)
        opens = instant_of(world.company.site.calendar.hours(self.rows[0].depart_at.date())[0])
        while waiting and waiting[0].booked_at < opens:
            world.now = waiting[0].booked_at
            self._book(waiting.pop(0))
        world.now = opens
        for name, driver in self.drivers.items():
            driver.chat.share_location(self.cars[name].point, live_period=24 * 3600)
        while world.now < max(row.depart_at for row in self.rows) + timedelta(hours=1):
            while waiting and waiting[0].booked_at <= world.now:
                self._book(waiting.pop(0))
            self._step()

    def _book(self, row: RequestRow) -> None:
        if rider := book(self.world, row):
            self.riders.append(rider)

    def _step(self) -> None:
        world, plan = self.world, self._read_plan()
        now = world.now = world.now + STEP
        for name, car in self.cars.items():
            car.advance(plan.schedules[name], now.timestamp())
            chat = self.drivers[name].chat
            fixes = self.phones[name].list_fixes(car, int(now.timestamp()))
            if not fixes and car.arrivals and now.timestamp() - car.arrivals[-1].at <= IN_TIME:
                self.unheard.add(car.arrivals[-1])
            for fix in fixes:
                world.now = datetime.fromtimestamp(fix.at, UTC)  # the stand-in dates it by this clock
                chat.move(fix.point, fix.accuracy)
            world.now = now
            if self._dice.random() < FORWARDS:
                chat.share_location(self._dice.choice([*self.places.values()]), forwarded=True)
        world.settle()
        if not now.second:
            world.sweep()
        for name, schedule in self._read_plan().schedules.items():
            for stop in schedule.stops:
                if (
                    stop.arrived is not None
                    and (key := (name, stop.station, stop.arrived)) not in self.recorded
                ):
                    self.recorded[key] = self._match(self.cars[name], stop.station, now.timestamp())

    def _match(self, car: Car, station: str, now: float) -> bool:
        """Tell whether the car stands at the station, or has only just left it."""
        last = car.arrivals[-1] if car.arrivals else None
        if last and last.station == station and (not car.is_driving or now - last.at <= JUST_LEFT):
            self.noticed.setdefault(last, now - last.at)
            return True
        return car.station == station and not car.is_driving

    def _read_plan(self) -> Plan:
        with self.world.company.snapshot() as office:
            return load_plan(office)

    def score(self) -> dict[str, str]:
        real = [arrival for car in self.cars.values() for arrival in car.arrivals if arrival.is_for_riders]
        in_time = sum(self.noticed.get(arrival, IN_TIME + 1) <= IN_TIME for arrival in real)
        changes = Counter(
            sum(not line.startswith(NO_CHANGE_OF_TIME) for line in rider.list_sounds())
            for rider in self.riders
        )
        few = sum(rides for count, rides in changes.items() if count <= 2)
        return {
            "Rides": str(len(self.riders)),
            "Arrivals": str(len(real)),
            "Seen within a minute": f"{in_time / len(real):.1%}",
            "With a silent phone": f"{len(self.unheard.intersection(real)) / len(real):.1%}",
            "Seen at all": f"{sum(arrival in self.noticed for arrival in real) / len(real):.1%}",
            "False": f"{1 - sum(self.recorded.values()) / len(self.recorded):.1%}",
            "Rides with a change of time": f"{1 - changes[0] / len(self.riders):.1%}",
            "With two at most": f"{few / len(self.riders):.1%}",
        }


def _make_config(site: Site) -> dict[str, object]:
    places = made_up.lay_out(site)
    stations = [
        {"name": one.name, "minutes_to": dict(one.minutes_to), "position": list(places[one.name])}
        for one in site.stations
    ]
    vehicles = [{"name": car.name, "seats": car.seats, "home": car.home} for car in site.vehicles]
    service = {"detour_minutes": 10, "stop_minutes": 1, "caution_percent": 80}
    return merged(settings(vehicles, stations, timezone="UTC"), {"service": service})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, metavar="N", help="a trial on N requests, which only prints")
    parser.add_argument("--seed", type=int, default=SEED, help="a trial on another town and day")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="ridebot-tracks-") as folder:
        day = Day(Path(folder), options.seed, options.first)
        try:
            day.play()
        finally:
            day.world.close()
    score = day.score()
    write_table("tracks", [*score], [[*score.values()]], trial=bool(options.first) or options.seed != SEED)


if __name__ == "__main__":
    main()
