"""Fitting the stored bookings to a config that has changed."""

from dataclasses import dataclass
from zlib import crc32

from sqlmodel import col, delete, select, update

from core.booking.wishes import ELSEWHERE, Wish
from core.dispatch.clock import watch_clock
from core.dispatch.crews import postings
from core.dispatch.disruptions import Disruption, adapt_plan
from core.dispatch.rates import record_configured
from core.dispatch.renaming import ENDS, rename
from core.dispatch.trackers import forget_gone_vehicles
from core.office.messages import everything_may_read_differently
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan, load_schedules
from core.office.staffing import stint_of
from core.office.stops import list_vehicles_used
from core.planning.actions.disruptions import Adapted
from core.planning.schedule.checker import broken_rules
from core.planning.search.budget import FOR_NEW_ROADS
from core.site.clock import DAY, NEVER
from core.site.config import Vehicle
from storage.tables import (
    Booking,
    Draft,
    Invite,
    JobRow,
    Mark,
    Person,
    Waiter,
)


@dataclass(frozen=True)
class Reconciliation:
    replanned: list[Booking]
    lost: list[Booking]
    without_vehicle: list[str]  # the drivers of vehicles that have gone, by name


def reconcile(office: Office) -> Reconciliation:
    """Re-plan what can be, cancel the rest, and tell everybody. Roll back to have only looked."""
    watch_clock(office)
    rename(office)
    record_configured(office)
    effect = _refit(office, _note_config(office))
    drivers = _dismiss_drivers(office)
    _forget_what_is_gone(office)
    moved, lost = ([office.find(Booking, n) for n in numbers] for numbers in (effect.moved, effect.lost))
    return Reconciliation(moved, lost, drivers)


def _refit(office: Office, is_new: bool) -> Disruption:
    """An unchanged config changes nothing, so a restart moves nobody's ride."""
    site, plan = office.site, load_plan(office)
    unknown = sorted(list_vehicles_used(office, (office.minute - DAY, NEVER)) - site.fleet.keys())
    vehicles = [Vehicle.model_construct(name=name, seats=0, home=site.station_names[0]) for name in unknown]
    retired = [schedule.at(plan.now) for schedule in load_schedules(office, vehicles)] if vehicles else []
    if is_new or any(schedule.jobs for schedule in retired) or broken_rules(plan):
        return adapt_plan(office, FOR_NEW_ROADS, [schedule for schedule in retired if schedule.jobs])
    return Disruption(plan, Adapted(plan))


def _note_config(office: Office) -> bool:
    """Tell whether the config is new. A new plate or break then shows in the messages already sent."""
    key = f"config:{crc32(repr((office.site.service, office.site.stations, office.site.vehicles)).encode())}"
    office.session.exec(delete(Mark).where(col(Mark.key).startswith("config:"), col(Mark.key) != key))
    if is_new := office.first_time(key):
        for rows in (Booking, JobRow):  # reminders may fall due at other times
            office.session.exec(update(rows).where(col(rows.due).is_not(None)).values(due=0))
        everything_may_read_differently(office)
    return is_new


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
    forget_gone_vehicles(office)
    for waiter in session.exec(select(Waiter)).all():
        waiter.tried_on = None  # the config may have made room
        if not Wish.load(waiter.wish).fits(site):
            session.delete(waiter)
    for draft in session.exec(select(Draft)).all():
        named = (draft.data.get(key) for key in ENDS)
        if any(name and name not in (*site.station_names, ELSEWHERE) for name in named):
            session.delete(draft)
