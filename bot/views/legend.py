"""What a vehicle is doing, in the words that the chat, the pictures and the board share."""

from collections import Counter

from markupsafe import Markup

from bot.views.voice import Voice
from core.dispatch.board.stretches import Doing
from core.dispatch.status import Source, State
from core.office.punctuality import Punctuality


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


def source_words(t: Voice) -> dict[Source, Markup]:
    return {
        Source.TRACKER: t("📡 seen by its tracker"),
        Source.PHONE: t("📡 seen by the driver's phone"),
        Source.REPORT: t("👆 reported"),
        Source.PLAN: t("🕒 by the plan"),
    }


def punctuality_words(t: Voice) -> dict[Punctuality, Markup]:
    return {Punctuality.ON_TIME: t("on time"), Punctuality.LATE: t("late"), Punctuality.UNKNOWN: t("unknown")}


def count_departures(t: Voice, counts: Counter[Punctuality]) -> Markup:
    return t(
        "Departures: {on_time} on time, {late} late, {unknown} unknown",
        on_time=counts[Punctuality.ON_TIME],
        late=counts[Punctuality.LATE],
        unknown=counts[Punctuality.UNKNOWN],
    )
