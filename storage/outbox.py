"""Messages wait here from the transaction that causes them until Telegram has taken them."""

from collections.abc import Collection
from datetime import datetime

from sqlalchemy.exc import DBAPIError
from sqlmodel import Session, col, delete, insert, or_, select, update

from storage.tables import Card, Outgoing

DATABASE_ERRORS = DBAPIError


def next_for_each_chat(
    session: Session, now: datetime, busy: Collection[int], full: Collection[int], most: int
) -> list[Outgoing]:
    """Each chat's most pressing message, the most pressing first. A `full` chat takes no new message."""
    if most <= 0:
        return []
    held = select(Outgoing.chat_id).where(col(Outgoing.held_until) > now)
    editing = or_(
        col(Outgoing.delivery) == "correction", col(Outgoing.facts)["edits"].as_string().is_not(None)
    )
    free = select(Outgoing.chat_id, Outgoing.id, editing).where(col(Outgoing.chat_id).not_in(held))
    passed, numbers = set(busy), []
    for chat, number, edits in session.exec(free.order_by(col(Outgoing.needed_at), col(Outgoing.id))):
        if chat not in passed and (edits or chat not in full):
            numbers.append(number)
        passed.add(chat)
    return [session.get_one(Outgoing, number) for number in numbers[:most]]


def is_empty(session: Session) -> bool:
    return session.exec(select(Outgoing.id).limit(1)).first() is None


def remove(session: Session, number: int) -> None:
    session.exec(delete(Outgoing).where(col(Outgoing.id) == number))


def hold(session: Session, number: int, until: datetime, attempts: int) -> None:
    session.exec(
        update(Outgoing).where(col(Outgoing.id) == number).values(held_until=until, attempts=attempts)
    )


def release_all(session: Session) -> None:
    """Take back what a process that died was in the middle of sending."""
    session.exec(update(Outgoing).where(col(Outgoing.attempts) == 0).values(held_until=None))


def messages_about(session: Session, topic: str, chat_id: int) -> list[int]:
    return list(session.exec(select(Card.message_id).where(Card.topic == topic, Card.chat_id == chat_id)))


def record(session: Session, chat_id: int, message_id: int, topic: str | None, now: datetime) -> None:
    """What that message is about from now on."""
    session.exec(delete(Card).where(col(Card.chat_id) == chat_id, col(Card.message_id) == message_id))
    if topic:
        session.exec(insert(Card).values(chat_id=chat_id, message_id=message_id, topic=topic, sent_at=now))


def chats_told_about(session: Session, topic: str) -> set[int]:
    """The chats that hold a message about the topic, or are about to."""
    sent = session.exec(select(Card.chat_id).where(Card.topic == topic))
    queued = session.exec(select(Outgoing.chat_id).where(Outgoing.topic == topic))
    return {*sent, *queued}
