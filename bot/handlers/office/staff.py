"""An admin matches somebody to the staff list."""

from bot.handlers import prompts
from bot.handlers.arguments import UserId
from bot.handlers.office.people import show_person
from bot.handlers.prompts import Prompt, Question
from bot.handlers.turn import Turn
from bot.views.office import staff as view
from core.dispatch import staff
from storage.tables import Person


def ask_row(turn: Turn, user: UserId) -> None:
    _offer_rows(turn, user, "")


def row_typed(turn: Turn, prompt: Prompt, text: str) -> None:
    if prompts.check_length(turn, text, prompts.LONGEST_NAME):
        _offer_rows(turn, prompt.person or 0, text)


def _offer_rows(turn: Turn, user: int, typed: str) -> None:
    rows, person = staff.suggest_rows(turn.office, turn.person, user, typed), turn.office.find(Person, user)
    prompts.ask(
        turn,
        Prompt(question=Question.STAFF_ROW, person=user),
        lambda draft: view.ask_row(turn.t, draft, person, rows),
    )


def match(turn: Turn, user: UserId, row: int) -> None:
    staff.match(turn.office, turn.person, user, row)
    show_person(turn, user)
