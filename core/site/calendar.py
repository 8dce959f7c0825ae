"""When the site is open and when a vehicle works, in the minutes of a plan."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta
from functools import cache, lru_cache
from itertools import pairwise
from zoneinfo import ZoneInfo

from core.site.clock import DAY, NEVER, Period, instant_of
from core.site.week import Periods, Week

ONE_DAY = timedelta(days=1)
MINUTES_CACHED = 4096
LOOK_BACK = 8 * DAY  # for time off; round the clock there is none, and a new vehicle has stood since 1970


class Calendar:
    """A service day is named by the date on which it opens, and may close the next morning."""

    def __init__(
        self, zone: ZoneInfo, slot: int, hours: Callable[[date], Period], serves: Callable[[date], bool]
    ) -> None:
        self._zone, self.slot, self.wall_hours, self.serves = zone, slot, hours, serves
        self.hours = cache(self._find_hours)
        self.service_day = lru_cache(MINUTES_CACHED)(self._find_service_day)

    def _find_hours(self, day: date) -> Period:
        """Return when the day opens and closes, even if it has no service."""
        return self.on(day, self.wall_hours(day))

    def at(self, day: date, clock: int) -> int:
        """Return the minute at which the wall clock shows `clock` minutes after the day's midnight."""
        return int((datetime.combine(day, time(), self._zone) + timedelta(minutes=clock)).timestamp()) // 60

    def on(self, day: date, clock: Period) -> Period:
        return self.at(day, clock[0]), self.at(day, clock[1])

    def date_of(self, minute: int) -> date:
        return instant_of(minute).astimezone(self._zone).date()

    def _find_service_day(self, minute: int) -> date:
        """Return the service day that is open at that minute, or else the date."""
        day = self.date_of(minute)
        return day - ONE_DAY if minute < self.hours(day - ONE_DAY)[1] and self.serves(day - ONE_DAY) else day

    def days(self, first: int, last: int) -> list[date]:
        start, end = self.service_day(first), self.service_day(last)
        return [start + n * ONE_DAY for n in range((end - start).days + 1)]

    def slots(self, first: int, last: int) -> list[int]:
        """List the departure times from `first` to `last`, both included, within the service hours."""
        found: list[int] = []
        for day in filter(self.serves, self.days(first, last)):
            opens, closes = self.hours(day)
            start = max(first, opens, found[-1] + 1 if found else first)
            found += range(start + (opens - start) % self.slot, min(last + 1, closes), self.slot)
        return found

    def next_slot(self, minute: int) -> int:
        """Round up to a slot, whether or not the site is open then."""
        return minute + (self.hours(self.service_day(minute))[0] - minute) % self.slot

    def open_during(self, days: Iterable[date]) -> list[Period]:
        return _join(self.hours(day) for day in days if self.serves(day))

    def is_open(self, start: int, end: int) -> bool:
        """Tell whether the site is open from `start` to `end` without a pause."""
        return any(
            since <= start and end <= until for since, until in self.open_during(self.days(start, end))
        )


class Rota:
    """A vehicle works when its shift and the site's hours agree. It drives home in its time off."""

    def __init__(self, calendar: Calendar, shift: Week[Periods] | None, breaks: Week[Periods]) -> None:
        self.calendar, self._shifts, self._breaks = calendar, shift, breaks
        self._around, self.shift = cache(self._periods_around), cache(self._shift_on)

    def _shift_on(self, day: date) -> Period | None:
        """Return the working time that begins on that day, from its first minute to its last."""
        calendar, clock = self.calendar, self._wall_shift(day)
        if clock is None or (self._shifts is None and not calendar.serves(day)):
            return None
        start, end = calendar.on(day, clock)
        hours = calendar.open_during(day + n * ONE_DAY for n in (-1, 0, 1))
        parts = [
            (max(start, since), min(end, until)) for since, until in hours if since < end and start < until
        ]
        return (parts[0][0], parts[-1][1]) if parts else None

    def _wall_shift(self, day: date) -> Period | None:
        if self._shifts is None:
            return self.calendar.wall_hours(day)
        return next(iter(self._shifts.on(day) or ()), None)

    def day_begins(self, day: date) -> int:
        """Return midnight or, after a night shift, the middle of the time off, so late jobs stay with it."""
        midnight, before, after = self.calendar.at(day, 0), self.shift(day - ONE_DAY), self.shift(day)
        if before is None or before[1] < midnight:
            return midnight
        return (before[1] + (after[0] if after else self.calendar.at(day + ONE_DAY, 0))) // 2

    def day_of(self, minute: int) -> date:
        day = self.calendar.date_of(minute)
        return day - ONE_DAY if minute < self.day_begins(day) else day

    def breaks(self, day: date) -> list[Period]:
        """List the day's breaks. One in the small hours belongs to the night shift that began that day."""
        morning_ends = (self._wall_shift(day) or (0, 0))[1] - DAY
        return [
            self.calendar.on(day + (start < morning_ends) * ONE_DAY, (start, end))
            for start, end in self._breaks.on(day) or ()
        ]

    def away(self, start: int, end: int) -> Iterator[Period]:
        """Yield the time off and the breaks that overlap a stretch of up to two days."""
        for periods in self._around(start // DAY):
            for since, until in periods:
                if since < end and start < until:
                    yield since, until

    def last_rest(self, since: int, minute: int, lasting: int) -> Period | None:
        """Find the latest time off of that length that has begun by `minute`, and was not over at `since`."""
        first = max(min(since, minute), minute - LOOK_BACK)
        for day in range(minute // DAY, first // DAY - 1, -1):
            for start, end in reversed(self._around(day)[0]):
                if start <= minute and end > since and end - start >= lasting:
                    return start, end
        return None

    def _periods_around(self, day: int) -> tuple[list[Period], list[Period]]:
        """List the time off and the breaks of three days. `day` counts from 1970."""
        start, end = day * DAY, (day + 3) * DAY
        days = self.calendar.days(start - 2 * DAY, end + 2 * DAY)
        hours = self.calendar.open_during(days)
        working = [
            (max(opens, shift[0]), min(closes, shift[1]))
            for shift in _join(filter(None, map(self.shift, days)))
            for opens, closes in hours
            if opens < shift[1] and shift[0] < closes
        ]
        off = [(a[1], b[0]) for a, b in pairwise([(0, -NEVER), *working, (NEVER, 0)])]
        breaks = [period for each in days for period in self.breaks(each)]
        return _list_overlapping(off, start, end), _list_overlapping(breaks, start, end)


def _list_overlapping(periods: list[Period], start: int, end: int) -> list[Period]:
    return [(since, until) for since, until in periods if since < end and start < until]


def _join(periods: Iterable[Period]) -> list[Period]:
    joined: list[Period] = []
    for start, end in sorted(periods):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined
