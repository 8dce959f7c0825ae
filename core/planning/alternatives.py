"""Why a request does not fit, and what would."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from enum import StrEnum
from itertools import islice

from core.planning.chains import Chains
from core.planning.gaps import Gaps
from core.planning.model import Request
from core.planning.offers import make_offer, wanted_departure, way_out, window
from core.planning.plan import DayPlan


class Cause(StrEnum):
    CLOSED = "closed"
    TOO_FAR_AHEAD = "too_far_ahead"
    TOO_SOON = "too_soon"
    OUTSIDE_HOURS = "outside_hours"
    TOO_MANY = "too_many"
    NOT_TOGETHER = "not_together"
    NO_RETURN = "no_return"
    NO_VEHICLE = "no_vehicle"


def cause_of_refusal(plan: DayPlan, request: Request, now: int) -> Cause:
    site, service = plan.site, plan.site.service
    if _too_many(plan, request):
        return Cause.TOO_MANY
    slots = window(site, request, now)
    if not slots:
        too_soon = wanted_departure(site, request) < now + service.notice_minutes + service.slot_minutes
        return Cause.TOO_SOON if too_soon else Cause.OUTSIDE_HOURS
    length = site.roads.direct[request.origin, request.destination]
    if request.dwell is not None:
        length += request.dwell + site.roads.direct[request.destination, request.final or request.origin]
    if slots[0] + length > service.closes:
        return Cause.OUTSIDE_HOURS
    if request.together and make_offer(plan, replace(request, together=False), now):
        return Cause.NOT_TOGETHER
    if request.dwell is not None and make_offer(plan, replace(request, dwell=None), now):
        return Cause.NO_RETURN
    return Cause.NO_VEHICLE


def nearest_times(plan: DayPlan, request: Request, now: int, each_side: int = 2) -> list[int]:
    """The nearest departures before and after the wanted one at which the whole request fits."""
    if _too_many(plan, request):
        return []
    service = plan.site.service
    wanted = wanted_departure(plan.site, request)
    earlier = reversed(service.slots(now + service.notice_minutes, wanted - 1))
    later = service.slots(max(wanted, now + service.notice_minutes), service.closes)
    sides = (islice(_bookable(plan, request, slots, now), each_side) for slots in (earlier, later))
    return sorted(slot for side in sides for slot in side)


def times_in_window(plan: DayPlan, request: Request, now: int) -> list[int]:
    return list(_bookable(plan, request, window(plan.site, replace(request, exact=False), now), now))


def _bookable(plan: DayPlan, request: Request, slots: Iterable[int], now: int) -> Iterator[int]:
    """On a full day most slots are hopeless, and seeing that is far quicker than planning them."""
    chains, direct = Chains(Gaps(plan, now)), plan.site.roads.direct
    passage = way_out(plan.site, request, [])
    route = request.origin, request.destination
    # A one-way rider can also join a leg in the middle of a job.
    joinable = {leg.depart for duty in plan.duties.values() for leg in duty.by_route.get(route, ())}
    for slot in slots:
        legs = passage.legs(direct, slot, 1)
        hopeful = (slot in joinable and not passage.onward) or chains.could_admit(legs, sharing=True)
        if hopeful and make_offer(plan, request.at(slot), now):
            yield slot


def _too_many(plan: DayPlan, request: Request) -> bool:
    return request.passengers > sum(vehicle.seats for vehicle in plan.site.vehicles)
