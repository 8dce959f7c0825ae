"""Who drives which vehicle when, and the cars that the office hires or reserves."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any

from sqlmodel import col, select

from core.dispatch.disruptions import adapt_plan
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.jobs import list_whole_jobs
from core.office.messages import bring_up_to_date
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan, require_vehicle
from core.office.roles import find_member, is_admin, require
from core.office.staffing import make_stint
from core.planning.actions.drivers import find_drivers, list_driven, use_idle_drivers
from core.planning.schedule.model import Job
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.budget import FOR_A_DISRUPTION, FOR_NEW_ROADS, Budget
from core.site.calendar import ONE_DAY
from core.site.clock import DAY, NEVER, instant_of
from core.site.crew import Stint
from storage.tables import Person, Posting, Reservation


def list_postings(office: Office, *only: bool) -> list[Posting]:
    return list(office.session.exec(select(Posting).where(*only).order_by(col(Posting.id))))


def list_postings_of(office: Office, person: Person) -> list[Posting]:
    return list_postings(office, Posting.person_id == person.id)


def seat_driver(office: Office, person: Person, vehicle: str | None) -> None:
    """Make the person the vehicle's only regular driver, and of no other. With None, they stop driving."""
    own = [p for p in list_postings_of(office, person) if not (vehicle and p.days)]
    others = [p for p in list_postings(office, Posting.vehicle == vehicle) if not p.days and p not in own]
    for driver in dict.fromkeys(posting.person_id for posting in others):
        _tell_of_role(office, driver, Notice.RELIEVED, vehicle=vehicle, by=person.id)
    if vehicle:
        _tell_of_role(office, person.id, Notice.ROLE)
    else:
        _tell_of_role(office, person.id, Notice.RELIEVED, vehicle=own[0].vehicle)
    _repost(office, own + others, [Posting(person_id=person.id, vehicle=vehicle)] if vehicle else [])


def post(office: Office, admin: Person, posting: Posting) -> list[Job]:
    """Add the posting. Return the jobs that span a change of driver because no other car can do them."""
    require(is_admin(office, admin))
    require_vehicle(office, vehicle := posting.vehicle)
    find_member(office, posting.person_id)
    act_as_admin(office, admin, Act.SET_DRIVER, vehicle, posting.person_id)
    stint, crew = make_stint(posting), office.staffing.crews[vehicle]
    periods = filter(None, (stint.on(day, crew.rota) for day in stint.days or office.horizon))
    before = {
        crew.driver_at(minute) for start, end in periods for minute in (start, *crew.changes(start, end))
    }
    _tell_of_role(office, posting.person_id, Notice.ROLE)
    _repost(
        office,
        [p for p in list_postings(office, Posting.vehicle == vehicle) if make_stint(p) == stint],
        [posting],
    )
    tell(
        office, before - {stint.driver}, Notice.RELIEVED, vehicle=vehicle, by=stint.driver, posting=posting.id
    )
    crew_now = office.staffing.crews[vehicle]
    return [
        job
        for job in load_plan(office).schedules[vehicle].jobs
        if crew_now.changes(job.promised, job.promised_end)
    ]


def end_posting(office: Office, admin: Person, number: int) -> int:
    """End the posting, and return its driver's id."""
    require(is_admin(office, admin))
    posting = office.find(Posting, number)
    act_as_admin(office, admin, Act.END_DRIVER, posting.vehicle, posting.person_id)
    _tell_of_role(office, posting.person_id, Notice.RELIEVED, vehicle=posting.vehicle)
    _repost(office, [posting])
    return posting.person_id


def end_postings(office: Office, person: Person) -> None:
    _repost(office, list_postings_of(office, person), leaving=person.id)


def relieve_drivers(office: Office, schedule: Schedule) -> None:
    """Relieve the drivers of a car whose hire ends, except one who only finishes the job under way."""
    postings = _list_postings_ahead(office, schedule)
    for posting in postings:
        _tell_of_role(office, posting.person_id, Notice.RELIEVED, vehicle=posting.vehicle)
    if postings:
        _repost(office, postings)
    else:
        follow_change(office)


def move_drivers(office: Office, schedule: Schedule, were: list[date], days: list[date]) -> None:
    """Move a hired car's drivers from the days ahead that `were` to the new `days`.

    Its own drivers get all of those. A stand-in keeps the ones that were theirs.
    """
    before, ended = load_plan(office), set[Stint]()
    postings = _list_postings_ahead(office, schedule)
    own = _keep_own_drivers(postings, were)
    for posting in postings:
        stint = make_stint(posting)
        had = {day for day in stint.days if day >= office.today}
        gets = set(days) if posting in own else had & set(days)
        if gets == had:
            continue
        ended.add(stint)
        left = replace(stint, days=stint.days.difference(had).union(gets))
        if left.days and left.ends(schedule.rota) > office.minute:  # last night's may still be running
            posting.days = sorted(map(str, left.days))  # in place: a new row would win over a stand-in's
        else:
            office.session.delete(posting)
        notice = Notice.ROLE if gets - had else Notice.RELIEVED
        _tell_of_role(office, posting.person_id, notice, vehicle=posting.vehicle)
    office.restaff(anew=True)  # other processes notice the hire's new row
    _follow_postings(office, before, ended, has_gained=True)


