"""The waiting list."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, NamedTuple
from zlib import crc32

from sqlmodel import col, select

from core.booking.quotes import explain_unbookable_day, list_open_slots, require_may_ask
from core.booking.requests import IN_ITS_PLACE, require_unanswered
from core.booking.trip_request import TripRequest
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
from storage.tables import Booking, Event, Person, WaitlistEntry

HEAD_START = timedelta(minutes=10)
DAYTIME, MORNING = (time(7), time(21)), time(8)


class Finding(NamedTuple):
    """Whether an entry of the waiting list has room. `stamp` says how its day stood during the search."""

    entry_id: int
    stamp: str
    has_room: bool


def join(office: Office, person: Person, request: TripRequest) -> None:
    require_may_ask(office, person, request)
    require_unanswered(office, request)
    theirs = list_entries(office, person)
    if any(replace(TripRequest.load(entry.wish), demand=request.demand) == request for entry in theirs):
        return
    if len(theirs) >= office.site.limits.open_bookings:
        raise Denied(Denial.TOO_MANY_BOOKINGS)
    office.add(WaitlistEntry(person_id=person.id, day=request.day(office.site), wish=request.dump()))


def list_entries(office: Office, person: Person) -> list[WaitlistEntry]:
    return list(
        office.session.exec(
            select(WaitlistEntry).where(WaitlistEntry.person_id == person.id).order_by(col(WaitlistEntry.id))
        )
    )


def find_own_entry(office: Office, person: Person, number: int) -> WaitlistEntry:
    require(Role.EMPLOYEE in find_roles(office, person))
    entry = office.find(WaitlistEntry, number)
    require(entry.person_id == person.id)
    return entry


def stop_waiting(office: Office, person: Person, number: int) -> None:
    leave(office, find_own_entry(office, person, number))


def end_for(office: Office, request: TripRequest, booking: Booking) -> None:
    """Take off the list whoever waited for this booking, or for the same ride at about that time."""
    for entry in office.session.exec(select(WaitlistEntry)).all():
        wanted = TripRequest.load(entry.wish)
        rider = wanted.columns()["guest"] or wanted.colleague or entry.person_id
        ours, theirs = (
            (rider, wanted.origin, wanted.destination),
            (booking.guest or booking.person_id, request.origin, request.destination),
        )
        if request.demand and wanted.demand == request.demand:
            leave(office, entry)
        elif ours == theirs and abs(wanted.time - request.time) <= IN_ITS_PLACE:
            leave(office, entry)
            tell(office, [entry.person_id], Notice.NO_LONGER_WAITING, delivery=Delivery.SILENT, wish=wanted)


def dump_entry(entry: WaitlistEntry) -> dict[str, Any]:
    return entry.model_dump(mode="json", include={"id", "person_id", "day", "wish"})


def put_back(office: Office, entries: Iterable[dict[str, Any]]) -> None:
    """Give people the places on the list that they had."""
    for entry in entries:
        person = office.get(Person, entry["person_id"])
        if person and not office.get(WaitlistEntry, entry["id"]):
            office.add(WaitlistEntry.model_validate(entry))


def leave(office: Office, entry: WaitlistEntry) -> None:
    office.session.delete(entry)


def drop_lapsed(office: Office) -> None:
    """Take off the list whoever has let an offer pass, or wanted a time that has gone."""
    for entry in office.session.exec(select(WaitlistEntry)).all():
        lapsed = entry.offered_until is not None and entry.offered_until <= office.now
        if lapsed or not list_window(
            load_plan(office), TripRequest.load(entry.wish).for_planner(office.site)
        ):
            facts: dict[str, Any] = {"person_id": entry.person_id, "day": entry.day, "wish": entry.wish}
            office.add(Event(at=office.now, kind=Kind.LAPSED, subject=str(entry.id), **facts))
            leave(office, entry)


def find_room(office: Office) -> list[Finding]:
    """Search the days that have changed, in order of joining. Those behind get what the ones ahead leave."""
    entries = office.session.exec(select(WaitlistEntry).order_by(col(WaitlistEntry.id))).all()
    findings = []
    for day in sorted({entry.day for entry in entries}):
        queue = [entry for entry in entries if entry.day == day]
        stamp, plan = _make_stamp(office, day, queue), load_plan(office)
        if all(entry.tried_on == stamp for entry in queue) or not is_ready(office, day):
            continue
        for entry in sorted(queue, key=lambda entry: entry.offered_until is None):
            request = TripRequest.load(entry.wish).for_planner(office.site, -entry.id)
            offer = make_offer(plan, request, list_open_slots(office, request))
            findings.append(Finding(entry.id, stamp, offer is not None))
            plan = offer.plan if offer else plan
    return findings


def offer_room(office: Office, findings: Iterable[Finding]) -> None:
    """Tell those who have gained room. If another was quicker, that costs the offer but not the place."""
    for found in findings:
        if not (entry := office.get(WaitlistEntry, found.entry_id)):
            continue
        entry.tried_on = found.stamp
        if not (found.has_room and is_open(office, entry.day)):
            entry.offered_until = None
        elif entry.offered_until is None:
            entry.offered_until = _find_waking_time(office) + HEAD_START
            announce(office, f"room:{entry.id}", [entry.person_id], True)


def _find_waking_time(office: Office) -> datetime:
    """Return now, or at night the next morning, so that nobody loses an offer by sleeping."""
    local = office.now.astimezone(office.site.zone)
    if DAYTIME[0] <= local.time() < DAYTIME[1]:
        return office.now
    morning = local.date() + timedelta(days=local.time() >= DAYTIME[1])
    return datetime.combine(morning, MORNING, office.site.zone).astimezone(UTC)


def _make_stamp(office: Office, day: date, queue: Iterable[WaitlistEntry]) -> str:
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
    state = work, office.staffing.stamp, explain_unbookable_day(office, day), [entry.id for entry in queue]
    return str(crc32(repr(state).encode()))
