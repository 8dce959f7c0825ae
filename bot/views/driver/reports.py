"""What a driver is asked about a report, and its receipt."""

from collections.abc import Sequence

from bot.views.buttons import Action, Button, button
from bot.views.driver import stops
from bot.views.screen import Row, Screen, bold, dotted, grid, marked
from bot.views.voice import Voice
from core.driving.reports import Delay
from core.driving.sheets import Riders
from core.office.jobs import Assignment
from core.planning.schedule.model import Ride, Stop
from core.site.clock import instant_of

DELAYS = (5, 10, 15, 30)


def ask_late(t: Voice, found: Assignment, delay: Delay, maybe_aboard: bool) -> Screen:
    """Ask how late. Each button shows and carries the time that it would lead to."""
    number, values = found.row.id, {"station": delay.stop.station, "time": t.minute(delay.expected)}
    lines = [
        bold(t("How late? I will tell the riders.")),
        t("With riders aboard: how much later than {time} will you reach {station}?", **values)
        if delay.aboard
        else t("For the pickup at {station}: how much later than {time}?", **values),
        t("Tap a length, or type the minutes."),
    ]
    choices = (
        _until(dotted(t("+{length}", length=t.duration(m)), t.minute(delay.expected + m)), found, delay, m)
        for m in DELAYS
    )
    other = [button(t("The riders are aboard"), Action.ASK_LATE_ABOARD, number)] if maybe_aboard else []
    return Screen(lines, [*grid(choices, 2), other, _back(t, found)])


def _until(label: str, found: Assignment, delay: Delay, minutes: int) -> Button:
    return button(label, Action.LATE_UNTIL, found.row.id, instant_of(delay.expected + minutes), delay.aboard)


def _describe(t: Voice, delay: Delay, minute: int) -> str:
    values = {"station": delay.stop.station, "time": t.minute(minute)}
    if delay.aboard:
        return t("Riders aboard, reaching {station} at {time}", **values)
    return t("Pickup at {station} at {time}", **values)


def confirm_delay(t: Voice, found: Assignment, choices: Sequence[Delay], minutes: int) -> Screen:
    title = t("🐢 {delay} late? Tap to confirm, and I will tell the riders.", delay=t.duration(minutes))
    rows = [
        [_until(marked("✅", _describe(t, one, one.expected + minutes)), found, one, minutes)]
        for one in choices
    ]
    return Screen([bold(title)], [*rows, [button(t("Another length"), Action.ASK_LATE, found.row.id)]])


def confirm_breakdown(t: Voice, vehicle: str) -> Screen:
    lines = [
        bold(t("🛠 Has {vehicle} broken down?", vehicle=vehicle)),
        t(
            "If you confirm, it is out of service until this or its next shift ends, "
            "and its rides go to other cars."
        ),
    ]
    return Screen(lines, [[button(t("✅ Yes, it cannot go on"), Action.BREAKDOWN, vehicle)]])


def not_a_delay(t: Voice, most: int) -> str:
    return t("Please type the delay in minutes, from 1 to {most}.", most=most)


def ask_if_there(t: Voice, found: Assignment, stop: Stop) -> Screen:
    at = found.row.id, instant_of(stop.promised)
    rows = [
        [button(t("Yes, I am there"), Action.THERE_FOR_ABSENT, *at)],
        [button(t("No, I am running late"), Action.ASK_LATE, found.row.id)],
    ]
    lines = [
        bold(t("Are you at {station}?", station=stop.station)),
        t("The riders have not been told that you are."),
    ]
    return Screen(lines, [*rows, _back(t, found)])


def ask_no_show(t: Voice, found: Assignment, stop: Stop, riders: Riders) -> Screen:
    at = found.row.id, instant_of(stop.promised)
    labels = [stops.listed(t, [ride], riders) for ride in stop.on]
    choices = [
        [
            button(
                label if labels.count(label) == 1 else _tell_apart(t, label, ride),
                Action.ABSENT,
                *at,
                ride.booking,
            )
        ]
        for label, ride in zip(labels[:90], stop.on, strict=False)
    ]
    lines = [
        bold(t("Who did not come to {station}?", station=stop.station)),
        t("Their seats, and their way back, will be given up."),
    ]
    return Screen(lines, [*choices, _back(t, found)])


def _tell_apart(t: Voice, name: str, ride: Ride) -> str:
    return dotted(name, t.station(ride.destination), t("#{number}", number=ride.booking))


def _back(t: Voice, found: Assignment) -> Row:
    return [button(t("‹ Back"), Action.JOB, found.row.id)]


def riders_told(t: Voice) -> str:
    return t("The riders have been told.")


def noted_late(t: Voice, delay: Delay, minute: int) -> str:
    return t("🐢 You reported a delay. {result}.", result=_describe(t, delay, minute))


def noted_no_show(t: Voice, name: str | None) -> str:
    return t(
        "🚫 You reported that {rider} did not come. The office has been told.", rider=stops.rider(t, name, 1)
    )


def noted_done(t: Voice) -> str:
    return t("✔ You reported the job as done.")


def noted_breakdown(t: Voice, vehicle: str) -> str:
    return t(
        "🛠 {vehicle} is out of service until this or its next shift ends, and the office has been told. "
        "If riders are with you, stay with them.",
        vehicle=vehicle,
    )
