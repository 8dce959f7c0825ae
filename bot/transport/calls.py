"""The calls to Telegram that deliver a parcel."""

import asyncio
import re
from contextlib import suppress
from typing import Any

from telegram import Bot, BotCommandScopeChat, Location
from telegram.error import BadRequest

from bot.transport.parcels import Parcel
from core.office.company import Company
from core.office.notices import Delivery, Notice

LONGEST_TEXT = 4096
LIVE_SECONDS = 2 * 3600  # after which a map stops moving, should the bot have stopped
UPLOAD_SECONDS = 20  # for any file, and more for each byte
SLOWEST_LINE = 50_000  # bytes a second

Keyboard = dict[str, object]  # a call's `reply_markup`, or nothing


async def deliver(bot: Bot, company: Company, chat: int, parcel: Parcel) -> list[int]:
    """Deliver it to that chat in Telegram. Return the messages that now show it."""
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
        return await _show_map(bot, chat, parcel, parcel.screen.location)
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
    first, *more = _split_text(parcel.html)
    correcting = parcel.row.delivery == Delivery.CORRECTION
    if correcting or not more:
        text = f"{first}\n…" if more else first
        edited = [message for message in parcel.edits if await _edit(bot, chat, message, text, keyboard)]
        if edited:
            return edited
    # Also when the message to edit has gone: its reader must still learn what it would have said.
    return [await _send(bot, company, chat, parcel, [first, *more], keyboard)]


async def _show_map(bot: Bot, chat: int, parcel: Parcel, point: tuple[float, float]) -> list[int]:
    """Move the live map, or else send one."""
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


async def _send(
    bot: Bot, company: Company, chat: int, parcel: Parcel, texts: list[str], keyboard: Keyboard
) -> int:
    silent = parcel.row.delivery != Delivery.LOUD
    if parcel.screen.photo:
        picture = await asyncio.to_thread(parcel.screen.photo)
        sent = await bot.send_photo(chat, picture, parcel.html, parse_mode="HTML", api_kwargs=keyboard)
    elif parcel.screen.document:
        name, make = parcel.screen.document
        content = await asyncio.to_thread(make, company)
        limit = UPLOAD_SECONDS + len(content) / SLOWEST_LINE
        sent = await bot.send_document(
            chat,
            content,
            parcel.html,
            parse_mode="HTML",
            filename=name,
            write_timeout=limit,
            read_timeout=limit,
        )
    else:
        for text in texts[:-1]:
            await _call_with_text(bot, "sendMessage", chat, text, disable_notification=silent)
            await asyncio.sleep(1)  # Telegram's pace for one chat
        last = await _call_with_text(
            bot, "sendMessage", chat, texts[-1], disable_notification=silent, **keyboard
        )
        return int(last["message_id"])
    return sent.message_id


async def _call_with_text(bot: Bot, method: str, chat: int, text: str, **more: object) -> Any:
    """Make the call, and return its answer as plain data. Parsing it would cost as much as the call."""
    style = {"parse_mode": "HTML", "link_preview_options": {"is_disabled": True}}
    return await bot.do_api_request(method, {"chat_id": chat, "text": text, **style, **more})


async def _edit(bot: Bot, chat: int, message: int, text: str, keyboard: Keyboard) -> bool:
    try:
        await _call_with_text(bot, "editMessageText", chat, text, message_id=message, **keyboard)
    except BadRequest as error:
        return "not modified" in error.message.lower()
    return True


async def _remove(bot: Bot, chat: int, message: int) -> None:
    """Delete a message. Telegram refuses that after 48 hours, so an older one is emptied instead."""
    try:
        await bot.delete_message(chat, message)
    except BadRequest:
        with suppress(BadRequest):
            await bot.edit_message_text("⬇️", chat, message)


def _split_text(html: str) -> list[str]:
    """Cut the text between lines, into parts that Telegram takes. Telegram counts in UTF-16 units."""

    def fits(text: str) -> bool:
        return len(text.encode("utf-16-le")) // 2 <= LONGEST_TEXT - 2

    if fits(html):
        return [html]
    parts = [""]
    for line in html.split("\n"):
        if not fits(line):
            line = re.sub(r"&[^;]*$", "", re.sub(r"<[^>]*>", "", line)[: LONGEST_TEXT // 2 - 2]) + "…"
        if fits(f"{parts[-1]}\n{line}"):
            parts[-1] += f"\n{line}"
        else:
            parts.append(line)
    return [part.strip() for part in parts if part.strip()]
