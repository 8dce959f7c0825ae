"""The live messages. Each is a function of the stored state, and its topic says of which."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Any

from core.office.notices import Delivery, Notice, tell
from core.office.office import Office
from storage import outbox
from storage.outbox import Channel, Letter

_LIVE = {  # a topic's first word: its notice, and the name of the number that follows
    "ride": (Notice.RIDE, "booking"),
    "rides": (Notice.RIDES, "person"),
    "standing": (Notice.STANDING, "standing"),
    "job": (Notice.JOB, "job"),
    "alert": (Notice.ALERT, "job"),
    "room": (Notice.ROOM, "waiter"),
    "car": (Notice.CAR_MAP, "booking"),
    "signal": (Notice.SIGNAL, "driver"),
    "enquiry": (Notice.ENQUIRY, "enquiry"),
    "access": (Notice.ACCESS_ASKED, "person"),
}


def sheet_topic(day: date, vehicle: str) -> str:
    return f"sheet:{day}:{vehicle}"


def parse_topic(topic: str) -> tuple[Notice, dict[str, Any]] | None:
    """Return the notice and the facts that render a live topic, or None for any other topic."""
    kind, _, rest = topic.partition(":")
    if kind == "sheet":
        day, _, vehicle = rest.partition(":")
        return Notice.SHEET, {"day": day, "vehicle": vehicle}
    if kind not in _LIVE:
        return None
    notice, name = _LIVE[kind]
    return notice, {name: int(rest)}


def refresh(office: Office, topic: str, but: Iterable[int] = ()) -> None:
    """Correct everybody's message about the topic. One that would read the same is left alone when sent."""
    if found := parse_topic(topic):
        office.letters.append(Letter(None, *found, Delivery.CORRECTION, topic, office.now, set(but)))


def announce(
    office: Office, topic: str, chats: Iterable[int | None], sounds: bool, needed_at: datetime | None = None
) -> None:
    """Send it afresh to these chats, and correct it in the others. One event makes one sound in a chat."""
    found, readers = parse_topic(topic), [chat for chat in chats if chat is not None]
    assert found, "only a live topic is announced"
    for chat in readers:
        delivery = Delivery.LOUD if sounds and not _has_sounded(office, chat) else Delivery.SILENT
        tell(office, [chat], found[0], delivery=delivery, topic=topic, needed_at=needed_at, **found[1])
    refresh(office, topic, but=readers)


def copy_to(office: Office, topic: str, person: int, channel: Channel) -> None:
    """Give that chat the message about a live topic, without a sound, unless it has one."""
    if (found := parse_topic(topic)) and not outbox.messages_about(office.session, topic, person, channel):
        tell(office, [person], found[0], delivery=Delivery.SILENT, topic=topic, channel=channel, **found[1])


def _has_sounded(office: Office, chat: int) -> bool:
    loud = (one for one in office.letters if one.delivery == Delivery.LOUD and one.kind != Notice.MENU)
    return any(chat in (letter.chats or ()) for letter in loud)
