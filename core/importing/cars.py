"""A list of cars, perhaps with their drivers."""

import re
from collections import Counter

from core.importing.change import StaffLine
from core.importing.editor import Editor
from core.importing.phones import read_phone
from core.importing.sheet import Row, Sheet
from core.phrases import Phrase
from core.site.description import MOST_VEHICLES
from core.site.values import name as read_name
from core.site.values import shown
from core.text import fold

USUAL_SEATS = 4
FIELDS = (
    "seats",
    "home",
    "plate",
    "phone",
    "shift",
    "breaks",
    "daily_trips",
    "rate_per_km",
    "rate_per_hour",
    "rate_per_day",
)
_PLATE_REGION = r"[ -]*ا[یي]ران[ -]*\d\d$"
_SEATS_UNIT = re.compile(r" ?(seats?|seater|pax|people|persons?|نفره?|سرنشین|صندلی|\+ ?1)$")


def read_cars(sheet: Sheet, editor: Editor) -> tuple[list[str], list[StaffLine]]:
    """Add and update the cars. Return their ids, and the drivers that are named beside them."""
    sheet.use("name", "car", "name", "car_code", "model")
    sheet.use("home", "home", "place", "origin")
    sheet.use("shift", "shift", "hours")
    sheet.use("driver", "driver", "person")
    sheet.use("driver_phone" if "driver" in sheet.columns else "phone", "driver_phone", "mobile", "phone")
    for column in ("id", *FIELDS):
        if column not in sheet.columns:
            sheet.use(column)
    rows = list(sheet.list_rows())
    sheet.require_at_most(MOST_VEHICLES, len(rows))
    namesakes = Counter(fold(row.get("name", "")) for _, row in rows)
    first_rows: dict[str, int] = {}
    drivers = []
    for number, row in rows:
        if len(row) == 1 and len(sheet.columns) > 2 and not editor.find("vehicles", row.get("name", "")):
            sheet.passed_over.append(number)  # a remark, or a title between the cars
            continue
        with sheet.reading(number, "name"):
            name = row.get("name", "")
            if not name or namesakes[fold(name)] > 1 or _is_another_of_its_model(sheet, row, editor):
                name = f"{name} {re.sub(_PLATE_REGION, '', row.get('plate', ''))}"
            id = _find_or_add(editor, name, row)
            if (first := first_rows.setdefault(id, number)) != number:
                raise ValueError(
                    Phrase("{value} is also in row {row}; keep one", value=shown(name), row=first)
                )
            _read_fields(sheet, number, row, editor, f"vehicles/{id}")
            if "driver" in row:
                drivers += _read_driver(sheet, number, row, editor, id)
    return list(first_rows), _keep_first_cars(sheet, drivers)


def _is_another_of_its_model(sheet: Sheet, row: Row, editor: Editor) -> bool:
    """Tell whether the row gives only a model, and the car of that name has another plate."""
    if sheet.columns["name"] not in sheet.found.get("model", ()) or "plate" not in row:
        return False
    id = editor.find("vehicles", row["name"])
    return f"vehicles/{id}/plate" in editor.site and editor.find_by_plate(row["plate"]) != id


def _keep_first_cars(sheet: Sheet, drivers: list[StaffLine]) -> list[StaffLine]:
    """Give a driver who stands beside several cars only the first, since the staff list holds one."""
    firsts: dict[tuple[str, str | None], StaffLine] = {}
    for driver in drivers:
        if firsts.setdefault((fold(driver.name), driver.phone), driver) != driver:
            sheet.notes.append(
                Phrase("{name} stands beside several cars, and gets the first.", name=driver.name)
            )
    return list(firsts.values())


def _find_or_add(editor: Editor, name: str, row: Row) -> str:
    """Return the id of the row's car, which is added if it is new. Only a row with an id can rename."""
    if (id := row.get("id", "")) in editor.ids["vehicles"]:
        editor.set(f"vehicles/{id}/name", name)
        return id
    return (
        editor.find("vehicles", name)
        or editor.find_by_plate(row.get("plate", name))
        or editor.add("vehicles", name)
    )


def _read_fields(sheet: Sheet, number: int, row: Row, editor: Editor, car: str) -> None:
    for field in (field for field in FIELDS if field in row):
        with sheet.reading(number, field):
            editor.set(
                f"{car}/{field}", _SEATS_UNIT.sub("", fold(row[field])) if field == "seats" else row[field]
            )
    if "seats" not in row and f"{car}/seats" not in editor.site:
        with sheet.reading(number, "seats"):
            editor.set(f"{car}/seats", "" if "seats" in sheet.columns else str(USUAL_SEATS))
            sheet.notes.append(Phrase("With no column for seats, a new car has {n}.", n=USUAL_SEATS))
    if "home" not in row and f"{car}/home" not in editor.site:
        if not editor.ids["stations"]:
            raise ValueError(Phrase("a car needs a home; import the places first, or together with the cars"))
        editor.put(f"{car}/home", first := editor.ids["stations"][0])
        sheet.notes.append(
            Phrase("A new car with no home starts at {place}.", place=editor.name("stations", first))
        )


def _read_driver(sheet: Sheet, number: int, row: Row, editor: Editor, id: str) -> list[StaffLine]:
    phone = None
    if "driver_phone" in row:
        with sheet.reading(number, "driver_phone"):
            phone = read_phone(row["driver_phone"], editor.site["general/timezone"])
    with sheet.reading(number, "driver"):
        return [StaffLine(read_name(row["driver"]), phone=phone, vehicle=id)]
    return []
