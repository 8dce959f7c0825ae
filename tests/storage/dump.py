"""Writes the newest schema's dump, by migrating the one before: `python -m tests.storage.dump`."""

import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from storage.schema import MIGRATIONS, migrate

SCHEMAS = Path(__file__).parent / "schemas"


def load(schema, file):
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript((SCHEMAS / f"{schema}.sql").read_text(encoding="utf-8"))


def schemas():
    return sorted(path.name[:4] for path in MIGRATIONS.glob("versions/*.py"))


if __name__ == "__main__":
    *_, before, newest = schemas()
    with tempfile.TemporaryDirectory() as folder:
        load(before, file := Path(folder, "ridebot.db"))
        migrate(f"sqlite:///{file}")
        with closing(sqlite3.connect(file)) as connection:
            (SCHEMAS / f"{newest}.sql").write_text("\n".join(connection.iterdump()) + "\n", encoding="utf-8")
    print(f"Wrote {SCHEMAS / newest}.sql. Add a row to any table that is new.")
