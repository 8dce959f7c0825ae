"""What the office is asked before it cancels or moves other people's rides."""

from collections.abc import Mapping, Sequence
from datetime import date

from bot.views.buttons import Action, button
from bot.views.office.disruptions import Named, listed
from bot.views.rider.card import headline
from bot.views.rider.itinerary import route_of
from bot.views.rider.questions import navigation
from bot.views.screen import Screen, bold, dotted, marked
from bot.views.voice import Voice
from core.booking.trip_request import TripRequest
from core.office.previews import Preview
from core.planning.actions.overruling import Way
from core.site.clock import minute_of
from storage.tables import Booking, Draft


def _reason(t: Voice, reason: str | None) -> str:
    if reason is None:
        return t("Type the reason, which the riders will read. Nothing happens until you confirm.")
    return t("Reason: {reason}", reason=reason)


def ask_cancel(t: Voice, draft: Draft, ride: Named, back_only: bool, reason: str | None, seen: int) -> Screen:
    title = t("Why is this ride cancelled?") if reason is None else t("Cancel this ride?")
    lines = [
        bold(title),
        *listed(t, "✖", ride),
        t("It has left, so only the rest of it is cancelled.") if back_only else None,
        _reason(t, reason),
    ]
    confirm = [button(t("✅ Confirm"), Action.CANCEL_FOR_RIDER, draft, seen)] if reason else []
    return Screen(lines, [confirm, navigation(t, draft, None)])


def cancelled(t: Voice, booking: Booking) -> str:
    return t("✖ You cancelled ride #{number}, and its rider has been told.", number=booking.id)


def ask_close(
    t: Voice, draft: Draft, day: date, rides: Named, waiting: int, reason: str | None, seen: int
) -> Screen:
    title = t("Why is {day} closed?", day=t.day(day)) if reason is None else t("Close {day}?", day=t.day(day))
    lines = [
        bold(title),
        t.plural(
            "{n} ride will be cancelled, and no new one taken.",
            "{n} rides will be cancelled, and no new one taken.",
            len(rides),
        ),
        *listed(t, "✖", rides),
        t("Its waiting list of {count} will be told.", count=waiting) if waiting else None,
        _reason(t, reason),
    ]
    confirm = [button(t("✅ Confirm"), Action.CLOSE_DAY, draft, seen)] if reason else []
    return Screen(lines, [confirm, navigation(t, draft, None)])


def closed(t: Voice, day: date) -> str:
    return t("✖ You closed {day}, and its riders have been told.", day=t.day(day))


def made_room(t: Voice, booking: Booking) -> str:
    return t("✅ You made room for ride #{number}, and everybody concerned has been told.", number=booking.id)


def ask_move(t: Voice, draft: Draft, ride: Named) -> Screen:
    lines = [bold(t("Why is this ride moved?")), *listed(t, "↪", ride), _reason(t, None)]
    return Screen(lines, [navigation(t, draft, None)])


def ways(
    t: Voice,
    draft: Draft,
    name: str,
    request: TripRequest,
    previews: Sequence[Preview[Way]],
    others: Mapping[int, tuple[Booking, str | None]],
    reason: str | None,
) -> Screen:
    found = [preview.effect for preview in previews]
    asked = dotted(t.name(name), t.moment(request.time), route_of(t, request), t.people(request.passengers))
    if not found:
        why = t("The time has passed, the day is closed, or no car can get there even if rides give way.")
        advice = t("Another time may work, or a hired car: /fleet adds one.")
        return Screen(
            [bold(t("I find no way to make room")), asked, why, advice], [navigation(t, draft, None)]
        )
    lines: list[str] = [bold(t("Ways to make room, the least harmful first")), asked]
    for number, way in enumerate(found, 1):
        lines += ["", *_way(t, number, way, others)]
    if any(way.harm for way in found):
        lines += [
            "",
            _reason(t, reason) if reason else t("If you type a reason, the riders concerned will read it."),
        ]
    choices = [
        [button(t("Book it by way {number}", number=number), Action.MAKE_ROOM, draft, preview.digest)]
        for number, preview in enumerate(previews, 1)
    ]
    return Screen(lines, [*choices, navigation(t, draft, None)])


def _way(t: Voice, number: int, way: Way, others: Mapping[int, tuple[Booking, str | None]]) -> list[str]:
    reserved = [
        scheduled.vehicle
        for scheduled in way.scheduled_rides
        if way.plan.schedules[scheduled.vehicle].reserved
    ]
    lines: list[str] = [
        bold(
            t(
                "Way {number}: it leaves at {time}",
                number=number,
                time=t.minute(way.scheduled_rides[0].depart),
            )
        )
    ]
    if reserved:
        lines.append(t("🔒 In {vehicle}, which is reserved.", vehicle=reserved[0]))
    for moved, minutes in way.moved.items():
        booking, name = others[moved]
        values = {
            "shift": t.duration(abs(minutes)),
            "time": t.minute(minute_of(booking.departs_at) + minutes),
        }
        shift = (
            t("{shift} later, at {time}", **values)
            if minutes > 0
            else t("{shift} earlier, at {time}", **values)
        )
        lines.append(marked("🕒", dotted(name and t.name(name), headline(t, booking), bold(shift))))
    for booking, name in (others[ride.booking] for ride in way.lost):
        lines.append(
            marked("✖", dotted(name and t.name(name), headline(t, booking), bold(t("loses the ride"))))
        )
    return lines if way.harm else [*lines, t("Nobody's time changes.")]
