"""Lengths of time, as a spreadsheet's cells hold them."""

import math
import re

from core.site.clock import DAY
from core.site.values import number, shown
from core.text import fold

_CLOCK = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?(?: ?h)?")
_UNITS = re.compile(
    r"(?:(?P<hours>[\d.,]+) ?(?:h|hrs?|hours?|ساعت)\.?(?: and| و)? ?)?"
    r"(?:(?P<minutes>[\d.,]+) ?(?:m|mins?|minutes?|دقیقه)?\.?)?"
)


def duration(cell: str, in_hours: bool = False) -> int:
    """Read whole minutes. A cell's own unit counts before `in_hours`, which is for a bare number."""
    written = fold(cell)
    if match := _CLOCK.fullmatch(written):
        hours, minutes = float(match[1]), int(match[2]) + int(match[3] or 0) / 60
    elif not math.isnan(amount := number(written)):
        hours, minutes = (amount, 0) if in_hours else (0, amount)
    elif len(written) < 40 and (match := _UNITS.fullmatch(written)) and written:
        hours, minutes = number(match["hours"] or 0), number(match["minutes"] or 0)
    else:
        hours = minutes = math.nan
    if not 0 <= 60 * hours + minutes <= DAY:
        example = "hours, such as 1.5" if in_hours else "minutes, such as 90"
        raise ValueError(f"{shown(cell)} is not a duration; write {example}, or 1:30, up to 24 hours")
    return round(60 * hours) + math.ceil(minutes)  # 0.67 hours is 40 minutes
