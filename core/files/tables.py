"""Tables of text cells, found in a CSV file or a workbook, or written to one."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache, partial
from itertools import groupby, zip_longest
from pathlib import Path

from core.errors import InputError
from core.files.decoding import NOT_UTF8, UNREADABLE, decode, guess_by_words
from core.files.delimited import Cell, csv_bytes, find_separator, read_rows
from core.files.disk import MOST_PROBLEMS, read_bytes, refusal, write_bytes
from core.files.workbook import (
    MOST_CELLS,
    TO_SHRINK,
    UNSAVED,
    read_sheets,
    require_few_cells,
    require_few_rows,
)
from core.files.xlsx import Column, Kind, Sheet, workbook
from core.phrases import Phrase, locate
from core.text import fold

MOST_MEGABYTES = 10
HEADER_WITHIN_ROWS = 50
NOTHING = ("", "-", "–", "—")  # how people leave a cell empty

_MOST_COLUMNS = 1000
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = {
    "JSON": re.compile(r'\s*(\[\s*)*(\{\s*["}]|\[\s*["\]\d])'),
    "HTML/XML": re.compile(r"\s*<(\?xml|!doctype|html|table)", re.IGNORECASE),
}


@dataclass(frozen=True)
class Table:
    """Rows are numbered as a spreadsheet shows them. Blank ones are left out, and short ones filled."""

    path: Path
    sheet: str  # empty in a CSV file
    titles: list[str]  # the cells above the header
    header_row: int
    header: list[str]
    rows: list[tuple[int, list[str]]]

    @property
    def name(self) -> str:
        return (
            Phrase('{file}, sheet "{sheet}"', file=str(self.path), sheet=self.sheet)
            if self.sheet
            else str(self.path)
        )

    def column(self, place: int) -> list[str]:
        """List the column's cells that are filled in."""
        return [cells[place] for _, cells in self.rows if cells[place] not in NOTHING]

    def label(self, place: int) -> str:
        """Name a column by its heading if that is unique, or else by its letter."""
        heading = self.header[place]
        if heading and self.header.count(heading) == 1:
            return quoted([heading])
        return Phrase("column {letter}", letter=column_letter(place))

    def unused(self, used: Collection[int]) -> list[str]:
        """List the labels of the other columns that hold something."""
        return [self.label(p) for p in range(len(self.header)) if p not in used and self.column(p)]

    def refusal(self, *problems: str) -> InputError:
        return refusal(self.name, *problems)


@dataclass(frozen=True)
class TableFile:
    """`tables` has one for each sheet with a header. `sheets` names them all, hidden ones too."""

    path: Path
    tables: list[Table]
    sheets: list[str]

    def only(self, tables: Sequence[Table], fix: str) -> Table:
        """Return the one table. Refuse several, since the choice is the user's."""
        if len(tables) > 1:
            sheets = quoted(table.sheet for table in tables)
            raise refusal(self.path, f"the sheets {sheets} each hold such a table; {fix}")
        return tables[0]

    def named(self, sheet: str) -> Table:
        for table in self.tables:
            if table.sheet and fold(table.sheet) == fold(sheet):
                return table
        others = quoted(table.sheet for table in self.tables)
        fix = f"name one of {others}" if others else "a CSV file has no sheets, so name none"
        raise refusal(self.path, f'no visible sheet "{sheet}" holds such a table; {fix}')

    def passed_over(self, read: Sequence[Table]) -> list[str]:
        """Return a line about the sheets that were not read, if there are any."""
        others = quoted(sheet for sheet in self.sheets if all(sheet != table.sheet for table in read))
        return [f"  Sheets not read: {others}."] if others else []


def read_tables(
    path: Path, is_heading: Callable[[str], bool], words: Collection[str], fix: str, least: int = 2
) -> TableFile:
    """Read the table of each sheet that has a header. `fix` is for a person whose file has none."""
    is_heading = cache(is_heading)
    sheets = read_cells(path, read_bytes(path, MOST_MEGABYTES, TO_SHRINK), is_heading, words)
    tables = [
        table for name, rows in sheets.items() if (table := find_table(path, name, rows, is_heading, least))
    ]
    if not tables:
        raise refuse_headless(path, sheets, fix)
    return TableFile(path, tables, list(sheets))


def read_cells(
    path: Path,
    data: bytes,
    is_heading: Callable[[str], bool],
    words: Collection[str],
    most_rows: int = MOST_CELLS,
) -> dict[str, list[list[str]]]:
    """Read the rows of each sheet. `words` are folded words that it may hold, and tell its code page."""
    if data.startswith(_OLD_OFFICE):
        raise refusal(
            path, Phrase("this is an old .xls file, or has a password; save it as a plain .xlsx or CSV")
        )
    if data.startswith(b"%PDF"):
        raise _refuse_format(path, "PDF")
    if data.startswith(_ZIP):
        return read_sheets(path, data, most_rows)
    text = decode(path, data, guess_by_words(words))
    for name, start in _OTHER_FORMATS.items():
        if start.match(text[:1000]):
            raise _refuse_format(path, name)
    top = text.split("\n", HEADER_WITHIN_ROWS)[:HEADER_WITHIN_ROWS]
    rows = read_rows(path, text, find_separator(top, partial(_count_headings, is_heading)))
    require_few_rows(path, sum(map(any, rows)), most_rows)
    return {"": rows}


