"""Hired cars: adding one, changing its days, and its rates."""

from collections.abc import Iterator
from datetime import date

from sqlmodel import col, select

from core.dispatch import crews, outages, rates
from core.dispatch.disruptions import Disruption, carry_out, preview_disruption
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.history import Why
from core.office.messages import bring_up_to_date
from core.office.office import Office
from core.office.plans import load_plan
from core.office.previews import Preview, confirm_preview
from core.office.roles import is_admin, require
from core.planning.actions.disruptions import Adapted, take_out
from core.site.calendar import ONE_DAY
from core.site.clock import Period, instant_of
from core.text import fold
from storage.tables import Hire, Outage, Person, Posting


def is_name_taken(office: Office, name: str) -> bool:
    names = (known for vehicle in office.site.vehicles for known in (vehicle.name, vehicle.formerly) if known)
    return fold(name) in map(fold, names)


def hire(
    office: Office, admin: Person, name: str, seats: int, home: str, days: list[date], driver: int | None
) -> None:
    """Add a hired car for those days. The next sweep offers it to the waiting list."""
    require(is_admin(office, admin))
    is_ahead = any(day >= office.today for day in days)
    if is_name_taken(office, name) or home not in office.site.stations_by_name or not is_ahead or seats < 1:
        raise Denied(Denial.OUTDATED)
    act_as_admin(office, admin, Act.HIRE, name)
    chosen = [str(day) for day in sorted(days)]
    office.add(Hire(vehicle=name, seats=seats, home=home, days=chosen, last_day=max(days)))
    rates.record(office, name, rates.Rates(), office.today)  # an earlier hire of that name had its own
    if driver:
        bring_up_to_date(office)
        crews.post(office, admin, Posting(person_id=driver, vehicle=name, days=chosen))
    else:
        crews.follow_change(office)


def find_hire(office: Office, vehicle: str) -> Hire | None:
    """Find its latest hire, if it is a hired car that is in the fleet."""
    if vehicle in office.staffing.configured.fleet or vehicle not in office.site.fleet:
        return None
    return office.session.exec(
        select(Hire).where(Hire.vehicle == vehicle).order_by(col(Hire.id).desc())
    ).first()


def _require_hire(office: Office, vehicle: str) -> Hire:
    if not (found := find_hire(office, vehicle)):
        raise Denied(Denial.OUTDATED)
    return found


def list_days(row: Hire) -> list[date]:
    return [date.fromisoformat(day) for day in row.days]


def list_days_ahead(office: Office, vehicle: str) -> list[date]:
    first = office.today + ONE_DAY * bool(_find_early_end(office, vehicle))
    return [day for day in list_days(_require_hire(office, vehicle)) if day >= first]


def _find_early_end(office: Office, vehicle: str) -> Outage | None:
    """Find the outage that keeps it out for the rest of today."""
    closes = instant_of(office.site.calendar.hours(office.today)[1])
    return next(
        (outage for outage in outages.list_outages(office, vehicle) if outage.ends_at == closes), None
    )


def _list_dropped(office: Office, row: Hire, days: list[date]) -> Iterator[tuple[date, Period]]:
    """List the time that it would give up. It finishes a job that is under way."""
    jobs = load_plan(office).schedules[row.vehicle].jobs
    free = max([office.minute, *(job.end for job in jobs[:1] if job.under_way)])
    for day in list_days(row):
        opens, closes = office.site.calendar.hours(day)
        if day not in days and free < closes:
            yield day, (max(opens, free), closes)


def preview_days(office: Office, admin: Person, vehicle: str, days: list[date]) -> Preview[Disruption]:
    """Show what keeping it for only those days from now on would do to its rides."""
    require(is_admin(office, admin))
    before = load_plan(office)
    after = Adapted(before)
    for _, period in _list_dropped(office, _require_hire(office, vehicle), days):
        step = take_out(after.plan, vehicle, *period)
        after = Adapted(step.plan, [*after.lost, *step.lost])
    return preview_disruption(before, after)


def set_days(office: Office, admin: Person, vehicle: str, days: list[date], seen: int) -> Disruption:
    """Keep it for those days from now on. With none, the hire ends. A day that has begun stays on record."""
    effect = confirm_preview(seen, preview_days(office, admin, vehicle, days))
    row = _require_hire(office, vehicle)
    act_as_admin(office, admin, Act.CHANGE_HIRE, vehicle)
    were = list_days_ahead(office, vehicle)
    dropped, ended = dict(_list_dropped(office, row, days)), _find_early_end(office, vehicle)
    carry_out(office, effect, Why.SITE_CHANGED)
    if ended and office.today in days:
        outages.put_back(office, admin, ended.id)
    schedule = load_plan(office).schedules[vehicle]
    if office.today in dropped and schedule.legs_on(office.today):
        start, end = map(instant_of, dropped.pop(office.today))
        office.session.add_all([] if ended else [Outage(vehicle=vehicle, starts_at=start, ends_at=end)])
    kept = sorted({*list_days(row), *(day for day in days if day >= office.today)} - dropped.keys())
    office.session.delete(row)
    if written := [str(day) for day in kept]:
        office.add(Hire(vehicle=vehicle, seats=row.seats, home=row.home, days=written, last_day=kept[-1]))
    if ahead := sorted(day for day in days if day >= office.today):
        # After a breakdown on its last day it has no day ahead. Its drivers are then today's.
        crews.move_drivers(office, schedule, were or [office.today], ahead)
    else:
        crews.relieve_drivers(office, schedule)
    return effect


def set_rate(office: Office, admin: Person, vehicle: str, name: str, amount: float) -> None:
    """Set one of its rates, for the whole of the hire."""
    require(is_admin(office, admin))
    first = list_days(_require_hire(office, vehicle))[0]
    act_as_admin(office, admin, Act.SET_RATE, vehicle)
    rates.record(
        office, vehicle, rates.find_rates(office, vehicle, date.max)._replace(**{name: amount}), first
    )
