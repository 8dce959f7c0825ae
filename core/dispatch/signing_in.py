"""Signing in to a browser: a link that works once becomes a cookie. Also the link that adds Telegram."""

import secrets
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from sqlmodel import col, delete, select, update

from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.office import Office
from core.office.roles import Role, member, require, roles
from core.text import make_digest
from storage.tables import PageMessage, Person, Secret

PAGE_IS_OPEN = timedelta(minutes=3)  # for so long after its last request
NOTED_EVERY = timedelta(minutes=1)  # noting every request would make a transaction of each


class Purpose(StrEnum):
    SIGN_IN = "sign_in"
    COOKIE = "cookie"
    TELEGRAM = "telegram"


LIFETIMES = {
    Purpose.SIGN_IN: timedelta(minutes=15),
    Purpose.COOKIE: timedelta(weeks=6),  # from its last use
    Purpose.TELEGRAM: timedelta(hours=1),
}


class Issued(NamedTuple):
    secret: str
    expires_at: datetime


def issue(office: Office, person: Person, purpose: Purpose) -> Issued:
    """Make a secret for a member's own use."""
    require(Role.EMPLOYEE in roles(office, person))
    secret, expires_at = secrets.token_hex(20), office.now + LIFETIMES[purpose]
    office.add(
        Secret(digest=make_digest(secret), purpose=purpose, person_id=person.id, expires_at=expires_at)
    )
    return Issued(secret, expires_at)


def issue_link_for(office: Office, admin: Person, person_id: int) -> Issued:
    """Make a sign-in link for somebody else."""
    act_as_admin(office, admin, Act.SIGN_IN_LINK, person=person_id)
    return issue(office, member(office, person_id), Purpose.SIGN_IN)


def find_holder(office: Office, secret: str, purpose: Purpose) -> Person | None:
    """Find whose secret it is, if it still works and they are still a member."""
    row = office.session.get(Secret, make_digest(secret))
    if row is None or row.purpose != purpose or row.expires_at <= office.now:
        return None
    person = office.find(Person, row.person_id)
    return person if Role.EMPLOYEE in roles(office, person) else None


def spend(office: Office, secret: str, purpose: Purpose) -> Person:
    """Use up a secret that works once, and return its holder."""
    person = find_holder(office, secret, purpose)
    if person is None:
        raise Denied(Denial.OUTDATED)
    office.session.exec(delete(Secret).where(col(Secret.digest) == make_digest(secret)))
    return person


def sign_in(office: Office, link: str) -> Issued:
    """Exchange a link's secret for a cookie."""
    person = spend(office, link, Purpose.SIGN_IN)
    person.signed_in = True
    cookie = issue(office, person, Purpose.COOKIE)
    note_use(office, cookie.secret)
    return cookie


def is_use_worth_noting(office: Office, cookie: str) -> bool:
    used_at = office.find(Secret, make_digest(cookie)).used_at
    return used_at is None or abs(office.now - used_at) >= NOTED_EVERY


def note_use(office: Office, cookie: str) -> None:
    """Note that the page is open, and let its cookie last longer."""
    office.session.exec(
        update(Secret)
        .where(col(Secret.digest) == make_digest(cookie))
        .values(used_at=office.now, expires_at=office.now + LIFETIMES[Purpose.COOKIE])
    )


def list_open_pages(office: Office) -> set[int]:
    """List the people who have their page open just now."""
    recent = select(Secret.person_id).where(col(Secret.used_at) > office.now - PAGE_IS_OPEN)
    return set(office.session.exec(recent))


def sign_out(office: Office, person: Person, cookie: str) -> None:
    """Sign one browser out."""
    own = col(Secret.digest) == make_digest(cookie), col(Secret.person_id) == person.id
    office.session.exec(delete(Secret).where(*own))
    _close_unused_pages(office)


def sign_out_everywhere(office: Office, actor: Person, person_id: int) -> None:
    """End a person's cookies and unused links. Only an admin may do so for somebody else."""
    if actor.id != person_id:
        act_as_admin(office, actor, Act.SIGN_OUT, person=person_id)
    office.session.exec(delete(Secret).where(col(Secret.person_id) == member(office, person_id).id))
    _close_unused_pages(office)


def forget_expired(office: Office) -> None:
    office.session.exec(delete(Secret).where(col(Secret.expires_at) < office.now))
    _close_unused_pages(office)


def _close_unused_pages(office: Office) -> None:
    """Stop writing to the pages of people with no cookie. Without Telegram, the page is all they have."""
    holders = select(Secret.person_id).where(Secret.purpose == Purpose.COOKIE)
    gone = select(Person).where(col(Person.signed_in), col(Person.id).not_in(holders))
    for person in office.session.exec(gone).all():
        person.signed_in = False
        if person.telegram_id:
            office.session.exec(delete(PageMessage).where(col(PageMessage.person_id) == person.id))
