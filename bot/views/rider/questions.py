"""The booking dialogue's questions."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from bot.answers import Answers, Step
from bot.views.buttons import Action, Button, button
from bot.views.rider.itinerary import route_of
from bot.views.screen import Row, Screen, bold, dotted, grid, marked, page_of
from bot.views.voice import Voice
from core.booking.trip_request import TripRequest
from core.site.clock import DAY, instant_of, minute_of
from storage.tables import Draft

STATIONS_A_PAGE = 12
QUICK_DWELLS = (30, 60, 120)
DWELLS = (15, 30, 45, 60, 90, 120, 180, 240)


def navigation(t: Voice, draft: Draft, back: Action | None = Action.BACK) -> Row:
    stop = button(t("✖ Cancel"), Action.STOP, draft)
    return [button(t("‹ Back"), back, draft), stop] if back else [stop]


def _question(
    t: Voice, draft: Draft, answers: Answers, text: Sequence[str | None], rows: list[Row]
) -> Screen:
    """Show a question under a summary of the answers so far."""
    route = None
    if answers.origin:
        route = t.route(answers.origin, (answers.is_errand and answers.address) or answers.destination or "…")
    so_far = dotted(
        t("Changing your standing ride") if answers.onward else None,
        t("Changing ride #{number}", number=answers.replaces)
        if answers.replaces and not answers.onward
        else None,
        t("For {guest}", guest=answers.guest) if answers.guest else None,
        route,
        t.people(answers.passengers) if answers.passengers else None,
        (t.time if answers.onward else t.moment)(answers.time) if answers.time else None,
    )
    back = None if answers.step is Step.ORIGIN else Action.BACK
    return Screen([so_far, "", *text], [*rows, navigation(t, draft, back)])


def station(
    t: Voice,
    draft: Draft,
    answers: Answers,
    stations: list[str],
    page: int,
    again: tuple[int, TripRequest] | None,
) -> Screen:
    """Ask for a station. `again` offers the person's last booking once more."""
    question = {
        Step.ORIGIN: t("Where from?"),
        Step.DESTINATION: t("Where to?"),
        Step.NEXT_STOP: t("Where to, after {station}?", station=answers.last_stay or ""),
        Step.FINAL: t("Where should the way back end?"),
    }[answers.step]
    guesses = [name for name in answers.guesses.get(answers.step, ()) if name in stations]
    shown, turn = page_of(t, guesses or stations, page, STATIONS_A_PAGE, Action.STATION_PAGE, draft)
    hint = t("Tap a place or type its name.") if turn else None
    if guesses:
        hint, turn = t("Did you mean one of these?"), [button(t("All places"), Action.STATION_PAGE, draft, 0)]
    rows = [
        *grid(
            (button(t.station(n), Action.STATION, draft, n) for n in shown),
            1 if max(map(len, shown)) > 20 else 2,
        ),
        turn,
    ]
    if answers.step is Step.DESTINATION and t.site.service.errand_minutes:
        rows.append([button(t("🧭 An errand to another address"), Action.ERRAND, draft)])
    if again:
        number, request = again
        label = t("🔁 {moment}: {route}", moment=t.moment(request.time), route=route_of(t, request))
        rows.append([button(label, Action.AGAIN, number)])
    return _question(t, draft, answers, [bold(question), hint], rows)


def address(t: Voice, draft: Draft, answers: Answers) -> Screen:
    text = [bold(t("Where does the errand go?")), t("Type the address for the driver.")]
    return _question(t, draft, answers, text, [])


def party(t: Voice, draft: Draft, answers: Answers) -> Screen:
    most = t.site.limits.party
    sizes = (button(t.digits(n), Action.PARTY, draft, n) for n in range(1, min(most, 8) + 1))
    text = [bold(t("How many people?")), t("For more, type the number.") if most > 8 else None]
    return _question(t, draft, answers, text, grid(sizes, 4))


def day_name(t: Voice, day: date, today: date) -> str:
    return {today: t("Today"), today + timedelta(days=1): t("Tomorrow")}.get(day) or t.day(day)


