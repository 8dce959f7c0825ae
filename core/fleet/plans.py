"""Plans as rows, and rows as plans."""

import secrets
from collections import defaultdict
from datetime import date
from functools import cache, partial

from sqlalchemy import select as select_columns
from sqlmodel import col, delete, insert, or_, select

from core.errors import Denial, Denied
from core.office import Office
from core.planning.duty import Duty
from core.planning.model import NEVER, Leg, Part, Seats
from core.planning.plan import DAYS_REMEMBERED, DayPlan
from storage.tables import LegRow, Outage, SeatRow, ServiceDay

PLANS_CACHED = 32

Outages = dict[str, tuple[tuple[int, int], ...]]


def service_day(office: Office, day: date) -> ServiceDay:
    return office.session.get(ServiceDay, day) or ServiceDay(day=day)


def is_open(office: Office, day: date) -> bool:
    return office.site.serves(day) and not service_day(office, day).closed


def require_vehicle(office: Office, vehicle: str | None) -> None:
    """A button may name a vehicle that has since left the config."""
    if vehicle is not None and vehicle not in office.site.fleet:
        raise Denied(Denial.OUTDATED)


def planned_days(office: Office) -> list[date]:
    """Today and the later days that have ever had a leg."""
    later = select(col(ServiceDay.day)).where(ServiceDay.day > office.today).order_by(col(ServiceDay.day))
    return [office.today, *office.session.exec(later)]


def stamp(office: Office, day: date) -> tuple[date, str, Outages]:
    """All that a day's plan depends on: while this is the same, so is the plan."""
    return office.today, service_day(office, day).revision, _outages(office, day)


def load_plan(office: Office, day: date) -> DayPlan:
    current = _, _, outages = stamp(office, day)
    cached = office.plans.get(day)
    if cached and cached[0] == current:
        return cached[1]
    site, legs = office.site, load_legs(office, day)
    duties = {v.name: Duty(site, v, legs.get(v.name, ()), outages.get(v.name, ())) for v in site.vehicles}
    plan = DayPlan(site, duties)
    if day >= office.today:
        plan = plan.after([load_plan(office, finished) for finished in _finished_days(office)])
    return _remember(office, day, current, plan)


def _finished_days(office: Office) -> list[date]:
    latest = select(col(ServiceDay.day)).where(ServiceDay.day < office.today, ~col(ServiceDay.closed))
    return sorted(office.session.exec(latest.order_by(col(ServiceDay.day).desc()).limit(DAYS_REMEMBERED)))


def _remember(office: Office, day: date, current: object, plan: DayPlan) -> DayPlan:
    office.plans.pop(day, None)
    office.plans[day] = current, plan
    if len(office.plans) > PLANS_CACHED:
        del office.plans[next(iter(office.plans))]
    return plan


def _outages(office: Office, day: date) -> Outages:
    site = office.site
    overlapping = select(Outage).where(
        Outage.starts_at < site.instant(day, site.service.closes),
        or_(col(Outage.ends_at).is_(None), col(Outage.ends_at) > site.instant(day, site.service.opens)),
    )
    found: Outages = {}
    for outage in office.session.exec(overlapping.order_by(col(Outage.id))):
        end = site.minute(day, outage.ends_at) if outage.ends_at else NEVER
        found[outage.vehicle] = (*found.get(outage.vehicle, ()), (site.minute(day, outage.starts_at), end))
    return found


def load_legs(office: Office, day: date) -> dict[str, tuple[Leg, ...]]:
    """By vehicle, those that have left the config included."""
    minute = cache(partial(office.site.minute, day))
    seats = defaultdict(list)
    # Plain rows: building table objects would take several times as long.
    held = select_columns(*SeatRow.metadata.tables["seat"].c).where(col(SeatRow.day) == day)
    for row in office.session.execute(held.order_by(col(SeatRow.place))):
        seats[row.vehicle, row.position].append(
            Seats(row.booking_id, row.passengers, Part(row.part), row.waits)
        )
    legs = defaultdict(list)
    driven = select_columns(*LegRow.metadata.tables["leg"].c).where(col(LegRow.day) == day)
    for row in office.session.execute(driven.order_by(col(LegRow.position))):
        times = minute(row.departs_at), minute(row.arrives_at)
        on_board = tuple(seats.get((row.vehicle, row.position), ()))
        legs[row.vehicle].append(
            Leg(row.origin, row.destination, *times, on_board, row.pinned, row.stray, row.correction)
        )
    return {vehicle: tuple(found) for vehicle, found in legs.items()}


def store(office: Office, day: date, plan: DayPlan, changed: list[Duty]) -> None:
    """Write the changed duties of what is now the day's plan."""
    session, instant = office.session, partial(office.site.instant, day)
    vehicles = [duty.vehicle.name for duty in changed]
    session.exec(delete(LegRow).where(col(LegRow.day) == day, col(LegRow.vehicle).in_(vehicles)))
    session.exec(delete(SeatRow).where(col(SeatRow.day) == day, col(SeatRow.vehicle).in_(vehicles)))
    leg_rows, seat_rows = [], []
    for duty in changed:
        for position, leg in enumerate(duty.legs):
            key = {"day": day, "vehicle": duty.vehicle.name, "position": position}
            leg_rows.append(
                key
                | {"origin": leg.origin, "destination": leg.destination}
                | {"departs_at": instant(leg.depart), "arrives_at": instant(leg.arrive)}
                | {"pinned": leg.pinned, "stray": leg.stray, "correction": leg.correction}
            )
            seat_rows += [
                key
                | {
                    "place": place,
                    "booking_id": s.booking,
                    "part": s.part,
                    "passengers": s.passengers,
                    "waits": s.waits,
                }
                for place, s in enumerate(leg.seats)
            ]
    for table, rows in ((LegRow, leg_rows), (SeatRow, seat_rows)):
        if rows:
            session.exec(insert(table), params=rows)
    touch(office, day)
    _remember(office, day, stamp(office, day), plan)


def touch(office: Office, day: date) -> ServiceDay:
    """A revision is random, so one that was rolled back never matches a cached plan again."""
    row = service_day(office, day)
    row.revision = secrets.token_hex(8)
    return office.add(row)
