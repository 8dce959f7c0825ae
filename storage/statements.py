"""Statements built in advance: each tap runs a dozen, and building one costs far more than running it."""

from typing import Any

from sqlalchemy import CursorResult, Executable
from sqlmodel import Session


def run(session: Session, statement: Executable, **values: Any) -> "CursorResult[*tuple[Any, ...]]":
    """Sees the session's pending rows, but leaves the objects that it has loaded as they are."""
    session.flush()
    return session.connection().execute(statement, values)
