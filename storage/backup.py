"""Copies of a live database, and the way back from one."""

import os
import sqlite3
import subprocess
from contextlib import closing
from datetime import datetime
from pathlib import Path

from sqlalchemy import URL, make_url

from storage.database import StorageError


def sqlite_file(url: str) -> Path | None:
    parsed = make_url(url)
    return Path(parsed.database or "") if parsed.get_backend_name() == "sqlite" else None


def shown(url: str) -> str:
    """The database's name for messages, without its password."""
    return str(sqlite_file(url) or make_url(url).render_as_string(hide_password=True))


def default_backup_path(url: str, label: str, now: datetime) -> Path:
    """Beside a SQLite file; in the working directory for PostgreSQL."""
    file = sqlite_file(url) or Path(f"{make_url(url).database}.dump")
    return file.with_name(f"{file.stem}-{label}-{now:%Y%m%d-%H%M%S}{file.suffix}")


def back_up(url: str, target: Path) -> None:
    """Safe while the bot runs. The target appears only once it is whole."""
    partial = target.with_name(f"{target.name}.partial")
    try:
        if target.exists():
            raise StorageError(f"{target} exists already; choose another name")
        partial.touch(mode=0o600)
        if file := sqlite_file(url):
            _copy(file, partial)
        else:
            _run(make_url(url), "pg_dump", "--format=custom", f"--file={partial}")
        partial.replace(target)
    except OSError as error:
        raise StorageError(f"cannot write {target}: {error.strerror}") from error
    finally:
        if partial.exists():
            partial.unlink()


def restore(url: str, source: Path, now: datetime) -> Path | None:
    """Put a backup in the database's place, with the bot stopped. Returns a copy of what it replaced."""
    if not source.is_file():
        raise StorageError(f"there is no file {source}")
    replaced, file = default_backup_path(url, "replaced", now), sqlite_file(url)
    if file is None:
        _run(None, "pg_restore", "--list", str(source))
        back_up(url, replaced)
        _run(
            make_url(url),
            "pg_restore",
            "--clean",
            "--if-exists",
            "--no-owner",
            "--single-transaction",
            str(source),
        )
        return replaced
    partial = file.with_name(f"{file.name}.partial")
    partial.unlink(missing_ok=True)
    _copy(source, partial)
    # Moved, not copied: the database to be replaced may be too damaged to open.
    for suffix in ("", "-wal", "-shm"):
        if (old := Path(f"{file}{suffix}")).exists():
            old.rename(f"{replaced}{suffix}")
    partial.rename(file)
    return replaced if replaced.exists() else None


def _copy(source: Path, target: Path) -> None:
    try:
        with closing(sqlite3.connect(f"{source.resolve().as_uri()}?mode=rw", uri=True)) as reading:
            reading.execute("SELECT version_num FROM alembic_version")
            if reading.execute("PRAGMA quick_check").fetchone() != ("ok",):
                raise StorageError(f"{source} is damaged")
            with closing(sqlite3.connect(target)) as writing:
                reading.backup(writing)
    except sqlite3.Error as error:
        raise StorageError(f"cannot copy the ridebot database {source} to {target}: {error}") from error


def _run(url: URL | None, tool: str, *arguments: str) -> None:
    command, environment = [tool, *arguments], dict(os.environ)
    if url:
        bare = URL.create("postgresql", url.username, None, url.host, url.port, url.database, url.query)
        command.insert(1, f"--dbname={bare.render_as_string()}")
    if url and url.password:
        environment["PGPASSWORD"] = url.password  # where other users of the machine cannot see it
    try:
        subprocess.run(command, env=environment, check=True, capture_output=True, text=True)
    except FileNotFoundError as error:
        raise StorageError(f"{tool} is not installed; it comes with PostgreSQL's client package") from error
    except subprocess.CalledProcessError as error:
        raise StorageError(error.stderr.strip()) from error
