"""The one operation that changes a plan: remove some rides, and reinsert them.

Repair, outages, making room, changes and Undo all call `reinsert`. A new request needs only `seat`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from core.planning.schedule.evaluator import NO_MARGINS, Leeway
from core.planning.schedule.model import Ride, Rides
from core.planning.schedule.plan import Plan
from core.planning.search.budget import Budget
from core.planning.search.ejection import find_ejections
from core.planning.search.insertion import insert
from core.planning.search.placement import merge_party, place
from core.planning.search.removal import group_rides, remove
from core.planning.search.shipment import Option, Shipment, make_option, move_promise


class Displaced(NamedTuple):
    """Rides that one vehicle must make in turn, and what may change about them.

    They may leave up to `late` minutes after their promise, or have it moved by one of `shifts`. A booking's
    later rides move by as much as its first. `vehicle` is tried before the others, or alone if `only_there`.
    """

    rides: Rides
    late: int = 0
    shifts: Sequence[int] = (0,)
    leeway: Leeway = NO_MARGINS
    may_split: bool = False
    vehicle: str | None = None
    only_there: bool = False
    left_out: frozenset[str] = frozenset()  # vehicles that must not take them


class Outcome(NamedTuple):
    """`lost` has the first ride of each booking that found no seats. Its others stay as they were."""

    plan: Plan
    lost: list[Ride]


def reinsert(plan: Plan, displaced: Sequence[Displaced], budget: Budget) -> Outcome:
    """Remove the rides from the plan, as far as they are in it, and seat them again booking by booking."""
    *_, outcome = Outcome(plan, []), *_reinsert_bookings(plan, displaced, budget, may_eject=True)
    return outcome


def reinsert_all(
    plan: Plan, displaced: Sequence[Displaced], budget: Budget, may_eject: bool = False
) -> Plan | None:
    """Do as `reinsert`, but give up as soon as a booking would be lost."""
    outcome = Outcome(plan, [])
    for outcome in _reinsert_bookings(plan, displaced, budget, may_eject):
        if outcome.lost:
            return None
    return outcome.plan


def seat(plan: Plan, shipment: Shipment, budget: Budget, may_eject: bool = True) -> Plan | None:
    """Place the shipment. Failing that, eject others for it, who must all find seats on time."""
    if (placed := place(plan, shipment, budget)) or not may_eject:
        return placed
    for taken, ejected in find_ejections(plan, shipment, budget):
        with_new_riders = plan.with_schedules(
            [merge_party(taken, shipment.options[0].rides[0].booking, plan.now)]
        )
        displaced = [Displaced(rides, leeway=shipment.leeway) for rides in group_rides(ejected)]
        if seated := reinsert_all(with_new_riders, displaced, budget):
            return seated
    return None


def _reinsert_bookings(
    plan: Plan, displaced: Sequence[Displaced], budget: Budget, may_eject: bool
) -> Iterator[Outcome]:
    """Yield the outcome so far after each booking."""
    plan = remove(plan, (ride for one in displaced for ride in one.rides))
    by_booking, lost = defaultdict(list), []
    for one in displaced:
        by_booking[one.rides[0].booking].append(one)
    for booking, theirs in by_booking.items():
        seated: Plan | None = plan
        shifts: Sequence[int] | None = None
        for one in sorted(theirs, key=lambda one: (one.rides[0].part, one.rides[0].departs)):
            seated = seated and _seat_again(
                seated, one._replace(shifts=shifts or one.shifts), budget, may_eject
            )
            if seated is None:
                lost.append(min(theirs, key=lambda one: one.rides[0].part).rides[0])
                break
            if shifts is None and len(one.shifts) > 1:
                now_at = next(ride for ride in seated.not_boarded(booking) if ride.part == one.rides[0].part)
                shifts = [now_at.departs - one.rides[0].departs]
        plan = seated or plan
        yield Outcome(plan, lost)


def _seat_again(plan: Plan, displaced: Displaced, budget: Budget, may_eject: bool) -> Plan | None:
    """Try the preferred vehicle, then any one vehicle, then a split party. Return None if all fail."""
    if schedule := plan.schedules.get(displaced.vehicle or ""):
        options = _list_options(plan, displaced)
        tries = (insert(schedule, option, plan.now, displaced.leeway) for option in options)
        if taken := next(filter(None, tries), None):
            return plan.with_schedules([merge_party(taken, displaced.rides[0].booking, plan.now)])
    if displaced.only_there:
        return None
    free = displaced._replace(rides=tuple(ride._replace(pinned=False, delayed=0) for ride in displaced.rides))
    shipment = Shipment(
        tuple(_list_options(plan, free)), free.rides[0].departs, True, free.leeway, free.left_out
    )
    for tried in (shipment, replace(shipment, together=False))[: 1 + displaced.may_split]:
        if seated := seat(plan, tried, budget, may_eject):
            return seated
    return None


def _list_options(plan: Plan, displaced: Displaced) -> Iterator[Option]:
    """Yield the times at which the rides may go, least change first. None is before their way out arrives."""
    first, *rest = displaced.rides
    if any(at not in plan.roads.index for ride in displaced.rides for at in (ride.origin, ride.destination)):
        return
    arrives, slot = find_arrival(plan, first), plan.site.service.slot_minutes
    for shift in displaced.shifts:
        rides = first._replace(awaited=False, ready=0), *rest
        rides = tuple(move_promise(plan, ride, shift)._replace(keeps_driver=False) for ride in rides)
        departs = rides[0].departs
        if arrives > departs:
            rides = rides[0]._replace(ready=arrives), *rides[1:]
        soonest, last = max(departs, plan.now, arrives), departs + displaced.late
        first_slot = soonest + (departs - soonest) % slot
        steps = [first_slot + wait for wait in list_waits(last - first_slot, slot)]
        for depart in sorted({soonest, *steps, last}) if soonest <= last else ():
            yield make_option(plan, rides, displaced.leeway, depart, abs(shift) + depart - departs)


def list_waits(longest: int, slot: int) -> list[int]:
    """List waits in whole slots. They grow by half, since the longer a wait, the less a slot matters."""
    waits, slots = [], 0
    while slots * slot <= longest:
        waits.append(slots * slot)
        slots += max(slots // 2, 1)
    return sorted({*waits, longest // slot * slot}) if waits else []


def find_arrival(plan: Plan, ride: Ride) -> int:
    """Return when the last of the ride's party is expected from the part before."""
    before = ride.booking, ride.part - 1
    return max(schedule.arrivals.get(before, 0) for schedule in plan.schedules.values()) if ride.part else 0
