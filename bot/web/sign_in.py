"""Signing in and out. Opening a link only shows a button, so a mail scanner or a preview cannot use it up."""

from aiohttp import web
from aiohttp.typedefs import Handler

from bot.views.voice import Voice
from bot.web.pages import redirect, show_notice, show_page
from bot.web.services import SERVICES
from bot.web.visitors import Refused, guess_voice, identify, refuse_stranger, set_cookie
from core.dispatch import signing_in
from core.errors import Denied
from core.office.office import Office
from core.office.roles import Role

routes = web.RouteTableDef()


@routes.get("/login/{secret}")
async def offer_sign_in(request: web.Request) -> web.Response:
    secret, services = request.match_info["secret"], request.app[SERVICES]
    person = await services.read(
        lambda office: signing_in.find_holder(office, secret, signing_in.Purpose.SIGN_IN)
    )
    if person is None:
        raise _refuse_link(request)
    t = Voice(services.site, person.chosen_language, person.telegram_language, guess_voice(request).language)
    return show_page(request, "sign_in.html", t, name=person.name)


@routes.post("/login/{secret}")
async def sign_in(request: web.Request) -> web.Response:
    def exchange(office: Office) -> str:
        return signing_in.sign_in(office, request.match_info["secret"]).secret

    try:
        cookie = await request.app[SERVICES].desk.run(exchange)
    except Denied:
        raise _refuse_link(request) from None
    set_cookie(request, response := redirect(request, "home"), cookie)
    return response


def _refuse_link(request: web.Request) -> Refused:
    t = guess_voice(request)
    text = t("This link has been used, or has expired. Send /web to the bot, or ask {office} for a new one.")
    return refuse_stranger(request, text)


@routes.get("/home")
async def go_home(request: web.Request) -> web.Response:
    visitor = await identify(request)
    if Role.ADMIN not in visitor.roles:
        return redirect(request, "chat")
    return redirect(request, "desk" if visitor.t.site.is_set_up else "setup")


@web.middleware
async def lead_home(request: web.Request, handler: Handler) -> web.StreamResponse:
    """The root also takes trackers' positions, but they come with fields."""
    is_a_person = (
        request.method == "GET" and request.path_qs == "/" and "html" in request.headers.get("Accept", "")
    )
    return await (go_home if is_a_person else handler)(request)


@routes.post("/logout")
async def sign_out(request: web.Request) -> web.Response:
    visitor = await identify(request)
    await visitor.change(lambda office, person: signing_in.sign_out(office, person, visitor.cookie))
    t = visitor.t
    set_cookie(request, response := show_notice(request, t, 200, t("You are signed out.")), "")
    return response
