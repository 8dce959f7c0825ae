"""Moving a site from SQLite to PostgreSQL. It knows the tables only from their metadata."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import JSON, URL, Connection, MetaData, Result, Table, Text, cast, column, func, select, sql
from sqlalchemy.exc import DataError
from sqlalchemy.schema import AddConstraint, DropConstraint
from sqlmodel import SQLModel

import storage.tables  # noqa: F401  (fills the metadata)
from storage.backup import copy_sqlite, is_open_elsewhere, require_file, scratch, sqlite_file
from storage.database import StorageError, unusable
from storage.schema import is_current, last_ids, migrate, migrating, upgrade

BATCH = 2000


def move_to_postgres(source: Path, url: str) -> int:
    """Move all the data in one transaction, or nothing. Return the number of rows."""
    require_file(source)
    if sqlite_file(url):
        raise StorageError("it is SQLite; first set `database` to the PostgreSQL database to move into")
    is_current(url)  # refuses a newer schema, or an encoding that will not do
    tables = list(SQLModel.metadata.tables.values())
    with _make_upgraded_copy(source) as old, migrating(url) as config:
        upgrade(config)
        new: Connection = config.attributes["connection"]
        if any(new.execute(select(table).limit(1)).first() for table in tables):
            raise StorageError("it holds data already, and is left as it is; move into a new, empty database")
        with _suspend_foreign_keys(new):
            for table in tables:
                _copy(table, old, new)
        rows = sum(_compare(table, old, new) for table in tables)
        _carry_counters(tables, old, new)
        return rows


@contextmanager
def _make_upgraded_copy(source: Path) -> Iterator[Connection]:
    """Yield a copy with the newest schema. The source stays as it is."""
    if is_open_elsewhere(source):  # what the bot wrote from now on would be left behind
        raise StorageError(f"{source} is in use; stop the bot first")
    with scratch("moving.db") as copy:
        copy_sqlite(source, copy)
        url = URL.create("sqlite", database=str(copy)).render_as_string()
        try:
            migrate(url)
        except StorageError as error:
            raise StorageError(f"cannot take {source}: {error}") from error
        with migrating(url) as config:
            yield config.attributes["connection"]


@contextmanager
def _suspend_foreign_keys(connection: Connection) -> Iterator[None]:
    """Drop the foreign keys meanwhile, so that rows may come in any order. Adding them checks every row."""
    found = MetaData()
    found.reflect(connection, only=list(SQLModel.metadata.tables))
    keys = [key for table in found.tables.values() for key in table.foreign_key_constraints]
    for key in keys:
        connection.execute(DropConstraint(key))
    yield
    for key in keys:
        connection.execute(AddConstraint(key))


def _read_rows(table: Table, connection: Connection) -> "Result[*tuple[Any, ...]]":
    """Read a table's rows. JSON stays text: parsed, its null could not be told from SQL's."""
    columns = (cast(c, Text).label(c.name) if isinstance(c.type, JSON) else c for c in table.columns)
    return connection.execute(select(*columns).execution_options(yield_per=BATCH))


def _copy(table: Table, old: Connection, new: Connection) -> None:
    columns = (column(c.name, None if isinstance(c.type, JSON) else c.type) for c in table.columns)
    insert = sql.table(table.name, *columns).insert()
    try:
        for batch in _read_rows(table, old).mappings().partitions():
            new.execute(insert, [dict(row) for row in batch])
    except DataError as error:
        raise StorageError(
            f"it refuses a row of {table.name}, so nothing was moved: {unusable(error)}"
        ) from error


def _compare(table: Table, old: Connection, new: Connection) -> int:
    """Compare the rows by hash, since the two databases sort text differently. Return their number."""
    sent, arrived = (sorted(hash(tuple(row)) for row in _read_rows(table, side)) for side in (old, new))
    if sent != arrived:
        raise StorageError(f"the rows of {table.name} did not arrive as they were sent, so nothing was moved")
    return len(arrived)


def _carry_counters(tables: list[Table], old: Connection, new: Connection) -> None:
    """Set the id counters past deleted rows too, or an old button would hit a new row."""
    given_out = last_ids(old)
    for table in tables:
        if (key := table.autoincrement_column) is not None:
            last = max(given_out.get(table.name, 0), old.scalar(select(func.max(key))) or 0)
            counter = func.pg_get_serial_sequence(func.quote_ident(table.name), key.name)
            new.execute(select(func.setval(counter, last + 1, False)))
