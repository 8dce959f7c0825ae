"""The stand-in itself: its people, the bot's calls, and the switches that make it fail."""

import asyncio
import time
from collections.abc import Callable
from datetime import datetime
from itertools import count
from typing import Any, NamedTuple

from bot.sandbox.chat import Chat
from bot.sandbox.errors import ApiError, Malformed
from bot.sandbox.faults import Faults, Rates
from bot.sandbox.message import BOT_USERNAME, Button, Message
from bot.sandbox.methods import METHODS
from bot.sandbox.params import Json, Params
from bot.sandbox.updates import Updates
from bot.sandbox.wakeup import Wakeup

__all__ = ["BOT_USERNAME", "Button", "Call", "Chat", "Message", "Telegram"]


class Call(NamedTuple):
    time: float  # monotonic
    method: str
    chat: int | None


class Telegram:
    """Not thread-safe: use it from the loop that serves it."""

    def __init__(self, token: str, clock: Callable[[], datetime]) -> None:
        self.clock = clock
        self.chats: dict[int, Chat] = {}
        self.group = Chat(self, -1000, "Colleagues", None)  # where `send_in_group` writes
        self.calls: list[Call] = []
        self.refusals: list[str] = []
        self.enforce_rates = False
        self.rates = Rates()
        self.updates = Updates()
        self.menus: dict[tuple[int | str, str], list[tuple[str, str]]] = {}  # by scope and language
        self.open_queries: dict[str, Chat] = {}
        self.version = 0  # counts the changes to chats
        self._token = token
        self._offline = False
        self._faults = Faults()
        self._query_ids = count(1)
        self._change = Wakeup()

    def user(self, id: int, name: str, language: str | None = "en") -> Chat:
        """The chat of this person, who is created on first mention."""
        if id not in self.chats:
            self.chats[id] = Chat(self, id, name, language)
        return self.chats[id]

    def push(self, update: Json) -> Json:
        """Queue anything at all under a fresh update id."""
        return self.updates.push(update)

    @property
    def pending(self) -> int:
        return len(self.updates.unconfirmed)

    async def changed(self) -> None:
        await self._change.wait()

    def note_change(self) -> None:
        self.version += 1
        self._change.fire()

    def open_query(self, chat: Chat) -> str:
        query_id = str(next(self._query_ids))
        self.open_queries[query_id] = chat
        return query_id

    # A fault also ends the long poll that is open, so that a test need not wait it out.

    @property
    def token(self) -> str:
        return self._token

    @token.setter
    def token(self, token: str) -> None:
        if token != self._token:
            self.updates.end_poll(ApiError(401))
        self._token = token

    @property
    def offline(self) -> bool:
        return self._offline

    @offline.setter
    def offline(self, offline: bool) -> None:
        if offline:
            self.updates.end_poll(ApiError(502))
        self._offline = offline

    def fail(
        self,
        method: str,
        status: int,
        *,
        times: int = 1,
        chat: int | None = None,
        retry_after: int | None = None,
    ) -> None:
        """Answer the next calls of `method` (those to the chat with this id, if given) with an error."""
        self._faults.fail(method, status, times, chat, retry_after)
        if method == "getUpdates":
            self.updates.end_poll()

    def stall(self, method: str, seconds: float, *, times: int = 1) -> None:
        """Carry the next calls of `method` out at once, but answer late."""
        self._faults.stall(method, seconds, times)

    async def call(self, token: str, method: str, params: Params) -> Any:
        """One call from the bot: its result, or an `ApiError`."""
        self.calls.append(Call(time.monotonic(), method, params.chat_id))
        if self._offline:
            raise ApiError(502)
        if token != self._token:
            raise ApiError(401)
        if method not in METHODS:
            raise ApiError(404)
        self._faults.raise_if_due(method, params.chat_id)
        try:
            result = METHODS[method](self, params)
            if asyncio.iscoroutine(result):
                result = await result
        except Malformed as error:
            self.refusals.append(f"{method}: {error}")
            raise
        if delay := self._faults.take_delay(method):
            await asyncio.sleep(delay)
        return result
