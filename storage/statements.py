"""Statements built in advance, on plain rows: the way for whatever every tap or message runs.

Building a statement, and making table objects of its rows, each cost more than running it.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from sqlalchemy import CursorResult, Executable, Table
from sqlmodel import Session, SQLModel

_VALUES_A_QUERY = 1000


def split_values(values: Collection[Any]) -> list[list[Any]]:
    """Split the values of an IN list, since databases limit a statement's parameters."""
    listed = list(values)
    return [listed[start : start + _VALUES_A_QUERY] for start in range(0, len(listed), _VALUES_A_QUERY)]


def tables(*models: type[SQLModel]) -> list[Table]:
    return [SQLModel.metadata.tables[str(model.__tablename__)] for model in models]


def run(session: Session, statement: Executable, **values: Any) -> "CursorResult[*tuple[Any, ...]]":
    """Run the statement. It sees the session's pending rows, but does not refresh its loaded objects."""
    session.flush()
    return session.connection().execute(statement, values)


def run_each(session: Session, statement: Executable, values: Sequence[Mapping[str, Any]]) -> None:
    """Run the statement once for each set of values."""
    if values:
        session.flush()
        session.connection().execute(statement, values)
