"""Joining, and changing role."""

import secrets

from sqlalchemy import bindparam
from sqlmodel import col, select

from core.dispatch import crews
from core.dispatch.leaving import erase, hand_over_standing_rides
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import require_vehicle
from core.office.roles import Role, find_member, find_roles, is_admin_by_config, list_admins, require
from core.office.staffing import make_stint
from core.office.topics import announce
from core.text import fold
from storage.outbox import Channel
from storage.tables import OWN_IDS, Person

FIRST_ADMIN = "Admin"  # their name, until Telegram or the office gives another

_PERSON = select(Person).where(Person.id == bindparam("id"))
_ACCOUNT = select(Person).where(
    (col(Person.id) == bindparam("id")) | (col(Person.linked_id) == bindparam("id"))
)


def recognise(office: Office, user_id: int, name: str, language: str | None) -> Person:
    """Return whoever has just written in Telegram. A stranger is not stored."""
    person = find_by_telegram_id(office, user_id)
    office.actor = person.id if person else user_id
    if person is None:
        person = Person(id=user_id, name=name, telegram_language=language)
        if user_id in office.site.telegram.admins:
            _refresh_menu(office, office.add(person))
        return person
    if name != person.name and not person.named_by_office:  # setting even the same value costs a flush
        person.name = name
    if language and language != person.telegram_language:
        person.telegram_language = language
        _refresh_menu(office, person)
    if not person.reachable:
        person.reachable = True
    return person


def find(office: Office, user_id: int | None) -> Person | None:
    return office.session.exec(_PERSON, params={"id": user_id}).first()


def find_by_telegram_id(office: Office, user_id: int) -> Person | None:
    return office.session.exec(_ACCOUNT, params={"id": user_id}).first()


def find_telegram_id(office: Office, person_id: int) -> int:
    """Return the id of that person's chat in Telegram. It is their own, unless the office added them."""
    person = find(office, person_id) if person_id in OWN_IDS else None
    return (person and person.linked_id) or person_id


def list_everyone(office: Office) -> list[Person]:
    """List all people by name. Those who ask for access come first."""
    people = office.session.exec(select(Person))
    return sorted(
        people, key=lambda person: (Role.EMPLOYEE in find_roles(office, person), person.name.casefold())
    )


def search_by_name(office: Office, part: str) -> list[Person]:
    """List the people whose name contains that text."""
    return [person for person in list_everyone(office) if fold(part) in fold(person.name)]


def list_members_called(office: Office, name: str) -> list[Person]:
    """List those with that id or that whole name, or else those whose name has it in it."""
    known = [person for person in list_everyone(office) if Role.EMPLOYEE in find_roles(office, person)]
    exact = [person for person in known if fold(name) in (fold(person.name), str(person.id))]
    return exact or [person for person in known if fold(name) in fold(person.name)]


def set_reachable(office: Office, user_id: int, reachable: bool) -> None:
    """Note whether they have blocked the bot. Meanwhile, a driver's jobs go to the admins."""
    person = find(office, user_id)
    if person:
        person.reachable = reachable


def choose_language(office: Office, person: Person, language: str | None) -> None:
    person.chosen_language = language
    _refresh_menu(office, person)


def refresh_menus(office: Office) -> None:
    """Send a new menu to those whom the config may have made or unmade an admin since the last start."""
    for person in office.session.exec(select(Person).where(col(Person.reachable))).all():
        if is_admin_by_config(office, person) or not person.member:
            _refresh_menu(office, person)


def _refresh_menu(office: Office, person: Person) -> None:
    if person.telegram_id:
        tell(office, [person.id], Notice.MENU, channel=Channel.TELEGRAM)


def ask_for_access(office: Office, stranger: Person) -> bool:
    """Ask the admins, once a day at most. Return False if they have already declined today."""
    require(not office.site.staff_only or bool(stranger.shared_phone))  # a number that is on the list
    if office.first_time(f"access:{stranger.id}:{office.today}"):
        office.add(stranger)
        announce(office, f"access:{stranger.id}", list_admins(office), True)
    return find(office, stranger.id) is not None


