"""Standing rides."""

from collections.abc import Collection, Sequence
from datetime import date, datetime

from bot.views.buttons import Action, button
from bot.views.choosing import weekday_rows
from bot.views.general import book_button
from bot.views.rider.itinerary import remarks, route_of
from bot.views.rider.offers import cause, time_rows
from bot.views.rider.questions import navigation
from bot.views.screen import Screen, bold, dotted, grid, marked
from bot.views.voice import Voice
from core.booking.quotes import Quote, Refusal
from core.booking.rules import Outcomes, Preview
from core.booking.trip_request import NEW, TripRequest
from core.office import previews
from core.office.staffing import list_weekdays
from core.planning.actions.alternatives import Cause
from storage.tables import Booking, Draft, Standing

MOST_DAYS_SHOWN = 15


def _time(t: Voice, request: TripRequest) -> str:
    return t("by {time}", time=t.time(request.time)) if request.arrive_by else t.time(request.time)


def summary(t: Voice, standing: Standing) -> str:
    request = TripRequest.load(standing.wish)
    guest = t("For {guest}", guest=request.guest) if request.guest else None
    return dotted(
        t.weekdays(list_weekdays(standing.weekdays)), _time(t, request), route_of(t, request), guest
    )


def card(t: Voice, standing: Standing, rides: Sequence[Booking], skipped: Collection[date]) -> Screen:
    shown, last, usual = rides[:MOST_DAYS_SHOWN], standing.last_day, TripRequest.load(standing.wish)
    days = [(day, marked("✖", dotted(t.day(day), t("no ride")))) for day in skipped]
    for ride in shown:
        party = t.people(ride.passengers) if ride.passengers != usual.passengers else None
        days.append((t.site.day_of(ride.departs_at), marked("✅", dotted(t.moment(ride.departs_at), party))))
    lines = [
        bold(t("🔁 Standing ride")),
        summary(t, standing),
        *remarks(t, usual),
        t("Until {day}.", day=t.day(last))
        if last
        else t("Until further notice. I write only if a day fails."),
        "",
        *(line for _, line in sorted(days)),
        t("… and {count} more", count=len(rides) - len(shown)) if len(rides) > len(shown) else None,
    ]
    rows = grid(
        (
            button(t("Skip {day}", day=t.day(t.site.day_of(ride.departs_at))), Action.ASK_CANCEL, ride.id)
            for ride in shown
        ),
        2,
    )
    rows.append(
        [
            button(t("Change the time"), Action.CHANGE_ONWARD, standing.id, False),
            button(t("Change the party"), Action.CHANGE_ONWARD, standing.id, True),
        ]
    )
    if rides:
        rows.append([button(t("Change the days"), Action.REPEAT_DAYS, rides[0].id, standing.weekdays)])
    return Screen(lines, [*rows, [button(t("End it"), Action.END_STANDING, standing.id, None)]])


def ask_end(t: Voice, standing: Standing, preview: previews.Preview[list[Booking]]) -> Screen:
    rides = preview.effect
    lines = [
        bold(t("End this standing ride?")),
        summary(t, standing),
        t.plural("{n} booked ride will be cancelled.", "{n} booked rides will be cancelled.", len(rides)),
    ]
    yes = button(t("Yes, end it"), Action.END_STANDING, standing.id, preview.digest)
    return Screen(lines, [[yes], [button(t("‹ Keep it as it is"), Action.STANDING, standing.id)]])


def ended(t: Voice) -> Screen:
    return Screen([t("That standing ride has ended.")], [[book_button(t)]])


def impossible(t: Voice, request: TripRequest) -> Screen:
    lines = [
        bold(t("✖ Your standing ride has ended")),
        dotted(_time(t, request), route_of(t, request)),
        t("It can no longer be booked as it was. Please book it anew, or call {office}."),
    ]
    return Screen(lines, [[book_button(t)]])


def day_failed(t: Voice, refusal: int, request: TripRequest, why: Cause, times: list[datetime]) -> Screen:
    lines = [
        bold(t("✖ Your standing ride cannot go on {day}", day=t.day(t.site.day_of(request.time)))),
        dotted(_time(t, request), route_of(t, request)),
        cause(t, why, request.day(t.site)),
        t("The other days stay as they are."),
        t("These departures are free:") if times else t("Please call {office}, or book another ride."),
    ]
    return Screen(lines, time_rows(t, request, times, Action.RETRY, refusal))


