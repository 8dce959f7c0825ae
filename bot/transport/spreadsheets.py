"""Fetching and reading the spreadsheets that an admin has sent in Telegram. It runs off the lock."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from telegram import Bot
from telegram.error import BadRequest, TelegramError

from bot.handlers.office.spreadsheets import show_outcome
from bot.handlers.turn import Turn
from bot.transport.trouble import log
from core.dispatch import members, site_changes
from core.dispatch.site_changes import Effect
from core.errors import Denied, InputError
from core.files.disk import refusal, require_size
from core.files.tables import MOST_MEGABYTES
from core.files.workbook import TO_SHRINK
from core.importing.change import Change
from core.importing.reading import File, name_file, read_spreadsheets
from core.office.company import Company
from core.office.office import Office
from core.office.previews import Preview
from core.phrases import Phrase
from core.site.description import Description
from storage import outbox
from storage.outbox_order import Head
from storage.tables import Person

DOWNLOAD_SECONDS = 60


async def read_sent_files(bot: Bot, company: Company, row: Head) -> Callable[[Office], None]:
    """Read them, unless that is done, and try the change. Return what shows the outcome in a transaction."""
    try:
        change, site = await asyncio.to_thread(_look_up, company, row)
        if not change.account:
            fetched = [await _fetch(bot, name, file_id) for name, file_id in change.files.items()]
            change = replace(await asyncio.to_thread(read_spreadsheets, fetched, site), files=change.files)
            await asyncio.to_thread(site_changes.add_routes, company.config.osrm_url, site, change)
        preview = await asyncio.to_thread(_rehearse, company, row, change)
    except Denied:  # a later file has taken these along, or the sender is no admin any more
        return lambda office: outbox.remove(office.session, row.id)
    except InputError as error:
        return partial(_show, row=row, change=change, outcome=error)
    return partial(_show, row=row, change=change, outcome=preview)


def _look_up(company: Company, row: Head) -> tuple[Change, Description]:
    with company.snapshot() as office:
        admin = office.find(Person, row.chat_id)
        return site_changes.find_kept(office, admin, row.facts["upload"]), site_changes.read_site(
            office, admin
        ).site


def _rehearse(company: Company, row: Head, change: Change) -> Preview[Effect]:
    with company.rehearsal() as office:
        return site_changes.preview(office, office.find(Person, row.chat_id), change)


async def _fetch(bot: Bot, name: str, file_id: str) -> File:
    path = name_file(name)
    try:
        file = await bot.get_file(file_id)
        require_size(path, file.file_size or 0, MOST_MEGABYTES, TO_SHRINK)
        return path, bytes(await file.download_as_bytearray(read_timeout=DOWNLOAD_SECONDS))
    except TelegramError as error:
        if isinstance(error, BadRequest) and "too big" in error.message:
            require_size(path, 2**31, MOST_MEGABYTES, TO_SHRINK)
        log.warning("Cannot fetch a spreadsheet: %r", error)
        raise refusal(path, Phrase("I could not fetch this from Telegram; send it again")) from None


def _show(office: Office, row: Head, change: Change, outcome: Preview[Effect] | InputError) -> None:
    outbox.remove(office.session, row.id)
    if admin := members.find(office, row.chat_id):
        turn = Turn(office, admin, row.channel, None, office.now, row.facts["edits"])
        with suppress(Denied):
            show_outcome(turn, row.facts["upload"], change, outcome, row.facts["is_stale"])
