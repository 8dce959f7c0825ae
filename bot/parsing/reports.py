"""What people type about the road: a delay, a breakdown, or a car that has not come."""

import re
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

from bot.parsing import numbers
from bot.parsing.refusal import Unreadable
from bot.parsing.spans import read_spans
from bot.parsing.when import times_of_day
from core.text import fold


class Trouble(Enum):
    NOT_COME = auto()
    BREAKDOWN = auto()
    DELAY = auto()


@dataclass(frozen=True)
class Report:
    """`troubles` are all that it may be, since that depends on who writes. A delay may have `minutes`."""

    troubles: frozenset[Trouble]
    minutes: int | None


# On folded text: no آ or ئ, and a space in place of a non-joiner.
_CAR = r"(?:car|driver|ride|taxi|van|bus|vehicle)"
_CAR_FA = "(?:ماشین|راننده|خودرو|سرویس|تاکسی)"
_NOT_COME_FA = r"(?:نیامد|نیومد|نرسید)(?!(?:ه ?ا)?ی?م\b)"  # and not "I have not", or "we"
_NOT = r"(?: not|n['’]?t| never)"
_COME = r"(?:come|came|coming|arrived?|here|there|show(?:n|ed)?|turn(?:ed)? up)"
_CUES = {
    Trouble.NOT_COME: (
        rf"\b{_CAR}\b(?:\W+(?!(?:i|im|we)\b)\w+){{0,3}}?{_NOT}(?: \w+)? {_COME}\b",
        rf"\bwhere(?: is|['’]?s) (?:my|the|our) {_CAR}\b",
        rf"\bno (?:sign of (?:my |the |our )?{_CAR}|{_CAR} (?:here|yet|came|has come))\b",
        rf"\b{_CAR} is (?:\w+ )?late\b|\bno(?:body| one) (?:has )?(?:came|come)\b|\bstill waiting\b",
        rf"(?:{_CAR_FA}|کسی|هنوز).*{_NOT_COME_FA}",
        rf"{_NOT_COME_FA}.*{_CAR_FA}",
        rf"{_CAR_FA}.*(?:کجاست|کجاس|کو\b|دیر کرد)",
    ),
    Trouble.BREAKDOWN: (
        r"\b(?:broke|broken|break ?down|flat (?:tyre|tire|battery))\b",
        r"\b(?:puncture|accident|crash(?:ed)?|overheat\w*|out of (?:fuel|petrol|gas|diesel))\b",
        rf"{_NOT} start\b|\b(?:engine|battery|car) (?:is |has )?(?:died|dead|failed|trouble|problem)",
        "خراب|پنچر|تصادف|نقص فنی|جوش اورد|بنزین.{0,4}(?:تموم|تمام)|(?:روشن|استارت) نمی",
    ),
    Trouble.DELAY: (
        r"(?<!not )\b(?:late|delay(?:ed)?|behind schedule|stuck|traffic|jam|held up)\b",
        r"\b(?:running|min\w*|hour) behind\b",
        r"\bدیر(?!وز)|تاخیر|ترافیک|راه ?بندان|گیر (?:کرد|افتاد)",
    ),
}
_TOMORROW = r"\b(?:tomorrow|فردا)\b"


def read_report(typed: str) -> Report:
    folded = fold(typed)
    troubles = frozenset(kind for kind, cues in _CUES.items() if any(re.search(cue, folded) for cue in cues))
    if re.search(_TOMORROW, folded):  # a delay is for the job at hand
        troubles -= {Trouble.DELAY}
    return Report(troubles, _read_length(typed) if Trouble.DELAY in troubles else None)


def _read_length(typed: str) -> int | None:
    """Return the one length of time in the text. Where there are several, the person must be asked."""
    text = read_spans(typed)
    match text.all("LENGTH") or text.all("NUMBER", "CLOCK"):
        case [word] if word.meaning == "LENGTH":
            return numbers.minutes_in(word.parts)
        case [word] if word.meaning == "NUMBER":
            return int(word.parts["hour"])
    return None


def read_times_of_day(typed: str) -> list[int]:
    """Read a lone time such as "9:12" or "quarter past 4", as the minutes after midnight that it may mean."""
    text = read_spans(typed)
    part = next((word.parts["part"] for word in text.all("PART")), None)
    match text.all("CLOCK", "NUMBER", "LENGTH", "DOUBT", "OTHER_DAY"):
        case [word] if word.meaning in ("CLOCK", "NUMBER"):
            with suppress(Unreadable):
                return times_of_day(word.parts, part)
    return []
