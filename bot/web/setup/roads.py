"""The page of travel times and distances, from one place at a time."""

from collections.abc import Iterator
from typing import NamedTuple

from aiohttp import web

from bot.views.office.site_fields import say
from bot.web.setup.frame import Frame, open_frame
from core.errors import InputError
from core.importing.change import Change
from core.importing.editor import Editor
from core.site.description import find_given, list_entries, list_names, name_route
from core.site.fields import write_number
from core.site.units import KILOMETRES, MINUTES, read_road

routes = web.RouteTableDef()


class Cell(NamedTuple):
    """`in_use` is what counts while the cell is empty."""

    key: str
    value: str
    in_use: str
    error: str


@routes.get("/setup/roads")
async def show_roads(request: web.Request) -> web.Response:
    return _show(await open_frame(request), {})


@routes.post("/setup/roads")
async def change_roads(request: web.Request) -> web.Response:
    frame = await open_frame(request)
    editor, errors = Editor(frame.site), {}
    for key in (key for _, keys in _list_keys(frame) for key in keys if key in frame.form):
        try:
            amount = read_road(frame.form[key], MINUTES if key.startswith("minutes") else KILOMETRES)
            editor.put(key, None if amount is None else write_number(amount))
        except ValueError as error:
            errors[key] = say(frame.t, error.args[0])
    try:
        return _show(frame, errors) if errors else await frame.propose(Change(editor.edits), "roads")
    except InputError as error:
        return _show(frame, {}, error)


def _find_origin(frame: Frame) -> str:
    places, asked = list_names(frame.site, "stations"), frame.request.query.get("from", "")
    return asked if asked in places else next(iter(places), "")


def _list_keys(frame: Frame) -> Iterator[tuple[str, list[str]]]:
    """List each other place, with the keys of its minutes and kilometres, there and back."""
    a = _find_origin(frame)
    for b in list_names(frame.site, "stations"):
        if b != a:
            yield (
                b,
                [f"{table}/{start}/{end}" for table in ("minutes", "km") for start, end in ((a, b), (b, a))],
            )


def _show(frame: Frame, errors: dict[str, str], error: InputError | None = None) -> web.Response:
    t, stored, stations = frame.t, frame.site, list_entries(frame.site, "stations")
    origin = _find_origin(frame)

    def make_cell(key: str) -> Cell:
        table, a, b = key.split("/")
        amounts = t.site.travel_minutes if table == "minutes" else t.site.kilometres
        amount = amounts.get((stations[a]["name"], stations[b]["name"]))
        mark = "" if find_given(stored, table, a, b) else "≈ "
        in_use = "" if amount is None else mark + t.digits(f"{amount:g}")
        return Cell(key, frame.form.get(key, stored.get(key, "")), in_use, errors.get(key, ""))

    def name_source(other: str) -> str:
        if find_given(stored, "minutes", origin, other):
            return ""
        if name_route(stations[origin], stations[other]) in stored:
            return t("from the routing server")
        has_distance = (stations[origin]["name"], stations[other]["name"]) in t.site.kilometres
        return t("an estimate") if has_distance else t("a guess: no coordinates")

    rows = [
        (stations[id]["name"], list(map(make_cell, keys)), name_source(id)) for id, keys in _list_keys(frame)
    ]
    return frame.show(
        "roads.html",
        "roads",
        error,
        400 if errors else 200,
        places=list_names(stored, "stations"),
        origin=origin,
        rows=rows,
    )
