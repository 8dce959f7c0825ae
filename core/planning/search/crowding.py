"""How much of the fleet is taken at each time of a day."""

from datetime import date
from itertools import islice

import numpy as np

from core.planning.schedule.plan import DAYS_KEPT, Plan
from core.planning.search.gaps import Floats, Ints
from core.planning.search.workday import get_workday
from core.site.calendar import ONE_DAY
from core.site.clock import DAY, Period

DAYS_REMEMBERED = 10  # with rides, among those that are kept
SMOOTHING = 20  # minutes either side


def expect_busy_share(plan: Plan, period: Period) -> Floats:
    """Return for each slot the share of the fleet that will probably be taken once everybody has booked."""
    today = plan.site.calendar.service_day(plan.now)
    if today not in plan.memory:
        plan.memory[today] = _find_usual_share(plan, today)
    usual: Floats = plan.memory[today]
    return np.maximum(usual[_list_times_of_day(plan, period)], find_busy_share(plan, period))


def find_busy_share(plan: Plan, period: Period) -> Floats:
    busy = np.concatenate([get_workday(schedule, period).busy for schedule in plan.pool])
    taken: Ints = busy.reshape(len(plan.pool), -1).sum(axis=0, dtype=np.int32)
    return taken / len(plan.pool)


def _find_usual_share(plan: Plan, today: date) -> Floats:
    """Return by time of day how busy the fleet was on the last days that are over."""
    slot = plan.site.service.slot_minutes
    days = (plan.site.calendar.hours(today - n * ONE_DAY) for n in range(1, DAYS_KEPT + 1))
    worked = (day for day in days if any(one.stops_during(*day) for one in plan.schedules.values()))
    recent = list(islice(worked, DAYS_REMEMBERED))
    usual = np.zeros(DAY // slot + 1)
    for day in recent:
        usual[_list_times_of_day(plan, day)] += find_busy_share(plan, day) / len(recent)
    # Smoothed, or a small fleet would steer a regular rider away from their own usual time.
    reach = SMOOTHING // slot
    return np.convolve(usual, np.ones(2 * reach + 1) / (2 * reach + 1), "same")


def _list_times_of_day(plan: Plan, period: Period) -> Ints:
    calendar = plan.site.calendar
    opens = calendar.wall_hours(calendar.date_of(period[0]))[0]
    return np.arange(opens, opens + period[1] - period[0], calendar.slot) % DAY // calendar.slot
