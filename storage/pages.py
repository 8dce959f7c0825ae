"""The messages of people's conversations in the browser."""

from collections.abc import Collection
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import bindparam, delete, insert, select, update
from sqlmodel import Session

from storage.statements import run, tables
from storage.tables import PageMessage

SHOWN = 100  # of a person's messages, the latest

(_page,) = tables(PageMessage)
_theirs = _page.c.person_id == bindparam("person")

_ADD = insert(_page).returning(_page.c.id)
_REWRITE = update(_page).where(_theirs, _page.c.id == bindparam("number"))
_REMOVE = delete(_page).where(_theirs, _page.c.id.in_(bindparam("numbers")))
_DIGESTS = select(*_page.c["id", "digest"]).where(_theirs).order_by(_page.c.id.desc()).limit(SHOWN)
_LATEST = _DIGESTS.with_only_columns(*_page.c["id", "sent_at", "content"])


class Body(NamedTuple):
    """What a message holds."""

    topic: str | None
    digest: str | None
    content: dict[str, Any]
    file: dict[str, Any] | None = None


def add(session: Session, person: int, now: datetime, body: Body) -> int:
    return int(run(session, _ADD, person_id=person, sent_at=now, **body._asdict()).scalar_one())


def rewrite(session: Session, person: int, number: int, body: Body) -> bool:
    """Return False if that person has no such message."""
    return run(session, _REWRITE, person=person, number=number, **body._asdict()).rowcount == 1


def remove(session: Session, person: int, numbers: Collection[int]) -> None:
    if numbers:
        run(session, _REMOVE, person=person, numbers=list(numbers))


def list_digests(session: Session, person: int) -> list[tuple[int, str | None]]:
    """List the ids and digests of the messages that are shown. They tell cheaply whether any has changed."""
    return [(number, digest) for number, digest in run(session, _DIGESTS, person=person)]


def list_messages(session: Session, person: int) -> list[tuple[int, datetime, dict[str, Any]]]:
    """List the id, the time and the content of those that are shown, oldest first."""
    return [(number, at, content) for number, at, content in run(session, _LATEST, person=person)][::-1]
