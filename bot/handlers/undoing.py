"""Taking back a tap."""

from dataclasses import replace
from datetime import date

from bot.handlers.turn import Turn
from bot.views import undoing as view
from core.dispatch import undoing
from core.office.undoing import find_closed_day
from storage.tables import Undo


def offer_undo(turn: Turn, what: str, undo: Undo) -> None:
    """Show an Undo button in a new message, since the tapped one may be about a job that has gone."""
    replace(turn, tapped_message=None).show(
        view.receipt(turn.t, what, undo), f"receipt:{undo.id}", silent=True
    )


def closed_topic(day: date) -> str:
    """Return the topic of a screen which says that the day is closed."""
    return f"closed:{day}"


def undo(turn: Turn, number: int) -> None:
    if day := find_closed_day(turn.office, number):
        turn.take_back(closed_topic(day))
    turn.show(view.undone(turn.t, undoing.undo(turn.office, turn.person, number)))
