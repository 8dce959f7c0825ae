"""The site as it stands, with its hired and reserved cars, who drives when, and the roads."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import func
from sqlmodel import Session, col, select

from core.office.versions import read_version
from core.roads.learning import Drive, learn
from core.roads.periods import Slowdown
from core.roads.roads import Roads
from core.site.calendar import ONE_DAY
from core.site.config import Site, Vehicle
from core.site.crew import Crew, Roster, Stint
from core.site.description import build_site
from core.site.week import Week
from storage.statements import run, tables
from storage.tables import DriveRow, Hire, Posting, Reservation, SiteVersion, SlowdownRow

TABLES = Posting, Hire, Reservation, SlowdownRow
_drive, _version = tables(DriveRow, SiteVersion)
# Whatever changes these tables also adds or deletes a row. So these numbers tell of another process's change.
_STAMP = select(
    select(func.max(_version.c.id)).scalar_subquery(),
    *(select(end(_drive.c.id)).scalar_subquery() for end in (func.min, func.max)),
    *(
        select(total(rows.c.id)).scalar_subquery()
        for rows in tables(*TABLES)
        for total in (func.count, func.max)
    ),
)


class Stamp(NamedTuple):
    today: date
    version: int | None  # of the site
    drives: tuple[int | None, int | None]  # the ids of the first and the last
    others: tuple[object, ...]


@dataclass(frozen=True, eq=False)
class Staffing:
    """`configured` is the stored site with the settings of the `config` file, and `site` adds the hired cars.

    `driven` has each driver's vehicles, and until when.
    """

    stamp: Stamp
    config: Site
    configured: Site
    site: Site
    roads: Roads
    crews: dict[str, Crew]
    driven: dict[int, dict[str, int]]
    reserved: frozenset[str]


def read_staffing(session: Session, config: Site, now: datetime, earlier: Staffing | None) -> Staffing:
    """Read it, unless nothing has changed since the `earlier` reading."""
    version, first_drive, last_drive, *others = run(session, _STAMP).one()
    if earlier and earlier.stamp.version == version:
        configured = earlier.configured
    else:
        configured = build_site(read_version(session, config).site, config) if version else config
        earlier = None
    today = configured.day_of(now)
    stamp = Stamp(today, version, (first_drive, last_drive), tuple(others))
    if earlier and earlier.stamp == stamp:
        return earlier
    site = _add_hired_cars(session, configured, today)
    postings = (
        row for row in session.exec(select(Posting).order_by(col(Posting.id))) if row.vehicle in site.fleet
    )
    rotas = {vehicle.name: site.rota(vehicle.shift, vehicle.breaks) for vehicle in site.vehicles}
    roster = Roster(rotas, [(posting.vehicle, make_stint(posting)) for posting in postings])
    crews = {name: Crew(roster, name) for name in site.fleet}
    driven: dict[int, dict[str, int]] = defaultdict(dict)
    for vehicle, crew in crews.items():
        for stint in sorted(crew.stints, key=lambda stint: stint.ends(crew.rota)):
            driven[stint.driver][vehicle] = stint.ends(crew.rota)
    known = earlier.roads if earlier and earlier.stamp.drives == stamp.drives else None
    roads = _read_roads(session, configured, known)
    reserved = frozenset(session.exec(select(Reservation.vehicle)))
    return Staffing(stamp, config, configured, site, roads, crews, dict(driven), reserved)


def _read_roads(session: Session, site: Site, known: Roads | None) -> Roads:
    """Read the roads and their slowdowns. Reuse `known`, which has learnt from the same drives."""
    rows = session.exec(select(SlowdownRow).order_by(col(SlowdownRow.id)))
    slowdowns = [Slowdown((row.starts, row.ends), row.percent / 100 + 1) for row in rows]
    if known and known.slowdowns == slowdowns:
        return known
    return Roads(site, known.learnt if known else learn(site, read_drives(session, site)), slowdowns)


def read_drives(session: Session, site: Site) -> list[Drive]:
    """Read the observed drives, except those of a road whose minutes the office has changed since."""
    rows = run(session, select(_drive.c.by_the_table, *_drive.c[Drive._fields]).order_by(_drive.c.id))
    return [Drive._make(row[1:]) for row in rows if row[0] == site.travel_minutes.get(row[1:3])]


def make_stint(posting: Posting) -> Stint:
    days, hours = frozenset(map(date.fromisoformat, posting.days)), posting.hours
    weekdays = frozenset(list_weekdays(posting.weekdays))
    return Stint(posting.person_id, weekdays, days, (hours[0], hours[1]) if hours else None)


def list_weekdays(bits: int) -> list[int]:
    return [day for day in range(7) if bits >> day & 1]


def _add_hired_cars(session: Session, site: Site, today: date) -> Site:
    """Return the site with its hired cars. Each stays a day longer, since its last night may not be over."""
    hires = session.exec(select(Hire).where(Hire.last_day >= today - ONE_DAY).order_by(col(Hire.id)))
    cars = {
        hire.vehicle: _make_hired_car(site, hire)
        for hire in hires
        if hire.vehicle not in site.fleet and hire.home in site.stations_by_name
    }
    return site.changed(vehicles=(*site.vehicles, *cars.values())) if cars else site


def _make_hired_car(site: Site, hire: Hire) -> Vehicle:
    days = map(date.fromisoformat, hire.days)
    shift = Week(by_date=tuple((day, day, (site.service.hours_on(day),)) for day in days))
    return Vehicle(name=hire.vehicle, seats=hire.seats, home=hire.home, shift=shift)
