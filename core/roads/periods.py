"""What makes the roads differ from one minute to the next: the traffic factors and the time of day."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from babel.core import get_global
from babel.localedata import load
from numpy.typing import NDArray

from core.site.calendar import ONE_DAY
from core.site.clock import DAY, Period, instant_of
from core.site.config import Site

QUARTER = 15  # minutes
QUARTERS = DAY // QUARTER  # a working day has the first so many, and a day off the next


class Slowdown(NamedTuple):
    """The office's word that drives take `factor` times as long for a while."""

    period: Period
    factor: float


def list_factors(site: Site, period: Period, slowdowns: Sequence[Slowdown] = ()) -> NDArray[np.float64]:
    """Return the traffic factor of each minute."""
    start, end = period
    factors, calendar = np.ones(end - start), site.calendar
    day = calendar.date_of(start) - ONE_DAY
    while day <= calendar.date_of(end):
        for clock, factor in site.service.traffic.on(day) or ():
            since, until = calendar.on(day, clock)
            factors[max(since - start, 0) : max(until - start, 0)] = factor
        day += ONE_DAY
    for (since, until), factor in slowdowns:
        factors[max(since - start, 0) : max(until - start, 0)] *= factor
    return factors


def find_quarter(site: Site, minute: int) -> int:
    """Return the quarter of an hour, by the wall clock, on a working day or on a day off."""
    local = instant_of(minute).astimezone(site.zone)
    is_day_off = local.weekday() in find_weekend(site.timezone)
    return is_day_off * QUARTERS + (60 * local.hour + local.minute) // QUARTER


@cache
def find_weekend(timezone: str) -> frozenset[int]:
    """Return the weekdays that are off in the time zone's country. Traffic follows those, not the site's."""
    country = get_global("zone_territories").get(get_global("zone_aliases").get(timezone, timezone), "001")
    locales = get_global("likely_subtags").get(f"und_{country}", "en_US").split("_")
    try:
        week = load(f"{locales[0]}_{country}")["week_data"]
    except OSError:
        week = load("en_US")["week_data"]
    first, last = week["weekend_start"], week["weekend_end"]
    return frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))
