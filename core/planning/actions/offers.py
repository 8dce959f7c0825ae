"""Answering a request."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from core.planning.actions.requests import Request, count_stay, list_window, make_shipment
from core.planning.schedule.evaluator import NO_MARGINS, WITH_MARGINS, Leeway
from core.planning.schedule.model import OUTBOUND, ScheduledRide, list_scheduled_rides
from core.planning.schedule.plan import Plan
from core.planning.search.budget import FOR_A_REQUEST, Budget, has_large_fleet
from core.planning.search.placement import place
from core.planning.search.reinsertion import seat
from core.planning.search.removal import edit
from core.planning.search.shipment import Shipment

Seating = Callable[[Plan, Shipment], Plan | None]


@dataclass(frozen=True)
class Offer:
    """The plan as it would become, and the request's rides in it."""

    plan: Plan
    scheduled_rides: list[ScheduledRide]


def make_offer(
    plan: Plan,
    request: Request,
    only_out: Sequence[int] | None = None,
    only_back: Sequence[int] | None = None,
    budget: Budget | None = None,
) -> Offer | None:
    """Find the best way to serve the request. `only_out` and `only_back` hold it to times already quoted.

    A tight fit beats a refusal. So if no vehicle has the margins to spare, the expected times must do.
    """
    leeways = (WITH_MARGINS, NO_MARGINS) if plan.roads.has_margins else (WITH_MARGINS,)
    budget = Budget(FOR_A_REQUEST) if budget is None else budget
    return _offer_with(leeways, plan, request, only_out, only_back, budget)


def fits_without_ejecting(plan: Plan, request: Request) -> bool:
    """Tell whether the request fits with nobody ejected, however tightly. This is cheaper than an offer."""
    # Roads without margins are as tight either way, and this shares the work of an offer's search.
    leeway = NO_MARGINS if plan.roads.has_margins else WITH_MARGINS
    return bool(_offer_with([leeway], plan, request, None, None, Budget(0)))


def _offer_with(
    leeways: Sequence[Leeway],
    plan: Plan,
    request: Request,
    only_out: Sequence[int] | None,
    only_back: Sequence[int] | None,
    budget: Budget,
) -> Offer | None:
    slots = [slot for slot in list_window(plan, request) if only_out is None or slot in only_out]
    if request.back_at is not None:
        tries = (
            _offer_with(leeways, plan, each, [slot], only_back, budget)
            for slot, each in _list_stays_until(plan, request, slots)
        )
        return next(filter(None, tries), None)
    for leeway in leeways:
        out = make_shipment(plan, request, slots, leeway)
        may_eject = leeway == leeways[-1] or not has_large_fleet(plan)
        if offer := _offer_shipment(plan, request, out, only_back, budget if may_eject else Budget(0)):
            return offer
    return None


def _offer_shipment(
    plan: Plan, request: Request, out: Shipment, only_back: Sequence[int] | None, budget: Budget
) -> Offer | None:
    if not out.options:
        return None
    if quoted := tuple(
        o for o in out.options if len(o.rides) > 1 and o.rides[1].departs in (only_back or ())
    ):
        out = replace(out, options=quoted)
    served = _serve(plan, request, out, only_back, partial(seat, budget=budget))
    if not served and len(out.options[0].rides) < len(request.routes) and plan.site.service.policy == "fleet":
        # The way out that `fleet` prefers may block a way back that `priority` would have left open.
        served = _serve(plan, request, out, only_back, partial(place, budget=budget, policy="priority"))
    return _find_offer(plan, served, request)


def _list_stays_until(plan: Plan, request: Request, slots: list[int]) -> Iterator[tuple[int, Request]]:
    """Yield each slot, nearest first, with the request whose stay then ends at the time that they gave."""
    back_at = plan.site.calendar.next_slot(request.back_at or 0)
    for option in make_shipment(
        plan, replace(request, dwell=None, errand=request.errand and 1), slots
    ).departures:
        if request.errand and back_at > option.depart:
            yield option.depart, replace(request, errand=back_at - option.depart, back_at=None)
        elif not request.errand and (dwell := back_at - option.depart - option.rides[0].drive) >= 0:
            yield option.depart, replace(request, dwell=dwell, back_at=None)


def _serve(
    plan: Plan, request: Request, shipment: Shipment, only_back: Sequence[int] | None, seating: Seating
) -> Plan | None:
    """Seat the shipment and all the parts after it, or nothing."""
    if not shipment.options:
        return None
    site, part = plan.site, shipment.options[0].rides[-1].part
    if part == len(request.stays):
        return seating(plan, shipment)
    for there in _find_ways_out(plan, shipment, request, seating):
        arriving = [scheduled for scheduled in there.scheduled_rides if scheduled.ride.part == part]
        arrives = max(min(scheduled.stops[-1].arrives_by, scheduled.ride.latest) for scheduled in arriving)
        ready = arrives + count_stay(plan, request, part)
        # As for the way out, the window reaches a slot however small it is.
        later = site.calendar.slots(
            ready, max(ready + site.service.window_minutes, site.calendar.next_slot(ready))
        )
        fixed = _promise_arrival(there.plan, arriving, arrives)
        slots = [slot for slot in later if not only_back or slot in only_back]
        onward = make_shipment(fixed, request, slots, shipment.leeway, part + 1, ready)
        if served := _serve(fixed, request, onward, only_back, seating):
            return served
    return None


def _find_ways_out(plan: Plan, out: Shipment, request: Request, seating: Seating) -> Iterator[Offer]:
    """Yield the best, and then the best at each slot, since the first may leave no way back."""
    best = _find_offer(plan, seating(plan, out), request)
    if best is None:
        return
    yield best
    if len(out.departures) > 1 and out.options[0].rides[0].part == OUTBOUND:
        for option in out.departures:
            if there := _find_offer(plan, seating(plan, out.restrict_to_departure(option.depart)), request):
                yield there


def _promise_arrival(plan: Plan, scheduled_rides: list[ScheduledRide], minute: int) -> Plan:
    """Make that minute their latest arrival, so that no later stop shortens their stay."""
    return plan.with_schedules(
        edit(plan.schedules[vehicle], {ride.id: ride._replace(latest=minute)}, plan.now)
        for vehicle, ride, _ in scheduled_rides
        if ride.latest > minute
    )


def _find_offer(before: Plan, after: Plan | None, request: Request) -> Offer | None:
    if after is None:
        return None
    scheduled_rides = [
        scheduled
        for schedule in after.changed_since(before)
        if request.booking in schedule.bookings_ahead
        for scheduled in list_scheduled_rides(schedule.vehicle.name, schedule.ahead, [request.booking])
    ]
    return Offer(after, sorted(scheduled_rides, key=lambda scheduled: scheduled.depart))
