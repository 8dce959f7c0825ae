"""Delivering the outbox to people's pages. That is only a matter of rows, so it needs no Telegram."""

import asyncio
from typing import Any

from bot.transport.desk import Desk
from bot.transport.parcels import Parcel, pack_or_drop
from bot.transport.preparing import Preparer, Settle, needs_search
from bot.transport.trouble import log
from core.office.company import real_time
from core.office.notices import Delivery, Notice
from core.office.office import Office
from storage import outbox, outbox_order, pages
from storage.database import StorageError
from storage.outbox import Channel
from storage.outbox_order import Head

A_ROUND = 8  # messages in one transaction


class PageWriter:
    def __init__(self, desk: Desk, preparer: Preparer) -> None:
        self._desk, self._preparer, self._bell = desk, preparer, desk.posted[Channel.PAGE]
        self._searching: dict[int, asyncio.Task[Settle]] = {}  # by person

    async def run(self) -> None:
        while True:
            try:
                if not await self._write_round():
                    await self._bell.wait(60)  # each sweep rings too
            except StorageError as error:
                log.error("Cannot write to the pages: %s", error)
                await asyncio.sleep(1)

    async def _write_round(self) -> bool:
        """Write some messages, and start the searches that others need. Return whether more may wait."""
        done = {person: task.result() for person, task in self._searching.items() if task.done()}
        busy, to_search = self._searching.keys() - done.keys(), list[Head]()

        def write(office: Office) -> bool:
            for settle in done.values():
                settle(office)
            office.post()
            for _ in range(A_ROUND):
                heads = outbox_order.heads(office.session, Channel.PAGE, real_time(), len(busy) + 1)
                if not (row := next((head for head in heads if head.chat_id not in busy), None)):
                    return False
                if needs_search(row):
                    busy.add(row.chat_id)
                    to_search.append(row)
                elif parcel := pack_or_drop(office, row):
                    write_parcel(office, parcel)
                if self._desk.has_queue:
                    break
            return True

        has_more = await self._desk.run(write)
        for person in done:
            del self._searching[person]
        for row in to_search:
            task = self._searching[row.chat_id] = asyncio.create_task(self._preparer.search(row))
            task.add_done_callback(lambda _: self._bell.ring())
        return has_more


def write_parcel(office: Office, parcel: Parcel) -> None:
    """Rewrite the messages that it edits, or else add one."""
    session, row, screen = office.session, parcel.row, parcel.screen
    pages.remove(
        session, row.chat_id, [row.facts["message"]] if row.kind == Notice.REMOVAL else parcel.replaces
    )
    if parcel.html or screen.location or screen.original:
        file = {"kind": row.kind, "facts": row.facts} if screen.photo or screen.document else None
        body = pages.Body(row.topic, parcel.digest, _describe(parcel), file)
        edited = [message for message in parcel.edits if pages.rewrite(session, row.chat_id, message, body)]
        if not edited:
            pages.add(session, row.chat_id, office.now, body)
    outbox.remove(session, row.id)


def _describe(parcel: Parcel) -> dict[str, Any]:
    screen = parcel.screen
    return {
        "html": parcel.html,
        "keyboard": parcel.keyboard,
        "sounds": parcel.row.delivery == Delivery.LOUD and parcel.row.kind != Notice.REPLY,
        "photo": screen.photo is not None,
        "document": screen.document and screen.document[0],
        "location": screen.location,
        "live": screen.is_live,
        "only_in_telegram": screen.original is not None,
        "contact": parcel.row.facts.get("contact"),
    }
