"""Telegram's updates: storing them, and passing each to its handler."""

import json
from datetime import timedelta
from typing import Any

from telegram import Bot, Chat, ChatMember, Location, Message, Update

from bot.handlers import routes
from bot.handlers.turn import Turn
from bot.views import general, problems
from core.dispatch import members
from core.office.office import Office
from core.text import clean, make_digest
from core.tracking.sightings import Fix, make_fix
from storage import inbox
from storage.outbox import Channel

FROM_PEOPLE = ["message", "edited_message", "callback_query"]
_LONGEST_WAIT = timedelta(hours=48)


def _dig(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _is_id(value: Any) -> bool:
    return type(value) is int and 0 <= value < 2**63


def has_id(update: Any) -> bool:
    return _is_id(_dig(update, "update_id"))


def find_user(update: Any) -> tuple[int | None, str]:
    """Return the id and the language of whoever sent a raw update."""
    sender = next(filter(None, (_dig(update, kind, "from") for kind in FROM_PEOPLE)), None)
    user = _dig(sender, "id")
    return user if _is_id(user) else None, str(_dig(sender, "language_code"))


def store(office: Office, updates: list[Any]) -> None:
    """Put the raw updates into the inbox."""
    for update in updates:
        tap, (user, _) = _dig(update, "callback_query", "id"), find_user(update)
        inbox.keep(
            office.session,
            update_id=update["update_id"],
            tap_id=ascii(tap) if tap else None,
            chat_id=user,
            payload=json.dumps(update),
            now=office.now,
        )


def parse(row: inbox.Waiting, bot: Bot) -> Update:
    """Parse a stored update. Of a tapped message, only the id and the chat are kept: the rest is slow."""
    update = json.loads(row.payload)
    if message := (tap := update.get("callback_query", {})).get("message"):
        # With date 0, the library reads it as Telegram's short form of a message.
        tap["message"] = {"message_id": message["message_id"], "chat": message["chat"], "date": 0}
    return Update.de_json(update, bot)


def handle(office: Office, row: inbox.Waiting, update: Update, bot_name: str) -> str | None:
    """Do what the update asks for. Return the toast that answers it, if any."""
    if update.my_chat_member:
        blocked = update.my_chat_member.new_chat_member.status == ChatMember.BANNED
        if person := members.find_by_telegram_id(office, update.my_chat_member.chat.id):
            members.set_reachable(office, person.id, not blocked)
    elif _says_something_new(office, row, update) and (turn := make_turn(office, update, bot_name)):
        excess = inbox.count_last_minute(office.session, row) - office.site.limits.messages_per_minute
        _route(turn, update, excess)
        return turn.toast
    return None


def make_turn(office: Office, update: Update, bot_name: str) -> Turn | None:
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
        bot_name,
        said_at,
        tap.message.message_id if tap and tap.message else None,
        message.message_id if message else None,
    )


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
