"""Sending the outbox: one message at a time for each chat, many chats at once.

A row is deleted once Telegram has taken it. So a message can come twice, after a crash or a time-out,
but cannot be lost.
"""

import asyncio
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from telegram import Bot
from telegram.error import BadRequest, Forbidden, TelegramError

from bot.handlers.rider import quoting
from bot.transport.desk import Bell, Desk
from bot.transport.health import Health
from bot.transport.pace import Pace
from bot.transport.parcels import Parcel, add_times, deliver, lacks_times, pack
from bot.transport.trouble import alert_admins, log, log_error, pause_after
from core.dispatch import members
from core.office.company import real_time
from core.office.notices import Notice, remove_messages, tell
from core.office.office import Office
from storage import outbox, outbox_order
from storage.database import StorageError
from storage.outbox_order import Head

HOLD = timedelta(seconds=30)  # after which another process takes over from one that died
MOST_AT_ONCE = 32
QUOTES_AT_ONCE = 2  # so that none waits for a refusal; each more holds a search's memory
A_ROUND = 4  # messages; more would keep both the desk and the event loop from a tap
LONGEST_YIELD = 0.2  # seconds for which notices give way to taps, before one goes anyway


@dataclass(frozen=True)
class _Outcome:
    parcel: Parcel
    shown_in: list[int] = field(default_factory=list)
    error: Exception | None = None
    quote: quoting.Found | None = None
    facts: dict[str, Any] | None = None  # of a notice that is now ready to be sent


class Sender:
    def __init__(self, bot: Bot, desk: Desk, queued: Bell, health: Health) -> None:
        self._bot, self._desk, self._queued, self._health = bot, desk, queued, health
        settings = desk.company.site.telegram
        self._pace = Pace(settings.messages_per_second, settings.chat_messages_per_second)
        self._shared = bool(settings.webhook_url)  # only one process can poll
        self._sending: dict[int, asyncio.Task[_Outcome]] = {}
        self._last_notice = 0.0
        self._quoting = ThreadPoolExecutor(QUOTES_AT_ONCE, "quote")

    async def run(self) -> None:
        try:
            while True:
                try:
                    pause = await self._round()
                except StorageError as error:
                    log.error("Cannot read the outbox: %s", error)
                    await asyncio.sleep(1)
                    continue
                self._health.beat("sending")
                await self._queued.wait(pause)
        finally:
            await self._finish()

    async def _round(self) -> float:
        """Record what has been sent and start what can be. Returns the seconds until more may be."""
        done = {chat: task.result() for chat, task in self._sending.items() if task.done()}
        busy = self._sending.keys() - done.keys()
        room, full = min(self._pace.room(), MOST_AT_ONCE) - len(busy), self._pace.full_chats()
        if room <= 0 and not done:
            return 0.05

        def settle_and_take(office: Office) -> tuple[list[Parcel], bool]:
            for outcome in done.values():
                _settle(office, outcome)
            office.post()
            return self._take_next(office, busy, full, room) if room > 0 else ([], False)

        parcels, more = await self._desk.run(settle_and_take)
        for chat in done:
            del self._sending[chat]
        for parcel in parcels:
            task = self._sending[parcel.row.chat_id] = asyncio.create_task(self._deliver(parcel))
            task.add_done_callback(lambda _: self._queued.ring())
        return 0 if more else 0.05 if len(parcels) >= room else 0.25 if full else 1

    def _take_next(
        self, office: Office, busy: set[int], full: set[int], room: int
    ) -> tuple[list[Parcel], bool]:
        """Also says whether more can go at once. A `full` chat takes only a tap's answer."""
        heads = outbox_order.heads(office.session, real_time(), len(busy) + len(full) + A_ROUND + 1)
        ready = [
            h for h in heads if h.chat_id not in busy and (h.facts.get("edits") or h.chat_id not in full)
        ]
        parcels: list[Parcel] = []
        for position, head in enumerate(ready[:room]):
            if position == A_ROUND or (not head.awaited and self._must_yield()):
                return parcels, True
            if not head.awaited:
                self._last_notice = time.monotonic()
            if parcel := _take(office, head):
                parcels.append(parcel)
                if self._shared:
                    outbox.hold(office.session, head.id, real_time() + HOLD, head.attempts)
        return parcels, len(parcels) < len(ready[:room])  # some had nothing left to say, but their next may

    def _must_yield(self) -> bool:
        """One booking can cause dozens of notices, and wording them all would keep the next tap waiting."""
        return self._desk.has_queue and time.monotonic() < self._last_notice + LONGEST_YIELD

    async def _deliver(self, parcel: Parcel) -> _Outcome:
        row, company = parcel.row, self._desk.company
        try:
            if row.kind == Notice.QUOTE:
                return _Outcome(
                    parcel,
                    quote=await asyncio.wrap_future(self._quoting.submit(quoting.look, company, row.facts)),
                )
            if lacks_times(row):
                return _Outcome(
                    parcel, facts=await asyncio.wrap_future(self._quoting.submit(self._add_times, row))
                )
            outcome = _Outcome(parcel, await deliver(self._bot, company, parcel))
        except Exception as error:
            outcome = _Outcome(parcel, error=error)
        self._pace.note(row.chat_id, max(len(parcel.edits), 1), bool(row.facts.get("edits")))
        return outcome

    def _add_times(self, row: Head) -> dict[str, Any]:
        try:
            with self._desk.company.snapshot() as office:
                return add_times(office, row.facts)
        except StorageError:
            raise
        except Exception as error:  # the news must go out, with or without other times
            log_error("finding other times", error)
            return row.facts | {"times": []}

    async def _finish(self) -> None:
        """At an orderly stop, record what is on its way, so that it is not sent again."""
        outcomes = await asyncio.gather(*self._sending.values())
        self._quoting.shutdown()

        def settle(office: Office) -> None:
            for outcome in outcomes:
                _settle(office, outcome)

        try:
            await self._desk.run(settle)
        except StorageError as error:
            log.error("Cannot record what was sent: %s", error)


