"""The preview of a change, and applying it."""

from aiohttp import web

from bot.views.office.site_changes import list_parts, tell_outcome
from bot.web.pages import redirect
from bot.web.setup.frame import Frame, name_tabs, open_frame, read_number
from core.dispatch import site_changes
from core.errors import InputError
from core.office.office import Office
from core.office.previews import StalePreview
from storage.tables import Person

routes = web.RouteTableDef()

MOST_LINES = 250  # of each part
CHANGE = "/setup/changes/{number:[0-9]{1,9}}"


@routes.get(CHANGE)
async def show_preview(request: web.Request) -> web.Response:
    return await _show(await open_frame(request))


@routes.post(CHANGE)
async def answer_preview(request: web.Request) -> web.Response:
    frame, number = await open_frame(request), int(request.match_info["number"])
    tab, seen = _find_tab(frame), read_number(frame.form.get("seen", "")) or 0

    def apply(office: Office, admin: Person) -> None:
        site_changes.apply(office, admin, site_changes.find_kept(office, admin, number), seen)
        site_changes.forget(office, admin, number)

    if "discard" in frame.form:
        await frame.visitor.change(lambda office, admin: site_changes.forget(office, admin, number))
        return redirect(request, f"setup/{tab}")
    if "removes" in frame.form:
        removes = frame.form["removes"] == "yes"
        await frame.visitor.change(
            lambda office, admin: site_changes.set_removes(office, admin, number, removes)
        )
        return redirect(request, f"setup/changes/{number}?tab={tab}")
    try:
        await frame.visitor.change(apply)
    except (StalePreview, InputError):
        return await _show(frame, is_stale=True)
    return frame.go_on(tab)


def _find_tab(frame: Frame) -> str:
    tab = frame.request.query.get("tab", "")
    return tab if tab in name_tabs(frame.t) else "spreadsheets"


async def _show(frame: Frame, is_stale: bool = False) -> web.Response:
    t, tab, number = frame.t, _find_tab(frame), int(frame.request.match_info["number"])
    change = await frame.visitor.read(lambda office, admin: site_changes.find_kept(office, admin, number))
    try:
        preview = await frame.preview(change)
    except InputError as error:
        return frame.show("preview.html", tab, error, change=change, preview=None, parts=[], is_stale=False)
    parts, outcome = list_parts(t, change, preview.effect, MOST_LINES), tell_outcome(t, preview.effect)
    return frame.show(
        "preview.html", tab, change=change, preview=preview, parts=parts, outcome=outcome, is_stale=is_stale
    )
