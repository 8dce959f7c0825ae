"""The end of the booking dialogue: an offer, or a refusal with a way on."""

from collections.abc import Sequence
from datetime import date, datetime

from bot.views.buttons import Action, button
from bot.views.rider.card import headline
from bot.views.rider.itinerary import itinerary, remarks, route_of, way_back_of
from bot.views.rider.questions import navigation
from bot.views.screen import Row, Screen, bold, dotted, grid, shortened
from bot.views.voice import Voice
from core.booking.quotes import Quote, Refusal
from core.booking.trip_request import MOST_FURTHER_STAYS, TripRequest
from core.office.staffing import list_weekdays
from core.planning.actions.alternatives import Cause
from core.site.clock import minute_of
from storage.tables import Booking, Draft

MOST_TIMES = 50  # Telegram also limits a keyboard by its bytes


def offer(t: Voice, draft: Draft, quote: Quote, replaced: Booking | None, weekdays: int) -> Screen:
    """Show a quote for the rider to confirm. `weekdays` are those on which they asked to ride every week."""
    request, terms = quote.request, quote.terms
    lines = [
        bold(_question(t, request)),
        summary(t, request),
        "",
        *itinerary(t, request, quote.scheduled_rides),
        *remarks(t, request),
        "",
        _shift(t, quote),
        t("In place of: {ride}", ride=describe_booked(t, replaced)) if replaced else None,
        t("This changes only this day of the standing ride.") if replaced and replaced.standing_id else None,
        t(
            "🔁 This is the first ride. Next I will offer it for every {days}.",
            days=t.weekdays(list_weekdays(weekdays)),
        )
        if weekdays and not replaced
        else None,
        t("⚠️ This changes one ride. To ride every week, tap “More…” on its card, and “Repeat weekly”.")
        if weekdays and replaced
        else None,
        *(_warn_of_overlap(t, request, other) for other in quote.overlaps[:3]),
        t("Your present ride stays as it is until you confirm.")
        if request.replaces and request.reason is None
        else None,
    ]
    extras = [button(t("Other times"), Action.OTHER_TIMES, draft)]
    if request.dwell is None:
        extras.append(button(t("Add a return"), Action.ROUND_TRIP, draft))
    elif len(t.site.stations) > 2:
        extras.append(button(t("Return elsewhere"), Action.OTHER_FINAL, draft))
    may_go_on = request.dwell is not None and not request.address and len(request.via) < MOST_FURTHER_STAYS
    further = (
        [button(t("Add another stay"), Action.ADD_STAY, draft)]
        if may_go_on and len(t.site.stations) > 2
        else []
    )
    no_note = (
        [button(t("Remove the note"), Action.WITHOUT_NOTE, draft)] if request.note and not replaced else []
    )
    together = []
    if not request.together and any(
        _could_be_closer(t, request, times) for times in (terms.out, () if request.via else terms.back)
    ):
        together = [button(t("Keep us together"), Action.TOGETHER, draft, True)]
    return Screen(
        lines,
        [
            [button(t("✅ Confirm"), Action.CONFIRM, draft)],
            together,
            extras,
            further,
            no_note,
            navigation(t, draft),
        ],
    )


def _warn_of_overlap(t: Voice, request: TripRequest, other: Booking) -> str:
    values = {"time": t.time(other.departs_at), "route": route_of(t, other)}
    if request.colleague:
        return t("⚠️ This overlaps their ride at {time}, {route}.", **values)
    return t("⚠️ This overlaps your ride at {time}, {route}.", **values)


def describe_booked(t: Voice, booking: Booking) -> str:
    return dotted(
        t("#{number}", number=booking.id),
        headline(t, booking),
        way_back_of(t, booking),
        t.people(booking.passengers),
    )


def ask_which(t: Voice, draft: Draft, text: str, changed: str) -> Screen:
    lines = [
        bold(t("Is “{text}” a change, or another ride?", text=shortened(text, 100))),
        t("You had begun to change this: {ride}", ride=changed),
    ]
    rows = [
        [button(t("Change that one"), Action.MEANT_AS, draft, True)],
        [button(t("Keep it, and book another"), Action.MEANT_AS, draft, False)],
    ]
    return Screen(lines, [*rows, navigation(t, draft, None)])


def _question(t: Voice, request: TripRequest) -> str:
    if request.reason is not None:
        return t("Shall I move ride #{number} to this, and tell its rider?", number=request.replaces or 0)
    return t("Shall I change your ride to this?") if request.replaces else t("Shall I book this?")


def _could_be_closer(t: Voice, request: TripRequest, departures: Sequence[datetime]) -> bool:
    fits_one = request.passengers <= max(vehicle.seats for vehicle in t.site.vehicles)
    return len(departures) > 1 and (fits_one or len(set(departures)) > 1)


