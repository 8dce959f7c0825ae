"""xlsx workbooks. openpyxl is slow to import, so it is loaded only when one is met."""

import warnings
import zipfile
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import Any

from core.errors import InputError
from core.files.disk import MEGABYTE, refusal

MOST_UNPACKED_MEGABYTES = 50
_MOST_ROWS = 1_048_576  # Excel's own limit
_MOST_COLUMNS = 1000

Cell = str | int | datetime | None


def read_sheets(path: Path, data: bytes) -> dict[str, list[list[str]]]:
    """The cells of each visible sheet, as text."""
    from openpyxl import load_workbook

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(BytesIO(data)).infolist())
        if unpacked > MOST_UNPACKED_MEGABYTES * MEGABYTE:
            raise refusal(
                path, f"unpacked, it is over the limit of {MOST_UNPACKED_MEGABYTES} MB; save the sheet as CSV"
            )
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = load_workbook(BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return {sheet.title: _rows(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class for damage: each parser raises its own
        raise refusal(path, "this is not an xlsx workbook, or is damaged; save it as .xlsx or CSV") from error


def _rows(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut rows off
    return [[_text(cell) for cell in row[:_MOST_COLUMNS]] for row in islice(sheet.rows, _MOST_ROWS)]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime):
        # Excel holds a fraction of a day, which can fall just short of the second that it shows.
        moment = (value + timedelta(milliseconds=500)).replace(microsecond=0)
        no_time = moment.time() == time() and "h" not in cell.number_format.lower()
        return str(moment.date() if no_time else moment)
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.6f}"
    return "" if value is None else str(value)


def workbook_bytes(rows: Sequence[Sequence[Cell]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(*rows, strict=True), 1):  # a narrow date column shows as ####
        sheet.column_dimensions[get_column_letter(number)].width = max(len(str(cell)) for cell in column) + 2

    def styled(value: Cell) -> object:
        if isinstance(value, datetime):
            cell = WriteOnlyCell(sheet, value)
            cell.number_format = "yyyy-mm-dd hh:mm:ss" if value.second else "yyyy-mm-dd hh:mm"
        elif isinstance(value, str):
            cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
            cell.data_type, cell.number_format = "s", "@"  # text even after an edit, never a formula
        else:
            return value
        return cell

    for row in rows:
        sheet.append([styled(value) for value in row])
    output = BytesIO()
    book.save(output)
    return output.getvalue()
