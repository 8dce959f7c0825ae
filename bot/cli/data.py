"""`ridebot export`, `backup`, `restore` and `move`."""

from datetime import timedelta
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.options import ConfigOption, day_option
from core.errors import InputError


def export(
    out: Annotated[Path, typer.Argument(help="A .csv or .xlsx file.")] = Path("requests.csv"),
    first: Annotated[
        str | None, typer.Option("--from", help="The first day, in either calendar. By default, 30 days ago.")
    ] = None,
    last: Annotated[
        str | None, typer.Option("--to", help="The last day. By default, the last that can be booked.")
    ] = None,
    config: ConfigOption = None,
) -> None:
    """Write a period's requests in the format that `ridebot simulate` reads."""
    from bot.cli.company import database_errors, open_company, read_config, require_database
    from core.dispatch.reports import requests
    from core.simulation.requests import write_requests

    config, site, _ = read_config(config)
    require_database(config, site)
    with database_errors(config, site), open_company(site).snapshot() as office:
        period = (
            day_option("--from", first, office.today - timedelta(days=30)),
            day_option("--to", last, office.horizon[-1]),
        )
        if period[0] > period[1]:
            raise InputError(f"--from ({period[0]}) is after --to ({period[1]}). Swap them.")
        rows = requests(office, *period)
    write_requests(out, office.site, rows)
    print(f"Wrote the requests from {period[0]} to {period[1]} to {out}: {len(rows)} in all.")


def backup(
    out: Annotated[
        Path | None, typer.Argument(help="A new file, or a folder. By default, beside the database.")
    ] = None,
    config: ConfigOption = None,
) -> None:
    """Copy the database. Safe while the bot runs."""
    from bot.cli.company import database_errors, read_config, require_database
    from core.office.company import real_time
    from storage.backup import back_up, default_backup_path

    config, site, _ = read_config(config)
    require_database(config, site)
    dated = default_backup_path(site.database, "backup", real_time())
    out = out / dated.name if out and out.is_dir() else out or dated
    with database_errors(config, site):
        back_up(site.database, out)
    print(f"Wrote {out}.")


def restore(
    source: Annotated[Path, typer.Argument(help="A file that `ridebot backup` wrote.")],
    config: ConfigOption = None,
) -> None:
    """Put a backup in the database's place. Stop the bot first."""
    from bot.cli.company import database_errors, read_config
    from core.office.company import real_time
    from storage import backup as backups

    config, site, _ = read_config(config)
    with database_errors(config, site):
        replaced = backups.restore(site.database, source, real_time())
    print(f"Restored {source}." + (f" What it replaced is in {replaced}." if replaced else ""))


def move(
    source: Annotated[Path, typer.Argument(help="The SQLite database, or a backup of it.")],
    config: ConfigOption = None,
) -> None:
    """Copy a SQLite database into the empty PostgreSQL one that the config names. Stop the bot first."""
    from bot.cli.company import database_errors, read_config
    from storage.moving import move_to_postgres

    config, site, _ = read_config(config)
    with database_errors(config, site):
        rows = move_to_postgres(source, site.database)
    print(f"Copied {rows} rows, and read each back. {source} is as it was. Start the bot with {config}.")
