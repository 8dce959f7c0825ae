"""The days that the pieces of a phrase name together."""

from calendar import MONDAY, SATURDAY
from datetime import date, timedelta

from bot.parsing.dates import dates_of
from bot.parsing.pieces import Piece, Pieces
from bot.parsing.refusal import Reason, Unreadable
from bot.parsing.vocabulary import WEEKDAYS

# One meaning of a phrase: the first of these dates on which the time has not passed, else the last.
Occurrences = tuple[date, ...]

_DAYS_AHEAD = {"yesterday": -1, "today": 0, "tomorrow": 1, "overmorrow": 2}
_WEEK = timedelta(weeks=1)


def named_days(pieces: Pieces, today: date, horizon_days: int) -> list[Occurrences]:
    """One entry for each meaning, and none when no day is named."""
    named = [dates_of(pieces["date"], today)] if "date" in pieces else []
    if day := pieces.get("day"):
        named.append({today + timedelta(_DAYS_AHEAD[day["word"]] if "word" in day else int(day["count"]))})
    weekday = pieces.get("weekday")
    if not named:
        return _weekdays(weekday, today) if weekday else []
    dates = sorted(set.intersection(*named))
    if weekday:
        dates = [each for each in dates if each.weekday() == _number(weekday)]
    if not dates:
        raise Unreadable(Reason.CONTRADICTION)
    bookable = [each for each in dates if 0 <= (each - today).days <= horizon_days]
    return [(each,) for each in bookable or dates]


def _weekdays(piece: Piece, today: date) -> list[Occurrences]:
    coming = _first(_number(piece), today)
    which = piece.get("week") or piece.get("following")
    if not which:
        return [(coming, coming + _WEEK)]
    # "later" stands for the Persian words, and the Iranian week begins on Saturday.
    next_week = _first(SATURDAY if "later" in which else MONDAY, today + timedelta(1))
    in_next_week = _first(_number(piece), next_week)
    if "following" in piece and today < coming < in_next_week:
        return [(coming,), (in_next_week,)]  # said on a Monday, "next Friday" means either
    return [(in_next_week,)]


def _first(weekday: int, start: date) -> date:
    return start + timedelta((weekday - start.weekday()) % 7)


def _number(piece: Piece) -> int:
    return list(WEEKDAYS).index(piece["weekday"])
