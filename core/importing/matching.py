"""Comparing what spreadsheets say of people with the stored staff list."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from core.importing.change import StaffLine
from core.importing.people import MOST_PEOPLE, fold_number
from core.text import fold

Key = Callable[[StaffLine], Hashable]  # lines with the same key are one person; an empty key says nothing


@lru_cache(2 * MOST_PEOPLE)
def _fold_name(name: str) -> str:
    return fold(name).replace(" ", "")


_SURE_KEYS: list[Key] = [
    lambda line: line.row,
    lambda line: line.number and fold_number(line.number),
    lambda line: line.phone and (_fold_name(line.name), line.phone, line.department),
    lambda line: line.phone and (_fold_name(line.name), line.phone),
]
_KEYS: list[Key] = [
    *_SURE_KEYS,
    lambda line: (_fold_name(line.name), line.phone, line.department),
    lambda line: (_fold_name(line.name), line.phone),
    lambda line: line.phone,
    lambda line: _fold_name(line.name),
]


class StaffEdits(NamedTuple):
    """`changed` has each row before and after. `unlisted` rows are those that no line speaks of."""

    added: list[StaffLine]
    changed: list[tuple[StaffLine, StaffLine]]
    unlisted: list[StaffLine]


def merge_lists(first: Sequence[StaffLine], second: Sequence[StaffLine]) -> list[StaffLine]:
    """Join two lists of people, so that somebody who surely stands in both gets one line."""
    merged, matches = list(first), _match(first, second, _SURE_KEYS, _have_two_numbers)
    for n, line in enumerate(second):
        if n in matches:
            merged[matches[n]] = _update(first[matches[n]], line)
        else:
            merged.append(line)
    return merged


def compare_staff(
    stored: Sequence[StaffLine], lines: Sequence[StaffLine], drivers: Sequence[StaffLine]
) -> StaffEdits:
    """Find what the lines change. `drivers` give a car, and a phone where there is none, and nothing else."""
    rows, listed, given_a_car = list(stored), set(), set()
    for said, is_whole in ((lines, True), (drivers, False)):
        matches = _match(rows, said, _KEYS, _have_two_numbers if is_whole else _is_only_a_namesake)
        for n, line in enumerate(said):
            if (place := matches.get(n, len(rows))) == len(rows):
                rows.append(StaffLine(line.name))
            row = rows[place]
            rows[place] = _update(
                row, line if is_whole else line._replace(name=row.name, phone=row.phone or line.phone)
            )
            listed.add(place)
            if line.vehicle:
                given_a_car.add(place)
    given_cars = {rows[place].vehicle for place in given_a_car}
    for place, row in enumerate(rows):
        if row.vehicle in given_cars and place not in given_a_car:  # its earlier driver
            rows[place] = row._replace(vehicle=None)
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


def _match(
    rows: Sequence[StaffLine],
    lines: Sequence[StaffLine],
    keys: Sequence[Key],
    are_two_people: Callable[[StaffLine, StaffLine], bool],
) -> dict[int, int]:
    """Return the place of each line's row, trying the keys in order.

    Under a key of several values, equal lines pair up in order. A key of one value must be unique.
    """
    matches: dict[int, int] = {}
    for find_key in keys:
        taken = set(matches.values())
        alike: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for n, line in enumerate(lines):
            if n not in matches and (key := find_key(line)):
                alike[key][0].append(n)
        for place, row in enumerate(rows if alike else ()):
            if place not in taken and (key := find_key(row)) in alike:
                alike[key][1].append(place)
        for key, (ours, theirs) in alike.items():
            if isinstance(key, tuple) or len(ours) == len(theirs) == 1:
                for n, place in zip(ours, theirs, strict=False):
                    if lines[n].row or not are_two_people(lines[n], rows[place]):
                        matches[n] = place
    return matches


def _have_two_numbers(line: StaffLine, row: StaffLine) -> bool:
    return len({fold_number(number) for number in (line.number, row.number) if number}) > 1


def _is_only_a_namesake(driver: StaffLine, row: StaffLine) -> bool:
    return bool(driver.phone and row.phone) and driver.phone != row.phone and driver.vehicle != row.vehicle
