"""Values as people write them in files. A reader's ValueError gives the cause and the fix."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, time
from functools import cache
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from persiantools.jdatetime import JalaliDate
from pydantic import BeforeValidator
from rapidfuzz import fuzz, process

from core.phrases import Phrase
from core.site.clock import DAY, Period
from core.text import fold

LONGEST_NAME = 64
LONGEST_TEXT = 200

_DASH = r" ?(?:[-–—]|\bto\b|\bتا\b|\bالی\b) ?"
_CLOCK = re.compile(r"(\d\d?)[:.]([0-5]\d)(?::00)? ?(am|pm)?")
# Three digits after a separator are left out: 1.000 is one to some and a thousand to others.
_NUMBER = re.compile(r"[-+]?(?![1-9]\d{0,2}[.,]\d{3}$)\d+([.,]\d+)?(e[-+]?\d+)?")
_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}(([ ٬]\d{3})+|(,\d{3}){2,}|(\.\d{3}){2,})")
_MINUTES_UNIT = re.compile(r" ?(min|mins|minutes?|دقیقه)$")
_ENGLISH_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_PERSIAN_DAYS = ("دوشنبه", "سهشنبه", "چهارشنبه", "پنجشنبه", "جمعه", "شنبه", "یکشنبه")
_WEEKDAYS = {name: day for day, name in enumerate(_PERSIAN_DAYS)} | {
    name[:length]: day for day, name in enumerate(_ENGLISH_DAYS) for length in range(3, len(name) + 1)
}


def shown(value: object) -> str:
    """Write a value for a message, cut short."""
    words = " ".join(str(value).split())
    words = words if len(words) <= LONGEST_NAME else words[:LONGEST_NAME] + "…"
    return f'"{words}"' if isinstance(value, str) else words


def nearest(word: str, known: Iterable[str], likeness: int = 60) -> str | None:
    match = process.extractOne(word, list(known), scorer=fuzz.ratio, processor=fold, score_cutoff=likeness)
    return match[0] if match else None


def suggestion(word: str, known: Iterable[str]) -> str:
    options = list(dict.fromkeys(known))
    if match := nearest(word, options):
        return Phrase('did you mean "{match}"?', match=match)
    return Phrase("write one of: {options}", options=", ".join(options[:15]) + ", …" * (len(options) > 15))


def text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError(Phrase("this is not text; write it in quotes"))
    words = " ".join(str(value).split())
    if not fold(words):
        raise ValueError(Phrase("this is empty; fill it in"))
    if any(unicodedata.category(char) == "Cc" for char in words):
        raise ValueError(Phrase("this holds a control character; type it again, with / for any \\"))
    return words


def name(value: object) -> str:
    words = text(value)
    if len(words) > LONGEST_NAME:
        raise ValueError(
            Phrase("this has {n} characters; shorten it to at most {most}", n=len(words), most=LONGEST_NAME)
        )
    return words


def short_text(value: object) -> str:
    if len(words := text(value)) > LONGEST_TEXT:
        raise ValueError(
            Phrase("this has {n} characters; shorten it to at most {most}", n=len(words), most=LONGEST_TEXT)
        )
    return words


def map_position(value: object) -> tuple[float, float]:
    with suppress(ValueError):
        parts = re.split("[,،]", value) if isinstance(value, str) else listed(value)
        latitude, longitude = (float(fold(str(part))) for part in parts)
        if abs(latitude) <= 90 and abs(longitude) <= 180:
            return latitude, longitude
    raise ValueError(
        Phrase(
            "{value} is not a position; write the latitude and the longitude: [35.7, 51.4]",
            value=shown(value),
        )
    )


def number(value: object) -> float:
    """Read a number. Anything else gives NaN, which fails every range check."""
    written = fold(str(value)).replace("−", "-")
    is_number = isinstance(value, float) or _NUMBER.fullmatch(written)
    return float(written.replace(",", ".")) if is_number else math.nan


def whole(value: object, least: int, most: int) -> int:
    amount = number(value)
    if not (least <= amount <= most and amount.is_integer()):
        raise ValueError(
            Phrase(
                "{value} does not fit; write a whole number from {least} to {most}",
                value=shown(value),
                least=least,
                most=most,
            )
        )
    return int(amount)


def minutes(value: object) -> int:
    """Read a duration, rounded up to whole minutes."""
    amount = number(_MINUTES_UNIT.sub("", fold(value)) if isinstance(value, str) else value)
    if not 0 <= amount <= DAY:
        raise ValueError(
            Phrase(
                "{value} is not a duration; write minutes, such as 15, up to {most}",
                value=shown(value),
                most=DAY,
            )
        )
    return math.ceil(amount)


def travel_minutes(value: object) -> int:
    with suppress(ValueError):
        if not number(value) < 1 and (duration := minutes(value)):  # 0.75 will be hours
            return duration
    raise ValueError(
        Phrase("{value} is not a travel time; write minutes from 1 to {most}", value=shown(value), most=DAY)
    )


def traffic_factor(value: object) -> float:
    with suppress(ValueError):
        if 0.2 <= (factor := number(value)) <= 10:
            return factor
    raise ValueError(
        Phrase(
            "{value} is not a factor; write 0.2 to 10, such as 1.5 for half as long again", value=shown(value)
        )
    )


def yes_or_no(value: object) -> bool:
    if (word := fold(str(value))) not in ("true", "false", "yes", "no"):
        raise ValueError(Phrase("{value} does not fit; write true or false", value=shown(value)))
    return word in ("true", "yes")


def time_of_day(value: object) -> int:
    if isinstance(value, str | time) and (match := _CLOCK.fullmatch(fold(str(value)))):
        hour, minute, half = int(match[1]), int(match[2]), match[3]
        if half and 1 <= hour <= 12:
            return (hour % 12 + 12 * (half == "pm")) * 60 + minute
        if not half and hour * 60 + minute <= DAY:
            return hour * 60 + minute
    raise ValueError(
        Phrase('{value} is not a time of day; write it as "07:30", up to "24:00"', value=shown(value))
    )


def period(value: object) -> Period:
    ends = re.split(_DASH, fold(value)) if isinstance(value, str) else value
    try:
        start, end = map(time_of_day, listed(ends))
    except ValueError:
        raise ValueError(
            Phrase('{value} is not a period; write it as "08:00-16:00"', value=shown(value))
        ) from None
    return from_to(start, end)


def from_to(start: int, end: int) -> Period:
    """Make a period. An end that is not after the start is the next morning's."""
    return start, end if end > start else end + DAY


