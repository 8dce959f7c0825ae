"""Messages wait here from the transaction that causes them until Telegram has taken them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import bindparam, delete, func, insert, select, union, update
from sqlalchemy.exc import DBAPIError
from sqlmodel import Session

from storage.statements import run, run_each, tables
from storage.tables import Card, Outgoing

DATABASE_ERRORS = DBAPIError
_TOPICS_A_QUERY = 1000  # databases limit a statement's parameters

_outbox, _card = tables(Outgoing, Card)
_numbered = _outbox.c.id == bindparam("number")
_that_message = _card.c.chat_id == bindparam("chat"), _card.c.message_id == bindparam("message")

_ADD = insert(_outbox)
_SUPERSEDE = delete(_outbox).where(
    _outbox.c.held_until.is_(None),
    *(_outbox.c[name] == bindparam(name) for name in ("chat_id", "topic", "kind", "delivery")),
)
_SIZE = select(func.count()).select_from(_outbox)
_REMOVE = delete(_outbox).where(_numbered)
_UPDATE = update(_outbox).where(_numbered)
_MESSAGES = select(_card.c.message_id, _card.c.digest).where(
    _card.c.topic == bindparam("topic"), _card.c.chat_id == bindparam("chat")
)
_FORGET = delete(_card).where(*_that_message)
_RETOPIC = update(_card).where(*_that_message)
_RECORD = insert(_card)
_TOLD = union(
    *(
        select(rows.c.topic, rows.c.chat_id).where(rows.c.topic.in_(bindparam("topics")))
        for rows in (_card, _outbox)
    )
)


@dataclass(frozen=True)
class Letter:
    """A message for `chats`. With None, it is for those told about the topic, `but` some."""

    chats: Sequence[int] | None
    kind: str
    facts: dict[str, Any]
    delivery: str
    topic: str | None
    needed_at: datetime
    but: Collection[int] = ()


def post(session: Session, letters: Sequence[Letter]) -> None:
    """As if one by one. A letter that makes no sound takes the place of a like one that still waits."""
    told = chats_told_about(session, {one.topic for one in letters if one.topic and one.chats is None})
    rows: dict[object, dict[str, Any]] = {}
    for position, letter in enumerate(letters):
        readers = told[letter.topic or ""]
        chats = sorted(readers.difference(letter.but)) if letter.chats is None else letter.chats
        readers.update(chats)
        quiet = letter.delivery != "loud" and letter.topic
        message = {
            name: getattr(letter, name) for name in ("kind", "facts", "delivery", "topic", "needed_at")
        }
        for chat in chats:
            key = (chat, letter.topic, letter.kind, letter.delivery) if quiet else (chat, position)
            rows.pop(key, None)
            rows[key] = {"chat_id": chat, **message}
    run_each(
        session,
        _SUPERSEDE,
        [row for row in rows.values() if row["delivery"] != "loud" and row["topic"]],
    )
    run_each(session, _ADD, list(rows.values()))


def size(session: Session) -> int:
    return int(run(session, _SIZE).scalar_one())


def remove(session: Session, number: int) -> None:
    run(session, _REMOVE, number=number)


def hold(session: Session, number: int, until: datetime, attempts: int) -> None:
    run(session, _UPDATE, number=number, held_until=until, attempts=attempts)


def complete(session: Session, number: int, facts: dict[str, Any]) -> None:
    run(session, _UPDATE, number=number, facts=facts, held_until=None)


def messages_about(session: Session, topic: str, chat_id: int) -> dict[int, str | None]:
    """Oldest first, each with its digest."""
    return dict(sorted(run(session, _MESSAGES, topic=topic, chat=chat_id).all()))


def record(
    session: Session,
    chat_id: int,
    message_id: int,
    topic: str | None,
    now: datetime,
    digest: str | None = None,
) -> None:
    """What that message is about from now on."""
    values = {"topic": topic, "sent_at": now, "digest": digest}
    if not topic:
        run(session, _FORGET, chat=chat_id, message=message_id)
    elif not run(session, _RETOPIC, chat=chat_id, message=message_id, **values).rowcount:
        run(session, _RECORD, chat_id=chat_id, message_id=message_id, **values)


def topics(session: Session, chat_id: int | None = None) -> list[str]:
    """Those on which that chat, or any, holds a message."""
    held = select(_card.c.topic).distinct().order_by(_card.c.topic)
    return list(run(session, held if chat_id is None else held.where(_card.c.chat_id == chat_id)).scalars())


def chats_told_about(session: Session, topics: Collection[str]) -> defaultdict[str, set[int]]:
    """For each topic, the chats that hold a message about it, or are about to."""
    told, asked = defaultdict(set), list(topics)
    for start in range(0, len(asked), _TOPICS_A_QUERY):
        for topic, chat in run(session, _TOLD, topics=asked[start : start + _TOPICS_A_QUERY]):
            told[topic].add(chat)
    return told
