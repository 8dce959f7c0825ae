"""Somebody who books in a browser, over a line that keeps breaking."""

import asyncio
import secrets
from collections.abc import Callable, Iterator
from typing import Any

from aiohttp import ClientError, ClientSession
from sqlmodel import select

from benchmarks.stage import PATIENCE_SECONDS, Stage
from bot.views.buttons import Action
from bot.web.visitors import COOKIE
from core.dispatch import members, signing_in
from storage.tables import Booking

PAUSE_SECONDS = 0.1


class PageRider:
    def __init__(self, stage: Stage, listen: str) -> None:
        self._stage, self._url, self.booked = stage, f"http://{listen}/chat", set[int]()
        with stage.office() as office:
            person = members.add_person(office, members.find_first_admin(office), "Page rider")
            cookie = signing_in.sign_in(office, signing_in.issue_link(office, person, person.id).secret)
        self._id, self._headers = person.id, {"Cookie": f"{COOKIE}={cookie.secret}"}
        self._seen: set[str] = set()

    async def book(self, line: str) -> None:
        """Ask for a ride, and confirm it if it is offered."""
        async with asyncio.timeout(PATIENCE_SECONDS):
            message, buttons = await self._act({"text": line}, (Action.STOP,))
            for confirm in (data for data in buttons if data.startswith(f"{Action.CONFIRM}:")):
                _, card = await self._act(
                    {"tap": confirm, "message": message}, (Action.STOP, Action.ASK_CANCEL)
                )
                self.booked |= {
                    int(data.partition(":")[2]) for data in card if data.startswith(Action.ASK_CANCEL)
                }

    async def _act(self, action: dict[str, Any], awaited: tuple[Action, ...]) -> tuple[int, list[str]]:
        """Send it until it gets through. Return the message that then has a new button of those kinds."""
        body = action | {"nonce": secrets.token_hex(8)}
        await self._keep_trying(lambda browser: browser.post(f"{self._url}/act", json=body))
        while True:
            for message in (await self._keep_trying(lambda browser: browser.get(f"{self._url}/messages")))[
                "messages"
            ]:
                buttons = [button["data"] for row in message["buttons"] for button in row]
                if fresh := {data for data in buttons if data.partition(":")[0] in awaited} - self._seen:
                    self._seen |= fresh
                    return message["id"], buttons
            await asyncio.sleep(PAUSE_SECONDS)

    async def _keep_trying(self, request: Callable[[ClientSession], Any]) -> Any:
        while True:
            try:
                async with ClientSession(headers=self._headers) as browser, request(browser) as answer:
                    if answer.status == 200:
                        return await answer.json()
            except (ClientError, ConnectionError):
                pass
            await asyncio.sleep(PAUSE_SECONDS)

    def list_faults(self) -> Iterator[str]:
        with self._stage.office() as office:
            stored = set(office.session.exec(select(Booking.id).where(Booking.person_id == self._id)))
        if stored != self.booked:
            yield f"The page confirmed bookings {self.booked}, but {stored} are stored"
