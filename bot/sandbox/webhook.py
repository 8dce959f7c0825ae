"""Posting updates to the bot's webhook: each person's in order, different people's at once."""

import asyncio

import aiohttp

from bot.sandbox.params import Json
from bot.sandbox.updates import Updates, Webhook

CONNECTIONS = 40
RETRY_SECONDS = 0.2


async def deliver(updates: Updates) -> None:
    """Runs until it is cancelled."""
    busy: set[str] = set()

    async def attempt(update: Json, webhook: Webhook) -> None:
        if await _post(session, update, webhook):
            updates.unconfirmed.pop(update["update_id"], None)
        else:
            await asyncio.sleep(RETRY_SECONDS)
        busy.remove(_sender(update))
        updates.wakeup.fire()

    connector = aiohttp.TCPConnector(limit=CONNECTIONS)
    timeout = aiohttp.ClientTimeout(total=60)
    async with (
        aiohttp.ClientSession(connector=connector, timeout=timeout) as session,
        asyncio.TaskGroup() as attempts,
    ):
        while True:
            if updates.webhook:
                for update in updates.unconfirmed.values():
                    if (sender := _sender(update)) not in busy:
                        busy.add(sender)
                        attempts.create_task(attempt(update, updates.webhook))
            await updates.wakeup.wait()


async def _post(session: aiohttp.ClientSession, update: Json, webhook: Webhook) -> bool:
    headers = {"X-Telegram-Bot-Api-Secret-Token": webhook.secret} if webhook.secret else {}
    try:
        async with session.post(webhook.url, json=update, headers=headers, allow_redirects=False) as answer:
            return 200 <= answer.status < 300
    except (aiohttp.ClientError, TimeoutError):
        return False


def _sender(update: Json) -> str:
    for body in update.values():
        match body:
            case {"from": {"id": user_id}}:
                return f"user {user_id}"
    return f"update {update['update_id']}"