def summary(t: Voice, request: TripRequest) -> str:
    guest = t("For {guest}", guest=request.guest) if request.guest else None
    kind = t("one way") if request.dwell is None else t("errand") if request.address else t("round trip")
    return dotted(guest, t.day(t.site.day_of(request.time)), t.people(request.passengers), kind)


def _shift(t: Voice, quote: Quote) -> str | None:
    request = quote.request
    if request.arrive_by:
        return t("You arrive by {time}, as you asked.", time=t.time(request.time))
    shifts = [
        scheduled.depart - minute_of(request.time)
        for scheduled in quote.scheduled_rides
        if not scheduled.ride.part
    ]
    shift = max(shifts, key=abs)
    values = {"shift": t.duration(abs(shift)), "time": t.time(request.time)}
    if shift > 0:
        return t("⏰ That is {shift} later than the {time} you asked for.", **values)
    return t("⏰ That is {shift} earlier than the {time} you asked for.", **values) if shift else None


def terms_changed(t: Voice) -> str:
    return t("Things changed before you confirmed, so nothing is booked yet.")


def use_the_buttons(t: Voice) -> str:
    return t("Nothing is booked yet. Please check this and use the buttons.")


def other_times(t: Voice, draft: Draft, times: list[datetime]) -> Screen:
    shown = times[:: len(times) // MOST_TIMES + 1]
    rows = grid((button(t.time(time), Action.EXACT_TIME, draft, time) for time in shown), 5)
    rows += [[button(t("Another day or time"), Action.NEW_TIME, draft)], navigation(t, draft, Action.REVIEW)]
    return Screen(
        [bold(t("You can leave at any of these times.") if times else t("No time near it is free now."))],
        rows,
    )


def refusal(t: Voice, draft: Draft, refused: Refusal, times: list[datetime], for_admin: bool) -> Screen:
    request = refused.request
    stay = None if request.dwell is None else t("↩ after {dwell}", dwell=t.duration(request.dwell))
    lines = [
        bold(t("I cannot book {moment}.", moment=t.moment(request.time))),
        dotted(route_of(t, request), t.people(request.passengers), stay),
        "",
        cause(t, refused.cause, request.day(t.site)),
        t("Your present ride stays as it is.") if request.replaces else None,
        t("These departures are free:")
        if times
        else t("Try another day, a shorter stay or a smaller party."),
    ]
    rows = time_rows(t, request, times, Action.EXACT_TIME, draft)
    if refused.cause is Cause.NOT_TOGETHER:
        rows.append([button(t("We can split up"), Action.TOGETHER, draft, False)])
    if refused.cause is Cause.NO_RETURN:
        rows.append([button(t("One way only"), Action.ONE_WAY, draft)])
    if refused.cause in (Cause.NO_VEHICLE, Cause.NO_RETURN, Cause.NOT_TOGETHER) and not request.replaces:
        rows.append([button(t("Join the waiting list"), Action.JOIN_WAITING, draft)])
        if for_admin:
            rows.append([button(t("Make room"), Action.ROOM_FOR_DRAFT, draft)])
    return Screen(lines, [*rows, navigation(t, draft, Action.NEW_TIME)])


def time_rows(
    t: Voice, request: TripRequest, times: list[datetime], action: Action, *first: Draft | int
) -> list[Row]:
    """Make time buttons: the wanted day's in one row, and any other in its own row, with its date."""
    day = t.site.day_of(request.time)
    same_day = [button(t.time(time), action, *first, time) for time in times if t.site.day_of(time) == day]
    return [
        same_day,
        *([button(t.moment(time), action, *first, time)] for time in times if t.site.day_of(time) != day),
    ]


def cause(t: Voice, why: Cause, day: date) -> str:
    service = t.site.service
    opens, closes = map(t.clock, service.hours_on(day))
    return {
        Cause.CLOSED: t("The cars do not run on that day."),
        Cause.TOO_FAR_AHEAD: t.plural(
            "Rides can be booked up to {n} day ahead.",
            "Rides can be booked up to {n} days ahead.",
            service.horizon_days,
        ),
        Cause.TOO_SOON: t("That time has passed, or is too soon for a car to come."),
        Cause.OUTSIDE_HOURS: t(
            "The cars run from {opens}, and every ride must end by {closes}.", opens=opens, closes=closes
        ),
        Cause.TOO_MANY: t("The whole fleet has fewer seats than that."),
        Cause.NOT_TOGETHER: t("There is room then, but not for all of you together."),
        Cause.NO_RETURN: t("A car can take you there, but none can bring you back after that stay."),
        Cause.NO_VEHICLE: t("No car with enough free seats can be there at that time."),
    }[why]
