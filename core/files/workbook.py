"""Reading xlsx workbooks. openpyxl is slow to import, so it is loaded only when one is met."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from io import BytesIO
from pathlib import Path
from typing import Any

from core.errors import InputError
from core.files.disk import MEGABYTE, refusal
from core.phrases import Phrase

MOST_UNPACKED_MEGABYTES = 50
MOST_CELLS = 10_000_000  # empty ones too: a small file can put a cell a long way out
LEAST_A_ROW = 9  # cells that even an empty row counts as, so that one beyond Excel's last is soon refused
TO_SHRINK = Phrase("copy the values of the columns that are needed, and at most 50,000 rows, into a new file")
UNSAVED = "\ufffc"  # stands for a formula whose value the file does not hold

_ROW_END = re.compile(rb"</(?:\w{1,20}:)?row\s*>")
_VALUE_END = re.compile(rb"[^>]</(?:\w{1,20}:)?[vtf]\s*>")  # of a value, a text or a formula


def read_sheets(path: Path, data: bytes, most_rows: int) -> dict[str, list[list[str]]]:
    """Read the cells of each sheet, as text. A hidden sheet has none."""
    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(BytesIO(data)).infolist())
        if unpacked > MOST_UNPACKED_MEGABYTES * MEGABYTE:
            raise refusal(
                path,
                Phrase(
                    "unpacked, it is over the limit of {most} MB; {fix}",
                    most=MOST_UNPACKED_MEGABYTES,
                    fix=TO_SHRINK,
                ),
            )
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            require_few_rows(path, _count_longest_sheet(data), most_rows)
            return _read_all_cells(path, data)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class for damage: each parser raises its own
        raise refusal(
            path, Phrase("this is not an xlsx workbook, or is damaged; save it as .xlsx or CSV")
        ) from error


def require_few_cells(path: Path, cells: int) -> None:
    if cells > MOST_CELLS:
        raise refusal(
            path,
            Phrase(
                "it spans over {most} cells, empty ones included; {fix}",
                most=format(MOST_CELLS, ","),
                fix=TO_SHRINK,
            ),
        )


def require_few_rows(path: Path, rows: int, most: int) -> None:
    if rows > most:
        raise refusal(path, Phrase("it has over {most} rows; keep only those that are needed", most=most))


def _count_longest_sheet(data: bytes) -> int:
    """Count the filled rows of the longest visible sheet from its XML, far faster than its cells are read."""
    from openpyxl.reader.excel import ExcelReader

    reader = ExcelReader(BytesIO(data), read_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    parts = [part.target for sheet, part in reader.parser.find_sheets() if sheet.state == "visible"]
    sheets = (reader.archive.read(part) for part in parts if part in reader.valid_files)
    return max((sum(1 for row in _ROW_END.split(xml) if _VALUE_END.search(row)) for xml in sheets), default=0)


def _read_all_cells(path: Path, data: bytes) -> dict[str, list[list[str]]]:
    from openpyxl import load_workbook

    # openpyxl gives either the formulas or their values, so a workbook with formulas is read twice.
    formulas = load_workbook(BytesIO(data), read_only=True, keep_links=False)
    values = None
    sheets: dict[str, list[list[str]]] = {}
    spanned = 0
    for sheet in formulas.worksheets:
        rows = sheets[sheet.title] = []
        for row in _read_rows(sheet):
            spanned += max(len(row), LEAST_A_ROW)
            require_few_cells(path, spanned)
            if not row:
                rows.append([])
                continue
            rows.append([UNSAVED if cell.data_type == "f" else _read_cell(cell) for cell in row])
        if any(UNSAVED in row for row in rows):
            values = values or load_workbook(BytesIO(data), read_only=True, keep_links=False, data_only=True)
            for texts, row in zip(rows, _read_rows(values[sheet.title]), strict=True):
                for place, cell in enumerate(row):
                    if cell.value is not None or cell.data_type == "str":  # "str" is a saved, empty text
                        texts[place] = _read_cell(cell)
    return sheets


def _read_rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut rows off
    if sheet.sheet_state == "visible":
        yield from sheet.rows


def _read_cell(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    # Excel holds a fraction of a day, which can fall just short of the second that it shows.
    if isinstance(value, datetime):
        moment = (value + timedelta(milliseconds=500)).replace(microsecond=0)
        no_time = moment.time() == time() and "h" not in cell.number_format.lower()
        return str(moment.date() if no_time else moment)
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.6f}"
    return str(value)
