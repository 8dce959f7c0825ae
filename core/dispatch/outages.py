"""Taking a vehicle out of service, putting it back, and correcting where it stands."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from sqlmodel import col, or_, select

from core.dispatch.disruptions import Disruption, carry_out, preview_disruption
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.duty import has_the_wheel
from core.office.history import Why
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan, outages_since, require_vehicle
from core.office.previews import Preview, confirm_preview
from core.office.roles import Role, find_roles, is_admin, list_admins, list_driven_vehicles, require
from core.office.undoing import allow_undo
from core.planning.actions import disruptions, observations
from core.planning.actions.drivers import use_idle_drivers
from core.planning.actions.repair import repair, repair_after_report
from core.planning.schedule.evaluator import retime
from core.planning.search.budget import FOR_NEW_ROADS, Budget
from core.site.calendar import ONE_DAY
from core.site.clock import NEVER, instant_of, minute_of
from storage.tables import Outage, Person, Undo


def preview_outage(
    office: Office, admin: Person, vehicle: str, starts_at: datetime, ends_at: datetime | None
) -> Preview[Disruption]:
    require(is_admin(office, admin))
    return _try_outage(office, vehicle, starts_at, ends_at)


def _try_outage(
    office: Office, vehicle: str, starts_at: datetime, ends_at: datetime | None
) -> Preview[Disruption]:
    require_vehicle(office, vehicle)
    starts_at = max(starts_at, office.now)
    if ends_at and ends_at <= starts_at:
        raise Denied(Denial.OUTDATED)
    for outage in list_outages(office, vehicle):
        if outage.starts_at <= starts_at and (
            outage.ends_at is None or (ends_at and ends_at <= outage.ends_at)
        ):
            raise Denied(Denial.ALREADY_OUT)
    plan, end = load_plan(office), minute_of(ends_at) if ends_at else NEVER
    return preview_disruption(plan, disruptions.take_out(plan, vehicle, minute_of(starts_at), end))


def take_out(
    office: Office,
    admin: Person,
    vehicle: str,
    starts_at: datetime,
    ends_at: datetime | None,
    seen: int,
) -> tuple[Disruption, Undo]:
    effect = confirm_preview(seen, preview_outage(office, admin, vehicle, starts_at, ends_at))
    starts_at = max(starts_at, office.now)
    period = " – ".join(
        f"{at.astimezone(office.site.zone):%Y-%m-%d %H:%M}" for at in (starts_at, ends_at) if at
    )
    act_as_admin(office, admin, Act.TAKE_OUT, f"{vehicle}, {period}")
    return effect, _begin(
        office, admin, Outage(vehicle=vehicle, starts_at=starts_at, ends_at=ends_at), effect
    )


def _begin(office: Office, person: Person, outage: Outage, effect: Disruption) -> Undo:
    office.add(outage)
    carry_out(office, effect, Why.OUTAGE)
    harmed = {*effect.lost, *(booking for booking, _ in effect.on_board)}
    return allow_undo(office, person, effect.before, outage.vehicle, harmed, outage=outage.id)


def break_down(office: Office, person: Person, vehicle: str) -> Undo:
    """Take the car out until its shift ends, on its driver's report. The office decides about later days."""
    require(Role.EMPLOYEE in find_roles(office, person))
    require_vehicle(office, vehicle)
    schedule = load_plan(office).schedules[vehicle]
    if not has_the_wheel(schedule, person.id, office.minute):
        if vehicle in list_driven_vehicles(office, person) and not is_admin(office, person):
            raise Denied(Denial.NOT_AT_THE_WHEEL)
        act_as_admin(office, person, Act.REPORT_FOR_DRIVER, vehicle)
    day = schedule.rota.day_of(office.minute)
    shifts = filter(None, (schedule.rota.shift(day + n * ONE_DAY) for n in range(8)))
    end = next((end for _, end in shifts if end > office.minute), NEVER)
    end = max([end, *(job.end for job in schedule.jobs if job.promised < end)])
    outage = Outage(vehicle=vehicle, starts_at=office.now, ends_at=instant_of(end) if end < NEVER else None)
    effect = _try_outage(office, vehicle, outage.starts_at, outage.ends_at).effect
    undo = _begin(office, person, outage, effect)
    facts: dict[str, Any] = {
        "outage": outage.id,
        "vehicle": vehicle,
        "driver": schedule.crew.driver_at(office.minute),
        "moved": effect.moved,
        "lost": effect.lost,
        "ways_back": effect.lost_ways_back,
    }
    tell(
        office,
        list_admins(office),
        Notice.BREAKDOWN,
        topic=f"outage:{outage.id}",
        on_board=bool(effect.on_board),
        **facts,
    )
    return undo


def list_outages(office: Office, vehicle: str) -> list[Outage]:
    """List the vehicle's outages that have not ended."""
    open_ended = or_(col(Outage.ends_at).is_(None), col(Outage.ends_at) > office.now)
    return list(
        office.session.exec(
            select(Outage).where(Outage.vehicle == vehicle, open_ended).order_by(col(Outage.starts_at))
        )
    )


def put_back(office: Office, admin: Person, number: int) -> Outage:
    """Put the vehicle back in service. Return the part of the outage that is now called off."""
    require(is_admin(office, admin))
    outage, plan = office.find(Outage, number), load_plan(office)
    if outage not in list_outages(office, outage.vehicle):
        raise Denied(Denial.OUTDATED)
    act_as_admin(office, admin, Act.PUT_BACK, outage.vehicle)
    rest = Outage(vehicle=outage.vehicle, starts_at=max(outage.starts_at, office.now), ends_at=outage.ends_at)
    if outage.starts_at < office.now:
        outage.ends_at = office.now
    else:
        office.session.delete(outage)
    if schedule := plan.schedules.get(outage.vehicle):
        back = replace(schedule, outages=outages_since(office, 0).get(outage.vehicle, ()))
        budget = Budget(FOR_NEW_ROADS)
        repaired = repair(plan.with_schedules([retime(back, plan.now)]), budget)
        commit(office, use_idle_drivers(repaired, (plan.now, NEVER), budget))
    return rest


def preview_relocation(office: Office, admin: Person, vehicle: str, station: str) -> Preview[Disruption]:
    require(is_admin(office, admin))
    require_vehicle(office, vehicle)
    if station not in office.site.stations_by_name:
        raise Denied(Denial.OUTDATED)
    plan = load_plan(office)
    schedule = plan.schedules[vehicle]
    if schedule.list_aboard(plan.now):
        raise Denied(Denial.RIDERS_ON_BOARD)
    there = observations.relocate(schedule, station, plan.now)
    return preview_disruption(plan, disruptions.Adapted(repair_after_report(plan, there)))


def relocate(office: Office, admin: Person, vehicle: str, station: str, seen: int) -> Disruption:
    effect = confirm_preview(seen, preview_relocation(office, admin, vehicle, station))
    act_as_admin(office, admin, Act.RELOCATE, f"{vehicle}, {station}")
    carry_out(office, effect, Why.OUTAGE)
    return effect
