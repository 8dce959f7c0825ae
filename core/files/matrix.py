"""Travel times as a grid: from the station of a row to the station of a column."""

from collections.abc import Iterable
from pathlib import Path

from core.config import StationNames
from core.config_values import number, shown, travel_minutes
from core.files.decoding import NOT_UTF8, UNREADABLE
from core.files.disk import refusal
from core.files.tables import NOTHING, read_table
from core.text import fold

_BLANK = (*NOTHING, "x")


def read_matrix(path: Path, stations: StationNames) -> dict[tuple[str, str], int]:
    """Minutes by origin and destination, for the cells that are filled in."""

    def is_station(cell: str) -> bool:
        return fold(cell[:200]) in stations.spellings

    def label(place: str, cell: str, seen: Iterable[str]) -> str | None:
        try:
            if UNREADABLE in cell:
                raise ValueError(NOT_UTF8)
            if (name := stations.resolve(cell)) in seen:
                raise ValueError(f"{shown(name)} is listed twice; keep one")
        except ValueError as error:
            problems.append(f"{place}: {error}")
            return None
        return name

    table = read_table(path, is_station, stations.spellings, "the names of the stations")
    first = next(place for place, cell in enumerate(table.header) if is_station(cell))
    if first == 0:
        mend = "start the header with an empty cell, above the column that names each row's station"
        raise refusal(path, f"row {table.header_row}: no column is left for the origins; {mend}")
    names_at = max(range(first), key=lambda place: sum(is_station(cells[place]) for _, cells in table.rows))

    problems: list[str] = []
    columns: dict[int, str] = {}
    for place, cell in enumerate(table.header):
        where = f"row {table.header_row}, column {place + 1}"
        if place > names_at and cell and (name := label(where, cell, columns.values())):
            columns[place] = name

    times = {}
    origins: set[str] = set()
    for row, cells in table.rows:
        if not (origin := label(f"row {row}", cells[names_at], origins)):
            continue
        origins.add(origin)
        if any(cells[place] for place in range(names_at + 1, len(cells)) if not _headed(table.header, place)):
            problems.append(f"row {row}: a value has no station above it; remove it, or name its column")
        for place, destination in columns.items():
            if fold(cells[place]) not in _BLANK and not (origin == destination and number(cells[place]) == 0):
                try:
                    times[origin, destination] = _minutes(cells[place], origin == destination)
                except ValueError as error:
                    problems.append(f"row {row}: {shown(origin)} to {shown(destination)}: {error}")
    if problems:
        raise refusal(path, *problems)
    return times


def _headed(header: list[str], place: int) -> bool:
    return place < len(header) and bool(header[place])


def _minutes(cell: str, to_itself: bool) -> int:
    if to_itself:
        raise ValueError(f"{shown(cell)} suggests that the row has slipped; leave this cell empty or 0")
    return travel_minutes(cell)
