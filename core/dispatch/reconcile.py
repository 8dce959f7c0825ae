"""Making a description the site, and fitting the stored bookings to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sqlmodel import col, delete, select, update

from core.booking import standing
from core.booking.trip_request import ELSEWHERE, TripRequest
from core.dispatch.clock import watch_clock
from core.dispatch.crews import list_postings
from core.dispatch.disruptions import Disruption, adapt_plan
from core.dispatch.rates import record_configured
from core.dispatch.renaming import ENDS, rename
from core.dispatch.trackers import forget_gone_vehicles
from core.dispatch.traffic import store_all_times
from core.office.audit import SERVER, Act, act_as_admin
from core.office.days import list_open_days
from core.office.messages import refresh_all_messages
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan, load_schedules
from core.office.rides import read_bookings
from core.office.staffing import make_stint
from core.office.stops import list_vehicles_used
from core.office.versions import add_version, read_version
from core.planning.actions.disruptions import Adapted
from core.planning.schedule.checker import broken_rules
from core.planning.search.budget import FOR_NEW_ROADS
from core.site.clock import DAY, NEVER
from core.site.config import Vehicle
from core.site.description import Description, list_names, name_subjects
from core.site.merging import merge_config
from storage.tables import (
    Booking,
    Draft,
    Invite,
    JobRow,
    Person,
    StaffRow,
    WaitlistEntry,
)


@dataclass(frozen=True)
class Reconciliation:
    replanned: list[Booking]
    lost: list[Booking]
    without_vehicle: list[str]  # the drivers of vehicles that have gone, by name
    clashes: Sequence[str] = ()  # where the config and the set-up pages have changed the same value


def reconcile(office: Office) -> Reconciliation:
    """Apply what has changed in the config file since it was last read. For a dry run, roll back."""
    stored = read_version(office.session, office.staffing.config)
    merged = merge_config(office.staffing.config, stored.from_config, stored.site)
    found = adopt_site(office, SERVER, merged.site, merged.from_config)
    return replace(found, clashes=merged.clashes)


def adopt_site(
    office: Office, admin: Person, site: Description, from_config: Description | None
) -> Reconciliation:
    """Store the site, re-plan what can be, cancel the rest, and tell everybody."""
    watch_clock(office)
    before = read_version(office.session, office.staffing.config)
    were_open = list_open_days(office)
    is_new = not before.id or site != before.site
    if is_new:
        store_all_times(office)  # or loading would retime them on the new site, which may lack a station
    if site != before.site:
        act_as_admin(office, admin, Act.CHANGE_SITE, name_subjects(before.site, site))
    if is_new or from_config != before.from_config:
        add_version(office.session, office.now, site, from_config)
        office.restaff()
    rename(office, *(_find_renames(before.site, site, kind) for kind in ("stations", "vehicles")))
    record_configured(office)
    if is_new:
        _refresh_messages(office)
    effect = _refit(office, is_new)
    drivers = _dismiss_drivers(office)
    _forget_what_is_gone(office)
    standing.check_keepers(office)
    if opened := [day for day in list_open_days(office) if day not in were_open]:
        standing.renew_from(office, opened[0])
    moved, lost = (read_bookings(office, numbers) for numbers in (effect.moved, effect.lost))
    return Reconciliation(moved, lost, drivers)


def _find_renames(before: Description, after: Description, kind: str) -> dict[str, str]:
    """Return the new names by the old ones. `formerly` also reaches rows from before the site was stored."""
    were, are = list_names(before, kind), list_names(after, kind)
    former = {after[key]: name for id, name in are.items() if (key := f"{kind}/{id}/formerly") in after}
    return former | {were[id]: name for id, name in are.items() if were.get(id, name) != name}


def _refit(office: Office, is_new: bool) -> Disruption:
    """Fit the plan to the site. If the site is unchanged and the plan is valid, no ride moves."""
    site, plan = office.site, load_plan(office)
    unknown = sorted(list_vehicles_used(office, (office.minute - DAY, NEVER)) - site.fleet.keys())
    vehicles = [Vehicle.model_construct(name=name, seats=0, home=site.station_names[0]) for name in unknown]
    retired = [schedule.at(plan.now) for schedule in load_schedules(office, vehicles)] if vehicles else []
    if is_new or any(schedule.jobs for schedule in retired) or broken_rules(plan):
        return adapt_plan(office, FOR_NEW_ROADS, [schedule for schedule in retired if schedule.jobs])
    return Disruption(plan, Adapted(plan))


def _refresh_messages(office: Office) -> None:
    """Let a new plate or break show in the messages already sent. Reminders may fall due at other times."""
    for rows in (Booking, JobRow):
        office.session.exec(update(rows).where(col(rows.due).is_not(None)).values(due=0))
    refresh_all_messages(office)


def _dismiss_drivers(office: Office) -> list[str]:
    """End the postings to vehicles that have gone, tell those drivers, and return their names."""
    names = []
    for posting in list_postings(office):
        if posting.vehicle not in office.site.fleet and make_stint(posting).lasts_to(office.today):
            office.session.delete(posting)
            tell(office, [posting.person_id], Notice.RELIEVED, vehicle=posting.vehicle)
            tell(office, [posting.person_id], Notice.MENU)
            names.append(office.find(Person, posting.person_id).name)
    return names


def _forget_what_is_gone(office: Office) -> None:
    session, site = office.session, office.site
    session.exec(update(StaffRow).where(col(StaffRow.vehicle).not_in(site.fleet)).values(vehicle=None))
    session.exec(delete(Invite).where(col(Invite.vehicle).not_in(site.fleet)))
    forget_gone_vehicles(office)
    for entry in session.exec(select(WaitlistEntry)).all():
        entry.tried_on = None  # the change may have made room
        if not TripRequest.load(entry.wish).fits(site):
            session.delete(entry)
    for draft in session.exec(select(Draft)).all():
        named = (draft.data.get(key) for key in ENDS)
        if any(name and name not in (*site.station_names, ELSEWHERE) for name in named):
            session.delete(draft)
