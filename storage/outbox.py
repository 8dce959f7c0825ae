"""Messages wait here from the transaction that causes them until Telegram has taken them."""

from collections.abc import Collection
from datetime import datetime

from sqlalchemy import bindparam, delete, insert, select, union, update
from sqlalchemy.exc import DBAPIError
from sqlmodel import Session, SQLModel

from storage.statements import run
from storage.tables import Outgoing

DATABASE_ERRORS = DBAPIError

_outbox, _card = SQLModel.metadata.tables["outbox"], SQLModel.metadata.tables["card"]
_numbered = _outbox.c.id == bindparam("number")
_correcting = _outbox.c.delivery == "correction"
_answers_a_tap = _outbox.c.facts["edits"].as_string().is_not(None)
_held = _outbox.c.held_until > bindparam("now")
# Menus have a flood limit of their own, with waits of many minutes, so one holds up only itself.
_held_chats = select(_outbox.c.chat_id).where(_held, _outbox.c.kind != "menu")
_about = _card.c.topic == bindparam("topic")

_FREE = (
    select(_outbox.c.chat_id, _outbox.c.id, _answers_a_tap, _correcting)
    .where(_outbox.c.chat_id.not_in(_held_chats), _outbox.c.held_until.is_(None) | ~_held)
    .order_by(_outbox.c.needed_at, _outbox.c.id)
)
_ONE = select(_outbox).where(_numbered)
_ANY = select(_outbox.c.id).limit(1)
_REMOVE = delete(_outbox).where(_numbered)
_HOLD = update(_outbox).where(_numbered)
_MESSAGES = select(_card.c.message_id).where(_about, _card.c.chat_id == bindparam("chat"))
_FORGET = delete(_card).where(
    _card.c.chat_id == bindparam("chat"), _card.c.message_id == bindparam("message")
)
_RECORD = insert(_card)
_TOLD = union(
    select(_card.c.chat_id).where(_about),
    select(_outbox.c.chat_id).where(_outbox.c.topic == bindparam("topic")),
)


def next_for_each_chat(
    session: Session, now: datetime, busy: Collection[int], full: Collection[int], most: int
) -> list[Outgoing]:
    """Each chat's most pressing message, the most pressing first. A `full` chat takes only a tap's answer."""
    if most <= 0:
        return []
    rows = run(session, _FREE, now=now).all()
    heads = {chat: (number, tapped) for chat, number, tapped, _ in reversed(rows)}
    # Corrections come in hundreds when a day is replanned, and nobody waits for them.
    awaited = [chat for chat, _, _, corrects in rows if not corrects]
    chats = dict.fromkeys(awaited + [row.chat_id for row in rows])
    ready = [heads[chat][0] for chat in chats if chat not in busy and (heads[chat][1] or chat not in full)]
    return [Outgoing(**run(session, _ONE, number=number).mappings().one()) for number in ready[:most]]


def is_empty(session: Session) -> bool:
    return run(session, _ANY).first() is None


def remove(session: Session, number: int) -> None:
    run(session, _REMOVE, number=number)


def hold(session: Session, number: int, until: datetime, attempts: int) -> None:
    run(session, _HOLD, number=number, held_until=until, attempts=attempts)


def messages_about(session: Session, topic: str, chat_id: int) -> list[int]:
    """Oldest first."""
    return sorted(run(session, _MESSAGES, topic=topic, chat=chat_id).scalars())


def record(session: Session, chat_id: int, message_id: int, topic: str | None, now: datetime) -> None:
    """What that message is about from now on."""
    run(session, _FORGET, chat=chat_id, message=message_id)
    if topic:
        run(session, _RECORD, chat_id=chat_id, message_id=message_id, topic=topic, sent_at=now)


def chats_told_about(session: Session, topic: str) -> set[int]:
    """The chats that hold a message about the topic, or are about to."""
    return set(run(session, _TOLD, topic=topic).scalars())
