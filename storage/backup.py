"""Copies of a live database, and the way back from one."""

import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from urllib.parse import urlsplit

from sqlalchemy import make_url

from storage import pg_tools
from storage.database import DURABLE, StorageError

_IN_USE = "it is in use; stop the bot first"


def sqlite_file(url: str) -> Path | None:
    parsed = make_url(url)
    return Path(parsed.database or "") if parsed.get_backend_name() == "sqlite" else None


def shown(url: str) -> str:
    """Name the database for messages, without its password."""
    return str(sqlite_file(url) or make_url(url).set(query={}).render_as_string(hide_password=True))


def namesake(url: str) -> Path:
    """Return the path that backups are named after and go beside: the SQLite file, or else a local name."""
    return sqlite_file(url) or Path(f"{make_url(url).database}.dump")


def default_backup_path(url: str, label: str, now: datetime) -> Path:
    file = namesake(url)
    return file.with_name(f"{file.stem}-{label}-{now:%Y%m%d-%H%M%S}{file.suffix}")


def back_up(url: str, target: Path) -> None:
    """Back up, even while the bot runs. The file appears only once it has been read back."""
    _require_free(target)
    with _write_whole(target) as partial:
        if file := sqlite_file(url):
            copy_sqlite(file, partial)
        else:
            pg_tools.dump(url, partial)
        read_back(url, partial)


def read_back(url: str, backup: Path) -> None:
    """Read all of a backup of that database, as restoring would."""
    if sqlite_file(url):
        with _open_intact(backup):
            return
    pg_tools.unpack(backup, Path(os.devnull))


def restore(url: str, source: Path, now: datetime) -> Path | None:
    """Put a backup in the database's place, with the bot stopped. Returns a copy of what it replaced."""
    require_file(source)
    replaced = default_backup_path(url, "replaced", now)
    _require_free(replaced)
    if file := sqlite_file(url):
        _restore_sqlite(file, source, replaced)
    else:
        _restore_postgres(url, source, replaced)
    return replaced if replaced.exists() else None


def _restore_sqlite(file: Path, source: Path, replaced: Path) -> None:
    with _write_whole(file) as partial:
        copy_sqlite(source, partial)
        if is_open_elsewhere(file):  # the bot would go on writing to the file that was moved away
            raise StorageError(_IN_USE)
        # Moved, not copied: the database to be replaced may be too damaged to open.
        for suffix in ("", "-wal", "-shm"):
            if (old := Path(f"{file}{suffix}")).exists():
                old.rename(f"{replaced}{suffix}")


def _restore_postgres(url: str, source: Path, replaced: Path) -> None:
    with scratch("restore.sql") as script:
        pg_tools.unpack(source, script)
        if pg_tools.is_in_use(url):
            raise StorageError(_IN_USE)
        with _write_whole(replaced) as partial:
            pg_tools.dump(url, partial)  # not read back, since the database may be empty
        pg_tools.load(url, script)


def require_file(path: Path) -> None:
    if not path.is_file():
        raise StorageError(f"there is no file {path}")


def _require_free(path: Path) -> None:
    if os.path.lexists(path):
        raise StorageError(f"{path} exists already, and is left as it is")


@contextmanager
def scratch(name: str, within: Path | None = None) -> Iterator[Path]:
    """Make a temporary file that only its owner can read. It is not held open, or Windows would lock it."""
    try:
        with tempfile.TemporaryDirectory(prefix=f".{name}-", dir=within) as folder:
            (file := Path(folder, name)).touch(mode=0o600)
            yield file
    except OSError as error:
        place = Path(within or tempfile.gettempdir(), name)
        raise StorageError(f"cannot write {place}: {error.strerror}") from error


@contextmanager
def _write_whole(target: Path) -> Iterator[Path]:
    """Yield a file that becomes the target if the block succeeds."""
    with scratch(target.name, target.parent) as partial:
        yield partial
        partial.replace(target)


def is_open_elsewhere(file: Path) -> bool:
    try:
        with closing(_open(file)) as connection:
            connection.executescript("PRAGMA busy_timeout=0; PRAGMA locking_mode=EXCLUSIVE; BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        return error.sqlite_errorname == "SQLITE_BUSY"
    return False


def copy_sqlite(source: Path, target: Path) -> None:
    with _open_intact(source) as reading, closing(sqlite3.connect(target)) as writing:
        for pragma in DURABLE:
            writing.execute(f"PRAGMA {pragma}")
        reading.backup(writing)
        writing.execute("PRAGMA journal_mode=DELETE")  # one file, readable on a read-only disk


@contextmanager
def _open_intact(file: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(_open(file)) as connection:
            connection.execute("SELECT version_num FROM alembic_version")
            # SQLite takes a last page that was cut short for one that ends in zeros.
            cut_short = file.stat().st_size % connection.execute("PRAGMA page_size").fetchone()[0]
            if cut_short or connection.execute("PRAGMA integrity_check").fetchone() != ("ok",):
                raise StorageError(f"{file} is damaged")
            yield connection
    except sqlite3.Error as error:
        raise StorageError(f"cannot copy {file} as a ridebot database: {error}") from error


def _open(file: Path) -> sqlite3.Connection:
    """Open a SQLite file without creating it."""
    # as_uri makes a host of the server in Windows' \\server\share, and SQLite refuses a host.
    uri = urlsplit(file.resolve().as_uri())
    path = f"//{uri.netloc}{uri.path}" if uri.netloc else uri.path
    return sqlite3.connect(f"file://{path}?mode=rw", uri=True)
