"""The searches that some messages need before they can be worded. They run on a snapshot, off the lock."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial
from typing import Any

from telegram import Bot

from bot.handlers.office import previewing
from bot.handlers.rider import quoting
from bot.transport.spreadsheets import read_sent_files
from bot.transport.trouble import alert_admins, log, log_error, pause_after
from core.booking.quotes import find_alternatives
from core.booking.trip_request import TripRequest
from core.errors import Denial, Denied
from core.office.company import Company, real_time
from core.office.notices import TO_BE_FOUND, Notice, tell
from core.office.office import Office
from core.time_slices import run_in_slices
from storage import outbox
from storage.database import StorageError
from storage.outbox_order import Head

SEARCHES_AT_ONCE = 2  # so that no quote waits for a refusal; each more holds a search's memory
WAIT_FOR_A_DAY = timedelta(seconds=0.5)  # before a quote asks again whether the standing rides have it

Settle = Callable[[Office], None]  # records an outcome, in a later transaction


def needs_search(row: Head) -> bool:
    return row.kind in (Notice.QUOTE, Notice.PREVIEW, Notice.SPREADSHEETS) or lacks_times(row)


def lacks_times(row: Head) -> bool:
    return row.facts.get("times", []) is TO_BE_FOUND


def add_times(office: Office, facts: dict[str, Any]) -> dict[str, Any]:
    """Return a notice's facts with the other times at which its request could be booked."""
    request = TripRequest.load(facts["wish"])
    times = find_alternatives(office, request) if request.fits(office.site) else []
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
        try:
            if row.kind == Notice.SPREADSHEETS:
                settle = await read_sent_files(self._bot, self._company, row)
            else:
                work = {Notice.QUOTE: self._quote, Notice.PREVIEW: self._preview}.get(
                    Notice(row.kind), self._find_times
                )
                settle = await asyncio.wrap_future(self._threads.submit(_search_in_slices, work, row))
            return partial(_settle_or_apologise, row=row, settle=settle)
        except StorageError as error:
            return partial(retry_later, row=row, error=error)
        except Exception as error:
            return partial(_apologise, row=row, reference=log_error(f"preparing a {row.kind} notice", error))

    def close(self) -> None:
        self._threads.shutdown()

    def _quote(self, row: Head) -> Settle:
        found = quoting.find_quote(self._company, row.facts)
        if found and isinstance(found.answer, Denied) and found.answer.denial is Denial.DAY_NOT_READY:
            return lambda office: outbox.hold(
                office.session, row.id, real_time() + WAIT_FOR_A_DAY, row.attempts
            )
        return partial(_answer, row=row, show=quoting.show, found=found)

    def _preview(self, row: Head) -> Settle:
        found = previewing.make_preview(self._company, row.facts)
        return partial(_answer, row=row, show=previewing.show_preview, found=found)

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


def _search_in_slices(work: Callable[[Head], Settle], row: Head) -> Settle:
    with run_in_slices():
        return work(row)


def _answer(office: Office, row: Head, show: Callable[..., None], found: object) -> None:
    if found:
        show(office, row.channel, row.facts, found)
    outbox.remove(office.session, row.id)


def _settle_or_apologise(office: Office, row: Head, settle: Settle) -> None:
    try:
        settle(office)
    except outbox.DATABASE_ERRORS:
        raise
    except Exception as error:  # one bad screen must not stop the sending for ever
        _apologise(office, row, log_error(f"showing a {row.kind} notice", error))


def _apologise(office: Office, row: Head, reference: str) -> None:
    alert_admins(office, reference)
    tell(office, [row.chat_id], Notice.APOLOGY, channel=row.channel, reference=reference)
    outbox.remove(office.session, row.id)
