"""Making, changing and ending a standing ride."""

from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime

from pydantic import BaseModel

from bot import live
from bot.answers import Answers
from bot.handlers.arguments import RepeatDraft
from bot.handlers.rider import rides
from bot.handlers.turn import Turn, topic
from bot.views.problems import rechecked
from bot.views.rider import standing as view
from core.booking import exceptions, rules, standing
from core.booking.quotes import Terms
from core.dispatch import refusals
from core.errors import Denial, Denied
from core.office import drafts
from core.office.previews import StalePreview
from core.office.rides import find_booked_ride, find_own_booking
from core.site.calendar import ONE_DAY
from storage.tables import EVERY_DAY, Draft, Standing


class Repetition(BaseModel):
    """The draft that repeats a booking. `quoted` has each day's terms, or None if it will not be booked."""

    booking: int
    quoted: dict[date, Terms | None]
    weekdays: int = 0


def choose_weekdays(turn: Turn, number: int, chosen: int) -> None:
    turn.show(
        view.weekdays(turn.t, find_booked_ride(turn.office, turn.person, number), chosen), f"ride:{number}"
    )


def quote_days(turn: Turn, number: int, chosen: int) -> None:
    rides.show_ride(turn, number)
    offer_days(turn, number, chosen & EVERY_DAY)


def offer_days(turn: Turn, number: int, weekdays: int) -> None:
    office, person = turn.office, turn.person
    preview = rules.preview_days(office, person, find_booked_ride(office, person, number), weekdays)
    quoted = dict.fromkeys(preview.answers) | preview.terms
    draft = drafts.begin(
        office, person, "repeat", Repetition(booking=number, quoted=quoted, weekdays=weekdays)
    )
    turn.leave_message()
    turn.show(view.quoted(turn.t, draft, preview), topic(draft))


def confirm(turn: Turn, draft: RepeatDraft) -> None:
    _set_days(turn, draft, for_good=False)


def confirm_for_good(turn: Turn, draft: RepeatDraft) -> None:
    _set_days(turn, draft, for_good=True)


def _set_days(turn: Turn, draft: RepeatDraft, for_good: bool) -> None:
    office, chosen = turn.office, Repetition.model_validate(draft.data)
    booking = find_own_booking(office, turn.person, chosen.booking)
    weekdays = chosen.weekdays or sum({1 << day.weekday() for day in chosen.quoted})
    rule, outcomes = rules.set_days(office, turn.person, booking, weekdays, chosen.quoted, for_good)
    drafts.end(office, draft)
    turn.show(view.results(turn.t, outcomes, rule))


def show(turn: Turn, number: int) -> None:
    found = standing.read_standing(turn.office, turn.person, number)
    turn.show(live.standing_card(turn.office, turn.t, found), f"standing:{number}")


def change_onward(turn: Turn, number: int, party: bool) -> None:
    """Start a dialogue that changes the rule. It uses a day ahead, so that every hour can be chosen."""
    office = turn.office
    rule, tomorrow = (
        standing.find_own_standing(office, turn.person, number),
        turn.site.day_of(office.now) + ONE_DAY,
    )
    week = (tomorrow + n * ONE_DAY for n in range(7))
    day = next((day for day in week if rule.weekdays >> day.weekday() & 1), tomorrow)
    usual = exceptions.find_usual_request(office, rule, day)
    rides.begin(turn, usual, onward=True, **{"passengers" if party else "time": None})


def confirm_change(turn: Turn, draft: Draft, answers: Answers) -> None:
    if answers.standing is None or answers.terms_by_day is None:
        raise Denied(Denial.OUTDATED)
    outcomes = rules.change(
        turn.office, turn.person, answers.standing, answers.request(), answers.terms_by_day
    )
    drafts.end(turn.office, draft)
    turn.show(
        view.changed(turn.t, outcomes, standing.find_own_standing(turn.office, turn.person, answers.standing))
    )


def end(turn: Turn, number: int, seen: int | None) -> None:
    office, person = turn.office, turn.person
    if seen is not None:
        with suppress(StalePreview):
            standing.end(office, person, number, seen)
            turn.show(view.ended(turn.t))
            return
    preview = standing.preview_end(office, person, number)
    screen = view.ask_end(turn.t, office.find(Standing, number), preview)
    turn.show(rechecked(turn.t, seen, screen), f"standing:{number}")


def retry(turn: Turn, refusal: int, time: datetime) -> None:
    """Quote one of the times offered for a day that found no car."""
    refused = refusals.find_own_refusal(turn.office, turn.person, refusal)
    day = refused.request.standing_day or turn.site.day_of(refused.request.time)
    rides.begin(turn, replace(refused.request, time=time, exact=True, arrive_by=False, standing_day=day))
