"""Dispatchers' browsers that stand open, and ask for news as the desk's scripts do."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractContextManager, asynccontextmanager

from aiohttp import ClientSession

from bot.web.visitors import COOKIE
from core.dispatch import members, signing_in
from core.office.office import Office

PAUSE_SECONDS = 2

OpenOffice = Callable[[], AbstractContextManager[Office]]


@asynccontextmanager
async def open_desks(open_office: OpenOffice, listen: str, count: int) -> AsyncIterator[None]:
    """Each belongs to an admin of its own. A failed request fails the run."""
    async with asyncio.TaskGroup() as group:
        desks = []
        for _ in range(count):
            loaded = asyncio.Event()
            desks.append(group.create_task(_watch(listen, _sign_in_an_admin(open_office), loaded)))
            await loaded.wait()
            await asyncio.sleep(PAUSE_SECONDS / count)
        yield
        for desk in desks:
            desk.cancel()


def _sign_in_an_admin(open_office: OpenOffice) -> str:
    with open_office() as office:
        admin = members.add_person(office, members.find_first_admin(office), "Dispatcher")
        admin.admin = True
        return signing_in.sign_in(office, signing_in.issue_link(office, admin, admin.id).secret).secret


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
