"""Values that may differ by weekday and by date, and reading them from the config."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Generic, TypeVar

from core.phrases import Phrase
from core.site.clock import Period
from core.site.values import either_date, listed, period, shown, traffic_factor, weekdays

Periods = tuple[Period, ...]  # in minutes after midnight; one that ends the next morning goes past 1440
Factors = tuple[tuple[Period, float], ...]  # how many times as long a drive takes in each period
Value = TypeVar("Value")


@dataclass(frozen=True)
class Week(Generic[Value]):
    """A date beats a weekday, and a shorter run of dates a longer one."""

    by_weekday: tuple[Value | None, ...] = (None,) * 7
    by_date: tuple[tuple[date, date, Value], ...] = ()

    def on(self, day: date) -> Value | None:
        """Return that day's value, or None for a day that is not named."""
        dated = (value for first, last, value in self.by_date if first <= day <= last)
        return next(dated, self.by_weekday[day.weekday()])


def one_a_day(value: object) -> Week[Periods]:
    return _read_week(value, lambda written: () if written == "off" else (period(written),))


def many_a_day(value: object) -> Week[Periods]:
    return _read_week(value, lambda written: () if written == "off" else tuple(map(period, listed(written))))


def read_traffic(value: object) -> Week[Factors]:
    """Read factors by period. Periods that stand under no day hold for the days that are not named."""
    if isinstance(value, Week):
        return value
    table = _require_table(value)
    days = {key: day for key, day in table.items() if _names_days(key, day)}
    usual = _read_factors({key: factor for key, factor in table.items() if key not in days})
    named = _read_week(days, _read_factors)
    return Week(tuple(usual if day is None else day for day in named.by_weekday), named.by_date)


def _names_days(key: str, value: object) -> bool:
    """Tell days from a period. A key such as "7.00-9.30" is a period if it has a factor."""
    is_period = ":" in key or (re.match(r"\s*\d\d?\b", key) and not isinstance(value, dict))
    return not is_period


def _require_table(value: object) -> dict[str, object]:
    if not isinstance(value, dict):
        raise ValueError(
            Phrase(
                '{value} is not a table of periods; write it as {{ "07:00-09:30" = 1.6 }}', value=shown(value)
            )
        )
    return value


def _read_factors(value: object) -> Factors:
    table = _require_table(value)
    periods = sorted((period(key), key) for key in table)
    if any(isinstance(factor, dict) for factor in table.values()):
        raise ValueError(
            Phrase('the days go outside the periods; write {{ "sat-wed" = {{ "07:00-09:30" = 1.6 }} }}')
        )
    for (earlier, first), (later, second) in pairwise(periods):
        if later[0] < earlier[1]:
            raise ValueError(
                Phrase(
                    "{value} and {other} overlap; let each minute have one factor",
                    value=shown(first),
                    other=shown(second),
                )
            )
    return tuple((clock, traffic_factor(table[key])) for clock, key in periods)


def _read_week(value: object, read_day: Callable[[object], Value]) -> Week[Value]:
    if not isinstance(value, dict):
        return value if isinstance(value, Week) else Week((read_day(value),) * 7)
    by_weekday: dict[int, Value] = {}
    by_date: list[tuple[date, date, Value]] = []
    for key, written in value.items():
        if re.search(r"\d", key):
            by_date.append((*date_run(key), read_day(written)))
            continue
        for day in weekdays(key):
            if day in by_weekday:
                raise ValueError(
                    Phrase(
                        "{value} names a weekday that another key names too; name each once", value=shown(key)
                    )
                )
            by_weekday[day] = read_day(written)
    by_date.sort(key=lambda run: run[1] - run[0])
    return Week(tuple(map(by_weekday.get, range(7))), tuple(by_date))


def date_run(key: str) -> tuple[date, date]:
    first, _, last = re.sub(r" *(\.\.|\bتا\b|\bالی\b|\bto\b) *", "..", key).partition("..")
    run = either_date(first), either_date(last or first)
    if run[0] > run[1]:
        raise ValueError(
            Phrase('{value} ends before it starts; write it as "2027-03-01..2027-03-20"', value=shown(key))
        )
    return run
