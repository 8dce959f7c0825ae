"""The staff list: keeping it, letting those on it in, and matching people to it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from rapidfuzz import fuzz, process
from sqlalchemy import bindparam, insert, update
from sqlmodel import col, delete, func, select

from core.booking.quotes import list_own_bookings
from core.dispatch import crews, leaving, members
from core.dispatch.departments import join_department
from core.errors import Denial, Denied, InputError
from core.importing.change import Change, StaffLine
from core.importing.matching import compare_staff
from core.importing.people import FIELDS, fold_number
from core.office.audit import Act, act_as_admin
from core.office.office import Office
from core.office.roles import Role, find_roles, is_admin, list_driven_vehicles, read_people, require
from core.phrases import Phrase
from core.site.description import Description, list_names
from core.site.values import shown
from core.text import fold
from storage.statements import run, run_each, tables
from storage.tables import Person, StaffRow

(_staff,) = tables(StaffRow)
_ROWS = select(*_staff.c[(*FIELDS, "id")]).order_by(_staff.c.id)
_UPDATE = update(_staff).where(_staff.c.id == bindparam("row"))


@dataclass(frozen=True)
class StaffEffect:
    """What a change does to the list. `unlisted` rows stay, and `removed` ones go with the `leaving` members.

    Those have so many `rides` ahead. `shared` counts the phone numbers that stand on several rows, and
    `matched` the members whom their number will match to a row.
    """

    added: Sequence[StaffLine] = ()
    changed: Sequence[tuple[StaffLine, StaffLine]] = ()
    unlisted: Sequence[StaffLine] = ()
    removed: Sequence[StaffLine] = ()
    leaving: Sequence[int] = ()
    rides: int = 0
    shared: int = 0
    matched: int = 0

    def __bool__(self) -> bool:
        return bool(self.added or self.changed or self.removed)


class Admission(Enum):
    ADMITTED = auto()
    KEPT = auto()  # of somebody who is a member already
    SENT_TO_THE_OFFICE = auto()  # the number does not tell who they are
    DECLINED = auto()
    NOT_LISTED = auto()


def read_lines(office: Office, site: Description) -> list[StaffLine]:
    """Read the list, with each vehicle by its id in that description."""
    ids = {name: id for id, name in list_names(site, "vehicles").items()}
    return [
        StaffLine(name, number, department, phone, ids.get(vehicle), id)
        for name, number, department, phone, vehicle, id in run(office.session, _ROWS)
    ]


def read_joined(office: Office) -> dict[int, int]:
    """Return the person who has joined under each row, where somebody has."""
    joined = select(_staff.c.id, _staff.c.person_id).where(_staff.c.person_id.is_not(None))
    return dict(run(office.session, joined).all())


def has_list(office: Office) -> bool:
    return office.session.exec(select(StaffRow.id).limit(1)).first() is not None


def count_listed(office: Office) -> int:
    return office.session.exec(select(func.count()).select_from(StaffRow)).one()


def count_unlisted(office: Office) -> int:
    """Count the members who are on no row."""
    return len(
        set(office.session.exec(select(Person.id).where(col(Person.member))))
        - set(read_joined(office).values())
    )


def find_effect(office: Office, site: Description, change: Change) -> StaffEffect:
    """Work out what a change does to the list and its members. `site` is as it will be afterwards."""
    if not (change.staff or change.drivers or change.newcomers or change.dismissed):
        return StaffEffect()
    stored = read_lines(office, site)
    if not {line.row for line in change.staff} <= {None, *(row.row for row in stored)}:
        raise Denied(Denial.OUTDATED)
    cars = list_names(site, "vehicles")
    lines, drivers, newcomers = (
        _drop_removed_cars(said, cars) for said in (change.staff, change.drivers, change.newcomers)
    )
    added, changed, unlisted = compare_staff(stored, lines, drivers)
    added += [line for line in newcomers if all(row._replace(row=None) != line for row in stored)]
    _require_free_numbers(stored, added, changed)
    removed = [
        row for row in unlisted if row.row in change.dismissed or (change.whole_staff and change.removes)
    ]
    joined = read_joined(office)
    theirs = read_people(office, (joined.get(row.row or 0) for row in removed))
    leavers = [person for person in theirs.values() if person.member and not is_admin(office, person)]
    phones = Counter(row.phone for row in (*stored, *added, *(now for _, now in changed)))
    phones.subtract(row.phone for row in (*removed, *(was for was, _ in changed)))
    taken = {row.phone for row in stored if row.row in joined}
    return StaffEffect(
        added,
        changed,
        unlisted if change.whole_staff and not change.removes else (),
        removed,
        sorted(person.id for person in leavers),
        sum(len(list_own_bookings(office, person)) for person in leavers),
        sum(count > 1 for phone, count in phones.items() if phone),
        sum(
            phones[one.shared_phone] == 1 and one.shared_phone not in taken for one in _list_unmatched(office)
        ),
    )


def _drop_removed_cars(lines: Sequence[StaffLine], cars: dict[str, str]) -> list[StaffLine]:
    """Leave out the cars that have been removed, by this change or since its lines were read."""
    return [
        line._replace(vehicle=None) if line.vehicle and line.vehicle not in cars else line for line in lines
    ]


def _require_free_numbers(
    stored: Sequence[StaffLine], added: Sequence[StaffLine], changed: Sequence[tuple[StaffLine, StaffLine]]
) -> None:
    """Refuse to give somebody the staff number of another row."""
    edited = {now.row: now for _, now in changed}
    owners = {fold_number(row.number): row for row in stored if row.number and row.row not in edited}
    for line in (*edited.values(), *added):
        if line.number and (owner := owners.setdefault(fold_number(line.number), line)) is not line:
            raise InputError(
                Phrase(
                    "{value} is already the staff number of {name}.",
                    value=shown(line.number),
                    name=owner.name,
                )
            )


def carry_out(office: Office, admin: Person, site: Description, effect: StaffEffect) -> None:
    """Store the list. Those who have joined follow their rows, and those who shared a number are matched."""
    lines = [*effect.added, *(now for _, now in effect.changed), *effect.removed]
    act_as_admin(office, admin, Act.IMPORT_STAFF, str(len(lines)))
    cars = list_names(site, "vehicles")

    def write(line: StaffLine) -> dict[str, object]:
        return dict(zip(FIELDS, line, strict=False)) | {"vehicle": cars.get(line.vehicle or "")}

    run_each(office.session, insert(_staff), list(map(write, effect.added)))
    run_each(office.session, _UPDATE, [write(now) | {"row": now.row} for _, now in effect.changed])
    run_each(
        office.session,
        delete(_staff).where(_staff.c.id == bindparam("row")),
        [{"row": r.row} for r in effect.removed],
    )
    for person in effect.leaving:
        leaving.remove(office, admin, person, leaving.preview_removal(office, admin, person).digest)
    joined = read_joined(office)
    for was, now in effect.changed:
        if now.row in joined:
            _follow_row(office, office.find(Person, joined[now.row]), was, now, cars)
    for unmatched in _list_unmatched(office):
        if row := _find_own_row(office, unmatched.shared_phone):
            _join(office, unmatched, row)


def _follow_row(office: Office, person: Person, was: StaffLine, now: StaffLine, cars: dict[str, str]) -> None:
    """Follow only what has changed on the list, so that the office's own corrections stay."""
    if now.name != was.name:
        person.name, person.named_by_office = now.name, True
    if now.department != was.department:
        join_department(office, person, now.department)
    if now.vehicle != was.vehicle and (
        now.vehicle or cars.get(was.vehicle or "") in list_driven_vehicles(office, person)
    ):
        crews.seat_driver(office, person, cars.get(now.vehicle or ""))


