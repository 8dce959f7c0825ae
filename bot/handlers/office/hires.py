"""An admin adds a hired car, changes its days, and sets its rates."""

from contextlib import suppress
from datetime import date

from bot import parsing
from bot.handlers import prompts
from bot.handlers.arguments import PromptDraft, StationName, UserId, VehicleName
from bot.handlers.office.crews import list_coming_days, show_form
from bot.handlers.office.fleet import name_effects, show_fleet, show_vehicle
from bot.handlers.office.times import read_days
from bot.handlers.prompts import Prompt, Question
from bot.handlers.turn import Turn
from bot.views import general, problems
from bot.views.office import hires as view
from bot.views.screen import Screen
from core.dispatch import hires, members, rates
from core.errors import Denial, Denied
from core.office.previews import StalePreview
from core.office.roles import Role, find_roles
from core.site import values
from storage.tables import Draft

MOST_SEATS = 1000


def ask_hire(turn: Turn) -> None:
    turn.leave_message()
    _show(turn, Prompt(question=Question.HIRE))


def choose_seats(turn: Turn, draft: PromptDraft, seats: int) -> None:
    _show(turn, prompts.read_prompt(draft, Question.HIRE, seats=min(seats, MOST_SEATS)))


def choose_home(turn: Turn, draft: PromptDraft, home: StationName) -> None:
    _show(turn, prompts.read_prompt(draft, Question.HIRE, home=home))


def choose_day(turn: Turn, draft: PromptDraft, day: date | None) -> None:
    """Turn a day on or off. A stand-in's form has the same buttons."""
    prompt = prompts.read_prompt(draft, Question.POSTING, Question.HIRE, Question.HIRE_DAYS)
    prompt.days = sorted({*(prompt.days or ())} ^ {day} if day else ())
    if prompt.question is Question.POSTING:
        show_form(turn, prompt)
    elif prompt.question is Question.HIRE:
        _show(turn, prompt)
    else:
        _change_days(turn, prompt, None)


def list_drivers(turn: Turn, draft: PromptDraft, page: int) -> None:
    prompt = prompts.read_prompt(draft, Question.HIRE)
    prompt.text = prompt.text or ""
    _show(turn, prompt, page=page)


def hire_typed(turn: Turn, prompt: Prompt, text: str) -> None:
    t, problem = turn.t, None
    try:
        if not prompt.vehicle:
            taken = hires.is_name_taken(turn.office, name := values.name(text))
            prompt.vehicle, problem = ("", view.name_taken(t, name)) if taken else (name, None)
        elif not prompt.seats:
            prompt.seats = values.whole(text, 1, MOST_SEATS)
        elif not prompt.home:
            (prompt.home,) = parsing.read_station(text, turn.site)
        elif prompt.text is None:
            prompt.days = read_days(turn, text)
        else:
            prompt.text = text
    except ValueError:
        problem = problems.unreadable(t, None, text)
    _show(turn, prompt, problem)


def hire(turn: Turn, draft: PromptDraft, driver: UserId | None) -> None:
    prompt = prompts.read_prompt(draft, Question.HIRE)
    if not (prompt.vehicle and prompt.seats and prompt.days):
        raise Denied(Denial.OUTDATED)
    prompts.drop(turn)
    hires.hire(turn.office, turn.person, prompt.vehicle, prompt.seats, prompt.home, prompt.days, driver)
    turn.toast = view.hired(turn.t, prompt.vehicle)
    show_vehicle(turn, prompt.vehicle)


def _show(turn: Turn, prompt: Prompt, problem: str | None = None, page: int = 0) -> None:
    prompts.ask(
        turn, prompt, lambda draft: problems.complaining(problem, _make_form(turn, draft, prompt, page))
    )


def _make_form(turn: Turn, draft: Draft, prompt: Prompt, page: int) -> Screen:
    t, office = turn.t, turn.office
    so_far = view.hire_summary(t, prompt.vehicle, prompt.seats, prompt.home, prompt.days or ())
    if not prompt.vehicle:
        return view.ask_name(t, draft)
    if not prompt.seats:
        return view.ask_seats(t, draft, so_far)
    if not prompt.home:
        return view.ask_home(t, draft, so_far)
    if prompt.text is None or not prompt.days:
        return view.ask_days(t, draft, so_far, list_coming_days(turn), prompt.days or ())
    people = [
        p for p in members.search_by_name(office, prompt.text) if Role.EMPLOYEE in find_roles(office, p)
    ]
    return view.ask_driver(t, draft, so_far, people, page)


def ask_days(turn: Turn, vehicle: VehicleName, ends: bool) -> None:
    """Ask for the hire's days. With `ends`, the form begins with no day chosen."""
    days = [] if ends else hires.list_days_ahead(turn.office, vehicle)
    _change_days(turn, Prompt(question=Question.HIRE_DAYS, vehicle=vehicle, days=days), None)


def days_typed(turn: Turn, prompt: Prompt, text: str) -> None:
    try:
        prompt.days = read_days(turn, text)
    except ValueError:
        turn.show(general.plain(problems.unreadable(turn.t, None, text)))
    else:
        _change_days(turn, prompt, None)


def set_days(turn: Turn, draft: PromptDraft, seen: int) -> None:
    _change_days(turn, prompts.read_prompt(draft, Question.HIRE_DAYS), seen)


def _change_days(turn: Turn, prompt: Prompt, seen: int | None) -> None:
    office, t, vehicle = turn.office, turn.t, prompt.vehicle
    days: list[date] = prompt.days or []
    if seen is not None:
        with suppress(StalePreview):
            hires.set_days(office, turn.person, vehicle, days, seen)
            prompts.drop(turn)
            if vehicle in turn.site.fleet:
                show_vehicle(turn, vehicle)
            else:
                show_fleet(turn, 0)
            return
    preview = hires.preview_days(office, turn.person, vehicle, days)
    offered, effects = list_coming_days(turn), name_effects(turn, preview.effect)

    def screen(draft: Draft) -> Screen:
        form = view.change_days(t, draft, vehicle, offered, days, effects, preview.digest)
        return problems.rechecked(t, seen, form)

    prompts.ask(turn, prompt, screen)


def show_rates(turn: Turn, vehicle: VehicleName) -> None:
    turn.show(view.rates(turn.t, vehicle, rates.find_rates(turn.office, vehicle, date.max)))


def ask_rate(turn: Turn, vehicle: VehicleName, which: int) -> None:
    name = rates.Rates._fields[which % len(rates.Rates._fields)]
    prompt = Prompt(question=Question.RATE, vehicle=vehicle, text=name)
    prompts.ask(turn, prompt, lambda draft: view.ask_rate(turn.t, draft, vehicle, name))


def rate_typed(turn: Turn, prompt: Prompt, text: str) -> None:
    amount = parsing.read_amount(text)
    if amount is None or amount > values.MOST_MONEY:
        turn.show(general.plain(view.not_an_amount(turn.t)))
        return
    prompts.drop(turn)
    hires.set_rate(turn.office, turn.person, prompt.vehicle, prompt.text or "", amount)
    show_rates(turn, prompt.vehicle)
