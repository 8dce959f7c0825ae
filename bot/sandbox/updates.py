"""The updates that the bot has not yet confirmed, and long polling for them."""

import asyncio
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from bot.sandbox.errors import ApiError
from bot.sandbox.params import Json
from bot.sandbox.wakeup import Wakeup


class Webhook(NamedTuple):
    url: str
    secret: str


class Updates:
    def __init__(self) -> None:
        self.unconfirmed: dict[int, Json] = {}
        self.allowed: list[str] = []  # empty means every kind
        self.webhook: Webhook | None = None
        self.wakeup = Wakeup()
        self._last_id = 0
        self._poll: asyncio.Future[ApiError | None] | None = None

    def push(self, update: Json) -> Json:
        self._last_id += 1
        self.unconfirmed[self._last_id] = update = {**update, "update_id": self._last_id}
        self.end_poll()
        self.wakeup.fire()
        return update

    def emit(self, kind: str, body: Json) -> Json:
        """Kinds that the bot did not ask for are dropped as they happen, not kept for later."""
        if self.allowed and kind not in self.allowed:
            return {kind: body}
        return self.push({kind: body})

    def set_webhook(self, webhook: Webhook | None) -> None:
        self.webhook = webhook
        if webhook:
            self.end_poll(ApiError(409, "terminated by setWebhook request"))
        self.wakeup.fire()

    async def poll(self, offset: int, limit: int, seconds: int) -> list[Json]:
        if self.webhook:
            cause = "can't use getUpdates method while webhook is active; "
            raise ApiError(409, cause + "use deleteWebhook to delete the webhook first")
        cause = "terminated by other getUpdates request; make sure that only one bot instance is running"
        self.end_poll(ApiError(409, cause))
        self._confirm(offset)
        if not self.unconfirmed and seconds > 0:
            self._poll = asyncio.get_running_loop().create_future()
            with suppress(TimeoutError):
                if error := await asyncio.wait_for(self._poll, seconds):
                    raise error
        return list(islice(self.unconfirmed.values(), min(max(limit, 1), 100)))

    def end_poll(self, error: ApiError | None = None) -> None:
        if self._poll and not self._poll.done():
            self._poll.set_result(error)

    def _confirm(self, offset: int) -> None:
        if offset < 0:
            offset += self._last_id + 1
        if offset > self._last_id + 1:
            return  # an offset from an earlier life of the queue: start again from the oldest
        for update_id in [update_id for update_id in self.unconfirmed if update_id < offset]:
            del self.unconfirmed[update_id]
