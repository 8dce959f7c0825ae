"""Each value of the site as a line of text: the one spelling for storage, forms and spreadsheets."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from functools import cache
from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from core.phrases import Phrase
from core.site.clock import DAY, Period
from core.site.config import Costs, Limits, Service, Site, Station, Vehicle
from core.site.positions import read_position
from core.site.values import shown, weekdays
from core.site.week import Factors, Periods, Week
from core.text import clock_time, fold

DAY_NAMES = "mon", "tue", "wed", "thu", "fri", "sat", "sun"
OFF = "off", "closed", "تعطیل"

_PLATE = Vehicle.model_fields["plate"]  # any name that may be left out
FIELDS: dict[str, dict[str, FieldInfo]] = {
    "general": {
        key: Site.model_fields[key] for key in ("timezone", "language", "office_phone", "staff_only")
    },
    "service": Service.model_fields,
    "costs": Costs.model_fields,
    "limits": Limits.model_fields,
    "stations": {
        **{
            key: Station.model_fields[key]
            for key in ("name", "position", "aliases", "meeting_point", "formerly")
        },
        **{"name_en": _PLATE, "name_fa": _PLATE},
    },
    "vehicles": Vehicle.model_fields,
}
WEEKS = ("service", "hours"), ("service", "traffic"), ("vehicles", "shift"), ("vehicles", "breaks")

_FIRST_CLOCK = re.compile(rf"(?<![\d./-])\d\d?([:.]\d\d|(?= ?(-|–|تا|الی|to|am|pm)))|\b({'|'.join(OFF)})$")
_HALVES_OF_THE_DAY = {"am": "صبح", "pm": "عصر|بعد ?از ?ظهر|ظهر"}
_BARE_HOUR = re.compile(r"(?<![\d:.])(\d\d?)(?![\d:.])")


@cache
def _find_reader(section: str, field: str) -> TypeAdapter[Any]:
    info = FIELDS[section][field]
    annotated: Any = Annotated[info.annotation, *info.metadata, None]
    return TypeAdapter(annotated)


def read_value(section: str, field: str, text: str) -> Any:
    """Return the value as the site holds it. A ValueError gives the cause and the fix."""
    written: object = text
    if (section, field) in WEEKS:
        written = _read_week(text, _read_factors if field == "traffic" else _read_periods)
    elif field == "aliases":
        written = [line for line in text.splitlines() if line.strip()]
    elif field == "closed_dates":
        written = re.findall(r"[^\s,;]+", fold(text))
    elif field == "position":
        return read_position(text)
    try:
        return _find_reader(section, field).validate_python(written)
    except ValidationError as error:
        raise error.errors()[0]["ctx"]["error"] from None


def write_value(field: str, value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, Week):
        return _write_week(value, _write_factors if field == "traffic" else _write_periods) or "off" * (
            field == "shift"
        )
    if field in ("opens", "closes"):
        return clock_time(value)
    if field == "days":
        return _write_days(value)
    if field == "position":
        return f"{value[0]:.7f}".rstrip("0").rstrip(".") + ", " + f"{value[1]:.7f}".rstrip("0").rstrip(".")
    if isinstance(value, tuple):
        return "\n".join(map(str, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return write_number(value) if isinstance(value, float) else str(value)


def write_number(value: float) -> str:
    """Write a number, but never with three decimals, which would be refused as a possible thousand."""
    text = repr(float(value)).removesuffix(".0")
    return f"{text}0" if re.search(r"\.\d{3}$", text) else text


@cache
def write_default(section: str, field: str) -> str:
    info = FIELDS[section][field]
    return "" if info.is_required() else write_value(field, info.default)


def normalise(section: str, field: str, text: str) -> str | None:
    """Return the stored spelling of what somebody wrote. That of a default, or of nothing, is None."""
    if not fold(text):
        if FIELDS[section][field].is_required():
            raise ValueError(Phrase("this is empty; fill it in"))
        return None
    written = write_value(field, read_value(section, field, text))
    return None if written == write_default(section, field) else written


def _write_days(days: Iterable[int]) -> str:
    """Write runs, as in "sat-wed"."""
    chosen = set(days)
    runs = []
    for first in (day for day in sorted(chosen) if (day - 1) % 7 not in chosen):
        last = first
        while (last + 1) % 7 in chosen:
            last = (last + 1) % 7
        runs.append(DAY_NAMES[first] + f"-{DAY_NAMES[last]}" * (last != first))
    return ", ".join(runs) or "mon-sun"


def _write_period(period: Period) -> str:
    start, end = period
    return f"{clock_time(start)}-{clock_time(end if end <= DAY else end - DAY)}"


def _write_periods(periods: Periods) -> str:
    return ", ".join(map(_write_period, periods))


def _write_factors(factors: Factors) -> str:
    return ", ".join(f"{_write_period(period)} × {write_number(factor)}" for period, factor in factors)


def _write_week(week: Week[Any], write_day: Callable[[Any], str]) -> str:
    """Write a line for each set of like days. A line with no days holds for the whole week."""
    alike = defaultdict(list)
    for day, value in enumerate(week.by_weekday):
        if value is not None:
            alike[write_day(value) or "off"].append(day)
    lines = [text if len(days) == 7 else f"{_write_days(days)} {text}" for text, days in alike.items()]
    dated: dict[tuple[date, date], str] = {}
    for first, last, value in week.by_date:
        dated.setdefault((first, last), f"{first}{f'..{last}' * (last > first)} {write_day(value) or 'off'}")
    return "\n".join([*lines, *dated.values()])


def _read_week(text: str, read_day: Callable[[str], object]) -> dict[str, object]:
    """Return the table that a config would hold."""
    table: dict[str, object] = {}
    for line in filter(None, map(fold, re.split("[\n;؛]", text))):
        for half, persian in _HALVES_OF_THE_DAY.items():
            line = re.sub(rf"(?<=\d) ?({persian})\b", f" {half}", line)
        if not (clock := _FIRST_CLOCK.search(line)):
            raise ValueError(
                Phrase('{value} has no hours; write it as "sat-wed 08:00-16:00"', value=shown(line))
            )
        days = line[: clock.start()].removesuffix("از ").removesuffix("from ").strip(" :")
        if days in table:
            raise ValueError(
                Phrase("{value} names the same days as another line; keep one", value=shown(line))
            )
        table[days] = read_day(line[clock.start() :])
    if "" in table:
        usual = table.pop("")
        named = {day for days in table if not re.search(r"\d", days) for day in weekdays(days)}
        table |= {DAY_NAMES[day]: usual for day in range(7) if day not in named}
    return table


def _read_periods(text: str) -> object:
    periods = [_BARE_HOUR.sub(r"\1:00", part.strip()) for part in text.split(",")]
    return "off" if text in OFF else periods if periods[1:] else periods[0]


def _read_factors(text: str) -> object:
    if text in OFF:
        return {}
    parts = [re.split(r"[×x*=]", part) for part in re.split(r",(?= ?\d\d?[:.]\d\d)", text)]
    if any(len(part) != 2 for part in parts):
        raise ValueError(Phrase('{value} has no factor; write it as "07:00-09:30 x 1.5"', value=shown(text)))
    return {period.strip(): factor.strip() for period, factor in parts}
