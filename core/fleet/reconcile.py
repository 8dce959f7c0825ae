"""Fitting the stored bookings to a config that has changed."""

from dataclasses import dataclass, replace
from datetime import date

from sqlmodel import col, delete, select, update

from core.booking.wishes import Wish
from core.config import Vehicle
from core.fleet.dispatch import Upheaval, tell_the_lost
from core.fleet.plans import load_legs, load_plan, planned_days, touch
from core.fleet.saving import save_plan
from core.notices import Notice, tell
from core.office import Office
from core.planning import repair
from core.planning.duty import Duty
from core.planning.lifting import without
from core.planning.plan import shares_in
from storage.tables import Booking, Demand, Draft, Invite, JobRow, LegRow, Outage, Person, SeatRow, Waiter

_STATION_COLUMNS = {
    LegRow: ("origin", "destination"),
    Booking: ("origin", "destination", "final"),
    Demand: ("origin", "destination", "final"),
}
_VEHICLE_TABLES = (LegRow, SeatRow, JobRow, Outage, Person, Invite)


@dataclass(frozen=True)
class Reconciliation:
    replanned: list[Booking]
    lost: list[Booking]


def reconcile(office: Office) -> Reconciliation:
    """Re-plan what can be, cancel the rest, and tell everybody. Roll back to have only looked."""
    _follow_renames(office)
    effects = [_refit(office, day) for day in planned_days(office)]
    tell_the_lost(office, effects)
    _forget_what_is_gone(office)
    return Reconciliation(
        [office.find(Booking, number) for effect in effects for number in effect.moved],
        [office.find(Booking, number) for effect in effects for number in effect.lost],
    )


def _refit(office: Office, day: date) -> Upheaval:
    site, now = office.site, office.minute(day)
    plan = load_plan(office, day)
    gone = [
        Duty(site, Vehicle.model_construct(name=name, seats=0, home=legs[0].origin), legs)
        for name, legs in load_legs(office, day).items()
        if name not in site.fleet
    ]
    mended = (
        repair.refit(plan, shares_in(gone), now)
        if site.serves(day)
        else repair.abandon(plan, shares_in(gone), now)
    )
    retired = [(duty, without(duty, lambda _leg, _seats: True, now)) for duty in gone]
    save_plan(office, day, plan, mended.plan, by_office=True, retired=retired)
    return Upheaval(day, plan, mended)


def _follow_renames(office: Office) -> None:
    session, site = office.session, office.site
    stations = {station.formerly: station.name for station in site.stations if station.formerly}
    vehicles = {vehicle.formerly: vehicle.name for vehicle in site.vehicles if vehicle.formerly}
    renames = [(table, column, stations) for table, columns in _STATION_COLUMNS.items() for column in columns]
    for table, column, names in (*renames, *((table, "vehicle", vehicles) for table in _VEHICLE_TABLES)):
        for old, new in names.items():
            session.exec(update(table).where(getattr(table, column) == old).values({column: new}))
    for waiter in session.exec(select(Waiter)):
        wish = Wish.load(waiter.wish)
        origin, destination = (stations.get(name, name) for name in (wish.origin, wish.destination))
        final = wish.final and stations.get(wish.final, wish.final)
        waiter.wish, waiter.tried_on = (
            replace(wish, origin=origin, destination=destination, final=final).dump(),
            None,
        )
    if stations or vehicles:
        for day in planned_days(office):
            touch(office, day)


def _forget_what_is_gone(office: Office) -> None:
    session, site = office.session, office.site
    session.exec(delete(Invite).where(col(Invite.vehicle).not_in(site.fleet)))
    for driver in session.exec(select(Person).where(col(Person.vehicle).not_in(site.fleet))).all():
        driver.vehicle = None
        tell(office, [driver.id], Notice.ROLE)
        tell(office, [driver.id], Notice.MENU)
    for waiter in session.exec(select(Waiter)).all():
        if not Wish.load(waiter.wish).fits(site):
            session.delete(waiter)
    for draft in session.exec(select(Draft)).all():
        named = (draft.data.get(key) for key in ("origin", "destination", "final"))
        if any(name and name not in site.roads.index for name in named):
            session.delete(draft)
