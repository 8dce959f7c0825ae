"""The board that only reads, at /board/{secret}, and the updates that it shares with the desk."""

from datetime import date
from http import HTTPStatus

from aiohttp import web
from markupsafe import Markup

from bot.views.voice import Voice
from bot.web.board.cache import BOARDS
from bot.web.pages import send_zipped, show_page
from bot.web.services import SERVICES
from bot.web.visitors import guess_voice, refuse_stranger
from core.dispatch.board import links

routes = web.RouteTableDef()


@routes.get("/board/{secret:[^/]*}")
async def show_board(request: web.Request) -> web.Response:
    secret, services = request.match_info["secret"], request.app[SERVICES]
    admin = await services.read(lambda office: links.find_admin(office, secret))
    if admin is None:
        raise refuse_stranger(request, _explain_link(guess_voice(request)))
    t = Voice(services.site, admin.chosen_language, admin.telegram_language)
    if "update" in request.query:
        return await send_board(request, t.language)
    board = await request.app[BOARDS].draw(t.language, read_day(request), must_be_fresh=True)
    response = show_page(request, "board.html", t, board=board)
    response.headers["Referrer-Policy"] = "no-referrer"
    return response


@routes.get("/board")
async def refuse_bare_link(request: web.Request) -> web.Response:
    return web.Response(status=HTTPStatus.FORBIDDEN, text=_explain_link(guess_voice(request)).unescape())


def _explain_link(t: Voice) -> Markup:
    return t("This link does not work, or no longer does. An admin gets a new one by sending /board.")


async def send_board(request: web.Request, language: str) -> web.Response:
    """Answer with the board alone. A page that has just acted names no ETag, and gets a fresh one."""
    seen = request.headers.get("If-None-Match")
    board = await request.app[BOARDS].draw(language, read_day(request), must_be_fresh=not seen)
    if seen == board.etag:
        response = web.Response(status=HTTPStatus.NOT_MODIFIED)
    else:
        response = send_zipped(request, board.zipped, "text/html")
    response.headers["ETag"] = board.etag
    return response


def read_day(request: web.Request, key: str = "day") -> date | None:
    try:
        return date.fromisoformat(request.query.get(key, ""))
    except ValueError:
        return None
