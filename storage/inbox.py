"""Updates wait here from the moment they arrive until the transaction that handles them."""

from datetime import timedelta

from sqlmodel import Session, col, func, or_, select, update

from storage.tables import Incoming


def keep(session: Session, row: Incoming) -> None:
    """Store the update, unless it, or the tap that it carries, has been seen."""
    same = col(Incoming.update_id) == row.update_id
    if row.tap_id:
        same = or_(same, col(Incoming.tap_id) == row.tap_id)
    if session.exec(select(Incoming.id).where(same)).first() is None:
        session.add(row)


def oldest(session: Session) -> Incoming | None:
    waiting = select(Incoming).where(col(Incoming.handled) == False).order_by(col(Incoming.id)).limit(1)  # noqa: E712
    return session.exec(waiting).first()


def close(session: Session, number: int) -> bool:
    """Mark the update as handled. False if another process got there first."""
    waiting = update(Incoming).where(col(Incoming.id) == number, ~col(Incoming.handled))
    return session.exec(waiting.values(handled=True, payload=None)).rowcount == 1


def count_in_minute_to(session: Session, row: Incoming) -> int:
    """How many updates its chat has sent in the minute that ends with this one."""
    since = row.received_at - timedelta(minutes=1)
    recent = select(func.count()).where(
        Incoming.chat_id == row.chat_id, Incoming.id <= row.id, Incoming.received_at > since
    )
    return session.exec(recent).one()
