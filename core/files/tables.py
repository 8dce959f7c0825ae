"""A table of text cells, found in a CSV file or a workbook, or written to one."""

import csv
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from io import StringIO
from itertools import islice
from pathlib import Path

from core.files.decoding import NOT_UTF8, UNREADABLE, decode, spelling
from core.files.disk import read_bytes, refusal, write_bytes
from core.files.workbook import Cell, read_sheets, workbook_bytes

MOST_MEGABYTES = 10
HEADER_WITHIN_ROWS = 50
NOTHING = ("", "-", "–", "—")  # how people leave a cell empty

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
# Excel runs a CSV cell that starts like a formula, unless an apostrophe stands before it.
_FORMULA = re.compile(r"'*[=+\-@]")


@dataclass(frozen=True)
class Table:
    """Rows are numbered as a spreadsheet shows them. Blank ones are left out, and short ones filled."""

    header_row: int
    header: list[str]
    rows: list[tuple[int, list[str]]]


def read_table(path: Path, is_heading: Callable[[str], bool], words: Collection[str], wanted: str) -> Table:
    """The header is the row with the most headings, whatever the sheet or the separator.

    `words` are folded words that the file is likely to hold, and tell its code page. `wanted` describes
    the header to a person whose file has none.
    """

    def best_row(rows: Iterable[list[str]]) -> tuple[int, int]:
        counts = [sum(map(is_heading, row)) for row in islice(rows, HEADER_WITHIN_ROWS)] or [0]
        return max(counts), counts.index(max(counts))

    data = read_bytes(path, MOST_MEGABYTES)
    if data.startswith(_OLD_OFFICE):
        raise refusal(path, "this is an old .xls file, or has a password; save it as a plain .xlsx or CSV")
    if data.startswith(_ZIP):
        rows = _best_sheet(path, read_sheets(path, data), lambda rows: best_row(rows)[0])
    else:
        rows = _csv_rows(path, decode(path, data, spelling(words)), lambda rows: best_row(rows)[0])
    headings, index = best_row(rows)
    if not headings:
        if any(UNREADABLE in cell for row in rows[:HEADER_WITHIN_ROWS] for cell in row):
            wanted += f"; also, {NOT_UTF8}"
        raise refusal(path, f"no header in the first {HEADER_WITHIN_ROWS} rows; add a row with {wanted}")
    header = [cell.strip() for cell in rows[index]]
    body = (
        (number, [cell.strip() for cell in row] + [""] * (len(header) - len(row)))
        for number, row in enumerate(rows[index + 1 :], index + 2)
        if row
    )
    return Table(index + 1, header, [(number, row) for number, row in body if any(row) and row != header])


Score = Callable[[Iterable[list[str]]], int]


def _best_sheet(path: Path, sheets: dict[str, list[list[str]]], score: Score) -> list[list[str]]:
    scores = {title: score(rows) for title, rows in sheets.items()}
    best = [title for title in sheets if scores[title] == max(scores.values()) > 0]
    if len(best) > 1:
        raise refusal(path, f"the sheets {' and '.join(best)} each hold such a table; hide all but one")
    rows = sheets[best[0]] if best else []
    width = max(map(len, rows), default=0)
    return [row and row + [""] * (width - len(row)) for row in rows]


def _csv_rows(path: Path, text: str, score: Score) -> list[list[str]]:
    top = [line[:100_000] for line in text.split("\n", HEADER_WITHIN_ROWS)[:HEADER_WITHIN_ROWS]]
    separator = max(
        ",;\t|،؛",
        key=lambda mark: score(
            next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in top
        ),
    )
    rows: list[list[str]] = []
    try:
        # Strict, or a quote left open would swallow the rows after it unseen.
        for row in csv.reader(StringIO(text), delimiter=separator, skipinitialspace=True, strict=True):
            rows.append([cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell for cell in row])
    except csv.Error as error:
        problem = f'row {len(rows) + 1}: a cell is not closed properly ({error}); check its " marks'
        raise refusal(path, problem) from None
    return rows


def write_table(path: Path, rows: Sequence[Sequence[Cell]]) -> None:
    """CSV or xlsx, by the suffix. Datetimes are naive, as spreadsheets have no time zones."""
    match path.suffix.lower():
        case ".xlsx":
            write_bytes(path, workbook_bytes(rows))
        case ".csv":
            output = StringIO()
            csv.writer(output).writerows([_csv_cell(cell) for cell in row] for row in rows)
            write_bytes(path, output.getvalue().encode("utf-8-sig"))  # the mark tells Excel it is UTF-8
        case _:
            raise refusal(path, "this format cannot be written; end the name in .csv or .xlsx")


def _csv_cell(cell: Cell) -> str | int | None:
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    if cell is None or isinstance(cell, int):
        return cell
    return cell.isoformat(" ", "seconds" if cell.second else "minutes")
