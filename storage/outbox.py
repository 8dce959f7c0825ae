"""Messages wait here from the transaction that causes them until Telegram has taken them."""

from collections.abc import Collection
from datetime import datetime

from sqlmodel import Session, col, delete, select, update

from storage.tables import Card, Outgoing


def next_for_each_chat(session: Session, now: datetime, skip: Collection[int], most: int) -> list[Outgoing]:
    """Each chat's most pressing message, the most pressing first."""
    held = select(Outgoing.chat_id).where(col(Outgoing.held_until) > now)
    free = select(Outgoing).where(col(Outgoing.chat_id).not_in(held), col(Outgoing.chat_id).not_in(skip))
    heads: dict[int, Outgoing] = {}
    for message in session.exec(free.order_by(col(Outgoing.needed_at), col(Outgoing.id)).limit(most)):
        heads.setdefault(message.chat_id, message)
    return list(heads.values())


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


def message_about(session: Session, topic: str, chat_id: int) -> int | None:
    card = session.get(Card, (topic, chat_id))
    return card.message_id if card else None


def record(session: Session, topic: str, chat_id: int, message_id: int, now: datetime) -> None:
    session.merge(Card(topic=topic, chat_id=chat_id, message_id=message_id, sent_at=now))


def chats_told_about(session: Session, topic: str) -> set[int]:
    """The chats that hold a message about the topic, or are about to."""
    sent = session.exec(select(Card.chat_id).where(Card.topic == topic))
    queued = session.exec(select(Outgoing.chat_id).where(Outgoing.topic == topic))
    return {*sent, *queued}
