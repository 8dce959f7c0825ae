"""Lengths of time, in the grammar's words."""

import re

_FRACTIONS = {"half": 30, "1/2": 30, "quarter": 15, "1/4": 15, "3 quarter": 45, "3/4": 45}
_FRACTION = f"(?P<fraction>{'|'.join(_FRACTIONS)})"
_HOURS = r"(?P<hours>\d{1,3})"
_UNIT = "(?:hour|h)"
_FORMS = [
    r"(?P<minutes>\d{1,5}) min",
    rf"{_HOURS} {_UNIT}",
    rf"{_HOURS} {_UNIT} (?:and )?(?P<minutes>[0-5]\d|\d(?= min))(?: min)?",
    rf"{_HOURS}:(?P<minutes>[0-5]\d) {_UNIT}",
    rf"{_HOURS} {_UNIT} and {_FRACTION}",
    rf"{_HOURS} (?:and )?{_FRACTION} {_UNIT}",
    rf"(?:and )?{_FRACTION} (?:of )?(?:1 )?{_UNIT}",
    "(?P<fraction>quarter|3 quarter)",
    # "1.30 hours" could be 78 or 90 minutes, so it is left out. Persian writes 1.5 as ۱/۵.
    rf"{_HOURS}(?P<decimals>\.(?:\d|00|25|50|75)|/5) {_UNIT}",
]


def duration(words: str) -> int | None:
    """The minutes in a phrase that names its unit, such as "1 hour and half"."""
    for form in _FORMS:
        if match := re.fullmatch(form, words):
            found = match.groupdict()
            hours = float(found.get("hours", "0") + found.get("decimals", "").replace("/", "."))
            return (
                round(hours * 60)
                + int(found.get("minutes", 0))
                + _FRACTIONS.get(found.get("fraction", ""), 0)
            )
    return None
