"""Telling spreadsheets apart, and reading them all as one change."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum, auto
from pathlib import Path

from core.errors import InputError
from core.files.disk import refusal, require_content, require_size
from core.files.tables import MOST_MEGABYTES, find_table, quoted, read_cells, refuse_headless
from core.files.workbook import TO_SHRINK
from core.importing.cars import read_cars
from core.importing.change import Change
from core.importing.editor import Editor
from core.importing.headings import WORDS, is_heading
from core.importing.matching import merge_lists
from core.importing.people import MOST_PEOPLE, read_people
from core.importing.places import find_position_column, read_places
from core.importing.roads import find_grid, read_road_grid, read_road_list
from core.importing.sheet import Sheet
from core.importing.template import HEADINGS, SETTING_KEYS
from core.phrases import Phrase
from core.site.description import Description, list_names
from core.site.references import MOST_STATIONS
from core.site.values import shown, suggestion
from core.text import clean, fold

MOST_FILES = 10
MOST_ROWS = MOST_STATIONS**2 + 100  # a row for each road

File = tuple[Path, bytes]

_HEAD_THEM = Phrase(
    'head the columns as in "Place, Coordinates", "Car, Seats, Home", "Name, Phone" or "From, To, Minutes"'
)
_CHOOSE_A_ZONE = Phrase(
    "The time zone is still UTC. Choose yours in the set-up pages: it gives the country of phone numbers."
)


class Kind(IntEnum):
    """In the order of reading, since each may refer to those before it."""

    SETTINGS = auto()
    PLACES = auto()
    GRID = auto()
    ROADS = auto()
    CARS = auto()
    PEOPLE = auto()


def name_file(sent_as: str) -> Path:
    """Return the name by which messages know a file that was uploaded."""
    return Path(Path(" ".join(clean(sent_as).split())).name[-80:] or "?")


def read_spreadsheets(files: Sequence[File], site: Description) -> Change:
    """Read them against the site. Raise InputError with all that is wrong in them."""
    if len(files) > MOST_FILES:
        raise InputError(Phrase("Send at most {n} files at a time.", n=MOST_FILES))
    reading = _Reading(site)
    books = [(path, _read_book(path, data, reading.editor)) for path, data in files]
    unread = [(n, name) for n, (_, sheets) in enumerate(books) for name in sheets]
    for kind in Kind:
        for n, name in list(unread):
            path, sheets = books[n]
            found = reading.identify(path, name, sheets[name])
            if found and found[0] <= kind:
                unread.remove((n, name))
                reading.read(*found)
    for n, (path, sheets) in enumerate(books):
        others = [name for book, name in unread if book == n]
        if len(others) == len(sheets):
            reading.problems += refuse_headless(path, sheets, _HEAD_THEM).problems
        elif others:
            reading.change.account.append(
                Phrase("{file}: sheets not read: {sheets}.", file=str(path), sheets=quoted(others))
            )
    has_no_zone = reading.editor.site["general/timezone"] == "UTC" and not list_names(site, "stations")
    advice = [_CHOOSE_A_ZONE] if has_no_zone else []
    if reading.problems:
        raise InputError(*reading.problems, *advice)
    reading.change.account += advice
    return reading.finish()


def _read_book(path: Path, data: bytes, editor: Editor) -> dict[str, list[list[str]]]:
    require_size(path, len(data), MOST_MEGABYTES, TO_SHRINK)
    require_content(path, data)
    words = [*WORDS, *(fold(persian) for _, persian in HEADINGS.values()), *editor.labels["stations"]]
    return read_cells(path, data, is_heading, words, MOST_ROWS)


class _Reading:
    def __init__(self, site: Description) -> None:
        self.editor, self.change = Editor(site), Change()
        self.problems: list[str] = []
        self._listed: dict[str, set[str]] = {}  # the ids that the lists of stations and of vehicles hold
        self._known: dict[int, tuple[Kind, Sheet]] = {}

    def identify(self, path: Path, name: str, rows: list[list[str]]) -> tuple[Kind, Sheet] | None:
        """Tell what a sheet holds. One that is not known yet may prove a grid, once the places are read."""
        if id(rows) not in self._known:
            if grid := find_grid(path, name, rows, self.editor):
                self._known[id(rows)] = Kind.GRID, Sheet(grid)
            elif (table := find_table(path, name, rows, is_heading, 1)) and (
                kind := _tell_kind(sheet := Sheet(table))
            ):
                self._known[id(rows)] = kind, sheet
        return self._known.get(id(rows))

    def read(self, kind: Kind, sheet: Sheet) -> None:
        with self._gathering_problems(sheet):
            if kind is Kind.GRID:
                self.change.account += read_road_grid(sheet.table, self.editor)
            elif sheet.table.rows:
                self.change.account += [*self._read_list(kind, sheet), *sheet.tell()]
            else:
                self.change.account.append(
                    Phrase("{file}: there is nothing below the header.", file=sheet.table.name)
                )

    def _read_list(self, kind: Kind, sheet: Sheet) -> list[str]:
        editor, change, file = self.editor, self.change, sheet.table.name
        if kind is Kind.ROADS:
            return read_road_list(sheet, editor)
        if kind is Kind.SETTINGS:
            _read_settings(sheet, editor)
            return [Phrase("{file}: settings.", file=file)]
        if kind is Kind.PLACES:
            ids = read_places(sheet, editor)
            self._listed.setdefault("stations", set()).update(ids)
            return [Phrase("{file}: a list of places. Rows: {n}.", file=file, n=len(ids))]
        if kind is Kind.CARS:
            ids, drivers = read_cars(sheet, editor)
            self._listed.setdefault("vehicles", set()).update(ids)
            change.drivers += drivers
            return [Phrase("{file}: a list of cars. Rows: {n}.", file=file, n=len(ids))]
        lines = read_people(sheet, editor)
        change.staff = merge_lists(change.staff, lines)
        sheet.require_at_most(MOST_PEOPLE, len(change.staff))
        change.whole_staff = True
        return [Phrase("{file}: a list of people. Rows: {n}.", file=file, n=len(lines))]

    @contextmanager
    def _gathering_problems(self, sheet: Sheet) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problems += error.problems
        self.problems += refusal(sheet.table.name, *dict.fromkeys(sheet.problems)).problems

    def finish(self) -> Change:
        self.change.edits = self.editor.edits
        self.change.absent = [
            key
            for kind, listed in self._listed.items()
            for id in self.editor.ids[kind]
            if id not in listed and (key := f"{kind}/{id}/name") in self.editor.before
        ]
        return self.change


def _tell_kind(sheet: Sheet) -> Kind | None:
    """Tell by its headings what a list holds. The surest signs come first."""
    find_position_column(sheet)
    if sheet.has("setting") and sheet.has("value"):
        return Kind.SETTINGS
    if sheet.has("origin") and sheet.has("destination"):  # or else it is a log of rides
        is_log = sheet.has("seats", "person", "driver", "car", "name", "department")
        return Kind.ROADS if sheet.has("minutes", "hours", "km") and not is_log else None
    if sheet.has("seats") and sheet.has("car", "plate", "model", "car_code", "home", "driver"):
        return Kind.CARS
    if sheet.has("latitude", "longitude", "meeting_point") and not sheet.has("number", "last_name"):
        return Kind.PLACES
    if sheet.has("number", "last_name", "person") or (
        sheet.has("department") and sheet.has("name") and not sheet.has("position")
    ):
        return Kind.PEOPLE
    if sheet.has("plate", "seats", "car", "car_code") and not (
        sheet.has("name") and sheet.has("mobile", "phone")
    ):
        return Kind.CARS
    # Sites have a phone and an address too, but no mobile, and no site beside their own name.
    is_like_sites = sheet.has("position") or (sheet.has("address") and not sheet.has("mobile", "place"))
    if sheet.has("name") and sheet.has("mobile", "phone") and not is_like_sites:
        return Kind.PEOPLE
    if sheet.has("place", "position", "address", "aliases"):
        return Kind.PLACES
    return Kind.PEOPLE if sheet.has("driver") else None


def _read_settings(sheet: Sheet, editor: Editor) -> None:
    sheet.use("setting")
    sheet.use("value")
    for number, row in sheet.list_rows():
        with sheet.reading(number, ""):
            if (name := fold(row.get("setting", ""))) not in SETTING_KEYS:
                raise ValueError(
                    Phrase(
                        "{value} is not a setting; {fix}",
                        value=shown(name),
                        fix=suggestion(name, SETTING_KEYS),
                    )
                )
            if "value" in row:
                editor.set(SETTING_KEYS[name], row["value"])
