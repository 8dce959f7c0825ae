"""The site's values in a person's language."""

import re
from datetime import date

from babel.dates import get_day_names
from persiantools.jdatetime import JalaliDate

from bot.views.voice import LANGUAGES, Voice
from core.phrases import Phrase
from core.site.fields import DAY_NAMES, WEEKS, write_default


def say(t: Voice, text: str) -> str:
    """Put a phrase of the core into the voice's language. Other text stays as it is."""
    if not isinstance(text, Phrase):
        return t.name(text)
    values = {
        key: say(t, value) if isinstance(value, Phrase) else value for key, value in text.values.items()
    }
    return t.__call__(text.message, **values)


def name_fields(t: Voice) -> dict[str, str]:
    """Return the label of each value, by its section and field."""
    return {
        "general/timezone": t("Time zone"),
        "general/language": t("Language"),
        "general/office_phone": t("The transport office's phone"),
        "general/staff_only": t("Admit only those on the staff list"),
        "service/opens": t("Opens at"),
        "service/closes": t("Closes at"),
        "service/days": t("Working days"),
        "service/hours": t("Days with other hours"),
        "service/closed_dates": t("Holidays"),
        "service/traffic": t("Rush hours"),
        "service/window_minutes": t("Minutes that a ride may leave before or after the time asked for"),
        "service/notice_minutes": t("Minutes of notice for a ride"),
        "service/horizon_days": t("Days ahead that can be booked"),
        "service/detour_minutes": t("Minutes that a ride may take longer, to pick others up"),
        "service/stop_minutes": t("Minutes for getting on and off"),
        "service/release_after_minutes": t("Longest wait for a way back, in minutes"),
        "service/errand_minutes": t("Longest errand, in minutes"),
        "service/require_purpose": t("Ask for each ride's purpose"),
        "service/driver_reminder_minutes": t("Remind drivers so many minutes ahead"),
        "service/rider_reminder_minutes": t("Remind riders so many minutes ahead"),
        "service/slot_minutes": t("Minutes between departure times"),
        "service/freeze_minutes": t("Minutes before setting off from which a job keeps its car"),
        "service/caution_percent": t("Percentage of drives that a promise allows for"),
        "service/learn_traffic": t("Learn travel times from real drives"),
        "service/policy": t("Jobs may move between cars"),
        "limits/party": t("Most people in one booking"),
        "limits/open_bookings": t("Most open bookings for one person"),
        "limits/messages_per_minute": t("Most messages from one person in a minute"),
        "limits/invite_days": t("Days for which an invitation lasts"),
        "costs/balance": t("Cost of uneven work"),
        "costs/balance_by": t("Measure work by"),
        "costs/over_cap": t("Cost of a trip beyond a car's daily trips"),
        "costs/reposition": t("Cost of fetching a car"),
        "costs/shift": t("Cost of leaving at another time"),
        "costs/early": t("Cost of leaving early"),
        "costs/late": t("Cost of leaving late"),
        "costs/pooling": t("Reward for sharing a car"),
        "costs/round_trip_vehicle": t("Cost of each car of a round trip"),
        "stations/name": t("Name"),
        "stations/position": t("Coordinates"),
        "stations/aliases": t("Other names"),
        "stations/name_en": t("English name"),
        "stations/name_fa": t("Persian name"),
        "stations/meeting_point": t("Meeting point"),
        "stations/formerly": t("Former name"),
        "vehicles/name": t("Name"),
        "vehicles/seats": t("Seats for riders"),
        "vehicles/home": t("Starts the day at"),
        "vehicles/plate": t("Plate"),
        "vehicles/phone": t("Phone"),
        "vehicles/shift": t("Shift"),
        "vehicles/breaks": t("Breaks"),
        "vehicles/daily_trips": t("Preferred most trips a day"),
        "vehicles/rate_per_km": t("Rate per km"),
        "vehicles/rate_per_hour": t("Rate per hour"),
        "vehicles/rate_per_day": t("Rate per day"),
        "vehicles/formerly": t("Former name"),
        "staff/name": t("Name"),
        "staff/number": t("Staff number"),
        "staff/department": t("Department"),
        "staff/phone": t("Phone"),
        "staff/vehicle": t("Their car"),
        "roads/": t("Travel times"),
    }


def list_choices(t: Voice, key: str) -> dict[str, str]:
    """Return the words for each stored value of a field that has few."""
    if write_default(*key.split("/")) in ("yes", "no"):
        return {"yes": t("Yes"), "no": t("No")}
    choices: dict[str, dict[str, str]] = {
        "general/language": LANGUAGES,
        "service/policy": {"fleet": t("Yes"), "priority": t("No")},
        "costs/balance_by": {"trips": t("Trips"), "minutes": t("Minutes")},
    }
    return choices.get(key, {})


def localise(t: Voice, key: str, text: str) -> str:
    """Write a stored value's days and dates as the person would. It reads back the same."""
    if not t.persian or not (
        tuple(key.split("/")) in WEEKS or key in ("service/days", "service/closed_dates")
    ):
        return text
    days = get_day_names("wide", locale="fa")
    text = re.sub(r"(?<=[a-z\d])-(?=[a-z]|\d\d:)", " تا ", text).replace("..", " تا ").replace("off", "تعطیل")
    text = re.sub("|".join(DAY_NAMES), lambda day: days[DAY_NAMES.index(day[0])], text)
    text = re.sub(r"\d{4}-\d\d-\d\d", lambda day: _write_jalali(date.fromisoformat(day[0])), text)
    return t.digits(text.replace(",", "،")).unescape()


def _write_jalali(day: date) -> str:
    jalali = JalaliDate(day)  # type: ignore[no-untyped-call]
    return f"{jalali.year}/{jalali.month:02}/{jalali.day:02}" if 1300 <= jalali.year < 1500 else str(day)
