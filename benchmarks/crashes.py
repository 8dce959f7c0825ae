"""Kills the bot again and again under booking traffic. The method is in docs/benchmarks.md."""

import argparse
import asyncio
import sys
import tempfile
import time
import tomllib
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import islice
from pathlib import Path
from random import Random

from benchmarks import audit, made_up
from benchmarks.page_rider import PageRider
from benchmarks.positions import send_positions
from benchmarks.riders import Rider, buttons, last_number
from benchmarks.stage import ROOT, Config, Process, Stage, merged, staged, until
from benchmarks.tables import write_table
from benchmarks.zones import make_zone_before_midnight
from bot.sandbox.server import find_free_address
from bot.views.buttons import Action
from bot.views.driver.reports import DELAYS
from core.office.company import Company, real_time
from core.office.plans import load_plan
from core.planning.schedule.plan import Plan
from core.site.clock import minute_of
from core.site.reading import load_site
from storage.tables import Booking

KILLS = 200
RIDERS, IN_A_HURRY = 12, 2  # those ask for the next half hour, so that cars have something to be late for
STEPS_A_DELAY = 10
SHARING = 10  # drivers who send their positions
KILLS_AN_IMPORT = 8
THINKING = 1  # seconds at most; without a pause between taps, hardly a notice would go out
LAST_LEAD = 18 * 60  # minutes; a run starts by 02:00 at the latest, and rides are asked for beyond the lead


@dataclass(frozen=True)
class Outcome:
    bookings: int
    on_a_page: int
    imports: tuple[int, int]  # applied, and killed before that
    standing_rides: int
    delays: int
    reminders_due: int
    messages: int
    repeated: int
    faults: list[str]


def round_the_clock(database: str) -> Config:
    path = ROOT / "examples/case-study/config.toml"
    case_study, places = tomllib.loads(path.read_text(encoding="utf-8")), made_up.lay_out(load_site(path))
    case_study["stations"] = [one | {"position": list(places[one["name"]])} for one in case_study["stations"]]
    case_study["telegram"] = {"listen": find_free_address()}
    service = {"opens": "00:00", "closes": "24:00", "detour_minutes": 10}
    return merged(case_study, {"database": database, "service": service})


def _soon() -> tuple[datetime, datetime]:
    return real_time() + timedelta(minutes=15), real_time() + timedelta(minutes=30)


