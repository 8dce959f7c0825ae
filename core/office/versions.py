"""The stored versions of the site."""

from datetime import datetime, timedelta

from sqlmodel import Session, col, delete, select

from core.errors import Denial, Denied
from core.site.config import Site
from core.site.description import Description, describe
from storage.tables import SiteVersion

KEPT = timedelta(days=7)  # an earlier version serves only the forms that were opened on it


def read_version(session: Session, config: Site, number: int | None = None) -> SiteVersion:
    """Read that version, or else the latest. Until one is stored, the config's site is version 0."""
    versions = select(SiteVersion).order_by(col(SiteVersion.id).desc()).limit(1)
    found = session.exec(versions if number is None else versions.where(SiteVersion.id == number)).first()
    if found:
        return found
    if number:
        raise Denied(Denial.OUTDATED)
    site = describe(config)
    return SiteVersion(id=0, at=datetime.min, site=site, from_config=site if config.stations else None)


def add_version(session: Session, now: datetime, site: Description, from_config: Description | None) -> None:
    numbers = select(SiteVersion.id).where(SiteVersion.at < now - KEPT)
    # The last of them was still the latest within that time.
    session.exec(delete(SiteVersion).where(col(SiteVersion.id) < max(session.exec(numbers), default=0)))
    session.add(SiteVersion(at=now, site=site, from_config=from_config))
