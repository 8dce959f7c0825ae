"""An admin enters a ride that was arranged without the bot. Its terms come from the booking dialogue."""

from datetime import date

from bot.answers import Step
from bot.handlers import prompts
from bot.handlers.arguments import RideDraft, VehicleName
from bot.handlers.office.day_bookings import show_booking
from bot.handlers.prompts import Prompt, Question
from bot.handlers.rider.dialogue import read_answers
from bot.handlers.turn import Turn, topic
from bot.views.office import entries as view
from core.booking.trip_request import TripRequest
from core.dispatch import entries
from core.errors import Denial, Denied
from core.office import drafts
from storage.tables import Draft


def ask_rider(turn: Turn, day: date) -> None:
    turn.leave_message()
    prompts.ask(turn, Prompt(question=Question.GUEST, day=day), lambda draft: view.ask_rider(turn.t, draft))


def _find_request(draft: Draft) -> TripRequest:
    if (answers := read_answers(draft)).step is not Step.OFFER:
        raise Denied(Denial.OUTDATED)
    return answers.request()


def list_vehicles(turn: Turn, draft: RideDraft, page: int) -> None:
    request = _find_request(draft)
    turn.show(
        view.ask_vehicle(turn.t, draft, request, entries.list_times(turn.office, request), page), topic(draft)
    )


def enter(turn: Turn, draft: RideDraft, vehicle: VehicleName) -> None:
    booking = entries.enter(turn.office, turn.person, _find_request(draft), vehicle)
    drafts.end(turn.office, draft)
    show_booking(turn, booking.id)


def strike_out(turn: Turn, number: int, is_sure: bool) -> None:
    if is_sure:
        entries.strike_out(turn.office, turn.person, number)
        show_booking(turn, number)
    else:
        turn.show(view.ask_to_strike(turn.t, number))
