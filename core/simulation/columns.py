"""Which column of a table holds what. Its heading gives the subject, and its cells settle the rest."""

import re
from collections.abc import Iterable, Mapping

from core.errors import InputError
from core.files.tables import Table, column_letter, quoted
from core.files.workbook import UNSAVED
from core.simulation.headings import SUBJECTS, Sense, find_senses
from core.simulation.moments import is_time_of_day
from core.site.references import StationNames
from core.site.values import nearest, shown, suggestion
from core.text import fold

NAMES = (
    *("id", "booked_date", "booked_at", "depart_date", "depart_at", "passengers", "origin", "destination"),
    *("dwell_minutes", "dwell_hours", "return_date", "return_at", "return_to"),
)
REQUIRED = ("depart_at", "origin", "destination")
STAYS = ("dwell_minutes", "dwell_hours", "return_at")
PLACES = {Sense.START: "origin", Sense.END: "destination", Sense.RETURN: "return_to"}
ONE_WAY = ("no", "none", "one way", "one-way", "ندارد", "خیر", "یک طرفه", "یکطرفه")
NAME_THEM = f'name the columns {", ".join(REQUIRED)}, as in --column origin="HEADING"'

_MOMENTS = {Sense.START: "depart", None: "depart", Sense.BOOKING: "booked", Sense.RETURN: "return"}
_OWN_NAMES = {name.replace("_", ""): name for name in NAMES}
_CLOCK = re.compile(r"\d:\d\d")
_NOT_MIDNIGHT = re.compile(r"(?<![\d:])(?!0?0:00)\d\d?:\d\d")
_WORKING_HOUR = re.compile(r"(0?[7-9]|[12]\d):\d\d")
_DATE = re.compile(r"\d{4}")
_DIGIT = re.compile(rf"\d|{UNSAVED}")
_FLAGS = ("yes", "y", "n", "true", "false", "بله", "دارد")
_SAMPLE = 200

Columns = dict[str, int]
Rank = tuple[bool, ...]


def read_column_flags(flags: Iterable[str]) -> dict[str, str]:
    """Read flags such as origin=Start. An empty heading says that there is no such column."""
    named = {}
    for flag in flags:
        name, equals, heading = (part.strip() for part in flag.partition("="))
        if not equals:
            raise InputError(f'--column {shown(flag)}: write it as in --column origin="Start"')
        if name not in NAMES:
            raise InputError(f"--column: {shown(name)} is not a column; {suggestion(name, NAMES)}")
        if name in named:
            raise InputError(f"--column: {name} is named twice; a date of its own is depart_date")
        named[name] = heading
    return named


def has_route(table: Table, named: Mapping[str, str], stations: StationNames) -> bool:
    found = _find_candidates(table, named, stations)
    return bool(table.rows) and ("origin" in found or "destination" in found)


def find_columns(table: Table, named: Mapping[str, str], stations: StationNames) -> Columns:
    claims = _find_candidates(table, named, stations)
    columns = _drop_redundant(table, {name: claims[name][0] for name in NAMES if name in claims}, named)
    free = [heading for place, heading in enumerate(table.header) if place not in columns.values()]
    problems = [
        f"there is more than one {name} column, in {' and '.join(map(column_letter, places[:5]))};"
        f" choose as in --column {name}={column_letter(places[0])}"
        for name, places in claims.items()
        if places[1:] and name in columns and name != "id"  # any id will do
    ]
    problems += [
        f"--column {name}: there is no heading {shown(heading)}; name one of {quoted(table.header)}"
        for name, heading in named.items()
        if heading and name not in claims
    ]
    missing = [name for name in REQUIRED if name not in columns and not named.get(name)]
    if "depart_at" in columns and "depart_date" not in columns:
        times = _take_sample(table, columns["depart_at"])
        missing += ["depart_date"] * (bool(times) and all(map(is_time_of_day, times)))
    if missing:
        flags = " ".join(f'--column {name}="HEADING"' for name in missing)
        problems.append(
            f"there is no {' or '.join(missing)} column; add it, or name it with {flags}."
            f" The headings are {quoted(table.header)}"
        )
    # A misspelt dwell column would otherwise turn every round trip into a one-way ride.
    if not {*columns, *named} & {*STAYS} and (alike := nearest("dwell_minutes", free, likeness=70)):
        problems.append(
            f"there is no dwell_minutes column; if {shown(alike)} is that column, rename it,"
            " and if there is none, add --column dwell_minutes="
        )
    if problems:
        raise table.refusal(*(f"row {table.header_row}: {problem}" for problem in problems))
    return columns


