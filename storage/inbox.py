"""Updates wait here from the moment they arrive until the transaction that handles them."""

from datetime import datetime, timedelta

from sqlmodel import Session, col, func, or_, select

from storage.tables import Incoming


def keep(session: Session, update: Incoming) -> None:
    """Store the update, unless it, or the tap that it carries, has been seen."""
    same = col(Incoming.update_id) == update.update_id
    if update.tap_id:
        same = or_(same, col(Incoming.tap_id) == update.tap_id)
    if session.exec(select(Incoming.id).where(same)).first() is None:
        session.add(update)


def oldest(session: Session) -> Incoming | None:
    waiting = select(Incoming).where(col(Incoming.handled) == False).order_by(col(Incoming.id)).limit(1)  # noqa: E712
    return session.exec(waiting).first()


def close(session: Session, number: int) -> bool:
    """Mark the update as handled. False if another process got there first."""
    update = session.get(Incoming, number)
    if update is None or update.handled:
        return False
    update.handled, update.payload = True, None
    return True


def count_in_minute_to(session: Session, update: Incoming) -> int:
    """How many updates its chat has sent in the minute that ends with this one."""
    since: datetime = update.received_at - timedelta(minutes=1)
    recent = select(func.count()).where(
        Incoming.chat_id == update.chat_id, Incoming.id <= update.id, Incoming.received_at > since
    )
    return session.exec(recent).one()
