"""Dispatchers' browsers that stand open, and ask for news as the desk's scripts do."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from itertools import cycle, islice

from aiohttp import ClientSession

from bot.web.visitors import COOKIE
from core.dispatch import members, signing_in
from core.office.office import Office

PAUSE_SECONDS = 2


def sign_in_admins(office: Office, count: int) -> list[str]:
    """Add so many, and return their cookies."""
    first = members.find_first_admin(office)
    admins = [first, *(members.add_person(office, first, "Dispatcher") for _ in range(count - 1))]
    for admin in admins:
        admin.admin = True
    return [
        signing_in.sign_in(office, signing_in.issue_link(office, one, one.id).secret).secret for one in admins
    ]


@asynccontextmanager
async def open_desks(listen: str, cookies: list[str], count: int) -> AsyncIterator[None]:
    """Keep so many open. A failed request fails the run."""
    async with asyncio.TaskGroup() as group:
        desks = []
        for cookie in islice(cycle(cookies), count):
            loaded = asyncio.Event()
            desks.append(group.create_task(_watch(listen, cookie, loaded)))
            await loaded.wait()
            await asyncio.sleep(PAUSE_SECONDS / count)
        yield
        for desk in desks:
            desk.cancel()


async def _watch(listen: str, cookie: str, loaded: asyncio.Event) -> None:
    etag, version, headers = "none", "", {"Cookie": f"{COOKIE}={cookie}"}
    async with ClientSession(f"http://{listen}", headers=headers, raise_for_status=True) as browser:
        while True:
            # Unpacking the page is the browser's work, on another machine.
            async with browser.get(
                "/desk/board", headers={"If-None-Match": etag}, auto_decompress=False
            ) as board:
                await board.read()
                etag = board.headers["ETag"]
            async with browser.get("/chat/messages", params={"seen": version}) as chat:
                version = (await chat.json())["version"] if chat.status == 200 else version
            loaded.set()
            await asyncio.sleep(PAUSE_SECONDS)
