"""Copies of a live database, and the way back from one."""

import os
import sqlite3
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from urllib.parse import quote, urlencode

from sqlalchemy import URL, make_url

from storage.database import APPLICATION, StorageError

_IN_USE = "it is in use; stop the bot first"


def sqlite_file(url: str) -> Path | None:
    parsed = make_url(url)
    return Path(parsed.database or "") if parsed.get_backend_name() == "sqlite" else None


def shown(url: str) -> str:
    """The database's name for messages, without its password."""
    return str(sqlite_file(url) or make_url(url).set(query={}).render_as_string(hide_password=True))


def default_backup_path(url: str, label: str, now: datetime) -> Path:
    """Beside a SQLite file; in the working directory for PostgreSQL."""
    file = sqlite_file(url) or Path(f"{make_url(url).database}.dump")
    return file.with_name(f"{file.stem}-{label}-{now:%Y%m%d-%H%M%S}{file.suffix}")


def back_up(url: str, target: Path) -> None:
    """Safe while the bot runs."""
    _require_free(target)
    with _written_whole(target) as partial:
        if file := sqlite_file(url):
            _copy(file, partial)
        else:
            _run(make_url(url), "pg_dump", "--format=custom", f"--file={partial}")


def restore(url: str, source: Path, now: datetime) -> Path | None:
    """Put a backup in the database's place, with the bot stopped. Returns a copy of what it replaced."""
    if not source.is_file():
        raise StorageError(f"there is no file {source}")
    replaced = default_backup_path(url, "replaced", now)
    _require_free(replaced)
    if file := sqlite_file(url):
        _restore_sqlite(file, source, replaced)
    else:
        _restore_postgres(url, source, replaced)
    return replaced if replaced.exists() else None


def _restore_sqlite(file: Path, source: Path, replaced: Path) -> None:
    with _written_whole(file) as partial:
        _copy(source, partial)
        if _is_open_elsewhere(file):  # the bot would go on writing to the file that was moved away
            raise StorageError(_IN_USE)
        # Moved, not copied: the database to be replaced may be too damaged to open.
        for suffix in ("", "-wal", "-shm"):
            if (old := Path(f"{file}{suffix}")).exists():
                old.rename(f"{replaced}{suffix}")


def _is_open_elsewhere(file: Path) -> bool:
    try:
        with closing(_open(file)) as connection:
            connection.executescript("PRAGMA busy_timeout=0; PRAGMA locking_mode=EXCLUSIVE; BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        return error.sqlite_errorname == "SQLITE_BUSY"
    return False


def _restore_postgres(url: str, source: Path, replaced: Path) -> None:
    def psql(*arguments: str) -> str:
        return _run(make_url(url), "psql", "--no-psqlrc", "--set=ON_ERROR_STOP=1", "-At", *arguments)

    if "alembic_version" not in _run(None, "pg_restore", "--list", str(source)):
        raise StorageError(f"{source} is no backup of a ridebot database")
    ours = f"datname = current_database() AND application_name = '{APPLICATION}'"
    if psql(f"--command=SELECT pid FROM pg_stat_activity WHERE {ours}").strip():
        raise StorageError(_IN_USE)
    with tempfile.NamedTemporaryFile() as script:
        options = "--clean", "--if-exists", "--no-owner", "--no-privileges"
        _run(None, "pg_restore", *options, f"--file={script.name}", str(source))
        back_up(url, replaced)
        # --clean knows only the backup's tables, and would leave those that a later schema added.
        drops = psql(
            "--command=SELECT format('DROP TABLE %I CASCADE;', tablename) "
            "FROM pg_tables WHERE schemaname = current_schema()"
        )
        psql("--single-transaction", f"--command={drops}", f"--file={script.name}")


def _require_free(path: Path) -> None:
    if os.path.lexists(path):
        raise StorageError(f"{path} exists already, and is left as it is")


@contextmanager
def _written_whole(target: Path) -> Iterator[Path]:
    """A file that only its owner can read. It becomes the target if the block succeeds."""
    try:
        with tempfile.TemporaryDirectory(prefix=".ridebot-", dir=target.parent) as folder:
            partial = Path(folder, target.name)
            partial.touch(mode=0o600)
            yield partial
            partial.replace(target)
    except OSError as error:
        raise StorageError(f"cannot write {target}: {error.strerror}") from error


def _open(file: Path) -> sqlite3.Connection:
    """Without creating it."""
    return sqlite3.connect(f"{file.resolve().as_uri()}?mode=rw", uri=True)


def _copy(source: Path, target: Path) -> None:
    try:
        with closing(_open(source)) as reading:
            reading.execute("SELECT version_num FROM alembic_version")
            # SQLite takes a last page that was cut short for one that ends in zeros.
            cut_short = source.stat().st_size % reading.execute("PRAGMA page_size").fetchone()[0]
            if cut_short or reading.execute("PRAGMA integrity_check").fetchone() != ("ok",):
                raise StorageError(f"{source} is damaged")
            with closing(sqlite3.connect(target)) as writing:
                reading.backup(writing)
                writing.execute("PRAGMA journal_mode=DELETE")  # one file, readable on a read-only disk
    except sqlite3.Error as error:
        raise StorageError(f"cannot copy {source} as a ridebot database: {error}") from error


def _run(url: URL | None, tool: str, *arguments: str) -> str:
    command, environment = [tool, *arguments], dict(os.environ)
    if url:
        bare = URL.create("postgresql", url.username, None, url.host, url.port, url.database)
        query = urlencode(url.query, doseq=True, quote_via=quote)  # libpq does not read + as a space
        command[1:1] = f"--dbname={bare.render_as_string()}?{query}", "--no-password"
    if url and url.password:
        environment["PGPASSWORD"] = url.password  # where other users of the machine cannot see it
    try:
        return subprocess.run(command, env=environment, check=True, capture_output=True, text=True).stdout
    except FileNotFoundError as error:
        raise StorageError(f"{tool} is not installed; it comes with PostgreSQL's client package") from error
    except subprocess.CalledProcessError as error:
        raise StorageError(error.stderr.strip()) from error
