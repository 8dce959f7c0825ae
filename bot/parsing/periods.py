"""Cutting a text such as "13:00-17:00" or "tomorrow for 3 hours" into its start, and its end or length."""

import re
from contextlib import suppress
from datetime import timedelta
from typing import NamedTuple

from bot.parsing.line import read_minutes
from bot.parsing.refusal import Unreadable
from bot.parsing.spans import DAYS, read_spans
from core.text import fold

MINUTE = timedelta(minutes=1)

_UNTIL = re.compile(
    r"\b(?:until|till|til|through|تا)\b|(?<!quarter )(?<!min )\bto\b|\.\.| [-–] "
    r"|(?<=:\d\d)[-–]|(?<=[ap]m)[-–]|(?<![\d./-])(?P<hour>\d\d?)[-–](?=\d\d?(?::\d\d| ?[ap]m)?$)"
)
_FOR = re.compile(r"\b(?:for|برای|به مدت)\b")
_ALL_DAY = re.compile(r"\b(?:for )?(?:all day|(?:the )?whole day|(?:the )?rest of the day|(?:تمام|کل) روز)\b")
_DAYS = re.compile(r"(\d{1,3}) ?(?:days?|روز)")


class Written(NamedTuple):
    """Either part may be empty."""

    start: str
    end: str = ""
    minutes: int = 0


def split_span(typed: str) -> Written:
    text = re.sub(r"^(?:from|از) ", "", fold(typed))
    if _ALL_DAY.search(text):
        day = _ALL_DAY.sub("", text).strip() or "today"
        return Written(day, day)
    if cut := _UNTIL.search(text):
        return Written(
            text[: cut.start()].strip() + (f" {cut['hour']}" if cut["hour"] else ""),
            text[cut.end() :].strip(),
        )
    start, length = parts if len(parts := _FOR.split(text, 1)) > 1 else ("", text)
    minutes = _read_length(length.strip())
    return Written(start.strip(), "", minutes) if minutes else Written(text)


def _read_length(text: str) -> int:
    """Return the minutes, or 0 if it is no length. "In 3 hours" and "9h30" are times."""
    if days := _DAYS.fullmatch(text):
        return 24 * 60 * int(days[1])
    words = read_spans(text)
    is_length = [word.meaning for word in words.words] == ["LENGTH"]
    with suppress(Unreadable):
        return read_minutes(text) if is_length and not re.fullmatch(r"(?:[7-9]|\d\d)h\d*", text) else 0
    return 0


def names_part_of_day(typed: str) -> bool:
    """Tell whether it says "morning", "afternoon" or the like."""
    return bool(read_spans(typed).all("PART"))


def find_day(typed: str) -> int | None:
    """Find the place of the day that the text names, among its days and times."""
    spans = [word.meaning for word in read_spans(typed).all("CLOCK", "NUMBER", *DAYS)]
    return next((place for place, kind in enumerate(spans) if kind in DAYS), None)
