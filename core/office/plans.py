"""The plan of a transaction: loaded from its rows, and kept in a cache between transactions."""

import secrets
from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import date

from sqlalchemy import bindparam, delete, insert, select, update

from core.errors import Denial, Denied
from core.office.office import CachedPlan, Office
from core.office.stops import StopChange, read_stops, write_stops
from core.planning.actions.returns import link_returns
from core.planning.schedule.evaluator import retime
from core.planning.schedule.model import Position
from core.planning.schedule.plan import DAYS_KEPT, Plan
from core.planning.schedule.schedule import SETS_OFF, Schedule
from core.site.calendar import ONE_DAY
from core.site.clock import NEVER, Period, instant_of, minute_of
from core.site.config import Vehicle
from storage.statements import run, run_each, tables
from storage.tables import Outage, PositionRow

_outage, _position = tables(Outage, PositionRow)
_REVISIONS = select(*_position.c["vehicle", "revision", "needs_retiming"])
_CLEAR_POSITIONS = delete(_position).where(_position.c.vehicle == bindparam("vehicle"))
_ADD_POSITIONS = insert(_position)


def require_vehicle(office: Office, vehicle: str | None) -> None:
    """Deny a button that names a vehicle which has since left the config."""
    if vehicle is not None and vehicle not in office.site.fleet:
        raise Denied(Denial.OUTDATED)


def load_plan(office: Office) -> Plan:
    """Load the plan as it stands now, with its recent past. Read only what another process has changed.

    The plan is always timed by the present roads, even where the rows are not yet.
    """
    if office.plan:
        return office.plan
    site, cached = office.site, office.cached
    rows = run(office.session, _REVISIONS).all()
    office.revisions = {vehicle: revision for vehicle, revision, _ in rows}
    office.on_old_times = site.fleet.keys() & [
        vehicle for vehicle, _, needs_retiming in rows if needs_retiming
    ]
    if cached is None or cached.plan.now > office.minute:
        plan, stale = Plan.empty(site, office.staffing.roads), list(site.vehicles)
    elif cached.staffing is office.staffing:
        plan = cached.plan
        stale = [v for v in site.vehicles if office.revisions.get(v.name) != cached.revisions.get(v.name)]
    else:
        same = {name for name, _ in office.revisions.items() & cached.revisions.items()}
        same &= cached.plan.schedules.keys()
        plan = _carry_over(office, cached.plan, [v for v in site.vehicles if v.name in same])
        stale = [v for v in site.vehicles if v.name not in same]
    if stale:
        next_id = max(run(office.session, select(_position.c.next_ride_id)).scalars(), default=1)
        plan = replace(plan, next_id=max(next_id, plan.next_id)).with_schedules(load_schedules(office, stale))
    # A schedule that is still the cached one was retimed by an earlier load.
    cached_schedules = cached.plan.schedules if cached else {}
    due = [name for name in office.on_old_times if plan.schedules[name] is not cached_schedules.get(name)]
    plan = plan.at(office.minute)
    return _keep(office, _retime_vehicles(plan, due) if due else plan)


def _retime_vehicles(plan: Plan, vehicles: Collection[str]) -> Plan:
    """Retime only these. The stops of the other vehicles must stay equal to their rows."""
    retimed = link_returns(plan.with_schedules(retime(plan.schedules[name], plan.now) for name in vehicles))
    return plan.with_schedules(retimed.schedules[name] for name in vehicles)


def find_stored(office: Office, schedule: Schedule) -> Schedule:
    """Return the loaded schedule with the stops that its rows have. It is only to be compared with."""
    if (name := schedule.vehicle.name) not in office.on_old_times:
        return schedule
    since = min([_find_first_minute(office), *map(SETS_OFF, schedule.stops[:1])])  # a cached past is longer
    return replace(schedule, past=read_stops(office, (since, NEVER), [name]).get(name, ()), jobs=())


def _carry_over(office: Office, earlier: Plan, vehicles: list[Vehicle]) -> Plan:
    """Put these vehicles' stops under the present site and drivers. Reading weeks of them again is slow."""
    since, schedules = _find_first_minute(office), []
    outages = outages_since(office, since)
    for vehicle in vehicles:
        old = earlier.schedules[vehicle.name]
        past = old.past[bisect_left(old.past, since, key=SETS_OFF) :]
        state = {name: getattr(old, name) for name in ("position", "jobs", "begun", "frozen_until")}
        schedules.append(replace(make_idle(office, vehicle, outages), past=past, **state))
    empty = Plan.empty(office.site, office.staffing.roads)
    memory = earlier.memory if earlier.site is office.site else {}
    return replace(empty, next_id=earlier.next_id, memory=memory).with_schedules(schedules)


