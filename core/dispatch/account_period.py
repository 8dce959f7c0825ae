"""The days that an account covers. A year tells its calendar."""

import re
from datetime import date

from persiantools.jdatetime import JalaliDate

from core.site.calendar import ONE_DAY
from core.site.values import calendar_date
from core.text import fold

MOST_DAYS = 366


def year_and_month(day: date, jalali: bool) -> tuple[int, int]:
    there = JalaliDate(day) if jalali else day  # type: ignore[no-untyped-call]
    return there.year, there.month


def find_month(day: date, jalali: bool) -> tuple[date, date]:
    return _month(*year_and_month(day, jalali))


def find_month_before(day: date, jalali: bool) -> tuple[date, date]:
    return find_month(find_month(day, jalali)[0] - ONE_DAY, jalali)


def find_period_before(first: date, last: date) -> tuple[date, date]:
    """Return the month before a whole month, or else as many days before."""
    for jalali in (False, True):
        if find_month(first, jalali) == (first, last):
            return find_month_before(first, jalali)
    return first - (last - first) - ONE_DAY, first - ONE_DAY


def parse_month(text: str) -> tuple[date, date]:
    match = re.fullmatch(r"(\d{4})[-/.](0?[1-9]|1[0-2])", fold(text))
    if not match:
        raise ValueError("this is not a month; write the year first, as in 2027-01 or 1405-10")
    return _month(int(match[1]), int(match[2]))


def _month(year: int, month: int) -> tuple[date, date]:
    return calendar_date(year, month, 1), calendar_date(year + month // 12, month % 12 + 1, 1) - ONE_DAY


def find_whole_month(first: date, last: date) -> tuple[int, int] | None:
    """Return the year and the month, if the days are exactly one month of either calendar."""
    for jalali in (False, True):
        before, start, end, after = (
            year_and_month(day, jalali) for day in (first - ONE_DAY, first, last, last + ONE_DAY)
        )
        if before != start == end != after:
            return start
    return None
