"""The site as the bot would run it now, for the commands that only look at it."""

from contextlib import closing

from core.importing.osrm import ask_for_routes
from core.office.versions import read_version
from core.site.config import Site
from core.site.description import apply_edits, build_site, describe
from core.site.merging import merge_config
from storage.backup import sqlite_file
from storage.database import Database, StorageError
from storage.schema import is_current


def has_database(config: Site) -> bool:
    file = sqlite_file(config.database)
    return file is None or file.exists()


def find_current_site(config: Site) -> tuple[Site, list[str]]:
    """Merge the config into the stored site, and store nothing. Also return what to say of that."""
    site, notes = None, []
    try:
        if has_database(config) and is_current(config.database):
            with closing(Database(config.database)) as database, database.snapshot() as session:
                stored = read_version(session, config)
            site, from_config, _ = merge_config(config, stored.from_config, stored.site)
            if from_config and site != from_config:
                notes.append("The site has changes that are not in the config, and they count here.")
    except StorageError as error:
        notes.append(f"The database cannot be read ({error}), so the site is as the config has it.")
    if config.osrm_url:
        site = site or describe(config)
        routes, said = ask_for_routes(config.osrm_url, site)
        site, notes = apply_edits(site, routes), notes + said
    return build_site(site, config) if site else config, notes
