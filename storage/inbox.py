"""Updates wait here from the moment they arrive until the transaction that handles them."""

from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import bindparam, exists, false, func, insert, select, update
from sqlmodel import Session

from storage.statements import run, tables
from storage.tables import Incoming

(_inbox,) = tables(Incoming)
_waiting = _inbox.c.handled == false()
_given = {
    column.name: bindparam(column.name, type_=column.type)
    for column in _inbox.c["update_id", "tap_id", "chat_id", "payload", "received_at"]
}
_seen = exists().where((_inbox.c.update_id == _given["update_id"]) | (_inbox.c.tap_id == _given["tap_id"]))

_KEEP = insert(_inbox).from_select([*_given], select(*_given.values()).where(~_seen))
_LATEST = select(func.max(_inbox.c.id))
_OLDEST = (
    select(
        *_inbox.c["id", "update_id", "chat_id", "payload", "received_at"],
        _inbox.c.id == _LATEST.correlate(None).scalar_subquery(),
    )
    .where(_waiting)
    .order_by(_inbox.c.id)
    .limit(1)
)
# Not by the row's id, which changes if the update is rolled back and stored again
_CLOSE = (
    update(_inbox)
    .where(_inbox.c.update_id == bindparam("number"), _waiting)
    .values(handled=True, payload=None)
)
_COUNT = select(func.count()).where(
    _inbox.c.chat_id == bindparam("chat"),
    _inbox.c.id <= bindparam("last"),
    _inbox.c.received_at > bindparam("since"),
)
_NOTE_TEXT = update(_inbox).where(_inbox.c.id == bindparam("number"))
_LAST_TEXT = (
    select(_inbox.c.digest)
    .where(_inbox.c.chat_id == bindparam("chat"), _inbox.c.message_id == bindparam("message"))
    .order_by(_inbox.c.id.desc())
    .limit(1)
)


class Waiting(NamedTuple):
    """An update that is not handled yet. `last`: none has come since."""

    id: int
    update_id: int
    chat_id: int | None
    payload: str
    received_at: datetime
    last: bool


def keep(
    session: Session, update_id: int, tap_id: str | None, chat_id: int | None, payload: str, now: datetime
) -> None:
    """Store the update, unless it, or the tap that it carries, has been seen."""
    run(session, _KEEP, update_id=update_id, tap_id=tap_id, chat_id=chat_id, payload=payload, received_at=now)


def oldest(session: Session) -> Waiting | None:
    found = run(session, _OLDEST).first()
    return Waiting(*found) if found else None


def latest(session: Session) -> int | None:
    """Return a value that changes whenever an update arrives, at any process."""
    return run(session, _LATEST).scalar()


def close(session: Session, row: Waiting) -> bool:
    """Mark the update as handled. False if another process got there first."""
    return run(session, _CLOSE, number=row.update_id).rowcount == 1


def note_text(session: Session, row: Waiting, message: int, digest: str) -> None:
    run(session, _NOTE_TEXT, number=row.id, message_id=message, digest=digest)


def find_digest(session: Session, row: Waiting, message: int) -> str | None:
    """Find the digest of what that message of the row's chat last said, if it is recent."""
    return run(session, _LAST_TEXT, chat=row.chat_id, message=message).scalar()


def count_last_minute(session: Session, row: Waiting) -> int:
    """Count the updates that its chat has sent in the minute that ends with this one."""
    since = row.received_at - timedelta(minutes=1)
    return int(run(session, _COUNT, chat=row.chat_id, last=row.id, since=since).scalar_one())
