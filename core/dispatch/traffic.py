"""The roads as the office sees them: learning from each day's drives, and slowing the rest of a day."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby
from statistics import fmean

from sqlmodel import col, delete, func, insert, select

from core.dispatch.disruptions import adapt_plan
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.office import Office
from core.office.plans import load_plan, mark_for_retiming
from core.office.roles import is_admin, require
from core.office.staffing import read_drives
from core.office.undoing import ALLOWED_FOR
from core.planning.actions.observations import list_drives
from core.planning.actions.repair import PUNCTUAL, repair
from core.planning.actions.returns import link_returns
from core.planning.schedule.plan import Plan
from core.planning.search.budget import FOR_NEW_ROADS
from core.roads.learning import DAYS_LEARNT_FROM, Drive
from core.roads.periods import QUARTER, QUARTERS, find_quarter
from core.roads.roads import Roads
from core.site.clock import DAY, minute_of
from storage.statements import run_each
from storage.tables import DriveRow, Person, SlowdownRow

SLOWDOWNS = (25, 50, 100)  # percent
WORTH_SHOWING = 0.1, 2  # a road differs if it takes this share and these minutes more or less
FEWEST_DRIVES = 2
JOBS_AT_A_TIME = 200  # whose learnt times one step stores


@dataclass(frozen=True)
class Difference:
    """In these `hours` a road is now `expected` to take other minutes than the site's `guess`."""

    origin: str
    destination: str
    on_days_off: bool
    hours: tuple[int, int]
    guess: int
    expected: int
    drives: int
    punctual: int


@dataclass(frozen=True)
class Traffic:
    """What has been learnt from so many `drives`. Those `to_learn` count from tomorrow."""

    is_learning: bool
    drives: int
    punctual: int
    to_learn: int
    differences: list[Difference]
    overall: int  # percent by which all roads together take longer than the guess, at the drives' hours
    slower_by: int  # percent, for the rest of today
    day_ends: int  # by the wall clock
    late_rides: int


def learn_from_drives(office: Office) -> bool:
    """Once a day, add the drives that were observed since. Return False if today's are added."""
    is_due = _is_learning(office) and office.first_time(f"learnt:{office.site.day_of(office.now)}")
    if is_due:
        add_drives(office, _list_new_drives(office))
    return is_due


def add_drives(office: Office, drives: list[Drive]) -> None:
    """Store the drives, forget the old ones, and learn the roads again. Later steps store the new times."""
    table, long_ago = office.site.travel_minutes, office.minute - DAYS_LEARNT_FROM * DAY
    rows = [drive._asdict() | {"by_the_table": table.get(drive[:2], 0)} for drive in drives]
    forgotten = office.session.exec(delete(DriveRow).where(col(DriveRow.sets_off) < long_ago)).rowcount
    run_each(office.session, insert(DriveRow), rows)
    if rows or forgotten:
        mark_for_retiming(office)
        office.restaff()
        office.has_steps_left = True


def store_more_times(office: Office) -> bool:
    """Store the learnt times of the vehicles that set off soonest, and repair. Return False if all are."""
    plan, names, job_count = load_plan(office), [], 0
    schedules = (plan.schedules[name] for name in sorted(office.on_old_times))
    for schedule in sorted(schedules, key=lambda one: one.jobs[0].set_off if one.jobs else 0):
        if job_count < JOBS_AT_A_TIME:
            names.append(schedule.vehicle.name)
            job_count += len(schedule.jobs)
    if names:
        commit(office, repair(_copy_schedules(plan, names), first=names))
    return bool(names)


def store_all_times(office: Office) -> None:
    """Store the learnt times of all vehicles, without a repair."""
    plan = load_plan(office)
    if office.on_old_times:
        commit(office, link_returns(_copy_schedules(plan, office.on_old_times)))


def _copy_schedules(plan: Plan, vehicles: Iterable[str]) -> Plan:
    """Copy them, so that a commit takes them for changed. They were retimed as the plan was loaded."""
    return plan.with_schedules(replace(plan.schedules[name]) for name in vehicles)


def _is_learning(office: Office) -> bool:
    return office.site.service.learn_traffic and office.site.service.policy == "fleet"


