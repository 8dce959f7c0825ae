"""Why a request does not fit, and what would."""

from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from itertools import islice

from core.planning.actions.offers import fits_without_ejecting, make_offer
from core.planning.actions.requests import Request, find_wanted, list_window, make_shipment
from core.planning.schedule.plan import Plan
from core.planning.search.budget import FOR_A_REQUEST, Budget, has_large_fleet
from core.planning.search.chains import LONGEST_CHAIN, Chains
from core.planning.search.gaps import Gaps
from core.planning.search.insertion import list_insertions
from core.planning.search.moves import get_chains
from core.planning.search.shipment import Shipment
from core.time_slices import yield_slice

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


def explain_refusal(plan: Plan, request: Request) -> Cause:
    """Return why the request was refused."""
    site, service = plan.site, plan.site.service
    if request.passengers > sum(vehicle.seats for vehicle in site.vehicles):
        return Cause.TOO_MANY
    slots = list_window(plan, request)
    if not slots:
        too_soon = find_wanted(plan, request) < plan.now + service.notice_minutes + service.slot_minutes
        return Cause.TOO_SOON if too_soon else Cause.OUTSIDE_HOURS
    if not site.calendar.is_open(slots[0], _find_end(plan, request, slots[0])):
        return Cause.OUTSIDE_HOURS
    if request.together and _fits(plan, replace(request, together=False)):
        return Cause.NOT_TOGETHER
    if request.stays and _fits(plan, replace(request, dwell=None, back_at=None)):
        return Cause.NO_RETURN
    return Cause.NO_VEHICLE


def _find_end(plan: Plan, request: Request, minute: int) -> int:
    """Return when the whole trip is over, at the earliest, if it leaves at that minute."""
    for route, stay in zip(request.routes, (*request.stays, 0), strict=True):
        minute += max(plan.roads.cautious.minutes(*route, minute), request.errand or 0)
        minute += plan.site.service.whole_slots(stay)
    return minute


def find_nearest_times(plan: Plan, request: Request, each_side: int = 2) -> list[int]:
    """Find the nearest departures before and after the wanted one at which the whole request fits."""
    if request.passengers > sum(schedule.vehicle.seats for schedule in plan.pool):
        return []
    calendar, wanted = plan.site.calendar, find_wanted(plan, request)
    opens, closes = calendar.hours(calendar.service_day(request.time))
    soonest = max(plan.now + plan.site.service.notice_minutes, min(opens, wanted - ACROSS_DAYS))
    earlier = calendar.slots(soonest, wanted - 1)[::-1]
    later = calendar.slots(max(wanted, soonest), max(closes, wanted + ACROSS_DAYS))
    sides = (islice(_find_bookable(plan, request, slots), each_side) for slots in (earlier, later))
    return sorted(slot for side in sides for slot in side)


def find_times_in_window(plan: Plan, request: Request) -> list[int]:
    return list(_find_bookable(plan, request, list_window(plan, replace(request, exact=False))))


def _find_bookable(plan: Plan, request: Request, slots: list[int]) -> Iterator[int]:
    """Yield the slots at which the request fits. Quick bounds rule most out before any planning."""
    shortest = (
        request if request.back_at is None else replace(request, dwell=None, errand=request.errand and 1)
    )
    budget = Budget(0 if has_large_fleet(plan) else FOR_A_REQUEST)
    for slot in slots if plan.pool else ():
        yield_slice()
        shipment = make_shipment(plan, shortest.at(slot), [slot])
        if shipment.options and _is_bookable(plan, request.at(slot), shipment, budget):
            yield slot


def _is_bookable(plan: Plan, request: Request, shipment: Shipment, budget: Budget) -> bool:
    """Search without ejecting, and then with it while the budget lasts. Skip a search that cannot succeed."""
    chains = get_chains(plan, Gaps.around(plan, shipment), shipment)
    if _might_fit(plan, chains, shipment) and fits_without_ejecting(plan, request):
        return True
    if not (budget and _might_fit_by_ejecting(chains, shipment)):
        return False
    return bool(make_offer(plan, request, budget=budget))


def _might_fit(plan: Plan, chains: Chains, shipment: Shipment) -> bool:
    """Return False only if the shipment, which has one departure, cannot fit with nobody ejected."""
    gaps, options = chains.gaps, shipment.options
    if chains.could_admit(options[0], sharing=True, longest=LONGEST_CHAIN):
        return True
    return any(
        list_insertions(gaps.schedules[vehicle], options[which], plan.now, shipment.leeway)
        for which, vehicle in gaps.list_passing(options)
    )


def _might_fit_by_ejecting(chains: Chains, shipment: Shipment) -> bool:
    """Tell whether a chain of any length could free a vehicle for the shipment, or one passes its stops."""
    options = shipment.options
    return chains.could_admit(options[0], sharing=True) or bool(chains.gaps.list_passing(options))


def _fits(plan: Plan, request: Request) -> bool:
    """Try the cheap search first, and then the full one, which ejects riders."""
    return fits_without_ejecting(plan, request) or bool(make_offer(plan, request))
