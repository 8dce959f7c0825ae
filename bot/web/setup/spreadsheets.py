"""Uploading spreadsheets, and downloading the site as one."""

import asyncio

from aiohttp import web

from bot.views.office.spreadsheets import workbook_file
from bot.web.conversation import send_file
from bot.web.setup.frame import open_frame
from core.errors import InputError
from core.files.disk import MEGABYTE
from core.files.tables import MOST_MEGABYTES
from core.importing.reading import File, name_file, read_spreadsheets
from core.phrases import Phrase

routes = web.RouteTableDef()

MOST_AT_ONCE = 3 * MOST_MEGABYTES


@routes.get("/setup/spreadsheets")
async def offer_upload(request: web.Request) -> web.Response:
    return (await open_frame(request)).show("spreadsheets.html", "spreadsheets")


@routes.post("/setup/spreadsheets")
async def upload(request: web.Request) -> web.Response:
    frame = await open_frame(request, reads_form=False)
    try:
        change = await asyncio.to_thread(read_spreadsheets, await _receive(request), frame.site)
        return await frame.propose(change, "spreadsheets")
    except InputError as error:
        return frame.show("spreadsheets.html", "spreadsheets", error)


async def _receive(request: web.Request) -> list[File]:
    try:
        posted = await request.clone(client_max_size=MOST_AT_ONCE * MEGABYTE).post()
    except web.HTTPRequestEntityTooLarge:
        raise InputError(Phrase("Send at most {n} MB at a time.", n=MOST_AT_ONCE)) from None
    except (ValueError, LookupError):
        raise web.HTTPBadRequest from None
    files = []
    for field in posted.values():
        if isinstance(field, web.FileField):
            with field.file:
                files.append((name_file(field.filename), field.file.read()))
    if not files:
        raise InputError(Phrase("Choose at least one file."))
    return files


@routes.get("/setup/workbook")
async def download(request: web.Request) -> web.Response:
    frame = await open_frame(request)
    return await send_file(frame.visitor, workbook_file(frame.t))
