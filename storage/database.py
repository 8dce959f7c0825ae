"""Connections and locking."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, Engine, create_engine, event
from sqlalchemy.exc import DataError, DBAPIError, IntegrityError, ProgrammingError
from sqlalchemy.orm import SessionTransaction
from sqlmodel import Session

LOCK_WAIT_SECONDS = 5
APPLICATION = "ridebot"  # as PostgreSQL lists its connections
_ADVISORY_LOCK = 0x72696465  # any number that is ours alone
# By default, TCP waits a quarter of an hour for a server that has vanished.
GIVING_UP = {
    "connect_timeout": 10,
    "keepalives_idle": 15,
    "keepalives_interval": 5,
    "tcp_user_timeout": 30_000,
}
DURABLE = "synchronous=FULL", "fullfsync=ON"  # on macOS, a plain fsync leaves the data in the drive's cache


class StorageError(Exception):
    """The database cannot be used: it is locked, full, out of reach, or not ours."""


def connect(url: str, *, foreign_keys: bool = True) -> Engine:
    """Make an engine. A session on it calls `begin` by itself; the user of a bare connection must."""
    if not url.startswith("sqlite"):
        try:
            engine = create_engine(
                url,
                # At a stricter level, a transaction would read what stood before it got the lock.
                isolation_level="READ COMMITTED",
                pool_pre_ping=True,
                hide_parameters=True,
                # Left to the server, the encoding may be SQL_ASCII, for which the driver returns bytes.
                connect_args={"application_name": APPLICATION, "client_encoding": "UTF8", **GIVING_UP},
            )
        except ImportError as error:
            raise StorageError(
                "PostgreSQL needs its driver: install ridebot with the [postgres] extra"
            ) from error

        return engine

    engine = create_engine(url, hide_parameters=True, connect_args={"timeout": LOCK_WAIT_SECONDS})

    @event.listens_for(engine, "connect")
    def set_up(connection: Any, _: object) -> None:
        connection.isolation_level = None  # the driver's own BEGIN comes too late to lock a read
        for pragma in (*DURABLE, "journal_mode=WAL", "secure_delete=ON", f"foreign_keys={foreign_keys:d}"):
            connection.execute(f"PRAGMA {pragma}")

    return engine


def begin(connection: Connection, is_snapshot: bool = False) -> None:
    """Begin a transaction. Those that write run strictly one after another, across threads and processes.

    That is what keeps a seat from being sold twice.
    """
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN" if is_snapshot else "BEGIN IMMEDIATE")
    elif is_snapshot:
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
    else:  # a host that dies holding the lock must not stop the others for good
        connection.exec_driver_sql(
            f"SET LOCAL lock_timeout = '{LOCK_WAIT_SECONDS}s';"
            "SET LOCAL idle_in_transaction_session_timeout = '120s';"
            f"SELECT pg_advisory_xact_lock({_ADVISORY_LOCK})"
        )


# On the session, since a listener on the engine would slow every statement.
@event.listens_for(Session, "after_begin")
def _begin_session(session: Session, transaction: SessionTransaction, connection: Connection) -> None:
    if not transaction.nested:
        begin(connection, session.info.get("is_snapshot", False))


def unusable(error: DBAPIError) -> StorageError:
    return StorageError(str(error.orig).strip().splitlines()[0])


class Database:
    def __init__(self, url: str) -> None:
        self.engine = connect(url)
        self._turn = threading.Lock()  # threads queue here; SQLite would have them poll
        self.writes = 0  # counts this process's transactions that have changed an object

    @contextmanager
    def transaction(self) -> Iterator[Session]:
        """Commits at the end of the block, unless it raises."""
        try:
            with self._turn, Session(self.engine, expire_on_commit=False) as session:
                yield session
                session.commit()
                self.writes += session.info.get("has_written", False)
        except (IntegrityError, DataError, ProgrammingError):
            raise  # the statement's fault, so trying it again would not help
        except DBAPIError as error:
            raise unusable(error) from error

    @contextmanager
    def snapshot(self) -> Iterator[Session]:
        """For reading only. It sees one moment's rows, and neither waits for the lock nor holds it."""
        try:
            with Session(self.engine, expire_on_commit=False, info={"is_snapshot": True}) as session:
                yield session
        except DBAPIError as error:
            raise unusable(error) from error

    def close(self) -> None:
        self.engine.dispose()
