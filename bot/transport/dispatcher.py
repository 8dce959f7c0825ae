"""Handling the inbox, oldest first.

An update's effects, its answers and the mark that it is handled are one transaction. So a crash
anywhere leaves it either wholly done or still waiting.
"""

import asyncio
import json
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from markupsafe import Markup, escape
from telegram import Bot, CallbackQuery, Chat, ChatMember, Location, Message, Update
from telegram.error import TelegramError

from bot.handlers import routes
from bot.handlers.turn import Turn
from bot.transport.desk import Bell, Desk
from bot.transport.health import Health
from bot.transport.receiver import Receiver
from bot.transport.trouble import alert_admins, log, log_error
from bot.views import general, problems
from core.dispatch import members
from core.errors import Denied
from core.office.notices import Notice, tell
from core.office.office import Office
from core.text import clean, make_digest
from core.tracking.sightings import Fix, make_fix
from storage import inbox
from storage.database import StorageError
from storage.outbox import Channel

_LONGEST_WAIT = timedelta(hours=48)


@dataclass
class _Work:
    """What is known of the update in hand. It outlives a transaction that fails."""

    row: inbox.Waiting | None = None
    update: Update | None = None
    toast: str | None = None


class Dispatcher:
    def __init__(
        self,
        bot: Bot,
        desk: Desk,
        receiver: Receiver,
        arrived: Bell,
        health: Health,
        first: Callable[[], Awaitable[None]],
    ) -> None:
        """`first` is awaited before each look at the inbox. The app uses it to watch the clock."""
        self._bot, self._desk, self._receiver, self._first = bot, desk, receiver, first
        self._arrived, self._health = arrived, health
        self.answering: set[asyncio.Task[None]] = set()
        self.busy = False

    async def run(self) -> None:
        while True:
            work, self.busy = _Work(), True
            await self._first()
            try:
                await self._handle_next(work)
            except StorageError as error:
                log.error("Cannot handle updates: %s", error)
                if work.update:
                    await self._receiver.apologise([work.update.to_dict()])
                await asyncio.sleep(1)
                continue
            self._health.beat("handling")
            if work.update and work.update.callback_query:
                task = asyncio.create_task(self._answer(work.update.callback_query, work.toast))
                self.answering.add(task)
                task.add_done_callback(self.answering.discard)
            if not work.row or work.row.last:
                self.busy = False
                await self._arrived.wait(1)

    async def _handle_next(self, work: _Work) -> None:
        try:
            await self._desk.run(lambda office: self._handle(office, work))
        except StorageError:
            raise
        except Denied as denied:
            denial, tapped = denied, bool(work.update and work.update.callback_query)
            await self._close(work, None, lambda turn: routes.on_denial(turn, denial, tapped))
        except Exception as error:
            reference = log_error("handling an update", error)
            await self._close(work, reference, lambda turn: turn.apologise(reference))

    def _handle(self, office: Office, work: _Work) -> None:
        work.row = row = inbox.oldest(office.session)
        if row is None:
            return
        inbox.close(office.session, row.id)
        try:
            work.update = update = Update.de_json(_trim(json.loads(row.payload)), self._bot)
        except Exception as error:
            log.warning("Skipped update %s, which cannot be parsed: %r", row.update_id, error)
            return
        if update.my_chat_member:
            blocked = update.my_chat_member.new_chat_member.status == ChatMember.BANNED
            if person := members.find_by_telegram_id(office, update.my_chat_member.chat.id):
                members.set_reachable(office, person.id, not blocked)
        elif _says_something_new(office, row, update) and (turn := self._make_turn(office, update)):
            excess = inbox.count_last_minute(office.session, row) - office.site.limits.messages_per_minute
            _route(turn, update, excess)
            work.toast = turn.toast

    async def _close(self, work: _Work, reference: str | None, explain: Callable[[Turn], None]) -> None:
        """Close an update whose handler was rolled back, and tell its sender why."""

        def close(office: Office, explained: bool) -> None:
            if work.row and inbox.close(office.session, work.row.id):
                if reference:
                    alert_admins(office, reference)
                if explained and work.update and (turn := self._make_turn(office, work.update)):
                    explain(turn)
                    work.toast = turn.toast

        try:
            await self._desk.run(lambda office: close(office, True))
        except StorageError:
            raise
        except Exception as error:  # one bad update must not block the inbox for ever
            log_error("explaining a failure", error)
            await self._desk.run(lambda office: close(office, False))

    def _make_turn(self, office: Office, update: Update) -> Turn | None:
        """Make the update's turn. Return None for groups, other bots, and edits of anything but text."""
        user, chat, tap = update.effective_user, update.effective_chat, update.callback_query
        edited = update.edited_message
        message = edited if edited and edited.text else update.message
        if not user or user.is_bot or not (message or tap) or (chat and chat.type != Chat.PRIVATE):
            return None
        name = " ".join(clean(user.full_name).split()) or str(user.id)
        person = members.recognise(office, user.id, name, user.language_code)
        # "In 20 min" counts from when it was written, which after an outage is not now.
        sent_at = (message.edit_date or message.date) if message else None
        said_at = sent_at if sent_at and timedelta(0) < office.now - sent_at < _LONGEST_WAIT else office.now
        return Turn(
            office,
            person,
            Channel.TELEGRAM,
            self._bot.username,
            said_at,
            tap.message.message_id if tap and tap.message else None,
            message.message_id if message else None,
        )

    async def _answer(self, tap: CallbackQuery, toast: str | None) -> None:
        """Stop the button's spinner. Telegram refuses a late answer, whose words then go as a message."""
        try:
            await self._bot.answer_callback_query(tap.id, Markup(toast).unescape()[:200] if toast else None)
        except TelegramError:
            if toast:
                with suppress(StorageError):
                    await self._desk.run(lambda office: _send_toast(office, tap.from_user.id, toast))


