"""The way to the board."""

from bot.handlers.turn import Turn
from bot.views.browser import switched_off
from bot.views.office import board as view
from core.dispatch.board import links


def board_command(turn: Turn, _: str) -> None:
    if turn.site.telegram.listen:
        turn.show(view.link(turn.t, *links.create(turn.office, turn.person)), "secret:board")
    else:
        turn.show(switched_off(turn.t))
