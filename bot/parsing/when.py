"""The instants or days that the spans of a day and a time can mean."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from bot.parsing.days import Occurrences, named_days
from bot.parsing.refusal import Reason, Unreadable
from bot.parsing.words import Parts, Text
from core.site.config import Site

FRACTIONS = {"half": 30, "1/2": 30, "quarter": 15, "1/4": 15, "3 quarter": 45, "3/4": 45}
# From 24 on, the hours are those of the next morning: "Friday night at 1" may be on either date.
_HOURS_OF = {
    "morning": [*range(12)],
    "noon": [*range(11, 16)],
    "afternoon": [*range(12, 20)],
    "evening": [*range(13, 24)],
    "night": [*range(1, 5), *range(17, 29)],
    "midnight": [*range(1, 4), *range(24, 28)],
}
_DAY = 24 * 60
_EARLY = 120  # so long before opening, a person may well mean the morning and not know the hours
_GRACE = timedelta(minutes=5)  # "10:15", sent at 10:17, does not mean tomorrow


@dataclass(frozen=True)
class Context:
    """What the reader knows besides the text: the open question, and the answers so far."""

    site: Site
    now: datetime
    asked: str = ""  # "origin", "destination", "final", "party", "when", "stay", or "reply" at an offer
    day: date | None = None
    time: datetime | None = None
    arrive_by: bool = False
    has_stay: bool = False

    @property
    def about_places(self) -> bool:
        """Tell whether the question, if any, asked for a place and not for a number."""
        return self.asked in ("", "origin", "destination", "final")


@dataclass(frozen=True)
class When:
    """Either instants or days, in order. Several mean that the person must be asked which."""

    instants: tuple[datetime, ...] = ()
    days: tuple[date, ...] = ()
    arrive_by: bool = False


def resolve(text: Text, clock: Parts | None, context: Context) -> When | None:
    site, today = context.site, context.site.day_of(context.now)
    part = next((word.parts["part"] for word in text.all("PART")), None)
    days = named_days(text, today, context.day or today, site.service.horizon_days)
    if not (days or clock or part):
        return None
    days = days or ([(context.day,)] if context.day else [])
    if not clock and part in ("noon", "midnight"):
        clock = {"hour": "12"}
    elif not (clock or part) and context.time:  # another day, at the same time
        local = context.time.astimezone(site.zone)
        clock = {"hour": f"{local:%H}", "minute": f"{local:%M}", "half": "am" if local.hour < 12 else "pm"}
    if clock:
        # Yesterday's night runs on into today.
        days = days or [(today - timedelta(1), today, today + timedelta(1))]
        minutes = times_of_day(clock, part)
        return When(_instants(days, minutes, not part, context), (), context.arrive_by)
    end = min(_HOURS_OF[part][-1] + 1, 24) * 60 if part else site.service.hours_on(today)[1]
    days = days or [(today, today + timedelta(1))]
    return When((), tuple(_day_of(each, end, context) for each in days), context.arrive_by)


def times_of_day(clock: Parts, part: str | None = None) -> list[int]:
    """List the minutes after midnight that the clock time may mean. A bare "4" has two."""
    digits, half = clock["hour"], clock.get("half")
    written = clock.get("offset") or clock.get("minute", "0")
    hour, minute = divmod(int(digits), 100) if len(digits) > 2 else (int(digits), 0)  # "0930"
    minute += (FRACTIONS.get(written) or int(written)) * (-1 if "before" in clock else 1)
    if minute > 59 or hour > 24 or (hour == 24 and minute > 0):
        raise Unreadable(Reason.NO_SUCH_TIME)
    if not (part or half):
        plain = hour > 12 or digits.startswith("0") or len(digits) == 4
        return [hour * 60 + minute] if plain else [(h * 60 + minute) % _DAY for h in (hour, hour + 12)]
    dial = 12 if 1 <= hour <= 12 else 24
    hours = [each for each in (_HOURS_OF[part] if part else range(24)) if each % dial == hour % dial]
    if hours := [each for each in hours if not half or (each % 24 < 12) == (half == "am")]:
        return [each * 60 + minute for each in hours]
    raise Unreadable(Reason.CONTRADICTION)


def _instants(
    days: list[Occurrences], minutes: list[int], by_hours: bool, context: Context
) -> tuple[datetime, ...]:
    zone, found = context.site.zone, set[datetime]()
    for occurrences in days:
        readings = [(_day_of(occurrences, minute, context), minute) for minute in minutes]
        for day, minute in _likely(readings, context.arrive_by, context.site) if by_hours else readings:
            wall = _wall(day, minute)  # a skipped time does not come back from UTC
            found |= {at for at in _folds(wall, zone) if at.astimezone(zone).replace(tzinfo=None) == wall}
    if not found:
        raise Unreadable(Reason.SKIPPED_BY_CLOCK_CHANGE)
    return tuple(sorted({instant for instant in found if instant >= context.now - _GRACE} or found))


def _likely(readings: list[tuple[date, int]], arrive_by: bool, site: Site) -> list[tuple[date, int]]:
    """Keep the readings within the service hours, and an early morning that comes before them."""
    served, early = [], []
    for day, minute in readings:
        opens, closes = site.service.hours_on(day)
        # No ride leaves at closing time, and none arrives at opening time.
        if (minute - arrive_by - opens) % _DAY < closes - opens:
            served.append((day, minute))
        elif opens - _EARLY <= minute <= opens:
            early.append((day, minute))
    return [*served, *(each for each in early if each < served[0])] if served else readings


def _day_of(days: Occurrences, minute: int, context: Context) -> date:
    zone, limit = context.site.zone, context.now - _GRACE
    return next((day for day in days if max(_folds(_wall(day, minute), zone)) >= limit), days[-1])


def _wall(day: date, minute: int) -> datetime:
    return datetime.combine(day, time()) + timedelta(minutes=minute)


def _folds(wall: datetime, zone: ZoneInfo) -> set[datetime]:
    """Return the instants of a local time: one, or two at a clock change."""
    return {wall.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1)}