def listed(value: object) -> list[object]:
    """Return the value as a list. A lone value stands for a list of one."""
    return list(value) if isinstance(value, list | tuple) else [value]


def weekdays(value: object) -> list[int]:
    """Read weekdays by name. Numbers are refused, since weeks start on different days."""
    days: set[int] = set()
    for item in (part for entry in listed(value) for part in re.split("[,،]", str(entry))):
        ends = [_WEEKDAYS.get(end.replace(" ", ""), -1) for end in re.split(_DASH, fold(item))]
        if -1 in ends or len(ends) > 2:
            raise ValueError(
                Phrase(
                    '{value} is not a weekday; write names such as "sat", "شنبه", "sat-wed"',
                    value=shown(item),
                )
            )
        days.update((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))
    if not days:
        raise ValueError(Phrase("no day is listed; name at least one, or remove the key to serve every day"))
    return sorted(days)


def calendar_date(year: int, month: int, day: int) -> date:
    """Make a date, which is Jalali or Gregorian by its year."""
    if not (1300 <= year < 1500 or 1900 <= year < 2200):
        raise ValueError(
            Phrase("{year} is not a usable year; write all four digits, as in 2027 or 1405", year=year)
        )
    try:
        if year < 1500:
            return JalaliDate(year, month, day).to_gregorian()  # type: ignore[no-untyped-call]
        return date(year, month, day)
    except ValueError:
        raise ValueError(
            Phrase(
                "the year {year} has no day {day} in month {month}; correct the date",
                year=year,
                day=day,
                month=month,
            )
        ) from None


def either_date(value: object) -> date:
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", fold(str(value))):
        return calendar_date(*map(int, match.groups()))
    raise ValueError(
        Phrase(
            '{value} is not a date; write the year first: "2027-03-21" or "1406-01-01"', value=shown(value)
        )
    )


@cache
def _zones() -> dict[str, str]:
    return {zone.lower(): zone for zone in sorted(available_timezones())}


def time_zone(value: object) -> str:
    written = text(value)
    # Listing the zones is slow, so a name that is spelled right skips it.
    if written[0].isupper() and not written.isupper():
        with suppress(KeyError, ValueError, OSError):
            return ZoneInfo(written).key
    zones = _zones()
    key = fold(written).replace(" ", "_")
    if key in zones:
        return zones[key]
    by_city = (zone for folded, zone in zones.items() if folded.endswith(f"/{key}"))
    match = next(by_city, None) or nearest(written, zones.values(), likeness=75)
    fix = suggestion(match, [match]) if match else Phrase('write an IANA name such as "Asia/Tehran"')
    raise ValueError(Phrase("{value} is not a time zone; {fix}", value=shown(written), fix=fix))


def between(least: int, most: int) -> BeforeValidator:
    return BeforeValidator(lambda value: whole(value, least, most))


def one_of(*options: str) -> BeforeValidator:
    def read(value: object) -> str:
        if (word := fold(str(value))) not in options:
            raise ValueError(
                Phrase(
                    "{value} is not a choice here; {fix}", value=shown(value), fix=suggestion(word, options)
                )
            )
        return word

    return BeforeValidator(read)


def read_amount(least: int, most: int) -> Callable[[object], float]:
    def read(value: object) -> float:
        if isinstance(value, str) and _IN_THOUSANDS.fullmatch(fold(value)):
            value = re.sub(r"\D", "", fold(value))
        if isinstance(value, str) and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", fold(value)):
            raise ValueError(
                Phrase(
                    "{value} may mean thousands or decimals; write a number with no separator for thousands",
                    value=shown(value),
                )
            )
        if not least <= (amount := number(value)) <= most:
            raise ValueError(
                Phrase(
                    "{value} does not fit; write a number from {least} to {most}",
                    value=shown(value),
                    least=least,
                    most=most,
                )
            )
        return amount

    return read


MOST_MONEY = 10**12

Many = BeforeValidator(listed)
Name = Annotated[str, BeforeValidator(name)]
TimeOfDay = Annotated[int, BeforeValidator(time_of_day)]
Weekdays = Annotated[tuple[int, ...], BeforeValidator(weekdays)]
Date = Annotated[date, BeforeValidator(either_date)]
Minutes = Annotated[int, between(0, DAY)]
TravelMinutes = Annotated[int, BeforeValidator(travel_minutes)]
Count = Annotated[int, between(1, 1_000_000)]
UserId = Annotated[int, between(1, 2**52)]
Cost = Annotated[float, BeforeValidator(read_amount(0, 1_000_000))]
Kilometres = Annotated[float, BeforeValidator(read_amount(0, 5000))]
Money = Annotated[float, BeforeValidator(read_amount(0, MOST_MONEY))]
Reward = Annotated[float, BeforeValidator(read_amount(-1_000_000, 0))]
