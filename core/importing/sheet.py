"""One list in a spreadsheet: its columns by what they hold, its rows, and what is wrong with them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from core.files.tables import NOTHING, Table, in_row, legible, listing, row_numbers
from core.importing.headings import is_heading, name_column
from core.phrases import Phrase, locate
from core.text import fold

Row = dict[str, str]  # the cells that are filled in, by column

_EMPTY = re.compile(r"n/?a|none|unknown|\?+|-+|ندارد|نامشخص")
_TOTAL = re.compile(
    r"((grand |sub)?total|sum|count|جمع( کل)?|مجموع|تعداد( کل)?)(:.*| \d.*)?"
    r"|(prepared by|signed|signature|تهیه کننده|امضا)\b.*"
)


class Sheet:
    """`found` has the places of the columns that a heading suggests, and `columns` those that are read."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.found: dict[str, list[int]] = {}
        # A heading whose words are all known goes before one that only has such a word.
        for place in sorted(range(len(table.header)), key=lambda place: not is_heading(table.header[place])):
            if column := name_column(table.header[place]):
                self.found.setdefault(column, []).append(place)
        self.columns: dict[str, int] = {}
        self.passed_over: list[int] = []
        self.problems: list[str] = []
        self.notes: list[str] = []

    def has(self, *columns: str) -> bool:
        return any(column in self.found for column in columns)

    def use(self, name: str, *columns: str) -> None:
        """Read one of these columns under that name: the first that holds something, if any does."""
        places = [place for column in columns or [name] for place in self.found.get(column, ())]
        if free := [place for place in places if place not in self.columns.values()]:
            self.columns[name] = next(filter(self.table.column, free), free[0])

    def heading(self, name: str) -> str:
        return self.table.header[self.columns[name]]

    def list_rows(self) -> Iterator[tuple[int, Row]]:
        """Yield the rows that say something. Totals and signatures are passed over."""
        for number, cells in self.table.rows:
            row = {name: cells[at] for name, at in self.columns.items() if _is_filled(cells[at])}
            if not row or (len(row) < 3 and _TOTAL.fullmatch(fold(next(filter(None, cells))[:100]))):
                self.passed_over.append(number)
            elif any(cells[len(self.table.header) :]):
                self.fault(
                    number,
                    Phrase(
                        "it has more cells than the header; put quotes round a cell that holds a separator"
                    ),
                )
            else:
                known = len(self.problems)
                for name, cell in row.items():
                    with self.reading(number, name):
                        legible(cell)
                if len(self.problems) == known:
                    yield number, row

    @contextmanager
    def reading(self, row: int, name: str) -> Iterator[None]:
        """Note a ValueError as the fault of that cell, and go on."""
        try:
            yield
        except ValueError as error:
            self.fault(
                row, locate(self.table.label(self.columns[name]), error) if name in self.columns else error
            )

    def fault(self, row: int, problem: str | ValueError) -> None:
        self.problems.append(in_row(row, problem))

    def require_at_most(self, most: int, count: int) -> None:
        if count > most:
            raise self.table.refusal(
                Phrase("it has {n} rows, and such a list may have {most}; shorten it", n=count, most=most)
            )

    def tell(self) -> list[str]:
        """Say which columns were read, and what was passed over."""
        table, used = self.table, sorted(self.columns.values())
        lines: list[str] = [
            Phrase("Columns read: {columns}.", columns=listing([table.label(place) for place in used]))
        ]
        if unused := table.unused(used):
            lines.append(Phrase("Columns not used: {columns}.", columns=listing(unused)))
        if self.passed_over:
            lines.append(Phrase("Passed over: {rows}.", rows=row_numbers(sorted(self.passed_over))))
        return lines + list(dict.fromkeys(self.notes))


def _is_filled(cell: str) -> bool:
    return cell not in NOTHING and (len(cell) > 8 or not (_EMPTY.fullmatch(word := fold(cell)) or not word))
