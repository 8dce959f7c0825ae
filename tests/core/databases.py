"""Where tests keep their data: in SQLite, or on the PostgreSQL server that RIDEBOT_TEST_POSTGRES names."""

import atexit
import os
import secrets
import shutil
import tempfile
from functools import cache, lru_cache
from pathlib import Path

import pytest
from sqlalchemy import NullPool, create_engine, make_url

from storage.database import Database
from storage.schema import migrate

SERVER = os.environ.get("RIDEBOT_TEST_POSTGRES")
IN_MEMORY = "/dev/shm"  # where a commit does not wait for the disk
KEPT = 20  # each takes 8 MB, and no test has this many open

needs_postgres = pytest.mark.skipif(not SERVER, reason="needs PostgreSQL: run it under .ci/postgres")

_made = []


def empty_database(folder, encoding="UTF8"):
    if not SERVER:
        return sqlite_database(folder)
    _drop_all_but(KEPT)
    name = f"ridebot_test_{secrets.token_hex(8)}"
    on_server(f"CREATE DATABASE {name} ENCODING {encoding} TEMPLATE template0")
    _made.append(name)
    return make_url(SERVER).set(database=name).render_as_string(hide_password=False)


def ready_database(folder=None):
    """Migrated. Without a folder it is always at one address, whose statements are compiled only once."""
    if SERVER:
        migrate(url := empty_database(folder))
        return url
    folder = folder or _template().parent
    for file in folder.glob("ridebot.db*"):
        file.unlink()
    shutil.copy(_template(), folder / "ridebot.db")
    return sqlite_database(folder)


database_at = lru_cache(1)(Database)


@cache
def _template():
    folder = tempfile.mkdtemp(dir=IN_MEMORY if os.access(IN_MEMORY, os.W_OK) else None)
    atexit.register(shutil.rmtree, folder)
    migrate(f"sqlite:///{folder}/template.db")
    return Path(folder, "template.db")


def sqlite_database(folder):
    return f"sqlite:///{folder / 'ridebot.db'}"


def on_server(statement):
    with create_engine(SERVER, isolation_level="AUTOCOMMIT", poolclass=NullPool).connect() as connection:
        connection.exec_driver_sql(statement)


@atexit.register
def _drop_all_but(newest=0):
    while len(_made) > newest:
        on_server(f"DROP DATABASE {_made.pop(0)} WITH (FORCE)")
