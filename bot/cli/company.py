"""Opening a site's database from the command line."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from core.config import Site
from core.errors import InputError
from core.fleet.reconcile import Reconciliation
from core.office import Company
from storage.backup import shown, sqlite_file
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


def open_company(site: Site) -> Company:
    if backup := migrate(site.database):
        print(f"Upgraded the database. Its earlier state is in {backup}.")
    return Company(site)


def touched(site: Site, found: Reconciliation) -> list[str]:
    """The bookings that a changed config touches."""
    lines = []
    for title, bookings in (("can be kept at their times", found.replanned), ("cannot be kept", found.lost)):
        if bookings:
            lines.append(f"Bookings that this config touches and that {title}:")
        lines += [
            f"  #{b.id}  {b.departs_at.astimezone(site.zone):%Y-%m-%d %H:%M}  "
            f"{b.origin} → {b.destination}, party of {b.passengers}"
            for b in bookings
        ]
    return lines
