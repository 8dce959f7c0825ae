"""The conversation as a page. What is tapped or typed here goes to the same handlers as in Telegram."""

import asyncio
from collections.abc import Callable
from http import HTTPStatus
from typing import Any
from urllib.parse import quote

from aiohttp import web
from markupsafe import escape

from bot.handlers import browser
from bot.handlers import routes as handlers
from bot.handlers.turn import Turn
from bot.transport.parcels import pack
from bot.transport.trouble import alert_admins, log_error
from bot.views import general, problems
from bot.views.screen import Screen
from bot.web.messages import Json, describe_message, list_stations, list_words
from bot.web.pages import show_page
from bot.web.visitors import Refused, Visitor, identify
from core.driving.positions import Device
from core.errors import Denial, Denied
from core.office.notices import Delivery
from core.office.office import Office
from core.office.roles import Role, require
from core.text import clean, make_digest
from core.tracking.sightings import make_fix
from storage import pages
from storage.database import StorageError
from storage.outbox import Channel
from storage.outbox_order import Head
from storage.tables import PageMessage, Person

LONGEST_TEXT = 4096  # as in Telegram
IDS = range(1, 2**31)

routes = web.RouteTableDef()


@routes.get("/chat")
async def show_chat(request: web.Request) -> web.Response:
    visitor = await identify(request)
    return show_page(request, "chat.html", visitor.t, **describe_visitor(visitor))


def describe_visitor(visitor: Visitor) -> Json:
    """Give the values that conversation.html needs."""
    return {
        "name": visitor.person.name,
        "is_admin": Role.ADMIN in visitor.roles,
        "words": list_words(visitor.t),
    }


@routes.get("/chat/messages")
async def list_messages(request: web.Request) -> web.Response:
    """Answer with all that the chat shows, or with nothing if the page has `seen` that."""
    visitor = await identify(request)
    t, is_down = visitor.t, visitor.services.health.telegram_is_down
    state = {
        "language": t.language,
        "telegramIsDown": is_down,
        "isDriver": Role.DRIVER in visitor.roles and bool(t.site.positions),
        "commands": general.menu(t, visitor.roles),
    }

    def read(office: Office, person: Person) -> Json | None:
        version = make_digest(repr([state, office.today, pages.list_digests(office.session, person.id)]))[:16]
        if version == request.query.get("seen"):
            return None
        rows = pages.list_messages(office.session, person.id)
        return state | {
            "version": version,
            "messages": [describe_message(t, *row, office.now) for row in rows],
            "contactButton": rows[-1][2].get("contact") if rows else None,
            "stations": list_stations(t),
        }

    if not (found := await visitor.read(read)):
        return web.Response(status=HTTPStatus.NO_CONTENT)
    response = web.json_response(found)
    response.enable_compression()
    return response


@routes.post("/chat/act")
async def act(request: web.Request) -> web.Response:
    """Take a tap or a line of text. One that is sent again with the same `nonce` counts once."""
    visitor, body = await identify(request), await _read_json(request)
    services, t = visitor.services, visitor.t
    if not services.rates.allows(("acts", visitor.person.id), t.site.limits.messages_per_minute):
        raise Refused(t, HTTPStatus.TOO_MANY_REQUESTS, problems.too_fast(t))
    handle, text, tapped = _read_action(body)

    def take_turn(work: Callable[[Turn], None]) -> Callable[[Office, Person], str | None]:
        def run(office: Office, person: Person) -> str | None:
            if not office.first_time(f"page:{person.id}:{make_digest(body['nonce'])[:20]}"):
                return None
            turn = Turn(office, person, Channel.PAGE, services.health.bot_name, office.now, tapped)
            turn.telegram_is_down = services.health.telegram_is_down
            if text:
                theirs = pages.Body(None, None, {"html": str(escape(text)), "is_theirs": True})
                # Negative, so that an edit of a message in Telegram is never taken for one of this.
                turn.typed_message = -pages.add(office.session, person.id, office.now, theirs)
            work(turn)
            return turn.toast and escape(turn.toast).unescape()

        return run

    try:
        toast = await visitor.change(take_turn(handle))
    except StorageError:
        raise
    except Denied as error:
        denied = error
        toast = await visitor.change(take_turn(lambda turn: handlers.on_denial(turn, denied, not text)))
    except Exception as error:
        reference = log_error("handling a page's action", error)
        await services.desk.run(lambda office: alert_admins(office, reference))
        toast = await visitor.change(take_turn(lambda turn: turn.apologise(reference)))
    return web.json_response({"toast": toast})


def _read_action(body: Any) -> tuple[Callable[[Turn], None], str | None, int | None]:
    """Return what handles it, the text that was typed, and the message that was tapped."""
    match body:
        case {"nonce": str(), "text": str(typed)} if 0 < len(text := clean(typed).strip()) <= LONGEST_TEXT:
            return lambda turn: handlers.on_text(turn, text), text, None
        case {"nonce": str(), "phone": str(typed)} if 0 < len(text := clean(typed).strip()) <= LONGEST_TEXT:
            return lambda turn: browser.phone_typed(turn, text), text, None
        case {"nonce": str(), "tap": str(data), "message": None | int() as message} if (
            message is None or int(message) in IDS
        ):
            return lambda turn: handlers.on_tap(turn, data), None, message and int(message)
    raise web.HTTPBadRequest(text="Send a nonce, and a text, a phone or a tap with its message.")


@routes.post("/chat/position")
async def take_position(request: web.Request) -> web.Response:
    """Take a fix from a driver's page, with its `age` in seconds. An empty object says that they stopped."""
    visitor, body = await identify(request, Role.DRIVER), await _read_json(request)
    now = visitor.services.desk.company.clock().timestamp()
    try:
        at = now - float(body.get("age", 0))  # a phone's own clock may be wrong
        fix = make_fix(at, body["latitude"], body["longitude"], body.get("accuracy")) if body != {} else None
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError):
        raise web.HTTPBadRequest(text="Send a latitude and a longitude, in degrees.") from None
    visitor.services.positions.add(Device(visitor.person.id), fix)
    return web.json_response({})


async def _read_json(request: web.Request) -> Any:
    try:
        return await request.json()
    except (ValueError, LookupError, RecursionError):
        raise web.HTTPBadRequest(text="The body is not JSON.") from None


@routes.get(r"/chat/files/{number:[0-9]{1,9}}")
async def make_file(request: web.Request) -> web.Response:
    """Make a message's picture or file now, if its reader may still see it."""
    visitor = await identify(request)

    def word(office: Office, person: Person) -> Screen:
        message = office.find(PageMessage, int(request.match_info["number"]))
        require(message.person_id == person.id)
        if message.file:
            kind, facts = message.file["kind"], message.file["facts"]
            row = Head(0, person.id, Channel.PAGE, kind, facts, Delivery.SILENT, None, 0, office.now, False)
            if parcel := pack(office, row):
                return parcel.screen
        raise Denied(Denial.OUTDATED)

    return await send_file(visitor, await visitor.read(word))


async def send_file(visitor: Visitor, screen: Screen) -> web.Response:
    if screen.photo:
        return web.Response(body=await asyncio.to_thread(screen.photo), content_type="image/png")
    if not screen.document:
        raise Denied(Denial.OUTDATED)
    name, make = screen.document
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
    return web.Response(body=await asyncio.to_thread(make, visitor.services.desk.company), headers=headers)
