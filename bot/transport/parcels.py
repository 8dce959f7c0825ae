"""One outbox row, ready to go, and the calls to Telegram that deliver it."""

import asyncio
import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from hashlib import sha256
from typing import Any

from telegram import Bot, BotCommandScopeChat, LinkPreviewOptions, Location
from telegram.error import BadRequest

from bot.transport.wording import Reader, screen_for
from bot.views import general
from bot.views.screen import Screen
from bot.views.voice import Voice
from core.booking.quotes import alternatives
from core.booking.wishes import Wish
from core.dispatch import members
from core.office.company import Company
from core.office.notices import TO_BE_FOUND, Delivery, Notice
from core.office.office import Office
from storage import outbox
from storage.outbox_order import Head
from storage.tables import Person

LONGEST_TEXT = 4096
COPIES_CORRECTED = 2  # edits count against a chat's rate, so older copies are removed instead
LIVE_SECONDS = 2 * 3600  # after which a map stops moving, should the bot have stopped
TOO_LATE_TO_SOUND = timedelta(hours=1)  # after it was needed
NO_SCREEN = Screen([])
_NO_PREVIEW = LinkPreviewOptions(is_disabled=True)

Keyboard = dict[str, object]  # a call's `reply_markup`, or nothing


@dataclass
class Parcel:
    """`edits` are messages to rewrite; `replaces` are to be removed once the new one is there."""

    row: Head
    html: str = ""
    keyboard: list[list[tuple[str, str]]] = field(default_factory=list)
    screen: Screen = NO_SCREEN  # for what it holds besides words
    menu: list[tuple[str, str]] | None = None
    edits: list[int] = field(default_factory=list)
    replaces: list[int] = field(default_factory=list)

    @property
    def digest(self) -> str:
        return sha256(
            json.dumps([self.html, self.keyboard, *filter(None, [self.screen.location])]).encode()
        ).hexdigest()[:16]


def pack(office: Office, row: Head) -> Parcel | None:
    """None if there is nothing left to say."""
    facts, correcting = row.facts, row.delivery == Delivery.CORRECTION
    tapped = facts.get("edits")
    shown = outbox.messages_about(office.session, row.topic, row.chat_id) if row.topic and not tapped else {}
    held = list(shown)
    if row.kind == Notice.REPLY:
        return Parcel(row, facts["html"], facts["keyboard"], edits=[tapped] if tapped else [], replaces=held)
    if row.kind in (Notice.REMOVAL, Notice.QUOTE) or lacks_times(row):
        return Parcel(row)
    if correcting and not held:
        return None
    person = members.find(office, row.chat_id) or Person(
        id=row.chat_id, name="", telegram_language=facts.get("language")
    )
    t = Voice(office.site, person.chosen_language, person.telegram_language)
    reader = Reader(office, person, t, facts, correcting)
    if row.kind == Notice.MENU:
        return Parcel(row, menu=general.menu(t, reader.roles))
    screen = screen_for(reader, Notice(row.kind))
    if screen is None and row.kind == Notice.CAR_MAP:  # a map has no words with which to end
        return Parcel(row._replace(topic=None), replaces=held) if held else None
    if screen is None:  # too late to be news, but an earlier copy must not stay wrong
        return pack(office, row._replace(delivery=Delivery.CORRECTION)) if held and not correcting else None
    if row.delivery == Delivery.LOUD and office.now > row.needed_at + TOO_LATE_TO_SOUND:
        row = row._replace(delivery=Delivery.SILENT)
    edits, replaces = (held[-COPIES_CORRECTED:], held[:-COPIES_CORRECTED]) if correcting else ([], held)
    parcel = Parcel(row, screen.html(t), screen.keyboard(t), screen, None, edits, replaces)
    return None if correcting and set(shown.values()) == {parcel.digest} else parcel


def lacks_times(row: Head) -> bool:
    return row.facts.get("times", []) is TO_BE_FOUND


def add_times(office: Office, facts: dict[str, Any]) -> dict[str, Any]:
    """Return a notice's facts with the other times at which its wish could be booked."""
    wish = Wish.load(facts["wish"])
    times = alternatives(office, wish) if wish.fits(office.site) else []
    return facts | {"times": [time.isoformat() for time in times]}


