"""The one place where the config, the database, Telegram and the scheduler are wired together."""

import asyncio
import gc
import sys
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager, suppress
from datetime import UTC
from itertools import count
from pathlib import Path

from apscheduler.schedulers.asyncio import AsyncIOScheduler
from telegram import Bot
from telegram.error import BadRequest, InvalidToken, TelegramError

from bot.backups import back_up_if_due
from bot.sweeper import Sweeper
from bot.transport import web
from bot.transport.desk import Desk
from bot.transport.dispatcher import Dispatcher
from bot.transport.health import Health
from bot.transport.line import Line
from bot.transport.osmand import OsmAnd
from bot.transport.page_writer import PageWriter
from bot.transport.positions import Positions
from bot.transport.preparing import Preparer
from bot.transport.receiver import UPDATE_KINDS, Receiver
from bot.transport.sender import Sender
from bot.transport.trouble import TOKEN_REFUSED, log, pause_after
from bot.views import general
from bot.views.voice import LANGUAGES, Voice
from bot.web.server import serve
from bot.web.services import Services
from core.dispatch import members
from core.errors import InputError
from core.office.company import Company, real_time
from core.office.roles import Role
from storage import inbox, outbox
from storage.daily_backups import DailyBackups
from storage.database import StorageError
from storage.outbox import Channel

SWEEP_SECONDS = 5
BACKUP_SECONDS = 60
PRUNE_SECONDS = 3600
# A transaction gives up Python's lock at each statement. Beside a drawing it waits this long to get it back.
SWITCH_SECONDS = 0.0002