def _find_first_minute(office: Office) -> int:
    return office.site.calendar.at(office.today - DAYS_KEPT * ONE_DAY, 0)


def _keep(office: Office, plan: Plan) -> Plan:
    office.plan, office.cached = plan, CachedPlan(plan, office.staffing, office.revisions)
    return plan


def load_schedules(office: Office, vehicles: Collection[Vehicle]) -> list[Schedule]:
    """Load them as they were stored."""
    since = _find_first_minute(office)
    stops = read_stops(office, (since, NEVER), [vehicle.name for vehicle in vehicles])
    stored, outages = (
        {row.vehicle: row for row in run(office.session, _position.select())},
        outages_since(office, since),
    )
    schedules = []
    for vehicle in vehicles:
        row, its, idle = (
            stored.get(vehicle.name),
            stops.get(vehicle.name, ()),
            make_idle(office, vehicle, outages),
        )
        if row is None:
            schedules.append(idle.with_stops(its, 0, False, idle.position))
            continue
        left, position = max(len(its) - row.stops_ahead, 0), Position(row.station, minute_of(row.free_at))
        # If it was stored before the days that are loaded, its first job may be cut short.
        begun = left < len(its) and (row.begun if row.stops_ahead <= len(its) else bool(its[0].aboard))
        schedules.append(
            replace(idle, frozen_until=minute_of(row.frozen_until)).with_stops(its, left, begun, position)
        )
    return schedules


def schedules_on(office: Office, day: date) -> list[Schedule]:
    """Load the day's stops as a past, however long ago or far ahead it is. They are only to be looked at."""
    site, midnight = office.site, office.site.calendar.at(day, 0)
    stops = read_stops(office, (midnight, site.calendar.at(day + 2 * ONE_DAY, 0)), site.fleet)
    outages = outages_since(office, midnight)
    return [replace(make_idle(office, v, outages), past=stops.get(v.name, ())) for v in site.vehicles]


def make_idle(office: Office, vehicle: Vehicle, outages: dict[str, tuple[Period, ...]]) -> Schedule:
    staffing, name = office.staffing, vehicle.name
    idle = Schedule.idle(office.site, staffing.roads, vehicle)
    crew = staffing.crews.get(name, idle.crew)
    return replace(idle, outages=outages.get(name, ()), crew=crew, reserved=name in staffing.reserved)


def outages_since(office: Office, minute: int) -> dict[str, tuple[Period, ...]]:
    lasting = _outage.c.ends_at.is_(None) | (_outage.c.ends_at > instant_of(minute))
    found: dict[str, tuple[Period, ...]] = {}
    for row in run(office.session, _outage.select().where(lasting).order_by(_outage.c.id)):
        period = minute_of(row.starts_at), minute_of(row.ends_at) if row.ends_at else NEVER
        found[row.vehicle] = *found.get(row.vehicle, ()), period
    return found


def store(office: Office, plan: Plan, changes: Sequence[StopChange]) -> None:
    """Write the changes that lead to what is now the plan."""
    write_stops(office, changes)
    store_positions(office, [change.schedule for change in changes], plan.next_id)
    _keep(office, plan)


def mark_changed(office: Office, vehicle: str) -> None:
    """Let every process load the vehicle's stops again, after a row of them was written."""
    run(
        office.session,
        update(_position).where(_position.c.vehicle == vehicle).values(revision=secrets.token_hex(8)),
    )
    office.plan = None


def mark_for_retiming(office: Office) -> None:
    """Note that the roads have changed, and that no vehicle's rows have the new times yet."""
    run(office.session, update(_position).values(needs_retiming=True))


def store_positions(office: Office, schedules: Iterable[Schedule], next_ride_id: int) -> None:
    """Store where the vehicles are, and that they need no retiming: the caller stores their stops' times.

    A revision is random, so a rolled-back one never matches the cache.
    """
    revision = secrets.token_hex(8)
    rows = [
        {
            "vehicle": one.vehicle.name,
            "station": one.position.station,
            "free_at": instant_of(one.position.minute),
            "stops_ahead": len(one.ahead),
            "begun": one.begun,
            "frozen_until": instant_of(one.frozen_until),
            "next_ride_id": next_ride_id,
            "revision": revision,
        }
        for one in schedules
    ]
    run_each(office.session, _CLEAR_POSITIONS, rows)
    run_each(office.session, _ADD_POSITIONS, rows)
    stored = {str(row["vehicle"]): revision for row in rows}
    office.revisions, office.on_old_times = office.revisions | stored, office.on_old_times - stored.keys()
