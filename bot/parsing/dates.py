"""The dates that the span of a date can mean, in the Gregorian and the Jalali calendar."""

import re
from datetime import date

from persiantools.jdatetime import JalaliDate

from bot.parsing.refusal import Reason, Unreadable
from bot.parsing.vocabulary import GREGORIAN_MONTHS, JALALI_MONTHS
from bot.parsing.words import Parts

_GREGORIAN_YEARS = range(1900, 2200)
_JALALI_YEARS = range(1300, 1500)  # the two never overlap, so a year tells its calendar
_MONTH_NUMBERS = {
    name: number for months in (GREGORIAN_MONTHS, JALALI_MONTHS) for number, name in enumerate(months, 1)
}
_YEARS_TO_A_LEAP_DAY = 8


def dates_of(parts: Parts, today: date) -> set[date]:
    """Return the dates that the parts may mean. A date without a year is its next occurrence."""
    if "numbers" in parts:
        found = _numeric(re.split("[./-]", parts["numbers"]), today)
    elif "ordinal" in parts:
        year = _this_year(today, jalali=parts["ordinal"] == "om")
        each_month = [
            _date(year + ahead, month, int(parts["day"])) for ahead in (0, 1) for month in range(1, 13)
        ]
        found = [_earliest(each_month, today)]
    else:
        month, day = _MONTH_NUMBERS[parts["month"]], int(parts["day"])
        if "year" in parts:
            found = [_date(int(parts["year"]), month, day)]
        else:
            found = [_next(month, day, today, jalali=parts["month"] in JALALI_MONTHS)]
    if dates := {each for each in found if each}:
        return dates
    raise Unreadable(Reason.NO_SUCH_DATE)


def _numeric(written: list[str], today: date) -> list[date | None]:
    if len(written) == 2:
        a, b = map(int, written)
        return [_next(*pair, today, jalali) for pair in ((a, b), (b, a)) for jalali in (False, True)]
    a, b, c = map(int, written)
    if len(written[0]) > 2:
        return [_date(a, b, c)]
    if len(written[2]) > 2:
        return [_date(c, b, a), _date(c, a, b) if c in _GREGORIAN_YEARS else None]
    # A two-digit year could be any of the numbers: only the years around this one make sense.
    guesses = [_date(2000 + c, b, a), _date(2000 + c, a, b), _date(1400 + a, b, c), _date(1400 + c, b, a)]
    return [each for each in guesses if each and abs((each - today).days) <= 366]


def _next(month: int, day: int, today: date, jalali: bool) -> date | None:
    year = _this_year(today, jalali)
    return _earliest([_date(year + ahead, month, day) for ahead in range(_YEARS_TO_A_LEAP_DAY + 1)], today)


def _earliest(dates: list[date | None], today: date) -> date | None:
    return min((each for each in dates if each and each >= today), default=None)


def _this_year(today: date, jalali: bool) -> int:
    return JalaliDate(today).year if jalali else today.year  # type: ignore[no-untyped-call]


def _date(year: int, month: int, day: int) -> date | None:
    try:
        if year in _JALALI_YEARS:
            return JalaliDate(year, month, day).to_gregorian()  # type: ignore[no-untyped-call]
        return date(year, month, day) if year in _GREGORIAN_YEARS else None
    except ValueError:
        return None
