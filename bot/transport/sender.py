"""Sending the outbox to Telegram: one message at a time for each chat, many chats at once.

A row is deleted once Telegram has taken it. So a message can come twice, after a crash or a time-out,
but cannot be lost.
"""

import asyncio
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from datetime import timedelta
from functools import partial

from telegram import Bot
from telegram.error import BadRequest, Forbidden, TelegramError

from bot.transport.calls import deliver
from bot.transport.desk import Desk
from bot.transport.health import Health
from bot.transport.pace import Pace
from bot.transport.parcels import Parcel, pack_or_drop
from bot.transport.preparing import Preparer, Settle, needs_search, retry_later
from bot.transport.trouble import alert_admins, log, log_error
from core.dispatch import members
from core.office.company import fill_outbox, real_time
from core.office.notices import Notice, remove_messages, tell
from core.office.office import Office
from storage import outbox, outbox_order
from storage.database import StorageError
from storage.outbox import Channel
from storage.outbox_order import ANSWERS, Head

HOLD = timedelta(seconds=30)  # after which another process takes over from one that died
HOLD_A_WORKBOOK = timedelta(minutes=20)  # the largest takes so long on the slowest line
WORKBOOK_TRIES = 2
MOST_AT_ONCE = 32
A_ROUND = 4  # messages; more would keep both the desk and the event loop from a tap
LATEST_RECORD = 0.1  # seconds for which a delivery may wait to be recorded by the next round
LONGEST_YIELD = 0.2  # seconds for which notices give way to taps, before a round goes anyway
RETRY_AT_THE_RATE, RETRY_A_FULL_CHAT = 0.05, 0.25  # seconds
NEED_NO_WORDING = *ANSWERS, Notice.REMOVAL

Handler = Callable[[Office], None]
Transact = Callable[[Handler], Awaitable[None]]


