"""Correcting when a ride left or arrived."""

from bot import parsing
from bot.handlers import prompts
from bot.handlers.prompts import Prompt, Question
from bot.handlers.turn import Turn
from bot.views import general
from bot.views.office import corrections as view
from core.dispatch import corrections
from core.office.rides import trip_of
from storage.tables import Booking


def list_times(turn: Turn, booking: int) -> None:
    turn.show(view.times(turn.t, trip_of(turn.office, turn.office.find(Booking, booking))))


def ask_time(turn: Turn, ride: int, is_arrival: bool) -> None:
    scheduled = corrections.find_past_ride(turn.office, ride)
    prompt = Prompt(question=Question.ARRIVAL if is_arrival else Question.DEPARTURE, ride=ride)
    prompts.ask(turn, prompt, lambda draft: view.ask_time(turn.t, draft, scheduled, is_arrival))


def time_typed(turn: Turn, prompt: Prompt, text: str) -> None:
    if not (clocks := parsing.read_times_of_day(text)):
        turn.show(general.plain(view.not_a_time(turn.t)))
        return
    is_arrival = prompt.question is Question.ARRIVAL
    scheduled = corrections.correct_time(turn.office, turn.person, prompt.ride, is_arrival, clocks)
    prompts.drop(turn)
    list_times(turn, scheduled.ride.booking)
