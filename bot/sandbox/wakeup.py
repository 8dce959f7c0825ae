"""The one way in which the sandbox waits for news."""

import asyncio


class Wakeup:
    """Wakes whoever is waiting now. Unlike an event, it does not stay set."""

    def __init__(self) -> None:
        self._event = asyncio.Event()

    def fire(self) -> None:
        self._event.set()
        self._event = asyncio.Event()

    async def wait(self) -> None:
        await self._event.wait()
