"""Whether a ride left on time. Silence never counts as success."""

from enum import StrEnum

from core.planning.actions.repair import PUNCTUAL
from core.planning.schedule.model import ScheduledRide


class Punctuality(StrEnum):
    ON_TIME = "on_time"
    LATE = "late"
    UNKNOWN = "unknown"


def find_delay(scheduled: ScheduledRide) -> int | None:
    """Return the minutes from the promise to the departure, or None if nobody knows.

    A vehicle that was seen at the pickup was ready to leave. A delay that was announced is believed.
    """
    pickup, promised = scheduled.stops[0], scheduled.ride.departs
    if (departed := scheduled.stops[1].departed) is not None:
        return max(departed - promised, 0)
    delay = max(scheduled.depart, pickup.waited or 0) - promised
    return max(delay, 0) if pickup.is_reached or delay > PUNCTUAL else None


def judge(delay: int | None) -> Punctuality:
    if delay is None:
        return Punctuality.UNKNOWN
    return Punctuality.LATE if delay > PUNCTUAL else Punctuality.ON_TIME
