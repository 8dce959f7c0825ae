"""Measures the whole bot under a stream of taps. The method is in docs/benchmarks.md. Linux only."""

import argparse
import asyncio
import os
import re
import secrets
import sys
import tempfile
import time
import tomllib
from collections import defaultdict
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass, replace
from math import nan
from pathlib import Path
from random import Random
from statistics import median

from sqlalchemy import NullPool, create_engine, make_url

from benchmarks import audit, made_up
from benchmarks.desks import open_desks, sign_in_admins
from benchmarks.positions import FIX_SECONDS, send_positions
from benchmarks.relay import Relay
from benchmarks.riders import Kind, Rider
from benchmarks.seeding import add_history, book_at_once, first_day
from benchmarks.stage import NIGHT, ROOT, Config, Process, Stage, merged, staged
from benchmarks.tables import write_table
from benchmarks.zones import find_zone
from bot.sandbox.server import find_free_address
from bot.sandbox.telegram import Chat
from core.dispatch.reconcile import reconcile
from core.office.company import real_time
from core.office.plans import load_plan
from core.site.clock import instant_of, minute_of
from core.site.reading import load_site
from storage.backup import back_up, restore
from storage.moving import move_to_postgres
from tests.core.offices import sweep

POSTGRES = os.environ.get("RIDEBOT_TEST_POSTGRES")
EVERYTHING_ON = {"service": {"detour_minutes": 10, "errand_minutes": 180}}
PEOPLE, ADMINS = 200, 3
MORNING = 9  # an hour at which the cars are on duty
LEFT_TO_BOOK = 200  # for the taps to book, so that the day is about full at the end


@dataclass(frozen=True)
class Run:
    """With `processes`, it is on PostgreSQL."""

    name: str
    rate: float  # taps a second
    times: int = 1
    seconds: float = 60
    history: bool = False
    processes: int = 0
    positions: bool = False
    desks: int = 0


TABLES = {  # by marker: the example, the hour of the day, and the runs
    "load": (
        "case-study",
        NIGHT,
        [Run("30 taps a second", 30, 3), Run("With a year of history", 30, 3, history=True)],
    ),
    "load:large": (
        "large",
        NIGHT,
        [
            Run("30 taps a second", 30),
            Run("60, on PostgreSQL", 60, 3, 30, processes=1),
            Run("60, with two processes", 60, 3, 30, processes=2),
        ],
    ),
    "load:positions": (
        "large",
        MORNING,
        [
            Run("Taps alone", 5, 3, 40),
            Run("Every car sends positions", 5, 3, 40, positions=True),
            Run("20 open desks", 5, 3, 40, desks=20),
        ],
    ),
}


@dataclass(frozen=True)
class Result:
    waits: dict[Kind, list[float]]  # milliseconds
    taps_a_second: float
    cpu_a_tap: float  # milliseconds
    peak_megabytes: float

    @property
    def all_waits(self) -> list[float]:
        return [wait for waits in self.waits.values() for wait in waits]


async def _tap_away(
    riders: list[Rider], dice: Random, rate: float, seconds: float
) -> dict[Kind, list[float]]:
    """Open loop: taps fall due at random whatever the bot does, and each wait counts from that moment."""
    waits: dict[Kind, list[float]] = defaultdict(list)
    idle: asyncio.Queue[Rider] = asyncio.Queue()
    for rider in riders:
        idle.put_nowait(rider)

    async def tap(due: float) -> None:
        rider = await idle.get()
        kind = await rider.step()
        waits[kind].append(1000 * (time.monotonic() - due))
        idle.put_nowait(rider)

    start = time.monotonic()
    async with asyncio.TaskGroup() as group:
        for due in sorted(start + dice.uniform(0, seconds) for _ in range(round(rate * seconds))):
            await asyncio.sleep(due - time.monotonic())
            group.create_task(tap(due))
    return waits


def _cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def _peak_megabytes(pid: int) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1024


@asynccontextmanager
async def _bots(stage: Stage, behind_a_balancer: int, listen: str) -> AsyncIterator[list[Process]]:
    """So many that share a webhook, or else one that polls."""
    async with AsyncExitStack() as stack:
        settings: list[Config] = [{"listen": listen}]
        if behind_a_balancer:
            addresses = [find_free_address() for _ in range(behind_a_balancer)]
            balancer = await Relay(*(f"http://{address}" for address in addresses)).open()
            stack.push_async_callback(balancer.close)
            settings = [{"webhook_url": f"{balancer.url}/hook", "listen": address} for address in addresses]
        yield (bots := [await stage.start(telegram=telegram) for telegram in settings])
        for bot in bots:
            await bot.stop()


