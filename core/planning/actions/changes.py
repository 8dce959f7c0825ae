"""Changes to rides already booked. None of them costs anybody else their ride."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from core.planning.actions.drivers import use_idle_drivers
from core.planning.actions.observations import drop_absent, expect_arrival, find_pickup, reopen
from core.planning.actions.repair import repair
from core.planning.schedule.evaluator import NO_MARGINS, fit
from core.planning.schedule.model import Job, Ride, ScheduledRide
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.budget import FOR_A_REQUEST, Budget
from core.planning.search.gaps import find_period
from core.planning.search.moves import save_driving
from core.planning.search.placement import find_driverless
from core.planning.search.reinsertion import Displaced, reinsert_all
from core.planning.search.removal import (
    edit,
    edit_past_too,
    edit_stop,
    group_rides,
    list_in_the_way,
    remove,
    remove_from,
)
from core.planning.search.shipment import make_option, move_promise
from core.site.clock import DAY


def cancel(plan: Plan, booking: int) -> Plan:
    """Free the seats of those who have not boarded. Late rides may then find a sooner vehicle."""
    rides = plan.not_boarded(booking)
    if not rides:
        return plan
    rest = repair(remove(plan, rides), Budget(FOR_A_REQUEST), rides[-1].latest + DAY // 2)
    if not plan.pool or plan.site.service.policy != "fleet":
        return rest
    rest = use_idle_drivers(rest, (rides[0].departs, rides[-1].latest), Budget(FOR_A_REQUEST))
    period = find_period(plan.site, rides[0].departs, rides[-1].latest)
    return save_driving(rest, plan, period, find_driverless(plan, rides[0].departs))


def no_show(plan: Plan, scheduled: ScheduledRide) -> Plan:
    """Remove riders who never came. Unless others of their party did, the rest of the booking goes too."""
    ride, schedule = scheduled.ride, plan.schedules[scheduled.vehicle]
    # A way back that this vehicle does not wait for may be needed by those of the party who did come.
    later = (r for stop in schedule.stops[find_pickup(schedule, ride) :] for r in stop.on)
    awaited = [r for r in later if r.booking == ride.booking and r.part > ride.part and r.awaited]
    rest = plan.with_schedules([drop_absent(schedule, [ride, *awaited], plan.now)])
    if not any(other.ride.part == ride.part for other in rest.list_rides(ride.booking)):
        rest = cancel(rest, ride.booking)
    return repair(resize(rest, ride.booking, ride.party), until=plan.now + DAY // 2)


def resize(plan: Plan, booking: int, most: int) -> Plan:
    """Let each part carry at most so many, and make what it then carries its party.

    The smallest shares shrink first, which may free a vehicle.
    """
    scheduled_rides = sorted(
        plan.list_rides(booking), key=lambda scheduled: (-scheduled.ride.passengers, scheduled.vehicle)
    )
    seats = Counter[int]()
    kept = {}
    for _, ride, _ in scheduled_rides:
        kept[ride.id] = min(ride.passengers, most - seats[ride.part])
        seats[ride.part] += kept[ride.id]
    edits: dict[str, dict[int, Ride | None]] = defaultdict(dict)
    for vehicle, ride, stops in scheduled_rides:
        # A vehicle that no longer brings them does not wait for them.
        waits = ride.awaited and any(other.booking == booking and kept[other.id] for other in stops[0].off)
        new = ride._replace(passengers=kept[ride.id], party=seats[ride.part], awaited=waits)
        if new != ride:
            edits[vehicle][ride.id] = new if new.passengers else None
    return plan.with_schedules(edit_past_too(plan.schedules[v], its, plan.now) for v, its in edits.items())


def change_party(plan: Plan, booking: int, passengers: int) -> Plan | None:
    """Let the same rides carry so many. Fewer always fit, and may free a vehicle for a late ride."""
    scheduled_rides = plan.list_rides(booking)
    if passengers <= max(scheduled.ride.party for scheduled in scheduled_rides):
        return repair(
            resize(plan, booking, passengers), Budget(FOR_A_REQUEST), scheduled_rides[-1].arrive + DAY // 2
        )
    if (
        len({scheduled.ride.part for scheduled in scheduled_rides}) < len(scheduled_rides)
        or scheduled_rides[0].depart < plan.now
    ):
        return None
    edits = {
        scheduled.ride.id: scheduled.ride._replace(passengers=passengers, party=passengers)
        for scheduled in scheduled_rides
    }
    schedules = (plan.schedules[name] for name in {scheduled.vehicle for scheduled in scheduled_rides})
    grown = [fit(one, edit(one, edits, plan.now).jobs, plan.now, NO_MARGINS) for one in schedules]
    return plan.with_schedules(filter(None, grown)) if all(grown) else None


def move_return(plan: Plan, booking: int, part: int, depart: int) -> Plan | None:
    """Promise a later part for another time, and move those after it by as much.

    They stay in their vehicles if others can take the work that this pushes aside. Otherwise any will do.
    """
    scheduled_rides, now = plan.list_rides(booking), plan.now
    back = [scheduled for scheduled in scheduled_rides if scheduled.ride.part == part]
    if any(s.depart >= now or s.arrive > depart for s in scheduled_rides if s.ride.part < part):
        return None
    for scheduled in (
        scheduled for scheduled in back if scheduled.depart < now
    ):  # it is only presumed to have left
        if scheduled.arrive <= now or any(leg.rides != (scheduled.ride,) for leg in scheduled.legs):
            return None
        schedule = plan.schedules[scheduled.vehicle]
        plan = plan.with_schedules([reopen(schedule, find_pickup(schedule, scheduled.ride), now)])
    moved: dict[str, list[Ride]] = defaultdict(list)
    for vehicle, ride, _ in (scheduled for scheduled in scheduled_rides if scheduled.ride.part >= part):
        moved[vehicle].append(
            move_promise(plan, ride, depart - (ride if ride.part == part else back[0].ride).departs)
        )
    budget, anywhere = Budget(FOR_A_REQUEST), list[Displaced]()
    for vehicle, rides in moved.items():
        for group in group_rides(rides):
            if group[0].awaited and (waiting := _wait_until(plan, plan.schedules[vehicle], group, budget)):
                plan = waiting
            else:
                anywhere.append(Displaced(group, may_split=True, vehicle=vehicle))
    seated = reinsert_all(plan, anywhere, budget, may_eject=True)
    return seated and repair(seated, budget, depart + DAY // 2)


def _wait_until(plan: Plan, schedule: Schedule, rides: Sequence[Ride], budget: Budget) -> Plan | None:
    """Give awaited rides their new promises. Whoever has joined the way back keeps their time elsewhere."""
    edits = {ride.id: ride for ride in rides}
    job = next(job for job in schedule.jobs if any(ride.id in edits for ride in job.rides))
    joined = [ride for ride in job.not_boarded if ride.id not in edits and ride.booking != rides[0].booking]
    rest = remove_from(schedule, joined, plan.now)
    place = next(n for n, job in enumerate(rest.jobs) if any(ride.id in edits for ride in job.rides))
    waiting = Job(tuple(edit_stop(stop, edits) for stop in rest.jobs[place].stops))
    if rest.is_away(plan.now, waiting.promised_end):
        return None
    return _push_aside(plan, rest, (*rest.jobs[:place], waiting), rest.jobs[place + 1 :], joined, budget)


def end_errand_at(plan: Plan, scheduled: ScheduledRide, minute: int) -> Plan | None:
    """Let an errand that is under way end at another minute."""
    schedule, ride = plan.schedules[scheduled.vehicle], scheduled.ride
    if ride not in schedule.jobs[0].aboard or schedule.is_away(plan.now, minute):
        return None
    if schedule.crew.changes(min(scheduled.arrive, minute) - 1, minute):
        return None
    errand = ride._replace(latest=minute, drive=minute - ride.departs)
    alone = edit_past_too(schedule.with_jobs(schedule.jobs[:1]), {ride.id: errand}, plan.now)
    alone = expect_arrival(alone, len(alone.past), minute, plan.now)
    budget = Budget(FOR_A_REQUEST)
    moved = _push_aside(plan, alone, alone.jobs, schedule.jobs[1:], [], budget)
    return moved and repair(moved, budget, minute + DAY // 2)


def _push_aside(
    plan: Plan,
    schedule: Schedule,
    first: Sequence[Job],
    later: Sequence[Job],
    displaced: list[Ride],
    budget: Budget,
) -> Plan | None:
    """Let the vehicle do the `first` jobs, and reinsert the `later` ones that would then be late."""
    if not fit(schedule, first, plan.now, NO_MARGINS):
        return None
    while not (kept := fit(schedule, (*first, *later), plan.now, NO_MARGINS)):
        if not schedule.may_give_up(later[0], even_frozen=True):
            return None
        displaced, later = [*displaced, *later[0].rides], later[1:]
    others = [Displaced(rides, plan.lateness.get(rides[0], 0)) for rides in group_rides(displaced)]
    return reinsert_all(plan.with_schedules([kept]), others, budget)


class Hindrance(StrEnum):
    STARTED = "started"
    TOO_SMALL = "too_small"
    AWAY = "away"
    BUSY = "busy"
    TOO_FAR = "too_far"


@dataclass(frozen=True)
class Hindered:
    """Why a vehicle cannot take a job. `clash` is its own job that stands in the way."""

    hindrance: Hindrance
    clash: Job | None = None


def give_job(plan: Plan, source: str, ride: Ride, target: str) -> Plan | Hindered:
    """Pin the ride's job to the target, whose unfrozen jobs make way under the `fleet` policy."""
    job = next((job for job in plan.schedules[source].jobs if ride in job.rides), None)
    if job is None or job.under_way:
        return Hindered(Hindrance.STARTED)
    rest = remove(plan, job.rides)
    schedule = rest.schedules[target]
    if job.load > schedule.vehicle.seats:
        return Hindered(Hindrance.TOO_SMALL)
    if schedule.is_away(job.depart, job.end):
        return Hindered(Hindrance.AWAY)
    groups = group_rides(ride._replace(pinned=True, delayed=0) for ride in job.rides)
    late, budget = max(job.lateness.values(), default=0), Budget(FOR_A_REQUEST)
    given = [Displaced(rides, late, vehicle=target, only_there=True) for rides in groups]
    options = (make_option(plan, rides, NO_MARGINS, job.depart) for rides in groups)
    clashes = list(dict.fromkeys(clash for option in options for clash in list_in_the_way(schedule, option)))
    seated = reinsert_all(rest, given, budget)
    if (
        not seated
        and clashes
        and plan.site.service.policy == "fleet"
        and all(map(schedule.may_give_up, clashes))
    ):
        others = [Displaced(rides) for clash in clashes for rides in group_rides(clash.rides)]
        seated = reinsert_all(rest, [*given, *others], budget)
    if seated:
        return repair(seated, budget, job.end + DAY // 2)
    return Hindered(Hindrance.BUSY, clashes[0]) if clashes else Hindered(Hindrance.TOO_FAR)
