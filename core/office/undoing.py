"""A wrong tap can be taken back for a while, where the seats are still there."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

from pydantic import TypeAdapter

from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.days import set_closed
from core.office.notices import Delivery, Notice
from core.office.office import Office
from core.office.plans import load_plan, outages_since, require_vehicle
from core.office.rider_news import News, must_hear
from core.office.rides import Status
from core.office.roles import is_admin, require
from core.planning.actions.undoing import Before, remember, restore
from core.planning.schedule.plan import Plan
from storage.outbox import Letter
from storage.tables import Booking, Outage, Person, Undo

ALLOWED_FOR = timedelta(minutes=10)


@dataclass(frozen=True)
class Tap:
    """What a tap changed besides the plan: it began an `outage`, or closed a `day`."""

    plan: Before
    outage: int | None = None
    day: date | None = None
    harmed: list[int] = field(default_factory=list)  # bookings whose riders were told of a loss


_TAP = TypeAdapter(Tap)


def allow_undo(
    office: Office, person: Person, before: Plan, vehicle: str | None, harmed: set[int], **besides: Any
) -> Undo:
    """To be called once the change is committed."""
    tap = Tap(remember(before, load_plan(office), vehicle, harmed), harmed=sorted(harmed), **besides)
    return office.add(
        Undo(person_id=person.id, until=office.now + ALLOWED_FOR, before=_TAP.dump_python(tap, mode="json"))
    )


def undo(office: Office, person: Person, number: int) -> list[Booking]:
    """Returns the bookings that could not be brought back."""
    row = office.session.get(Undo, number)
    if row is None or row.until < office.now:
        raise Denied(Denial.TOO_LATE_TO_UNDO)
    require(row.person_id == person.id)
    tap, plan = _TAP.validate_python(row.before), load_plan(office)
    vehicle = tap.plan.whereabouts.vehicle if tap.plan.whereabouts else None
    office.session.delete(row)
    if is_admin(office, person):
        act_as_admin(office, person, Act.UNDO, vehicle or str(tap.day or ""))
    require_vehicle(office, vehicle)
    if vehicle and tap.outage and (outage := office.session.get(Outage, tap.outage)):
        office.session.delete(outage)
        outages = outages_since(office, 0).get(vehicle, ())
        plan = plan.with_schedules([replace(plan.schedules[vehicle], outages=outages)])
    if tap.day:
        set_closed(office, tap.day, False)
    found = restore(plan, tap.plan)
    if found is None:
        raise Denied(Denial.CANNOT_UNDO)
    plan, back = found
    for booking in (office.find(Booking, number) for number in sorted(back)):
        booking.status, booking.reason, booking.stranded_part = Status.BOOKED, None, None
        if booking.id in tap.harmed:
            must_hear(booking, News.RESTORED)
    commit(office, plan, back)
    for topic in (f"outage:{tap.outage}", *(f"loss:{number}" for number in tap.harmed if number in back)):
        office.letters.append(Letter(None, Notice.UNDONE, {}, Delivery.CORRECTION, topic, office.now))
    return [office.find(Booking, number) for number in tap.harmed if number not in back]