def _trim(update: dict[str, Any]) -> dict[str, Any]:
    """Keep only the id and the chat of a tapped message, since parsing the rest is slow."""
    if message := (tap := update.get("callback_query", {})).get("message"):
        # With date 0, the library reads it as Telegram's short form of a message.
        tap["message"] = {"message_id": message["message_id"], "chat": message["chat"], "date": 0}
    return update


def _send_toast(office: Office, user_id: int, toast: str) -> None:
    person = members.find_by_telegram_id(office, user_id)
    chats = [person.id if person else user_id]
    tell(office, chats, Notice.REPLY, channel=Channel.TELEGRAM, html=str(escape(toast)), keyboard=[])


def _says_something_new(office: Office, row: inbox.Waiting, update: Update) -> bool:
    """Note a message's text. Telegram also sends an edit when that is the same, such as for a reaction."""
    message = update.edited_message or update.message
    if not (message and message.text):
        return True
    digest = make_digest(clean(message.text))[:8]  # too short to tell what it said
    before = inbox.find_digest(office.session, row, message.message_id) if update.edited_message else None
    inbox.note_text(office.session, row, message.message_id, digest)
    return digest != before


def _route(turn: Turn, update: Update, excess: int) -> None:
    """Pass the update to its handler. `excess` is how far it is past the limit of a minute."""
    if excess > 0:
        turn.toast = problems.too_fast(turn.t)
        if excess == 1 and update.message:
            turn.show(general.plain(turn.toast))
    elif update.callback_query:
        routes.on_tap(turn, update.callback_query.data or "")
    elif update.message and update.message.text:
        routes.on_text(turn, clean(update.message.text).strip())
    elif update.edited_message and update.edited_message.text:
        routes.on_edit(turn, clean(update.edited_message.text).strip())
    elif update.message and (contact := update.message.contact):
        owner = turn.person.id if contact.user_id == turn.person.telegram_id else None
        routes.on_contact(turn, owner, contact.phone_number)
    elif update.message and update.message.location:
        routes.on_location(turn, _read_live_fix(update.message, update.message.location))
    elif update.message and (file := update.message.document):
        routes.on_file(
            turn, clean(file.file_name or ""), file.file_id, clean(update.message.caption or "").strip()
        )
    elif update.message and update.message.effective_attachment:
        routes.on_attachment(turn, clean(update.message.caption or "").strip())


def _read_live_fix(message: Message, place: Location) -> Fix | None:
    if "live_period" not in place.to_dict() or message.forward_origin:
        return None
    return make_fix(message.date.timestamp(), place.latitude, place.longitude, place.horizontal_accuracy)
