"""The work that nobody taps for: what falls due, long work in steps, the waiting list, and pruning."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import partial

from bot.transport.desk import Desk, name_work
from bot.transport.health import Health
from bot.transport.trouble import alert_admins, log, log_error
from core.booking import waiting
from core.dispatch import clock, crews, reminders, signing_in, site_changes, trackers
from core.dispatch.steps import AFTER_A_FAILURE, STEPS, Step
from core.driving.positions import follow_vehicles
from core.office import housekeeping
from core.office.office import Office
from core.time_slices import run_in_slices
from storage.database import StorageError

LOCK_LEFT_FREE = 0.03  # seconds after a step. On SQLite, another process gets the lock only by trying again
LONGEST_FOLLOWING = 30  # seconds for which a sweep waits for the vehicles
SHORTEST_REST = 5  # seconds
REST = 9  # times as long as the search for the waiting list took, before the next


class Sweeper:
    def __init__(self, desk: Desk, health: Health) -> None:
        self._desk, self._health = desk, health
        self._last_seen: datetime | None = None
        self._is_stepping = False
        self._one_step = asyncio.Lock()  # the sweep takes steps too, and taps must get between any two

    @property
    def is_idle(self) -> bool:
        return not self._is_stepping and not self._desk.steps_left.is_rung

    async def watch_clock(self) -> None:
        """Notice a clock that went back, or a new day for the standing rides. Call it before any action."""
        company = self._desk.company
        now, last = company.clock(), self._last_seen
        if last and now > last - clock.TOLERATED and company.site.day_of(now) == company.site.day_of(last):
            self._last_seen = now
        elif await self._run(clock.watch_clock):
            self._last_seen = now
            self._desk.steps_left.ring()

    async def sweep(self) -> None:
        await self.watch_clock()
        until = time.monotonic() + LONGEST_FOLLOWING
        while await self._take_step(follow_vehicles) and time.monotonic() < until:
            pass  # they come first, or the clock would presume what they can tell
        if await self._run(reminders.sweep):
            self._health.beat("sweeps")
        self._desk.ring_all()

    async def take_steps(self) -> None:
        """Let each kind of long work take its turn, for as long as it has any."""
        steps: list[Step] = []
        while True:
            if not steps or self._desk.steps_left.is_rung:
                self._is_stepping = bool(steps)
                await self._desk.steps_left.wait(60)
                steps, self._is_stepping = list(STEPS), True
            steps = [step for step in steps if await self._take_step(step)]

    async def _take_step(self, step: Step) -> bool:
        try:
            async with self._one_step:
                await self._desk.give_way()
                has_worked = await self._desk.run(step)
        except Exception as error:
            await self._report(step, error)
            is_stuck = step in AFTER_A_FAILURE and not isinstance(error, StorageError)
            return is_stuck and await self._run(AFTER_A_FAILURE[step])
        if has_worked:
            await asyncio.sleep(LOCK_LEFT_FREE)
        return has_worked

    async def offer_room(self) -> None:
        """Offer free seats to the waiting list. The search is slow, so it runs on a snapshot."""

        def search() -> list[waiting.Finding]:
            with run_in_slices(), self._desk.company.snapshot() as office:
                return waiting.find_room(office)

        try:
            findings = await asyncio.to_thread(search)
        except Exception as error:
            await self._report(waiting.find_room, error)
            return
        if findings:
            await self._run(partial(waiting.offer_room, findings=findings))

    async def watch_waiting_list(self) -> None:
        took = 0.0
        while True:
            await asyncio.sleep(max(SHORTEST_REST, REST * took))
            began = time.monotonic()
            await self.offer_room()
            took = time.monotonic() - began

    async def prune(self) -> None:
        for job in (
            housekeeping.prune,
            site_changes.forget_old_uploads,
            signing_in.forget_expired,
            crews.forget_past_postings,
            trackers.forget_gone_vehicles,
        ):
            await self._run(job)

    async def _run(self, job: Callable[[Office], object]) -> bool:
        """Run the job in a transaction, and report a failure. Return whether it succeeded."""
        try:
            await self._desk.run(job)
        except Exception as error:
            await self._report(job, error)
            return False
        return True

    async def _report(self, job: Callable[[Office], object], error: Exception) -> None:
        if isinstance(error, StorageError):
            log.error("Cannot run %s: %s", name_work(job), error)
            return
        reference = log_error(f"running {name_work(job)}", error)
        with suppress(StorageError):
            await self._desk.run(lambda office: alert_admins(office, reference))
