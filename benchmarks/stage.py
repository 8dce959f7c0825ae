"""Real `ridebot run` processes, their database and the stand-in for Telegram, all on loopback."""

import asyncio
import json
import os
import signal
import subprocess
import sys
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, closing, contextmanager
from pathlib import Path
from typing import Any

from benchmarks.zones import find_zone
from bot.sandbox.server import serve
from bot.sandbox.telegram import Chat, Telegram
from core.office.company import Company, real_time
from core.office.office import Office
from core.site.reading import load_site
from storage import inbox, outbox
from storage.database import Database
from storage.schema import migrate
from storage.tables import Person, Posting

ROOT = Path(__file__).parent.parent
TOKEN = "1000:loopback-only-token"
SECRET = "loopback-only-secret"
PATIENCE_SECONDS = 90
NIGHT = 1  # an hour at which the whole day is ahead
LIFTED = {
    "telegram": {"messages_per_second": 1000, "chat_messages_per_second": 1000},
    "limits": {"messages_per_minute": 1000, "open_bookings": 1000},
}

Config = dict[str, Any]


async def until(holds: Callable[[], object]) -> None:
    async with asyncio.timeout(PATIENCE_SECONDS):
        while not holds():  # noqa: ASYNC110  (another process sets no event)
            await asyncio.sleep(0.02)


def merged(config: Config, changes: Config) -> Config:
    tables = {key: config.get(key, {}) | value for key, value in changes.items() if isinstance(value, dict)}
    return config | changes | tables


def write_toml(config: Config) -> str:
    return "".join(f"{key} = {_toml(value)}\n" for key, value in config.items())


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value)


class Process:
    """One `ridebot` command."""

    def __init__(self, arguments: list[str], log: Path) -> None:
        self._log = log
        environment = {key: value for key, value in os.environ.items() if not key.lower().endswith("_proxy")}
        environment |= {"RIDEBOT_TOKEN": TOKEN, "RIDEBOT_WEBHOOK_SECRET": SECRET, "PYTHONPATH": str(ROOT)}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # compiling at every start would be most of a run
        with log.open("w") as file:
            command = [sys.executable, "-m", "bot", *arguments]
            self._child = subprocess.Popen(command, stdout=file, stderr=file, cwd=log.parent, env=environment)
        self.pid = self._child.pid

    @property
    def output(self) -> str:
        return self._log.read_text(encoding="utf-8")

    async def says(self, words: str) -> None:
        await until(lambda: words in self.output or self._child.poll() is not None)
        if words not in self.output:
            raise RuntimeError(f"The bot ended without saying {words!r}:\n{self.output}")

    async def ended(self) -> int:
        await until(lambda: self._child.poll() is not None)
        return self._child.returncode

    async def stop(self) -> int:
        self._child.send_signal(signal.SIGTERM)
        return await self.ended()

    def kill(self) -> None:
        self._child.kill()
        self._child.wait()


class Stage:
    def __init__(self, folder: Path, config: Config, telegram: Telegram) -> None:
        self.folder, self.config, self.telegram = folder, config, telegram
        self.processes: list[Process] = []
        self.site = load_site(self._write_config({}))
        migrate(self.site.database)

    def use(self, database: str) -> None:
        self.config = self.config | {"database": database}
        self.site = self.site.changed(database=database)

    def _write_config(self, changes: Config) -> Path:
        path = self.folder / f"config-{len(self.processes)}.toml"
        path.write_text(write_toml(merged(self.config, changes)), encoding="utf-8")
        return path

    def launch(self, *arguments: str, **changes: Any) -> Process:
        """`changes` to the config hold for this process alone."""
        config = self._write_config(changes)
        self.processes.append(Process([*arguments, "--config", str(config)], config.with_suffix(".log")))
        return self.processes[-1]

    async def start(self, *options: str, **changes: Any) -> Process:
        bot = self.launch("run", *options, **changes)
        await bot.says("is running")
        return bot

    @contextmanager
    def office(self) -> Iterator[Office]:
        company = Company(self.site)
        try:
            with company.office() as office:
                yield office
        finally:
            company.database.close()

    def hire(self, count: int) -> list[Chat]:
        return self._admit([None] * count)

    def hire_drivers(self) -> dict[str, Chat]:
        return dict(zip(self.site.fleet, self._admit([*self.site.fleet]), strict=True))

    def _admit(self, vehicles: list[str | None]) -> list[Chat]:
        chats = []
        with self.office() as office:
            for number, vehicle in enumerate(vehicles, len(self.telegram.chats) + 1):
                chats.append(chat := self.telegram.user(5_000_000_000 + number, f"Person {number}"))
                chat.started = True
                office.add(Person(id=chat.id, name=chat.name, member=True, telegram_language="en"))
                office.session.add_all([Posting(person_id=chat.id, vehicle=vehicle)] if vehicle else [])
        return chats

    async def settled(self) -> None:
        """Notices pile up while taps never pause, so it has patience for as long as the pile shrinks."""
        least = float("inf")
        async with asyncio.timeout(PATIENCE_SECONDS) as patience:
            while left := self.telegram.pending + self._backlog():
                if left < least:
                    least = left
                    patience.reschedule(asyncio.get_running_loop().time() + PATIENCE_SECONDS)
                await asyncio.sleep(0.02 + left / 5000)

    def _backlog(self) -> int:
        """It takes no lock, since a bot with a backlog hardly lets go of it."""
        with closing(Database(self.site.database)) as database, database.snapshot() as session:
            return outbox.size(session) + bool(inbox.oldest(session))


@asynccontextmanager
async def staged(folder: Path, config: Config, zone: str | None = None) -> AsyncIterator[Stage]:
    telegram = Telegram(TOKEN, real_time)
    server = await serve(telegram)
    here = {"timezone": zone or find_zone(NIGHT), "telegram": {"api_url": server.url}}
    stage = None
    try:
        yield (stage := Stage(folder, merged(merged(LIFTED, config), here), telegram))
    finally:
        for process in stage.processes if stage else ():
            process.kill()
        await server.close()
