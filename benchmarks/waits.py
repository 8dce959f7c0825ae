"""How long a tap waits behind long work, on a site that has lived for months. See docs/benchmarks.md."""

import argparse
import asyncio
import sys
import tempfile
import time
import tomllib
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from statistics import median

from sqlmodel import update

from benchmarks import made_up
from benchmarks.desks import open_desks, sign_in_admins
from benchmarks.load import EVERYTHING_ON
from benchmarks.positions import send_positions
from benchmarks.riders import buttons
from benchmarks.seeding import add_history, add_standing_rides, book_at_once, first_day
from benchmarks.stage import LIFTED, ROOT, merged, until, write_toml
from benchmarks.tables import write_table
from bot.app import tune_garbage_collector
from bot.demo.demo import settled
from bot.sandbox.server import find_free_address
from bot.sandbox.telegram import Chat, Message
from bot.views.buttons import Action, encode_tap
from core.booking import waiting
from core.dispatch import site_changes
from core.importing.change import Change
from core.office.office import Office
from core.office.plans import load_plan
from core.site.reading import load_site
from storage import outbox
from storage.tables import Person, Undo
from tests.bot.rig import ADMIN, World, settings
from tests.core.databases import ready_database

SIZES = {
    "case-study": (150, 30),
    "large": (1500, 3),
}  # standing rides, and the horizon
PEOPLE, WAITING, DESKS, HISTORY_DAYS, BOOKINGS = 200, 40, 5, 90, 15
CALM = 20  # unsent messages
PAUSE_SECONDS = 0.05  # between two taps of the person who waits


class RunningWorld(World):
    """Its clock runs, and can still be set."""

    @property
    def now(self) -> datetime:
        return self._set_to + timedelta(seconds=time.monotonic() - self._set_at)

    @now.setter
    def now(self, instant: datetime) -> None:
        self._set_to, self._set_at = instant, time.monotonic()

    def settle(self) -> None:
        self.run(settled(self.app, self.telegram))


