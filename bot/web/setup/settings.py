"""The pages of settings: language and time zone, days and hours, and rules."""

from collections.abc import Mapping

from aiohttp import web

from bot.web.pages import redirect
from bot.web.setup.forms import list_fields, read_fields
from bot.web.setup.frame import Frame, open_frame
from core.errors import InputError
from core.importing.change import Change
from core.importing.editor import Editor
from core.roads.periods import find_weekend
from core.site.description import SETTINGS
from core.site.fields import DAY_NAMES, FIELDS

routes = web.RouteTableDef()

_GENERAL = "general/language", "general/timezone", "general/office_phone"
_HOURS = tuple(
    f"service/{field}" for field in ("days", "opens", "closes", "hours", "closed_dates", "traffic")
)
_OTHERS = [
    key
    for section in SETTINGS
    for field in FIELDS[section]
    if (key := f"{section}/{field}") not in (*_GENERAL, *_HOURS)
]
PAGES = {"general": _GENERAL, "hours": _HOURS, "rules": tuple(_OTHERS)}
FOR_A_NEW_SITE = {"service/detour_minutes": "10", "service/stop_minutes": "1"}  # as in the example config


@routes.get("/setup")
async def begin(request: web.Request) -> web.Response:
    frame = await open_frame(request)
    return redirect(request, "setup/general" if frame.is_untouched else "setup/spreadsheets")


@routes.get("/setup/{tab:general|hours|rules}")
async def show_settings(request: web.Request) -> web.Response:
    return _show(await open_frame(request), {})


@routes.post("/setup/{tab:general|hours|rules}")
async def change_settings(request: web.Request) -> web.Response:
    frame, tab = await open_frame(request), request.match_info["tab"]
    editor = Editor(frame.site)
    if errors := read_fields(frame, editor, PAGES[tab]):
        return _show(frame, errors)
    if tab == "general" and frame.is_untouched:
        _suggest_defaults(editor)
    try:
        return await frame.propose(Change(editor.edits), tab)
    except InputError as error:
        return _show(frame, {}, error)


def _suggest_defaults(editor: Editor) -> None:
    weekend = find_weekend(editor.site["general/timezone"])
    days = ",".join(name for day, name in enumerate(DAY_NAMES) if day not in weekend)
    for key, text in (FOR_A_NEW_SITE | {"service/days": days}).items():
        if key not in editor.site:
            editor.set(key, text)


def _show(frame: Frame, errors: Mapping[str, str], error: InputError | None = None) -> web.Response:
    tab = frame.request.match_info["tab"]
    fields = list_fields(frame, PAGES[tab], errors)
    return frame.show(
        "form.html", tab, error, 400 if errors else 200, fields=fields, title=None, removable=False
    )