def _take(office: Office, row: Head) -> Parcel | None:
    try:
        parcel = pack(office, row)
    except outbox.DATABASE_ERRORS:
        raise
    except Exception as error:  # one bad notice must not block its chat for ever
        alert_admins(office, log_error(f"wording a {row.kind} notice", error))
        parcel = None
    if parcel is None:
        outbox.remove(office.session, row.id)
    return parcel


def _settle(office: Office, outcome: _Outcome) -> None:
    session, parcel, error = office.session, outcome.parcel, outcome.error
    row = parcel.row
    if isinstance(error, Forbidden) or (
        isinstance(error, BadRequest) and "chat not found" in error.message.lower()
    ):
        members.set_reachable(office, row.chat_id, False)
    elif isinstance(error, TelegramError | StorageError) and not isinstance(error, BadRequest):
        pause = pause_after(error, row.attempts)
        log.warning("Cannot send a %s notice, next try in %.0f s: %r", row.kind, pause, error)
        outbox.hold(session, row.id, real_time() + timedelta(seconds=pause), row.attempts + 1)
        return
    elif error:
        reference = log_error(f"sending a {row.kind} notice", error)
        alert_admins(office, reference)
        if row.kind == Notice.QUOTE:
            tell(office, [row.chat_id], Notice.APOLOGY, reference=reference)
    elif outcome.facts:
        outbox.complete(session, row.id, outcome.facts)
        return
    elif outcome.quote:
        quoting.show(office, row.facts, outcome.quote)
    else:
        for message in {*parcel.edits, *parcel.replaces} - set(outcome.shown_in):
            outbox.record(session, row.chat_id, message, None, office.now)
        remove_messages(office, row.chat_id, parcel.replaces)
        for message in outcome.shown_in:
            outbox.record(session, row.chat_id, message, row.topic, office.now, parcel.digest)
    outbox.remove(session, row.id)