def find_table(
    path: Path, sheet: str, rows: list[list[str]], is_heading: Callable[[str], bool], least: int
) -> Table | None:
    """Find a sheet's table. Its header is the row with the most headings, at least `least`."""
    counts = [_count_headings(is_heading, row) for row in rows[:HEADER_WITHIN_ROWS]]
    if max(counts, default=0) < least:
        return None
    at = counts.index(max(counts))
    if at and counts[at - 1] > 1:  # a heading merged over two rows is stored in the upper one
        pairs = zip_longest(rows[at], rows[at - 1], fillvalue="")
        rows[at] = [cell or (above if _count_headings(is_heading, [above]) else "") for cell, above in pairs]
    return make_table(path, sheet, rows, at)


def _count_headings(is_heading: Callable[[str], bool], row: list[str]) -> int:
    return sum(is_heading(cell.strip()[:200]) for cell in row[:_MOST_COLUMNS])


def refuse_headless(path: Path, sheets: dict[str, list[list[str]]], fix: str) -> InputError:
    seen = _quote_likely_header([row for rows in sheets.values() for row in rows[:HEADER_WITHIN_ROWS]])
    if UNREADABLE in seen:
        fix = Phrase("{fix}; also, {problem}", fix=fix, problem=NOT_UTF8)
    return refusal(
        path,
        Phrase(
            "no header in the first {n} rows, only {seen}; {fix}", n=HEADER_WITHIN_ROWS, seen=seen, fix=fix
        ),
    )


def _refuse_format(path: Path, name: str) -> InputError:
    return refusal(
        path, Phrase("this is {format}, not a spreadsheet; save the table as .xlsx or CSV", format=name)
    )


def in_row(row: int, problem: str | ValueError) -> Phrase:
    return locate(Phrase("row {row}", row=row), problem)


def make_table(path: Path, sheet: str, rows: list[list[str]], header_at: int) -> Table:
    # In a CSV file, a row that is longer than the header has a separator too many.
    width = min(max(map(len, rows)) if sheet else len(rows[header_at]), _MOST_COLUMNS)
    require_few_cells(path, width * sum(map(any, rows)))

    def filled(row: list[str]) -> list[str]:
        return [cell.strip() for cell in row] + [""] * (width - len(row))

    titles = [cell for row in rows[:header_at] for cell in row if cell]
    header = filled(rows[header_at])[:width]
    body = ((n, filled(row)) for n, row in enumerate(rows[header_at + 1 :], header_at + 2) if any(row))
    return Table(
        path,
        sheet,
        titles,
        header_at + 1,
        header,
        [(n, row) for n, row in body if any(row) and row != header],
    )


def _quote_likely_header(rows: list[list[str]]) -> str:
    wordiest = max(rows, key=lambda row: sum(cell[:1].isalpha() for cell in row), default=[])
    return quoted(wordiest) or Phrase("empty cells")


def legible(cell: str) -> str:
    """Return the cell. Raise ValueError if it has unreadable letters, or a formula with no value."""
    if UNREADABLE in cell:
        raise ValueError(NOT_UTF8)
    if cell == UNSAVED:
        raise ValueError(
            Phrase("its formula has no saved value; open the file in a spreadsheet program and save it")
        )
    return cell


def column_letter(place: int) -> str:
    return (column_letter(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def quoted(cells: Iterable[str]) -> str:
    return listing([f'"{" ".join(cell[:60].split())}"' for cell in cells if cell.strip()])


def listing(items: Sequence[str]) -> str:
    more = len(items) - MOST_PROBLEMS
    return ", ".join(items[:MOST_PROBLEMS]) + (f" and {more:,} more" if more > 0 else "")


def row_numbers(numbers: Sequence[int]) -> str:
    """Write row numbers in runs, as in "rows 3, 7-9"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    spans = [f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs]
    return (
        Phrase("rows {rows}", rows=listing(spans)) if numbers[1:] else Phrase("row {row}", row=listing(spans))
    )


def write_table(path: Path, rows: Sequence[Sequence[Cell]]) -> None:
    """Write CSV or xlsx, by the suffix. Datetimes are naive, as spreadsheets have no time zones."""
    match path.suffix.lower():
        case ".xlsx":
            write_bytes(path, workbook([_make_sheet(rows)], right_to_left=False))
        case ".csv":
            write_bytes(path, csv_bytes(rows))
        case _:
            raise refusal(path, "this format cannot be written; end the name in .csv or .xlsx")


def _make_sheet(rows: Sequence[Sequence[Cell]]) -> Sheet:
    def column(heading: Cell, *cells: Cell) -> Column:
        kinds = {type(cell) for cell in cells}
        kind = Kind.MOMENT if datetime in kinds else Kind.CODE if int in kinds else Kind.TEXT
        return Column(str(heading), kind, max(len(str(cell)) for cell in (heading, *cells)) + 4)

    return Sheet("Sheet", [column(*cells) for cells in zip(*rows, strict=True)], rows[1:])