def _list_unmatched(office: Office) -> Sequence[Person]:
    """List the members who have shared their number, and are on no row."""
    joined = select(StaffRow.person_id).where(col(StaffRow.person_id).is_not(None))
    wanted = col(Person.member), col(Person.shared_phone).is_not(None), col(Person.id).not_in(joined)
    return office.session.exec(select(Person).where(*wanted)).all()


def _list_rows(office: Office, phone: str | None) -> Sequence[StaffRow]:
    rows = select(StaffRow).where(StaffRow.phone == phone).execution_options(populate_existing=True)
    return office.session.exec(rows).all()


def _find_own_row(office: Office, phone: str | None) -> StaffRow | None:
    """Return the row with that number, if it is the only one and nobody has joined under it."""
    rows = _list_rows(office, phone)
    return rows[0] if len(rows) == 1 and rows[0].person_id is None else None


def _join(office: Office, person: Person, row: StaffRow) -> None:
    """Give them the row's name, department and car, and let them in."""
    person.name, person.named_by_office = row.name, True
    vehicle = row.vehicle if row.vehicle in office.site.fleet else None
    if Role.EMPLOYEE not in find_roles(office, person):
        members.admit(office, person, vehicle)
    elif vehicle and vehicle not in list_driven_vehicles(office, person):
        crews.seat_driver(office, person, vehicle)
    row.person_id = person.id
    if row.department:
        join_department(office, person, row.department)


def find_row(office: Office, user_id: int) -> StaffRow | None:
    return office.session.exec(select(StaffRow).where(StaffRow.person_id == user_id)).first()


def share_phone(office: Office, person: Person, phone: str) -> Admission:
    """Take somebody's own number, for which Telegram vouches. A stranger who is on the list is let in."""
    row = None if find_row(office, person.id) else _find_own_row(office, phone)
    is_member = Role.EMPLOYEE in find_roles(office, person)
    if row or is_member:
        person.phone = person.shared_phone = phone
        if row:
            _join(office, person, row)
        return Admission.KEPT if is_member else Admission.ADMITTED
    if not _list_rows(office, phone):
        return Admission.NOT_LISTED
    person.phone = person.shared_phone = phone
    return Admission.SENT_TO_THE_OFFICE if members.ask_for_access(office, person) else Admission.DECLINED


def suggest_rows(office: Office, admin: Person, user_id: int, typed: str = "") -> list[StaffRow]:
    """List the free rows that may be this person's: by their phone, and by their name or what was typed."""
    require(is_admin(office, admin))
    person = office.find(Person, user_id)
    free = select(_staff.c.id, _staff.c.name, _staff.c.number, _staff.c.phone).where(
        _staff.c.person_id.is_(None)
    )
    rows = run(office.session, free).all()
    sure = [
        row.id
        for row in rows
        if (
            fold(row.number or "") == fold(typed) if typed else row.phone and row.phone == person.shared_phone
        )
    ]
    names = {row.id: fold(row.name) for row in rows}
    alike = process.extract(fold(typed or person.name), names, scorer=fuzz.WRatio, score_cutoff=65, limit=6)
    return [office.find(StaffRow, id) for id in list(dict.fromkeys([*sure, *(id for *_, id in alike)]))[:8]]


def match(office: Office, admin: Person, user_id: int, row_id: int) -> None:
    """Say that this person is that row. One who has only asked for access is let in."""
    act_as_admin(office, admin, Act.MATCH_PERSON, person=office.find(Person, user_id).id)
    row = office.find(StaffRow, row_id)
    if row.person_id is not None:
        raise Denied(Denial.OUTDATED)
    if earlier := find_row(office, user_id):
        earlier.person_id = None
    _join(office, office.find(Person, user_id), row)
