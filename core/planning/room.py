"""Before a refusal under `fleet`: making room by seating other riders elsewhere, at their promised times."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from core.planning.clashes import Clashes
from core.planning.duty import Duty
from core.planning.gaps import Gaps
from core.planning.lifting import in_the_way, passages, without
from core.planning.model import Leg, Passage, Ride
from core.planning.moves import chains_around
from core.planning.placing import feasible, nearest_first, place, place_all
from core.planning.plan import Plan
from core.planning.weave import carrying

LARGEST_FLEET_CLEARED = 50  # beyond that it takes seconds, and chains have choice enough
CLEARINGS_TRIED = 4
SWAPS_TRIED = 8

Seating = Callable[[Plan, Passage], Plan | None]
Clearing = tuple[Duty, list[Passage]]  # a duty with the new riders, and those who had to make way


def seat(plan: Plan, passage: Passage) -> Plan | None:
    """As `place`, and failing that by making room."""
    return seat_plainly(plan, passage) or _by_clearing(plan, passage, _single_rides, SWAPS_TRIED)


def seat_plainly(plan: Plan, passage: Passage) -> Plan | None:
    """Without parting riders who share a job, which is most of a refusal's work and seldom helps."""
    return place(plan, passage) or _by_clearing(plan, passage, _whole_jobs, CLEARINGS_TRIED)


def _by_clearing(
    plan: Plan, passage: Passage, clearings: Callable[[Plan, Passage], Iterator[Clearing]], most: int
) -> Plan | None:
    if plan.site.service.policy != "fleet" or len(plan.duties) > LARGEST_FLEET_CLEARED:
        return None
    if not (passage := feasible(plan, passage)).slots:
        return None
    found = islice(clearings(plan, passage), most)
    tries = (place_all(plan.with_duties([taken]), displaced) for taken, displaced in found)
    return next(filter(None, tries), None)


def _whole_jobs(plan: Plan, passage: Passage) -> Iterator[Clearing]:
    """Chains move whole tails. Among unlike vehicles it can take single jobs: a van's, to a small car."""
    chains = chains_around(plan, passage)
    gaps = chains.gaps
    if len({(duty.vehicle.seats, day.away) for duty, day in zip(gaps.duties, gaps.days, strict=True)}) == 1:
        return
    largest_first = sorted(gaps.duties, key=lambda duty: -duty.vehicle.seats)
    for slot in nearest_first(passage):
        legs, rides = passage.legs(gaps.site.roads.direct, slot), passage.at(slot, passage.passengers)
        if chains.could_admit(legs):
            big_enough = (duty for duty in largest_first if duty.vehicle.seats >= passage.passengers)
            yield from filter(None, (cleared_for(duty, rides, legs, gaps.now) for duty in big_enough))


def _single_rides(plan: Plan, passage: Passage) -> Iterator[Clearing]:
    """With stops, one rider may stand in the way who would fit into a car that passes."""
    if not plan.site.service.detour:
        return
    gaps = Gaps.around(plan, passage)
    options = [passage.at(slot, passage.passengers) for slot in nearest_first(passage)]
    blocking = Clashes(gaps, options).in_the_way()
    for vehicle, duty in enumerate(gaps.duties):
        hopeful = [
            (rides, blocking[i, vehicle]) for i, rides in enumerate(options) if len(blocking[i, vehicle]) < 2
        ]
        for other in _near(duty, passage) if hopeful else ():
            if tries := [rides for rides, bookings in hopeful if bookings <= {other.first.booking}]:
                rest = without(duty, other.rides, gaps.now)
                if taken := next(filter(None, (carrying(rest, rides, gaps.now) for rides in tries)), None):
                    yield taken, [other]


def _near(duty: Duty, passage: Passage) -> list[Passage]:
    """Those who ride about then, and may go to another vehicle."""
    direct = duty.site.roads.direct
    near = {job for slot in passage.slots for job in in_the_way(duty, passage.legs(direct, slot))}
    loose = (job for job in duty.jobs if job in near and duty.may_give_up(job, passage.urgent))
    return [other for job in loose for other in passages(job.rides)]


def cleared_for(duty: Duty, rides: Sequence[Ride], legs: Sequence[Leg], now: int) -> Clearing | None:
    """The duty with the rides, which take `legs`, in place of the unfrozen jobs that are in the way."""
    jobs = in_the_way(duty, legs)
    if not all(duty.may_give_up(job) for job in jobs):
        return None
    displaced = [ride for job in jobs for ride in job.rides]
    taken = carrying(without(duty, displaced, now), rides, now)
    return (taken, passages(displaced)) if taken else None
