"""Answering a list of requests one by one, each seeing only the past."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from time import perf_counter

from core.planning.actions.observations import hold_up
from core.planning.actions.offers import make_offer
from core.planning.actions.repair import repair_after_report
from core.planning.actions.requests import Request
from core.planning.schedule.model import Leg, Ride
from core.planning.schedule.plan import Plan
from core.roads.roads import Roads
from core.simulation.delays import HoldUp
from core.simulation.driving import Drivers
from core.simulation.local import DECIDED_AHEAD, apply_local_rules, place_locally
from core.simulation.policy import Policy
from core.simulation.requests import RequestRow
from core.simulation.traffic import Traffic
from core.simulation.variants import with_service
from core.site.clock import minute_of
from core.site.config import Site


@dataclass(frozen=True, slots=True)
class Answer:
    """`rides` are as they were confirmed; a refusal has none. `moved` counts jobs that changed cars."""

    row: RequestRow
    day: date
    request: Request
    booked: int
    rides: tuple[Ride, ...]
    moved: int
    decide_ms: float

    @property
    def accepted(self) -> bool:
        return bool(self.rides)


@dataclass(frozen=True)
class Run:
    """Answers are in the order given. A booking's number is its answer's place in that list.

    `legs` are each vehicle's drives as they really were. It was `disturbed` by hold-ups or by traffic.
    """

    site: Site
    policy: Policy
    answers: list[Answer]
    plan: Plan
    legs: Mapping[str, Sequence[Leg]]
    disturbed: bool = False
    traffic: Traffic | None = None

    @property
    def days(self) -> list[date]:
        """Those that have a request."""
        return sorted({answer.day for answer in self.answers})


# Is shown each answer, with the plan on which it was decided.
Watcher = Callable[[Answer, Plan], object]


def replay(
    site: Site,
    rows: Sequence[RequestRow],
    policy: Policy,
    watch: Watcher | None = None,
    hold_ups: Sequence[HoldUp] = (),
    traffic: Traffic | None = None,
) -> Run:
    """Answer the requests in order. Without `traffic` the roads are the config's, with no margins."""
    site = apply_local_rules(site) if policy is Policy.LOCAL else with_service(site, policy=policy.value)
    site = site if traffic else with_service(site, caution_percent=50)
    # The sort is stable, so a hold-up comes before a request of the same minute.
    events = sorted(
        list[HoldUp | RequestRow]([*hold_ups, *rows]), key=lambda event: _find_time(event, policy)
    )
    plan = Plan.empty(site, Roads(site))
    if drivers := traffic and events and Drivers(plan, traffic):
        plan = plan.at(minute_of(_find_time(events[0], policy)))
    answers: list[Answer] = []
    for event in events:
        now = minute_of(_find_time(event, policy))
        plan = drivers.drive_until(plan, now) if drivers else plan
        if isinstance(event, HoldUp):
            plan = plan.at(now)
            plan = repair_after_report(plan, hold_up(plan.schedules[event.vehicle], event.minutes, now))
            if drivers:
                drivers.hold_up(event.vehicle, event.minutes, now)
            continue
        answer, before, plan = _answer(plan, event, len(answers), policy)
        answers.append(answer)
        if watch:
            watch(answer, before)
    plan = drivers.finish(plan) if drivers else plan
    legs = {name: drivers.cars[name].legs if drivers else one.legs for name, one in plan.schedules.items()}
    return Run(site, policy, answers, plan, legs, bool(hold_ups or traffic), traffic)


def first_days(site: Site, rows: Sequence[RequestRow], count: int) -> list[RequestRow]:
    days = set(sorted({service_day(site, row) for row in rows})[:count])
    return [row for row in rows if service_day(site, row) in days]


def service_day(site: Site, row: RequestRow) -> date:
    return site.calendar.service_day(minute_of(row.depart_at))


def _find_time(event: HoldUp | RequestRow, policy: Policy) -> datetime:
    if isinstance(event, HoldUp):
        return event.at
    return (
        max(event.booked_at, event.depart_at - DECIDED_AHEAD) if policy is Policy.LOCAL else event.booked_at
    )


def _answer(plan: Plan, row: RequestRow, booking: int, policy: Policy) -> tuple[Answer, Plan, Plan]:
    """Answer a request. Return the answer, with the plan before and after it."""
    time, booked = minute_of(row.depart_at), minute_of(row.booked_at)
    request = Request(
        booking, row.origin, row.destination, row.passengers, time, row.dwell_minutes, row.return_to
    )
    started = perf_counter()
    if policy is Policy.LOCAL:
        offer = place_locally(plan, request, booked)
    else:
        plan = plan.at(booked)
        offer = make_offer(plan, request)
    decide_ms = 1000 * (perf_counter() - started)
    rides = tuple(scheduled.ride for scheduled in offer.scheduled_rides) if offer else ()
    after = offer.plan if offer else plan
    day = service_day(plan.site, row)
    return Answer(row, day, request, booked, rides, _count_moves(plan, after), decide_ms), plan, after


def _count_moves(before: Plan, after: Plan) -> int:
    moved = 0
    for schedule in after.changed_since(before):
        kept = {ride.id for job in schedule.jobs for ride in job.rides}
        moved += sum(job.rides[0].id not in kept for job in before.schedules[schedule.vehicle.name].jobs)
    return moved
