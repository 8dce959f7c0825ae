"""One outbox row, put into words for its chat."""

import json
from dataclasses import dataclass, field
from datetime import timedelta
from functools import partial
from hashlib import sha256

from bot.transport.preparing import needs_search
from bot.transport.trouble import alert_admins, log_error
from bot.transport.wording import Reader, screen_for
from bot.views import general
from bot.views.pictures.qr import draw_qr
from bot.views.screen import Screen
from bot.views.voice import Voice
from core.dispatch import members
from core.office.notices import Delivery, Notice
from core.office.office import Office
from storage import outbox
from storage.outbox_order import Head
from storage.tables import Person

COPIES_CORRECTED = 2  # edits count against a chat's rate, so older copies are removed instead
TOO_LATE_TO_SOUND = timedelta(hours=1)  # after it was needed
NO_SCREEN = Screen([])


@dataclass
class Parcel:
    """`edits` are messages to rewrite; `replaces` are to be removed once the new one is there."""

    row: Head
    html: str = ""
    keyboard: list[list[tuple[str, str]]] = field(default_factory=list)
    screen: Screen = NO_SCREEN  # for what it holds besides words
    menu: list[tuple[str, str]] | None = None
    edits: list[int] = field(default_factory=list)
    replaces: list[int] = field(default_factory=list)

    @property
    def digest(self) -> str:
        return sha256(
            json.dumps([self.html, self.keyboard, *filter(None, [self.screen.location])]).encode()
        ).hexdigest()[:16]


def pack_or_drop(office: Office, row: Head) -> Parcel | None:
    """Pack the row. Remove it if it has nothing left to say, or cannot be worded."""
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


def pack(office: Office, row: Head) -> Parcel | None:
    """Word the row as things stand now. Return None if there is nothing left to say."""
    facts, correcting = row.facts, row.delivery == Delivery.CORRECTION
    tapped, topic = facts.get("edits"), row.topic
    shown = (
        outbox.messages_about(office.session, topic, row.chat_id, row.channel) if topic and not tapped else {}
    )
    held = list(shown)
    if row.kind == Notice.REPLY:
        screen = Screen([], photo=partial(draw_qr, facts["qr"])) if "qr" in facts else NO_SCREEN
        return Parcel(row, facts["html"], facts["keyboard"], screen, None, [tapped] if tapped else [], held)
    if row.kind == Notice.REMOVAL or needs_search(row):
        return Parcel(row)
    if correcting and not held:
        return None
    person = members.find(office, row.chat_id) or Person(
        id=row.chat_id, name="", telegram_language=facts.get("language")
    )
    t = Voice(office.site, person.chosen_language, person.telegram_language)
    reader = Reader(office, person, t, facts, correcting)
    if row.kind == Notice.MENU:
        return Parcel(row, menu=general.menu(t, reader.roles))
    worded = screen_for(reader, Notice(row.kind))
    if worded is None and row.kind == Notice.CAR_MAP:  # a map has no words with which to end
        return Parcel(row._replace(topic=None), replaces=held) if held else None
    if worded is None:  # too late to be news, but an earlier copy must not stay wrong
        return pack(office, row._replace(delivery=Delivery.CORRECTION)) if held and not correcting else None
    if row.delivery == Delivery.LOUD and office.now > row.needed_at + TOO_LATE_TO_SOUND:
        row = row._replace(delivery=Delivery.SILENT)
    edits, replaces = (held[-COPIES_CORRECTED:], held[:-COPIES_CORRECTED]) if correcting else ([], held)
    parcel = Parcel(row, worded.html(t), worded.keyboard(t), worded, None, edits, replaces)
    return None if correcting and set(shown.values()) == {parcel.digest} else parcel
