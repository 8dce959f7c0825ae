"""The server's side of the demo page, whose files are in page/."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from aiohttp import web
from aiohttp.typedefs import Handler

from bot.demo.drivers import Drivers
from bot.sandbox.markup import utf16_length
from bot.sandbox.params import Json
from bot.sandbox.rules import MAX_TEXT
from bot.sandbox.telegram import BOT_USERNAME, Chat, Message, Telegram
from bot.views.voice import Voice
from bot.web.messages import list_words
from bot.web.pages import CONTENT_TYPES, send_static
from core.errors import Denied
from core.site.config import Site

FILES = Path(__file__).parent / "page"
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
ATTACHMENTS: dict[str | None, str] = {
    "contact": "☎️ My phone number",
    "voice": "🎤 Voice note, 0:03",
    "photo": "🖼️ Photo",
    "sticker": "🙂 Sticker",
    "document": "📄 File",
}
SHOWN_MESSAGES = 200
CLOCK_REFRESH_SECONDS = 5


@dataclass(frozen=True)
class Pane:
    title: str
    chat_ids: list[int]


@dataclass(frozen=True)
class DemoControls:
    panes: list[Pane]
    site: Site
    advance: Callable[[int], Awaitable[None]] | None  # moves the clock on by so many minutes
    make_sign_in_link: Callable[[int], Awaitable[str]] | None = None
    drivers: Drivers | None = None


class WebPage:
    def __init__(self, telegram: Telegram, demo: DemoControls) -> None:
        self._telegram = telegram
        self._demo = demo

    def add_to(self, app: web.Application) -> None:
        app.middlewares.append(_only_our_page)
        app.router.add_get("/", _static)
        app.router.add_get(r"/{name:\w+\.(?:css|js)}", _static)
        app.router.add_get("/state", self._state)
        app.router.add_get(r"/files/{chat:\d{1,18}}/{message:\d{1,18}}", self._file)
        app.router.add_get("/static/{name}", send_static)
        app.router.add_get(r"/browser/{chat:\d{1,18}}", self._sign_in)
        app.router.add_get("/board", self._sign_in)
        app.router.add_post("/send", self._send)
        app.router.add_post("/contact", self._contact)
        app.router.add_post("/voice", self._send_voice)
        app.router.add_post("/share", self._share)
        app.router.add_post("/jam", self._jam)
        app.router.add_post("/tap", self._tap)
        app.router.add_post("/advance", self._advance)

    async def _state(self, request: web.Request) -> web.Response:
        """All that the page shows. A page that has this version already waits for the next."""
        if request.query.get("seen") == str(self._telegram.version):
            with suppress(TimeoutError):
                async with asyncio.timeout(CLOCK_REFRESH_SECONDS):
                    await self._telegram.changed()
        now = self._telegram.clock().astimezone(self._demo.site.zone)
        panes = [
            {"title": pane.title, "chats": [self._chat_view(self._chat(id)) for id in pane.chat_ids]}
            for pane in self._demo.panes
        ]
        day = f"{now:%A} {now.day} {now:%B}"
        clock = {"time": f"{now:%H:%M}", "day": day, "movable": bool(self._demo.advance)}
        return web.json_response(
            {
                "version": self._telegram.version,
                "bot": BOT_USERNAME,
                "clock": clock,
                "stations": self._list_stations(),
                "words": list_words(Voice(self._demo.site, "en")),
                "panes": panes,
            }
        )

    async def _file(self, request: web.Request) -> web.Response:
        message = self._chat(int(request.match_info["chat"])).find(int(request.match_info["message"]))
        if message and message.photo:
            kind = "png" if message.photo.startswith(b"\x89PNG") else "jpeg"
            return web.Response(body=message.photo, content_type=f"image/{kind}")
        if message and message.document:
            name, content = message.document
            disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
            return web.Response(body=content, headers={"Content-Disposition": disposition})
        raise web.HTTPNotFound

    async def _sign_in(self, request: web.Request) -> web.Response:
        """Lead to a fresh sign-in link for that person, or else for the admin."""
        if not self._demo.make_sign_in_link:
            raise web.HTTPNotFound
        chat = self._chat(int(request.match_info.get("chat", self._demo.panes[-1].chat_ids[0])))
        try:
            return web.Response(status=303, headers={"Location": await self._demo.make_sign_in_link(chat.id)})
        except Denied:
            raise web.HTTPForbidden(text=f"{chat.name} is not a member yet.") from None

    async def _send(self, request: web.Request) -> web.Response:
        match await _json(request):
            case {"chat": int(chat), "text": str(text)} if 0 < utf16_length(text.strip()) <= MAX_TEXT:
                self._chat(chat).send(text)
                return web.Response(status=204)
        raise web.HTTPBadRequest

    async def _contact(self, request: web.Request) -> web.Response:
        match await _json(request):
            case {"chat": int(chat)}:
                self._chat(chat).share_contact(f"+98912000{chat:04}")
                return web.Response(status=204)
        raise web.HTTPBadRequest

    async def _send_voice(self, request: web.Request) -> web.Response:
        match await _json(request):
            case {"chat": int(chat)}:
                self._chat(chat).send_other("voice")
                return web.Response(status=204)
        raise web.HTTPBadRequest

    async def _share(self, request: web.Request) -> web.Response:
        return await self._switch(request, Drivers.set_sharing)

    async def _jam(self, request: web.Request) -> web.Response:
        return await self._switch(request, Drivers.set_jam)

    async def _switch(
        self, request: web.Request, turn: Callable[[Drivers, Chat, bool], None]
    ) -> web.Response:
        """Turn one of a driver's switches on or off."""
        drivers = self._demo.drivers
        match await _json(request):
            case {"chat": int(chat), "on": bool(is_on)} if drivers and drivers.has(self._chat(chat)):
                turn(drivers, self._chat(chat), is_on)
                self._telegram.note_change()
                return web.Response(status=204)
        raise web.HTTPBadRequest

    async def _tap(self, request: web.Request) -> web.Response:
        match await _json(request):
            case {"chat": int(chat_id), "message": int(message_id), "data": str(data)}:
                chat = self._chat(chat_id)
                if message := chat.find(message_id):
                    chat.tap(message, data)
                return web.Response(status=204)
        raise web.HTTPBadRequest

    async def _advance(self, request: web.Request) -> web.Response:
        match await _json(request):
            case {"minutes": int(minutes)} if 0 < minutes <= 24 * 60 and self._demo.advance:
                # Shielded: closing the tab must not stop the bot's sweeps halfway.
                await asyncio.shield(self._demo.advance(minutes))
                self._telegram.note_change()
                return web.Response(status=204)
        raise web.HTTPBadRequest

    def _chat(self, chat_id: int) -> Chat:
        if chat_id not in self._telegram.chats:
            raise web.HTTPNotFound
        return self._telegram.chats[chat_id]

    def _list_stations(self) -> list[Json]:
        """List the stations that a map can show."""
        made_up = self._demo.drivers.places if self._demo.drivers else {}
        return [
            {"name": station.name, "point": point, "madeUp": not station.position}
            for station in self._demo.site.stations
            if (point := station.position or made_up.get(station.name))
        ]

    def _describe_driver(self, chat: Chat) -> Json | None:
        """Give the state of a driver's switches, or None for somebody who has none."""
        drivers = self._demo.drivers
        if not drivers or not drivers.has(chat):
            return None
        car = drivers.cars.get(chat)
        return {"sharing": car is not None, "jammed": car is not None and car.is_jammed}

    def _chat_view(self, chat: Chat) -> Json:
        return {
            "id": chat.id,
            "name": chat.name,
            "commands": chat.commands,
            "contactButton": chat.contact_button,
            "driver": self._describe_driver(chat),
            "toast": {"count": len(chat.toasts), "text": chat.toasts[-1] if chat.toasts else ""},
            "messages": [self._message_view(chat, message) for message in chat.messages[-SHOWN_MESSAGES:]],
        }

    def _message_view(self, chat: Chat, message: Message) -> Json:
        """Spans, never HTML: the page has no way to turn someone's text into markup."""
        url = f"/files/{chat.id}/{message.id}"
        document = message.document
        was_live = message.location and (message.live_until or message.edited)  # a stop is an edit
        time = message.edit_date if was_live and message.edit_date else message.date
        verb = "updated " if message.location else "edited "
        return {
            "id": message.id,
            "fromBot": message.from_bot,
            "spans": [span._asdict() for span in message.spans],
            "buttons": [[asdict(button) for button in row] for row in message.buttons],
            "time": f"{verb if message.edited else ''}{time.astimezone(self._demo.site.zone):%H:%M}",
            "silent": message.silent,
            "photo": url if message.photo else None,
            "attachment": ATTACHMENTS.get("contact" if message.contact else message.attachment),
            "location": message.location,
            "live": message.is_live(self._telegram.clock()) if was_live else None,
            "document": {"url": url, "name": document[0]} if document else None,
        }


@web.middleware
async def _only_our_page(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Any site in the browser can aim requests at loopback, or point a name of its own at it."""
    ours = f"http://{request.host}"
    hostname = request.host.partition(":")[0]
    if hostname not in ("127.0.0.1", "localhost") or request.headers.get("Origin", ours) != ours:
        raise web.HTTPForbidden
    response = await handler(request)
    response.headers.update(HEADERS)
    return response


async def _static(request: web.Request) -> web.Response:
    path = FILES / request.match_info.get("name", "index.html")
    if not path.is_file():
        raise web.HTTPNotFound
    return web.Response(
        body=path.read_bytes(), content_type=CONTENT_TYPES.get(path.suffix, "text/html"), charset="utf-8"
    )


async def _json(request: web.Request) -> Any:
    # A plain form on another site cannot send this content type.
    if request.content_type != "application/json":
        raise web.HTTPUnsupportedMediaType
    try:
        return await request.json()
    except ValueError:
        raise web.HTTPBadRequest from None
