"""The event loop's way to the database."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

from bot.transport.trouble import log
from core.office.company import Company
from core.office.office import Office
from storage.outbox import Channel

Result = TypeVar("Result")

SLOW_SECONDS = 1
PAUSE_SHARE = 0.7  # of a long transaction's time, for which steps then wait
LONGEST_PAUSE = 1.5  # seconds
LONG_SECONDS = 0.06  # a shorter transaction needs no pause after it
TRANSACTIONS_A_TAP = 3  # it is stored, it is handled, and its answer is taken from the outbox
GAP_SECONDS = 0.002  # in which the event loop gets from one of them to the next


class Desk:
    """Runs transactions in turn on one thread, so that neither planning nor the disk blocks the loop."""

    def __init__(self, company: Company) -> None:
        self.company = company
        self._thread = ThreadPoolExecutor(1, "desk")
        self._callers = 0
        self.posted = {channel: Bell() for channel in Channel}  # rung when a transaction queues a message
        self.steps_left = Bell()
        self._rest_ends = 0.0

    @property
    def is_busy(self) -> bool:
        return self._callers > 0

    @property
    def has_queue(self) -> bool:
        """Whether another transaction waits for the running one."""
        return self._callers > 1

    async def run(self, work: Callable[[Office], Result]) -> Result:
        self._callers += 1
        try:
            result, office = await asyncio.wrap_future(self._thread.submit(self._transact, work))
        finally:
            self._callers -= 1
        if office.has_steps_left:
            self.steps_left.ring()
        for channel in office.posted_to:
            self.posted[Channel(channel)].ring()
        return result

    def _transact(self, work: Callable[[Office], Result]) -> tuple[Result, Office]:
        began = time.monotonic()
        with self.company.office() as office:
            result = work(office)
        seconds = time.monotonic() - began
        pause = min(PAUSE_SHARE * seconds, LONGEST_PAUSE) if seconds > LONG_SECONDS else 0
        self._rest_ends = max(self._rest_ends, time.monotonic() + pause)
        if seconds > SLOW_SECONDS:
            log.warning("A transaction took %.1f s: %s", seconds, office.doing or name_work(work))
        return result, office

    async def rest(self) -> None:
        """Wait before a step, so that the taps which queued behind a long transaction get through."""
        await asyncio.sleep(self._rest_ends - time.monotonic())

    async def give_way(self) -> None:
        """Let a tap that is on its way get through all its transactions, so that it waits only once."""
        for _ in range(TRANSACTIONS_A_TAP):
            await asyncio.sleep(GAP_SECONDS)
            if not self.is_busy:
                return
            await asyncio.wrap_future(self._thread.submit(lambda: None))  # it runs after those that wait

    def ring_all(self) -> None:
        """Let the senders look for messages that were queued elsewhere."""
        for bell in self.posted.values():
            bell.ring()

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)
        self.company.database.close()


def name_work(work: Callable[[Office], object]) -> str:
    return str(getattr(getattr(work, "func", work), "__qualname__", work))


class Bell:
    """Wakes a loop that has work. The loop also looks by itself, for work that another process has left."""

    def __init__(self) -> None:
        self._rung = asyncio.Event()

    @property
    def is_rung(self) -> bool:
        return self._rung.is_set()

    def ring(self) -> None:
        self._rung.set()

    async def wait(self, seconds: float) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._rung.wait()
        self._rung.clear()