def _list_new_drives(office: Office, settled: bool = True) -> list[Drive]:
    """List the drives not yet learnt from. Those in a slowdown say nothing about other days."""
    since = office.session.exec(select(func.max(DriveRow.sets_off + DriveRow.minutes))).one() or 0
    until = minute_of(office.now - ALLOWED_FOR) if settled else office.minute  # a report may still be undone
    slow = [slowdown.period for slowdown in office.staffing.roads.slowdowns]
    return [
        drive
        for schedule in load_plan(office).schedules.values()
        for drive in list_drives(schedule, since - DAY, office.minute)
        if since < (ends := drive.sets_off + drive.minutes) <= until
        and not any(start < ends and drive.sets_off < end for start, end in slow)
    ]


def slow_down(office: Office, admin: Person, percent: int) -> None:
    """Let drives take that much longer for the rest of today. With 0, the roads are as usual again."""
    require(is_admin(office, admin))
    if percent not in (0, *SLOWDOWNS):
        raise Denied(Denial.OUTDATED)
    act_as_admin(office, admin, Act.SLOW_DOWN, f"+{percent}%")
    calendar, now = office.site.calendar, office.minute
    for row in office.session.exec(select(SlowdownRow).where(SlowdownRow.ends > now)).all():
        office.session.delete(row)
        if row.starts < now:
            office.add(SlowdownRow(starts=row.starts, ends=now, percent=row.percent))
    if percent:
        ends = calendar.at(office.today, _find_end_of_day(office))
        office.add(SlowdownRow(starts=now, ends=ends, percent=percent))
    office.restaff()
    adapt_plan(office, FOR_NEW_ROADS)


def _find_end_of_day(office: Office) -> int:
    """Return midnight by the wall clock, or the closing time of a service day that runs past it."""
    return max(office.site.service.hours_on(office.today)[1], DAY)


def read_traffic(office: Office) -> Traffic:
    roads, now = office.staffing.roads, office.minute
    drives = read_drives(office.session, office.site) if _is_learning(office) else []
    factor = next((factor for (start, end), factor in roads.slowdowns if start <= now < end), 1)
    late = [ride for ride, minutes in load_plan(office).lateness.items() if minutes > PUNCTUAL]
    return Traffic(
        _is_learning(office),
        len(drives),
        sum(drive.late <= PUNCTUAL for drive in drives),
        len(_list_new_drives(office, settled=False)),
        sorted(_find_differences(office, drives), key=lambda d: -abs(d.expected - d.guess) * d.drives),
        _compare_all_roads(office, drives),
        round(100 * (factor - 1)),
        _find_end_of_day(office),
        len({ride.booking for ride in late}),
    )


def _compare_all_roads(office: Office, drives: list[Drive]) -> int:
    """Return the percent by which all roads, driven or not, are now expected to be slower."""
    ratios = office.staffing.roads.learnt.ratios
    quarters = [find_quarter(office.site, drive.sets_off) for drive in drives]
    return (
        0
        if ratios is None or not drives
        else round(100 * (float(ratios.mean(axis=(1, 2))[quarters].mean()) - 1))
    )


def _find_differences(office: Office, drives: list[Drive]) -> list[Difference]:
    """Compare estimate and guess at the times of the drives, and join the hours that differ alike."""
    site = office.site
    guessed, learnt = Roads(site).expected, Roads(site, office.staffing.roads.learnt).expected
    by_hour = defaultdict(list)
    for drive in (drive for drive in drives if drive[:2] in site.travel_minutes):
        is_off, quarter = divmod(find_quarter(site, drive.sets_off), QUARTERS)
        by_hour[drive.origin, drive.destination, bool(is_off), quarter * QUARTER // 60].append(drive)

    def compare(some: list[Drive]) -> tuple[int, int]:
        guess, expected = (round(fmean(times.minutes(*d[:3]) for d in some)) for times in (guessed, learnt))
        return guess, expected

    def describe(key: tuple[str, str, bool, int]) -> tuple[object, ...]:
        guess, expected = compare(by_hour[key])
        differs = abs(expected - guess) >= max(WORTH_SHOWING[0] * guess, WORTH_SHOWING[1])
        return key[:3], guess, expected > guess, differs

    differences = []
    for (*_, differs), run in groupby(sorted(by_hour), describe):
        keys = list(run)
        some = [drive for key in keys for drive in by_hour[key]]
        if differs and len(some) >= FEWEST_DRIVES:
            hours, punctual = (keys[0][3], keys[-1][3] + 1), sum(drive.late <= PUNCTUAL for drive in some)
            differences.append(Difference(*keys[0][:3], hours, *compare(some), len(some), punctual))
    return differences