class Site:
    def __init__(self, folder: Path, example: str) -> None:
        self._folder, self._example = folder, ROOT / "examples" / example
        self._standing, days = SIZES[example]
        theirs = tomllib.loads((self._example / "config.toml").read_text(encoding="utf-8"))
        places = made_up.lay_out(load_site(self._example / "config.toml"))
        theirs["stations"] = [one | {"position": list(places[one["name"]])} for one in theirs["stations"]]
        self._listen, config = find_free_address(), settings()
        for more in (
            theirs,
            LIFTED,
            EVERYTHING_ON,
            {"service": {"horizon_days": days}, "telegram": {"listen": self._listen}},
        ):
            config = merged(config, more)
        self.world = world = RunningWorld(ready_database(folder), config)
        world.stop()
        world.set_clock("06:00")
        self._people = [world.member(f"Person {n}").chat for n in range(PEOPLE)]
        self._drivers = {name: world.member(f"Driver {name}", name).chat for name in world.company.site.fleet}
        with world.company.office() as office:
            self._fill(office)
            self._cookies = sign_in_admins(office, 1)
        world.set_clock("07:30")
        world.start()
        tune_garbage_collector()  # as `ridebot run` does

    def _fill(self, office: Office) -> None:
        """Every day ahead has the standing rides. Today also has all the example's requests that fit."""
        ids, dice = [chat.id for chat in self._people], Random(1)
        requests = first_day(self._example, office.site, office.today)
        refused = book_at_once(office, requests, ids)
        add_history(office, HISTORY_DAYS)
        add_standing_rides(office, dice.sample(requests, self._standing), ids)
        # Waiting is for the busiest hours. A larger party is as hard to seat as a refused one.
        hard = [*refused, *(replace(request, passengers=12) for request in refused * WAITING)]
        later = [request for request in hard if request.time > office.now + timedelta(hours=3)]
        for number, request in zip(ids, later[:WAITING], strict=False):
            waiting.join(office, office.find(Person, number), request)
        self._requests = [request for request in requests if request.time > office.now + timedelta(hours=3)]

    async def _ask(self, chat: Chat, say: Callable[[], object], *until: Action) -> Message:
        """Wait for a message with one of these buttons."""
        read = len(chat.log)
        say()
        async with asyncio.timeout(600):
            while not (found := [message for message in chat.log[read:] if buttons(message, *until)]):
                await self.world.telegram.changed()
        return found[0]

    async def _press(self, chat: Chat, message: Message, data: str, *until: Action) -> Message:
        return await self._ask(chat, lambda: chat.tap(message, data), *until)

    async def _settle(self) -> None:
        """Wait until the long work is done and nearly all is sent. With positions, the bot is never idle."""
        app = self.world.app
        await app.sweeper.sweep()
        while True:
            await asyncio.sleep(0.25)
            self._forget_old_messages()
            if app.sweeper.is_idle and await app.desk.run(lambda office: outbox.size(office.session)) <= CALM:
                return

    def _forget_old_messages(self) -> None:
        """Empty the stand-in's logs that nobody reads. Collecting garbage among them would stop the bot."""
        self.world.telegram.calls.clear()
        for chat in (*self._people[:-2], *self._drivers.values()):
            chat.log.clear()

    async def book(self) -> float:
        """Book some ride today. Return the seconds for which its rider waited for the offer and the card."""
        chat, zone = self._people[-1], self.world.company.site.zone
        while True:
            request, began = self._requests.pop(), time.monotonic()
            line = (
                f"/book {request.origin} {request.destination} today {request.time.astimezone(zone):%H:%M} 1"
            )
            offer = await self._ask(chat, lambda line=line: chat.send(line), Action.STOP)
            for confirm in buttons(offer, Action.CONFIRM):
                await self._press(chat, offer, confirm, Action.ASK_CANCEL, Action.STOP)
                return time.monotonic() - began

    async def book_and_search(self) -> None:
        await self.book()
        await self.world.app.sweeper.offer_room()

    async def make_room(self) -> None:
        admin = self.world.admin.chat
        listing = await self._ask(admin, lambda: admin.send("/requests"), Action.WAITLIST_ENTRY)
        for entry in buttons(listing, Action.WAITLIST_ENTRY):
            ways = await self._press(
                admin, listing, entry.replace(Action.WAITLIST_ENTRY, Action.ROOM_FOR_WAITLISTED), Action.STOP
            )
            for way in buttons(ways, Action.MAKE_ROOM):
                await self._press(admin, ways, way, Action.UNDO, Action.STOP)
                return
        sys.exit("There was no way to make room for anybody.")

    async def change_site(self) -> None:
        """Make one road a minute slower."""
        desk = self.world.app.desk

        def find_admin(office: Office) -> Person:
            return office.find(Person, ADMIN)

        site = await desk.run(lambda office: site_changes.read_site(office, find_admin(office)).site)
        road = next(key for key in site if key.startswith("minutes/"))
        change = Change({road: (site[road], str(int(site[road]) + 1))})

        def preview() -> int:
            with desk.company.rehearsal() as office:
                return site_changes.preview(office, find_admin(office), change).digest

        seen = await asyncio.to_thread(preview)
        await asyncio.sleep(1)  # its admin reads that
        await desk.run(lambda office: site_changes.apply(office, find_admin(office), change, seen))

    async def check(self) -> None:
        config = self._folder / "config.toml"
        config.write_text(write_toml(self.world.config | {"database": self.world.database}), encoding="utf-8")
        command = sys.executable, "-m", "bot", "check", "--config", str(config)
        if await (await asyncio.create_subprocess_exec(*command, stdout=asyncio.subprocess.DEVNULL)).wait():
            sys.exit("ridebot check failed.")

    async def close_day(self) -> None:
        admin, today = self.world.admin.chat, self.world.now.date()
        await self._press(admin, admin.messages[-1], encode_tap(Action.ASK_CLOSE_DAY, today), Action.STOP)
        shown = await self._ask(admin, lambda: admin.send("Snow"), Action.CLOSE_DAY)
        # The bot asks again if the rides have changed meanwhile.
        while confirm := buttons(shown, Action.CLOSE_DAY):
            shown = await self._press(admin, shown, confirm[0], Action.CLOSE_DAY, Action.UNDO)
        self._receipt = shown

    async def undo_closing(self) -> None:
        # On a slow host, the largest closing can outlast its Undo.
        admin, later = self.world.admin.chat, update(Undo).values(until=self.world.now + timedelta(hours=1))
        await self.world.app.desk.run(lambda office: office.session.exec(later))
        admin.tap(self._receipt, *buttons(self._receipt, Action.UNDO))
        await until(lambda: "Undone" in admin.find(self._receipt.id).text)

    async def pass_midnight(self) -> None:
        self.world.set_clock("00:00", days=1)

    async def time_taps_during(self, work: Callable[[], Awaitable[object]]) -> float:
        """Return the longest wait of somebody who taps again and again, until all the work is done."""
        chat, waits = self._people[-2], [0.0]
        message = await self._ask(chat, lambda: chat.send("/language"), Action.LANGUAGE)

        async def keep_tapping() -> None:
            while True:
                began = time.monotonic()
                await self._press(chat, message, Action.BOOK, Action.STOP)
                waits.append(time.monotonic() - began)
                await asyncio.sleep(PAUSE_SECONDS)

        async with asyncio.TaskGroup() as group:
            tapping = group.create_task(keep_tapping())
            await work()
            await self._settle()
            tapping.cancel()
        return max(waits)

    async def measure(self) -> dict[str, float]:
        """Return the seconds of an ordinary booking, and then the longest wait behind each kind of work."""
        world = self.world
        await world.app.sweep()  # with the first search for the waiting list
        async with AsyncExitStack() as beside:
            with world.company.snapshot() as office:
                plan = load_plan(office)
            moving = send_positions(self._drivers, lambda: plan, lambda: world.now)
            beside.callback(asyncio.create_task(moving).cancel)
            await beside.enter_async_context(open_desks(self._listen, self._cookies, DESKS))
            await self._settle()
            usual = median([await self.book() for _ in range(BOOKINGS)])
            found = {"An ordinary quote and Confirm": usual}
            print(f"An ordinary quote and Confirm: {usual:.2f} s", flush=True)
            await self._settle()
            works = {
                "A booking, with 40 people on the waiting list": self.book_and_search,
                "Make room": self.make_room,
                "A change to the site": self.change_site,
                "`ridebot check`": self.check,
                "Closing today": self.close_day,
                "Undoing that": self.undo_closing,
            }
            for name, work in works.items():
                found[name] = await self.time_taps_during(work)
                print(f"{name}: {found[name]:.2f} s", flush=True)
        world.set_clock("23:00")  # the clock runs, and midnight must not come before the taps
        await self._settle()
        return found | {"Midnight": await self.time_taps_during(self.pass_midnight)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", choices=SIZES, help="a trial on only this one")
    size, columns = parser.parse_args().size, []
    for example in [size] if size else SIZES:
        with tempfile.TemporaryDirectory(prefix="ridebot-waits-") as folder:
            site = Site(Path(folder), example)
            try:
                columns.append(site.world.run(site.measure()))
            finally:
                site.world.close()
    rows = [
        [name, *(f"{1000 * one[name]:,.0f} ({one[name] / next(iter(one.values())):.1f})" for one in columns)]
        for name in columns[0]
    ]
    write_table("waits", ["Milliseconds (times a booking)", "35 cars", "350 cars"], rows, trial=bool(size))


if __name__ == "__main__":
    main()
