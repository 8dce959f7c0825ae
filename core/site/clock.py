"""Plans count the minutes that really pass since 1970, so midnight and clock changes are nothing special."""

from datetime import UTC, datetime, timedelta

DAY = 24 * 60
NEVER = 10**9  # later than any minute that a plan can hold
_EPOCH, _MINUTE = datetime(1970, 1, 1, tzinfo=UTC), timedelta(minutes=1)

Period = tuple[int, int]  # from one minute until another


def minute_of(instant: datetime) -> int:
    """Return the minute since 1970, rounded up: a minute that has begun is past."""
    return -((_EPOCH - instant) // _MINUTE)


def instant_of(minute: int) -> datetime:
    return _EPOCH + minute * _MINUTE
