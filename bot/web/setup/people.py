"""The pages of the staff list."""

from collections.abc import Mapping

from aiohttp import web

from bot.views.office.site_fields import name_fields, say
from bot.web.setup.forms import Field
from bot.web.setup.frame import Frame, open_frame, read_number
from core.dispatch import staff
from core.errors import Denial, Denied, InputError
from core.importing.change import Change, StaffLine
from core.importing.editor import Editor
from core.importing.people import FIELDS, make_line, read_field
from core.office.office import Office
from core.site.description import list_names
from core.text import fold
from storage.tables import Person

routes = web.RouteTableDef()

PAGE = 100
PERSON = "/setup/people/{row:new|[0-9]+}"


@routes.get("/setup/people")
async def list_people(request: web.Request) -> web.Response:
    frame, wanted = await open_frame(request), request.query.get("find", "")
    words = fold(wanted).removeprefix("0")

    def read(office: Office, _: Person) -> tuple[list[StaffLine], dict[int, int], int]:
        lines = staff.read_lines(office, frame.site)
        found = [line for line in lines if not words or words in fold(" ".join(filter(None, line[:4])))]
        return found, staff.read_joined(office), staff.count_unlisted(office)

    lines, joined, unlisted = await frame.visitor.read(read)
    start = read_number(request.query.get("start", "")) or 0
    return frame.show(
        "people.html",
        "people",
        headings=[name_fields(frame.t)[f"staff/{field}"] for field in FIELDS],
        lines=lines[start : start + PAGE],
        count=len(lines),
        joined=joined,
        count_joined=sum(line.row in joined for line in lines),
        unlisted=unlisted,
        cars=list_names(frame.site, "vehicles"),
        wanted=wanted,
        earlier=max(start - PAGE, 0) if start else None,
        later=start + PAGE if start + PAGE < len(lines) else None,
    )


@routes.get(PERSON)
async def show_person(request: web.Request) -> web.Response:
    frame = await open_frame(request)
    return _show(frame, await _find_line(frame), {})


@routes.post(PERSON)
async def change_person(request: web.Request) -> web.Response:
    """Take only what was changed in the form, so that another admin's edit of the same row stays."""
    frame = await open_frame(request)
    line, editor, errors = await _find_line(frame), Editor(frame.site), {}
    values = {"name": line.name}
    for field in FIELDS:
        text = frame.form.get(f"staff/{field}", "").strip()
        try:
            if text != frame.form.get(f"was/{field}", "") or (field == "name" and not line.row):
                values[field] = read_field(field, text, editor) if text or field == "name" else ""
        except ValueError as error:
            errors[field] = say(frame.t, error.args[0])
    if "remove" in frame.form and line.row:
        return await frame.propose(Change(dismissed=[line.row]), "people")
    try:
        if not errors:
            said = [make_line(values)._replace(row=line.row)]
            return await frame.propose(Change(staff=said) if line.row else Change(newcomers=said), "people")
    except InputError as error:
        return _show(frame, line, {}, error)
    return _show(frame, line, errors)


async def _find_line(frame: Frame) -> StaffLine:
    if (row := frame.request.match_info["row"]) == "new":
        return StaffLine("")
    for line in await frame.visitor.read(lambda office, _: staff.read_lines(office, frame.site)):
        if line.row == read_number(row):
            return line
    raise Denied(Denial.OUTDATED)


def _show(
    frame: Frame, line: StaffLine, errors: Mapping[str, str], error: InputError | None = None
) -> web.Response:
    t, labels, cars = frame.t, name_fields(frame.t), list_names(frame.site, "vehicles")
    stored = line._replace(vehicle=cars.get(line.vehicle or ""))._asdict()
    fields = [
        Field(
            name := f"staff/{field}",
            labels[name],
            frame.form.get(name, stored[field] or ""),
            "choice" if field == "vehicle" else "line",
            error=errors.get(field, ""),
            is_required=field == "name",
            choices={"": "—"} | {car: car for car in cars.values()},
        )
        for field in FIELDS
    ]
    hidden = {f"was/{field}": frame.form.get(f"was/{field}", stored[field] or "") for field in FIELDS}
    title = line.name or t("Add to the staff list")
    return frame.show(
        "form.html",
        "people",
        error,
        400 if errors else 200,
        fields=fields,
        hidden=hidden,
        title=title,
        removable=bool(line.row),
    )
