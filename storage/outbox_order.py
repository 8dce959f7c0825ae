"""Which of the outbox's messages go next: answers, then notices by when they are needed, then corrections.

Corrections come in hundreds when a day is replanned, and nobody waits for them.
"""

from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import bindparam, case, func, or_, select, tuple_
from sqlmodel import Session

from storage.outbox import Channel
from storage.statements import run, tables
from storage.tables import Outgoing

ANSWERS = "reply", "quote", "preview"

(_outbox,) = tables(Outgoing)
_head, _other = _outbox.alias(), _outbox.alias()
_now = bindparam("now", type_=_outbox.c.held_until.type)
_ours, _head_ours, _other_ours = (rows.c.channel == bindparam("by") for rows in (_outbox, _head, _other))
_free, _head_free = (rows.c.held_until.is_(None) | (rows.c.held_until <= _now) for rows in (_outbox, _head))
# These hold up only themselves: a workbook's upload can take minutes, and so can a menu's flood limit.
_holds_its_chat = (_outbox.c.kind != "menu") & (_outbox.c.kind != "account")
_held_chats = select(_outbox.c.chat_id).where(_ours, _outbox.c.held_until > _now, _holds_its_chat)

_answer = func.min(case((or_(*(_outbox.c.kind == kind for kind in ANSWERS)), _outbox.c.needed_at))).label(
    "answer"
)
_notice = func.min(case((_outbox.c.delivery != "correction", _outbox.c.needed_at))).label("notice")
_oldest = func.min(_outbox.c.id).label("oldest")
_chats = (
    select(_outbox.c.chat_id, _answer, _notice, _oldest, func.count().label("waiting"))
    .where(_ours, _outbox.c.chat_id.not_in(_held_chats), _free)
    .group_by(_outbox.c.chat_id)
    .order_by(_answer.nulls_last(), _notice.nulls_last(), _oldest)
    .limit(bindparam("most"))
    .subquery()
)

# A correction keeps its place before other word on its topic, which it would otherwise overwrite.
# That word is listed once: looking for it row by row takes seconds in a chat with a long backlog.
_other_word = select(_other.c.chat_id, _other.c.topic).where(
    _other_ours, _other.c.delivery != "correction", _other.c.topic.is_not(None)
)
_can_wait = case(
    (_head.c.delivery != "correction", 0),
    (_head.c.topic.is_(None), 1),
    (tuple_(_head.c.chat_id, _head.c.topic).in_(_other_word), 0),
    else_=1,
)
_first_in_chat = (
    select(_head.c.id)
    .where(_head.c.chat_id == _chats.c.chat_id, _head_ours, _head_free)
    .order_by(_can_wait, _head.c.needed_at, _head.c.id)
    .limit(1)
    .correlate(_chats)
)
_HEADS = (
    select(
        *_outbox.c["id", "chat_id", "channel", "kind", "facts", "delivery", "topic", "attempts", "needed_at"],
        _chats.c.answer.is_not(None),
        _chats.c.waiting,
    )
    .join_from(_chats, _outbox, _outbox.c.id == _first_in_chat.scalar_subquery())
    .order_by(_chats.c.answer.nulls_last(), _chats.c.notice.nulls_last(), _chats.c.oldest)
)


class Head(NamedTuple):
    """A chat's next message. `waiting` counts the chat's messages. `awaited`: one of them is an answer."""

    id: int
    chat_id: int
    channel: Channel
    kind: str
    facts: dict[str, Any]
    delivery: str
    topic: str | None
    attempts: int
    needed_at: datetime
    awaited: bool
    waiting: int = 1


def heads(session: Session, channel: Channel, now: datetime, most: int) -> list[Head]:
    return [Head(*row) for row in run(session, _HEADS, by=channel, now=now, most=most)]
