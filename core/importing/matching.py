"""Comparing what spreadsheets say of people with the stored staff list."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import cache
from typing import Any, NamedTuple

from core.importing.change import StaffLine
from core.importing.people import fold_number
from core.text import fold


class StaffEdits(NamedTuple):
    """`changed` has each row before and after. `unlisted` rows are those that no line speaks of."""

    added: list[StaffLine]
    changed: list[tuple[StaffLine, StaffLine]]
    unlisted: list[StaffLine]


def compare_staff(
    stored: Sequence[StaffLine], lines: Sequence[StaffLine], drivers: Sequence[StaffLine]
) -> StaffEdits:
    """Compare them. `drivers` give a car, and a phone where there is none, but correct nothing else."""
    rows, listed = list(stored), set()
    for said, is_whole in ((lines, True), (drivers, False)):
        matches = _match(rows, said)
        for n, line in enumerate(said):
            if n not in matches:
                matches[n] = len(rows)
                rows.append(StaffLine(line.name))
            row = rows[matches[n]]
            listed.add(matches[n])
            rows[matches[n]] = _update(
                row, line if is_whole else line._replace(name=row.name, phone=row.phone or line.phone)
            )
    return StaffEdits(
        rows[len(stored) :],
        [(was, now) for was, now in zip(stored, rows, strict=False) if was != now],
        [row for place, row in enumerate(stored) if place not in listed],
    )


def _update(row: StaffLine, line: StaffLine) -> StaffLine:
    said: dict[str, Any] = {
        field: value or None
        for field, value in line._asdict().items()
        if value is not None and field != "row"
    }
    if row.number and line.number and not line.row and fold_number(row.number) == fold_number(line.number):
        del said["number"]  # it keeps the zeros that a spreadsheet has dropped
    return row._replace(**said)


def _match(rows: Sequence[StaffLine], lines: Sequence[StaffLine]) -> dict[int, int]:
    """Return the place of each line's row. Surer signs go first, and two staff numbers are two people."""
    name, number = cache(lambda text: fold(text).replace(" ", "")), cache(fold_number)
    signs: list[Callable[[StaffLine], Hashable]] = [
        lambda line: line.row,
        lambda line: line.number and number(line.number),
        lambda line: (name(line.name), line.phone, line.department),
        lambda line: (name(line.name), line.phone),
        lambda line: line.phone,
        lambda line: name(line.name),
    ]
    matches: dict[int, int] = {}
    for sign in signs:
        taken = set(matches.values())
        alike: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for n, line in enumerate(lines):
            if n not in matches and (key := sign(line)):
                alike[key][0].append(n)
        for place, row in enumerate(rows if alike else ()):
            if place not in taken and (key := sign(row)) in alike:
                alike[key][1].append(place)
        for key, (ours, theirs) in alike.items():
            if isinstance(key, tuple) or len(ours) == len(theirs) == 1:
                for n, place in zip(ours, theirs, strict=False):
                    numbers = {number(text) for text in (lines[n].number, rows[place].number) if text}
                    if lines[n].row or len(numbers) < 2:
                        matches[n] = place
    return matches
