"""The waiting list."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, NamedTuple
from zlib import crc32

from sqlmodel import col, select

from core.booking.quotes import explain_unbookable_day, list_open_slots, require_may_ask
from core.booking.requests import IN_ITS_PLACE, require_unanswered
from core.booking.wishes import Wish
from core.errors import Denial, Denied
from core.office.days import is_open, is_ready
from core.office.history import Kind
from core.office.notices import Delivery, Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.roles import Role, find_roles, require
from core.office.topics import announce
from core.planning.actions.offers import make_offer
from core.planning.actions.requests import list_window
from core.planning.search.gaps import LOOK_AHEAD
from storage.tables import Booking, Event, Person, Waiter

HEAD_START = timedelta(minutes=10)
DAYTIME, MORNING = (time(7), time(21)), time(8)


class Finding(NamedTuple):
    waiter: int
    stamp: str
    has_room: bool


def join(office: Office, person: Person, wish: Wish) -> None:
    require_may_ask(office, person, wish)
    require_unanswered(office, wish)
    theirs = list_entries(office, person)
    if any(replace(Wish.load(waiter.wish), demand=wish.demand) == wish for waiter in theirs):
        return
    if len(theirs) >= office.site.limits.open_bookings:
        raise Denied(Denial.TOO_MANY_BOOKINGS)
    office.add(Waiter(person_id=person.id, day=wish.day(office.site), wish=wish.dump()))


def list_entries(office: Office, person: Person) -> list[Waiter]:
    return list(
        office.session.exec(select(Waiter).where(Waiter.person_id == person.id).order_by(col(Waiter.id)))
    )


def find_own_entry(office: Office, person: Person, number: int) -> Waiter:
    require(Role.EMPLOYEE in find_roles(office, person))
    waiter = office.find(Waiter, number)
    require(waiter.person_id == person.id)
    return waiter


def stop_waiting(office: Office, person: Person, number: int) -> None:
    leave(office, find_own_entry(office, person, number))


def end_for(office: Office, wish: Wish, booking: Booking) -> None:
    """Take off the list whoever waited for this booking, or for the same ride at about that time."""
    for waiter in office.session.exec(select(Waiter)).all():
        wanted = Wish.load(waiter.wish)
        rider = wanted.columns()["guest"] or wanted.colleague or waiter.person_id
        ours, theirs = (
            (rider, wanted.origin, wanted.destination),
            (booking.guest or booking.person_id, wish.origin, wish.destination),
        )
        if wish.demand and wanted.demand == wish.demand:
            leave(office, waiter)
        elif ours == theirs and abs(wanted.time - wish.time) <= IN_ITS_PLACE:
            leave(office, waiter)
            tell(office, [waiter.person_id], Notice.NO_LONGER_WAITING, delivery=Delivery.SILENT, wish=wanted)


def note_entry(waiter: Waiter) -> dict[str, Any]:
    return waiter.model_dump(mode="json", include={"id", "person_id", "day", "wish"})


def put_back(office: Office, entries: Iterable[dict[str, Any]]) -> None:
    """Give people the places on the list that they had."""
    for entry in entries:
        if office.session.get(Person, entry["person_id"]) and not office.session.get(Waiter, entry["id"]):
            office.add(Waiter.model_validate(entry))


def leave(office: Office, waiter: Waiter) -> None:
    office.session.delete(waiter)


def drop_lapsed(office: Office) -> None:
    """Take off the list whoever has let an offer pass, or wanted a time that has gone."""
    for waiter in office.session.exec(select(Waiter)).all():
        lapsed = waiter.offered_until is not None and waiter.offered_until <= office.now
        if lapsed or not list_window(load_plan(office), Wish.load(waiter.wish).request(office.site)):
            facts: dict[str, Any] = {"person_id": waiter.person_id, "day": waiter.day, "wish": waiter.wish}
            office.add(Event(at=office.now, kind=Kind.LAPSED, subject=str(waiter.id), **facts))
            leave(office, waiter)


def find_room(office: Office) -> list[Finding]:
    """Search the days that have changed, in order of joining. Those behind get what the ones ahead leave."""
    findings, waiters = [], office.session.exec(select(Waiter).order_by(col(Waiter.id))).all()
    for day in sorted({waiter.day for waiter in waiters}):
        queue = [waiter for waiter in waiters if waiter.day == day]
        stamp, plan = _make_stamp(office, day, queue), load_plan(office)
        if all(waiter.tried_on == stamp for waiter in queue) or not is_ready(office, day):
            continue
        for waiter in sorted(queue, key=lambda waiter: waiter.offered_until is None):
            request = Wish.load(waiter.wish).request(office.site, -waiter.id)
            offer = make_offer(plan, request, list_open_slots(office, request))
            findings.append(Finding(waiter.id, stamp, offer is not None))
            plan = offer.plan if offer else plan
    return findings


def offer_room(office: Office, findings: Iterable[Finding]) -> None:
    """Tell those who have gained room. If another was quicker, that costs the offer but not the place."""
    for found in findings:
        if not (waiter := office.session.get(Waiter, found.waiter)):
            continue
        waiter.tried_on = found.stamp
        if not (found.has_room and is_open(office, waiter.day)):
            waiter.offered_until = None
        elif waiter.offered_until is None:
            waiter.offered_until = _find_waking_time(office) + HEAD_START
            announce(office, f"room:{waiter.id}", [waiter.person_id], True)


def _find_waking_time(office: Office) -> datetime:
    """Return now, or at night the next morning, so that nobody loses an offer by sleeping."""
    local = office.now.astimezone(office.site.zone)
    if DAYTIME[0] <= local.time() < DAYTIME[1]:
        return office.now
    morning = local.date() + timedelta(days=local.time() >= DAYTIME[1])
    return datetime.combine(morning, MORNING, office.site.zone).astimezone(UTC)


def _make_stamp(office: Office, day: date, queue: Iterable[Waiter]) -> str:
    """Make a checksum of all that decides whether the day has room for those in the queue."""
    opens, closes = office.site.calendar.hours(day)
    schedules = load_plan(office).schedules.values()
    work = [
        (
            [
                (leg.depart, leg.arrive, leg.load)
                for leg in d.legs_during(opens - LOOK_AHEAD, closes + LOOK_AHEAD)
            ],
            d.outages,
            d.reserved,
            d.crew.changes(opens, closes),
        )
        for d in schedules
    ]
    state = work, office.staffing.stamp, explain_unbookable_day(office, day), [waiter.id for waiter in queue]
    return str(crc32(repr(state).encode()))
