"""Handling the inbox, oldest first.

An update's effects, its answers and the mark that it is handled are one transaction. So a crash
anywhere leaves it either wholly done or still waiting.
"""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from markupsafe import Markup, escape
from telegram import Bot, CallbackQuery, Update
from telegram.error import TelegramError

from bot.handlers import routes
from bot.handlers.turn import Turn
from bot.transport import updates
from bot.transport.desk import Bell, Desk
from bot.transport.health import Health
from bot.transport.sender import Sender, Transact
from bot.transport.trouble import alert_admins, log, log_error
from bot.views import problems
from bot.views.voice import Voice
from core.dispatch import members
from core.errors import Denied
from core.office.notices import Notice, tell
from core.office.office import Office
from storage import inbox
from storage.database import StorageError
from storage.outbox import Channel


@dataclass
class _Work:
    """What is known of the update in hand. It outlives a transaction that fails."""

    arrived: list[Any]  # raw updates, which its transaction stores first
    row: inbox.Waiting | None = None
    update: Update | None = None
    toast: str | None = None


class Dispatcher:
    def __init__(
        self, bot: Bot, desk: Desk, sender: Sender, health: Health, first: Callable[[], Awaitable[None]]
    ) -> None:
        """`first` is awaited before each look at the inbox. The app uses it to watch the clock."""
        self._bot, self._desk, self._sender, self._health, self._first = bot, desk, sender, health, first
        self._more = Bell()  # rung when the inbox has an update that nobody is handling
        self._answering: set[asyncio.Task[None]] = set()
        self._told_of_trouble: set[int] = set()
        self._is_running, self._in_hand = False, 0

    @property
    def is_busy(self) -> bool:
        return bool(self._in_hand or self._answering)

    async def run(self) -> None:
        """Handle what waits in the inbox, such as the rest of a batch, or what another process has left."""
        self._is_running = True
        try:
            while True:
                try:
                    await self._handle_next(work := _Work([]))
                except StorageError as error:
                    log.error("Cannot handle updates: %s", error)
                    await self._apologise([work.update.to_dict()] if work.update else [])
                    await asyncio.sleep(1)
                else:
                    await self._more.wait(1)
        finally:
            self._is_running = False

    async def take(self, arrived: list[Any]) -> bool:
        """Store these raw updates, and return whether that worked. The same commit handles the oldest."""
        try:
            if not (self._is_running and await self._store_with_next(_Work(arrived))):
                await self._desk.run(partial(updates.store, updates=arrived))
                self._more.ring()
        except StorageError as error:
            log.error("Cannot store updates: %s", error)
            await self._apologise(arrived)
            return False
        self._told_of_trouble.clear()
        return True

    async def _store_with_next(self, work: _Work) -> bool:
        """Return False if the database refuses the handler's work, which `run` will meet and report."""
        try:
            await self._handle_next(work)
        except StorageError:
            if work.row is None:  # it failed before the handler, so the database itself is in trouble
                raise
            return False
        return True

    async def _handle_next(self, work: _Work) -> None:
        """Store what has arrived, handle the oldest update, and begin to answer it."""
        self._in_hand += 1
        try:
            await self._first()
            async with self._sender.lend_rounds() as transact:
                await self._handle_or_close(transact, work)
        finally:
            self._in_hand -= 1
        self._health.beat("handling")
        if work.update and work.update.callback_query:
            task = asyncio.create_task(self._answer(work.update.callback_query, work.toast))
            self._answering.add(task)
            task.add_done_callback(self._answering.discard)
        if work.row and not work.row.last:
            self._more.ring()

    async def _handle_or_close(self, transact: Transact, work: _Work) -> None:
        try:
            await transact(lambda office: self._handle(office, work))
        except StorageError:
            raise
        except Denied as denied:
            denial, tapped = denied, bool(work.update and work.update.callback_query)
            await self._close(transact, work, None, lambda turn: routes.on_denial(turn, denial, tapped))
        except Exception as error:
            reference = log_error("handling an update", error)
            await self._close(transact, work, reference, lambda turn: turn.apologise(reference))

    def _handle(self, office: Office, work: _Work) -> None:
        updates.store(office, work.arrived)
        work.row = row = inbox.oldest(office.session)
        if row is None:
            return
        inbox.close(office.session, row)
        try:
            work.update = updates.parse(row, self._bot)
        except Exception as error:
            log.warning("Skipped update %s, which cannot be parsed: %r", row.update_id, error)
            return
        work.toast = updates.handle(office, row, work.update, self._bot.username)

    async def _close(
        self, transact: Transact, work: _Work, reference: str | None, explain: Callable[[Turn], None]
    ) -> None:
        """Close an update whose handler was rolled back, and tell its sender why."""
        bot_name = self._bot.username

        def close(office: Office, explained: bool) -> None:
            updates.store(office, work.arrived)  # that was rolled back too
            if work.row and inbox.close(office.session, work.row):
                if reference:
                    alert_admins(office, reference)
                if explained and work.update and (turn := updates.make_turn(office, work.update, bot_name)):
                    explain(turn)
                    work.toast = turn.toast

        try:
            await transact(lambda office: close(office, True))
        except StorageError:
            raise
        except Exception as error:  # one bad update must not block the inbox for ever
            log_error("explaining a failure", error)
            await self._desk.run(lambda office: close(office, False))

    async def _answer(self, tap: CallbackQuery, toast: str | None) -> None:
        """Stop the button's spinner. Telegram refuses a late answer, whose words then go as a message."""
        try:
            await self._bot.answer_callback_query(tap.id, Markup(toast).unescape()[:200] if toast else None)
        except TelegramError:
            if toast:
                with suppress(StorageError):
                    await self._desk.run(lambda office: _send_toast(office, tap.from_user.id, toast))

    async def _apologise(self, held_up: list[Any]) -> None:
        """Tell each sender, once, that nothing can be saved. This bypasses the outbox, which is down too."""
        for user, language in map(updates.find_user, held_up):
            if user is not None and user not in self._told_of_trouble:
                self._told_of_trouble.add(user)
                t = Voice(self._desk.company.site, language)
                with suppress(TelegramError):
                    await self._bot.send_message(user, problems.cannot_save(t).html(t), parse_mode="HTML")


def _send_toast(office: Office, user_id: int, toast: str) -> None:
    person = members.find_by_telegram_id(office, user_id)
    chats = [person.id if person else user_id]
    tell(office, chats, Notice.REPLY, channel=Channel.TELEGRAM, html=str(escape(toast)), keyboard=[])
