"""Standing rides: the same ride on chosen weekdays. Each day is a booking of its own."""

from dataclasses import replace
from datetime import date
from typing import Any

from sqlmodel import col, select

from core.booking.bookings import cancel_as, confirm
from core.booking.demand import note_refusal
from core.booking.quotes import Quote, Refusal, Terms, quote, room_for_bookings
from core.booking.wishes import NEW, Wish
from core.errors import Denial, Denied
from core.office.days import open_days
from core.office.notices import TO_BE_FOUND, Notice, tell
from core.office.office import Office
from core.office.rides import Status, rider_names, trips_of
from core.office.roles import require
from core.office.staffing import weekdays_in
from core.office.topics import announce
from storage.tables import Booking, Person, Standing

Outcomes = dict[date, Booking | Refusal | None]  # None: it could no longer be booked as it was quoted


def wish_of(office: Office, person: Person, booking: Booking) -> Wish:
    """The same ride, as this person would ask for it."""
    if booking.guest or booking.person_id == person.id:
        return Wish.of(booking)
    name = rider_names(office, [booking.id])[booking.id]
    return replace(Wish.of(booking), guest=name, colleague=booking.person_id)


def standings(office: Office, person: Person) -> list[Standing]:
    return list(office.session.exec(select(Standing).where(Standing.person_id == person.id).order_by("id")))


def own_standing(office: Office, person: Person, number: int) -> Standing:
    standing = office.find(Standing, number)
    require(standing.person_id == person.id)
    return standing


def days_ahead(office: Office, standing: int | None) -> list[Booking]:
    """Its rides that have not begun."""
    booked = select(Booking).where(
        Booking.standing_id == (standing or 0), Booking.status == Status.BOOKED, Booking.ends_at > office.now
    )
    trips = trips_of(office, office.session.exec(booked.order_by(col(Booking.departs_at))).all())
    return [trip.booking for trip in trips if trip.is_to_come]


def _of(office: Office, person: Person, booking: Booking) -> Standing | None:
    """The standing ride that a new choice of days would change."""
    standing = office.session.get(Standing, booking.standing_id or 0)
    return standing if standing and standing.person_id == person.id else None


def _usual(office: Office, person: Person, booking: Booking) -> Wish:
    standing = _of(office, person, booking)
    return Wish.load(standing.wish) if standing else wish_of(office, person, booking)


def dropped_days(office: Office, person: Person, booking: Booking, weekdays: int) -> list[Booking]:
    standing = _of(office, person, booking)
    rides = days_ahead(office, standing.id) if standing else []
    return [ride for ride in rides if ride.day.weekday() not in weekdays_in(weekdays)]


def quote_days(office: Office, person: Person, booking: Booking, weekdays: int) -> list[Quote | Refusal]:
    """For each chosen day through the horizon that it does not have yet."""
    standing, wish = _of(office, person, booking), _usual(office, person, booking)
    if (
        not (standing or wish.guest or booking.ends_at > office.now)
        and room_for_bookings(office, person) <= 0
    ):
        raise Denied(Denial.TOO_MANY_BOOKINGS)
    held = {ride.day for ride in days_ahead(office, standing.id)} if standing else set()
    first = office.today if standing else booking.day
    days = [d for d in office.horizon if d > first and d.weekday() in weekdays_in(weekdays) and d not in held]
    return [_as_usual(office, person, replace(wish, standing=NEW).on(office.site, day)) for day in days]


def _as_usual(office: Office, person: Person, wish: Wish) -> Quote | Refusal:
    """At the very time, if that can be done."""
    exact = quote(office, person, replace(wish, exact=not wish.arrive_by))
    return exact if isinstance(exact, Quote) or wish.arrive_by else quote(office, person, wish)


def begin(
    office: Office, person: Person, booking: Booking, weekdays: int, quoted: dict[date, Terms], for_good: bool
) -> Outcomes:
    """Books the quoted days. With `for_good`, later ones follow as the horizon moves."""
    for ride in dropped_days(office, person, booking, weekdays):
        cancel_as(office, person, ride)
    wish, last = _usual(office, person, booking), office.horizon[-1]
    standing = _of(office, person, booking) or Standing(
        person_id=person.id, wish=wish.dump(), weekdays=0, booked_through=last
    )
    standing.weekdays, standing.booked_through, standing.last_day = weekdays, last, None if for_good else last
    booking.standing_id = office.add(standing).id
    wish = replace(wish, standing=standing.id)
    return {day: _book(office, person, wish.on(office.site, day), terms) for day, terms in quoted.items()}


def _book(office: Office, person: Person, wish: Wish, terms: Terms) -> Booking | Refusal | None:
    if booking := confirm(office, person, wish, terms):
        return booking
    answer = quote(office, person, wish)
    if isinstance(answer, Quote):
        return None
    note_refusal(office, person, answer)
    return answer


def follow(office: Office, person: Person, booking: Booking) -> Outcomes:
    """From this ride on, it is as this one. A day that cannot be changed keeps its ride."""
    standing = own_standing(office, person, booking.standing_id or 0)
    wish, outcomes = wish_of(office, person, booking), Outcomes()
    standing.wish = wish.dump()
    for ride in days_ahead(office, standing.id):
        if (day := ride.day) > booking.day:
            answer = _as_usual(office, person, replace(wish, replaces=ride.id).on(office.site, day))
            outcomes[day] = (
                confirm(office, person, answer.wish, answer.terms) if isinstance(answer, Quote) else answer
            )
    return outcomes


def end(office: Office, person: Person, standing: Standing) -> None:
    for booking in reversed(days_ahead(office, standing.id)):
        cancel_as(office, person, booking)
    forget(office, standing)


def forget(office: Office, standing: Standing) -> None:
    """The rides that are left are single ones."""
    for booking in office.session.exec(select(Booking).where(Booking.standing_id == standing.id)):
        booking.standing_id = None
    office.session.delete(standing)


def renew(office: Office) -> None:
    """Books the days that have come within the horizon, the oldest standing ride first."""
    behind = select(Standing).where(Standing.booked_through < office.horizon[-1]).order_by("id")
    for standing in office.session.exec(behind).all():
        if standing.last_day:
            if standing.last_day < office.today:
                forget(office, standing)
            continue
        try:
            _book_new_days(office, standing)
        except Denied:  # its station, its colleague or the right to book for them has gone
            tell(office, [standing.person_id], Notice.STANDING_ENDED, wish=standing.wish)
            forget(office, standing)


def _book_new_days(office: Office, standing: Standing) -> None:
    person, usual = (
        office.find(Person, standing.person_id),
        replace(Wish.load(standing.wish), standing=standing.id),
    )
    days = [day for day in open_days(office) if day > standing.booked_through]
    standing.booked_through = office.horizon[-1]
    for wish in (
        usual.on(office.site, day) for day in days if day.weekday() in weekdays_in(standing.weekdays)
    ):
        if wish.time < office.now:
            continue
        answer = _as_usual(office, person, wish)
        if isinstance(answer, Refusal):
            facts: dict[str, Any] = {"wish": wish, "cause": answer.cause, "times": TO_BE_FOUND}
            tell(
                office,
                [person.id],
                Notice.DAY_FAILED,
                needed_at=wish.time,
                refusal=note_refusal(office, person, answer),
                **facts,
            )
        elif (booking := confirm(office, person, answer.wish, answer.terms)) and not (
            answer.wish.exact or wish.arrive_by
        ):
            announce(office, f"ride:{booking.id}", [booking.person_id], True)