def _list_postings_ahead(office: Office, schedule: Schedule) -> list[Posting]:
    """List the vehicle's postings that last beyond the job under way, or beyond now."""
    ends = [max(job.end, job.promised_end) for job in schedule.jobs[:1] if job.under_way]
    free = max([office.minute, *ends])
    postings = list_postings(office, Posting.vehicle == schedule.vehicle.name)
    return [one for one in postings if make_stint(one).ends(schedule.rota) > free]


def _keep_own_drivers(postings: list[Posting], days: list[date]) -> list[Posting]:
    """Keep the postings of a hired car's own drivers. They are stored like those of stand-ins.

    The main posting covers all those days. Of several, prefer one for whole days, then the one that begins
    first, then the oldest. A posting for some hours of exactly its days counts too. If the car has a
    regular driver, every posting with dates is a stand-in's.
    """
    covering = [posting for posting in postings if make_stint(posting).days.issuperset(days)]
    if not covering or any(make_stint(posting).is_always for posting in postings):
        return []
    main = min(covering, key=lambda posting: (bool(posting.hours), min(posting.days), posting.id))
    return [one for one in covering if one is main or (one.hours and set(one.days) == set(main.days))]


def forget_past_postings(office: Office) -> None:
    """Delete the past postings of stand-ins and of hired cars. Those drivers' menus lose /today."""
    for posting in list_postings(office):
        if posting.vehicle not in office.site.fleet or not make_stint(posting).lasts_to(
            office.today - ONE_DAY
        ):
            office.session.delete(posting)
            tell(office, [posting.person_id], Notice.MENU)


def _repost(
    office: Office, old: list[Posting], new: Iterable[Posting] = (), leaving: int | None = None
) -> None:
    """Replace the old postings with the new."""
    if not (new := list(new)) and not old:
        return
    before = load_plan(office)
    for posting in old:
        office.session.delete(posting)
    office.session.add_all(new)
    _follow_postings(office, before, {make_stint(posting) for posting in old}, bool(new), leaving)


def _follow_postings(
    office: Office, before: Plan, ended: set[Stint], has_gained: bool, leaving: int | None = None
) -> None:
    """Give the jobs to whoever is now on duty. Those left with no driver, or with two, go to other cars.

    Whoever is in the middle of a job finishes it. If a driver `has_gained` time, jobs may move to them.
    """
    _let_drivers_finish(office, before, ended, leaving)
    follow_change(office)
    budget = Budget(FOR_A_DISRUPTION)
    plan = find_drivers(load_plan(office), list_driven(before), budget)
    commit(office, use_idle_drivers(plan, (plan.now, NEVER), budget) if has_gained else plan)


def _let_drivers_finish(office: Office, before: Plan, ended: set[Stint], leaving: int | None) -> None:
    """Make each driver whose job is under way, and would now be another's, a stand-in until it ends."""
    office.restaff()
    for name, schedule in before.schedules.items():
        if not (schedule.begun and schedule.jobs[0].under_way):
            continue
        aboard = schedule.jobs[0].aboard[0]
        job = next(job for job in list_whole_jobs(schedule, office.minute - DAY) if aboard in job.rides)
        driver, crew = schedule.driver_of(job), office.staffing.crews[name]
        is_replaced = crew.driver_for(job.promised, job.promised_end) != driver or crew.changes(
            job.promised, job.promised_end
        )
        if driver and driver != leaving and is_replaced:
            start = instant_of(job.promised).astimezone(office.site.zone)
            clock = 60 * start.hour + start.minute
            hours = [clock, clock + max(job.end, job.promised_end) - job.promised]
            posting = Posting(person_id=driver, vehicle=name, days=[str(start.date())], hours=hours)
            if make_stint(posting) not in ended:
                office.add(posting)


def follow_change(office: Office) -> None:
    """Fit the plan to the fleet and its drivers as they now are. More of either may repair late rides."""
    bring_up_to_date(office)
    adapt_plan(office, FOR_NEW_ROADS)


def _tell_of_role(office: Office, person: int, notice: Notice, **facts: Any) -> None:
    tell(office, [person], notice, **facts)
    tell(office, [person], Notice.MENU)


def reserve(office: Office, admin: Person, vehicle: str, reserved: bool) -> None:
    """Reserve the vehicle, or release it. It keeps the jobs that it has."""
    require(is_admin(office, admin))
    require_vehicle(office, vehicle)
    row = office.session.exec(select(Reservation).where(Reservation.vehicle == vehicle)).first()
    if reserved != bool(row):
        act_as_admin(office, admin, Act.RESERVE if reserved else Act.RELEASE, vehicle)
        if row:
            office.session.delete(row)
        else:
            office.add(Reservation(vehicle=vehicle))
        follow_change(office)