async def deliver(bot: Bot, company: Company, parcel: Parcel) -> list[int]:
    """Returns the messages that now show it."""
    chat = parcel.row.chat_id
    if parcel.menu is not None:
        await bot.set_my_commands(parcel.menu, BotCommandScopeChat(chat))
        return []
    if parcel.row.kind == Notice.REMOVAL:
        await _remove(bot, chat, parcel.row.facts["message"])
        return []
    # As plain data: making the library's objects, only for it to take them apart, costs more than the call.
    buttons = [[{"text": label, "callback_data": data} for label, data in row] for row in parcel.keyboard]
    keyboard: Keyboard = {"reply_markup": {"inline_keyboard": buttons}} if buttons else {}
    if parcel.screen.location:
        return await _show_map(bot, parcel, parcel.screen.location)
    if parcel.screen.original:
        return await _copy(bot, chat, *parcel.screen.original)
    if not parcel.html:  # it only takes the place of others
        return []
    if (label := parcel.row.facts.get("contact")) is not None:
        asks = {
            "keyboard": [[{"text": label, "request_contact": True}]],
            "resize_keyboard": True,
            "one_time_keyboard": True,
        }
        keyboard = {"reply_markup": asks if label else {"remove_keyboard": True}}
    first, *more = pieces(parcel.html)
    correcting = parcel.row.delivery == Delivery.CORRECTION
    if correcting or not more:
        text = f"{first}\n…" if more else first
        edited = [message for message in parcel.edits if await _edit(bot, chat, message, text, keyboard)]
        if edited:
            return edited
    # Also when the message to edit has gone: its reader must still learn what it would have said.
    return [await _send(bot, company, parcel, [first, *more], keyboard)]


async def _show_map(bot: Bot, parcel: Parcel, point: tuple[float, float]) -> list[int]:
    """Move the live map, or else send one."""
    chat = parcel.row.chat_id
    for message in parcel.edits[-1:]:
        try:
            await bot.edit_message_live_location(chat, message, location=Location(point[1], point[0]))
        except BadRequest as error:
            if "not modified" not in error.message.lower():
                continue
        return [message]
    live: dict[str, int] = {"live_period": LIVE_SECONDS} if parcel.screen.is_live else {}
    return [(await bot.send_location(chat, *point, disable_notification=True, api_kwargs=live)).message_id]


async def _copy(bot: Bot, chat: int, sender: int, message: int) -> list[int]:
    """Copy a message, unless its sender has since deleted it."""
    try:
        return [(await bot.copy_message(chat, sender, message, disable_notification=True)).message_id]
    except BadRequest:
        return []


async def _send(bot: Bot, company: Company, parcel: Parcel, texts: list[str], keyboard: Keyboard) -> int:
    chat, silent = parcel.row.chat_id, parcel.row.delivery != Delivery.LOUD
    if parcel.screen.photo:
        picture = await asyncio.to_thread(parcel.screen.photo)
        sent = await bot.send_photo(chat, picture, parcel.html, parse_mode="HTML", api_kwargs=keyboard)
    elif parcel.screen.document:
        name, make = parcel.screen.document
        content = await asyncio.to_thread(make, company)
        sent = await bot.send_document(chat, content, parcel.html, parse_mode="HTML", filename=name)
    else:
        for position, text in enumerate(texts, 1):
            sent = await bot.send_message(
                chat,
                text,
                parse_mode="HTML",
                api_kwargs=keyboard if position == len(texts) else None,
                disable_notification=silent,
                link_preview_options=_NO_PREVIEW,
            )
            await asyncio.sleep(position < len(texts))  # a second, which is Telegram's pace for one chat
    return sent.message_id


async def _edit(bot: Bot, chat: int, message: int, text: str, keyboard: Keyboard) -> bool:
    try:
        await bot.edit_message_text(
            text, chat, message, parse_mode="HTML", api_kwargs=keyboard, link_preview_options=_NO_PREVIEW
        )
    except BadRequest as error:
        return "not modified" in error.message.lower()
    return True


async def _remove(bot: Bot, chat: int, message: int) -> None:
    """Telegram lets a message be deleted for 48 hours. An older one is emptied instead."""
    try:
        await bot.delete_message(chat, message)
    except BadRequest:
        with suppress(BadRequest):
            await bot.edit_message_text("⬇️", chat, message)


def pieces(html: str) -> list[str]:
    """The text in parts that Telegram takes, cut between lines. It counts in UTF-16 units."""

    def fits(text: str) -> bool:
        return len(text.encode("utf-16-le")) // 2 <= LONGEST_TEXT - 2

    parts = [""]
    for line in html.split("\n"):
        if not fits(line):
            line = re.sub(r"&[^;]*$", "", re.sub(r"<[^>]*>", "", line)[: LONGEST_TEXT // 2 - 2]) + "…"
        if fits(f"{parts[-1]}\n{line}"):
            parts[-1] += f"\n{line}"
        else:
            parts.append(line)
    return [part.strip() for part in parts if part.strip()]
