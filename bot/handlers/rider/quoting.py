"""The dialogue's offer or refusal. A quote holds nothing, so it is worked out on a snapshot."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from markupsafe import Markup

from bot.answers import Answers
from bot.handlers.rider.dialogue import read_answers
from bot.handlers.turn import Turn, topic
from bot.views import general, problems
from bot.views.office import entries as entry_view
from bot.views.rider import offers, standing
from core.booking import quotes, rules
from core.booking.requests import note_refusal
from core.booking.trip_request import TripRequest
from core.dispatch import entries
from core.errors import Denied
from core.office import drafts
from core.office.company import Company
from core.office.office import Office
from core.office.roles import Role, is_admin
from storage.outbox import Channel
from storage.tables import Booking, Draft, Person, Standing


@dataclass(frozen=True)
class Found:
    """`times` are a refusal's alternatives. A request alone is for a past ride, which an admin may enter."""

    answer: quotes.Quote | quotes.Refusal | rules.Preview | TripRequest | Denied
    times: list[datetime]


def find_quote(company: Company, facts: dict[str, Any]) -> Found | None:
    """Work out the draft's offer or refusal, without the write lock. Return None if the draft has changed."""
    with company.snapshot() as office:
        if not (draft := _find_waiting_draft(office, facts)):
            return None
        try:
            answer = _ask(office, office.find(Person, draft.person_id), read_answers(draft))
        except Denied as denied:
            return Found(denied, [])
        return Found(
            answer,
            quotes.find_alternatives(office, answer.request) if isinstance(answer, quotes.Refusal) else [],
        )


def _ask(
    office: Office, person: Person, answers: Answers
) -> quotes.Quote | quotes.Refusal | rules.Preview | TripRequest:
    request = answers.request()
    if answers.onward:
        return rules.preview_change(office, person, _find_rule(office, answers), request)
    if is_admin(office, person) and entries.is_past(office, request):
        return request
    return quotes.quote(office, person, request)


def _find_rule(office: Office, answers: Answers) -> int:
    """Return the standing ride's id. A draft from an earlier release names one of its rides instead."""
    return answers.standing or office.find(Booking, answers.replaces).standing_id or 0


def show(office: Office, channel: Channel, facts: dict[str, Any], found: Found) -> None:
    """Show what `find_quote` found, and keep an offer's terms in the draft for Confirm."""
    if not (draft := _find_waiting_draft(office, facts)):
        return
    turn = Turn(office, office.find(Person, draft.person_id), channel, None, office.now, facts["edits"])
    answers, answer = read_answers(draft), found.answer
    if isinstance(answer, quotes.Quote):
        answers.terms = answer.terms
        drafts.advance(office, draft, answers)
        replaced = office.find(Booking, answers.replaces) if answers.replaces else None
        screen = offers.offer(turn.t, draft, answer, replaced, answers.weekdays)
    elif isinstance(answer, rules.Preview):
        answers.standing, answers.terms_by_day = answer.rule.id, answer.terms
        drafts.advance(office, draft, answers)
        names_a_day = (
            answers.standing_day not in (None, turn.site.day_of(answers.request().time)) or answers.weekdays
        )
        screen = standing.preview_change(
            turn.t, draft, office.find(Standing, answer.rule.id), answer, bool(names_a_day)
        )
    elif isinstance(answer, TripRequest):
        screen = entry_view.ask_vehicle(turn.t, draft, answer, entries.list_times(office, answer), 0)
    elif isinstance(answer, quotes.Refusal):
        answers.demand = note_refusal(office, turn.person, answer)
        drafts.advance(office, draft, answers)
        screen = offers.refusal(turn.t, draft, answer, found.times, Role.ADMIN in turn.roles)
    else:
        screen = general.plain(problems.denial(turn.t, answer))
    turn.show(problems.complaining(facts["problem"] and Markup(facts["problem"]), screen), topic(draft))


def _find_waiting_draft(office: Office, facts: dict[str, Any]) -> Draft | None:
    """Return the draft that asked for the quote, or None if its person has said something else since."""
    draft = office.get(Draft, facts["draft"])
    return draft if draft and draft.version == facts["version"] else None