class Traffic:
    """Reminders fall due because each start of the bot gives them a longer lead."""

    def __init__(self, stage: Stage, seed: int) -> None:
        self._stage, self._leads = stage, [(0.0, 0)]
        self._drivers = stage.hire_drivers()
        self.riders = [
            Rider(stage, chat, Random(seed + chat.id), _soon if n < IN_A_HURRY else self._times, 0.1, 0.1)
            for n, chat in enumerate(stage.hire(RIDERS))
        ]
        self._page = PageRider(stage, stage.site.telegram.listen or "")
        self._reader = Company(stage.site)
        self._imports, self._faults = [0, 0], list[str]()
        self.steps, self._dice = 0, Random(seed)

    def lead(self, minutes: int) -> Config:
        """The `[service]` keys for the next start."""
        self._leads.append((time.monotonic(), minutes))
        return {"rider_reminder_minutes": minutes, "driver_reminder_minutes": minutes}

    def _times(self) -> tuple[datetime, datetime]:
        now, lead = real_time(), min(self._leads[-1][1], LAST_LEAD)
        return now + timedelta(minutes=lead + 15), now + timedelta(minutes=LAST_LEAD + 150)

    @asynccontextmanager
    async def flowing(self) -> AsyncIterator[None]:
        """At the end, every rider must get the answer that they are waiting for."""
        over = asyncio.Event()

        async def keep_booking(rider: Rider) -> None:
            while not over.is_set():
                await rider.step()
                self.steps += 1
                if self.steps % STEPS_A_DELAY == 0:
                    self._run_late()
                await asyncio.sleep(self._dice.uniform(0, THINKING))

        async def keep_booking_on_the_page() -> None:
            while not over.is_set():
                await self._page.book(self.riders[-1].make_line())
                with suppress(TimeoutError):
                    await asyncio.wait_for(over.wait(), self._dice.uniform(0, 10 * THINKING))

        async with asyncio.TaskGroup() as group:
            group.create_task(keep_booking_on_the_page())
            for rider in self.riders:
                group.create_task(keep_booking(rider))
            yield
            over.set()

    @asynccontextmanager
    async def sharing_positions(self) -> AsyncIterator[None]:
        with closing(self._reader.database):
            async with asyncio.TaskGroup() as group:
                sharing = dict(islice(self._drivers.items(), SHARING))
                moving = group.create_task(send_positions(sharing, self._read_plan, real_time))
                yield
                moving.cancel()

    def _read_plan(self) -> Plan:
        with self._reader.snapshot() as office:
            return load_plan(office)

    def start_import(self, batch: int, service: Config) -> Process:
        """Give every car a plate that names the batch."""
        rows = (
            f"{car.name},{car.seats},{car.home},B{batch} {car.name}\n" for car in self._stage.site.vehicles
        )
        (file := self._stage.folder / "cars.csv").write_text("Car,Seats,Home,Plate\n" + "".join(rows))
        return self._stage.launch("import", str(file), "--yes", service=service)

    def check_import(self, batch: int) -> None:
        batches = {(car.plate or "").partition(" ")[0] for car in self._read_plan().site.vehicles}
        self._imports[batches != {f"B{batch}"}] += 1
        if len(batches) > 1:
            self._faults.append(f"Import {batch} was applied in part")

    def _run_late(self) -> None:
        """One of the drivers with a job in the next hour says so."""
        hour = {
            f"{(real_time() + timedelta(minutes=n)).astimezone(self._stage.site.zone):%H:%M}"
            for n in range(60)
        }
        jobs = [
            (chat, message, last_number(data))
            for chat in self._drivers.values()
            for message in chat.messages
            for data in buttons(message, Action.ASK_LATE)
            if message.text.partition("Set off at ")[2][:5] in hour
        ]
        if jobs:
            chat, message, job = self._dice.choice(jobs)
            chat.tap(message, f"{Action.LATE}:{job}:{self._dice.choice(DELAYS)}")

    async def more_steps(self, count: int) -> None:
        goal = self.steps + count
        await until(lambda: self.steps >= goal)

    def _reminders_due(self) -> set[int]:
        """A ride gets none if it was already within the lead when it was booked, counted in whole minutes."""
        due = set()
        with self._stage.office() as office:
            for number, promise in (item for rider in self.riders for item in rider.promises.items()):
                booking = office.session.get(Booking, number)
                lead_then = max(lead for since, lead in self._leads if since <= promise.at)
                ahead = minute_of(booking.departs_at) - office.minute if booking else 0
                if not promise.cancelled and lead_then < ahead < self._leads[-1][1] - 1:
                    due.add(number)
        return due

    async def outcome(self) -> Outcome:
        await self._stage.settled()
        due, riders = self._reminders_due(), self.riders
        faults = [*audit.faults(self._stage, riders, self._drivers), *self._page.list_faults(), *self._faults]
        reminded = {number for number, _ in audit.reminders(riders)}
        faults += [f"No reminder of booking {number} came" for number in due - reminded]
        sent = audit.repeats(self._stage.telegram.chats.values())
        bookings, standing = sum(len(r.promises) for r in riders), sum(len(r.standing_rides) for r in riders)
        others = len(self._page.booked), (self._imports[0], self._imports[1])
        return Outcome(
            bookings, *others, standing, audit.delays(self._drivers.values()), len(due), *sent, faults
        )


async def crash(folder: Path, database: str, kills: int, seed: int, zone: str | None = None) -> Outcome:
    dice, start_up = Random(seed), 0.0
    async with staged(folder, round_the_clock(database), zone) as stage:
        traffic = Traffic(stage, seed)
        async with traffic.flowing(), traffic.sharing_positions():
            for kill in range(kills):
                began, service = time.monotonic(), traffic.lead(LAST_LEAD * kill // kills)
                bot = stage.launch("run", service=service)
                if kill % 10 == 9:  # while it starts; the first part of that is only imports
                    await asyncio.sleep(start_up * dice.uniform(0.7, 1))
                else:
                    await bot.says("is running")
                    start_up = time.monotonic() - began
                    if kill % KILLS_AN_IMPORT == 1:
                        importing = traffic.start_import(kill, service)
                        await asyncio.sleep(start_up * dice.uniform(0.6, 1.6))
                        importing.kill()
                        traffic.check_import(kill)
                    # Counting steps makes the traffic the same on a slow machine.
                    await traffic.more_steps(dice.randrange(3, 30))
                    await asyncio.sleep(dice.uniform(0, 0.1))
                bot.kill()
            await stage.start(service=traffic.lead(LAST_LEAD + 180))
        return await traffic.outcome()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--kills", type=int, default=KILLS, help="with fewer it is a trial, which only prints"
    )
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="ridebot-crashes-") as folder:
        zone = make_zone_before_midnight(Path(folder))
        found = asyncio.run(crash(Path(folder), "sqlite:///ridebot.db", options.kills, options.seed, zone))
    counts = {
        "Kills": options.kills,
        "Bookings": found.bookings,
        "More, on a page": found.on_a_page,
        "Imports applied": found.imports[0],
        "Imports killed first": found.imports[1],
        "Standing rides": found.standing_rides,
        "Delays": found.delays,
        "Riders' reminders due": found.reminders_due,
        "New messages": found.messages,
        "Came twice": found.repeated,
        "Faults": len(found.faults),
    }
    write_table("crashes", [*counts], [[f"{count:,}" for count in counts.values()]], options.kills < KILLS)
    sys.exit("\n".join(found.faults) or 0)


if __name__ == "__main__":
    main()
