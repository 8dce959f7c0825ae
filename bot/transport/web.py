"""The bot's own HTTP server: the health check, the board, the trackers and, if configured, the webhook."""

import secrets
from urllib.parse import urlsplit

from aiohttp import web

from bot.board.server import BoardServer
from bot.transport.health import Health
from bot.transport.osmand import OsmAnd
from bot.transport.receiver import Receiver, has_id
from bot.views.office import trackers
from core.errors import InputError

SECRET_HEADER = "X-Telegram-Bot-Api-Secret-Token"


async def listen(
    address: str,
    health: Health,
    receiver: Receiver,
    board: BoardServer,
    osmand: OsmAnd,
    webhook_url: str | None,
    secret: str,
) -> web.AppRunner:
    async def report(_: web.Request) -> web.Response:
        stalled = health.stalled()
        return web.json_response({"ok": not stalled, "stalled": stalled}, status=503 if stalled else 200)

    async def receive(request: web.Request) -> web.Response:
        given = request.headers.get(SECRET_HEADER, "")
        if not secrets.compare_digest(given.encode(errors="replace"), secret.encode()):
            return web.Response(status=403)
        try:
            update = await request.json()
        except (ValueError, LookupError):
            update = None
        if not has_id(update):
            return web.Response(status=400)
        if await receiver.keep([update]):
            return web.Response()
        return web.Response(status=503, headers={"Retry-After": "2"})  # or Telegram backs off for minutes

    app = web.Application()
    app.router.add_get("/health", report)
    if webhook_url:
        app.router.add_post(urlsplit(webhook_url).path or "/", receive)
    for path in (trackers.PATH, "/"):  # some trackers take only a host and a port
        app.router.add_get(path, osmand.receive)
        if not webhook_url or path != (urlsplit(webhook_url).path or "/"):
            app.router.add_post(path, osmand.receive)
    board.add_to(app)
    # An access log would hold the secrets of the board's links and of the trackers.
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=5)
    await runner.setup()
    host, _, port = address.rpartition(":")
    try:
        await web.TCPSite(runner, host.strip("[]"), int(port)).start()
    except OSError as error:
        await runner.cleanup()
        raise InputError(
            f"Cannot listen on {address} (telegram.listen): {error.strerror}. Choose another."
        ) from None
    return runner
