"""Taking back a tap."""

from collections.abc import Sequence
from datetime import timedelta

from bot.views.buttons import Action, button
from bot.views.rider.card import headline
from bot.views.screen import Row, Screen, marked
from bot.views.voice import Voice
from core.office.undoing import ALLOWED_FOR
from storage.tables import Booking, Undo


def receipt(t: Voice, what: str, undo: Undo) -> Screen:
    minutes = t.duration(ALLOWED_FOR // timedelta(minutes=1))
    lines = [what, t("A wrong tap? You can undo it for {minutes}.", minutes=minutes)]
    return Screen(lines, [undo_row(t, undo)])


def undo_row(t: Voice, undo: Undo) -> Row:
    return [button(t("↩ Undo"), Action.UNDO, undo.id)]


def undone(t: Voice, not_back: Sequence[Booking]) -> Screen:
    return Screen([t("↩ Undone. Everybody concerned has been told."), *_list_not_back(t, not_back)])


def not_restored(t: Voice, bookings: Sequence[Booking]) -> Screen:
    return Screen(_list_not_back(t, bookings))


def _list_not_back(t: Voice, bookings: Sequence[Booking]) -> list[str]:
    why = t("These rides do not come back: their seats have gone, or their riders have made other plans.")
    return [why, *(marked("✖", headline(t, booking)) for booking in bookings[:40])] if bookings else []
