"""The secrets by which vehicles' trackers send their positions."""

import secrets

from sqlmodel import col, delete

from core.office.audit import Act, act_as_admin
from core.office.office import Office
from core.office.plans import require_vehicle
from core.office.roles import is_admin, require
from core.text import make_digest
from storage.tables import Person, SightingRow, Tracker


def has_tracker(office: Office, vehicle: str) -> bool:
    return office.get(Tracker, vehicle) is not None


def renew_secret(office: Office, admin: Person, vehicle: str) -> str:
    """Return a new secret for the vehicle. The old one stops working."""
    require(is_admin(office, admin))
    require_vehicle(office, vehicle)
    act_as_admin(office, admin, Act.RENEW_TRACKER, vehicle)
    secret = secrets.token_hex(16)
    office.session.merge(Tracker(vehicle=vehicle, digest=make_digest(secret)))
    return secret


def disconnect(office: Office, admin: Person, vehicle: str) -> None:
    act_as_admin(office, admin, Act.END_TRACKER, vehicle)
    office.session.exec(delete(Tracker).where(col(Tracker.vehicle) == vehicle))


def forget_gone_vehicles(office: Office) -> None:
    """Delete the trackers and sightings of vehicles that have left. A later vehicle may reuse the name."""
    for table in (Tracker, SightingRow):
        office.session.exec(delete(table).where(col(table.vehicle).not_in(office.site.fleet)))