def answer_request(office: Office, admin: Person, user_id: int, approve: bool) -> None:
    _require_admin(office, admin)
    person = office.find(Person, user_id)
    if Role.EMPLOYEE in find_roles(office, person):
        raise Denied(Denial.OUTDATED)
    act_as_admin(office, admin, Act.APPROVE if approve else Act.DECLINE, person=user_id)
    if approve:
        admit(office, person)
    else:
        erase(office, person)


def add_person(office: Office, admin: Person, name: str, phone: str | None = None) -> Person:
    """Add somebody who has no Telegram. They use the browser, or the office books for them."""
    _require_admin(office, admin)
    person = _create_person(office, name, phone)
    act_as_admin(office, admin, Act.ADD_PERSON, person=person.id)
    return person


def _create_person(office: Office, name: str, phone: str | None = None) -> Person:
    """Add a member with no Telegram. The id is random, so that an old button never names a later person."""
    number = OWN_IDS.start + secrets.randbelow(len(OWN_IDS))
    tell(office, [number], Notice.WELCOME)
    return office.add(
        Person(id=number, name=name, phone=phone, member=True, named_by_office=True, reachable=False)
    )


def rename_person(office: Office, admin: Person, user_id: int, name: str, phone: str | None = None) -> None:
    """Correct a name, and a phone number if one is given. Their name in Telegram no longer counts."""
    _require_admin(office, admin)
    person = find_member(office, user_id)
    act_as_admin(office, admin, Act.RENAME_PERSON, person=user_id)
    person.name, person.phone, person.named_by_office = name, phone or person.phone, True


def set_phone(office: Office, person: Person, phone: str | None) -> None:
    """Set a number that they have typed, or forget theirs."""
    require(Role.EMPLOYEE in find_roles(office, person))
    person.phone, person.shared_phone = phone, None


def find_first_admin(office: Office) -> Person:
    """Return the config's first admin, or else an appointed one. A site that has none gets one."""
    for number in (*office.site.telegram.admins, *list_admins(office)):
        return find_by_telegram_id(office, number) or office.add(Person(id=number, name=FIRST_ADMIN))
    person = _create_person(office, FIRST_ADMIN)
    person.admin, person.named_by_office = True, False
    return person


def admit(office: Office, person: Person, vehicle: str | None = None) -> None:
    person.member = True
    office.add(person)
    if vehicle:
        crews.seat_driver(office, person, vehicle)
    else:
        _announce_role(office, person)


def set_admin(office: Office, admin: Person, user_id: int, is_admin: bool) -> None:
    _require_admin(office, admin)
    person = find_member(office, user_id)
    if is_admin_by_config(office, person):
        raise Denied(Denial.ADMIN_BY_CONFIG)
    if person.admin != is_admin:
        act_as_admin(office, admin, Act.MAKE_ADMIN if is_admin else Act.END_ADMIN, person=user_id)
        person.admin = is_admin
        _follow_rights(office, admin, person)
        _announce_role(office, person)


def set_secretary(office: Office, admin: Person, user_id: int, is_secretary: bool) -> None:
    _require_admin(office, admin)
    person = find_member(office, user_id)
    if person.secretary != is_secretary:
        act_as_admin(office, admin, Act.MAKE_SECRETARY if is_secretary else Act.END_SECRETARY, person=user_id)
        person.secretary = is_secretary
        _follow_rights(office, admin, person)
        _announce_role(office, person)


def _follow_rights(office: Office, admin: Person, person: Person) -> None:
    if Role.SECRETARY not in find_roles(office, person):
        hand_over_standing_rides(office, admin, person)


def set_vehicle(office: Office, admin: Person, user_id: int, vehicle: str | None) -> None:
    _require_admin(office, admin)
    require_vehicle(office, vehicle)
    person = find_member(office, user_id)
    held = crews.list_postings_of(office, person)
    if [(posting.vehicle, make_stint(posting).is_always) for posting in held] != [(vehicle, True)] * bool(
        vehicle
    ):
        act = Act.SET_DRIVER if vehicle else Act.END_DRIVER
        act_as_admin(office, admin, act, vehicle or held[0].vehicle, user_id)
        crews.seat_driver(office, person, vehicle)


def _require_admin(office: Office, person: Person) -> None:
    require(Role.ADMIN in find_roles(office, person))


def _announce_role(office: Office, person: Person) -> None:
    tell(office, [person.id], Notice.ROLE)
    _refresh_menu(office, person)
