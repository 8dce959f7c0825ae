"""Making and changing the rule of a standing ride. Each has a preview, and then does what that showed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from sqlmodel import col

from core.booking import exceptions, standing
from core.booking.bookings import confirm
from core.booking.exceptions import Skip
from core.booking.quotes import Quote, Refusal, Terms, count_bookings_left, is_over, quote, require_may_ask
from core.booking.requests import keep_unanswered, list_same_rides, note_refusal
from core.booking.trip_request import NEW, Changes, TripRequest
from core.errors import Denial, Denied
from core.office import history
from core.office.office import Office
from core.office.rides import find_booked_ride, find_own_booking
from core.site.calendar import ONE_DAY
from storage.tables import Booking, Event, Person, Standing

Outcomes = dict[date, Booking | Refusal | None]  # None: it could no longer be booked as it was quoted


@dataclass(frozen=True)
class Preview:
    """What a rule would do: an answer for each day that it books or changes, and the rides that it cancels.

    The rides in `kept` stay as they are, since the change is to a term of their own.
    """

    rule: Standing
    answers: dict[date, Quote | Refusal | None]  # None: its rider has such a ride already
    cancelled: list[Booking]
    kept: list[Booking]

    @property
    def terms(self) -> dict[date, Terms]:
        """The terms of each day that would be booked. A new day that overlaps another ride is left out."""
        quotes = ((day, answer) for day, answer in self.answers.items() if isinstance(answer, Quote))
        return {day: one.terms for day, one in quotes if one.request.replaces or not one.overlaps}


def _find_rule(office: Office, person: Person, booking: Booking) -> Standing | None:
    """Find the standing ride that a new choice of days for this booking would change."""
    rule = office.get(Standing, booking.standing_id or 0)
    return rule if rule and rule.person_id == person.id and not is_over(office, rule) else None


def _copy(rule: Standing, **changes: Any) -> Standing:
    return Standing(**rule.model_dump() | changes)


def _make_rule(office: Office, person: Person, booking: Booking, weekdays: int) -> Standing:
    """Make the rule as it would be with those weekdays. It is a copy, and is not stored."""
    if rule := _find_rule(office, person, booking):
        return _copy(rule, weekdays=weekdays)
    request = standing.make_request(office, person, find_booked_ride(office, person, booking.id))
    require_may_ask(office, person, request)
    day = office.site.day_of(request.time)
    takes_its_place = booking.ends_at > office.now and weekdays >> day.weekday() & 1
    if not (request.guest or takes_its_place) and count_bookings_left(office, person) <= 0:
        raise Denied(Denial.TOO_MANY_BOOKINGS)
    return Standing(
        id=NEW, person_id=person.id, wish=request.dump(), weekdays=weekdays, first_day=day + ONE_DAY
    )


def preview_days(office: Office, person: Person, booking: Booking, weekdays: int) -> Preview:
    """Show what repeating the booking on those weekdays, or moving its standing ride to them, would do."""
    rule = _make_rule(office, person, find_own_booking(office, person, booking.id), weekdays)
    answers = _quote_new_days(office, person, standing.list_unbooked(office, rule))
    return Preview(rule, answers, standing.list_unwanted(office, rule), [])


def _quote_new_days(
    office: Office, person: Person, requests: list[TripRequest]
) -> dict[date, Quote | Refusal | None]:
    return {
        request.standing_day: None
        if list_same_rides(office, person, request)
        else standing.quote_as_usual(office, person, request)
        for request in requests
        if request.standing_day
    }


def set_days(
    office: Office,
    person: Person,
    booking: Booking,
    weekdays: int,
    shown: dict[date, Terms | None],
    for_good: bool,
) -> tuple[Standing, Outcomes]:
    """Book the days `shown` with terms, and skip those with none. Its end stays, unless it is `for_good`."""
    find_own_booking(office, person, booking.id)
    rule = _find_rule(office, person, booking) or _begin_rule(
        office, person, booking, weekdays, max(shown, default=date.min)
    )
    rule.weekdays, rule.last_day = weekdays, None if for_good else rule.last_day
    outcomes = _book_days(office, person, standing.list_missing(office, rule), shown)
    standing.match_rides(office, rule)
    return rule, outcomes


def _begin_rule(office: Office, person: Person, booking: Booking, weekdays: int, last_day: date) -> Standing:
    """Store a rule that repeats the booking. On one of its weekdays, that is the first of its rides."""
    rule = office.add(_copy(_make_rule(office, person, booking, weekdays), id=None))
    own_day = rule.first_day - ONE_DAY
    rule.last_day = max(own_day, last_day)
    if weekdays >> own_day.weekday() & 1 and not booking.standing_id:
        rule.first_day, booking.standing_id, booking.standing_day = own_day, rule.id, own_day
    return rule


def _book_days(
    office: Office, person: Person, requests: list[TripRequest], shown: Mapping[date, Terms | None]
) -> Outcomes:
    outcomes = Outcomes()
    for request in requests:
        if (day := request.standing_day) and day in shown:
            if terms := shown[day]:
                outcomes[day] = _book(office, person, request, terms)
            exceptions.skip(
                office, request.standing, day, None if isinstance(outcomes.get(day), Booking) else Skip.FAILED
            )
    return outcomes


def _book(office: Office, person: Person, request: TripRequest, terms: Terms) -> Booking | Refusal | None:
    if booking := confirm(office, person, request, terms):
        return booking
    answer = quote(office, person, request)
    if isinstance(answer, Quote):
        return None
    note_refusal(office, person, answer)
    return answer


def _change_rule(office: Office, rule: Standing, request: TripRequest) -> tuple[Standing, Changes]:
    """Return a copy of the rule with the request's terms, and those that differ. Its date plays no part."""
    usual = TripRequest.load(rule.wish).on_date(office.site, office.site.day_of(request.time))
    changes = usual.list_changes(request)
    return _copy(rule, wish=usual.change(changes).dump()), changes


