"""Opening a site's database from the command line."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from core.dispatch.reconcile import Reconciliation
from core.errors import InputError
from core.office.company import Company
from core.site.config import Site
from storage.backup import namesake, shown, sqlite_file
from storage.database import StorageError
from storage.schema import migrate


@contextmanager
def database_errors(config: Path, site: Site) -> Iterator[None]:
    try:
        yield
    except StorageError as error:
        raise InputError(f"{config}: database {shown(site.database)}: {error}.") from None


def has_database(site: Site) -> bool:
    file = sqlite_file(site.database)
    return file is None or file.exists()


def require_database(config: Path, site: Site) -> None:
    if not has_database(site):
        raise InputError(
            f"{config}: database {shown(site.database)} does not exist yet. `ridebot run` creates it."
        )


def backup_folder(config: Path, site: Site) -> Path | None:
    """Where the daily backups go, unless they are switched off."""
    if not site.backups.keep:
        return None
    chosen = site.backups.folder
    return (config.parent / chosen if chosen else namesake(site.database).with_name("backups")).absolute()


def open_company(site: Site) -> Company:
    if not has_database(site) and (file := sqlite_file(site.database)):
        with suppress(OSError):  # migrating says what is wrong
            file.touch(mode=0o600)  # it holds people's names and movements
    if backup := migrate(site.database):
        print(f"Upgraded the database. Its earlier state is in {backup}.")
    return Company(site)


def touched(site: Site, found: Reconciliation) -> list[str]:
    """The bookings and drivers that a changed config touches."""
    lines = [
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
