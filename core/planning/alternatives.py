"""Why a request does not fit, and what would."""

from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from itertools import islice

from core.planning.candidates import could_share
from core.planning.model import Request
from core.planning.moves import chains_around
from core.planning.offers import make_offer, stays, wanted_departure, way_out, window
from core.planning.plan import Plan
from core.planning.room import seat_plainly
from core.site.roads import ELSEWHERE

ACROSS_DAYS = 180  # minutes around the wanted time in which the service days next to its own count too


class Cause(StrEnum):
    CLOSED = "closed"
    TOO_FAR_AHEAD = "too_far_ahead"
    TOO_SOON = "too_soon"
    OUTSIDE_HOURS = "outside_hours"
    TOO_MANY = "too_many"
    NOT_TOGETHER = "not_together"
    NO_RETURN = "no_return"
    NO_VEHICLE = "no_vehicle"


def cause_of_refusal(plan: Plan, request: Request) -> Cause:
    site, service = plan.site, plan.site.service
    if request.passengers > sum(vehicle.seats for vehicle in site.vehicles):
        return Cause.TOO_MANY
    slots = window(site, request, plan.now)
    if not slots:
        too_soon = wanted_departure(site, request) < plan.now + service.notice_minutes + service.slot_minutes
        return Cause.TOO_SOON if too_soon else Cause.OUTSIDE_HOURS
    if not site.calendar.is_open(slots[0], slots[0] + _length(plan, request)):
        return Cause.OUTSIDE_HOURS
    if request.together and make_offer(plan, replace(request, together=False)):
        return Cause.NOT_TOGETHER
    one_way = replace(request, dwell=None, back_at=None)
    if request.stays and request.destination != ELSEWHERE and make_offer(plan, one_way):
        return Cause.NO_RETURN
    return Cause.NO_VEHICLE


def _length(plan: Plan, request: Request) -> int:
    return sum(plan.site.roads.direct[route] for route in request.routes) + sum(stays(plan.site, request))


def nearest_times(plan: Plan, request: Request, each_side: int = 2) -> list[int]:
    """The nearest departures before and after the wanted one at which the whole request fits."""
    if _too_many(plan, request):
        return []
    calendar, wanted = plan.site.calendar, wanted_departure(plan.site, request)
    opens, closes = calendar.hours(calendar.service_day(request.time))
    soonest = max(plan.now + plan.site.service.notice_minutes, min(opens, wanted - ACROSS_DAYS))
    earlier = calendar.slots(soonest, wanted - 1)[::-1]
    later = calendar.slots(max(wanted, soonest), max(closes, wanted + ACROSS_DAYS))
    sides = (islice(_bookable(plan, request, slots), each_side) for slots in (earlier, later))
    return sorted(slot for side in sides for slot in side)


def times_in_window(plan: Plan, request: Request) -> list[int]:
    return list(_bookable(plan, request, window(plan.site, replace(request, exact=False), plan.now)))


def _bookable(plan: Plan, request: Request, slots: list[int]) -> Iterator[int]:
    """On a full day most slots are hopeless, and seeing that is far quicker than planning them."""
    if not slots or not plan.pool:
        return
    shortest = request if request.back_at is None else replace(request, dwell=None)
    passage = way_out(plan.site, shortest.at(slots[0]), slots)
    chains = chains_around(plan, passage)
    for slot in slots:
        legs = passage.legs(plan.site.roads.direct, slot)
        hopeful = plan.site.calendar.is_open(slot, legs[-1].arrive) and (
            chains.could_admit(legs, sharing=True) or could_share(chains.gaps, passage, slot)
        )
        if hopeful and make_offer(plan, request.at(slot), seat=seat_plainly):
            yield slot


def _too_many(plan: Plan, request: Request) -> bool:
    return request.passengers > sum(duty.vehicle.seats for duty in plan.pool)
