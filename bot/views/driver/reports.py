"""What a driver is asked about a report, and its receipt."""

from bot.views.buttons import Action, button
from bot.views.driver import stops
from bot.views.screen import Row, Screen, bold
from bot.views.voice import Voice
from core.driving.sheets import Riders
from core.office.jobs import Assignment
from core.planning.schedule.model import Stop
from core.site.clock import instant_of

DELAYS = (5, 10, 15, 30)


def ask_late(t: Voice, found: Assignment, stop: Stop | None, maybe_aboard: bool) -> Screen:
    """Late for a `stop`, or else on the road."""
    number = found.row.id
    lines = [
        bold(t("How late? I will tell the riders.")),
        t("For the pickup at {station} at {time}.", station=stop.station, time=t.minute(stop.promised))
        if stop
        else t("With riders aboard: how much later than I show will you arrive?"),
        t("Tap a length, or type the minutes."),
    ]
    choices = [button(t.duration(m), Action.LATE if stop else Action.LATE_ABOARD, number, m) for m in DELAYS]
    other = (
        [button(t("The riders are aboard"), Action.ASK_LATE_ABOARD, number)] if stop and maybe_aboard else []
    )
    return Screen(lines, [choices, other, _back(t, found)])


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
    choices = [
        [button(stops.listed(t, [ride], riders), Action.ABSENT, *at, ride.booking)] for ride in stop.on[:90]
    ]
    lines = [
        bold(t("Who did not come to {station}?", station=stop.station)),
        t("Their seats, and their way back, will be given up."),
    ]
    return Screen(lines, [*choices, _back(t, found)])


def _back(t: Voice, found: Assignment) -> Row:
    return [button(t("‹ Back"), Action.JOB, found.row.id)]


def riders_told(t: Voice) -> str:
    return t("The riders have been told.")


def noted_late(t: Voice, minutes: int) -> str:
    return t("🐢 You reported a delay of {delay}", delay=t.duration(minutes))


def noted_no_show(t: Voice, name: str | None) -> str:
    return t(
        "🚫 You reported that {rider} did not come. The office has been told.", rider=stops.rider(t, name, 1)
    )


def noted_done(t: Voice) -> str:
    return t("✔ You reported the job as done.")


def noted_breakdown(t: Voice, vehicle: str) -> str:
    return t(
        "🛠 {vehicle} is out of service for the rest of this shift, and the office has been told. "
        "If riders are with you, stay with them.",
        vehicle=vehicle,
    )