async def _measure(
    stage: Stage, chats: list[Chat], drivers: dict[str, Chat], cookies: list[str], run: Run
) -> Result:
    opens, closes = stage.site.calendar.hours(stage.site.day_of(real_time()))
    soon = stage.site.calendar.next_slot(minute_of(real_time()) + 15)
    hours, dice = (instant_of(max(opens, soon)), instant_of(closes - 60)), Random(1)
    riders = [Rider(stage, chat, Random(chat.id), lambda: hours) for chat in chats]
    listen = find_free_address()
    async with _bots(stage, run.processes, listen) as bots, AsyncExitStack() as beside:
        # Otherwise all would reach each step, and so Confirm, in the same few seconds.
        for rider in riders:
            for _ in range(dice.randrange(7)):
                await rider.step()
        await stage.settled()
        if run.positions:
            with stage.office() as office:
                plan = load_plan(office)
            beside.callback(asyncio.create_task(send_positions(drivers, lambda: plan, real_time)).cancel)
            await asyncio.sleep(2 * FIX_SECONDS)  # until all share, and their first fixes are dealt with
        await beside.enter_async_context(open_desks(listen, cookies, run.desks))
        await stage.settled()
        began, cpu = time.monotonic(), sum(_cpu_seconds(bot.pid) for bot in bots)
        waits = await _tap_away(riders, dice, run.rate, run.seconds)
        taps, took = sum(map(len, waits.values())), time.monotonic() - began
        await beside.aclose()
        await stage.settled()
        cpu = sum(_cpu_seconds(bot.pid) for bot in bots) - cpu
        result = Result(waits, taps / took, 1000 * cpu / taps, max(_peak_megabytes(bot.pid) for bot in bots))
    if errors := audit.errors(stage):
        sys.exit("\n".join(errors))
    return result


async def measure(folder: Path, example: Path, hour: int, runs: list[Run]) -> list[list[Result]]:
    """Every run begins on the same day. They take turns, so that a slow spell of the host hits all."""
    config = merged(tomllib.loads((example / "config.toml").read_bytes().decode()), EVERYTHING_ON)
    if any(run.positions for run in runs):
        places = made_up.lay_out(load_site(example / "config.toml"))
        config["stations"] = [one | {"position": list(places[one["name"]])} for one in config["stations"]]
    async with staged(folder, config, find_zone(hour)) as stage:
        chats, sqlite = stage.hire(PEOPLE), stage.site.database
        drivers = stage.hire_drivers()
        with stage.office() as office:
            book_at_once(
                office,
                first_day(example, stage.site, office.today)[:-LEFT_TO_BOOK],
                [chat.id for chat in chats],
            )
            cookies = sign_in_admins(office, ADMINS) if any(run.desks for run in runs) else []
        # A first start goes through every booking and job. That can lock a second process out.
        for first_work in (reconcile, sweep):
            with stage.office() as office:
                first_work(office)
        back_up(sqlite, start := folder / "start.db")

        async def once(run: Run) -> Result:
            stage.use(_new_database() if run.processes else sqlite)
            if run.processes:
                move_to_postgres(start, stage.site.database)
            else:
                restore(sqlite, start, real_time())
            if run.history:
                with stage.office() as office:
                    add_history(office, 365)
            return await _measure(stage, chats, drivers, cookies, run)

        results: dict[Run, list[Result]] = {run: [] for run in runs}
        for turn in range(max(run.times for run in runs)):
            for run in (run for run in runs if turn < run.times):
                results[run].append(await once(run))
        return list(results.values())


def _new_database() -> str:
    server, name = make_url(POSTGRES or ""), f"ridebot_load_{secrets.token_hex(4)}"
    with create_engine(server, isolation_level="AUTOCOMMIT", poolclass=NullPool).connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
    return server.set(database=name).render_as_string(hide_password=False)


def _figures(result: Result) -> dict[str, float]:
    def p99(waits: list[float]) -> float:
        return sorted(waits)[int(0.99 * len(waits))]

    return {
        "Taps a second": result.taps_a_second,
        "A tap, median ms": median(result.all_waits),
        "A tap, p99 ms": p99(result.all_waits),
        "Any but a refusal, p99 ms": p99(result.waits[Kind.OTHER] + result.waits[Kind.CONFIRM]),
        "Confirm, median ms": median(result.waits[Kind.CONFIRM] or [nan]),
        "A refusal, median ms": median(result.waits[Kind.REFUSAL] or [nan]),
        "CPU a tap, ms": result.cpu_a_tap,
        "Peak MB": result.peak_megabytes,
    }


def _format_spread(values: list[float]) -> str:
    middle = f"{median(values):,.0f}"
    return f"{middle} ({min(values):,.0f} to {max(values):,.0f})" if len(values) > 1 else middle


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", choices=TABLES, help="only this one")
    parser.add_argument("--seconds", type=float, help="a trial that only prints: each run once, for so long")
    parser.add_argument("--once", action="store_true", help="repeat no run, which saves half of the time")
    options = parser.parse_args()
    for marker in [options.table] if options.table else TABLES:
        example, hour, runs = TABLES[marker]
        if options.once or options.seconds:
            runs = [replace(run, times=1, seconds=options.seconds or run.seconds) for run in runs]
        if not POSTGRES and any(run.processes for run in runs):
            print(f"{marker} stays as it is: it needs PostgreSQL, so run this under .ci/postgres")
            continue
        with tempfile.TemporaryDirectory(prefix="ridebot-load-") as folder:
            found = asyncio.run(measure(Path(folder), ROOT / "examples" / example, hour, runs))
        columns = [list(map(_figures, results)) for results in found]
        rows = [
            [name, *(_format_spread([one[name] for one in column]) for column in columns)]
            for name in columns[0][0]
        ]
        write_table(marker, ["", *(run.name for run in runs)], rows, trial=bool(options.seconds))


if __name__ == "__main__":
    main()
