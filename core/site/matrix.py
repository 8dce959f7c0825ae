"""Travel times or distances as a grid: from the station of a row to the station of a column."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from core.files.tables import Table, TableFile, in_row, legible, listing, read_tables, row_numbers
from core.phrases import Phrase, locate
from core.site.references import StationNames
from core.site.units import MINUTES, Unit, find_stated_unit, read_road
from core.site.values import shown

Times = dict[tuple[str, str], int]
Line = tuple[str, str, list[str]]  # a row or a column: where it is, its label and its cells


class Grid(NamedTuple):
    """The cells that are filled in, by origin and destination, and the columns and rows that were read."""

    roads: dict[tuple[str, str], float]
    columns: list[int]
    rows: list[int]


def read_matrix(path: Path, stations: StationNames) -> tuple[Times, list[str]]:
    """Read the config's grid of minutes, and say how the file was read."""
    fix = "add a row with the names of the stations"
    file = read_tables(path, lambda cell: bool(stations.find(cell)), stations.spellings, fix, least=1)
    table = _choose_grid_of_times(file, stations)
    unit = _find_time_unit(table, stations) or MINUTES
    grid = read_grid(table, stations, unit)
    times = {road: int(minutes) for road, minutes in grid.roads.items()}
    span = f", of {min(times.values())} to {max(times.values())} minutes" if times else ""
    account = [f"Read {table.name}. Travel times, from row to column: {len(times):,}{span}."]
    account += [f"  Its numbers are read as {unit.name}."] * (unit is not MINUTES)
    account += [f"  {line}" for line in tell_passed_over(table, grid)]
    return times, account + file.passed_over([table])


def read_grid(table: Table, stations: StationNames, unit: Unit) -> Grid:
    names_at = _find_names_column(table, stations)
    rows: dict[int, Line] = {
        row: (Phrase("row {row}", row=row), cells[names_at], cells) for row, cells in table.rows
    }
    columns: dict[int, Line] = {
        place: (
            Phrase("row {row}, column {column}", row=table.header_row, column=place + 1),
            label,
            table.column(place),
        )
        for place, label in enumerate(table.header)
        if place != names_at
    }
    destinations, problems = _match_stations(columns, stations)
    origins, row_problems = _match_stations(rows, stations)
    problems += row_problems

    roads, read = {}, cache(read_road)
    for row, origin in origins.items():
        cells = rows[row][2]
        if any(cells[len(table.header) :]):
            problems.append(in_row(row, Phrase("it has more cells than the header; check its separators")))
        for place, destination in destinations.items():
            try:
                if (amount := read(legible(cells[place]), unit, origin == destination)) is not None:
                    roads[origin, destination] = amount
            except ValueError as error:
                road = Phrase("{start} to {end}", start=shown(origin), end=shown(destination))
                problems.append(in_row(row, locate(road, error)))
    if problems:
        raise table.refusal(*problems)
    return Grid(roads, [names_at, *destinations], list(origins))


def tell_passed_over(table: Table, grid: Grid) -> list[str]:
    lines: list[str] = []
    if unused := table.unused(grid.columns):
        lines.append(Phrase("Columns not used: {columns}.", columns=listing(unused)))
    if others := [row for row, _ in table.rows if row not in grid.rows]:
        lines.append(Phrase("Passed over, with no station: {rows}.", rows=row_numbers(others)))
    return lines


def find_unit(table: Table, stations: StationNames, by_subject: bool = True) -> Unit | None:
    """Find the unit that a sheet's name, title or corner states."""
    labels = [table.sheet, *table.titles, *table.header[:1]]
    return find_stated_unit((text for text in labels if not stations.find(text)), by_subject)


def _find_time_unit(table: Table, stations: StationNames) -> Unit | None:
    unit = find_unit(table, stations)
    return unit if unit and unit.table == "minutes" else None


def _choose_grid_of_times(file: TableFile, stations: StationNames) -> Table:
    """Choose the workbook's grid of times. Offices often keep distances beside it."""

    def is_grid(table: Table) -> bool:
        places = [place for place, cell in enumerate(table.header) if stations.find(cell)]
        cells = {cell for place in places for cell in table.column(place)}
        return len(places) > 1 and bool(cells) and not any(map(stations.find, cells))

    grids = list(filter(is_grid, file.tables)) or file.tables
    timed = [grid for grid in grids if _find_time_unit(grid, stations)]
    # People call a grid of minutes a distance matrix too, so only a stated unit rules one out.
    possible = timed or [grid for grid in grids if not find_unit(grid, stations, by_subject=False)]
    if not possible:
        raise grids[0].refusal('it says that it holds distances; give a grid of minutes, titled "Minutes"')
    return file.only(possible, "hide all but the one with the minutes to use")


def _find_names_column(table: Table, stations: StationNames) -> int:
    free = [place for place, label in enumerate(table.header) if not stations.find(label)]
    counts = {place: sum(bool(stations.find(cell)) for cell in table.column(place)) for place in free}
    if not any(counts.values()):
        problem = Phrase(
            "no column names the origins; make it a grid, with a column for each station"
            " and each row starting with a station's name"
        )
        raise table.refusal(in_row(table.header_row, problem))
    return max(free, key=counts.__getitem__)


def _match_stations(lines: dict[int, Line], stations: StationNames) -> tuple[dict[int, str], list[str]]:
    """Find the station of each line. Any other line is ignored, unless it may be a misspelt one."""
    complete = {stations.find(label) for _, label, _ in lines.values()} >= set(stations.spellings.values())
    names: dict[int, str] = {}
    problems: list[str] = []
    for key, (where, label, cells) in lines.items():
        if not stations.find(label) and (complete or not any(cell[:1].isdecimal() for cell in cells)):
            continue
        try:
            if (name := stations.resolve(legible(label))) in names.values():
                raise ValueError(Phrase("{value} is listed twice; keep one", value=shown(name)))
            names[key] = name
        except ValueError as error:
            problems.append(locate(where, error))
    return names, problems
