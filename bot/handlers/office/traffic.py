"""What has been learnt about the roads, and the office's word on the rest of today."""

from bot.handlers.turn import Turn
from bot.views.office import traffic as view
from core.dispatch import traffic


def traffic_command(turn: Turn, _: str) -> None:
    show_traffic(turn, 0)


def show_traffic(turn: Turn, page: int) -> None:
    turn.show(view.show_traffic(turn.t, traffic.read_traffic(turn.office), page))


def slow_down(turn: Turn, percent: int) -> None:
    traffic.slow_down(turn.office, turn.person, percent)
    show_traffic(turn, 0)
