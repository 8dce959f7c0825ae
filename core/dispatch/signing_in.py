"""Signing in to a browser: a link that works once becomes a cookie. Also the link that adds Telegram."""

import secrets
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import ColumnElement
from sqlmodel import col, delete, select, update

from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.notices import Delivery, Notice, tell
from core.office.office import Office
from core.office.roles import Role, find_member, find_roles, require
from core.office.topics import copy_to
from core.text import make_digest
from storage import outbox
from storage.outbox import Channel, Letter
from storage.tables import OWN_IDS, Outgoing, PageMessage, Person, Secret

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


def issue_link(office: Office, actor: Person, person_id: int) -> Issued:
    """Make a sign-in link. Only an admin may do so for somebody else."""
    return _issue(office, _act_for(office, actor, person_id, Act.SIGN_IN_LINK), Purpose.SIGN_IN)


def issue_telegram_link(office: Office, actor: Person, person_id: int) -> Issued:
    """Make the secret with which somebody whom the office added connects their Telegram account."""
    person = _act_for(office, actor, person_id, Act.INVITE)
    if person.telegram_id:
        raise Denied(Denial.OUTDATED)
    return _issue(office, person, Purpose.TELEGRAM)


def _act_for(office: Office, actor: Person, person_id: int, act: Act) -> Person:
    require((Role.EMPLOYEE if actor.id == person_id else Role.ADMIN) in find_roles(office, actor))
    person = find_member(office, person_id)
    if actor.id != person_id:
        act_as_admin(office, actor, act, person=person_id)
    return person


def _issue(office: Office, person: Person, purpose: Purpose) -> Issued:
    secret, expires_at = secrets.token_hex(20), office.now + LIFETIMES[purpose]
    office.add(
        Secret(digest=make_digest(secret), purpose=purpose, person_id=person.id, expires_at=expires_at)
    )
    return Issued(secret, expires_at)


def find_holder(office: Office, secret: str, purpose: Purpose) -> Person | None:
    """Find whose secret it is, if it still works and they are still a member."""
    row = office.get(Secret, make_digest(secret))
    if row is None or row.purpose != purpose or row.expires_at <= office.now:
        return None
    person = office.find(Person, row.person_id)
    return person if Role.EMPLOYEE in find_roles(office, person) else None


def _spend(office: Office, secret: str, purpose: Purpose) -> Person:
    """Use up a secret that works once, and return its holder."""
    person = find_holder(office, secret, purpose)
    if person is None:
        raise Denied(Denial.OUTDATED)
    office.session.exec(delete(Secret).where(col(Secret.digest) == make_digest(secret)))
    return person


def sign_in(office: Office, link: str) -> Issued:
    """Exchange a link's secret for a cookie."""
    person = _spend(office, link, Purpose.SIGN_IN)
    if person.telegram_id and not person.signed_in:
        _open_chat(office, person, Channel.PAGE)
    person.signed_in = True
    cookie = _issue(office, person, Purpose.COOKIE)
    note_use(office, cookie.secret)
    return cookie


def connect_telegram(office: Office, stranger: Person, secret: str) -> None:
    """Make the stranger's Telegram account that of the secret's holder."""
    holder = find_holder(office, secret, Purpose.TELEGRAM)
    if Role.EMPLOYEE in find_roles(office, stranger) or holder is None or holder.telegram_id:
        raise Denied(Denial.OUTDATED)
    person = _spend(office, secret, Purpose.TELEGRAM)
    if stranger in office.session:  # they had asked for access
        office.session.delete(stranger)
    person.linked_id, person.reachable = stranger.id, True
    person.telegram_language = stranger.telegram_language
    if not person.named_by_office:
        person.name = stranger.name
    _open_chat(office, person, Channel.TELEGRAM)
    tell(office, [person.id], Notice.MENU, channel=Channel.TELEGRAM)
    _close_unused_pages(office)


def _open_chat(office: Office, person: Person, channel: Channel) -> None:
    """Give a new chat the live messages of the person's other chat, and what still waits to reach that."""
    tell(office, [person.id], Notice.WELCOME, channel=channel)
    for topic in reversed(outbox.topics(office.session, person.id)):  # so that a job comes after its sheet
        copy_to(office, topic, person.id, channel)
    waiting = select(Outgoing).where(
        Outgoing.chat_id == person.id,
        Outgoing.channel != channel,
        Outgoing.delivery != Delivery.CORRECTION,
        col(Outgoing.kind).not_in(
            [Notice.REPLY, Notice.QUOTE, Notice.PREVIEW, Notice.SPREADSHEETS, Notice.MENU]
        ),
    )
    for row in office.session.exec(waiting.order_by(col(Outgoing.id))):
        letter = Letter(
            [person.id], row.kind, row.facts, Delivery.SILENT, row.topic, office.now, channel=channel
        )
        office.letters.append(letter)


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


def make_unreached_filter(office: Office, telegram_is_down: bool) -> ColumnElement[bool]:
    """Return the condition that a person would not notice a message, in Telegram or on an open page."""
    reading = select(Secret.person_id).where(col(Secret.used_at) > office.now - PAGE_IS_OPEN)
    has_no_page = col(Person.id).not_in(reading)
    return has_no_page if telegram_is_down else has_no_page & ~col(Person.reachable)


def sign_out(office: Office, person: Person, cookie: str) -> None:
    """Sign one browser out."""
    own = col(Secret.digest) == make_digest(cookie), col(Secret.person_id) == person.id
    office.session.exec(delete(Secret).where(*own))
    _close_unused_pages(office)


def sign_out_everywhere(office: Office, actor: Person, person_id: int) -> None:
    """End a person's cookies and unused links. Only an admin may do so for somebody else."""
    person = _act_for(office, actor, person_id, Act.SIGN_OUT)
    office.session.exec(delete(Secret).where(col(Secret.person_id) == person.id))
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
    has_telegram = col(Person.linked_id).is_not(None) | (col(Person.id) < OWN_IDS.start)
    signed_out = select(Person.id).where(has_telegram, ~col(Person.signed_in))
    office.session.exec(delete(PageMessage).where(col(PageMessage.person_id).in_(signed_out)))
