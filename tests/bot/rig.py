"""The real bot, on a real database, talking over loopback to the stand-in for Telegram.

A test reads like a chat: `ali.send("/book")`, `ali.tap("Depot")`. Each action returns once the bot has
nothing more to say. The day is Monday 4 January 2027, and the clock stands at 08:00 until it is moved.
"""

import asyncio
import re
from contextlib import suppress
from datetime import datetime, timedelta

from bot.app import App
from bot.demo.demo import TOKEN, settled
from bot.sandbox.server import serve
from bot.sandbox.telegram import Telegram
from core.dispatch.reconcile import reconcile
from core.office.company import Company
from core.office.plans import load_plan
from core.planning.schedule.checker import broken_rules
from core.site.config import Site
from storage.tables import Person, Posting
from tests.core.databases import database_at

ADMIN = 1
MARKS = re.compile("[\u200e\u200f\u2066-\u2069]")
STATIONS = [
    {"name": "Head office", "aliases": ["HQ", "دفتر مرکزی"], "minutes_to": {"Depot": 15, "Plant": 20}},
    {"name": "Depot", "aliases": ["انبار"], "minutes_to": {"Plant": 10}},
    {"name": "Plant"},
]


def car(name, home="Head office", seats=4, **more):
    return {"name": name, "home": home, "seats": seats, "daily_trips": 10, **more}


def settings(vehicles=None, stations=STATIONS, telegram=None, limits=None, timezone="Asia/Tehran", **service):
    return {
        "timezone": timezone,
        "telegram": {"admins": [ADMIN], "messages_per_second": 1000, "chat_messages_per_second": 1000}
        | (telegram or {}),
        "service": {"opens": "07:00", "closes": "19:00", "caution_percent": 50, **service},
        "limits": {"messages_per_minute": 1000} | (limits or {}),
        "stations": stations,
        "vehicles": vehicles or [car("V1"), car("V2", "Depot")],
    }


def seen(text):
    return MARKS.sub("", text)


def labels(message):
    return [seen(button.label) for row in message.buttons for button in row]


class User:
    def __init__(self, world, chat):
        self.world, self.chat, self.id = world, chat, chat.id
        self._read = 0

    def send(self, text):
        self.chat.send(text)
        self.world.settle()
        return self.text

    def button(self, label, on=""):
        """The newest message that says `on` and has that button, and the button's data."""
        for message in reversed(self.chat.messages):
            buttons = (
                [button for row in message.buttons for button in row] if on in seen(message.text) else []
            )
            found = [b for b in buttons if seen(b.label) == label] or [
                b for b in buttons if label in seen(b.label)
            ]
            if found:
                return message, found[0].data
        raise AssertionError(f"No button {label!r} under:\n{self.text}\n{self.buttons}")

    def tap(self, *labels, on=""):
        for label in labels:
            self.press(*self.button(label, on))
            on = ""
        return self.text

    def press(self, message, data):
        self.chat.tap(message, data)
        self.world.settle()

    def read_report(self, days=7):
        """The figures of /report, which its picture follows."""
        self.send(f"/report {days}")
        return seen(self.chat.log[-2].text)

    def list_sounds(self):
        """The first lines of the new messages that made a sound."""
        return [seen(message.text).partition("\n")[0] for message in self.news() if not message.silent]

    def book(self, line):
        self.send(f"/book {line}")
        offer, _ = self.button("Confirm")
        self.tap("Confirm")
        assert "Booked" in seen(self.chat.find(offer.id).text), self.screen

    def book_round_trip(self, line, stay):
        """From the head office and back to it."""
        self.send(f"/book {line}")
        self.tap("Add a return", stay, "Head office", "Confirm")

    @property
    def text(self):
        """What the bot last sent or edited."""
        return seen(self.chat.log[-1].text) if self.chat.log else ""

    @property
    def buttons(self):
        return labels(self.chat.log[-1]) if self.chat.log else []

    @property
    def toast(self):
        return seen(self.chat.toasts[-1]) if self.chat.toasts else ""

    @property
    def screen(self):
        """All of the bot's messages as they stand now."""
        return "\n---\n".join(seen(message.text) for message in self.chat.messages if message.from_bot)

    def news(self):
        """The new messages, not the edits, since this was last asked."""
        fresh, self._read = self.chat.log[self._read :], len(self.chat.log)
        return [message for message in fresh if not message.edited]

    def headlines(self):
        return [seen(message.text).partition("\n")[0] for message in self.news()]


class World:
    def __init__(self, database, config, webhook_secret="", before_start=None):
        self.database, self._secret = database, webhook_secret
        self.now = datetime(2027, 1, 4, 8, tzinfo=Site.model_validate(config).zone)
        self._runner = asyncio.Runner()
        self.run = self._runner.run
        self.telegram = Telegram(TOKEN, lambda: self.now)
        self.server = self.run(serve(self.telegram))
        self.users = []
        self.task = None
        if before_start:
            before_start(self)
        self.start(config)
        self.admin = self.stranger("Maryam", ADMIN)
        self.admin.send("/start")
        self.admin.news()

    def start(self, config=None):
        self.config = config = config or self.config
        telegram = config["telegram"] | {"api_url": self.server.url}
        site = Site.model_validate(config | {"database": self.database, "telegram": telegram})
        self.company = Company(site, lambda: self.now)
        self.company.database = database_at(self.database)
        with self.company.office() as office:
            reconcile(office)
        self.app, up = App(self.company, TOKEN, self._secret), asyncio.Event()

        async def keep_running():
            async with self.app.running():
                up.set()
                await asyncio.Event().wait()

        self.task = self._runner.get_loop().create_task(keep_running())
        self.until(up.is_set)
        self.sweep()

    def stop(self):
        task, self.task = self.task, None
        if task and not task.done():
            task.cancel()
            with suppress(asyncio.CancelledError):
                self._runner.get_loop().run_until_complete(task)

    def close(self):
        self.stop()
        self.company.database.close()  # or the next test would read this one's file
        self.run(self.server.close())
        self._runner.close()

    def stranger(self, name, user_id=None, language="en"):
        self.users.append(
            User(self, self.telegram.user(user_id or 5_000_000_000 + len(self.users), name, language))
        )
        return self.users[-1]

    def member(self, name, vehicle=None, language="en"):
        """Someone who joined earlier. Joining itself is tested with invitations."""
        user = self.stranger(name, language=language)
        user.chat.started = True
        with self.company.office() as office:
            office.add(Person(id=user.id, name=name, member=True, telegram_language=language))
            office.session.add_all([Posting(person_id=user.id, vehicle=vehicle)] if vehicle else [])
        return user

    def settle(self):
        self.run(asyncio.wait_for(settled(self.app, self.telegram), 30))

    def until(self, holds):
        async def wait():
            while not holds():  # noqa: ASYNC110
                await asyncio.sleep(0.005)

        self.run(asyncio.wait_for(wait(), 30))

    def sweep(self):
        self.run(self.app.sweep())
        self.settle()

    def set_clock(self, clock, days=0):
        hour, minute = map(int, clock.split(":"))
        self.now = self.now.replace(hour=hour, minute=minute) + timedelta(days=days)

    def at(self, clock, days=0):
        self.set_clock(clock, days)
        self.sweep()

    def catch_up(self):
        for user in self.users:
            user.news()

    def told(self):
        """Everybody's new headlines, by name. Whoever is missing was told nothing."""
        return {user.chat.name: news for user in self.users if (news := user.headlines())}

    def broken_rules(self):
        with self.company.office() as office:
            office.cached = None
            return broken_rules(load_plan(office))
