"""Standing rides: a rule, and its exceptions. Each day is a booking of its own.

The rule's days are the calendar days of the time asked for. `match_rides` makes the rides agree with it,
and `renew_next` keeps them so as the horizon moves.
"""

from dataclasses import replace
from datetime import date
from typing import Any

from sqlalchemy import bindparam
from sqlmodel import col, select, update

from core.booking import exceptions
from core.booking.bookings import call_off, confirm, tell_cancelled
from core.booking.exceptions import Skip, covers
from core.booking.quotes import Quote, Refusal, explain_unbookable_day, is_over, list_standing, quote
from core.booking.requests import list_same_rides, note_refusal
from core.booking.trip_request import TripRequest
from core.errors import Denial, Denied
from core.office.days import IS_BEHIND
from core.office.history import Why
from core.office.notices import TO_BE_FOUND, Notice, tell
from core.office.office import Office
from core.office.previews import Preview, confirm_preview
from core.office.rides import (
    Status,
    list_booking_recipients,
    make_unfinished_filter,
    read_rider_names,
    trips_of,
)
from core.office.roles import Role, find_roles, list_admins, read_people, require
from core.office.topics import announce
from core.site.calendar import ONE_DAY
from storage.tables import Booking, ExceptedDay, Person, ServiceDay, Standing

ONE_WEEK = 7 * ONE_DAY

_NEXT = (
    select(Standing)
    .where(IS_BEHIND, col(Standing.last_day).is_(None) | (col(Standing.last_day) > bindparam("since")))
    .order_by(col(Standing.id))
    .limit(1)
)


def make_request(office: Office, person: Person, booking: Booking) -> TripRequest:
    """Return the request with which this person would ask for that ride."""
    if booking.guest or booking.person_id == person.id:
        return TripRequest.of(booking)
    name = read_rider_names(office, [booking.id])[booking.id]
    return replace(TripRequest.of(booking), guest=name, colleague=booking.person_id)


def read_standing(office: Office, person: Person, number: int) -> Standing:
    """Return their own standing ride, even if it is over."""
    require(Role.EMPLOYEE in find_roles(office, person))
    standing = office.find(Standing, number)
    require(standing.person_id == person.id)
    return standing


def find_own_standing(office: Office, person: Person, number: int) -> Standing:
    """Return their own standing ride, if it can still be changed."""
    standing = read_standing(office, person, number)
    if is_over(office, standing):
        raise Denied(Denial.OUTDATED)
    return standing


def list_rides_ahead(office: Office, standing: int | None) -> list[Booking]:
    """List the standing ride's bookings that have not begun."""
    booked = select(Booking).where(Booking.standing_id == (standing or 0), make_unfinished_filter(office))
    trips = trips_of(office, office.session.exec(booked.order_by(col(Booking.departs_at))).all())
    return [trip.booking for trip in trips if trip.is_to_come]


def list_skipped(office: Office, standing: Standing) -> list[date]:
    """List the days ahead on which the rule would have a ride, but for an exception."""
    excepted = exceptions.list_exceptions(office, standing.id)
    days = [
        day for day, one in excepted.items() if one.skipped and day > office.today and covers(standing, day)
    ]
    booked = _find_booked_days(office, standing, days)
    return [day for day in days if day not in booked]


def list_unwanted(office: Office, standing: Standing) -> list[Booking]:
    """List its rides ahead whose day the rule does not cover."""
    rides = list_rides_ahead(office, standing.id)
    return [ride for ride in rides if ride.standing_day and not covers(standing, ride.standing_day)]


def list_missing(office: Office, standing: Standing, skipped: Skip | None = None) -> list[TripRequest]:
    """List the rides that should be booked and are not. A closed day needs none.

    With `skipped`, list instead those that would be, but for that reason.
    """
    return [
        request
        for request in list_unbooked(office, standing, skipped)
        if not explain_unbookable_day(office, request.day(office.site))
    ]


def list_unbooked(office: Office, standing: Standing, skipped: Skip | None = None) -> list[TripRequest]:
    """List the rides through the horizon that the rule and its exceptions ask for, but are not booked."""
    excepted, requests = exceptions.list_exceptions(office, standing.id), []
    days = [day for day in (*office.horizon, office.horizon[-1] + ONE_DAY) if covers(standing, day)]
    booked = _find_booked_days(office, standing, days)
    for day in days:
        exception = excepted.get(day) or ExceptedDay(standing_id=standing.id, day=day)
        request = exceptions.find_usual_request(office, standing, day).change(exception.changes)
        is_ahead = request.time > office.now and request.day(office.site) <= office.horizon[-1]
        if is_ahead and day not in booked and exception.skipped == skipped:
            requests.append(request)
    return requests


def _find_booked_days(office: Office, standing: Standing, days: list[date]) -> set[date | None]:
    return {ride.standing_day for ride in _list_rides(office, standing, days) if ride.status == Status.BOOKED}


def _list_rides(office: Office, standing: Standing, days: list[date]) -> list[Booking]:
    its = select(Booking).where(Booking.standing_id == standing.id, col(Booking.standing_day).in_(days))
    return list(office.session.exec(its))


def quote_as_usual(office: Office, person: Person, request: TripRequest) -> Quote | Refusal:
    """Quote the exact time of the request. If that is refused, quote the best time in its window."""
    exact = quote(office, person, replace(request, exact=not request.arrive_by))
    return exact if isinstance(exact, Quote) or request.arrive_by else quote(office, person, request)


