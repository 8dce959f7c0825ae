"""Whatever only a person can read goes to the office, which answers it."""

from bot.handlers import prompts
from bot.handlers.prompts import Prompt, Question
from bot.handlers.turn import Turn
from bot.views import enquiries as view
from bot.views.screen import Screen
from core.dispatch import enquiries
from storage.tables import Draft


def offer_to_pass_on_too(turn: Turn, text: str) -> None:
    """Offer to send the office a sentence that is being read as part of a booking, but may not be one."""
    enquiry = enquiries.keep(turn.office, turn.person, text, None)
    turn.show(
        view.with_pass_on(turn.t, view.if_for_a_person(turn.t), enquiry),
        f"aside:{turn.person.id}",
        silent=True,
    )


def offer_to_pass_on(turn: Turn, screen: Screen, text: str, message: int | None = None) -> None:
    turn.show(view.with_pass_on(turn.t, screen, enquiries.keep(turn.office, turn.person, text, message)))


def pass_on(turn: Turn, number: int) -> None:
    enquiries.pass_on(turn.office, turn.person, number)
    turn.show(view.passed_on(turn.t))


def ask_answer(turn: Turn, number: int) -> None:
    enquiry = enquiries.find_passed(turn.office, number)

    def screen(draft: Draft) -> Screen:
        return view.ask_answer(turn.t, draft, enquiries.find_user(turn.office, enquiry), enquiry)

    turn.leave_message()
    prompts.ask(turn, Prompt(question=Question.ANSWER, enquiry=number), screen)


def answer_typed(turn: Turn, prompt: Prompt, text: str) -> None:
    if prompts.check_length(turn, text, enquiries.LONGEST_TEXT):
        prompts.drop(turn)
        enquiries.answer(turn.office, turn.person, prompt.enquiry, text)
        turn.show(view.answer_sent(turn.t))
