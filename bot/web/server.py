"""The bot's own HTTP server: the pages, and beside them the health check, the trackers and the webhook."""

from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager

from aiohttp import web

from bot.web import conversation, desk, setup, sign_in
from bot.web.board import routes as board
from bot.web.board.cache import BOARDS, BoardCache
from bot.web.guard import guard
from bot.web.pages import send_static
from bot.web.services import SERVICES, Services
from core.errors import InputError

LARGEST_BODY = 64_000  # bytes. A handler that needs more clones its request


@asynccontextmanager
async def serve(
    address: str, services: Services, others: Iterable[web.RouteDef], start_url: str | None
) -> AsyncIterator[None]:
    """Listen for as long as the block lasts. `start_url` is where deep links lead, if not to Telegram."""
    app = web.Application(middlewares=[guard, sign_in.lead_home], client_max_size=LARGEST_BODY)
    app[SERVICES], app[BOARDS] = services, BoardCache(services, start_url)
    app.add_routes(others)
    app.add_routes(web.get(f"{folder}/{{name}}", send_static) for folder in ("/static", "/board/static"))
    for part in (sign_in, conversation, desk, board, setup):
        app.add_routes(part.routes)
    # An access log would hold the secrets of links and of trackers.
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=5)
    await runner.setup()
    try:
        await _listen(runner, address)
        yield
    finally:
        await runner.cleanup()
        app[BOARDS].close()
        services.readers.shutdown(cancel_futures=True)


async def _listen(runner: web.AppRunner, address: str) -> None:
    host, _, port = address.rpartition(":")
    try:
        await web.TCPSite(runner, host.strip("[]"), int(port)).start()
    except OSError as error:
        raise InputError(
            f"Cannot listen on {address} (telegram.listen): {error.strerror}. Choose another, "
            'as in listen = "127.0.0.1:8081" under [telegram] in the config.'
        ) from None
