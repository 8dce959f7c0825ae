"""What a vehicle is doing, in the words that the chat, the pictures and the board share."""

from markupsafe import Markup

from bot.views.voice import Voice
from core.dispatch.board.stretches import Doing
from core.dispatch.status import State


def doing_words(t: Voice) -> dict[Doing, Markup]:
    return {
        Doing.LOADED: t("With riders"),
        Doing.WAITING: t("Waiting"),
        Doing.EMPTY: t("Empty"),
        Doing.BREAK: t("Break"),
        Doing.OFF_DUTY: t("Off duty"),
        Doing.OUT_OF_SERVICE: t("Out of service"),
    }


def state_words(t: Voice) -> dict[State, Markup]:
    return {
        State.FREE: t("free"),
        State.LOADED: t("with riders"),
        State.EMPTY: t("driving empty"),
        State.WAITING: t("waiting"),
        State.OFF_DUTY: t("off duty"),
        State.OUT: t("out of service"),
    }
