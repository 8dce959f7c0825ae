"""After a hold-up: rides that have not boarded go to other vehicles, wherever that brings them sooner."""

from collections.abc import Iterator
from itertools import islice

from core.planning.checker import broken_rules
from core.planning.duty import Duty
from core.planning.lifting import edited, not_boarded, passages, set_free, without
from core.planning.model import Passage, Ride
from core.planning.plan import Plan
from core.planning.room import Seating, seat, seat_plainly
from core.planning.swaps import HARDLY_LATE, harm, swaps_for

SWAPS_TRIED = 20
MOST_PUT_OFF = 20  # times for one way back; two vehicles can each wait for the other's riders without end
LONGEST_WAIT = 120  # minutes for which a late ride's new vehicle is sought


def reported(plan: Plan, duty: Duty) -> Plan:
    """The plan after a report that has changed the duty's position."""
    told = plan.with_duties([duty])
    best = _swapped(caught_up(told), plan)
    if lateness(best):  # a ride that was moved a little sooner may have missed a swap that keeps its time
        other = caught_up(_swapped(told, plan), plan)
        best = min(best, other, key=lambda end: harm(end.duties.values()))
    return with_returns_put_off(best, plan)


def _swapped(plan: Plan, before: Plan) -> Plan:
    while better := next(_better_by_a_swap(plan, before), None):
        plan = better
    return plan


def _better_by_a_swap(plan: Plan, before: Plan) -> Iterator[Plan]:
    """Only for the vehicles that the report has touched: the others' swaps have been tried.

    Whoever a swap makes late may in turn find another vehicle. Each cuts the lateness, so they end.
    """
    allowed = sum(lateness(plan).values()) - plan.site.service.slot_minutes
    swaps = (
        swap
        for duty in plan.changed_since(before)
        for job in (duty.jobs if duty.lateness else ())
        if max(job.lateness.values(), default=0) > HARDLY_LATE and duty.may_give_up(job, urgent=True)
        for swap in islice(swaps_for(plan, duty, job), SWAPS_TRIED)
    )
    for after in (caught_up(swap, plan) for swap in islice(swaps, 2 * SWAPS_TRIED)):
        less = sum(lateness(after).values()) <= allowed
        if less and harm(after.duties.values()) < harm(plan.duties.values()):
            yield after


def lateness(plan: Plan) -> dict[Ride, int]:
    return {ride: minutes for duty in plan.duties.values() for ride, minutes in duty.lateness.items()}


def caught_up(plan: Plan, since: Plan | None = None) -> Plan:
    """The earliest ride is tried first, since moving it may mend those behind it.

    With `since`, only in the duties that differ from that plan's, and plainly: it is one swap of many.
    """
    how, tried = seat_plainly if since else seat, set[Ride]()
    while late := [
        (duty.vehicle.name, passage)
        for duty in (plan.changed_since(since) if since else plan.duties.values())
        for passage in _late(duty)
        if passage.first not in tried
    ]:
        vehicle, passage = min(late, key=lambda found: found[1].wanted)
        tried.add(passage.first)
        plan = _sooner(plan, plan.duties[vehicle], passage, how) or plan
    return plan


def _late(duty: Duty) -> list[Passage]:
    """The people in late jobs who could go in another vehicle."""
    return [
        passage
        for job in (duty.jobs if duty.lateness and not duty.reserved else ())
        if job.lateness and not any(ride.pinned for ride in job.rides)
        for passage in passages(ride for ride in job.rides if ride not in job.aboard)
        if not any(ride.booking == passage.first.booking for ride in job.aboard)
    ]


def _sooner(plan: Plan, duty: Duty, passage: Passage, how: Seating) -> Plan | None:
    slot = plan.site.service.slot_minutes
    allowed = sum(lateness(plan).values()) - slot
    rest = plan.with_duties([without(duty, passage.rides, plan.now)])
    spare = allowed - sum(lateness(rest).values())
    most = min(spare, duty.lateness.get(passage.first, 0))
    sooner = as_soon_as(rest, set_free(passage), passage.wanted + most, how) if most >= 0 else None
    return sooner if sooner and sum(lateness(sooner).values()) <= allowed else None


