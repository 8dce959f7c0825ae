"""The HTTP line to Telegram."""

import json
from typing import Any

from telegram.error import NetworkError
from telegram.request import HTTPXRequest

ANSWER_SECONDS = 10  # a message that times out is sent again, so giving up early makes duplicates


class Line(HTTPXRequest):
    """Believes only answers in the Bot API's form.

    The library goes by the status alone. It would take a proxy's 403 page for a person who has blocked
    the bot, and a 404 page for a revoked token.
    """

    def __init__(self, proxy: str | None) -> None:
        super().__init__(proxy=proxy, read_timeout=ANSWER_SECONDS)

    async def do_request(self, *args: Any, **kwargs: Any) -> tuple[int, bytes]:
        status, body = await super().do_request(*args, **kwargs)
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
