"""The short answers of the dialogue: how long, how many, and which kind of trip."""

import re
from typing import Literal

from bot.parsing.durations import duration
from bot.parsing.refusal import Reason, Unreadable
from bot.parsing.words import tokens, translate

TripKind = Literal["one_way", "round_trip"]

_LOOKS_LIKE_A_TIME = 6 * 60  # "6:00" and later is likelier the time of the way back
_COUNT = r"(\d{1,9})"
_ALONE = re.compile(r"(?:for )?(?:just )?(?:me|alone|me alone|me me)(?: are)?")
_PARTY = re.compile(rf"(?:for |we |x )?(?:just )?{_COUNT}(?: till)?(?: people| x)?(?: are)?")
_COMPANIONS = re.compile(rf"(?:for )?me and {_COUNT}(?: others)?(?: people)?(?: later)?")

_TRIP_KINDS: dict[TripKind, str] = {
    "one_way": "one way|1 way|one way trip|single|single trip|no return|just there"
    "|یک طرفه|یه طرفه|1 طرفه|یک سره|رفت|فقط رفت|بدون برگشت|بدون بازگشت",
    "round_trip": "round trip|round|return|return trip|with return|two way|2 way|both ways|there and back"
    "|رفت و برگشت|رفت برگشت|رفت و بازگشت|دو طرفه|2 طرفه|دو سره|با برگشت",
}


def read_minutes(text: str) -> int:
    """A length of time: "45", "1h30", "1:30", "1.5 hours", "نیم ساعت"."""
    words = translate(text).removeprefix("for ").removeprefix("around ")
    for unit in ("", " min") if ":" not in words else ("", " hour"):
        if (minutes := duration(words + unit)) is not None:
            if unit == " hour" and minutes >= _LOOKS_LIKE_A_TIME:
                raise Unreadable(Reason.TIME_OR_LENGTH)
            return minutes
    raise Unreadable


def read_party(text: str) -> int:
    """A number of people: "3", "three people", "just me", "me and 2 others", "سه نفریم"."""
    words = translate(text)
    if _ALONE.fullmatch(words):
        return 1
    if match := _PARTY.fullmatch(words):
        return int(match[1])
    if match := _COMPANIONS.fullmatch(words):
        return int(match[1]) + 1
    raise Unreadable


def read_trip_kind(text: str) -> TripKind:
    typed = _joined(text)
    for kind, spellings in _TRIP_KINDS.items():
        if typed in map(_joined, spellings.split("|")):
            return kind
    raise Unreadable


def _joined(text: str) -> str:
    return "".join(token for token in tokens(text) if token not in ("a", "please", "لطفا"))
