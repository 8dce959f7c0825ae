"""Changes to rides already booked. None of them costs anybody else their ride."""

from dataclasses import dataclass, replace
from enum import StrEnum

from core.planning.duty import merged
from core.planning.lifting import cleared_for, emptied, in_the_way, try_without, without, without_booking
from core.planning.model import Job, Leg, Part, Passage, Seats, Share
from core.planning.moves import tidied
from core.planning.placing import place, place_together
from core.planning.plan import DayPlan


def cancel(plan: DayPlan, booking: int, now: int) -> DayPlan:
    """Free the booking's seats on every leg that has not started."""
    rest = without_booking(plan, booking, now)
    return tidied(rest, plan, now) if plan.site.service.policy == "fleet" else rest


def no_show(plan: DayPlan, share: Share, now: int) -> DayPlan:
    """These riders never came. If they were all its load, the vehicle still stands at the pickup."""
    booking, duty = share.seats.booking, plan.duties[share.vehicle]

    def theirs(leg: Leg, seats: Seats) -> bool:
        return seats.booking == booking and leg.depart >= share.leg.depart

    past = duty.past(now)
    stayed = None
    if past[-1:] == [share.leg] and len(share.leg.seats) == 1:
        stayed = try_without(duty, theirs, now, past[:-1])
    driven = [
        (emptied([leg], theirs) or [replace(leg, seats=(), stray=True)])[0] if leg.seats else leg
        for leg in past
    ]
    rest = plan.with_duties([stayed or without(duty, theirs, now, _not_waiting_for(booking, driven))])
    others_came = any(other.seats.part is share.seats.part for other in rest.shares(booking))
    return rest if others_came else cancel(rest, booking, now)


def _not_waiting_for(booking: int, legs: list[Leg]) -> list[Leg]:
    return [
        replace(leg, seats=tuple(replace(s, waits=s.waits and s.booking != booking) for s in leg.seats))
        for leg in legs
    ]


def move_return(plan: DayPlan, booking: int, depart: int, now: int) -> DayPlan | None:
    """The way back at another time: in the same vehicles if they can, else in any."""
    shares = plan.shares(booking)
    back = [share for share in shares if share.seats.part is Part.RETURN]
    out = [share.leg for share in shares if share.seats.part is Part.OUTBOUND]
    if (
        not back
        or back[0].leg.started(now)
        or not all(leg.started(now) and leg.arrive <= depart for leg in out)
    ):
        return None
    route = back[0].leg.origin, back[0].leg.destination
    party = sum(share.seats.passengers for share in back)
    passage = Passage(booking, Part.RETURN, *route, party, depart, [depart])

    same_vehicles = []
    for vehicle in dict.fromkeys(share.vehicle for share in back):
        duty = plan.duties[vehicle]
        others = emptied(duty.upcoming(now), lambda _, seats: seats.booking == booking)
        on_board = sum(share.seats.passengers for share in back if share.vehicle == vehicle)
        legs = passage.legs(plan.site.roads.direct, depart, on_board)
        same_vehicles.append(duty.driving(merged(others, legs), now))
    if all(same_vehicles):
        return plan.with_duties(filter(None, same_vehicles))
    return place(without_booking(plan, booking, now), passage, now)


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


def give_job(plan: DayPlan, source: str, job: Job, target: str, now: int) -> DayPlan | Hindered:
    """Pin the job to the target, whose unfrozen jobs make way under the `fleet` policy."""
    if job.legs[0].started(now):
        return Hindered(Hindrance.STARTED)
    legs = [replace(leg, pinned=True) for leg in job.legs]
    departures = {leg.depart for leg in legs}
    rest = plan.with_duties([without(plan.duties[source], lambda leg, _: leg.depart in departures, now)])
    duty = rest.duties[target]
    if taken := duty.carrying(legs, now):
        return rest.with_duties([taken])
    if max(leg.load for leg in legs) > duty.vehicle.seats:
        return Hindered(Hindrance.TOO_SMALL)
    if duty.is_away(job.depart, job.end):
        return Hindered(Hindrance.AWAY)
    if plan.site.service.policy == "fleet" and (cleared := cleared_for(duty, legs, now)):
        taken, displaced = cleared
        if placed := place_together(rest.with_duties([taken]), displaced, now):
            return placed
    clashes = in_the_way(duty, legs, now)
    return Hindered(Hindrance.BUSY, clashes[0]) if clashes else Hindered(Hindrance.TOO_FAR)
