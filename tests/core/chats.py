"""People's chats without Telegram: the outbox is worded and recorded as the sender would."""

from itertools import count

from sqlmodel import col, select

from bot.transport.parcels import pack
from bot.transport.preparing import add_times, lacks_times
from core.driving.positions import MAP_SECONDS
from core.office.notices import Delivery, Notice
from core.office.roles import list_admins
from core.office.sightings import list_in_sight, load_sighting
from core.office.topics import parse_topic
from storage import outbox
from storage.outbox_order import Head
from storage.tables import Card, JobRow, Outgoing


def _head(row):
    return Head(**{name: getattr(row, name, None) for name in Head._fields})


def _check_lag(office, booking, behind_since):
    """After MAP_SECONDS, a map moves with the next fix. If none comes, it moves with the next minute."""
    row = next(row for row in list_in_sight(office) if booking in row.watchers)
    latest = max(load_sighting(row).fix.at, office.now.timestamp() - 60)
    assert latest - behind_since < MAP_SECONDS, f"the map of ride {booking} does not move"


class Chats:
    def __init__(self):
        self._numbers = count(1)
        self._shown = {}
        self._behind_since = {}  # for each live map that does not show its car's latest point

    def deliver(self, office):
        """Returns the notices."""
        session, notices = office.session, []
        while row := session.exec(select(Outgoing).order_by(col(Outgoing.id))).first():
            notices.append(row)
            if lacks_times(_head(row)):
                row.facts = add_times(office, row.facts)
            if parcel := pack(office, _head(row)):
                for message in parcel.replaces:
                    outbox.record(session, row.chat_id, message, None, office.now)
                is_removal = not (parcel.html or parcel.screen.location)
                for message in [] if is_removal else parcel.edits or [next(self._numbers)]:
                    outbox.record(session, row.chat_id, message, row.topic, office.now, parcel.digest)
                    self._shown[message] = row.kind, parcel
                    self._behind_since.pop(message, None)
            session.delete(row)
            session.flush()
        return notices

    def show(self, office, chat, topic):
        """As if they had asked for it."""
        kind, facts = parse_topic(topic)
        office.add(
            Outgoing(
                chat_id=chat,
                kind=kind,
                facts=facts,
                delivery=Delivery.SILENT,
                topic=topic,
                needed_at=office.now,
            )
        )

    def check(self, office):
        for card in office.session.exec(select(Card)).all():
            if not (live := parse_topic(card.topic)):
                continue
            kind, shown = self._shown[card.message_id]
            correction = Outgoing(
                chat_id=card.chat_id,
                kind=live[0],
                facts=live[1],
                delivery=Delivery.CORRECTION,
                topic=card.topic,
            )
            fresh = pack(office, _head(correction))
            since = self._behind_since.pop(card.message_id, office.now)
            if fresh and fresh.screen.is_live:
                _check_lag(office, live[1]["booking"], since.timestamp())
                self._behind_since[card.message_id] = since
                continue
            assert fresh is None, (
                f"{card.topic} reads\n{shown.html}\n{shown.keyboard}\nand not\n{fresh.html}\n{fresh.keyboard}"
            )
            if kind == Notice.JOB and shown.keyboard:
                job = office.session.get(JobRow, live[1]["job"])
                assert job and card.chat_id in (job.driver_id, *list_admins(office)), (
                    f"{card.topic} is not theirs"
                )
