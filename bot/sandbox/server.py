"""The stand-in on loopback HTTP, at /bot{token}/{method}."""

import asyncio
import secrets
import socket
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from aiohttp import web

from bot.sandbox import methods, webhook
from bot.sandbox.errors import ApiError
from bot.sandbox.params import Json, Params, Upload
from bot.sandbox.rules import MAX_UPLOAD_BYTES
from bot.sandbox.telegram import Telegram

HOST = "127.0.0.1"


@dataclass(frozen=True)
class Server:
    url: str
    _runner: web.AppRunner
    _delivery: asyncio.Task[None]

    async def close(self) -> None:
        self._delivery.cancel()
        await asyncio.wait([self._delivery])
        await self._runner.cleanup()


def find_free_address() -> str:
    """Find one to listen on. Its port is below those that the system gives to outgoing connections."""
    while True:
        port = 20_000 + secrets.randbelow(12_000)
        with suppress(OSError), socket.create_server((HOST, port)):
            return f"{HOST}:{port}"


async def serve(
    telegram: Telegram, port: int = 0, mount: Callable[[web.Application], None] | None = None
) -> Server:
    """Port 0 takes a free one. `mount` adds routes beside the Bot API's."""
    app = web.Application(client_max_size=MAX_UPLOAD_BYTES)
    app.router.add_route("*", "/bot{token}/{method}", partial(_answer, telegram))
    app.router.add_get("/file/bot{token}/{path}", partial(_send_file, telegram))
    if mount:
        mount(app)
    # The access log would hold the token, and long polls are not worth waiting for at shutdown.
    runner = web.AppRunner(app, access_log=None, handler_cancellation=True, shutdown_timeout=0.02)
    await runner.setup()
    try:
        await web.TCPSite(runner, HOST, port, backlog=1024).start()
    except OSError:
        await runner.cleanup()
        raise
    delivery = asyncio.create_task(webhook.deliver(telegram.updates))
    return Server(f"http://{HOST}:{runner.addresses[0][1]}", runner, delivery)


async def _answer(telegram: Telegram, request: web.Request) -> web.Response:
    try:
        params = Params({**request.query, **await _body(request)})
        result = await methods.call(
            telegram, request.match_info["token"], request.match_info["method"], params
        )
    except ApiError as error:
        answer: Json = {"ok": False, "error_code": error.status, "description": str(error)}
        if error.retry_after:
            answer["parameters"] = {"retry_after": error.retry_after}
        return web.json_response(answer, status=error.status)
    return web.json_response({"ok": True, "result": result})


async def _send_file(telegram: Telegram, request: web.Request) -> web.Response:
    content = telegram.files.get(request.match_info["path"])
    if content is None or request.match_info["token"] != telegram.token:
        return web.json_response({"ok": False, "error_code": 404, "description": "Not Found"}, status=404)
    return web.Response(body=content)


async def _body(request: web.Request) -> Json:
    try:
        if request.content_type == "application/json":
            return {**await request.json()} if request.can_read_body else {}
        return {name: _field(value) for name, value in (await request.post()).items()}
    except web.HTTPRequestEntityTooLarge:
        raise ApiError(413) from None
    except (ValueError, TypeError):
        raise ApiError(400, "can't parse the request body") from None


def _field(value: object) -> object:
    if not isinstance(value, web.FileField):
        return value
    with value.file:
        return Upload(value.filename, value.file.read())
