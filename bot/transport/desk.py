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
from core.time_slices import run_in_one_piece
from storage.outbox import Channel

Result = TypeVar("Result")

LOGGED_FROM = 1  # seconds that a transaction took
PAUSE_FROM = 0.06  # likewise; a shorter one needs no pause after it
PAUSE_SHARE = 0.7  # of a long transaction's time, for which background work then waits
LONGEST_PAUSE = 1.5  # seconds
TRANSACTIONS_A_TAP = 3  # at most: the sender's round before it, its handler, and the answer to a denial
GAP_SECONDS = 0.002  # in which the event loop gets from one of them to the next


class Desk:
    """Runs transactions in turn on one thread, so that neither planning nor the disk blocks the loop."""

    def __init__(self, company: Company) -> None:
        self.company = company
        self._thread = ThreadPoolExecutor(1, "desk")
        self._callers = 0
        self.posted = {channel: Bell() for channel in Channel}  # rung when a transaction queues a message
        self.steps_left = Bell()
        self._pause_ends = 0.0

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
        with self.company.office() as office, run_in_one_piece():
            result = work(office)
        seconds = time.monotonic() - began
        pause = min(PAUSE_SHARE * seconds, LONGEST_PAUSE) if seconds > PAUSE_FROM else 0
        self._pause_ends = max(self._pause_ends, time.monotonic() + pause)
        if seconds > LOGGED_FROM:
            log.warning("A transaction took %.1f s: %s", seconds, office.doing or name_work(work))
        return result, office

    async def give_way(self) -> None:
        """Wait before background work, so that taps get through first and none waits twice."""
        await asyncio.sleep(self._pause_ends - time.monotonic())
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
        self._timer: asyncio.TimerHandle | None = None

    @property
    def is_rung(self) -> bool:
        return self._rung.is_set()

    def ring(self) -> None:
        self._rung.set()

    def ring_within(self, seconds: float) -> None:
        """Ring after that time, or sooner if the timer is already set for sooner."""
        loop = asyncio.get_running_loop()
        if not (self._timer and loop.time() < self._timer.when() < loop.time() + seconds):
            self.cancel_timer()
            self._timer = loop.call_later(seconds, self.ring)

    def cancel_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None

    async def wait(self, seconds: float) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._rung.wait()
        self._rung.clear()
