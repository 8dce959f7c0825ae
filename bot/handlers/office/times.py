"""Reading the times and the days that an admin types, as a rider's are read."""

from datetime import date, datetime

from bot import parsing
from bot.handlers.turn import Turn
from bot.views import general, problems
from core.site.calendar import ONE_DAY
from core.site.clock import instant_of
from core.site.week import date_run

MOST_DAYS = 366


class Unclear(Exception):
    """The text gives no single time. It may still name a `day`, and the `start` of a period."""

    def __init__(self, problem: str, day: date | None = None) -> None:
        self.problem, self.day = problem, day
        self.start: datetime | None = None


def read_period(
    turn: Turn, text: str, start: datetime | None, day: date | None
) -> tuple[datetime, datetime | None]:
    """Read a start, and an end if there is one. With the `start` known, a lone time is the end.

    A `day` is one whose hour has just been asked for.
    """
    written = parsing.split_span(text)
    if start and not (written.end or written.minutes):
        written = written._replace(start="", end=written.start)
    if written.start:
        start, day = _read_start(turn, written.start, written.end, day), None
    elif day and not start:
        raise Unclear(problems.which_hour(turn.t, day), day)
    start = start or turn.office.now
    if not written.end:
        return start, start + written.minutes * parsing.MINUTE if written.minutes else None
    try:
        end = _read_time(turn, written.end, day or turn.site.day_of(start), True)
    except Unclear as unclear:
        unclear.start = start
        raise
    is_overnight = written.start and end <= start and parsing.find_day(written.end) is None
    return start, _read_time(
        turn, written.end, turn.site.day_of(start) + ONE_DAY, True
    ) if is_overnight else end


def _read_start(turn: Turn, text: str, end: str, day: date | None) -> datetime:
    """Read the start. A day that comes last ("9:00-11:00 tomorrow") counts for both ends if they fit."""
    if parsing.find_day(text) is None and parsing.find_day(end):
        ends_at = _read_time(turn, end, None, True)
        if (start := _read_time(turn, text, turn.site.day_of(ends_at), False)) < ends_at:
            return start
    return _read_time(turn, text, day, False)


def _read_time(turn: Turn, text: str, day: date | None, is_end: bool) -> datetime:
    """Read a time. A day alone means the start or the end of its service hours."""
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


def read_one_day(turn: Turn, text: str) -> date | None:
    """Return the day that the text names, or today for no text. If it is unclear, say so and return None."""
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
