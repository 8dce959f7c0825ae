"""The days that the spans of a text name together."""

from calendar import MONDAY, SATURDAY
from datetime import date, timedelta

from bot.parsing.dates import dates_of
from bot.parsing.refusal import Reason, Unreadable
from bot.parsing.vocabulary import WEEKDAYS
from bot.parsing.words import Parts, Text

# One meaning of a phrase: the first of these dates on which the time has not passed, else the last.
Occurrences = tuple[date, ...]

_DAYS_AHEAD = {"yesterday": -1, "today": 0, "tomorrow": 1, "overmorrow": 2}
_WEEK = timedelta(weeks=1)


def named_days(text: Text, today: date, chosen: date, horizon_days: int) -> list[Occurrences]:
    """List the days that the text names, with one entry for each meaning."""
    named = [dates_of(word.parts, today) for word in text.all("DATE")]
    for day in (word.parts for word in text.all("DAY")):
        ahead = _DAYS_AHEAD[day["word"]] if "word" in day else int(day["count"])
        named.append({(chosen if "later" in day else today) + timedelta(ahead)})
    weekdays = [word.parts for word in text.all("WEEKDAY")]
    if not named and len(set(map(_number, weekdays))) < 2:
        return _weekdays(weekdays[0], today) if weekdays else []
    dates = sorted(set.intersection(*named or [set()]))
    dates = [each for each in dates if all(each.weekday() == _number(weekday) for weekday in weekdays)]
    if not dates:
        raise Unreadable(Reason.CONTRADICTION)
    bookable = [each for each in dates if 0 <= (each - today).days <= horizon_days]
    return [(each,) for each in bookable or dates]


def _weekdays(parts: Parts, today: date) -> list[Occurrences]:
    coming = _first(_number(parts), today)
    which = parts.get("week") or parts.get("following")
    if not which:
        return [(coming, coming + _WEEK)]
    # Only English says "next", and the Iranian week begins on Saturday.
    next_week = _first(MONDAY if "next" in which else SATURDAY, today + timedelta(1))
    in_next_week = _first(_number(parts), next_week)
    if "following" in parts and today < coming < in_next_week:
        return [(coming,), (in_next_week,)]  # said on a Monday, "next Friday" means either
    return [(in_next_week,)]


def _first(weekday: int, start: date) -> date:
    return start + timedelta((weekday - start.weekday()) % 7)


def _number(parts: Parts) -> int:
    return list(WEEKDAYS).index(parts["weekday"])
