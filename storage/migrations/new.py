"""Draft a migration from a change to the tables: `python -m storage.migrations.new "What changed"`."""

import sys

from alembic import command
from alembic.config import Config

from storage.database import connect
from storage.schema import MIGRATIONS

if __name__ == "__main__":
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS))
    number = len(list(MIGRATIONS.glob("versions/*.py"))) + 1
    with connect("sqlite://", foreign_keys=False).begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
        command.revision(config, sys.argv[1], autogenerate=True, rev_id=f"{number:04}")