def time(t: Voice, draft: Draft, answers: Answers, day: date, open_days: list[date], now: datetime) -> Screen:
    site, service, today = t.site, t.site.service, t.site.day_of(now)
    midnight, next_midnight = (site.calendar.at(day, clock) for clock in (0, DAY))
    slots = site.calendar.slots(max(minute_of(now) + service.notice_minutes, midnight), next_midnight - 1)
    step = service.whole_slots(30)
    times = [slot for slot in slots if (slot - midnight) % step < service.slot_minutes]
    rows = grid(
        (button(t.minute(m), Action.TIME, draft, instant_of(m)) for m in times), 4 if len(times) <= 16 else 6
    )
    if day == today and slots and not answers.arrive_by:
        rows.insert(0, [button(t("As soon as possible"), Action.TIME, draft, None)])
    days = [
        button(day_name(t, other, today), Action.DAY, draft, other) for other in open_days[:2] if other != day
    ]
    if len(open_days) > 2:
        days.append(button(t("Other day…"), Action.OTHER_DAY, draft, 0))
    if answers.arrive_by:
        question, switch = t("When must you arrive, on {day}?", day=t.day(day)), t("Leave at…")
    else:
        question, switch = t("When do you leave, on {day}?", day=t.day(day)), t("Arrive by…")
    hint = t("Tap a time, or type one such as 9:15 or tomorrow 2pm.")
    if answers.onward:
        days, hint = [], t("Tap a time, or type one such as 9:15.")
        question = (
            t("When must you arrive, from now on?")
            if answers.arrive_by
            else t("When do you leave, from now on?")
        )
    rows.append(
        days if answers.is_errand else [*days, button(switch, Action.ARRIVE_BY, draft, not answers.arrive_by)]
    )
    return _question(t, draft, answers, [bold(question), hint], rows)


def which_day(
    t: Voice, draft: Draft, answers: Answers, days: Sequence[date], page: int, today: date
) -> Screen:
    shown, turn = page_of(t, days, page, 18, Action.OTHER_DAY, draft)
    choices = (button(day_name(t, day, today), Action.DAY, draft, day) for day in shown)
    screen = _question(t, draft, answers, [bold(t("Which day?"))], [*grid(choices, 3), turn])
    return Screen(screen.lines, [*screen.rows[:-1], navigation(t, draft, Action.NEW_TIME)])


def which_time(t: Voice, draft: Draft, answers: Answers) -> Screen:
    """Ask which time was meant. When the clocks go back, two can differ only in their UTC offset."""
    labels = [t.moment(time) for time in answers.times]
    if len(set(labels)) < len(labels):
        labels = [marked(t.moment(time), f"(UTC{time.astimezone(t.site.zone):%z})") for time in answers.times]
    choices = (
        button(label, Action.TIME, draft, time) for label, time in zip(labels, answers.times, strict=True)
    )
    screen = _question(t, draft, answers, [bold(t("Which do you mean?"))], grid(choices, 1))
    return Screen(screen.lines, [*screen.rows[:-1], navigation(t, draft, Action.NEW_TIME)])


def trip(t: Voice, draft: Draft, answers: Answers) -> Screen:
    quick: list[Button] = [
        button(t("↩ after {dwell}", dwell=t.duration(dwell)), Action.QUICK_ROUND_TRIP, draft, dwell)
        for dwell in QUICK_DWELLS
    ]
    rows = [
        [button(t("One way"), Action.ONE_WAY, draft), button(t("Round trip"), Action.ROUND_TRIP, draft)],
        quick,
    ]
    return _question(t, draft, answers, [bold(t("One way, or back again?"))], rows)


def dwell(t: Voice, draft: Draft, answers: Answers) -> Screen:
    question = t(
        "How long will you stay at {station}?", station=answers.next_stop or answers.destination or ""
    )
    hint = t("Tap a length, or type one such as 50 or 1h30.")
    lengths = list(answers.dwells or DWELLS)
    if answers.is_errand:
        question = t("How long do you need the car, until it is back?")
        lengths = [m for m in lengths if m <= (t.site.service.errand_minutes or 0)]
    by_its_end = t("Or type when it ends, such as until 14:00.") if answers.step is Step.DWELL else None
    text = [bold(question), *([t("Which do you mean?")] if answers.dwells else [hint, by_its_end])]
    buttons = (button(t.duration(m), Action.DWELL, draft, m) for m in lengths)
    return _question(t, draft, answers, text, grid(buttons, 4))


def department(t: Voice, draft: Draft, answers: Answers, known: Sequence[str]) -> Screen:
    choices = (button(t.name(name), Action.PAYER, draft, name) for name in known[:40])
    rows = [*grid(choices, 2), [button(t("No department"), Action.PAYER, draft, None)]]
    return _question(
        t, draft, answers, [bold(t("Which department pays?")), t("Tap one, or type its name.")], rows
    )


def purpose(t: Voice, draft: Draft, answers: Answers) -> Screen:
    text = [
        bold(t("What is the ride for?")),
        t("Type its purpose or a project's code. It goes into the office's account."),
    ]
    return _question(t, draft, answers, text, [])


def back_too_soon(t: Voice) -> str:
    return t("You would not have arrived by then.")


def dwell_too_long(t: Voice, answers: Answers) -> str:
    if answers.is_errand:
        most = t.duration(t.site.service.errand_minutes or 0)
        return t("An errand may keep the car for up to {most}. For longer, call {office}.", most=most)
    return t("That stay is longer than the working day. Book two one-way rides instead.")
