"""Connecting a vehicle's tracker."""

from bot.handlers.arguments import VehicleName
from bot.handlers.turn import Turn
from bot.views.office import trackers as view
from core.dispatch import trackers


def show_tracker(turn: Turn, vehicle: VehicleName) -> None:
    turn.show(view.tracker(turn.t, vehicle, trackers.has_tracker(turn.office, vehicle)))


def renew_secret(turn: Turn, vehicle: VehicleName) -> None:
    secret = trackers.renew_secret(turn.office, turn.person, vehicle)
    turn.show(view.new_secret(turn.t, vehicle, secret), f"secret:tracker:{vehicle}")


def disconnect(turn: Turn, vehicle: VehicleName) -> None:
    trackers.disconnect(turn.office, turn.person, vehicle)
    show_tracker(turn, vehicle)
