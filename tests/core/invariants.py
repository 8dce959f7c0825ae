"""What must hold after any use case, judged from the database and from what it held before."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise

from sqlmodel import select

from core.office.jobs import list_whole_jobs
from core.office.notices import Delivery
from core.office.plans import load_plan
from core.office.rides import Status
from core.planning.schedule.checker import broken_rules
from core.planning.schedule.evaluator import retime
from core.planning.schedule.plan import collect_scheduled_rides
from core.site.clock import instant_of, minute_of
from storage.tables import Booking, JobRow


@dataclass
class Leave:
    """The exceptions that a step is allowed."""

    asked: set = field(default_factory=set)  # bookings whose rider wanted the change
    disrupts: bool = False  # a report or the office's hand, which may move and delay any ride


def snapshot(office):
    """The plan, read afresh."""
    return load_plan(replace(office, plan=None, cached=None))


def check_plan(office):
    cached, plan = load_plan(office), snapshot(office)
    assert broken_rules(plan) == []
    assert stored_state(cached) == stored_state(plan)
    for schedule in plan.schedules.values():
        assert all(a.arrives <= b.sets_off for a, b in pairwise(schedule.stops)), "never in two places"
        assert retime(schedule, plan.now).legs == schedule.legs, "the forecast is the evaluator's"
    ids = [scheduled.ride.id for scheduled in collect_scheduled_rides(plan.schedules.values())]
    assert len(set(ids)) == len(ids) and max(ids, default=0) < plan.next_id
    if not office.on_old_times:  # until then, rows may have the old times
        _check_job_rows(office, plan)
        _check_bookings(office, plan)
    return plan


def stored_state(plan):
    return {
        name: (schedule.past, schedule.ahead, schedule.begun, schedule.position, schedule.outages)
        for name, schedule in plan.schedules.items()
    }


def _check_job_rows(office, plan):
    rows = [
        (row.vehicle, *map(minute_of, (row.departs_at, row.ends_at)), row.driver_id)
        for row in office.session.exec(select(JobRow).where(JobRow.ends_at > office.now))
        if row.vehicle in plan.schedules
    ]
    jobs = [
        (name, job.depart, job.end, schedule.driver_of(job))
        for name, schedule in plan.schedules.items()
        for job in list_whole_jobs(schedule)
        if instant_of(job.end) > office.now
    ]
    assert Counter(rows) == Counter(jobs), "each job has one row, which names whoever is on duty for it"


def _rides(plan):
    held = defaultdict(list)
    for scheduled in collect_scheduled_rides(plan.schedules.values()):
        held[scheduled.ride.booking].append(scheduled)
    return held


def _check_bookings(office, plan):
    held = _rides(plan)
    for booking in office.session.exec(select(Booking).where(Booking.departs_at >= office.now)):
        scheduled_rides = held[booking.id]
        assert (booking.status == Status.BOOKED) == bool(scheduled_rides)
        if scheduled_rides:
            assert booking.ends_at == instant_of(max(scheduled.arrive for scheduled in scheduled_rides))
    for scheduled_rides in held.values():
        for scheduled in (scheduled for scheduled in scheduled_rides if scheduled.depart >= plan.now):
            arrivals = [s.arrive for s in scheduled_rides if s.ride.part == scheduled.ride.part - 1]
            assert min(arrivals, default=0) <= scheduled.depart, "nobody goes on before they have arrived"


def check_change(office, before, after, notices, leave):
    before = before.at(after.now)
    heard = {notice.topic for notice in notices if notice.delivery != Delivery.CORRECTION}
    had, have = _rides(before), _rides(after)
    for number in had.keys() - leave.asked:
        # Whoever is aboard a vehicle that leaves the fleet rides on in it, outside the plan.
        due = [s for s in had[number] if s.vehicle in after.schedules or s.ride in before.not_boarded(number)]
        old, new = (_promises(held, after.now) for held in (due, have[number]))
        if old - _promises(have[number], 0) and office.find(Booking, number).person_id:
            assert leave.disrupts or _late_rides(before), "only a disruption touches a promise"
            assert heard & {f"ride:{number}", f"loss:{number}"}, f"#{number} went from {old} to {new} unheard"
    if not leave.disrupts:
        _check_nobody_is_disturbed(before, after, leave)


def _late_rides(plan):
    return {(ride.booking, ride.part) for ride in plan.lateness}


def _promises(scheduled_rides, since):
    people = (
        (s.ride.part, s.ride.departs)
        for s in scheduled_rides
        if s.depart >= since
        for _ in range(s.ride.passengers)
    )
    return Counter(people)


def _check_nobody_is_disturbed(before, after, leave):
    late = _late_rides(before)
    assert _late_rides(after) <= late, "a request never makes anybody late"
    spanning = [
        {
            r.id
            for s in p.schedules.values()
            for j in s.jobs
            if s.crew.changes(j.promised, j.end)
            for r in j.rides
        }
        for p in (before, after)
    ]
    assert spanning[1] <= spanning[0], "no job spans a change of driver"
    for name in before.schedules.keys() & after.schedules.keys():
        old, new = before.schedules[name], after.schedules[name]
        if not old.bookings & leave.asked:
            assert new.legs_during(0, after.now) == old.legs_during(0, after.now), (
                "what has begun stays, and no more"
            )
        fixed = (j for j in old.jobs if before.site.service.policy == "priority" or not old.may_give_up(j))
        kept = {ride.id for job in new.jobs for ride in job.rides}
        for ride in (ride for job in fixed for ride in job.rides if ride.booking not in leave.asked):
            assert late or ride.id in kept, "a frozen job keeps its vehicle"
