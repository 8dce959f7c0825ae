"""Taking back a tap."""

from dataclasses import replace

from bot.handlers.turn import Turn
from bot.views import undoing as view
from core.dispatch import undoing
from storage.tables import Undo


def offer_undo(turn: Turn, what: str, undo: Undo) -> None:
    """Show an Undo button in a new message, since the tapped one may be about a job that has gone."""
    replace(turn, tapped_message=None).show(
        view.receipt(turn.t, what, undo), f"receipt:{undo.id}", silent=True
    )


def name_outcome(undo: int) -> str:
    """Name the topic of a screen that this Undo makes untrue."""
    return f"outcome:{undo}"


def undo(turn: Turn, number: int) -> None:
    turn.take_back(name_outcome(number))
    turn.show(view.undone(turn.t, undoing.undo(turn.office, turn.person, number)))
