"""Standing rides."""

from collections.abc import Sequence
from datetime import datetime

from bot.views.buttons import Action, button, digest
from bot.views.choosing import weekday_rows
from bot.views.general import book_button
from bot.views.rider.itinerary import route_of
from bot.views.rider.offers import cause, time_rows
from bot.views.rider.questions import navigation
from bot.views.screen import Screen, bold, dotted, grid, marked
from bot.views.voice import Voice
from core.booking.quotes import Quote, Refusal
from core.booking.standing import Outcomes
from core.booking.wishes import Wish
from core.office.staffing import weekdays_in
from core.planning.actions.alternatives import Cause
from storage.tables import Booking, Draft, Standing

MOST_DAYS_SHOWN = 15


def _time(t: Voice, wish: Wish) -> str:
    return t("by {time}", time=t.time(wish.time)) if wish.arrive_by else t.time(wish.time)


def summary(t: Voice, standing: Standing) -> str:
    wish = Wish.load(standing.wish)
    guest = t("For {guest}", guest=wish.guest) if wish.guest else None
    return dotted(t.weekdays(weekdays_in(standing.weekdays)), _time(t, wish), route_of(t, wish), guest)


def card(t: Voice, standing: Standing, rides: Sequence[Booking]) -> Screen:
    shown, last = rides[:MOST_DAYS_SHOWN], standing.last_day
    lines = [
        bold(t("🔁 Standing ride")),
        summary(t, standing),
        t("Until {day}.", day=t.day(last))
        if last
        else t("Until further notice. I write only if a day fails."),
        "",
        *(marked("✅", t.moment(ride.departs_at)) for ride in shown),
        t("… and {count} more", count=len(rides) - len(shown)) if len(rides) > len(shown) else None,
    ]
    rows = grid(
        (button(t("Skip {day}", day=t.day(ride.day)), Action.ASK_CANCEL, ride.id) for ride in shown), 2
    )
    if rides:
        change = (
            button(t("Change the time"), Action.CHANGE_ONWARD, standing.id, False),
            button(t("Change the party"), Action.CHANGE_ONWARD, standing.id, True),
        )
        rows += [
            list(change),
            [button(t("Change the days"), Action.REPEAT_DAYS, rides[0].id, standing.weekdays)],
        ]
    return Screen(lines, [*rows, [button(t("End it"), Action.END_STANDING, standing.id, None)]])


def ask_end(t: Voice, standing: Standing, rides: Sequence[Booking]) -> Screen:
    lines = [
        bold(t("End this standing ride?")),
        summary(t, standing),
        t.plural("{n} booked ride will be cancelled.", "{n} booked rides will be cancelled.", len(rides)),
    ]
    yes = button(t("Yes, end it"), Action.END_STANDING, standing.id, digest([ride.id for ride in rides]))
    return Screen(lines, [[yes], [button(t("‹ Keep it as it is"), Action.STANDING, standing.id)]])


def ended(t: Voice) -> Screen:
    return Screen([t("That standing ride has ended.")], [[book_button(t)]])


def impossible(t: Voice, wish: Wish) -> Screen:
    lines = [
        bold(t("✖ Your standing ride has ended")),
        dotted(_time(t, wish), route_of(t, wish)),
        t("It can no longer be booked as it was. Please book it anew, or call {office}."),
    ]
    return Screen(lines, [[book_button(t)]])


def day_failed(t: Voice, refusal: int, wish: Wish, why: Cause, times: list[datetime]) -> Screen:
    lines = [
        bold(t("✖ Your standing ride cannot go on {day}", day=t.day(t.site.day_of(wish.time)))),
        dotted(_time(t, wish), route_of(t, wish)),
        cause(t, why, wish.day(t.site)),
        t("The other days stay as they are."),
        t("These departures are free:") if times else t("Please call {office}, or book another ride."),
    ]
    return Screen(lines, time_rows(t, wish, times, Action.RETRY, refusal))


def weekdays(t: Voice, booking: Booking, chosen: int) -> Screen:
    lines = [bold(t("Repeat on which days?")), dotted(_time(t, Wish.of(booking)), route_of(t, booking))]
    go_on = [button(t("See each day"), Action.REPEAT_QUOTE, booking.id, chosen)] if chosen else []
    days = weekday_rows(t, chosen, Action.REPEAT_DAYS, booking.id)
    return Screen(lines, [*days, go_on, [button(t("‹ Back"), Action.RIDE, booking.id)]])


def quoted(
    t: Voice, draft: Draft, booking: Booking, answers: Sequence[Quote | Refusal], dropped: Sequence[Booking]
) -> Screen:
    lines = [bold(route_of(t, booking)), t.people(booking.passengers), ""]
    for answer in answers:
        day = t.day(t.site.day_of(answer.wish.time))
        if isinstance(answer, Refusal):
            lines.append(marked("✖", dotted(day, cause(t, answer.cause, answer.wish.day(t.site)))))
        elif answer.overlaps:
            lines.append(marked("✖", dotted(day, t("You already have a ride then."))))
        else:
            lines.append(marked("▫️", dotted(day, *_terms(t, answer))))
    lines += [marked("✖", dotted(t.day(ride.day), t("will be cancelled"))) for ride in dropped]
    if not answers and not booking.standing_id:
        lines.append(t("None of those days can be booked yet."))
    count = sum(isinstance(answer, Quote) and not answer.overlaps for answer in answers)
    only_these = button(t.plural("✅ Confirm {n} ride", "✅ Confirm {n} rides", count), Action.REPEAT, draft)
    for_good = button(t("🔁 These, and on until further notice"), Action.REPEAT_FOR_GOOD, draft)
    return Screen(lines, [[only_these] if count else [], [for_good], navigation(t, draft, None)])


def _terms(t: Voice, quote: Quote) -> list[str | None]:
    out, back = (t.listed(dict.fromkeys(map(t.time, times))) for times in (quote.terms.out, quote.terms.back))
    cars = len(quote.terms.out)
    return [
        bold(out),
        t("back {time}", time=back) if back else None,
        t.plural("{n} car", "{n} cars", cars) if cars > 1 else None,
    ]


def results(t: Voice, outcomes: Outcomes, standing: Standing) -> Screen:
    lasts = (
        t("Each is a ride of its own in /rides.")
        if standing.last_day
        else t("Later days will book themselves.")
    )
    rows = [[button(t("🔁 Standing ride"), Action.STANDING, standing.id)]]
    return Screen([*_outcomes(t, outcomes, t("booked")), "", lasts], rows)


def changed(t: Voice, outcomes: Outcomes) -> Screen:
    kept = any(not isinstance(outcome, Booking) for outcome in outcomes.values())
    lines = [bold(t("The later days")), *_outcomes(t, outcomes, t("changed"))]
    return Screen(
        [*lines, t("A day that could not be changed keeps the ride that it had.") if kept else None]
    )


def _outcomes(t: Voice, outcomes: Outcomes, done: str) -> list[str]:
    lines: list[str] = []
    for day, outcome in outcomes.items():
        if isinstance(outcome, Booking):
            lines.append(marked("✅", dotted(t.moment(outcome.departs_at), done)))
        else:
            why = cause(t, outcome.cause, day) if outcome else t("Not booked: its times have changed.")
            lines.append(marked("✖", dotted(t.day(day), why)))
    return lines
