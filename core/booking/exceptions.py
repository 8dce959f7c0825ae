"""The days on which a standing ride differs from its rule: skipped, or with terms of their own."""

from dataclasses import replace
from datetime import date, timedelta
from enum import StrEnum

from sqlmodel import select

from core.booking.trip_request import Changes, TripRequest
from core.office.office import Office
from core.office.rides import Status
from core.office.staffing import list_weekdays
from storage.tables import Booking, Event, ExceptedDay, Standing


class Skip(StrEnum):
    CHOSEN = "chosen"
    FAILED = "failed"  # it found no car, or lost it. A change to the rule tries it again


def covers(standing: Standing, day: date) -> bool:
    """Tell whether the rule, without its exceptions, asks for a ride on that day."""
    is_within = standing.first_day <= day <= (standing.last_day or date.max)
    return is_within and day.weekday() in list_weekdays(standing.weekdays)


def find_missed_day(office: Office, request: TripRequest) -> tuple[int, date] | None:
    """Find the standing ride and its day, if the request answers a refusal or a loss that left it no ride."""
    need = office.get(Event, request.demand or 0)
    if need and need.booking_id:
        lost = office.find(Booking, need.booking_id)
        number, day = lost.standing_id, lost.standing_day
    elif need and need.wish:
        refused = TripRequest.load(need.wish)
        number, day = refused.standing, refused.standing_day
    else:
        return None
    rule = office.get(Standing, number or 0)
    if not (rule and day and covers(rule, day)):
        return None
    booked = select(Booking.id).where(
        Booking.standing_id == rule.id, Booking.standing_day == day, Booking.status == Status.BOOKED
    )
    is_same_way = (request.origin, request.destination) == (rule.wish["origin"], rule.wish["destination"])
    return (rule.id, day) if is_same_way and not office.session.exec(booked).first() else None


def list_exceptions(office: Office, standing: int) -> dict[date, ExceptedDay]:
    rows = office.session.exec(
        select(ExceptedDay).where(ExceptedDay.standing_id == standing, ExceptedDay.day >= office.today)
    )
    return {row.day: row for row in rows}


def find_usual_request(office: Office, standing: Standing, day: date) -> TripRequest:
    """Return what the rule alone asks for on that day."""
    usual = TripRequest.load(standing.wish).on_date(office.site, day)
    return replace(usual, standing=standing.id, standing_day=day)


def find_request(office: Office, standing: Standing, day: date) -> TripRequest:
    """Return what the rule asks for on that day, with the day's own terms."""
    exception = office.get(ExceptedDay, (standing.id, day))
    return find_usual_request(office, standing, day).change(exception.changes if exception else {})


def list_deviations(office: Office, standing: Standing, ride: Booking) -> Changes:
    """List the terms that a ride lacks of those asked for its day. A time within the window is as asked."""
    assert ride.standing_day
    has, wanted = TripRequest.of(ride), find_request(office, standing, ride.standing_day)
    is_near = abs(has.time - wanted.time) <= timedelta(minutes=office.site.service.window_minutes)
    return (replace(has, time=wanted.time) if is_near else has).list_changes(wanted)


def skip(office: Office, standing: int | None, day: date | None, why: Skip | None) -> None:
    """Keep the rule from booking that day or, with no reason, let it again. A single ride has no day."""
    if standing and day:
        _find_or_add(office, standing, day).skipped = why


def note_changes(office: Office, booking: Booking, changes: Changes) -> None:
    """Make these terms the day's own, unless they are the rule's."""
    if not (changes and booking.standing_id and booking.standing_day):
        return
    usual = find_usual_request(office, office.find(Standing, booking.standing_id), booking.standing_day)
    row = _find_or_add(office, booking.standing_id, booking.standing_day)
    row.changes = usual.list_changes(usual.change(row.changes | changes))


def _find_or_add(office: Office, standing: int, day: date) -> ExceptedDay:
    known = office.get(ExceptedDay, (standing, day))
    return known or office.add(ExceptedDay(standing_id=standing, day=day))
