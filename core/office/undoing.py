"""Noting what it would take to undo an action. `core/dispatch/undoing.py` does the undoing."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from pydantic import TypeAdapter
from sqlmodel import col, select

from core.office.history import ENDINGS, list_events
from core.office.notices import Notice
from core.office.office import Office
from core.office.plans import load_plan
from core.office.roles import is_admin
from core.planning.actions.undoing import Before, remember
from core.planning.schedule.plan import Plan
from storage.tables import Booking, Event, Person, Standing, Undo

ALLOWED_FOR = timedelta(minutes=10)


@dataclass(frozen=True)
class Tap:
    """What a tap changed besides the plan: it began an `outage`, closed a `day`, or `booked` a ride."""

    plan: Before
    outage: int | None = None
    day: date | None = None
    harmed: list[int] = field(default_factory=list)  # bookings whose riders were told of a loss or a move
    endings: list[int] = field(default_factory=list)  # the events of those losses
    rules: dict[int, dict[str, Any]] = field(default_factory=dict)  # the terms of their standing rides then
    booked: int | None = None
    given: tuple[str, int] | None = None  # the car from which it took a job, and that job's first ride
    by_admin: bool = False  # who must still be one to undo it
    waiters: list[dict[str, Any]] = field(default_factory=list)  # whom that booking took off the list
    # By the topic of each job that a driver lost, its car and its first ride.
    gone: dict[str, tuple[str, int]] = field(default_factory=dict)


_TAP = TypeAdapter(Tap)


def allow_undo(
    office: Office,
    person: Person,
    before: Plan,
    vehicle: str | None,
    harmed: set[int],
    moved: Collection[int] = (),
    **besides: Any,
) -> Undo:
    """Store what is needed to undo an action. Call it after the commit.

    The `moved` bookings have only changed their vehicle.
    """
    told = (letter for letter in office.letters if letter.kind == Notice.JOB_GONE)
    gone = {one.topic: (one.facts["vehicle"], one.facts["ride"]) for one in told if one.topic}
    ended = list_events(
        office, col(Event.booking_id).in_(harmed), col(Event.kind).in_(ENDINGS), Event.at == office.now
    )
    besides |= {"harmed": sorted(harmed), "endings": [event.id for event in ended], "gone": gone}
    rules = office.session.exec(select(Standing).join(Booking).where(col(Booking.id).in_(harmed)))
    besides["rules"] = {rule.id: rule.wish for rule in rules}
    tap = Tap(
        remember(before, load_plan(office), vehicle, harmed.union(moved)),
        by_admin=is_admin(office, person),
        **besides,
    )
    return office.add(
        Undo(person_id=person.id, until=office.now + ALLOWED_FOR, before=_TAP.dump_python(tap, mode="json"))
    )


def read_tap(row: Undo) -> Tap:
    return _TAP.validate_python(row.before)


def find_closed_day(office: Office, number: int) -> date | None:
    """Return the day that this Undo would open again, if any."""
    row = office.get(Undo, number)
    return read_tap(row).day if row else None
