"""Reading a file in which each row says what happens at some time: hold-ups, or traffic."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from core.files.tables import legible, read_tables
from core.simulation.moments import Moments
from core.site.config import Site
from core.text import fold

Event = TypeVar("Event")


def read_events(
    path: Path,
    site: Site,
    columns: Sequence[str],
    names: Iterable[str],
    read_row: Callable[..., Event],
    what: str,
) -> tuple[list[tuple[datetime, Event]], list[str]]:
    """Return each row's time and what `read_row` makes of its other cells, and say how the file was read.

    The first of the `columns` holds the time. The `names` that cells may hold help to tell the encoding.
    """
    advice = f"head the columns {', '.join(columns)}"
    file = read_tables(path, lambda cell: fold(cell) in columns, [*columns, *names], advice, len(columns))
    table = file.only(file.tables, "keep one, or hide the others")
    header = [fold(heading) for heading in table.header]
    if any(header.count(name) != 1 for name in columns):
        raise table.refusal(f"row {table.header_row}: {advice}, each once")
    places = [header.index(name) for name in columns]
    moments = Moments(table.column(places[0]), site.zone)
    found, problems = [], []
    for row, cells in table.rows:
        try:
            at, *others = (legible(cells[place]) for place in places)
            event = read_row(*others)
            found.append((moments.read(at), event))
        except ValueError as error:
            problems.append(f"row {row}: {error}")
    if problems or not found:
        raise table.refusal(*problems or [f"there are no {what} below the header; add some"])
    unused = [f"  Columns not used: {', '.join(labels)}."] if (labels := table.unused(places)) else []
    return found, [f"{table.name}: {len(found):,} {what}.", *unused, *file.passed_over([table])]
