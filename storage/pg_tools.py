"""PostgreSQL's own programs: pg_dump, pg_restore and psql."""

import os
import re
import subprocess
from pathlib import Path
from urllib.parse import quote, urlencode

from sqlalchemy import URL, make_url

from storage.database import APPLICATION, GIVING_UP, StorageError

# pg_restore switches off every time-out that its own release knows, and an older server refuses the newest.
_TRANSACTION_TIMEOUT = re.compile(rb"SET transaction_timeout = 0;\s*")


def dump(url: str, target: Path) -> None:
    _run(url, "pg_dump", "--format=custom", "--lock-wait-timeout=60000", f"--file={target}")


def unpack(backup: Path, script: Path) -> None:
    """Turn the backup into SQL. That reads all of it, so a damaged one fails here."""
    options = "--clean", "--if-exists", "--no-owner", "--no-privileges"
    try:
        contents = _run(None, "pg_restore", "--list", str(backup))
        _run(None, "pg_restore", *options, f"--file={script}", str(backup))
    except StorageError as error:
        raise StorageError(f"cannot read {backup}: {error}") from error
    if "alembic_version" not in contents:
        raise StorageError(f"{backup} is no backup of a ridebot database")


def load(url: str, script: Path) -> None:
    """Replace every table, in one transaction."""
    portable = script.with_suffix(".portable")
    with script.open("rb") as reading, portable.open("wb") as writing:
        writing.writelines(line for line in reading if not _TRANSACTION_TIMEOUT.fullmatch(line))
    # --clean knows only the backup's tables, and would leave those that a later schema added.
    drops = _psql(
        url,
        "--command=SELECT format('DROP TABLE %I CASCADE;', tablename) "
        "FROM pg_tables WHERE schemaname = current_schema()",
    )
    _psql(url, "--single-transaction", f"--command={drops}", f"--file={portable}")


def is_in_use(url: str) -> bool:
    ours = f"datname = current_database() AND application_name = '{APPLICATION}'"
    return bool(_psql(url, f"--command=SELECT pid FROM pg_stat_activity WHERE {ours}").strip())


def _psql(url: str, *arguments: str) -> str:
    return _run(url, "psql", "--no-psqlrc", "--set=ON_ERROR_STOP=1", "-At", *arguments)


def _run(database: str | None, tool: str, *arguments: str) -> str:
    command, environment = [tool, *arguments], os.environ | {"PGCLIENTENCODING": "UTF8"}
    if database:
        url = make_url(database)
        bare = URL.create("postgresql", url.username, None, url.host, url.port, url.database)
        # libpq does not read + as a space.
        query = urlencode({**GIVING_UP, **url.query}, doseq=True, quote_via=quote)
        command[1:1] = f"--dbname={bare.render_as_string()}?{query}", "--no-password"
        if url.password:
            environment["PGPASSWORD"] = url.password  # where other users of the machine cannot see it
    try:
        return subprocess.run(
            command, env=environment, check=True, capture_output=True, encoding="utf-8", errors="replace"
        ).stdout
    except FileNotFoundError as error:
        raise StorageError(f"{tool} is not installed; it comes with PostgreSQL's client package") from error
    except subprocess.CalledProcessError as error:
        raise StorageError(error.stderr.strip() or f"{tool} ended with status {error.returncode}") from error
