"""What falls due as time passes. Each thing is marked in the transaction that queues it, so it comes once."""

from datetime import date

from sqlalchemy import bindparam
from sqlmodel import select

from core.booking.waiting import drop_lapsed
from core.dispatch.clock import watch_clock
from core.office.commit import commit
from core.office.duty import SHEET_MINUTES
from core.office.messages import update_due_messages
from core.office.office import Office
from core.office.plans import load_plan
from core.office.roles import list_job_recipients
from core.office.topics import announce, sheet_topic
from core.planning.actions.repair import PUNCTUAL, repair
from core.site.clock import instant_of
from storage.statements import run, tables
from storage.tables import JobRow, Person

NEAR, REPAIR_EVERY = 60, 10  # minutes

(_person,) = tables(Person)
_LAST_SENT = select(_person.c.id, _person.c.sheet_day).where(_person.c.id.in_(bindparam("drivers")))


def sweep(office: Office) -> None:
    watch_clock(office)
    _repair_what_is_near(office)
    _send_sheets(office)
    update_due_messages(office)
    drop_lapsed(office)
    office.has_steps_left = True  # more may be due, or another process may have left work


def _repair_what_is_near(office: Office) -> None:
    """Repair late rides as they come near. An earlier repair may have used up its budget before them."""
    plan, until = load_plan(office), office.minute + NEAR
    is_needed = any(late > PUNCTUAL and ride.departs < until for ride, late in plan.lateness.items())
    if is_needed and office.first_time(f"repaired:{office.minute // REPAIR_EVERY}"):
        commit(office, repair(plan, until=until))


def _send_sheets(office: Office) -> None:
    """Send the day's sheet to each driver whose turn is about to begin."""
    soon, crews = office.minute + SHEET_MINUTES, office.staffing.crews
    turns = {vehicle: driver for vehicle, crew in crews.items() if (driver := crew.driver_at(soon))}
    last_sent = dict(run(office.session, _LAST_SENT, drivers=list(turns.values())).all())
    for vehicle, driver in turns.items():
        crew = crews[vehicle]
        day = crew.rota.day_of(soon)
        shift = crew.rota.shift(day)
        if not shift or soon < shift[0] or (last_sent[driver] or date.min) >= day:
            continue
        starts = max([shift[0], *crew.changes(shift[0], soon + 1)])
        # When the first job comes during the shift, its own sheet has said it all.
        booked_before = select(JobRow.id).where(
            JobRow.day == day,
            JobRow.vehicle == vehicle,
            JobRow.driver_id == driver,
            JobRow.assigned_at < instant_of(starts),
            JobRow.ends_at > office.now,
        )
        if has_jobs := office.session.exec(booked_before).first():
            announce(office, sheet_topic(day, vehicle), list_job_recipients(office, driver), True)
        if has_jobs or office.minute >= starts:
            office.find(Person, driver).sheet_day = day
