"""Updates wait here from the moment they arrive until the transaction that handles them."""

from datetime import timedelta

from sqlalchemy import bindparam, false, func, insert, select, update
from sqlmodel import Session

from storage.statements import run, tables
from storage.tables import Incoming

(_inbox,) = tables(Incoming)
_waiting = _inbox.c.handled == false()

_SEEN = select(_inbox.c.id).where(
    (_inbox.c.update_id == bindparam("update")) | (_inbox.c.tap_id == bindparam("tap"))
)
_KEEP = insert(_inbox)
_OLDEST = select(_inbox).where(_waiting).order_by(_inbox.c.id).limit(1)
_LATEST = select(func.max(_inbox.c.id))
_CLOSE = update(_inbox).where(_inbox.c.id == bindparam("number"), _waiting).values(handled=True, payload=None)
_COUNT = select(func.count()).where(
    _inbox.c.chat_id == bindparam("chat"),
    _inbox.c.id <= bindparam("last"),
    _inbox.c.received_at > bindparam("since"),
)


def keep(session: Session, row: Incoming) -> None:
    """Store the update, unless it, or the tap that it carries, has been seen."""
    if run(session, _SEEN, update=row.update_id, tap=row.tap_id).first() is None:
        run(session, _KEEP, **row.model_dump(exclude={"id"}))


def oldest(session: Session) -> Incoming | None:
    """A copy, which outlives the transaction."""
    found = run(session, _OLDEST).mappings().first()
    return Incoming(**found) if found else None


def latest(session: Session) -> int | None:
    """Changes whenever an update arrives, at any process."""
    return run(session, _LATEST).scalar()


def close(session: Session, number: int) -> bool:
    """Mark the update as handled. False if another process got there first."""
    return run(session, _CLOSE, number=number).rowcount == 1


def count_in_minute_to(session: Session, row: Incoming) -> int:
    """How many updates its chat has sent in the minute that ends with this one."""
    since = row.received_at - timedelta(minutes=1)
    return int(run(session, _COUNT, chat=row.chat_id, last=row.id, since=since).scalar_one())
