"""Noticing which rows a transaction changes, so that no use case has to say."""

from typing import Any, NamedTuple

from sqlalchemy import event
from sqlalchemy.orm.attributes import instance_state
from sqlmodel import Session


class Change(NamedTuple):
    """`was` has the earlier value of each column that was set. It is empty for a row that came or went."""

    row: object
    was: dict[str, Any]


@event.listens_for(Session, "before_flush")
def _note(session: Session, *_: object) -> None:
    session.info["has_written"] = True
    changes = session.info.setdefault("changes", [])
    changes += [Change(row, {}) for row in (*session.new, *session.deleted)]
    for row in session.dirty:
        was = instance_state(row).committed_state
        if was := {name: value for name, value in was.items() if value != getattr(row, name)}:
            changes.append(Change(row, was))


def take_changes(session: Session) -> list[Change]:
    """Return the changes since this was last called."""
    session.flush()
    changes: list[Change] = session.info.pop("changes", [])
    return changes
