"""An admin arranges who drives when."""

import re
from datetime import date

from bot.handlers import prompts
from bot.handlers.arguments import PromptDraft, UserId, VehicleName
from bot.handlers.office.fleet import list_crew, show_vehicle
from bot.handlers.office.people import set_vehicle, show_person
from bot.handlers.office.times import MOST_DAYS, read_days
from bot.handlers.prompts import Prompt, Question
from bot.handlers.turn import Turn
from bot.views import problems
from bot.views.office import crews as view
from bot.views.screen import Screen
from core.dispatch import crews
from core.errors import Denial, Denied
from core.office.roles import list_driven_vehicles
from core.site import values
from core.site.calendar import ONE_DAY
from core.text import fold
from storage.tables import EVERY_DAY, Draft, Person, Posting

DAYS_OFFERED = 15


def pick_driven(turn: Turn, user: UserId, page: int) -> None:
    turn.show(view.pick_vehicle(turn.t, turn.office.find(Person, user), page, alone=True))


def ask_driven(turn: Turn, user: UserId, vehicle: VehicleName) -> None:
    """Make the person the vehicle's driver, but ask first if that would replace somebody."""
    others = [
        (posting, who) for posting, who in list_crew(turn, vehicle) if who.id != user and not posting.days
    ]
    if others:
        turn.show(view.ask_to_replace(turn.t, turn.office.find(Person, user), vehicle, others))
    else:
        set_vehicle(turn, user, vehicle)


def pick_posted(turn: Turn, user: UserId, page: int) -> None:
    turn.show(view.pick_vehicle(turn.t, turn.office.find(Person, user), page, alone=False))


def ask_posting(turn: Turn, user: UserId, vehicle: VehicleName) -> None:
    show_form(turn, Prompt(question=Question.POSTING, person=user, vehicle=vehicle))


def choose_weekdays(turn: Turn, draft: PromptDraft, chosen: int) -> None:
    show_form(turn, prompts.read_prompt(draft, Question.POSTING, weekdays=chosen & EVERY_DAY, days=None))


def posting_typed(turn: Turn, prompt: Prompt, text: str) -> None:
    """Read a posting's days and then its hours, written as in the config. Either may be left out."""
    days, hours = re.split(r"(?=\b\d\d?:\d\d)|$", fold(text), maxsplit=1)
    try:
        if hours:
            prompt.hours = list(values.period(hours))
        if days.strip():
            _note_days(turn, prompt, days.strip())
        elif prompt.days is None:
            prompt.weekdays = prompt.weekdays or EVERY_DAY
    except ValueError:
        show_form(turn, prompt, view.not_a_turn(turn.t))
    else:
        show_form(turn, prompt)


def _note_days(turn: Turn, prompt: Prompt, text: str) -> None:
    """Put the typed days into the form. Weekdays hold every week; dates are those of a stand-in."""
    try:
        prompt.days, prompt.weekdays = None, sum(1 << day for day in values.weekdays(text))
    except ValueError:
        prompt.days = read_days(turn, text)


def _make_posting(prompt: Prompt) -> Posting:
    assert prompt.person
    weekdays, days = EVERY_DAY if prompt.days else prompt.weekdays, list(map(str, prompt.days or ()))
    return Posting(
        person_id=prompt.person, vehicle=prompt.vehicle, weekdays=weekdays, days=days, hours=prompt.hours
    )


def post(turn: Turn, draft: PromptDraft) -> None:
    prompt = prompts.read_prompt(draft, Question.POSTING)
    if not (prompt.weekdays if prompt.days is None else prompt.days):
        raise Denied(Denial.OUTDATED)
    prompts.drop(turn)
    across = crews.post(turn.office, turn.person, posting := _make_posting(prompt))
    show_person(turn, posting.person_id)
    if warning := view.across_a_change(turn.t, across):
        turn.leave_message()
        turn.show(problems.complaining(warning, Screen([])))


def end_posting(turn: Turn, posting: int) -> None:
    show_person(turn, crews.end_posting(turn.office, turn.person, posting))


def reserve(turn: Turn, vehicle: VehicleName, reserved: bool) -> None:
    crews.reserve(turn.office, turn.person, vehicle, reserved)
    show_vehicle(turn, vehicle)


def show_form(turn: Turn, prompt: Prompt, problem: str | None = None) -> None:
    prompts.ask(
        turn, prompt, lambda draft: problems.complaining(problem, _make_posting_form(turn, draft, prompt))
    )


def list_coming_days(turn: Turn) -> list[date]:
    days = (turn.office.today + n * ONE_DAY for n in range(MOST_DAYS))
    return list(filter(turn.site.service.serves, days))[:DAYS_OFFERED]


def _make_posting_form(turn: Turn, draft: Draft, prompt: Prompt) -> Screen:
    person = turn.office.find(Person, prompt.person)
    crew = [(posting, who) for posting, who in list_crew(turn, prompt.vehicle) if who is not person]
    also = [vehicle for vehicle in list_driven_vehicles(turn.office, person) if vehicle != prompt.vehicle]
    days = None if prompt.days is None else list_coming_days(turn)
    return view.posting_form(turn.t, draft, person, _make_posting(prompt), crew, days, also)
