"""The searches that some messages need before they can be worded. They run on a snapshot, off the lock."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial
from typing import Any

from telegram import Bot

from bot.handlers.rider import quoting
from bot.transport.spreadsheets import read_sent_files
from bot.transport.trouble import alert_admins, log, log_error, pause_after
from core.booking.quotes import alternatives
from core.booking.wishes import Wish
from core.office.company import Company, real_time
from core.office.notices import TO_BE_FOUND, Notice, tell
from core.office.office import Office
from storage import outbox
from storage.database import StorageError
from storage.outbox_order import Head

SEARCHES_AT_ONCE = 2  # so that no quote waits for a refusal; each more holds a search's memory

Settle = Callable[[Office], None]  # records an outcome, in a later transaction


def needs_search(row: Head) -> bool:
    return row.kind in (Notice.QUOTE, Notice.SPREADSHEETS) or lacks_times(row)


def lacks_times(row: Head) -> bool:
    return row.facts.get("times", []) is TO_BE_FOUND


def add_times(office: Office, facts: dict[str, Any]) -> dict[str, Any]:
    """Return a notice's facts with the other times at which its wish could be booked."""
    wish = Wish.load(facts["wish"])
    times = alternatives(office, wish) if wish.fits(office.site) else []
    return facts | {"times": [time.isoformat() for time in times]}


def retry_later(office: Office, row: Head, error: Exception) -> None:
    pause = pause_after(error, row.attempts)
    log.warning("Cannot send a %s notice, next try in %.0f s: %r", row.kind, pause, error)
    outbox.hold(office.session, row.id, real_time() + timedelta(seconds=pause), row.attempts + 1)


class Preparer:
    def __init__(self, bot: Bot, company: Company) -> None:
        self._bot = bot
        self._company, self._threads = company, ThreadPoolExecutor(SEARCHES_AT_ONCE, "quote")

    async def search(self, row: Head) -> Settle:
        work = self._quote if row.kind == Notice.QUOTE else self._find_times
        try:
            if row.kind == Notice.SPREADSHEETS:
                return await self._read_files(row)
            return await asyncio.wrap_future(self._threads.submit(work, row))
        except StorageError as error:
            return partial(retry_later, row=row, error=error)

    def close(self) -> None:
        self._threads.shutdown()

    async def _read_files(self, row: Head) -> Settle:
        try:
            return await read_sent_files(self._bot, self._company, row)
        except StorageError:
            raise
        except Exception as error:
            return partial(_apologise, row=row, reference=log_error("reading spreadsheets", error))

    def _quote(self, row: Head) -> Settle:
        try:
            return partial(_show_quote, row=row, found=quoting.look(self._company, row.facts))
        except StorageError:
            raise
        except Exception as error:
            return partial(_apologise, row=row, reference=log_error("working out a quote", error))

    def _find_times(self, row: Head) -> Settle:
        try:
            with self._company.snapshot() as office:
                facts = add_times(office, row.facts)
        except StorageError:
            raise
        except Exception as error:  # the news must go out, with or without other times
            log_error("finding other times", error)
            facts = row.facts | {"times": []}
        return lambda office: outbox.complete(office.session, row.id, facts)


def _show_quote(office: Office, row: Head, found: quoting.Found | None) -> None:
    if found:
        quoting.show(office, row.channel, row.facts, found)
    outbox.remove(office.session, row.id)


def _apologise(office: Office, row: Head, reference: str) -> None:
    alert_admins(office, reference)
    tell(office, [row.chat_id], Notice.APOLOGY, channel=row.channel, reference=reference)
    outbox.remove(office.session, row.id)
