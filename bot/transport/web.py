"""What other programs call over HTTP: the health check, the trackers and, if configured, the webhook."""

import secrets
from urllib.parse import urlsplit

from aiohttp import web

from bot.transport.health import Health
from bot.transport.osmand import OsmAnd
from bot.transport.receiver import Receiver
from bot.transport.updates import has_id
from bot.views.office import trackers

SECRET_HEADER = "X-Telegram-Bot-Api-Secret-Token"
LARGEST_UPDATE = 2**20  # bytes


def list_routes(
    health: Health, receiver: Receiver, osmand: OsmAnd, webhook_url: str | None, secret: str
) -> list[web.RouteDef]:
    async def report(_: web.Request) -> web.Response:
        stalled = health.stalled()
        return web.json_response({"ok": not stalled, "stalled": stalled}, status=503 if stalled else 200)

    async def receive(request: web.Request) -> web.Response:
        given = request.headers.get(SECRET_HEADER, "")
        if not secrets.compare_digest(given.encode(errors="replace"), secret.encode()):
            return web.Response(status=403)
        try:
            update = await request.clone(client_max_size=LARGEST_UPDATE).json()
        except (ValueError, LookupError):
            update = None
        if not has_id(update):
            return web.Response(status=400)
        if await receiver.keep([update]):
            return web.Response()
        return web.Response(status=503, headers={"Retry-After": "2"})  # or Telegram backs off for minutes

    routes = [web.get("/health", report)]
    if webhook_path := webhook_url and (urlsplit(webhook_url).path or "/"):
        routes.append(web.post(webhook_path, receive))
    for path in (trackers.PATH, "/"):  # some trackers take only a host and a port
        routes.append(web.get(path, osmand.receive))
        if path != webhook_path:
            routes.append(web.post(path, osmand.receive))
    return routes
