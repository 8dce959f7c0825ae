"""Writes the newest schema's dump, by migrating the one before: `python -m tests.storage.dump`."""

import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from storage.schema import MIGRATIONS, migrate

SCHEMAS = Path(__file__).parent / "schemas"


def load(schema, file):
    assert (SCHEMAS / f"{schema}.sql").exists(), "run `python -m tests.storage.dump`"
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript((SCHEMAS / f"{schema}.sql").read_text(encoding="utf-8"))


def schemas():
    return sorted(path.name[:4] for path in MIGRATIONS.glob("versions/*.py"))


if __name__ == "__main__":
    before, newest = [None, *schemas()][-2:]
    if (SCHEMAS / f"{newest}.sql").exists():
        sys.exit(f"Schema {newest} has its dump already. Draft the migration first.")
    with tempfile.TemporaryDirectory() as folder:
        load(before, file := Path(folder, "ridebot.db"))
        migrate(f"sqlite:///{file}")
        with closing(sqlite3.connect(file)) as connection:
            (SCHEMAS / f"{newest}.sql").write_text("\n".join(connection.iterdump()) + "\n", encoding="utf-8")
    print(f"Wrote {SCHEMAS / newest}.sql. Give any new table a row, and any new column a value.")