class App:
    def __init__(
        self,
        company: Company,
        token: str,
        webhook_secret: str = "",
        drop_webhook: bool = False,
        backup_folder: Path | None = None,
        start_url: str | None = None,
    ) -> None:
        """`start_url` is where the board's deep links lead, up to their payload, if not to Telegram."""
        self._company, self._settings = company, company.config.telegram
        self._webhook_secret, self._drop_webhook = webhook_secret, drop_webhook
        self._backup_folder, self._start_url = backup_folder, start_url
        calls, polling = Line(self._settings), Line(self._settings)
        api = self._settings.api_url
        self._bot = Bot(token, f"{api}/bot", f"{api}/file/bot", calls, polling)
        self.desk = Desk(company)
        self.health = Health(company.clock)
        self.sweeper = Sweeper(self.desk, self.health)
        self._bot_id = int(number) if (number := token.partition(":")[0]).isdecimal() else 0
        self._preparer, self._positions = Preparer(self._bot, company), Positions(self.desk)
        self._sender = Sender(self._bot, self.desk, self._preparer, self.health)
        self._dispatcher = Dispatcher(
            self._bot, self.desk, self._sender, self.health, self.sweeper.watch_clock
        )
        self._receiver = Receiver(self._bot, self.desk, self._dispatcher, self.health, self._positions)
        self._page_writer = PageWriter(self.desk, self._preparer)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """Run the bot for as long as the block lasts. If a part of it dies, the block is cancelled.

        The block begins without waiting for Telegram, since the pages work without it.
        """
        sys.setswitchinterval(SWITCH_SECONDS)
        async with AsyncExitStack() as stack:
            stack.callback(self.desk.close)
            stack.callback(self._preparer.close)
            stack.push_async_callback(self._bot.shutdown)
            if self._settings.listen:
                await stack.enter_async_context(self._serve(self._settings.listen))
            stack.callback(self._start_scheduler().shutdown, wait=False)
            loops = [
                self._talk_to_telegram(),
                self._page_writer.run(),
                self._positions.run(),
                self.sweeper.take_steps(),
                self.sweeper.watch_waiting_list(),
            ]
            try:
                async with asyncio.TaskGroup() as group:
                    tasks = [group.create_task(loop) for loop in loops]
                    yield
                    for task in tasks:
                        task.cancel()
            except ExceptionGroup as failures:
                raise _find_cause(failures) from None

    def _serve(self, address: str) -> AbstractAsyncContextManager[None]:
        osmand, webhook_url = OsmAnd(self.desk.company, self._positions), self._settings.webhook_url
        routes = web.list_routes(self.health, self._receiver, osmand, webhook_url, self._webhook_secret)
        services = Services(self.desk, self.health, self._positions, self.sweeper.watch_clock)
        return serve(address, services, routes, self._start_url)

    async def _talk_to_telegram(self) -> None:
        await self._wait_for_telegram()
        await self._set_menus()
        receiver, url = self._receiver, self._settings.webhook_url
        async with asyncio.TaskGroup() as group:
            for loop in (self._dispatcher.run, self._sender.run):
                group.create_task(loop())
            group.create_task(receiver.watch_webhook(url) if url else receiver.poll())
            log.info("@%s is running", self._bot.username)

    async def _wait_for_telegram(self) -> None:
        for failures in count():
            try:
                await self._introduce()
            except InvalidToken:
                raise InputError(TOKEN_REFUSED) from None
            except BadRequest as error:
                raise InputError(f"Telegram refuses the settings under [telegram]: {error.message}") from None
            except TelegramError as error:
                log.warning("Cannot reach Telegram, will keep trying: %r", error)
                self.health.telegram_is_down = True
                await asyncio.sleep(pause_after(error, failures))
            else:
                self.health.telegram_is_down, self.health.bot_name = False, self._bot.username
                return

    async def _introduce(self) -> None:
        bot, settings = self._bot, self._settings
        await bot.initialize()
        if settings.webhook_url:
            await bot.set_webhook(
                settings.webhook_url,
                allowed_updates=UPDATE_KINDS,
                secret_token=self._webhook_secret,
            )
        elif self._drop_webhook:
            await bot.delete_webhook()

    async def _set_menus(self) -> None:
        """Set the command menus. That for strangers is set once a day, since Telegram limits the call."""
        await self.desk.run(members.refresh_menus)
        if not await self.desk.run(lambda office: office.first_time(f"menus:{self._bot.id}:{office.today}")):
            return
        try:
            for language in (None, *LANGUAGES):
                menu = general.menu(Voice(self._company.site, language), {Role.ANYONE})
                await self._bot.set_my_commands(menu, language_code=language)
        except TelegramError as error:
            log.warning("Cannot set the menu that strangers see: %r", error)

    def _start_scheduler(self) -> AsyncIOScheduler:
        """Start the periodic jobs. Due times are rows, which they only read, so a restart loses none."""
        scheduler = AsyncIOScheduler(
            timezone=UTC, job_defaults={"misfire_grace_time": None, "coalesce": True}
        )
        for job, seconds in (
            (self.sweeper.sweep, SWEEP_SECONDS),
            (self.sweeper.prune, PRUNE_SECONDS),
            (self.back_up, BACKUP_SECONDS),
        ):
            scheduler.add_job(_run_stoppably, "interval", [job], seconds=seconds, next_run_time=real_time())
        scheduler.start()
        return scheduler

    async def sweep(self) -> None:
        """Do now what the scheduler does every few seconds, for a clock that has been moved by hand."""
        await self.sweeper.sweep()
        while not self.sweeper.is_idle:  # noqa: ASYNC110  (no one event says so)
            await asyncio.sleep(0.002)
        await self.sweeper.offer_room()

    async def back_up(self) -> None:
        """Back up if that is due, on a thread of its own: no tap waits, and it ends before the bot does."""
        if not self._backup_folder:
            return
        backups = DailyBackups(self._company.config.database, self._backup_folder, self._bot_id)
        try:
            self.health.backups_fail = not await asyncio.to_thread(back_up_if_due, self.desk.company, backups)
        except StorageError as error:
            log.error("Cannot back up: %s", error)
        self.desk.ring_all()

    def hurry(self) -> None:
        """Take the waiting positions and record the deliveries now. The demo and tests wait for that."""
        self._sender.hurry()
        self._positions.hurry()

    async def is_idle(self) -> bool:
        """Tell whether everything received has been handled, and everything sent that can be."""
        if self._is_working():
            return False
        channels = [Channel.PAGE] if self.health.telegram_is_down else list(Channel)
        empty = await self.desk.run(
            lambda office: not inbox.oldest(office.session) and not outbox.size(office.session, channels)
        )
        return empty and not self._is_working()

    def _is_working(self) -> bool:
        is_following = not (self._positions.is_idle and self.sweeper.is_idle)
        return self._dispatcher.is_busy or is_following or self._sender.is_sending or self.desk.is_busy


def tune_garbage_collector() -> None:
    """Make collections rare and short, since a tap waits for them. Call it once everything is loaded."""
    gc.freeze()  # else each full collection walks all the libraries' objects
    gc.set_threshold(10_000)  # a search makes many short-lived objects, and no cycles


async def _run_stoppably(job: Callable[[], Awaitable[object]]) -> None:
    with suppress(asyncio.CancelledError):  # the scheduler, as it stops, would log this as a failure
        await job()


def _find_cause(error: Exception) -> Exception:
    return _find_cause(error.exceptions[0]) if isinstance(error, ExceptionGroup) else error
