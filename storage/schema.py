"""Bringing a database to this release's schema."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from storage.backup import back_up, default_backup_path
from storage.database import StorageError, connect, unusable

MIGRATIONS = Path(__file__).parent / "migrations"


@contextmanager
def migrating(url: str, migrations: Path = MIGRATIONS) -> Iterator[Config]:
    """Alembic's settings, on one transaction of that database."""
    config = Config()
    config.set_main_option("script_location", str(migrations).replace("%", "%%"))
    # With foreign keys on, rebuilding a SQLite table silently deletes the rows that refer to it.
    engine = connect(url, foreign_keys=False)
    try:
        with engine.begin() as connection:
            config.attributes["connection"] = connection
            yield config
    except DBAPIError as error:
        raise unusable(error) from error
    finally:
        engine.dispose()


def _revisions(config: Config) -> tuple[str | None, str | None]:
    """The database's and this release's."""
    scripts = ScriptDirectory.from_config(config)
    current = MigrationContext.configure(config.attributes["connection"]).get_current_revision()
    if current and current not in {script.revision for script in scripts.walk_revisions()}:
        raise StorageError(
            f"it was written by a newer ridebot (schema {current}). "
            "Upgrade ridebot, or restore the backup that was taken before that upgrade"
        )
    return current, scripts.get_current_head()


def is_current(url: str) -> bool:
    with migrating(url) as config:
        current, head = _revisions(config)
    return current == head


def migrate(url: str, migrations: Path = MIGRATIONS) -> Path | None:
    """Migrate in one transaction, after a backup. Returns the backup, if there was anything to migrate."""
    with migrating(url, migrations) as config:
        current, head = _revisions(config)
        if current == head:
            return None
        backup = default_backup_path(url, f"schema-{current}", datetime.now(UTC)) if current else None
        if backup:
            back_up(url, backup)
        try:
            _upgrade(config)
        except Exception:
            if backup:  # nothing has changed, and a service that keeps restarting would fill the disk
                backup.unlink()
            raise
        return backup


def _upgrade(config: Config) -> None:
    command.upgrade(config, "head")
    connection: Connection = config.attributes["connection"]
    if connection.dialect.name == "sqlite" and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        raise StorageError("migrating would leave rows that refer to nothing, so it was undone")
