"""The rules of a plan, checked from its legs alone. Shares no logic with the planner."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from core.planning.duty import Duty
from core.planning.model import Leg, Ride
from core.site.roads import ELSEWHERE


def broken_rules(duties: Iterable[Duty]) -> list[str]:
    """What is wrong with what these duties have still to drive. History is not held to today's config."""
    return [
        f"{duty.vehicle.name}, minute {leg.depart}: {fault}"
        for duty in duties
        for leg, fault in _faults(duty)
    ]


def _faults(duty: Duty) -> Iterator[tuple[Leg, str]]:
    legs = [leg for job in duty.jobs for leg in (*job.approach, *job.legs)]
    station, free = duty.position
    if station not in duty.site.roads.index:
        yield Leg(station, station, free, free), "stands at a station that is gone"
        return
    came = Leg(station, station, free, free, duty.history[-1].rides if duty.history else ())
    boarded = {ride for leg in duty.history[-1:] for ride in leg.rides}
    behind = True  # for as long as the vehicle has had no minute to spare
    for place, (before, leg) in enumerate(pairwise((came, *legs))):
        after = legs[place + 1] if place + 1 < len(legs) else None
        pickup = next((later for later in legs[place:] if later.rides), leg)
        late = any(ride.departs < pickup.depart for ride in pickup.rides if ride not in before.rides)
        behind = late or (behind and leg.depart == before.arrive)
        faults = *_of_driving(duty, before, leg, behind), *_of_riders(before, leg, after, boarded)
        yield from ((leg, fault) for fault in faults)
        boarded.update(leg.rides)


def _of_driving(duty: Duty, before: Leg, leg: Leg, behind: bool) -> Iterator[str]:
    held = any(ride in before.rides or ride.awaited for ride in leg.rides)
    if leg.depart < before.arrive:
        yield "leaves before it is free"
    if leg.origin != before.destination and (held or not _went_home(duty, before, leg)):
        yield "leaves from where the vehicle is not"
    if leg.arrive - leg.depart != duty.site.roads.direct.get((leg.origin, leg.destination)):
        yield "wrong travel time"
    if ELSEWHERE in (leg.origin, leg.destination) and len(leg.rides) > 1:
        yield "shares an errand"
    if leg.origin == leg.destination:
        yield "goes nowhere"
    if sum(ride.passengers for ride in leg.rides) > duty.vehicle.seats:
        yield "more riders than seats"
    # A vehicle that is behind finishes its work, even past the start of a break.
    if not behind and any(duty.away(before.arrive if held else leg.depart, leg.arrive)):
        yield "outside the hours or the shift, or in a break or an outage"
    if (
        leg.origin != duty.vehicle.home
        and not held
        and not behind
        and _went_home(duty, before, leg, surely=True)
    ):
        yield "the day does not start at home"


def _went_home(duty: Duty, before: Leg, leg: Leg, surely: bool = False) -> bool:
    """Whether some time off between the two legs let it drive home, or was `surely` long enough for that."""
    home, roads = duty.vehicle.home, duty.site.roads
    drive = roads.fastest.get((before.destination, home), 0)
    rest = duty.rota.last_rest(before.arrive, leg.depart, roads.farthest[home] if surely else drive)
    in_time = rest is not None and max(rest[0], before.arrive) + drive <= leg.depart
    return in_time and (surely or leg.origin == home)


def _of_riders(before: Leg, leg: Leg, after: Leg | None, boarded: set[Ride]) -> Iterator[str]:
    if not leg.rides and not after:
        yield "an empty leg that nobody needs"
    if len({(ride.booking, ride.part) for ride in leg.rides}) < len(leg.rides):
        yield "carries one party twice"
    for ride in leg.rides:
        if ride.passengers < 1:
            yield "holds seats for nobody"
        if ride not in before.rides:
            if leg.origin != ride.origin or ride in boarded:
                yield "somebody gets on at the wrong place"
            if leg.depart < ride.departs:
                yield "leaves before its promise"
            if ride.awaited and not any(r.booking == ride.booking for r in before.rides):
                yield "the vehicle has not waited for the same people"
        if not (after and ride in after.rides) and leg.destination != ride.destination:
            yield "somebody gets off at the wrong place"


def missed_promises(duties: Iterable[Duty]) -> set[Ride]:
    """The rides that leave after their time, or arrive after their latest."""
    late = set()
    for duty in duties:
        legs = [leg for job in duty.jobs for leg in job.legs]
        before = duty.history[-1].rides if duty.history else ()
        for leg in legs:
            late |= {
                r for r in leg.rides if leg.arrive > r.latest or (r not in before and leg.depart > r.departs)
            }
            before = leg.rides
    return late
