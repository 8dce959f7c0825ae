"""Bringing a database to this release's schema."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, inspect
from sqlalchemy.exc import DBAPIError

from storage.backup import back_up, default_backup_path
from storage.database import StorageError, begin, connect, unusable

MIGRATIONS = Path(__file__).parent / "migrations"


@contextmanager
def migrating(url: str, migrations: Path = MIGRATIONS) -> Iterator[Config]:
    """Yield Alembic's settings, on one transaction of that database."""
    config = Config()
    config.set_main_option("script_location", str(migrations).replace("%", "%%"))
    # With foreign keys on, rebuilding a SQLite table silently deletes the rows that refer to it.
    engine = connect(url, foreign_keys=False)
    try:
        with engine.begin() as connection:
            begin(connection)
            config.attributes["connection"] = connection
            yield config
    except DBAPIError as error:
        raise unusable(error) from error
    finally:
        engine.dispose()


def _read_revisions(config: Config) -> tuple[str | None, str | None]:
    """Return the schema revisions of the database and of this release."""
    scripts = ScriptDirectory.from_config(config)
    current = MigrationContext.configure(config.attributes["connection"]).get_current_revision()
    if current and current not in {script.revision for script in scripts.walk_revisions()}:
        raise StorageError(
            f"it was written by a newer ridebot (schema {current}). "
            "Upgrade ridebot, or restore the backup that was taken before that upgrade"
        )
    if not current:
        _require_unicode(config.attributes["connection"])
    return current, scripts.get_current_head()


def _require_unicode(connection: Connection) -> None:
    """Refuse an encoding that cannot hold all text. SQL_ASCII will do, since it stores any bytes."""
    if connection.dialect.name == "postgresql":
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
        if encoding not in ("UTF8", "SQL_ASCII"):
            raise StorageError(
                f"its encoding, {encoding}, cannot hold every name. "
                "Make one with `createdb --encoding=UTF8 --locale=C --template=template0`"
            )


def is_current(url: str) -> bool:
    with migrating(url) as config:
        current, head = _read_revisions(config)
    return current == head


def migrate(url: str, migrations: Path = MIGRATIONS) -> Path | None:
    """Migrate in one transaction, after a backup. Returns the backup, if there was anything to migrate."""
    with migrating(url, migrations) as config:
        current, head = _read_revisions(config)
        if current == head:
            return None
        backup = default_backup_path(url, f"schema-{current}", datetime.now(UTC)) if current else None
        if backup:
            back_up(url, backup)
        try:
            upgrade(config)
        except Exception:
            if backup:  # nothing has changed, and a service that keeps restarting would fill the disk
                backup.unlink()
            raise
        return backup


def upgrade(config: Config) -> None:
    connection: Connection = config.attributes["connection"]
    sqlite = connection.dialect.name == "sqlite"
    before = last_ids(connection) if sqlite else {}
    command.upgrade(config, "head")
    if sqlite:
        _keep_counting(connection, before)
        if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise StorageError("migrating would leave rows that refer to nothing, so it was undone")


def last_ids(connection: Connection) -> dict[str, int]:
    """Read the last id of each SQLite table that never reuses one."""
    run = connection.exec_driver_sql
    tables = run("SELECT name FROM sqlite_master WHERE sql LIKE '%AUTOINCREMENT%'").scalars().all()
    return {t: run("SELECT seq FROM sqlite_sequence WHERE name = ?", (t,)).scalar() or 0 for t in tables}


def _keep_counting(connection: Connection, before: dict[str, int]) -> None:
    """Give rebuilt tables their last id back, or an old button would hit a new row."""
    after = last_ids(connection)
    for table in before.keys() & set(inspect(connection).get_table_names()):
        if table not in after:
            advice = 'give batch_alter_table table_kwargs={"sqlite_autoincrement": True}'
            raise StorageError(f"migrating would let {table} reuse ids, so it was undone; {advice}")
        connection.exec_driver_sql("DELETE FROM sqlite_sequence WHERE name = ?", (table,))
        last = max(before[table], after[table])
        connection.exec_driver_sql("INSERT INTO sqlite_sequence VALUES (?, ?)", (table, last))
