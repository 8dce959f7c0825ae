"""What holds for every page: no other site may act through it, and a failure gets a notice."""

from http import HTTPStatus
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler
from markupsafe import Markup

from bot.transport.trouble import log, log_error
from bot.views import problems
from bot.web.pages import show_notice
from bot.web.services import SERVICES
from bot.web.visitors import Refused, guess_voice
from core.errors import Denial, Denied
from core.site.config import Telegram
from storage.database import StorageError

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src {images}; connect-src 'self'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
HEADERS = {
    "Referrer-Policy": "strict-origin",  # a tile server may want to know who asks
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}


@web.middleware
async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
    settings = request.app[SERVICES].site.telegram
    try:
        if request.method not in ("GET", "HEAD") and _is_from_elsewhere(request, settings):
            raise Denied(Denial.NOT_ALLOWED)
        response = await handler(request)
    except web.HTTPException:
        raise
    except Exception as error:
        refused = _explain(request, error)
        if request.headers.get("Accept") == "application/json":
            response = web.json_response({"problem": _plain(refused.text)}, status=refused.status)
        else:
            response = show_notice(request, refused.t, refused.status, refused.text)
    tiles = f" {_find_origin(settings.tiles_url)}" if settings.tiles_url else ""
    for name, value in (
        HEADERS | {"Content-Security-Policy": POLICY.format(images=f"'self'{tiles}")}
    ).items():
        response.headers.setdefault(name, value)
    return response


def _is_from_elsewhere(request: web.Request, settings: Telegram) -> bool:
    """A browser says where a request comes from. What says nothing is no browser, and has no one's cookie."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    ours = None, f"http://{request.host}", f"https://{request.host}", _find_origin(settings.address)
    return request.headers.get("Origin") not in ours


def _find_origin(url: str) -> str:
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc}"


def _explain(request: web.Request, error: Exception) -> Refused:
    t = guess_voice(request)
    match error:
        case Refused():
            return error
        case Denied():
            status = HTTPStatus.FORBIDDEN if error.denial is Denial.NOT_ALLOWED else HTTPStatus.CONFLICT
            return Refused(t, status, problems.denial(t, error))
        case StorageError():
            log.error("Cannot serve a page: %s", error)
            return Refused(
                t,
                HTTPStatus.SERVICE_UNAVAILABLE,
                t("The bot cannot do that just now. Try again in a moment."),
            )
    apology = problems.apology(t, log_error("serving a page", error))
    return Refused(t, HTTPStatus.INTERNAL_SERVER_ERROR, Markup(apology.html(t)))


def _plain(text: str) -> str:
    return Markup.escape(text).striptags()
