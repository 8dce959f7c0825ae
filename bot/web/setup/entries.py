"""The pages of places and of cars."""

from collections.abc import Mapping

from aiohttp import web

from bot.views.office.site_fields import localise, name_fields
from bot.web.setup.forms import list_fields, read_fields
from bot.web.setup.frame import Frame, open_frame
from core.errors import Denial, Denied, InputError
from core.importing.change import Change
from core.importing.editor import Editor
from core.site.description import list_entries
from core.site.fields import FIELDS

routes = web.RouteTableDef()

KINDS = {"places": "stations", "cars": "vehicles"}
COLUMNS = {
    "stations": ("position", "aliases", "meeting_point"),
    "vehicles": ("seats", "home", "plate", "shift"),
}
ENTRY = "/setup/{tab:places|cars}/{id:new|r[0-9a-f]+}"


@routes.get("/setup/{tab:places|cars}")
async def list_all(request: web.Request) -> web.Response:
    frame, tab = await open_frame(request), request.match_info["tab"]
    kind, site = KINDS[tab], frame.site

    def show(field: str, text: str) -> str:
        return (
            site[f"stations/{text}/name"] if field == "home" else localise(frame.t, f"{kind}/{field}", text)
        )

    rows = {
        id: [entry["name"], *(show(field, entry.get(field, "")) for field in COLUMNS[kind])]
        for id, entry in list_entries(site, kind).items()
    }
    headings = [name_fields(frame.t)[f"{kind}/{field}"] for field in ("name", *COLUMNS[kind])]
    may_add = kind == "stations" or bool(list_entries(site, "stations"))
    return frame.show("entries.html", tab, headings=headings, rows=rows, may_add=may_add)


@routes.get(ENTRY)
async def show_entry(request: web.Request) -> web.Response:
    return _show(await _open(request), {})


@routes.post(ENTRY)
async def change_entry(request: web.Request) -> web.Response:
    frame, tab, id = await _open(request), request.match_info["tab"], request.match_info["id"]
    editor, kind = Editor(frame.site), KINDS[tab]
    if "remove" in frame.form:
        editor.put(f"{kind}/{id}/name", None)
    else:
        names = _list_names(kind)
        # A new one's id follows from its name, so its form is tried before it is added.
        if errors := read_fields(frame, Editor(frame.site), names, id):
            return _show(frame, errors)
        id = editor.add(kind, frame.form[f"{kind}/name"]) if id == "new" else id
        read_fields(frame, editor, names, id)
    try:
        return await frame.propose(Change(editor.edits), tab)
    except InputError as error:
        return _show(frame, {}, error)


async def _open(request: web.Request) -> Frame:
    frame, id = await open_frame(request), request.match_info["id"]
    if id != "new" and f"{KINDS[request.match_info['tab']]}/{id}/name" not in frame.site:
        raise Denied(Denial.OUTDATED)
    return frame


def _list_names(kind: str) -> list[str]:
    return [f"{kind}/{field}" for field in FIELDS[kind] if field != "formerly"]


def _show(frame: Frame, errors: Mapping[str, str], error: InputError | None = None) -> web.Response:
    t, tab, id = frame.t, frame.request.match_info["tab"], frame.request.match_info["id"]
    title = frame.site.get(f"{KINDS[tab]}/{id}/name") or (
        t("Add a place") if tab == "places" else t("Add a car")
    )
    fields = list_fields(frame, _list_names(KINDS[tab]), errors, id)
    return frame.show(
        "form.html", tab, error, 400 if errors else 200, fields=fields, title=title, removable=id != "new"
    )
