"""A staff list."""

import re

from core.importing.change import StaffLine
from core.importing.editor import Editor
from core.importing.phones import read_phone
from core.importing.sheet import Row, Sheet
from core.phrases import Phrase
from core.site.values import name as read_name
from core.site.values import shown
from core.text import fold

MOST_PEOPLE = 10_000
FIELDS = "name", "number", "department", "phone", "vehicle"

_BARE_IDS = "id", "code", "کد", "شناسه"


def read_number(text: str) -> str:
    """Read a staff number. A spreadsheet may write 1041 as 1,041 or 1041.0."""
    written = read_name(text)
    if re.fullmatch(r"[1-9]\d{0,2}([,. ٬]\d{3})+", fold(written)):
        return re.sub(r"\D", "", fold(written))
    return fold(written).partition(".")[0] if re.fullmatch(r"\d+(\.0+)?", written) else written


def fold_number(number: str) -> str:
    """Return the form in which staff numbers are compared: a spreadsheet drops the leading zeros."""
    return fold(number).lstrip("0") or "0"


def read_people(sheet: Sheet, editor: Editor) -> list[StaffLine]:
    sheet.use("name", "person", *(() if sheet.has("last_name") else ("name", "driver", "name_fa", "name_en")))
    if "name" not in sheet.columns:
        sheet.use("name", "first_name", "name")
        sheet.use("last_name")
    sheet.use("number", "number", *(["code"] if _has_bare_ids(sheet) else []))
    sheet.use("phone", "mobile", "phone", "driver_phone")
    sheet.use("vehicle", "car", "car_code", "plate")
    sheet.use("department")
    if not sheet.columns.keys() & {"name", "last_name"}:
        raise sheet.table.refusal(Phrase('no column holds the names; head one "Name"'))
    rows = list(sheet.list_rows())
    sheet.require_at_most(MOST_PEOPLE, len(rows))
    lines: dict[StaffLine, int] = {}
    numbers: dict[str, int] = {}
    for number, row in rows:
        line = _read_line(sheet, number, row, editor)
        if line is None or line in lines:
            sheet.passed_over.append(number)
        elif line.number and (first := numbers.setdefault(fold_number(line.number), number)) != number:
            sheet.fault(
                number, Phrase("{value} is also in row {row}; keep one", value=shown(line.number), row=first)
            )
        else:
            lines[line] = number
    if unreachable := sum(not line.phone for line in lines):
        sheet.notes.append(
            Phrase("People with no phone number, who will need an invitation: {n}.", n=unreachable)
        )
    return list(lines)


def _has_bare_ids(sheet: Sheet) -> bool:
    """Tell whether a column headed only "ID" holds staff numbers, and does not just count the rows."""
    if not sheet.has("code"):
        return False
    place = sheet.found["code"][0]
    first_cells = [fold(cell) for cell in sheet.table.column(place)[:2]]
    return fold(sheet.table.header[place]) in _BARE_IDS and first_cells not in (["1"], ["1", "2"])


def _read_line(sheet: Sheet, number: int, row: Row, editor: Editor) -> StaffLine | None:
    """Return None for a row that is nobody's, such as one that was numbered in advance."""
    name = " ".join(row[part] for part in ("name", "last_name") if part in row)
    if not name and not row.keys() & {"phone", "vehicle"}:
        return None
    values = {"name": name}
    for field, text in (row | values).items():
        with sheet.reading(number, field):
            if field in FIELDS:
                values[field] = read_field(field, text, editor)
    return make_line(values)


def read_field(field: str, text: str, editor: Editor) -> str:
    if field == "phone":
        return read_phone(text, editor.site["general/timezone"])
    if field == "vehicle":
        return editor.resolve("vehicles", text)
    return read_number(text) if field == "number" else read_name(text)


def make_line(values: dict[str, str]) -> StaffLine:
    name, number, department, phone, vehicle = map(values.get, FIELDS)
    return StaffLine(name or "", number, department, phone, vehicle)
