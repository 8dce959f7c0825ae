"""Opening a site's database from the command line."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bot.cli.options import USUAL_CONFIG
from core.dispatch.current_site import find_current_site, has_database
from core.dispatch.reconcile import Reconciliation
from core.errors import InputError
from core.office.company import Company
from core.site.config import Site
from core.site.reading import make_default_site, read_site
from storage.backup import namesake, shown, sqlite_file
from storage.database import StorageError
from storage.schema import migrate


def read_config(named: Path | None) -> tuple[Path, Site, list[str]]:
    """Return the config's path, its site, and how it was read. Only one that is named has to exist."""
    if named or USUAL_CONFIG.exists() or USUAL_CONFIG.is_symlink():
        return named or USUAL_CONFIG, *read_site(named or USUAL_CONFIG)
    return USUAL_CONFIG, make_default_site(Path.cwd()), []


def read_current_site(named: Path | None) -> tuple[Site, list[str]]:
    """Return the site as the bot would run it now, and how it was read. The database is only read."""
    _, config, account = read_config(named)
    site, notes = find_current_site(config)
    return site, account + notes


def require_set_up(named: Path | None, site: Site) -> None:
    if not site.is_set_up:
        config = named or USUAL_CONFIG
        cause = (
            "the site has no places or no cars yet"
            if config.exists() or has_database(site)
            else "there is no such file"
        )
        raise InputError(
            f"{config}: {cause}; set the site up with `ridebot run`, `ridebot import` or `ridebot init`."
        )


@contextmanager
def database_errors(config: Path, site: Site) -> Iterator[None]:
    """Turn a StorageError into an InputError that names the config and the database."""
    try:
        yield
    except StorageError as error:
        raise InputError(f"{config}: database {shown(site.database)}: {error}.") from None


def require_database(config: Path, site: Site) -> None:
    if not has_database(site):
        raise InputError(
            f"{config}: database {shown(site.database)} does not exist yet. `ridebot run` creates it."
        )


def find_backup_folder(config: Path, site: Site) -> Path | None:
    """Return where the daily backups go, or None if they are switched off."""
    if not site.backups.keep:
        return None
    chosen = site.backups.folder
    return (config.parent / chosen if chosen else namesake(site.database).with_name("backups")).absolute()


def open_company(site: Site) -> Company:
    """Open the database, after creating or upgrading it if need be."""
    if not has_database(site) and (file := sqlite_file(site.database)):
        with suppress(OSError):  # migrating says what is wrong
            file.touch(mode=0o600)  # it holds people's names and movements
    if backup := migrate(site.database):
        print(f"Upgraded the database. Its earlier state is in {backup}.")
    return Company(site)


def describe_effects(site: Site, found: Reconciliation) -> list[str]:
    """Say which values, drivers and bookings a changed config touches."""
    lines = [*found.clashes] + [
        f"{name} drove a vehicle that has gone, and is no driver now. If it was only renamed, use `formerly`."
        for name in found.without_vehicle
    ]
    for title, bookings in (("can be kept at their times", found.replanned), ("cannot be kept", found.lost)):
        if bookings:
            lines.append(f"Bookings that this config touches and that {title}:")
        lines += [
            f"  #{b.id}  {b.departs_at.astimezone(site.zone):%Y-%m-%d %H:%M}  "
            f"{b.origin} → {b.destination}, party of {b.passengers}"
            for b in bookings
        ]
    return lines
