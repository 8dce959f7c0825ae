"""Messages wait here from the transaction that causes them until their chat has them.

A person has up to two chats, one by each channel: Telegram, and the page in their browser.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import bindparam, delete, func, insert, literal, select, true, union, update
from sqlalchemy.exc import DBAPIError
from sqlmodel import Session

from storage.statements import run, run_each, split_values, tables
from storage.tables import OWN_IDS, Card, Outgoing, PageMessage, Person

DATABASE_ERRORS = DBAPIError


class Channel(StrEnum):
    TELEGRAM = "telegram"
    PAGE = "page"


_outbox, _card, _page, _person = tables(Outgoing, Card, PageMessage, Person)
_numbered = _outbox.c.id == bindparam("number")
_that_message = _card.c.chat_id == bindparam("chat"), _card.c.message_id == bindparam("message")

_ADD = insert(_outbox)
_SUPERSEDE = delete(_outbox).where(
    _outbox.c.held_until.is_(None),
    *(_outbox.c[name] == bindparam(name) for name in ("chat_id", "channel", "topic", "kind", "delivery")),
)
_SIZE = select(func.count()).where(_outbox.c.channel.in_(bindparam("channels")))
_REMOVE = delete(_outbox).where(_numbered)
_UPDATE = update(_outbox).where(_numbered)
_MESSAGES = {
    Channel.TELEGRAM: select(_card.c.message_id, _card.c.digest).where(
        _card.c.topic == bindparam("topic"), _card.c.chat_id == bindparam("chat")
    ),
    Channel.PAGE: select(_page.c.id, _page.c.digest).where(
        _page.c.topic == bindparam("topic"), _page.c.person_id == bindparam("chat")
    ),
}
_FORGET = delete(_card).where(*_that_message)
_RETOPIC = update(_card).where(*_that_message)
_RECORD = insert(_card)
_TOLD = union(
    *(
        select(rows.c.topic, chat, channel).where(rows.c.topic.in_(bindparam("topics")))
        for rows, chat, channel in (
            (_outbox, _outbox.c.chat_id, _outbox.c.channel),
            (_card, _card.c.chat_id, literal(Channel.TELEGRAM.value)),
            (_page, _page.c.person_id, literal(Channel.PAGE.value)),
        )
    )
)
_WITH_A_PAGE = select(_person.c.id, _person.c.linked_id, _person.c.signed_in).where(
    _person.c.id.in_(bindparam("people")), _person.c.signed_in | (_person.c.id >= OWN_IDS.start)
)

Chat = tuple[int, str]  # a person and a channel


@dataclass(frozen=True)
class Letter:
    """A message for some people. With None, it is for the chats told about the topic, `but` some people's.

    It goes by each of their channels, unless it names one.
    """

    chats: Sequence[int] | None
    kind: str
    facts: dict[str, Any]
    delivery: str
    topic: str | None
    needed_at: datetime
    but: Collection[int] = ()
    channel: Channel | None = None


def post(session: Session, letters: Sequence[Letter]) -> set[str]:
    """Queue the letters as if one by one, and return the channels that have gained a message.

    A letter that makes no sound takes the place of a like one that still waits.
    """
    channels = find_channels(session, {who for one in letters if not one.channel for who in one.chats or ()})
    told = chats_told_about(session, {one.topic for one in letters if one.topic and one.chats is None})
    rows: dict[object, dict[str, Any]] = {}
    for position, letter in enumerate(letters):
        readers = told[letter.topic or ""]
        if letter.chats is None:
            chats = sorted(chat for chat in readers if chat[0] not in letter.but)
        elif letter.channel:
            chats = [(person, letter.channel) for person in letter.chats]
        else:
            chats = [(person, channel) for person in letter.chats for channel in channels[person]]
        readers.update(chats)
        quiet = letter.delivery != "loud" and letter.topic
        message = {
            name: getattr(letter, name) for name in ("kind", "facts", "delivery", "topic", "needed_at")
        }
        for chat in chats:
            key = (chat, letter.topic, letter.kind, letter.delivery) if quiet else (chat, position)
            rows.pop(key, None)
            rows[key] = {"chat_id": chat[0], "channel": chat[1], **message}
    run_each(
        session,
        _SUPERSEDE,
        [row for row in rows.values() if row["delivery"] != "loud" and row["topic"]],
    )
    run_each(session, _ADD, list(rows.values()))
    return {row["channel"] for row in rows.values()}


def find_channels(session: Session, people: Collection[int]) -> dict[int, list[Channel]]:
    """Find each person's channels. Without Telegram, their page is kept even while they are signed out."""
    found = {person: [] if person in OWN_IDS else [Channel.TELEGRAM] for person in people}
    for some in split_values(people):
        for person, linked_id, signed_in in run(session, _WITH_A_PAGE, people=some):
            found[person] += [Channel.TELEGRAM] if linked_id else []
            found[person] += [Channel.PAGE] if signed_in or not linked_id else []
    return found


def size(session: Session, channels: Collection[Channel] = tuple(Channel)) -> int:
    return int(run(session, _SIZE, channels=list(channels)).scalar_one())


def remove(session: Session, number: int) -> None:
    run(session, _REMOVE, number=number)


def hold(session: Session, number: int, until: datetime, attempts: int) -> None:
    run(session, _UPDATE, number=number, held_until=until, attempts=attempts)


def complete(session: Session, number: int, facts: dict[str, Any]) -> None:
    run(session, _UPDATE, number=number, facts=facts, held_until=None)


def messages_about(session: Session, topic: str, chat_id: int, channel: Channel) -> dict[int, str | None]:
    """List that chat's messages about the topic, oldest first, each with its digest."""
    return dict(sorted(run(session, _MESSAGES[channel], topic=topic, chat=chat_id).all()))


def record(
    session: Session,
    chat_id: int,
    message_id: int,
    topic: str | None,
    now: datetime,
    digest: str | None = None,
) -> None:
    """Record what that message in Telegram is about from now on."""
    values = {"topic": topic, "sent_at": now, "digest": digest}
    if not topic:
        run(session, _FORGET, chat=chat_id, message=message_id)
    elif not run(session, _RETOPIC, chat=chat_id, message=message_id, **values).rowcount:
        run(session, _RECORD, chat_id=chat_id, message_id=message_id, **values)


def topics(session: Session, chat_id: int | None = None) -> list[str]:
    """List the topics on which that person, or anybody, holds a message."""
    held = (
        select(rows.c.topic).where(rows.c.topic.is_not(None), true() if chat_id is None else owner == chat_id)
        for rows, owner in ((_card, _card.c.chat_id), (_page, _page.c.person_id))
    )
    return sorted(run(session, union(*held)).scalars())


def chats_told_about(session: Session, topics: Collection[str]) -> defaultdict[str, set[Chat]]:
    """List for each topic the chats that hold a message about it, or are about to."""
    told = defaultdict(set)
    for some in split_values(topics):
        for topic, person, channel in run(session, _TOLD, topics=some):
            told[topic].add((person, channel))
    return told