def _list_changed_days(
    office: Office, person: Person, rule: Standing, changes: Changes
) -> list[tuple[Booking, TripRequest | None]]:
    """List each ride ahead with what it would become. That is None if the changed terms are its own.

    With no changes, the rides that missed an earlier one catch up.
    """
    excepted, days = exceptions.list_exceptions(office, rule.id), []
    for ride in standing.list_rides_ahead(office, rule.id):
        assert ride.standing_day
        has, usual = (
            standing.make_request(office, person, ride),
            exceptions.find_usual_request(office, rule, ride.standing_day),
        )
        own = excepted[ride.standing_day].changes if ride.standing_day in excepted else {}
        its = {
            name: usual.dump()[name]
            for name in changes or exceptions.list_deviations(office, rule, ride)
            if name not in own
        }
        request = replace(has.change(its), replaces=ride.id)
        days.append((ride, request if its and request.fits(office.site) else None))
    return days


def _list_failed_days(office: Office, rule: Standing) -> list[TripRequest]:
    """List the days that found no car or lost it, unless their rider has since booked in their place."""
    requests = standing.list_missing(office, rule, Skip.FAILED)
    whose = (
        Event.person_id == (rule.wish.get("colleague") or rule.person_id),
        Event.origin == rule.wish["origin"],
    )
    kinds, days = (
        [history.Kind.REFUSED, history.Kind.LOST],
        [request.day(office.site) for request in requests],
    )
    events = history.list_events(office, *whose, col(Event.kind).in_(kinds), col(Event.day).in_(days))
    answered = {event.day for event in events} - {event.day for event in keep_unanswered(office, events)}
    return [request for request, day in zip(requests, days, strict=True) if day not in answered]


def preview_change(office: Office, person: Person, number: int, request: TripRequest) -> Preview:
    """Show what giving the rule the request's terms would do to each ride ahead."""
    rule, changes = _change_rule(office, standing.find_own_standing(office, person, number), request)
    require_may_ask(office, person, TripRequest.load(rule.wish))
    days = _list_changed_days(office, person, rule, changes)
    answers = {
        r.standing_day: standing.quote_as_usual(office, person, w) for r, w in days if w and r.standing_day
    }
    retried = _quote_new_days(office, person, _list_failed_days(office, rule))
    return Preview(rule, retried | answers, [], [ride for ride, changed in days if changed is None])


def change(
    office: Office, person: Person, number: int, request: TripRequest, terms: dict[date, Terms]
) -> Outcomes:
    """Give the rule the request's terms, and each day the terms that were shown. Any other keeps its ride.

    A later day, which the rule has booked since the preview, changes as if the rule booked it now.
    """
    rule, outcomes = standing.find_own_standing(office, person, number), Outcomes()
    changed, changes = _change_rule(office, rule, request)
    require_may_ask(office, person, TripRequest.load(changed.wish))
    rule.wish = changed.wish
    for missing in standing.list_missing(office, rule):  # today's, if the old time had passed
        exceptions.skip(office, rule.id, missing.standing_day, Skip.CHOSEN)
    for ride, its in _list_changed_days(office, person, rule, changes):
        if its and (day := ride.standing_day):
            outcomes[day] = _change_day(office, person, its, day, terms)
    return dict(
        sorted((outcomes | _book_days(office, person, _list_failed_days(office, rule), terms)).items())
    )


def _change_day(
    office: Office, person: Person, request: TripRequest, day: date, shown: dict[date, Terms]
) -> Booking | Refusal | None:
    answer = standing.quote_as_usual(office, person, request)
    if isinstance(answer, Refusal):
        return answer
    terms = answer.terms if day > max(shown, default=date.min) else shown.get(day)
    return confirm(office, person, answer.request, terms) if terms else None
