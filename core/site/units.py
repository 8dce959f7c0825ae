"""The units in which a spreadsheet gives the length of a road."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from core.files.tables import NOTHING
from core.phrases import Phrase
from core.site.clock import DAY
from core.site.durations import duration
from core.site.values import number, shown
from core.text import fold

MOST_KILOMETRES = 5000


class Unit(NamedTuple):
    """One of it is `size` minutes or kilometres. `words` state it."""

    table: str
    size: float
    name: str
    words: str


SECONDS = Unit("minutes", 1 / 60, Phrase("seconds"), r"\b(secs?|seconds|ثانیه)\b|[(\[]s[)\]]|^duration s$")
HOURS = Unit(
    "minutes",
    60,
    Phrase("hours"),
    r"^(hours|ساعت)$|\bin hours\b|[(\[](h|hrs?|hours?|ساعت)[)\]]|\b(به|حسب) ساعت\b",
)
MINUTES = Unit("minutes", 1, Phrase("minutes"), r"\b(min|mins|minutes?|دقیقه)\b")
KILOMETRES = Unit("km", 1, Phrase("kilometres"), r"\b(kms?|kilomet(er|re)s?|کیلومتر)\b")
METRES = Unit("km", 0.001, Phrase("metres"), r"\b(met(er|re)s|متر)\b|distances? [(\[]?m\b")
MILES = Unit("km", 1.609344, Phrase("miles"), r"\b(miles|مایل)\b")

_TIME = re.compile(r"\b(times?|durations?|زمان|مدت|زمانی)\b")
_DISTANCE = re.compile(r"\b(distances?|مسافت|فاصله|فواصل)\b")
_BLANK = (*NOTHING, "x")


def find_stated_unit(labels: Iterable[str], by_subject: bool = True) -> Unit | None:
    """Find the unit that a title or a heading states. Failing that, its subject may suggest the usual one."""
    texts = [fold(label[:200]).replace("_", " ") for label in labels]
    for unit in (MINUTES, SECONDS, HOURS, KILOMETRES, METRES, MILES):
        if any(re.search(unit.words, text) for text in texts):
            return unit
    subjects = (_TIME, MINUTES), (_DISTANCE, KILOMETRES)
    return next((unit for words, unit in subjects if by_subject and any(map(words.search, texts))), None)


def read_road(cell: str, unit: Unit, to_itself: bool = False) -> float | None:
    """Read minutes or kilometres. Return None for a cell that is left empty."""
    if fold(cell) in _BLANK:
        return None
    amount = _read_km(cell, unit) if unit.table == "km" else _read_minutes(cell, unit)
    if to_itself and amount:
        raise ValueError(
            Phrase("{value} suggests that the row has slipped; leave this cell empty or 0", value=shown(cell))
        )
    if to_itself:
        return None
    if unit.table == "km" and amount is None:
        raise ValueError(
            Phrase(
                "{value} is not a distance; write {unit}, up to {most} km",
                value=shown(cell),
                unit=unit.name,
                most=MOST_KILOMETRES,
            )
        )
    if unit.table == "minutes" and (
        not amount or (number(cell) < 1 and unit is MINUTES)
    ):  # 0.75 will be hours
        if unit is MINUTES:
            raise ValueError(
                Phrase(
                    "{value} is not a travel time; write minutes from 1 to {most}",
                    value=shown(cell),
                    most=DAY,
                )
            )
        raise ValueError(
            Phrase(
                "{value} is not a travel time; write {unit}, up to 24 hours",
                value=shown(cell),
                unit=unit.name,
            )
        )
    return amount


def _read_minutes(cell: str, unit: Unit) -> int | None:
    written, has_own_unit = re.subn(r" ?(s|secs?|seconds?|ثانیه)$", "", fold(cell))
    if (has_own_unit or unit is SECONDS) and 0 <= (seconds := number(written)) <= 60 * DAY:
        return math.ceil(seconds / 60)
    with suppress(ValueError):
        return duration(cell, in_hours=unit is HOURS)
    return None


def _read_km(cell: str, unit: Unit) -> float | None:
    written, has_own_unit = re.subn(r" ?(kms?|کیلومتر)$", "", fold(cell))
    size = 1 if has_own_unit else unit.size
    has_decimals = size >= 1 and re.fullmatch(r"\d+\.\d{3}", written)  # no road is thousands long
    km = size * (float(written) if has_decimals else number(written))
    return round(km, 3) if 0 <= km <= MOST_KILOMETRES else None
