"""Following the config's `formerly`: every stored name of a station or a vehicle becomes the new one."""

import secrets
from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import String, cast
from sqlmodel import col, delete, func, select, update

from core.office.office import Office
from core.site.clock import instant_of
from storage.tables import (
    Booking,
    Demand,
    DriveRow,
    Hire,
    Invite,
    JobRow,
    Numbered,
    Outage,
    PositionRow,
    Posting,
    Reservation,
    RideRow,
    Standing,
    StopRow,
    Waiter,
)

ENDS = "origin", "destination", "final"

_STATION_COLUMNS = {
    StopRow: ["origin", "station"],
    RideRow: ENDS[:2],
    DriveRow: ENDS[:2],
    PositionRow: ["station"],
    Booking: ENDS,
    Demand: ENDS,
}


def rename(office: Office) -> None:
    _rename_stations(office)
    for vehicle in office.site.vehicles:
        if vehicle.formerly:
            _rename_vehicle(office, vehicle.formerly, vehicle.name)
    if any(s.formerly for s in office.site.stations) or any(v.formerly for v in office.site.vehicles):
        office.session.exec(update(PositionRow).values(revision=secrets.token_hex(8)))
        office.restaff(anew=True)


def _rename_stations(office: Office) -> None:
    session = office.session
    names = {station.formerly: station.name for station in office.site.stations if station.formerly}
    for old, new in names.items():
        for table, columns in _STATION_COLUMNS.items():
            for column in columns:
                session.exec(update(table).where(getattr(table, column) == old).values({column: new}))
    for hire in session.exec(select(Hire).where(col(Hire.home).in_(names))).all():
        _replace(office, hire, home=names[hire.home])
    for wishing in (Waiter, Standing, Demand) if names else ():
        rows: Iterable[Any] = session.exec(select(wishing).where(col(wishing.wish).is_not(None)))
        for row in rows:
            ends = {key: names[row.wish[key]] for key in ENDS if row.wish[key] in names}
            row.wish = row.wish | ends | {"via": _renamed(row.wish.get("via", ()), names)}
    for booking in session.exec(select(Booking).where(cast(Booking.via, String) != "[]")) if names else ():
        booking.via = _renamed(booking.via, names)


def _renamed(via: Iterable[Sequence[Any]], names: dict[str, str]) -> list[Any]:
    return [[names.get(station, station), stay] for station, stay in via]


def _rename_vehicle(office: Office, old: str, new: str) -> None:
    """The new name may once have been another vehicle's. Up to that one's last leg, the old one retires."""
    session = office.session
    last = session.exec(select(func.max(StopRow.leaves)).where(StopRow.vehicle == new)).one()
    free = 0 if last is None else last + 1
    since = instant_of(free)
    session.exec(
        update(StopRow).where(col(StopRow.vehicle) == old, col(StopRow.sets_off) >= free).values(vehicle=new)
    )
    session.exec(
        update(JobRow).where(col(JobRow.vehicle) == old, col(JobRow.sets_off_at) >= since).values(vehicle=new)
    )
    if session.get(PositionRow, old) and since <= office.now:
        session.exec(delete(PositionRow).where(col(PositionRow.vehicle) == new))
        session.exec(update(PositionRow).where(col(PositionRow.vehicle) == old).values(vehicle=new))
    for table in (Outage, Invite):
        session.exec(update(table).where(col(table.vehicle) == old).values(vehicle=new))
    for kind in (Posting, Reservation):
        if not session.exec(select(kind.id).where(kind.vehicle == new)).first():
            for row in session.exec(select(kind).where(kind.vehicle == old)).all():
                _replace(office, row, vehicle=new)


def _replace(office: Office, row: Numbered, **changes: Any) -> None:
    """A new row, so that every process notices."""
    office.session.delete(row)
    office.add(type(row)(**row.model_dump(exclude={"id"}) | changes))
