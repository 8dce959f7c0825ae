"""Changes to rides already booked. None of them costs anybody else their ride, or makes them later."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from enum import StrEnum

from core.planning.duty import Duty
from core.planning.forecast import can_drive, fitted
from core.planning.gaps import period_of
from core.planning.lifting import (
    Edits,
    edited,
    edited_throughout,
    in_the_way,
    not_boarded,
    passages,
    set_free,
    swapped,
    without,
    without_booking,
)
from core.planning.model import Job, Ride, Share, jobs_of
from core.planning.moves import tidied
from core.planning.placing import place_all
from core.planning.plan import Plan
from core.planning.positions import at_pickup, never_boarded
from core.planning.repair import caught_up, reported
from core.planning.room import seat
from core.planning.weave import carrying


def cancel(plan: Plan, booking: int) -> Plan:
    """Free the seats of those who have not boarded. Late rides may then find a sooner vehicle."""
    ahead = [share for share in plan.shares(booking) if share.depart >= plan.now]
    rest = caught_up(without_booking(plan, booking))
    if not ahead or not plan.pool or plan.site.service.policy != "fleet":
        return rest
    return tidied(rest, plan, period_of(plan.site, ahead[0].depart, ahead[-1].arrive))


def no_show(plan: Plan, share: Share) -> Plan:
    """These riders never came. Unless others of their party did, the rest of the booking goes too."""
    ride, duty = share.ride, plan.duties[share.vehicle]
    # A way back that this vehicle does not wait for may be needed by those of the party who did come.
    awaited = [r for r in not_boarded(duty) if r.booking == ride.booking and r.part > ride.part and r.awaited]
    rest = reported(plan, never_boarded(duty, [ride, *awaited], plan.now))
    others_came = any(other.ride.part == ride.part for other in rest.shares(ride.booking))
    return rest if others_came else cancel(rest, ride.booking)


def fewer(plan: Plan, booking: int, passengers: int) -> Plan:
    """The same rides for a smaller party. Its smallest shares shrink first, which may free a vehicle."""
    edits: dict[str, dict[Ride, Ride | None]] = defaultdict(dict)
    seated: Counter[int] = Counter()
    for vehicle, ride, _ in sorted(plan.shares(booking), key=lambda s: (-s.ride.passengers, s.vehicle)):
        left = min(ride.passengers, passengers - seated[ride.part])
        seated[ride.part] += left
        edits[vehicle][ride] = ride._replace(passengers=left) if left else None
    return plan.with_duties(_resized(plan.duties[v], its, plan.now) for v, its in edits.items())


def _resized(duty: Duty, edits: Edits, now: int) -> Duty:
    """While every ride stays, so does every time, even one that a changed config would not give again."""
    if None in edits.values():
        return edited_throughout(duty, edits, now)
    legs = tuple(leg._replace(rides=swapped(leg.rides, edits)) for leg in duty.legs)
    history, ahead = legs[: len(duty.history)], legs[len(duty.history) :]
    return replace(duty, history=history, jobs=tuple(jobs_of(ahead, history[-1].rides if history else ())))


def move_return(plan: Plan, booking: int, part: int, depart: int) -> Plan | None:
    """A later part at another time, and those after it by as much.

    They stay in their vehicles if others can take the work that this pushes aside. Otherwise any will do.
    """
    shares = plan.shares(booking)
    back = [share for share in shares if share.ride.part == part]
    if any(s.depart >= plan.now or s.arrive > depart for s in shares if s.ride.part < part):
        return None
    for vehicle, ride, legs in back:
        if legs[0].depart < plan.now:  # it is only presumed to have left
            there = at_pickup(plan.duties[vehicle], ride, plan.now)
            if there is None or any(leg.rides != (ride,) for leg in legs) or legs[-1].arrive <= plan.now:
                return None
            plan = plan.with_duties([there])
    edits: dict[str, dict[Ride, Ride]] = defaultdict(dict)
    for vehicle, ride, _ in (share for share in shares if share.ride.part >= part):
        edits[vehicle][ride] = ride.later(depart - (ride if ride.part == part else back[0].ride).departs)
    kept: Plan | None = plan
    for vehicle, its in edits.items():
        kept = kept and _in_the_same_vehicle(kept, vehicle, its)
    return kept or _in_any_vehicle(
        without_booking(plan, booking), [r for its in edits.values() for r in its.values()]
    )


def _in_any_vehicle(plan: Plan, rides: list[Ride]) -> Plan | None:
    party = sum(ride.passengers for ride in rides if ride.part == rides[0].part)
    one_a_part = sorted({ride.part: ride._replace(passengers=party) for ride in reversed(rides)}.values())
    seated: Plan | None = plan
    for passage in passages(one_a_part):
        seated = seated and seat(seated, set_free(passage))
    return seated


def _in_the_same_vehicle(plan: Plan, vehicle: str, edits: dict[Ride, Ride]) -> Plan | None:
    duty, now, ride = plan.duties[vehicle], plan.now, next(iter(edits))
    job = next((job for job in duty.jobs if ride in job.rides), None)
    if job is None:
        return None
    if not ride.awaited:
        again: Duty | None = without(duty, edits, now)
        for passage in passages(edits.values()):
            again = again and carrying(again, passage.rides, now)
        return plan.with_duties([again]) if again else None
    # Whoever has joined the way back keeps their time, and so does whoever the vehicle was to take next.
    displaced = [other for other in job.rides if other not in job.aboard and other not in edits]
    waiting = edited(without(duty, displaced, now), edits, now)
    while late := [
        job for job in waiting.jobs if any(m > duty.lateness.get(r, 0) for r, m in job.lateness.items())
    ]:
        if not waiting.may_give_up(late[0], urgent=True):
            return None
        displaced += late[0].rides
        waiting = without(waiting, late[0].rides, now)
    if not all(can_drive(waiting, job, now) for job in waiting.jobs if job not in duty.jobs):
        return None
    return place_all(plan.with_duties([waiting]), [set_free(passage) for passage in passages(displaced)])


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


def give_job(plan: Plan, source: str, rides: tuple[Ride, ...], target: str) -> Plan | Hindered:
    """Pin the rides' job to the target, whose unfrozen jobs make way under the `fleet` policy."""
    now = plan.now
    job = next((job for job in plan.duties[source].jobs if job.rides == rides), None)
    if job is None or job.under_way:
        return Hindered(Hindrance.STARTED)
    rest = plan.with_duties([without(plan.duties[source], rides, now)])
    duty = rest.duties[target]
    if job.load > duty.vehicle.seats:
        return Hindered(Hindrance.TOO_SMALL)
    if duty.is_away(job.depart, job.end):
        return Hindered(Hindrance.AWAY)
    pinned = Job(
        tuple(leg._replace(rides=tuple(r._replace(pinned=True) for r in leg.rides)) for leg in job.legs)
    )
    clashes = in_the_way(duty, job.legs)
    if len(alone := passages(pinned.rides)) == 1 and (taken := carrying(duty, alone[0].rides, now)):
        return caught_up(rest.with_duties([taken]))
    if not clashes or (plan.site.service.policy == "fleet" and all(map(duty.may_give_up, clashes))):
        displaced = [ride for clash in clashes for ride in clash.rides]
        cleared = without(duty, displaced, now)
        taken = fitted(cleared, sorted((*cleared.jobs, pinned), key=lambda job: job.depart), now)
        if taken and (placed := place_all(rest.with_duties([taken]), passages(displaced))):
            return caught_up(placed)
    return Hindered(Hindrance.BUSY, clashes[0]) if clashes else Hindered(Hindrance.TOO_FAR)