class Sender:
    def __init__(self, bot: Bot, desk: Desk, preparer: Preparer, health: Health) -> None:
        self._bot, self._desk, self._preparer, self._health = bot, desk, preparer, health
        self._bell, settings = desk.posted[Channel.TELEGRAM], desk.company.site.telegram
        self._pace = Pace(settings.messages_per_second, settings.chat_messages_per_second)
        self._shared = bool(settings.webhook_url)  # only one process can poll
        self._sending: dict[asyncio.Task[Settle], Head] = {}
        self._one_round, self._one_borrower = asyncio.Lock(), asyncio.Lock()
        self._borrowers = 0  # of rounds, with those that wait
        self._last_notice, self._has_stopped = 0.0, False
        # Chats in which an answer may stand behind a message. A wrong entry only costs an early round.
        self._answers_queued: set[int] = set()

    @property
    def is_sending(self) -> bool:
        return bool(self._sending)

    def hurry(self) -> None:
        """Record the finished deliveries now, and not with the next round."""
        if any(task.done() for task in self._sending):
            self._bell.ring()

    async def run(self) -> None:
        try:
            while True:
                try:
                    async with self._one_round:
                        # A borrower's round sends the answers, and rings again for the notices.
                        if not (self._borrowers and self._must_yield()):
                            await self._run_round(None)
                except StorageError as error:
                    log.error("Cannot read the outbox: %s", error)
                    await asyncio.sleep(1)
                    continue
                self._health.beat("sending")
                await self._bell.wait(1)
        finally:
            self._has_stopped = True  # a borrower's round may still run, but it starts no call
            async with self._one_round:
                await self._finish()

    @asynccontextmanager
    async def lend_rounds(self) -> AsyncIterator[Transact]:
        """Yield a function that runs a handler in a round's transaction, which then also takes its answer.

        Borrowers queue among themselves. So the sender's own round, which alone words notices, waits for
        only one of them.
        """
        self._borrowers += 1
        try:
            async with self._one_borrower, self._one_round:
                yield self._run_round
        finally:
            self._borrowers -= 1

    async def _run_round(self, handler: Handler | None) -> None:
        """Run a round to its end, even at a stop. Its transaction would commit in any case."""
        task = asyncio.create_task(self._send_round(handler))
        try:
            await asyncio.shield(task)
        except asyncio.CancelledError:
            await asyncio.gather(task, return_exceptions=True)
            raise

    async def _send_round(self, handler: Handler | None) -> None:
        """In one transaction: record what has been sent, run the handler, and take what can be sent next."""
        done = {task: task.result() for task in self._sending if task.done()}
        under_way = [row for task, row in self._sending.items() if task not in done]
        busy = {row.chat_id for row in under_way if row.kind != Notice.ACCOUNT}
        room, full = min(self._pace.room(), MOST_AT_ONCE) - len(under_way), self._pace.list_full_chats()

        def settle_and_take(office: Office) -> tuple[list[tuple[int, Parcel]], bool]:
            for settle in done.values():
                settle(office)
            fill_outbox(office)
            if handler:
                handler(office)
                fill_outbox(office)
                if office.actor is not None and office.actor in busy:
                    self._answers_queued.add(office.actor)
            office.posted_to.discard(Channel.TELEGRAM)  # this round sees those, so they need no other
            if room <= 0 or self._has_stopped:
                return [], False
            parcels, more = self._take_next(office, busy, full, room, may_word=handler is None)
            return [(members.find_telegram_id(office, one.row.chat_id), one) for one in parcels], more

        has_work = room > 0 or done or handler
        parcels, more = await self._desk.run(settle_and_take) if has_work else ([], False)
        self._bell.cancel_timer()
        for task in done:
            del self._sending[task]
        for task in filter(asyncio.Task.done, self._sending):  # these have ended meanwhile
            self._note_done(task)
        for chat, parcel in parcels:
            self._start(chat, parcel)
        if more:
            self._bell.ring()
        elif len(parcels) >= room:
            self._bell.ring_within(RETRY_AT_THE_RATE)
        elif full:
            self._bell.ring_within(RETRY_A_FULL_CHAT)

    def _start(self, chat: int, parcel: Parcel) -> None:
        row = parcel.row
        work = self._preparer.search(row) if needs_search(row) else self._deliver(chat, parcel)
        self._sending[task := asyncio.create_task(work)] = row
        task.add_done_callback(self._note_done)

    def _note_done(self, task: asyncio.Task[Settle]) -> None:
        """Ask for the round that records the task: at once, if somebody waits for that."""
        row = self._sending.get(task)
        if row and (needs_search(row) or row.chat_id in self._answers_queued):
            self._bell.ring()
        elif row:
            self._bell.ring_within(LATEST_RECORD)

    def _take_next(
        self, office: Office, busy: set[int], full: set[int], room: int, may_word: bool
    ) -> tuple[list[Parcel], bool]:
        """Take the next parcels, and say whether more can go at once. A `full` chat takes only answers.

        After a handler, nothing may be worded: that would hold its answer up, and read its stale objects.
        """
        most = len(busy) + len(full) + A_ROUND + 1
        heads = outbox_order.heads(office.session, Channel.TELEGRAM, real_time(), most)
        self._answers_queued &= busy
        self._answers_queued |= {head.chat_id for head in heads if head.awaited and head.waiting > 1}
        ready = [
            h for h in heads if h.chat_id not in busy and (h.facts.get("edits") or h.chat_id not in full)
        ]
        parcels, must_yield = list[Parcel](), may_word and self._must_yield()
        for position, head in enumerate(ready[:room]):
            if position == A_ROUND or (not head.awaited and must_yield):
                return parcels, True
            if not may_word and head.kind not in NEED_NO_WORDING:
                continue
            if may_word and not head.awaited:
                self._last_notice = time.monotonic()
            if parcel := pack_or_drop(office, head):
                parcels.append(parcel)
                if head.kind == Notice.ACCOUNT:  # the chat's other messages pass it meanwhile
                    outbox.hold(office.session, head.id, real_time() + HOLD_A_WORKBOOK, head.attempts)
                elif self._shared:
                    outbox.hold(office.session, head.id, real_time() + HOLD, head.attempts)
        return parcels, len(parcels) < len(ready[:room])  # some were passed over, or had nothing to say

    def _must_yield(self) -> bool:
        """Tell whether notices must wait for another transaction. One booking can cause dozens of them."""
        has_queue = self._desk.has_queue or self._borrowers > 0
        return has_queue and time.monotonic() < self._last_notice + LONGEST_YIELD

    async def _deliver(self, chat: int, parcel: Parcel) -> Settle:
        row = parcel.row
        try:
            shown_in = await deliver(self._bot, self._desk.company, chat, parcel)
        except Exception as error:
            return partial(_note_failure, row=row, error=error)
        finally:
            self._pace.note(row.chat_id, max(len(parcel.edits), 1), bool(row.facts.get("edits")))
        return partial(_note_delivery, parcel=parcel, shown_in=shown_in)

    async def _finish(self) -> None:
        """At an orderly stop, record what is on its way, so that it is not sent again."""
        uploads = {task: row for task, row in self._sending.items() if row.kind == Notice.ACCOUNT}
        unfinished = {task: row for task, row in uploads.items() if task.cancel()}
        outcomes = await asyncio.gather(*(task for task in self._sending if task not in unfinished))
        self._sending = {}

        def settle_all(office: Office) -> None:
            for settle in outcomes:
                settle(office)
            for row in unfinished.values():
                outbox.hold(office.session, row.id, real_time(), row.attempts)

        try:
            await self._desk.run(settle_all)
        except StorageError as error:
            log.error("Cannot record what was sent: %s", error)


def _note_delivery(office: Office, parcel: Parcel, shown_in: list[int]) -> None:
    session, row = office.session, parcel.row
    for message in {*parcel.edits, *parcel.replaces} - set(shown_in):
        outbox.record(session, row.chat_id, message, None, office.now)
    remove_messages(office, row.chat_id, Channel.TELEGRAM, parcel.replaces)
    for message in shown_in:
        outbox.record(session, row.chat_id, message, row.topic, office.now, parcel.digest)
    outbox.remove(session, row.id)


def _note_failure(office: Office, row: Head, error: Exception) -> None:
    is_refused = isinstance(error, BadRequest)
    if isinstance(error, Forbidden) or (is_refused and "chat not found" in str(error).lower()):
        members.set_reachable(office, row.chat_id, False)
    elif is_refused or not isinstance(error, TelegramError | StorageError):
        alert_admins(office, log_error(f"sending a {row.kind} notice", error))
    elif row.kind == Notice.ACCOUNT and row.attempts + 1 >= WORKBOOK_TRIES:
        log.warning("Gave up sending a workbook: %r", error)
        tell(office, [row.chat_id], Notice.ACCOUNT_FAILED, channel=Channel.TELEGRAM, **row.facts)
    else:
        retry_later(office, row, error)
        return
    outbox.remove(office.session, row.id)
