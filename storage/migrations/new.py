"""Draft a migration from a change to the tables: `python -m storage.migrations.new "What changed"`."""

import sys

from alembic import command

from storage.schema import MIGRATIONS, migrating

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    number = len(list(MIGRATIONS.glob("versions/*.py"))) + 1
    with migrating("sqlite://") as config:
        command.upgrade(config, "head")
        command.revision(config, sys.argv[1], autogenerate=True, rev_id=f"{number:04}")
