"""Links to the board. Whoever holds one sees what its admin would."""

import secrets
from datetime import datetime, timedelta

from core.office.office import Office
from core.office.roles import is_admin, require
from core.text import make_digest
from storage.tables import BoardLink, Person

LIFETIME = timedelta(hours=24)


def create(office: Office, admin: Person) -> tuple[str, datetime]:
    """Make a link, and return its secret and its expiry.

    Earlier links go on working, since one may be open on another desk.
    """
    require(is_admin(office, admin))
    secret, expires_at = secrets.token_hex(20), office.now + LIFETIME
    office.add(BoardLink(digest=make_digest(secret), person_id=admin.id, expires_at=expires_at))
    return secret, expires_at


def find_admin(office: Office, secret: str) -> Person | None:
    link = office.get(BoardLink, make_digest(secret))
    person = office.get(Person, link.person_id) if link and link.expires_at > office.now else None
    return person if person and is_admin(office, person) else None
