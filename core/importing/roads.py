"""Travel times and distances: as a grid, or as a list with a row for each road."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from core.files.tables import HEADER_WITHIN_ROWS, NOTHING, Table, in_row, legible, make_table
from core.importing.editor import Editor
from core.importing.sheet import Sheet
from core.phrases import Phrase
from core.site.fields import write_number
from core.site.matrix import find_unit, read_grid, tell_passed_over
from core.site.references import MOST_STATIONS, StationNames
from core.site.units import KILOMETRES, MINUTES, Unit, find_stated_unit, read_road
from core.site.values import nearest, shown
from core.text import fold

SAMPLE = 30


def find_grid(path: Path, sheet: str, rows: list[list[str]], editor: Editor) -> Table | None:
    """Find a row of names that a column below it repeats, with numbers between them."""

    @cache
    def identify(cell: str) -> str:
        return editor.find("stations", cell[:200]) or (
            fold(cell[:200]) if any(map(str.isalpha, cell[:200])) else ""
        )

    for at, header in enumerate(rows[:HEADER_WITHIN_ROWS]):
        across = {identify(cell): place for place, cell in enumerate(header[:SAMPLE]) if identify(cell)}
        below = [row for row in rows[at + 1 : at + 1 + 2 * SAMPLE] if any(row)]
        for side in range(min(len(header), SAMPLE)):
            places = [across[name] for row in below if row[side:] and (name := identify(row[side])) in across]
            if places:  # half a grid has a place that stands only across
                places += [place for place in across.values() if editor.find("stations", header[place])]
            places = [place for place in set(places) if place != side]
            cells = [
                row[place]
                for row in below
                for place in places
                if row[place:] and row[place].strip() not in NOTHING
            ]
            numbers = sum(
                cell.strip()[:1].isdecimal() and not editor.find("stations", cell) for cell in cells
            )
            if len(places) >= max(2, len(across) / 2) and 2 * numbers >= len(cells):
                return make_table(path, sheet, rows, at)
    return None


def read_road_grid(table: Table, editor: Editor) -> list[str]:
    """Set the grid's minutes or kilometres, and say how it was read."""
    _add_new_places(table, editor)
    stations = StationNames({"name": editor.name("stations", id)} for id in editor.ids["stations"])
    stations.spellings |= {
        label: editor.name("stations", id) for label, id in editor.labels["stations"].items()
    }
    unit = find_unit(table, stations) or find_stated_unit([table.path.stem]) or MINUTES
    grid = read_grid(table, stations, unit)
    ids = {editor.name("stations", id): id for id in editor.ids["stations"]}
    editor.set_roads(
        unit.table, {(ids[a], ids[b]): write_number(amount) for (a, b), amount in grid.roads.items()}
    )
    return [_tell(table, unit, len(grid.roads)), *tell_passed_over(table, grid)]


def _add_new_places(table: Table, editor: Editor) -> None:
    """Add what stands both across and down, unless it looks like a place that the grid lacks, misspelt."""
    down = {fold(cell) for _, cells in table.rows for cell in cells[:SAMPLE] if not cell.isdecimal()}
    labels = [label for label in table.header if fold(label) in down and any(map(str.isalpha, label))]
    Sheet(table).require_at_most(MOST_STATIONS, len(labels))
    found = {editor.find("stations", label) for label in table.header}
    lacking = [editor.name("stations", id) for id in editor.ids["stations"] if id not in found]
    for label in labels:
        if (
            not editor.find("stations", label)
            and not nearest(label, lacking)
            and fold(label) not in ("total", "جمع")
        ):
            try:
                editor.add("stations", legible(label))
            except ValueError as error:
                raise table.refusal(in_row(table.header_row, error)) from None


def read_road_list(sheet: Sheet, editor: Editor) -> list[str]:
    for column in ("origin", "destination", "km"):
        sheet.use(column)
    sheet.use("minutes", "minutes", "hours")
    usual = {"minutes": MINUTES, "km": KILOMETRES}
    units = {
        name: find_stated_unit([sheet.heading(name)]) or usual[name]
        for name in usual
        if name in sheet.columns
    }
    roads: dict[str, dict[tuple[str, str], str]] = {name: {} for name in units}
    resolve: Callable[[str], str] = cache(lambda label: editor.resolve("stations", label))
    for number, row in sheet.list_rows():
        with sheet.reading(number, ""):
            road = resolve(row.get("origin", "")), resolve(row.get("destination", ""))
            for name in units.keys() & row.keys():
                amount = read_road(row[name], units[name], to_itself=road[0] == road[1])
                if amount is not None and roads[name].setdefault(road, write_number(amount)) != write_number(
                    amount
                ):
                    raise ValueError(
                        Phrase(
                            "{value} differs from an earlier row for this road; keep one",
                            value=shown(row[name]),
                        )
                    )
    for name, given in roads.items():
        editor.set_roads(name, given)
    return [_tell(sheet.table, units[name], len(given)) for name, given in roads.items()]


def _tell(table: Table, unit: Unit, count: int) -> str:
    if unit.table == "km":
        return Phrase("{file}: distances, in {unit}. Roads: {n}.", file=table.name, unit=unit.name, n=count)
    return Phrase("{file}: travel times, in {unit}. Roads: {n}.", file=table.name, unit=unit.name, n=count)
