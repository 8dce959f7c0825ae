"""Bringing a database to this release's schema."""

from datetime import UTC, datetime
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy.exc import DBAPIError

from storage.backup import back_up, default_backup_path
from storage.database import StorageError, connect, unusable

MIGRATIONS = Path(__file__).parent / "migrations"


def migrate(url: str, migrations: Path = MIGRATIONS) -> Path | None:
    """Migrate in one transaction, after a backup. Returns the backup, if there was anything to migrate."""
    config = Config()
    config.set_main_option("script_location", str(migrations).replace("%", "%%"))
    scripts = ScriptDirectory.from_config(config)
    # With foreign keys on, rebuilding a SQLite table silently deletes the rows that refer to it.
    engine = connect(url, foreign_keys=False)
    try:
        with engine.begin() as connection:
            current = MigrationContext.configure(connection).get_current_revision()
            if current == scripts.get_current_head():
                return None
            if current and current not in {script.revision for script in scripts.walk_revisions()}:
                raise StorageError(
                    f"it was written by a newer ridebot (schema {current}). "
                    "Upgrade ridebot, or restore the backup that was taken before that upgrade"
                )
            backup = None
            if current:
                backup = default_backup_path(url, f"schema-{current}", datetime.now(UTC))
                back_up(url, backup)
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
            if engine.name == "sqlite" and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                raise StorageError("migrating would leave rows that refer to nothing, so it was undone")
            return backup
    except DBAPIError as error:
        raise unusable(error) from error
    finally:
        engine.dispose()
