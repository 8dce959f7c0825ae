"""Mistakes that a person can fix."""

from datetime import datetime
from enum import StrEnum


class InputError(Exception):
    """A file, flag or setting is wrong. Each problem names the place, the cause and the fix."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class Denial(StrEnum):
    NOT_ALLOWED = "not_allowed"
    OUTDATED = "outdated"
    STALE_PREVIEW = "stale_preview"
    RIDE_CHANGED = "ride_changed"
    REASON_NEEDED = "reason_needed"
    UNDER_WAY = "under_way"
    TOO_EARLY = "too_early"
    TOLD_LATER = "told_later"
    TOO_LATE_TO_UNDO = "too_late_to_undo"
    CANNOT_UNDO = "cannot_undo"
    NOT_DUE_YET = "not_due_yet"
    NOT_AT_THE_WHEEL = "not_at_the_wheel"
    IMPOSSIBLE_TIME = "impossible_time"
    DAY_NOT_READY = "day_not_ready"
    NO_ROOM = "no_room"
    ALREADY_BOOKED = "already_booked"
    ALREADY_ON_RECORD = "already_on_record"
    TOO_FEW_SEATS = "too_few_seats"
    UNDO_LATER_FIRST = "undo_later_first"
    PURPOSE_NEEDED = "purpose_needed"
    TOO_MANY_BOOKINGS = "too_many_bookings"
    PARTY_TOO_LARGE = "party_too_large"
    ADMIN_BY_CONFIG = "admin_by_config"
    ALREADY_OUT = "already_out"
    RIDERS_ON_BOARD = "riders_on_board"


class Denied(Exception):
    """A use case will not do what was asked. Its transaction is rolled back.

    `until` is when it would, if that is known.
    """

    def __init__(self, denial: Denial, until: datetime | None = None) -> None:
        super().__init__(denial)
        self.denial, self.until = denial, until
