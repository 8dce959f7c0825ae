"""Telling people things. A notice is stored as facts, and put into words when it is sent."""

from collections.abc import Iterable
from datetime import datetime
from enum import StrEnum
from typing import Any

from pydantic_core import to_jsonable_python

from core.office.office import Office
from storage.outbox import Channel, Letter

# For a notice's other `times`. The search for them is slow, so it runs on a snapshot before the sending.
TO_BE_FOUND = None


class Notice(StrEnum):
    REPLY = "reply"
    QUOTE = "quote"  # becomes a reply, once it is worked out
    PREVIEW = "preview"  # likewise
    MENU = "menu"
    REMOVAL = "removal"  # of a message that another has replaced
    # To drivers
    JOB = "job"
    JOB_GONE = "job_gone"
    SHEET = "sheet"
    RELIEVED = "relieved"
    SIGNAL = "signal"  # whether their position is known
    # To riders
    RIDE = "ride"
    RIDES = "rides"
    STANDING = "standing"
    RIDE_CANCELLED = "ride_cancelled"
    RIDE_LOST = "ride_lost"
    NO_SHOW = "no_show"
    ROOM = "room"
    CALENDAR = "calendar"
    MAP = "map"
    CAR_MAP = "car_map"
    DAY_FAILED = "day_failed"  # of a standing ride
    STANDING_ENDED = "standing_ended"
    HANDED_OVER = "handed_over"  # a standing ride
    DAY_OPENED = "day_opened"
    WITHDRAWN = "withdrawn"  # a ride that the office had made room for
    NO_LONGER_WAITING = "no_longer_waiting"
    OFF_THE_LIST = "off_the_list"
    # To anyone
    WELCOME = "welcome"
    ROLE = "role"
    ANSWER = "answer"  # from the office
    ANNOUNCEMENT = "announcement"
    APOLOGY = "apology"
    UNDONE = "undone"
    ACCESS_ENDED = "access_ended"
    # To admins
    ACCESS_ASKED = "access_asked"
    ALERT = "unacknowledged"  # about a job that needs a person
    NOT_COME = "not_come"
    ENQUIRY = "enquiry"
    COPY = "copy"  # of an enquiry's voice note or file
    MISSED = "missed"
    BREAKDOWN = "breakdown"
    NOT_RESTORED = "not_restored"  # by a later step of their Undo
    TROUBLE = "trouble"
    BACKUP_FAILED = "backup_failed"
    TIMELINE = "timeline"
    REPORT = "report"
    ACCOUNT = "account"
    SPREADSHEETS = "spreadsheets"  # becomes a reply, once they are read
    SITE_WORKBOOK = "site_workbook"
    ACCOUNT_FAILED = "account_failed"  # to be uploaded
    # Only ever found in the outbox of a database that was upgraded from schema 0001
    RIDE_REMINDER = "ride_reminder"
    RIDE_CHANGED = "ride_changed"
    RIDE_STRANDED = "ride_stranded"
    CAR_ARRIVED = "car_arrived"
    CAR_LATE = "car_late"
    DELAY_SPREADS = "delay_spreads"


class Delivery(StrEnum):
    """A new message takes the place of the one that the chat holds on the same topic."""

    LOUD = "loud"
    SILENT = "silent"
    CORRECTION = "correction"  # only edits that message, if there is one


def tell(
    office: Office,
    chats: Iterable[int | None],
    notice: Notice,
    *,
    delivery: Delivery = Delivery.LOUD,
    topic: str | None = None,
    needed_at: datetime | None = None,
    channel: Channel | None = None,
    **facts: Any,
) -> None:
    """Queue a notice by each channel that these people use, unless one is named.

    `needed_at` orders a backlog, so that imminent departures go first.
    """
    readers, due = [chat for chat in chats if chat is not None], max(needed_at or office.now, office.now)
    office.letters.append(
        Letter(readers, notice, to_jsonable_python(facts), delivery, topic, due, channel=channel)
    )


def remove_messages(office: Office, chat: int, channel: Channel, messages: Iterable[int]) -> None:
    """Queue the removal of these messages, one notice each, so that a retry repeats nothing else."""
    for message in messages:
        tell(office, [chat], Notice.REMOVAL, delivery=Delivery.CORRECTION, channel=channel, message=message)
