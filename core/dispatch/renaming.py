"""Following a rename: every stored name of a station or a vehicle becomes the new one."""

import json
import secrets
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sqlalchemy import String, cast
from sqlmodel import col, delete, func, select, update

from core.office.office import Office
from core.site.clock import NEVER, instant_of, minute_of
from storage.tables import (
    Booking,
    Card,
    Draft,
    DriveRow,
    Enquiry,
    Event,
    ExceptedDay,
    Hire,
    Invite,
    JobRow,
    Numbered,
    Outage,
    Outgoing,
    PageMessage,
    PositionRow,
    Posting,
    RateRow,
    Reservation,
    RideRow,
    SightingRow,
    StaffRow,
    Standing,
    StopRow,
    Tracker,
    Undo,
    WaitlistEntry,
)

ENDS = "origin", "destination", "final"

_STATION_COLUMNS = {
    StopRow: ["origin", "station"],
    RideRow: ENDS[:2],
    DriveRow: ENDS[:2],
    PositionRow: ["station"],
    Booking: ENDS,
    Event: ENDS,
}


def rename(office: Office, stations: dict[str, str], vehicles: dict[str, str]) -> None:
    """Replace each old name by its new one."""
    _rename_stations(office, stations)
    for old, new in _list_steps(vehicles):
        _rename_vehicle(office, old, new)
    if stations or vehicles:
        _rename_in_messages(office, stations, vehicles)
        _forget_undos(office, [*stations, *vehicles])
        office.session.exec(update(PositionRow).values(revision=secrets.token_hex(8)))
        office.restaff(anew=True)


def _rename_in_messages(office: Office, stations: dict[str, str], vehicles: dict[str, str]) -> None:
    """Rename vehicles in the topics of drivers' sheets, and all names in the notices that wait."""
    office.post()
    for old, new in _list_steps(vehicles):
        for table in (Card, PageMessage, Outgoing):
            for topic in set(
                office.session.exec(select(table.topic).where(col(table.topic).startswith("sheet:")))
            ):
                if topic and topic.split(":", 2)[2] == old:
                    renamed = topic.removesuffix(old) + new
                    office.session.exec(update(table).where(col(table.topic) == topic).values(topic=renamed))
    for notice in office.session.exec(select(Outgoing)):
        facts = dict(notice.facts)
        if facts.get("vehicle") in vehicles:
            facts["vehicle"] = vehicles[facts["vehicle"]]
        if facts.get("wish"):
            facts["wish"] = _rename_terms(facts["wish"], stations)
        notice.facts = _rename_terms(facts, stations)


def _forget_undos(office: Office, names: list[str]) -> None:
    """Forget each Undo that remembers an old name, with all its steps: it would ask for the wrong ride."""
    undos = office.session.exec(select(Undo)).all()
    outdated = {
        undo.part_of or undo.id
        for undo in undos
        if any(json.dumps(name) in json.dumps(undo.before) for name in names)
    }
    for undo in undos:
        if (undo.part_of or undo.id) in outdated:
            office.session.delete(undo)


def _list_steps(names: dict[str, str]) -> Iterator[tuple[str, str]]:
    """Order the renames so that each new name is free. Where two swap names, one steps aside first."""
    pending = dict(names)
    while pending:
        old = next((old for old, new in pending.items() if new not in pending), None)
        if old is None:
            old, aside = next(iter(pending)), secrets.token_hex(8)
            pending[aside] = pending.pop(old)
            yield old, aside
        else:
            yield old, pending.pop(old)


def _rename_stations(office: Office, names: dict[str, str]) -> None:
    session = office.session
    for old, new in _list_steps(names):
        for table, columns in _STATION_COLUMNS.items():
            for column in columns:
                session.exec(update(table).where(getattr(table, column) == old).values({column: new}))
    for hire in session.exec(select(Hire).where(col(Hire.home).in_(names))).all():
        _replace(office, hire, home=names[hire.home])
    for table in (WaitlistEntry, Standing, Event, Enquiry) if names else ():
        rows: Iterable[Any] = session.exec(select(table).where(col(table.wish).is_not(None)))
        for row in rows:
            row.wish = _rename_terms(row.wish, names)
    for draft in session.exec(select(Draft)) if names else ():
        draft.data = _rename_terms(draft.data, names)
    for day in session.exec(select(ExceptedDay)) if names else ():
        day.changes = _rename_terms(day.changes, names)
    for booking in session.exec(select(Booking).where(cast(Booking.via, String) != "[]")) if names else ():
        booking.via = _rename_via(booking.via, names)


def _rename_terms(terms: dict[str, Any], names: dict[str, str]) -> dict[str, Any]:
    ends = {key: names[terms[key]] for key in ENDS if terms.get(key) in names}
    return terms | ends | ({"via": _rename_via(terms["via"], names)} if terms.get("via") else {})


def _rename_via(via: Iterable[Sequence[Any]], names: dict[str, str]) -> list[Any]:
    return [[names.get(station, station), stay] for station, stay in via]


def _rename_vehicle(office: Office, old: str, new: str) -> None:
    """Rename a vehicle. If the new name was another's, stops up to that one's last keep the old name."""
    session = office.session
    last = session.exec(select(func.max(StopRow.leaves)).where(StopRow.vehicle == new)).one()
    since = instant_of(0 if last is None else last + 1)
    later_jobs = col(JobRow.vehicle) == old, col(JobRow.sets_off_at) >= since
    first = session.exec(select(func.min(JobRow.sets_off_at)).where(*later_jobs)).one()
    cut = 0 if last is None else minute_of(first) if first else NEVER  # never in the middle of a job
    later_stops = update(StopRow).where(col(StopRow.vehicle) == old, col(StopRow.sets_off) >= cut)
    _move_position(
        office, old, new, session.exec(later_stops.values(vehicle=new)).rowcount, since <= office.now
    )
    session.exec(update(JobRow).where(*later_jobs).values(vehicle=new))
    for single in (Tracker, SightingRow):
        if not session.exec(select(single.vehicle).where(single.vehicle == new)).first():
            session.exec(update(single).where(col(single.vehicle) == old).values(vehicle=new))
    for table in (Outage, Invite, Event, RateRow, StaffRow, Enquiry):
        session.exec(update(table).where(col(table.vehicle) == old).values(vehicle=new))
    for kind in (Posting, Reservation):
        if not session.exec(select(kind.id).where(kind.vehicle == new)).first():
            for row in session.exec(select(kind).where(kind.vehicle == old)).all():
                _replace(office, row, vehicle=new)


def _move_position(office: Office, old: str, new: str, stops: int, is_free: bool) -> None:
    """Let the position follow the `stops` that have moved, if the name `is_free` and none stays behind."""
    was, other = (office.get(PositionRow, name) for name in (old, new))
    if was and other and not (is_free and stops >= was.stops_ahead):
        was.stops_ahead, other.stops_ahead = was.stops_ahead - stops, other.stops_ahead + stops
    elif was:
        office.session.exec(delete(PositionRow).where(col(PositionRow.vehicle) == new))
        office.session.exec(update(PositionRow).where(col(PositionRow.vehicle) == old).values(vehicle=new))
    office.session.flush()


def _replace(office: Office, row: Numbered, **changes: Any) -> None:
    """Replace the row by a changed copy, since other processes notice only a new id."""
    office.session.delete(row)
    office.add(type(row)(**row.model_dump(exclude={"id"}) | changes))
