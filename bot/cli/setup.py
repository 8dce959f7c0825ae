"""`ridebot init` and `ridebot check`."""

import os
from contextlib import closing

from bot.cli.options import USUAL_CONFIG, ConfigOption
from core.errors import InputError

MOST_QUESTIONS = 10


def init(config: ConfigOption = None) -> None:
    """Write a commented config to start from."""
    from core.files.disk import write_bytes
    from core.site.reading import example_config

    config = config or USUAL_CONFIG
    if config.exists():
        raise InputError(f"{config} exists already. Edit it, or name another file with --config.")
    write_bytes(config, example_config().encode())
    print(f"Wrote {config}. Put your stations and vehicles in it, then run `ridebot check`.")


def check(config: ConfigOption = None) -> None:
    """Check the config and the site, and say which bookings the config's changes touch. Changes nothing."""
    from bot.cli.checking import check_webhook, describe_site, list_address_warnings
    from bot.cli.company import (
        database_errors,
        describe_effects,
        find_backup_folder,
        read_config,
        read_current_site,
        require_set_up,
    )
    from core.dispatch.current_site import has_database
    from core.dispatch.reconcile import reconcile
    from core.office.company import Company
    from core.site.questions import list_guesses, list_questions
    from storage.schema import is_current

    site, account = read_current_site(config)
    if not (config or USUAL_CONFIG.exists() or has_database(site)):
        require_set_up(config, site)
    config, settings, _ = read_config(config)
    check_webhook(config, site)
    print(
        f"{config if config.exists() else 'The site'} is valid: {len(site.stations)} stations, "
        f"{len(site.vehicles)} vehicles, policy {site.service.policy}."
    )
    understood = (
        describe_site(site) if site.is_set_up else ["It needs two places and a car before anybody can ride."]
    )
    print(*account, *understood, *list_guesses(site), *list_address_warnings(site), sep="\n")
    for question in (questions := list_questions(site))[:MOST_QUESTIONS]:
        print(f"Question: {question}")
    if len(questions) > MOST_QUESTIONS:
        print(f"There are {len(questions) - MOST_QUESTIONS} more such questions.")
    folder = find_backup_folder(config, site)
    print(
        f"Daily backups go to {folder}, which keeps {site.backups.keep}."
        if folder
        else "Daily backups are off."
    )
    if not site.telegram.admins and not has_database(site):
        print(
            "It names no admin yet. `ridebot run` will print a link for the first."
            if site.telegram.listen
            else "It names no admin yet. Run the bot and send it /start: it tells you the id for `admins`."
        )
    if not os.environ.get("RIDEBOT_TOKEN"):
        print("RIDEBOT_TOKEN is not set. `ridebot run` needs it.")
    with database_errors(config, site):
        if not has_database(site) or not is_current(site.database):
            print("`ridebot run` will create or upgrade the database, and check its bookings then.")
            return
        with closing((company := Company(settings)).database), company.rehearsal() as office:
            found = reconcile(office)
            print("\n".join(describe_effects(site, found)) or "It touches no booking.")
    if found.lost:
        raise InputError(f"{config}: undo the change, or start with `ridebot run --cancel-unplaceable`.")
