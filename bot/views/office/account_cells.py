"""What the account's sheets share: columns, and values as cells."""

from datetime import date, datetime
from functools import cache, lru_cache

from markupsafe import Markup
from persiantools.jdatetime import JalaliDate

from bot.views.voice import Voice
from core.files.xlsx import Column, Kind
from core.site.clock import instant_of

_WIDTHS = {Kind.TEXT: 22, Kind.DATE: 12}


def column(heading: Markup, kind: Kind = Kind.COUNT, width: int = 0) -> Column:
    return Column(heading.unescape(), kind, width or _WIDTHS.get(kind, 12))


@lru_cache(1024)
def jalali(day: date) -> str:
    there = JalaliDate(day)  # type: ignore[no-untyped-call]
    return f"{there.year}/{there.month:02}/{there.day:02}"


def day_columns(t: Voice) -> list[Column]:
    """Make the date columns. The Jalali date is text, since spreadsheets may not show that calendar."""
    return [column(t("Date"), Kind.DATE), *([column(t("Jalali date"), Kind.TEXT, 13)] if t.persian else [])]


def day_cells(t: Voice, day: date) -> tuple[date | str, ...]:
    return (day, jalali(day)) if t.persian else (day,)


class Cells:
    """Each is worked out once, since a year's rides repeat them so often."""

    def __init__(self, t: Voice) -> None:
        self._zone = t.site.zone
        self.time = cache(self._time)
        self.station = cache(lambda name: t.station(name).unescape())
        self.no_department = t("No department").unescape()
        self.unknown = t("Not on record").unescape()

    def _time(self, minute: int | None) -> datetime | None:
        return None if minute is None else instant_of(minute).astimezone(self._zone).replace(tzinfo=None)