def weekdays(t: Voice, booking: Booking, chosen: int) -> Screen:
    lines = [
        bold(t("Repeat on which days?")),
        dotted(_time(t, TripRequest.of(booking)), route_of(t, booking)),
    ]
    go_on = [button(t("See each day"), Action.REPEAT_QUOTE, booking.id, chosen)] if chosen else []
    is_late = t.site.day_of(booking.departs_at) > booking.day
    days = weekday_rows(t, chosen, Action.REPEAT_DAYS, booking.id, after_midnight=is_late)
    return Screen(lines, [*days, go_on, [button(t("‹ Back"), Action.RIDE, booking.id)]])


def quoted(t: Voice, draft: Draft, preview: Preview) -> Screen:
    """Preview a new standing ride, or other days for one."""
    rule, count = preview.rule, len(preview.terms)
    is_new, request = rule.id == NEW, TripRequest.load(rule.wish)
    lines = [
        bold(summary(t, rule)),
        t.people(request.passengers),
        *remarks(t, request),
        "",
        *_list_days(t, preview),
    ]
    if is_new and not preview.answers:
        lines.append(t("None of those days can be booked yet."))
    label = t.plural("✅ Confirm {n} ride", "✅ Confirm {n} rides", count) if is_new else t("✅ Confirm")
    only_these = [button(label, Action.REPEAT, draft)] if count or not is_new else []
    for_good = [button(t("🔁 These, and on until further notice"), Action.REPEAT_FOR_GOOD, draft)]
    return Screen(
        lines, [only_these, for_good if is_new or rule.last_day else [], navigation(t, draft, None)]
    )


def preview_change(t: Voice, draft: Draft, before: Standing, preview: Preview, names_a_day: bool) -> Screen:
    """Preview other terms for it. An answer that `names_a_day` changes no day."""
    was, will_be = (
        dotted(summary(t, one), t.people(one.wish["passengers"])) for one in (before, preview.rule)
    )
    lines = [
        bold(t("Shall I change your standing ride to this?")),
        will_be,
        t("In place of: {ride}", ride=was),
        t("⚠️ Its days stay as they are. To change them, use “Change the days”.") if names_a_day else None,
        "",
        *_list_days(t, preview),
        t("A day that could not be changed keeps the ride that it had.")
        if len(preview.terms) < len(preview.answers)
        else None,
    ]
    return Screen(lines, [[button(t("✅ Confirm"), Action.CONFIRM, draft)], navigation(t, draft, None)])


def _list_days(t: Voice, preview: Preview) -> list[str]:
    days: list[tuple[date, str, list[str | None]]] = []
    for day, answer in preview.answers.items():
        if isinstance(answer, Refusal):
            days.append((day, "✖", [cause(t, answer.cause, answer.request.day(t.site))]))
        elif answer and day in preview.terms:
            days.append((t.site.day_of(min(answer.terms.out)), "▫️", _terms(t, answer)))
        else:
            days.append((day, "✖", [t("You already have a ride then.")]))
    days += [(t.site.day_of(ride.departs_at), "✖", [t("will be cancelled")]) for ride in preview.cancelled]
    days += [
        (
            t.site.day_of(ride.departs_at),
            "📌",
            [t.time(ride.departs_at), t.people(ride.passengers), t("stays as it is")],
        )
        for ride in preview.kept
    ]
    return [
        marked(mark, dotted(t.day(day), *words)) for day, mark, words in sorted(days, key=lambda one: one[0])
    ]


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


def changed(t: Voice, outcomes: Outcomes, standing: Standing) -> Screen:
    kept = any(not isinstance(outcome, Booking) for outcome in outcomes.values())
    lines = [
        bold(t("Your standing ride has changed")),
        summary(t, standing),
        "",
        *_outcomes(t, outcomes, t("changed")),
        t("A day that could not be changed keeps the ride that it had.") if kept else None,
    ]
    return Screen(lines, [[button(t("🔁 Standing ride"), Action.STANDING, standing.id)]])


def handed_over(t: Voice, standing: Standing) -> Screen:
    lines = [
        bold(t("🔁 This standing ride is now yours to look after")),
        summary(t, standing),
        t("Whoever booked it can no longer book for others. Its rides go on."),
    ]
    return Screen(lines, [[button(t("🔁 Standing ride"), Action.STANDING, standing.id)]])


def _outcomes(t: Voice, outcomes: Outcomes, done: str) -> list[str]:
    lines: list[str] = []
    for day, outcome in outcomes.items():
        if isinstance(outcome, Booking):
            lines.append(marked("✅", dotted(t.moment(outcome.departs_at), done)))
        else:
            why = cause(t, outcome.cause, day) if outcome else t("Not booked: its times have changed.")
            lines.append(marked("✖", dotted(t.day(day), why)))
    return lines
