"""Writing tables as an xlsx workbook."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum
from io import BytesIO
from typing import Any

Value = str | int | float | date | None  # a datetime has no zone

# What XML cannot hold, and the direction marks, which would keep a search or a lookup from matching.
_UNWANTED = re.compile(
    "[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff\u200e\u200f\u202a-\u202e\u2066-\u2069]",
)
_FONT = {"font_name": "Arial", "font_size": 10}
_LINE_HEIGHT = 15  # points
_STRONG = {"bold": True, "bg_color": "#DDE6F0"}


class Kind(Enum):
    """Each is the number format of a column."""

    TEXT = "@"
    PROSE = "General"
    CODE = "0"
    COUNT = "#,##0"
    DECIMAL = "#,##0.00"
    PERCENT = "0.0%"
    DATE = "yyyy\\-mm\\-dd"
    TIME = "hh:mm"
    MOMENT = "yyyy\\-mm\\-dd hh:mm:ss"


@dataclass(frozen=True)
class Column:
    heading: str
    kind: Kind
    width: int


@dataclass(frozen=True)
class Figure:
    """A number with a format of its own, for a sheet whose rows differ in kind."""

    value: float | None
    kind: Kind


@dataclass(frozen=True)
class Sheet:
    """The `total` stands apart from the rows, so that sorting and filtering leave it alone."""

    name: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[Value | Figure]]
    total: Sequence[Value] = ()


def workbook(sheets: Sequence[Sheet], right_to_left: bool) -> bytes:
    from xlsxwriter import Workbook  # late, since few commands need it

    # Rows go to a temporary file as they come, so a year of them is never in memory.
    with Workbook(content := BytesIO(), {"constant_memory": True}) as book:
        plain, strong = (
            {kind: book.add_format(_describe_style(kind, right_to_left) | more) for kind in Kind}
            for more in ({}, _STRONG)
        )
        heading = book.add_format(
            _describe_style(Kind.PROSE, right_to_left) | _STRONG | {"align": "center", "indent": 0}
        )
        for sheet in sheets:
            page, last = _add_page(book, sheet, right_to_left), 0
            for place, column in enumerate(sheet.columns):
                page.write_string(0, place, column.heading, heading)
            for last, values in enumerate(sheet.rows, 1):
                _write_row(page, last, sheet.columns, values, plain)
            _write_row(page, last + 2, sheet.columns, sheet.total, strong)
            page.autofilter(0, 0, last, len(sheet.columns) - 1)
    return content.getvalue()


def _describe_style(kind: Kind, right_to_left: bool) -> dict[str, object]:
    # Names in either script line up on the reader's side.
    side = {"align": "right" if right_to_left else "left", "reading_order": 1 + right_to_left, "indent": 1}
    aligned: dict[Kind, dict[str, Any]] = {
        Kind.TEXT: side,
        Kind.PROSE: side | {"valign": "top", "text_wrap": True},
    }
    aligned |= {centred: {"align": "center"} for centred in (Kind.CODE, Kind.DATE, Kind.TIME)}
    return _FONT | {"num_format": kind.value} | aligned.get(kind, {})


def _add_page(book: Any, sheet: Sheet, right_to_left: bool) -> Any:
    page = book.add_worksheet(sheet.name)
    if right_to_left:
        page.right_to_left()
    for place, column in enumerate(sheet.columns):
        page.set_column(place, place, column.width)
    page.set_row(0, 48)
    page.freeze_panes(1, 1)
    page.set_landscape()
    page.set_paper(9)  # A4
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
    return page


def _write_row(
    page: Any, row: int, columns: Sequence[Column], values: Sequence[Value | Figure], styles: dict[Kind, Any]
) -> None:
    """Write a row. Text is always written as text, so nobody's words become a formula or a link."""
    for place, (column, cell) in enumerate(zip(columns, values, strict=bool(values))):
        value, kind = (cell.value, cell.kind) if isinstance(cell, Figure) else (cell, column.kind)
        if isinstance(value, str):
            if kind is Kind.PROSE:  # LibreOffice does not make the row as high as its wrapped text
                page.set_row(row, _LINE_HEIGHT * (1 + len(value) // column.width))
            _write_text(page, row, place, _UNWANTED.sub("", value), styles[kind])
        elif isinstance(value, date):
            page.write_datetime(row, place, value, styles[kind])
        elif value is None:
            page.write_blank(row, place, None, styles[kind])
        else:
            page.write_number(row, place, value, styles[kind])


def _write_text(page: Any, row: int, place: int, text: str, style: Any) -> None:
    """Write text, with a space after any that the library would take for its own XML."""
    page.write_string(
        row, place, f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text, style
    )
