"""Who is at a vehicle's wheel, and whether they are at work."""

from core.planning.schedule.schedule import Schedule
from core.site.calendar import ONE_DAY

SHEET_MINUTES = 30  # before the shift. From then on a driver's phone may sound
LONGEST_OVERTIME = 180  # minutes past a job's promises for which it still counts as work


def find_driver_at_wheel(schedule: Schedule, now: int) -> int | None:
    """Return who drives the vehicle now. Whoever has begun a job finishes it, even past a handover."""
    return (
        schedule.driver_of(schedule.jobs[0]) if _is_on_a_job(schedule, now) else schedule.crew.driver_at(now)
    )


def is_at_work(schedule: Schedule, now: int) -> bool:
    """Tell whether it is in its shift and not in a break, or is finishing a job."""
    return _is_on_a_job(schedule, now) or not any(schedule.rota.away(now, now + 1))


def may_sound(schedule: Schedule, driver: int | None, now: int) -> bool:
    """Tell whether that driver is about to begin the shift, is within it, or is still driving after it."""
    day = schedule.rota.day_of(now)
    shifts = filter(None, map(schedule.rota.shift, (day, day + ONE_DAY)))
    in_shift = any(start - SHEET_MINUTES <= now < end for start, end in shifts)
    is_theirs = driver is None or has_the_wheel(schedule, driver, now)
    return is_theirs and (in_shift or schedule.driving(now) is not None)


def has_the_wheel(schedule: Schedule, driver: int, now: int) -> bool:
    """Tell whether they drive it now, or are about to."""
    return driver in (find_driver_at_wheel(schedule, now), schedule.crew.driver_at(now + SHEET_MINUTES))


def _is_on_a_job(schedule: Schedule, now: int) -> bool:
    return schedule.begun and now < schedule.jobs[0].promised_end + LONGEST_OVERTIME