def _drop_redundant(table: Table, columns: Columns, named: Mapping[str, str]) -> Columns:
    """Drop the columns that add nothing to the others."""
    for moment in ("booked", "depart", "return"):
        date, time = f"{moment}_date", f"{moment}_at"
        if date in columns and time not in columns:
            place = columns.pop(date)
            if time not in named and any(
                _NOT_MIDNIGHT.search(fold(cell)) for cell in _take_sample(table, place)
            ):
                columns[time] = place
        elif date in columns and all(map(_DATE.search, table.column(columns[time]))):
            del columns[date]
    # A file that has dwell_minutes by that name means one-way by an empty cell, whatever else it holds.
    if "dwell_minutes" in columns and _find_own_name(table.header[columns["dwell_minutes"]]):
        others = {"dwell_hours", "return_date", "return_at"} - named.keys()
        return {name: place for name, place in columns.items() if name not in others}
    return columns


def _find_candidates(table: Table, named: Mapping[str, str], stations: StationNames) -> dict[str, list[int]]:
    """Find the places that suit each column best. One that the user has named is final."""
    claims = {name: places for name, heading in named.items() if (places := _find_named(table, heading))}
    taken = {place for places in claims.values() for place in places}
    best: dict[str, Rank] = {}
    for place, heading in enumerate(table.header):
        if place in taken or not (guess := _guess(heading, _take_sample(table, place), stations)):
            continue
        name, rank = guess
        if name in named or rank < best.get(name, ()):
            continue
        claims[name] = [*claims[name], place] if rank == best.get(name) else [place]
        best[name] = rank
    return claims


def _find_named(table: Table, heading: str) -> list[int]:
    """Find a column by its heading, or else by its letter."""
    headed = [place for place, cell in enumerate(table.header) if heading and fold(cell) == fold(heading)]
    return headed or [place for place in range(len(table.header)) if column_letter(place) == heading]


def _take_sample(table: Table, place: int) -> list[str]:
    return [cell[:100] for cell in table.column(place)[:_SAMPLE]]


def _find_own_name(heading: str) -> str | None:
    return _OWN_NAMES.get(re.sub(r"[\W_]", "", fold(heading[:100])))


def _guess(heading: str, cells: list[str], stations: StationNames) -> tuple[str, Rank] | None:
    if name := _find_own_name(heading):
        return name, (True,)
    said = find_senses(heading)
    subject = next((sense for sense in SUBJECTS if sense in said), None)
    if not (name := _name_column(subject, said, cells, stations)):
        return None
    fits = any(_could_be(name, cell, stations) for cell in cells)
    clear = Sense.UNKNOWN not in said
    # A column that must be there gets the benefit of one doubt. "Waiting fee" is no stay.
    if (fits and clear) or (name in (*REQUIRED, "passengers") and (clear or (fits and subject))):
        typical = any(map((_DATE if name.endswith("_date") else _CLOCK).search, cells))
        return name, (False, fits, clear, typical, bool(subject))
    return None


def _could_be(name: str, cell: str, stations: StationNames) -> bool:
    if name in PLACES.values():
        return bool(stations.find(cell))
    if name.startswith("dwell"):  # a stay in words must be refused, not passed over
        return fold(cell) not in (*_FLAGS, *ONE_WAY)
    return name == "id" or bool(_DIGIT.search(cell))


def _name_column(
    subject: Sense | None, said: set[Sense], cells: list[str], stations: StationNames
) -> str | None:
    timed = said & {Sense.TIME, Sense.HOURS}
    clocks, dates = any(map(_CLOCK.search, cells)), any(map(_DATE.search, cells))
    if subject is Sense.STAY and clocks and Sense.RETURN in said:  # "Wait until"
        return "return_at"
    if subject is Sense.STAY and all(_WORKING_HOUR.match(fold(cell)) for cell in cells):
        return None  # "Stop time" or "Time on site", holding times of day
    if subject is Sense.STAY and Sense.DATE not in said:
        return "dwell_hours" if Sense.HOURS in said else "dwell_minutes"
    if subject is Sense.PARTY and not (timed or Sense.DATE in said):
        return "passengers"
    if subject in (Sense.BOOKING, Sense.ID) and Sense.ID in said:
        return "id"
    # "Departure" heads a place in one office, and a time in the next.
    if subject in PLACES and (any(map(stations.find, cells)) or not (timed or clocks or dates)):
        return None if Sense.DATE in said else PLACES[subject]
    if subject not in _MOMENTS or not said or Sense.LENGTH in said:
        return None
    is_date = not timed and (Sense.DATE in said or (dates and not clocks))
    return f"{_MOMENTS[subject]}_{'date' if is_date else 'at'}"
