"""CSV, with whichever separator a spreadsheet used."""

import csv
import re
from collections.abc import Callable, Sequence
from datetime import datetime
from io import StringIO
from pathlib import Path

from core.files.disk import refusal
from core.phrases import Phrase

Cell = str | int | datetime | None

# Excel runs a CSV cell that starts like a formula, unless an apostrophe stands before it.
_FORMULA = re.compile(r"'*[=+\-@]")


def find_separator(lines: list[str], headings_in: Callable[[list[str]], int]) -> str:
    """Find the separator that gives a line the most headings, or else the most cells."""

    def score(mark: str) -> tuple[int, int]:
        rows = (next(csv.reader([line[:100_000]], delimiter=mark, skipinitialspace=True)) for line in lines)
        return max((headings_in(row), len(row)) for row in rows)

    return max(",;\t|،؛", key=score)


def read_rows(path: Path, text: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        # Strict, or a quote left open would swallow the rows after it unseen.
        for row in csv.reader(StringIO(text), delimiter=separator, skipinitialspace=True, strict=True):
            rows.append([cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell for cell in row])
    except csv.Error as error:
        problem = Phrase(
            'row {row}: a cell is not closed properly ({cause}); check its " marks',
            row=len(rows) + 1,
            cause=str(error),
        )
        raise refusal(path, problem) from None
    return rows


def csv_bytes(rows: Sequence[Sequence[Cell]]) -> bytes:
    output = StringIO()
    csv.writer(output).writerows([_write_cell(cell) for cell in row] for row in rows)
    return output.getvalue().encode("utf-8-sig")  # the mark tells Excel it is UTF-8


def _write_cell(cell: Cell) -> str | int | None:
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    if cell is None or isinstance(cell, int):
        return cell
    return cell.isoformat(" ", "seconds" if cell.second else "minutes")
