"""Fitting the stored bookings to a config that has changed."""

from dataclasses import dataclass, replace
from zlib import crc32

from sqlmodel import col, delete, select, update

from core.booking.wishes import Wish
from core.dispatch.crews import postings
from core.dispatch.renaming import ENDS, rename
from core.dispatch.upheavals import Upheaval, carry_out
from core.office.messages import everything_may_read_differently
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import legs_during, load_duties, load_plan
from core.office.staffing import stint_of
from core.planning import upheavals
from core.site.clock import NEVER
from core.site.config import Vehicle
from storage.tables import (
    Booking,
    Draft,
    Invite,
    JobRow,
    Mark,
    Person,
    Undo,
    Waiter,
)


@dataclass(frozen=True)
class Reconciliation:
    replanned: list[Booking]
    lost: list[Booking]
    without_vehicle: list[str]  # the drivers of vehicles that have gone, by name


def reconcile(office: Office) -> Reconciliation:
    """Re-plan what can be, cancel the rest, and tell everybody. Roll back to have only looked."""
    rename(office)
    effect = _refit(office)
    drivers = _dismiss_drivers(office)
    _forget_what_is_gone(office)
    _note_config(office)
    moved, lost = ([office.find(Booking, n) for n in numbers] for numbers in (effect.moved, effect.lost))
    return Reconciliation(moved, lost, drivers)


def _refit(office: Office) -> Upheaval:
    site, plan, ahead = office.site, load_plan(office), legs_during(office, (office.minute, NEVER))
    unknown = [
        Vehicle.model_construct(name=n, seats=0, home=legs[0].origin)
        for n, legs in ahead.items()
        if n not in site.fleet
    ]
    gone = [duty.at(plan.now) for duty in load_duties(office, unknown)] if unknown else []
    effect = Upheaval(plan, upheavals.refit(plan, gone))
    carry_out(office, effect, [(duty, replace(duty, jobs=())) for duty in gone])
    return effect


def _note_config(office: Office) -> None:
    """A new plate or break shows in messages that are already out, and may not be undone with a tap."""
    key = f"config:{crc32(repr((office.site.service, office.site.stations, office.site.vehicles)).encode())}"
    office.session.exec(delete(Mark).where(col(Mark.key).startswith("config:"), col(Mark.key) != key))
    if office.first_time(key):
        office.session.exec(delete(Undo))
        for rows in (Booking, JobRow):  # reminders may fall due at other times
            office.session.exec(update(rows).where(col(rows.due).is_not(None)).values(due=0))
        everything_may_read_differently(office)


def _dismiss_drivers(office: Office) -> list[str]:
    """A stand-in for a hired car that has gone back needs no word."""
    names = []
    for posting in postings(office):
        if posting.vehicle not in office.site.fleet and stint_of(posting).lasts_to(office.today):
            office.session.delete(posting)
            tell(office, [posting.person_id], Notice.RELIEVED, vehicle=posting.vehicle)
            tell(office, [posting.person_id], Notice.MENU)
            names.append(office.find(Person, posting.person_id).name)
    return names


def _forget_what_is_gone(office: Office) -> None:
    session, site = office.session, office.site
    session.exec(delete(Invite).where(col(Invite.vehicle).not_in(site.fleet)))
    for waiter in session.exec(select(Waiter)).all():
        waiter.tried_on = None  # the config may have made room
        if not Wish.load(waiter.wish).fits(site):
            session.delete(waiter)
    for draft in session.exec(select(Draft)).all():
        named = (draft.data.get(key) for key in ENDS)
        if any(name and name not in site.roads.index for name in named):
            session.delete(draft)
