"""Dates with times, as spreadsheets in different countries write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

from core.site.values import calendar_date, shown, weekdays
from core.text import fold

_FIX = "write it as 2027-01-04 08:05"
_GREGORIAN = "january february march april may june july august september october november december"
_JALALI = "فروردین اردیبهشت خرداد تیر مرداد شهریور مهر ابان اذر دی بهمن اسفند"
_GREGORIAN_MONTHS = {
    name[:length]: month for month, name in enumerate(_GREGORIAN.split(), 1) for length in (3, 4, None)
}
_JALALI_MONTHS = {name: month for month, name in enumerate(_JALALI.split(), 1)}

_ISO = re.compile(r"20\d\d-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?", re.ASCII)
_TIME = (
    r"(?:at |ساعت )?(?P<hour>\d\d?)(?:[:.](?P<rest>\d\d(?::\d\d(?:\.\d+)?)?)|(?= ?(?:[ap]\.?m|صبح|عصر)))"
    r" ?(?:(?P<am>a\.?m\.?|ق[. ]?ظ|صبح)|(?P<pm>p\.?m\.?|ب[. ]?ظ|عصر|بعد ?از ?ظهر))?"
    r" ?(?P<offset>z|[-+]\d\d(?::?\d\d)?)?"
)
_TIME_ALONE = re.compile(_TIME)
_TIME_LAST = re.compile(rf"(?P<date>.+?)(?:t|,? (?:- )?){_TIME}")
_TIME_FIRST = re.compile(rf"{_TIME},? (?:- |on )?(?P<date>.*\d[-/., ].+)")
_WEEKDAY = re.compile(
    r"\(?\b((?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?:(?:یک|دو|سه|چهار|پنج) ?)?شنبه|جمعه)\b[.,)]*"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_YEAR_LAST = re.compile(r"\b(\d\d?)([-/.])(\d\d?)\2(\d{4})")
_DAY_MONTH = re.compile(r"(?P<day>\d\d?)[- ](?P<month>[^\W\d]+)[.,]?[- ](?P<year>\d{4})")
_MONTH_DAY = re.compile(r"(?P<month>[^\W\d]+)\.? (?P<day>\d\d?),? (?P<year>\d{4})")


class Moments:
    """Reads the times of one file, in which a date such as 25/01/2027 settles what 01/02/2027 means."""

    def __init__(self, cells: Iterable[str], zone: ZoneInfo) -> None:
        self._zone = zone
        self._day_first = self._month_first = False
        for cell in cells:
            if not _ISO.fullmatch(cell) and (match := _YEAR_LAST.search(fold(cell))):
                first, second = int(match[1]), int(match[3])
                self._day_first |= second <= 12 < first <= 31
                self._month_first |= first <= 12 < second <= 31

    def read(self, cell: str, day: date | None = None) -> datetime:
        """Read an instant, in UTC. A time with no offset is the site's, and one with no date is on `day`."""
        moment = self._parse(cell, day)
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=self._zone)
            if _is_at_clock_change(moment):
                raise ValueError(
                    f"{shown(cell)} is skipped or repeated by a clock change in {self._zone.key};"
                    f" add its offset from UTC, as in {moment.isoformat(' ', 'minutes')}"
                )
        return moment.astimezone(UTC)

    def day(self, cell: str) -> date:
        """Read a cell in a column of dates, ignoring any time of day."""
        written = _strip_weekday(cell)
        match = _TIME_LAST.fullmatch(written)
        return _check_weekday(cell, self._read_date(match["date"] if match else written))

    def _parse(self, cell: str, day: date | None) -> datetime:
        if _ISO.fullmatch(cell):  # the usual form, some ten times faster than the general way
            with suppress(ValueError):
                return datetime.fromisoformat(cell)
        written = _strip_weekday(cell)
        _refuse_serial_number(written)
        if match := _TIME_LAST.fullmatch(written) or _TIME_FIRST.fullmatch(written):
            day = self._read_date(match["date"])
        elif not day:
            raise ValueError(f"{shown(cell)} is not a date with a time; {_FIX}")
        elif not (match := _TIME_ALONE.fullmatch(f"{written}:00" if written.isdecimal() else written)):
            raise ValueError(f"{shown(cell)} is not a time; {_FIX}, or as 08:05")
        return datetime.combine(_check_weekday(cell, day), _read_time(match))

    def _read_date(self, written: str) -> date:
        _refuse_serial_number(written)
        if match := _YEAR_FIRST.fullmatch(written):
            return calendar_date(*map(int, match.groups()))
        if match := _YEAR_LAST.fullmatch(written):
            return self._read_year_last(match)
        if match := _DAY_MONTH.fullmatch(written) or _MONTH_DAY.fullmatch(written):
            year = int(match["year"])
            if month := (_JALALI_MONTHS if year < 1500 else _GREGORIAN_MONTHS).get(match["month"]):
                return calendar_date(year, month, int(match["day"]))
        raise ValueError(f"{shown(written)} is not a date with a four-digit year; {_FIX}")

    def _read_year_last(self, match: re.Match[str]) -> date:
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        if self._day_first and self._month_first:
            raise ValueError(f"the file has both day-first and month-first dates; {_FIX} throughout")
        if self._month_first:
            return calendar_date(year, first, second)
        # No country puts the month first in a date with dots, or in a Jalali one.
        if self._day_first or first == second or match[2] == "." or year < 1500:
            return calendar_date(year, second, first)
        raise ValueError(
            f"{shown(match[0])} is ambiguous: no date in the file shows if the day or the month is first;"
            f" {_FIX}"
        )


def is_time_of_day(cell: str) -> bool:
    """Tell whether the cell is a time with no date."""
    return bool(_TIME_ALONE.fullmatch(fold(cell)))


def _strip_weekday(cell: str) -> str:
    return " ".join(_WEEKDAY.sub(" ", fold(cell)).split()).strip(" ,-")


def _check_weekday(cell: str, day: date) -> date:
    if (named := _WEEKDAY.search(fold(cell))) and day.weekday() not in weekdays(named[1]):
        raise ValueError(f"{shown(cell)} is a {day:%A}; correct the date or the weekday")
    return day


def _refuse_serial_number(written: str) -> None:
    if re.fullmatch(r"\d{5}([.,]\d+)?", written):
        raise ValueError(f"{shown(written)} is a spreadsheet's serial number; format the column as dates")


def _read_time(match: re.Match[str]) -> time:
    hour = int(match["hour"])
    if match["pm"] and 1 <= hour < 12:
        hour += 12
    elif match["am"] and hour == 12:
        hour = 0
    with suppress(ValueError):
        if not (match["am"] and hour > 12):
            return time.fromisoformat(f"{hour:02}:{match['rest'] or '00'}{(match['offset'] or '').upper()}")
    raise ValueError(f"{shown(match[0])} has no such time of day; {_FIX}")


def _is_at_clock_change(local: datetime) -> bool:
    return local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()


def write_moment(instant: datetime, zone: ZoneInfo) -> datetime | str:
    """Return the local time, or text with the offset where that would not read back the same."""
    local = instant.astimezone(zone)
    return (
        local.isoformat(" ")
        if local.microsecond or _is_at_clock_change(local)
        else local.replace(tzinfo=None)
    )
