"""`ridebot init` and `ridebot check`."""

import os
from pathlib import Path

from bot.cli.options import ConfigOption
from core.errors import InputError


def init(config: ConfigOption = Path("config.toml")) -> None:
    """Write a commented config to start from."""
    from core.files.disk import write_bytes
    from core.site.reading import example_config

    if config.exists():
        raise InputError(f"{config} exists already. Edit it, or name another file with --config.")
    write_bytes(config, example_config().encode())
    print(f"Wrote {config}. Put your stations and vehicles in it, then run `ridebot check`.")


def check(config: ConfigOption = Path("config.toml")) -> None:
    """Check the config, and say which bookings a change to it touches. Changes nothing."""
    from bot.cli.checking import as_understood, check_webhook
    from bot.cli.company import (
        backup_folder,
        database_errors,
        has_database,
        touched,
    )
    from core.dispatch.reconcile import reconcile
    from core.office.company import Company
    from core.site.reading import read_site
    from storage.schema import is_current

    site, account = read_site(config)
    check_webhook(config, site)
    print(
        f"{config} is valid: {len(site.stations)} stations, {len(site.vehicles)} vehicles, "
        f"policy {site.service.policy}."
    )
    print(*account, *as_understood(site), sep="\n")
    folder = backup_folder(config, site)
    print(
        f"Daily backups go to {folder}, which keeps {site.backups.keep}."
        if folder
        else "Daily backups are off."
    )
    if not site.telegram.admins:
        print(
            "It names no admin yet. Run the bot and send it /start: it tells you the id to put in `admins`."
        )
    if not os.environ.get("RIDEBOT_TOKEN"):
        print("RIDEBOT_TOKEN is not set. `ridebot run` needs it.")
    with database_errors(config, site):
        if not has_database(site) or not is_current(site.database):
            print("`ridebot run` will create or upgrade the database, and check its bookings then.")
            return
        with Company(site).office() as office:
            found = reconcile(office)
            print("\n".join(touched(site, found)) or "It touches no booking.")
            office.undo()
    if found.lost:
        raise InputError(f"{config}: undo the change, or start with `ridebot run --cancel-unplaceable`.")
