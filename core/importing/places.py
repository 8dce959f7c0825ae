"""A list of places."""

import re
from contextlib import suppress

from core.importing.editor import Editor
from core.importing.headings import puts_longitude_first
from core.importing.sheet import Row, Sheet
from core.phrases import Phrase
from core.site.fields import write_value
from core.site.positions import read_coordinates, read_position
from core.site.references import MOST_STATIONS
from core.site.values import shown

SAMPLE = 20
_LIKE_A_POSITION = re.compile(r"°|\d[.,/٫]\d\d+\D.*\d[.,/٫]\d\d")  # and not like 1,041
FIELDS = "aliases", "name_en", "name_fa", "meeting_point"


def find_position_column(sheet: Sheet) -> None:
    """Take any column that mostly holds coordinates or map links for the positions."""
    for place in range(len(sheet.table.header)):
        cells, count = sheet.table.column(place)[:SAMPLE], 0
        for cell in cells:
            with suppress(ValueError):
                count += bool(_LIKE_A_POSITION.search(cell[:2000]) and read_position(cell))
        if 2 * count > len(cells):
            sheet.found = {
                name: rest for name, at in sheet.found.items() if (rest := [p for p in at if p != place])
            }
            sheet.found["position"] = [place, *sheet.found.get("position", ())]


def read_places(sheet: Sheet, editor: Editor) -> list[str]:
    """Add and update the places. Return their ids."""
    sheet.use("name", "place", "name", "name_fa", "name_en", "department", "home")
    for column in ("id", "latitude", "longitude", "position", *FIELDS):
        sheet.use(column)
    names = sheet.table.column(sheet.columns["name"]) if "name" in sheet.columns else []
    if not any(char.isalpha() for name in names for char in name) and not sheet.has("position", "latitude"):
        sheet.columns.pop("name", None)  # numbers alone are a grid that has lost its names
    if "name" not in sheet.columns:
        raise sheet.table.refusal(Phrase('no column holds the names; head one "Name"'))
    rows = list(sheet.list_rows())
    sheet.require_at_most(MOST_STATIONS, len(rows))
    first_rows: dict[str, int] = {}
    for number, row in rows:
        with sheet.reading(number, "name"):
            id = _find_or_add(editor, row)
            if (first := first_rows.setdefault(id, number)) != number:
                if dict(rows)[first] != row:
                    raise ValueError(
                        Phrase("{value} is also in row {row}; keep one", value=shown(row["name"]), row=first)
                    )
                sheet.passed_over.append(number)
                continue
            _read_position(sheet, number, row, editor, f"stations/{id}/position")
            for field in (field for field in FIELDS if field in row):
                with sheet.reading(number, field):
                    key, text = f"stations/{id}/{field}", row[field]
                    is_list = field == "aliases" and "\n" not in text and text != editor.site.get(key)
                    editor.set(key, re.sub("[,;،؛|]", "\n", text) if is_list else text)
    return list(first_rows)


def _find_or_add(editor: Editor, row: Row) -> str:
    """Return the id of the row's place, which is added if it is new. Only a row with an id can rename."""
    name = row.get("name", "")
    if (id := row.get("id", "")) in editor.ids["stations"]:
        editor.set(f"stations/{id}/name", name)
        return id
    return editor.find("stations", name) or editor.add("stations", name)


def _read_position(sheet: Sheet, number: int, row: Row, editor: Editor, key: str) -> None:
    if "latitude" in row or "longitude" in row:
        with sheet.reading(number, ""):
            editor.put(
                key,
                write_value("position", read_coordinates(row.get("latitude", ""), row.get("longitude", ""))),
            )
    elif "position" in row:
        with sheet.reading(number, "position"):
            point = read_position(row["position"], puts_longitude_first(sheet.heading("position")))
            editor.put(key, write_value("position", point))
