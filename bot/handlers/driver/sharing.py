"""A location that somebody sends. Its later moves never come here: see `bot.transport.positions`."""

from bot.handlers.turn import Turn
from bot.views.driver import sharing as view
from core.driving import positions
from core.tracking.sightings import Fix


def take_location(turn: Turn, fix: Fix | None) -> None:
    """Start following a live location. `fix` is None for a pin, or for a location that was forwarded."""
    if fix is None:
        turn.show(view.not_live(turn.t))
        return
    sharing = positions.begin_sharing(turn.office, turn.person, fix)
    if sharing is positions.Sharing.IN_USE:
        is_seen = positions.is_in_sight(turn.office, turn.person.id)
        turn.show(view.signal(turn.t, is_seen), f"signal:{turn.person.id}")
    else:
        turn.show(view.not_in_use(turn.t, sharing))
