"""Tables of text cells, found in a CSV file or a workbook, or written to one."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from itertools import groupby, zip_longest
from pathlib import Path

from core.errors import InputError
from core.files.decoding import NOT_UTF8, UNREADABLE, decode, spelling
from core.files.delimited import Cell, csv_bytes, read_rows, separator_of
from core.files.disk import MOST_PROBLEMS, read_bytes, refusal, write_bytes
from core.files.workbook import TO_SHRINK, UNSAVED, read_sheets, require_few
from core.files.xlsx import Column, Kind, Sheet, workbook
from core.text import fold

MOST_MEGABYTES = 10
HEADER_WITHIN_ROWS = 50
NOTHING = ("", "-", "–", "—")  # how people leave a cell empty

_MOST_COLUMNS = 1000
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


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
        return f'{self.path}, sheet "{self.sheet}"' if self.sheet else str(self.path)

    def column(self, place: int) -> list[str]:
        """The cells that are filled in."""
        return [cells[place] for _, cells in self.rows if cells[place] not in NOTHING]

    def label(self, place: int) -> str:
        """A column as a person finds it: by its heading, where that is its own."""
        heading = self.header[place]
        if heading and self.header.count(heading) == 1:
            return quoted([heading])
        return f"column {column_letter(place)}"

    def unused(self, used: Collection[int]) -> list[str]:
        """The labels of the other columns that hold something."""
        return [self.label(p) for p in range(len(self.header)) if p not in used and self.column(p)]

    def refusal(self, *problems: str) -> InputError:
        return refusal(self.name, *problems)


@dataclass(frozen=True)
class TableFile:
    """`tables` has one for each sheet with a header. `sheets` names them all, hidden ones too."""

    path: Path
    tables: list[Table]
    sheets: list[str]

    def only(self, tables: Sequence[Table], mend: str) -> Table:
        """No sheet is taken for the user where another would do as well."""
        if len(tables) > 1:
            sheets = quoted(table.sheet for table in tables)
            raise refusal(self.path, f"the sheets {sheets} each hold such a table; {mend}")
        return tables[0]

    def named(self, sheet: str) -> Table:
        for table in self.tables:
            if table.sheet and fold(table.sheet) == fold(sheet):
                return table
        others = quoted(table.sheet for table in self.tables)
        mend = f"name one of {others}" if others else "a CSV file has no sheets, so name none"
        raise refusal(self.path, f'no visible sheet "{sheet}" holds such a table; {mend}')

    def passed_over(self, read: Sequence[Table]) -> list[str]:
        """A line about the sheets that were not read, if there are any."""
        others = quoted(sheet for sheet in self.sheets if all(sheet != table.sheet for table in read))
        return [f"  Sheets not read: {others}."] if others else []


def read_tables(
    path: Path, is_heading: Callable[[str], bool], words: Collection[str], mend: str, least: int = 2
) -> TableFile:
    """A sheet's header is its row with the most headings, and has at least `least`.

    `words` are folded words that the file is likely to hold, and tell its code page. `mend` is for a
    person whose file has no header.
    """
    known = cache(is_heading)

    def headings_in(row: list[str]) -> int:
        return sum(known(cell.strip()[:200]) for cell in row[:_MOST_COLUMNS])

    data = read_bytes(path, MOST_MEGABYTES, TO_SHRINK)
    if data.startswith(_OLD_OFFICE):
        raise refusal(path, "this is an old .xls file, or has a password; save it as a plain .xlsx or CSV")
    if data.startswith(_ZIP):
        sheets = read_sheets(path, data)
    else:
        text = decode(path, data, spelling(words))
        top = text.split("\n", HEADER_WITHIN_ROWS)[:HEADER_WITHIN_ROWS]
        sheets = {"": read_rows(path, text, separator_of(top, headings_in))}

    tables = []
    for sheet, rows in sheets.items():
        counts = [headings_in(row) for row in rows[:HEADER_WITHIN_ROWS]]
        if max(counts, default=0) >= least:
            at = counts.index(max(counts))
            if at and counts[at - 1] > 1:  # a heading merged over two rows is stored in the upper one
                pairs = zip_longest(rows[at], rows[at - 1], fillvalue="")
                rows[at] = [cell or (above if headings_in([above]) else "") for cell, above in pairs]
            tables.append(_table(path, sheet, rows, at))
    if not tables:
        seen = _likely_header([row for rows in sheets.values() for row in rows[:HEADER_WITHIN_ROWS]])
        if UNREADABLE in seen:
            mend += f"; also, {NOT_UTF8}"
        raise refusal(path, f"no header in the first {HEADER_WITHIN_ROWS} rows, only {seen}; {mend}")
    return TableFile(path, tables, list(sheets))


def _table(path: Path, sheet: str, rows: list[list[str]], header_at: int) -> Table:
    # In a CSV file, a row that is longer than the header has a separator too many.
    width = min(max(map(len, rows)) if sheet else len(rows[header_at]), _MOST_COLUMNS)
    require_few(path, width * sum(map(any, rows)))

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


def _likely_header(rows: list[list[str]]) -> str:
    wordiest = max(rows, key=lambda row: sum(cell[:1].isalpha() for cell in row), default=[])
    return quoted(wordiest) or "empty cells"


def legible(cell: str) -> str:
    """The cell, unless the file does not hold what its writer saw in it."""
    if UNREADABLE in cell:
        raise ValueError(NOT_UTF8)
    if cell == UNSAVED:
        raise ValueError("its formula has no saved value; open the file in a spreadsheet program and save it")
    return cell


def column_letter(place: int) -> str:
    return (column_letter(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def quoted(cells: Iterable[str]) -> str:
    return listing([f'"{" ".join(cell[:60].split())}"' for cell in cells if cell.strip()])


def listing(items: Sequence[str]) -> str:
    more = len(items) - MOST_PROBLEMS
    return ", ".join(items[:MOST_PROBLEMS]) + (f" and {more:,} more" if more > 0 else "")


def row_numbers(numbers: Sequence[int]) -> str:
    """As in "rows 3, 7-9"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    spans = [f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs]
    return f"{'rows' if numbers[1:] else 'row'} {listing(spans)}"


def write_table(path: Path, rows: Sequence[Sequence[Cell]]) -> None:
    """CSV or xlsx, by the suffix. Datetimes are naive, as spreadsheets have no time zones."""
    match path.suffix.lower():
        case ".xlsx":
            write_bytes(path, workbook([_sheet(rows)], right_to_left=False))
        case ".csv":
            write_bytes(path, csv_bytes(rows))
        case _:
            raise refusal(path, "this format cannot be written; end the name in .csv or .xlsx")


def _sheet(rows: Sequence[Sequence[Cell]]) -> Sheet:
    def column(heading: Cell, *cells: Cell) -> Column:
        kinds = {type(cell) for cell in cells}
        kind = Kind.MOMENT if datetime in kinds else Kind.CODE if int in kinds else Kind.TEXT
        return Column(str(heading), kind, max(len(str(cell)) for cell in (heading, *cells)) + 4)

    return Sheet("Sheet", [column(*cells) for cells in zip(*rows, strict=True)], rows[1:])