def renew_next(office: Office) -> bool:
    """Book one missing day of the oldest rule that is behind the horizon. Return False if no rule is."""
    if not (standing := _find_next(office)):
        return False
    _check_keeper(office, standing)
    person, missing = office.find(Person, standing.person_id), list_missing(office, standing)
    try:
        booking = _book_day(office, person, standing, missing[0]) if missing else None
    except Denied:  # its station has gone, or the site no longer takes such a ride
        tell(office, [standing.person_id], Notice.STANDING_ENDED, wish=standing.wish)
        forget(office, standing)
        return True
    was_closed = booking and office.get(ServiceDay, booking.day)
    if booking and was_closed and not _is_announced(office, booking):
        announce(office, f"ride:{booking.id}", list_booking_recipients(office, booking), True)
    if len(missing) <= 1:
        standing.renewed_to = office.horizon[-1]
    return True


def pass_over_rule(office: Office) -> None:
    """Let the renewal go on without the rule at which it fails. That rule is tried again on the next day."""
    if standing := _find_next(office):
        standing.renewed_to = office.horizon[-1]


def _find_next(office: Office) -> Standing | None:
    """Find the oldest rule that is behind. One that has just ended counts, so that its card is corrected."""
    return office.session.exec(
        _NEXT, params={"day": office.horizon[-1], "since": office.today - ONE_WEEK}
    ).first()


def _is_announced(office: Office, booking: Booking) -> bool:
    return any(letter.topic == f"ride:{booking.id}" and letter.chats for letter in office.letters)


def renew_from(office: Office, day: date) -> None:
    """Have every rule looked at again. Until then, nobody else can book that day or a later one."""
    renewed = update(Standing).where(col(Standing.renewed_to) >= day)
    office.session.exec(renewed.values(renewed_to=day - ONE_DAY))
    office.has_steps_left = True


def check_keepers(office: Office) -> None:
    """Hand over the standing rides for guests whose keepers are no longer secretaries."""
    for_guests = select(Standing).where(col(Standing.wish)["guest"].as_string().is_not(None))
    for standing in office.session.exec(for_guests).all():
        _check_keeper(office, standing)


def _check_keeper(office: Office, standing: Standing) -> None:
    """Hand over somebody else's ride if its keeper has lost the right, as by leaving the config's admins."""
    keeper = office.find(Person, standing.person_id) if standing.wish.get("guest") else None
    if keeper and Role.SECRETARY not in find_roles(office, keeper):
        known = read_people(office, list_admins(office)).values()
        if known:
            hand_over(office, keeper, min(admin.id for admin in known))


def match_rides(office: Office, standing: Standing) -> list[Booking]:
    """Cancel the rides that should not exist, and book those that should. It may run at any time."""
    person = office.find(Person, standing.person_id)
    for ride in reversed(list_unwanted(office, standing)):
        call_off(office, ride, why=Why.RULE_CHANGED)
        if ride.person_id != person.id:
            tell_cancelled(office, ride)
    booked = [_book_day(office, person, standing, request) for request in list_missing(office, standing)]
    standing.renewed_to = office.horizon[-1]
    return [booking for booking in booked if booking]


def _book_day(office: Office, person: Person, standing: Standing, request: TripRequest) -> Booking | None:
    """Book it. Its rider hears only if it fails, differs from the usual, or had been cancelled."""
    assert request.standing_day
    if list_same_rides(office, person, request):
        exceptions.skip(office, standing.id, request.standing_day, Skip.CHOSEN)
        return None
    had_one, answer = (
        _list_rides(office, standing, [request.standing_day]),
        quote_as_usual(office, person, request),
    )
    if isinstance(answer, Refusal):
        exceptions.skip(office, standing.id, request.standing_day, Skip.FAILED)
        facts: dict[str, Any] = {"wish": request, "cause": answer.cause, "times": TO_BE_FOUND}
        refusal = note_refusal(office, person, answer)
        tell(office, [person.id], Notice.DAY_FAILED, needed_at=request.time, refusal=refusal, **facts)
        return None
    booking = confirm(office, person, answer.request, answer.terms)
    assert booking, "nothing has changed since the quote"
    if had_one or not (answer.request.exact or request.arrive_by):
        announce(office, f"ride:{booking.id}", [booking.person_id], True)
    return booking


def preview_end(office: Office, person: Person, number: int) -> Preview[list[Booking]]:
    """List the rides that ending it would cancel."""
    rides = list_rides_ahead(office, find_own_standing(office, person, number).id)
    return Preview(rides, [ride.id for ride in rides])


def end(office: Office, person: Person, number: int, seen: int) -> None:
    confirm_preview(seen, preview_end(office, person, number))
    standing = office.find(Standing, number)
    standing.weekdays = 0
    match_rides(office, standing)
    _detach_rides(office, standing, Booking.status == Status.BOOKED)


def forget(office: Office, standing: Standing) -> None:
    """Delete the rule. The rides that are left are single ones."""
    _detach_rides(office, standing)
    office.session.delete(standing)


def _detach_rides(office: Office, standing: Standing, *only: bool) -> None:
    for booking in office.session.exec(select(Booking).where(Booking.standing_id == standing.id, *only)):
        booking.standing_id = booking.standing_day = None


def hand_over(office: Office, secretary: Person, admin: int) -> None:
    """Give the standing rides that they keep for others to those colleagues, and guests' to that admin."""
    for standing in list_standing(office, secretary):
        request = TripRequest.load(standing.wish)
        if request.colleague:
            standing.wish = replace(request, guest=None, colleague=None).dump()
        if request.guest:
            standing.person_id = request.colleague or admin
            for ride in list_rides_ahead(office, standing.id):
                ride.person_id, ride.booked_by = standing.person_id, None
            tell(office, [standing.person_id], Notice.HANDED_OVER, standing=standing.id)
