"""Reading the times and the days that an admin types, as a rider's are read."""

from datetime import date, datetime
from typing import NamedTuple

from bot import parsing
from bot.handlers.turn import Turn
from bot.views import general, problems
from core.site.calendar import ONE_DAY
from core.site.clock import instant_of
from core.site.week import date_run

MOST_DAYS = 366


class Span(NamedTuple):
    start: datetime | None
    end: datetime | None


class Unclear(Exception):
    """The text gives no single time. `day` is one that it does name."""

    def __init__(self, problem: str, day: date | None = None) -> None:
        self.problem, self.day = problem, day


def read_span(turn: Turn, text: str, start: datetime | None, day: date | None) -> Span:
    """Read a start, an end or both. With the `start` known, a lone time is the end."""
    written = parsing.split_span(text)
    if written.minutes:
        start = _read_time(turn, written.start, day, False) if written.start else start or turn.office.now
        return Span(start, start + written.minutes * parsing.MINUTE)
    if start and not written.end:
        return Span(start, _read_time(turn, written.start, day or turn.site.day_of(start), True))
    start = _read_time(turn, written.start, day, False) if written.start else start or turn.office.now
    return Span(start, _read_time(turn, written.end, turn.site.day_of(start), True) if written.end else None)


def _read_time(turn: Turn, text: str, day: date | None, is_end: bool) -> datetime:
    """A bare day means the start or the end of its hours."""
    site, t = turn.site, turn.t
    try:
        when = parsing.read_when(text, site, turn.said_at, day)
    except parsing.Unreadable as error:
        raise Unclear(problems.unreadable(t, error.reason, text)) from None
    if when.days and parsing.names_part_of_day(text):
        raise Unclear(problems.which_hour(t, when.days[0]), when.days[0])
    readings = when.instants or [instant_of(site.calendar.hours(one)[is_end]) for one in when.days]
    if len(readings) > 1:
        raise Unclear(problems.ambiguous(t, map(t.moment, readings)))
    return readings[0]


def day_called(turn: Turn, text: str) -> date | None:
    """Today, unless the text names a day. Says so itself when it names none, or several."""
    try:
        return _read_day(turn, text) if text else turn.office.today
    except Unclear as unclear:
        turn.show(general.plain(unclear.problem))
        return None


def _read_day(turn: Turn, text: str) -> date:
    try:
        when = parsing.read_when(text, turn.site, turn.said_at)
    except parsing.Unreadable as error:
        raise Unclear(problems.unreadable(turn.t, error.reason, text)) from None
    days = when.days or sorted(set(map(turn.site.day_of, when.instants)))
    if len(days) > 1:
        raise Unclear(problems.ambiguous(turn.t, map(turn.t.day, days)))
    return days[0]


def read_days(turn: Turn, text: str) -> list[date]:
    """Read a day or a run of days, in words or as in the config. Raise ValueError if it is none ahead."""
    try:
        first, last = date_run(text.strip())
    except ValueError:
        written = parsing.split_span(text)
        try:
            first = _read_day(turn, written.start) if written.start else turn.office.today
            last = _read_day(turn, written.end) if written.end else first
        except Unclear:
            raise ValueError(text) from None
        if written.minutes:
            last = first + (written.minutes - 1) * parsing.MINUTE
    first = max(first, turn.office.today)
    if not 0 <= (last - first).days < MOST_DAYS:
        raise ValueError(text)
    return [first + n * ONE_DAY for n in range((last - first).days + 1)]
