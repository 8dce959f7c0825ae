"""Templates and static files. In a template, whatever is not `Markup` is text."""

import gzip
from functools import cache
from pathlib import Path
from typing import Any

from aiohttp import web
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from bot.views.voice import Voice
from core.site.clock import DAY

FILES = Path(__file__).parent / "static"
# Spelled out because some systems map .js to text/plain, and browsers then refuse the modules.
CONTENT_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
LONGEST_AXIS = 2 * DAY

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)


def render(template: str, t: Voice, /, **values: Any) -> Markup:
    return Markup(_TEMPLATES.get_template(template).render(t=t, plural=t.plural, **values))


def show_page(
    request: web.Request, template: str, t: Voice, /, status: int = 200, **values: Any
) -> web.Response:
    """Answer with a whole page. Its links start at `root`, since a proxy may serve us under any path."""
    html = render(template, t, **({"root": find_root(request)} | values))
    response = web.Response(status=status, text=str(html), content_type="text/html")
    response.enable_compression()
    return response


def show_notice(request: web.Request, t: Voice, status: int, text: str) -> web.Response:
    return show_page(request, "notice.html", t, status, text=text)


def find_root(request: web.Request) -> str:
    """Return the way from this page to our root. A proxy may pass on only /board, so that is its own."""
    return "" if request.path.startswith("/board/") else "../" * (request.path.count("/") - 1)


def redirect(request: web.Request, path: str) -> web.Response:
    return web.Response(status=303, headers={"Location": find_root(request) + path})


async def send_static(request: web.Request) -> web.Response:
    name = request.match_info["name"]
    if name not in _load_files():
        raise web.HTTPNotFound
    return send_zipped(request, _load_files()[name], CONTENT_TYPES[Path(name).suffix])


def send_zipped(request: web.Request, zipped: bytes, content_type: str) -> web.Response:
    takes_gzip = "gzip" in request.headers.get("Accept-Encoding", "")
    body, headers = (zipped, {"Content-Encoding": "gzip"}) if takes_gzip else (gzip.decompress(zipped), {})
    return web.Response(body=body, content_type=content_type, charset="utf-8", headers=headers)


@cache
def _load_files() -> dict[str, bytes]:
    files = {path.name: path.read_bytes() for path in FILES.iterdir() if path.suffix in CONTENT_TYPES}
    # The content security policy allows no style attributes, so classes say where things lie in the day.
    minutes = (f".a{n}{{--at:{n}}}.w{n}{{--wide:{n}}}.s{n}{{--span:{n}}}" for n in range(LONGEST_AXIS + 1))
    files["minutes.css"] = "".join(minutes).encode()
    return {name: gzip.compress(content, 3) for name, content in files.items()}
