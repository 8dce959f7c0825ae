"""Statements built in advance, on plain rows: the way for whatever every tap or message runs.

Building a statement, and making table objects of its rows, each cost more than running it.
"""

from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Any, TypeVar

from sqlalchemy import CursorResult, Executable, Table, bindparam
from sqlalchemy.orm.util import identity_key
from sqlmodel import Session, SQLModel, select
from sqlmodel.sql.expression import SelectOfScalar

_VALUES_A_QUERY = 1000

Row = TypeVar("Row", bound=SQLModel)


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


def find_row(session: Session, model: type[Row], key: object) -> Row | None:
    """Do as `session.get`, which builds its statement every time. A key of several columns is a tuple."""
    identity = identity_key(model, key if isinstance(key, tuple) else (key,))
    loaded: Row | None = session.identity_map.get(identity)
    values = {f"key{place}": value for place, value in enumerate(identity[1])}
    return loaded or session.exec(_select_by_key(model), params=values).first()


@cache
def _select_by_key(model: type[Row]) -> SelectOfScalar[Row]:
    columns = enumerate(tables(model)[0].primary_key)
    return select(model).where(*(column == bindparam(f"key{place}") for place, column in columns))


def run_each(session: Session, statement: Executable, values: Sequence[Mapping[str, Any]]) -> None:
    """Run the statement once for each set of values."""
    if values:
        session.flush()
        session.connection().execute(statement, values)
