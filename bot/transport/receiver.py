"""Getting updates into the inbox. Telegram is told that we have one only after it is committed.

python-telegram-bot's own polling and webhook confirm an update while it is only in memory.
"""

import asyncio
from contextlib import suppress
from typing import Any

from telegram import Bot
from telegram.error import Conflict, EndPointNotFound, InvalidToken, TelegramError

from bot.transport.desk import Desk
from bot.transport.dispatcher import Dispatcher
from bot.transport.health import Health
from bot.transport.positions import Positions
from bot.transport.trouble import TOKEN_REFUSED, alert_admins, log, pause_after
from bot.transport.updates import FROM_PEOPLE, has_id
from core.errors import InputError
from storage import inbox
from storage.database import StorageError

UPDATE_KINDS = [*FROM_PEOPLE, "my_chat_member"]
POLL_SECONDS = 25
WEBHOOK_CHECK_SECONDS = 25


class Receiver:
    def __init__(
        self, bot: Bot, desk: Desk, dispatcher: Dispatcher, health: Health, positions: Positions
    ) -> None:
        self._bot, self._desk, self._dispatcher = bot, desk, dispatcher
        self._health, self._positions = health, positions

    async def keep(self, updates: list[Any]) -> bool:
        """Store the updates, and return whether that worked. Positions bypass the inbox."""
        others = [update for update in updates if not self._positions.take_update(update)]
        return not others or await self._dispatcher.take(others)

    async def poll(self) -> None:
        # Raw updates are fetched on purpose: one that the library cannot parse would block its whole batch.
        offset, failures = None, 0
        while True:
            try:
                updates = await self._fetch(offset, wait=not failures)
            except (InvalidToken, EndPointNotFound):
                raise InputError(TOKEN_REFUSED) from None
            except TelegramError as error:
                self._health.telegram_is_down = failures > 0  # a single failure means little
                await self._note_failure(error)
                await asyncio.sleep(pause_after(error, failures))
                failures += 1
                continue
            failures, self._health.telegram_is_down = 0, False
            if updates and not await self.keep(updates):
                await asyncio.sleep(1)
                continue
            # With nothing left to confirm the offset is dropped: after a quiet week, ids may start lower.
            offset = updates[-1]["update_id"] + 1 if updates else None
            self._health.beat("receiving")

    async def watch_webhook(self, url: str) -> None:
        """Keep asking Telegram whether the webhook works. Silence alone may mean that nobody writes."""
        latest = None
        while True:
            await asyncio.sleep(WEBHOOK_CHECK_SECONDS)
            try:
                info = await self._bot.get_webhook_info()
                before, latest = latest, await self._desk.run(lambda office: inbox.latest(office.session))
            except InvalidToken:
                raise InputError(TOKEN_REFUSED) from None
            except (TelegramError, StorageError) as error:
                log.warning("Cannot check the webhook: %r", error)
                self._health.telegram_is_down = isinstance(error, TelegramError)
                continue
            self._health.telegram_is_down = False
            if info.url != url:
                log.error("Another program has taken the webhook away. Stop it, then restart this one.")
            elif info.pending_update_count and latest == before:
                log.warning("Updates wait at Telegram, whose last error is: %s", info.last_error_message)
            else:
                self._health.beat("receiving")

    async def _fetch(self, offset: int | None, wait: bool) -> list[Any]:
        arguments = {"offset": offset, "timeout": POLL_SECONDS * wait, "allowed_updates": UPDATE_KINDS}
        updates = await self._bot.do_api_request("getUpdates", arguments, read_timeout=POLL_SECONDS + 10)
        return [update for update in updates if has_id(update)]

    async def _note_failure(self, error: Exception) -> None:
        log.warning("Cannot fetch updates: %r", error)
        if isinstance(error, Conflict) and "webhook" in error.message.lower():
            raise InputError(
                "This bot has a webhook, so it may be running elsewhere. "
                "To take it over and poll from here, pass --drop-webhook."
            ) from None
        if isinstance(error, Conflict):
            with suppress(StorageError):
                await self._desk.run(lambda office: alert_admins(office, None))