def as_soon_as(plan: Plan, passage: Passage, last: int, how: Seating = seat) -> Plan | None:
    """Seated at the first slot from its promise until `last`. The promise stays, however late that is."""
    first = max(passage.wanted, plan.now, arrival(plan, passage.first))
    for slot in plan.site.calendar.slots(first, min(last, first + LONGEST_WAIT)):
        put_off = _put_off(plan, passage, slot)
        if seated := how(plan, put_off):
            changed = [duty for duty in seated.changed_since(plan) if passage.first.booking in duty.bookings]
            # A forecast waits neither for the way out to arrive, nor for the end of a break or an outage.
            sets_off = passage.wanted - plan.site.roads.farthest[passage.first.origin]
            if first > max(passage.wanted, plan.now) or any(
                duty.is_away(max(sets_off, plan.now), slot) for duty in changed
            ):
                return seated
            edits = dict(zip(put_off.rides, passage.rides, strict=True))
            return seated.with_duties(
                edited(duty, _whatever_their_number(duty, edits), plan.now) for duty in changed
            )
    return None


def _put_off(plan: Plan, passage: Passage, slot: int) -> Passage:
    """A stay takes up the delay, as far as it can."""
    rides = [passage.first.later(slot - passage.wanted)]
    for ride in passage.rides[1:]:
        before = rides[-1]
        arrives = before.departs + plan.site.roads.direct[before.origin, before.destination]
        rides.append(ride.later(max(arrives - ride.departs, 0)))
    return Passage(tuple(rides), [slot], together=True, urgent=True)


def _whatever_their_number(duty: Duty, edits: dict[Ride, Ride]) -> dict[Ride, Ride]:
    """A party too large for any vehicle has been split."""
    return {
        ride: promised._replace(passengers=ride.passengers)
        for job in duty.jobs
        for ride in job.rides
        for put_off, promised in edits.items()
        if ride._replace(passengers=0) == put_off._replace(passengers=0)
    }


def arrival(plan: Plan, ride: Ride) -> int:
    """When these people arrive from the part before, if there is one. Of a split party, the first to."""
    shares = plan.shares(ride.booking) if ride.part else ()
    return min((s.arrive for s in shares if s.ride.part == ride.part - 1), default=0)


def with_returns_put_off(plan: Plan, before: Plan) -> Plan:
    """A way back in another vehicle cannot leave before a late way out has arrived, so its promise moves."""
    tried: set[tuple[str, Ride, int]] = set()

    def is_open(found: tuple[str, Ride, int]) -> bool:
        return found not in tried and sum(ride[:2] == found[1][:2] for _, ride, _ in tried) < MOST_PUT_OFF

    while too_soon := next((found for found in _leaving_too_soon(plan, before) if is_open(found)), None):
        tried.add(too_soon)
        plan = _return_put_off(plan, *too_soon)
    return plan


def _leaving_too_soon(plan: Plan, before: Plan) -> Iterator[tuple[str, Ride, int]]:
    """Each with its vehicle, and the minute at which its people get there."""
    changed = (
        set(duty.legs) ^ set(before.duties[duty.vehicle.name].legs) for duty in plan.changed_since(before)
    )
    for booking in sorted({ride.booking for legs in changed for leg in legs for ride in leg.rides}):
        for vehicle, ride, legs in plan.shares(booking):
            ready = arrival(plan, ride)
            if plan.now <= legs[0].depart < ready:
                yield vehicle, ride, plan.site.calendar.next_slot(ready)


def _return_put_off(plan: Plan, vehicle: str, ride: Ride, ready: int) -> Plan:
    """Wherever that disturbs nobody. Failing that, its vehicle waits, unless the way out would then too."""
    duty = plan.duties[vehicle]
    passage = next(one for one in passages(not_boarded(duty)) if ride in one.rides)
    rest = plan.with_duties([without(duty, passage.rides, plan.now)])
    waits = edited(duty, {r: r.later(ready - ride.departs) for r in passage.rides}, plan.now)
    waiting = plan.with_duties([waits])
    kept = None if broken_rules([waits]) or arrival(waiting, ride) > ready else waiting
    if kept and (ride.pinned or duty.reserved or harm([waits]) <= harm([duty])):
        return kept
    return as_soon_as(rest, set_free(passage), ready + (0 if kept else LONGEST_WAIT)) or kept or plan
