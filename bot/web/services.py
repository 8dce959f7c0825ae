"""What the pages use of the running bot."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TypeVar

from aiohttp import web

from bot.transport.desk import Desk
from bot.transport.health import Health
from bot.transport.positions import Positions
from bot.web.rates import RateLimit
from core.office.office import Office
from core.site.config import Site

Result = TypeVar("Result")


@dataclass(frozen=True)
class Services:
    """`begin_day` goes before any action, so that standing rides get a new day first."""

    desk: Desk
    health: Health
    positions: Positions
    begin_day: Callable[[], Awaitable[None]]
    rates: RateLimit = field(default_factory=RateLimit)
    readers: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(4, "page"))

    @property
    def site(self) -> Site:
        return self.desk.company.site

    async def read(self, work: Callable[[Office], Result]) -> Result:
        """Run the work on a snapshot, so that no booking waits for it."""

        def read() -> Result:
            with self.desk.company.snapshot() as office:
                return work(office)

        return await asyncio.wrap_future(self.readers.submit(read))


SERVICES = web.AppKey("services", Services)
