"""A secretary books for a colleague or a guest."""

from bot.answers import Answers
from bot.handlers import prompts
from bot.handlers.arguments import PromptDraft, UserId
from bot.handlers.prompts import Prompt, Question
from bot.handlers.rider import dialogue
from bot.handlers.turn import Turn
from bot.views.rider import contact as view
from core.dispatch import members
from core.errors import Denial, Denied
from core.office.roles import Role, roles
from storage.tables import Person


def guest_command(turn: Turn, name: str) -> None:
    prompt = Prompt(question=Question.GUEST)
    if name and prompts.fits(turn, name, prompts.LONGEST_NAME):
        guest_typed(turn, prompt, name)
    else:
        prompts.ask(turn, prompt, lambda draft: view.ask_guest(turn.t, draft))


def guest_typed(turn: Turn, prompt: Prompt, name: str) -> None:
    if prompts.fits(turn, name, prompts.LONGEST_NAME):
        prompt.text = name = " ".join(name.split())
        if colleagues := _colleagues(turn, name):
            prompts.ask(turn, prompt, lambda draft: view.ask_who(turn.t, draft, name, colleagues))
        else:
            _begin(turn, Answers(guest=name, day=prompt.day))


def choose_rider(turn: Turn, draft: PromptDraft, user: UserId | None) -> None:
    prompt = prompts.behind(draft, Question.GUEST)
    name = prompt.text
    names = {person.id: person.name for person in _colleagues(turn, name or "")}
    if not name or (user and user not in names):
        raise Denied(Denial.OUTDATED)
    _begin(turn, Answers(guest=names[user] if user else name, colleague=user, day=prompt.day))


def _colleagues(turn: Turn, name: str) -> list[Person]:
    found = members.called(turn.office, name)
    return [p for p in found if p.id != turn.person.id and Role.EMPLOYEE in roles(turn.office, p)]


def _begin(turn: Turn, answers: Answers) -> None:
    prompts.drop(turn)
    dialogue.begin(turn, answers)
