"""The HTTP line to Telegram."""

import json
import warnings
from functools import cache
from typing import Any
from urllib.parse import urlsplit
from urllib.request import getproxies

import aiohttp
from httpx import InvalidURL, create_ssl_context
from telegram.error import NetworkError, TimedOut
from telegram.request import HTTPXRequest, RequestData

from core.errors import InputError
from core.site.addresses import is_loopback
from core.site.config import Telegram

ANSWER_SECONDS = 10  # a message that times out is sent again, so giving up early makes duplicates

_load_certificates = cache(create_ssl_context)  # it is slow, and all lines can share the result


class Line(HTTPXRequest):
    """Proxies and files are left to the library's client. Other calls go by aiohttp, at half the cost."""

    def __init__(self, settings: Telegram) -> None:
        warnings.filterwarnings("ignore", "Please use 'Bot")  # some calls are made raw on purpose
        self._tls = _load_certificates()
        # The environment's proxy could not reach this machine's loopback, where the demo runs.
        from_environment = not settings.proxy and not is_loopback(urlsplit(settings.api_url).hostname or "")
        options = {"verify": self._tls, "trust_env": from_environment}
        try:
            super().__init__(proxy=settings.proxy, read_timeout=ANSWER_SECONDS, httpx_kwargs=options)
        except (ValueError, InvalidURL):
            raise InputError(
                "The proxy in HTTPS_PROXY, HTTP_PROXY or ALL_PROXY cannot be used. "
                "Write it as http://host:port or socks5://host:port, or set telegram.proxy."
            ) from None
        self._proxied = bool(settings.proxy or (from_environment and getproxies()))
        self._direct: aiohttp.ClientSession | None = None

    async def initialize(self) -> None:
        await super().initialize()
        if not self._proxied and not self._direct:
            self._direct = aiohttp.ClientSession(
                connector=aiohttp.TCPConnector(ssl=self._tls), cookie_jar=aiohttp.DummyCookieJar()
            )

    async def shutdown(self) -> None:
        await super().shutdown()
        if self._direct:
            await self._direct.close()

    @staticmethod
    def parse_json_payload(payload: bytes) -> dict[str, Any]:
        return dict(json.loads(payload, object_hook=_drop_decoration))

    async def do_request(
        self, url: str, method: str, request_data: RequestData | None = None, *args: Any, **timeouts: Any
    ) -> tuple[int, bytes]:
        if method == "GET":  # a file's content
            return await super().do_request(url, method, request_data, *args, **timeouts)
        if not self._direct or not request_data or request_data.contains_files:
            return _check_answer(*await super().do_request(url, method, request_data, *args, **timeouts))
        given = timeouts.get("read_timeout")
        limit = aiohttp.ClientTimeout(given if isinstance(given, int | float) else self.read_timeout)
        try:
            async with self._direct.post(
                url, json=request_data.parameters, timeout=limit, allow_redirects=False
            ) as answer:
                return _check_answer(answer.status, await answer.read())
        except TimeoutError as error:
            raise TimedOut from error
        except aiohttp.ClientError as error:
            raise NetworkError(f"{type(error).__name__}: {error}") from error


def _drop_decoration(fields: dict[str, Any]) -> dict[str, Any]:
    """Drop the buttons and formatting that Telegram repeats. Nothing reads them, and parsing is slow."""
    fields.pop("reply_markup", None)
    fields.pop("entities", None)
    return fields


def _check_answer(status: int, body: bytes) -> tuple[int, bytes]:
    """Return the answer if it has the Bot API's form. Any other is a network error.

    The library goes by the status alone. It would take a proxy's 403 page for a person who has blocked
    the bot, and a 404 page for a revoked token.
    """
    try:
        answer = json.loads(body)
    except ValueError:
        answer = None
    match status, answer:
        case 200, {"ok": True, "result": _}:
            return status, body
        case _, {"ok": False} if status >= 400:
            return status, body
    raise NetworkError(f"An answer with status {status} that is not from the Bot API")
