"""All that a message says about a ride. Any part may be missing."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime

from bot.parsing import numbers, places, times
from bot.parsing.refusal import Reason, Unreadable
from bot.parsing.spans import DAYS, find_spans, read_spans
from bot.parsing.stations import Directory, StationMatch
from bot.parsing.vocabulary import WEEKDAYS
from bot.parsing.when import Context, When
from bot.parsing.words import STRANGE, Text, Word
from core.roads.periods import find_weekend
from core.site.config import Site
from core.text import fold


@dataclass(frozen=True)
class Line:
    places: dict[str, StationMatch] = field(default_factory=dict)  # origin, destination and final
    when: When | None = None
    party: int | None = None
    more_people: int = 0  # than so far, or fewer
    accompanied: bool = False  # "we", without a number
    round_trip: bool | None = None
    stay: tuple[int, ...] = ()  # minutes; several mean that the person must be asked which
    until: tuple[int, ...] = ()  # or the times of day at which the stay may end
    stay_longer: int = 0  # minutes, or shorter
    stay_is_vague: bool = False  # "all day", "back in the evening"
    weekdays: tuple[int, ...] | None = None  # on which to ride every week. With none, the working days
    reply: str = ""  # "yes", "no" or "cancel", when that is all it says
    unread: str = ""  # what could matter but was not understood, as it was typed
    reason: Reason | None = None


def read_line(typed: str, context: Context) -> Line:
    """Read a typed request. Never raise: the planner decides whether the ride is possible."""
    text, directory = Text(typed), Directory(context.site)
    places.find_whole_names(text, directory)
    text.translate()
    places.find_near_names(text, directory)
    find_spans(text, at_offer=context.asked == "reply")
    if text.all("cancel") and text.all("PLACE", "CLOCK", "KIND", "back", *DAYS):  # of a booked ride
        return Line(unread=typed, reason=Reason.NOT_UNDERSTOOD)
    if text.all("reschedule") and not context.asked and len(text.all("PLACE")) < 2:  # a booked ride too
        return Line(unread=typed, reason=Reason.NOT_UNDERSTOOD)
    if reply := _reply(text):
        return Line(reply=reply)
    ends = places.read_ends(text, directory, context.asked)
    numbers.settle(text, context)
    party, more, stay = numbers.party(text), numbers.count_more_people(text), numbers.stay(text)
    longer, is_vague = numbers.count_minutes_longer(text), times.find_vague_return(text, context)
    when, until = times.read(text, context)
    round_trip = _round_trip(text, returns=bool(stay or until or longer or is_vague or "final" in ends))
    unread, reason = text.unread or ("", None)
    return Line(
        ends,
        when,
        party if party is None else party + more,
        more if party is None else 0,
        party is None and not more and bool(text.all("we", "others")),
        round_trip,
        stay,
        until,
        longer,
        is_vague and not (stay or until),
        _read_weekdays(text, when, context),
        unread=unread,
        reason=reason,
    )


def _read_weekdays(text: Text, when: When | None, context: Context) -> tuple[int, ...] | None:
    """Read "every monday and thursday", "sat to wed", "daily", "weekly" or "on weekdays"."""
    for word in text.all("REPEAT")[:1]:
        if "all" in word.parts:
            return tuple(range(7))
        time = next(iter(when.instants), None) if when else context.time
        if "same" in word.parts:
            return (context.site.day_of(time or context.now).weekday(),)
        days, is_a_run = list[int](), False
        for name in word.parts.get("days", "").split():
            if name in WEEKDAYS:
                day = list(WEEKDAYS).index(name)
                days += [(days[-1] + n) % 7 for n in range(1, (day - days[-1]) % 7)] if is_a_run else []
                days.append(day)
            is_a_run = name in ("to", "till")
        return tuple(sorted(set(days)))
    return None


def list_working_days(site: Site) -> tuple[int, ...]:
    """List the weekdays that the site serves, less its country's days off."""
    return (
        tuple(day for day in site.service.days if day not in find_weekend(site.timezone)) or site.service.days
    )


def read_reply(typed: str) -> str:
    """Return "yes", "no" or "cancel" if that is all that the text says."""
    text = Text(typed)
    text.translate()
    find_spans(text, at_offer=True)
    return _reply(text)


def begins_with_yes(typed: str) -> bool:
    """Tell whether it agrees, as "yes, cancel it" does. A text with no words, such as 👍, counts too."""
    return not any(map(str.isalnum, typed)) or [word.meaning for word in read_spans(typed).words[:1]] == [
        "yes"
    ]


def read_amount(typed: str) -> float | None:
    """Read a sum of money, whose thousands may be set apart."""
    written = re.sub(r"(?<=\d)[,٬، ](?=\d{3}(?!\d))", "", fold(typed)).replace("٫", ".").replace(",", ".")
    return float(written) if re.fullmatch(r"[0-9]{1,15}(?:\.[0-9]+)?", written) else None


def _reply(text: Text) -> str:
    """Return "yes", "no", "cancel" or "". A yes or a no counts only alone, unlike "ok, let me think"."""
    if text.all("cancel") and not text.all("DENIAL"):
        return "cancel"
    said = {word.meaning for word in text.words[:1]} | {word.meaning for word in text.words} - {"is"}
    return said.pop() if said in ({"yes"}, {"no"}) and not re.search("[?؟]", text.typed) else ""


def _round_trip(text: Text, returns: bool) -> bool | None:
    kinds = {"one_way" not in word.parts for word in text.all("KIND")}
    if returns or any(text.precedes(word, "$|by") for word in text.all("back")):
        kinds.add(True)
    if len(kinds) > 1:
        text.doubt(text.words, Reason.CONTRADICTION)
    return kinds.pop() if len(kinds) == 1 else None


def read_when(typed: str, site: Site, now: datetime, day: date | None = None) -> When:
    """Read a day or a time. Use `day` if the text names none."""
    line = read_line(typed, Context(site, now, "when", day))
    if line.reason or not line.when or line.party is not None or line.weekdays is not None:
        raise Unreadable(line.reason or Reason.NOT_UNDERSTOOD)
    return line.when


def read_minutes(typed: str) -> int:
    """Read a length of time: "45", "1h30", "1:30", "1.5 hours", "نیم ساعت"."""
    text = read_spans(typed)
    numbers.clocks_as_lengths(text)
    match text.all("LENGTH", "NUMBER", "CLOCK", "DOUBT", "OTHER_DAY", "PARTY", "day", *DAYS):
        case [Word("LENGTH") as length]:
            return numbers.minutes_in(length.parts)
        case [Word("NUMBER") as number] if not text.precedes(number, STRANGE):
            return int(number.parts["hour"])
    raise Unreadable


def means_stop(typed: str) -> bool:
    """Tell whether the text is only "cancel", or a word that means the same."""
    text = Text(typed)
    text.translate()
    return [word.meaning for word in text.words] == ["cancel"]
