"""Changes to rides already booked. None of them costs anybody else their ride."""

from dataclasses import dataclass, replace
from enum import StrEnum

from core.planning.duty import merged
from core.planning.lifting import (
    Which,
    cleared_for,
    emptied,
    in_the_way,
    try_without,
    without,
    without_booking,
)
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
    # A way back that this vehicle does not wait for may be needed by those of the party who did come.
    absent = {(share.leg.depart, share.seats)}
    if share.seats.waits:
        back = duty.legs[duty.legs.index(share.leg) + 1]
        absent.add((back.depart, Seats(booking, share.seats.passengers, Part.RETURN)))

    def theirs(leg: Leg, seats: Seats) -> bool:
        return (leg.depart, seats) in absent

    past = duty.past(now)
    driven = [_driven_without(leg, booking, theirs) for leg in past]
    stayed = None
    if past[-1:] == [share.leg] and len(share.leg.seats) == 1:
        # An empty leg to the pickup must not pass for the beginning of the next job.
        before = driven[:-2] + [replace(leg, stray=not leg.seats) for leg in driven[-2:-1]]
        stayed = try_without(duty, theirs, now, before)
    rest = plan.with_duties([stayed or without(duty, theirs, now, driven)])
    others_came = any(other.seats.part is share.seats.part for other in rest.shares(booking))
    return rest if others_came else cancel(rest, booking, now)


def _driven_without(leg: Leg, booking: int, absent: Which) -> Leg:
    if not leg.seats:
        return leg
    on_board = tuple(seats for seats in leg.seats if not absent(leg, seats))
    others = {seats.booking for seats in on_board} - {booking}
    return replace(leg, seats=on_board, stray=not on_board).waiting_only_for(others)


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
