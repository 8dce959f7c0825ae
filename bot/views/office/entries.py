"""Entering a ride afterwards."""

from collections.abc import Sequence

from bot.views.buttons import Action, button
from bot.views.rider.itinerary import route_of
from bot.views.rider.offers import summary
from bot.views.rider.questions import navigation
from bot.views.screen import Screen, bold, grid, page_of
from bot.views.voice import Voice
from core.booking.trip_request import TripRequest
from storage.tables import Draft


def ask_rider(t: Voice, draft: Draft) -> Screen:
    lines = [
        bold(t("Whose ride was it?")),
        t(
            "Type a colleague's or a guest's name. Then give the ride as usual, and type the time at which "
            "it left."
        ),
    ]
    return Screen(lines, [navigation(t, draft, None)])


def ask_vehicle(
    t: Voice, draft: Draft, request: TripRequest, times: Sequence[tuple[int, int]], page: int
) -> Screen:
    shown, turn = page_of(t, list(t.site.fleet), page, 24, Action.ENTRY_VEHICLES, draft)
    lines = [
        bold(t("That time has passed. If this ride was driven, which car did it?")),
        summary(t, request),
        route_of(t, request),
        *(t("{start} to {end}", start=t.minute(start), end=t.minute(end)) for start, end in times),
        "",
        t("Tapping a car puts it in the account, marked as entered afterwards. Nobody is told."),
    ]
    cars = (button(t.name(name), Action.ENTER, draft, name) for name in shown)
    another = [button(t("Another day or time"), Action.NEW_TIME, draft)]
    return Screen(lines, [*grid(cars, 4), turn, another, navigation(t, draft, None)])


def ask_to_strike(t: Voice, number: int) -> Screen:
    rows = [
        [button(t("Yes, strike it out"), Action.STRIKE_OUT, number, True)],
        [button(t("‹ Back"), Action.BOOKING, number)],
    ]
    return Screen([bold(t("Strike ride #{number} out of the account?", number=number))], rows)
