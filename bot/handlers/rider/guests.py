"""A secretary books for a colleague or a guest."""

from bot import parsing
from bot.answers import Answers
from bot.handlers import prompts
from bot.handlers.arguments import PromptDraft, UserId
from bot.handlers.prompts import Prompt, Question
from bot.handlers.rider import typed
from bot.handlers.turn import Turn
from bot.views.rider import contact as view
from core.dispatch import members
from core.errors import Denial, Denied
from core.office.roles import Role, find_roles
from core.text import fold
from storage.tables import Person


def guest_command(turn: Turn, text: str) -> None:
    prompt = Prompt(question=Question.GUEST)
    if parsing.split_heading(text) or (text and prompts.check_length(turn, text, prompts.LONGEST_NAME)):
        guest_typed(turn, prompt, text)
    else:
        prompts.ask(turn, prompt, lambda draft: view.ask_guest(turn.t, draft))


def book_command(turn: Turn, text: str) -> None:
    if not book_for_caller(turn, text):
        typed.book_command(turn, text)


def book_for_caller(turn: Turn, text: str) -> bool:
    """Take a secretary's "Sara: HQ to Depot 9:00". Return False if the text is no such line."""
    heading = parsing.split_heading(text) if Role.SECRETARY in turn.roles else None
    if not heading or len(heading.name) > prompts.LONGEST_NAME:
        return False
    words = set(fold(heading.name).split())
    is_known = any(words <= set(fold(one.name).split()) for one in _find_colleagues(turn, heading.name))
    line = parsing.read_line(heading.request, parsing.Context(turn.site, turn.said_at))
    is_request = any(place.names for place in line.places.values())
    if not (is_request and (is_known or parsing.may_be_a_name(heading.name, turn.site))):
        return False
    guest_typed(turn, Prompt(question=Question.GUEST), text)
    return True


def guest_typed(turn: Turn, prompt: Prompt, text: str) -> None:
    """Take a name, which a colon and the request may follow."""
    name, prompt.request = parsing.split_heading(text) or (" ".join(text.split()), prompt.request)
    if not prompts.check_length(turn, name, prompts.LONGEST_NAME):
        return
    prompt.text, colleagues = name, _find_colleagues(turn, name)
    if prompt.request and [fold(one.name) for one in colleagues] == [fold(name)]:
        _begin(turn, prompt, colleagues[0].name, colleagues[0].id)
    elif prompt.request or colleagues:
        prompts.ask(turn, prompt, lambda draft: view.ask_who(turn.t, draft, name, colleagues))
    else:
        _begin(turn, prompt, name, None)


def choose_rider(turn: Turn, draft: PromptDraft, user: UserId | None) -> None:
    prompt = prompts.read_prompt(draft, Question.GUEST)
    name = prompt.text
    names = {person.id: person.name for person in _find_colleagues(turn, name or "")}
    if not name or (user and user not in names):
        raise Denied(Denial.OUTDATED)
    _begin(turn, prompt, names[user] if user else name, user)


def _find_colleagues(turn: Turn, name: str) -> list[Person]:
    found = members.search_by_name(turn.office, name)
    return [p for p in found if p.id != turn.person.id and Role.EMPLOYEE in find_roles(turn.office, p)]


def _begin(turn: Turn, prompt: Prompt, name: str, colleague: int | None) -> None:
    prompts.drop(turn)
    typed.begin_for(turn, Answers(guest=name, colleague=colleague, day=prompt.day), prompt.request)
