"""Answering a request."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from core.planning import room
from core.planning.lifting import edited
from core.planning.model import OUTBOUND, Passage, Request, Ride, Share, shares_on
from core.planning.placing import nearest_first, place
from core.planning.plan import Plan
from core.planning.room import Seating
from core.site.config import Site
from core.site.roads import ELSEWHERE


@dataclass(frozen=True)
class Offer:
    """The plan as it would become, and the request's rides in it."""

    plan: Plan
    shares: list[Share]


def wanted_departure(site: Site, request: Request) -> int:
    travel = site.roads.direct[request.origin, request.destination]
    return request.time - travel if request.arrive_by else request.time


def window(site: Site, request: Request, now: int) -> list[int]:
    """The slots in which the request may leave."""
    service = site.service
    wanted = wanted_departure(site, request)
    # A time between two slots must reach one of them, however small the window.
    reach = 0 if request.exact else max(service.window_minutes, service.slot_minutes // 2)
    if request.arrive_by:
        first, last = wanted - max(reach, service.slot_minutes - 1), wanted
    else:
        first, last = wanted - reach, wanted + reach
    return site.calendar.slots(max(first, now + service.notice_minutes), last)


def stays(site: Site, request: Request) -> list[int]:
    """In whole slots. An errand's is what its two drives leave, and it takes at least the direct drive."""
    minutes = [site.service.whole_slots(stay) for stay in request.stays]
    if request.destination != ELSEWHERE:
        return minutes
    kept = max(minutes[0], site.roads.direct[request.origin, request.final or request.origin])
    return [max(kept - 2 * site.service.slot_minutes, 0)]


def _car_waits(site: Site, request: Request, after_part: int) -> bool:
    release, stay = site.service.release_after_minutes, request.stays[after_part : after_part + 1]
    return bool(stay) and (release is None or stay[0] <= release or request.destination == ELSEWHERE)


def way_out(site: Site, request: Request, slots: Sequence[int]) -> Passage:
    passage = _passage(site, request, OUTBOUND, wanted_departure(site, request), slots)
    return replace(passage, deadline=request.time) if request.arrive_by else passage


def _passage(site: Site, request: Request, first: int, departs: int, slots: Sequence[int]) -> Passage:
    """That part, and those after it for which the car waits."""
    detour, rides = 0 if request.destination == ELSEWHERE else site.service.detour, []
    for part, route in list(enumerate(request.routes))[first:]:
        arrives, waits = departs + site.roads.direct[route], _car_waits(site, request, part)
        # A detour must not shorten the stay after it, so it needs a later way on: one of `longer`.
        latest = arrives if waits else arrives + detour
        rides.append(Ride(request.booking, part, request.passengers, *route, departs, latest, part > first))
        if not waits:
            break
        departs = arrives + stays(site, request)[part]
    longer = range(0, detour + 1, site.service.slot_minutes) if len(rides) > 1 else (0,)
    return Passage(tuple(rides), slots, request.together, longer=longer)


def make_offer(
    plan: Plan,
    request: Request,
    only_out: Sequence[int] | None = None,
    only_back: Sequence[int] | None = None,
    seat: Seating = room.seat,
) -> Offer | None:
    """The best way to serve the request. `only_out` and `only_back` hold it to times already quoted."""
    site = plan.site
    slots = [slot for slot in window(site, request, plan.now) if only_out is None or slot in only_out]
    out = way_out(site, request, slots)
    if request.back_at is not None:
        tries = (
            make_offer(plan, each, [slot], only_back, seat)
            for slot, each in _back_on_time(site, request, out)
        )
        return next(filter(None, tries), None)
    if only_out and only_back and len(out.rides) > 1:
        spans = {back - there for there, back in zip(only_out, only_back, strict=False)}
        longer = [n for n in out.longer if out.rides[1].departs + n - out.wanted in spans]
        out = replace(out, longer=longer or [0])
    served = _served(plan, request, out, only_back, seat)
    if not served and len(out.rides) < len(request.routes) and site.service.policy == "fleet":
        # The way out that `fleet` prefers may block a way back that `priority` would have left open.
        served = _served(plan, request, out, only_back, partial(place, policy="priority"))
    return _offer(plan, served, request)


def _back_on_time(site: Site, request: Request, out: Passage) -> Iterator[tuple[int, Request]]:
    """For each slot, the request whose stay then ends at the time that they gave."""
    back_at = site.calendar.next_slot(request.back_at or 0)
    for slot in nearest_first(out):
        if (dwell := back_at - slot - site.roads.direct[request.routes[0]]) >= 0:
            yield slot, replace(request, dwell=dwell, back_at=None)


def _served(
    plan: Plan, request: Request, passage: Passage, only_back: Sequence[int] | None, seat: Seating
) -> Plan | None:
    """The passage and all after it, or nothing."""
    site, part = plan.site, passage.rides[-1].part
    if part == len(request.stays):
        return seat(plan, passage)
    for there in _ways_out(plan, passage, request, seat):
        arriving = [share for share in there.shares if share.ride.part == part]
        ready = max(share.arrive for share in arriving) + stays(site, request)[part]
        later = site.calendar.slots(ready, ready + site.service.window_minutes)
        onward = _passage(
            site, request, part + 1, ready, [s for s in later if not only_back or s in only_back]
        )
        if served := _served(_arriving_together(there.plan, arriving), request, onward, only_back, seat):
            return served
    return None


def _ways_out(plan: Plan, out: Passage, request: Request, seat: Seating) -> Iterator[Offer]:
    """The best, and then the best at each slot, since the first may leave no way back."""
    best = _offer(plan, seat(plan, out), request)
    if best is None:
        return
    yield best
    if len(out.slots) > 1 and out.first.part == OUTBOUND:
        for slot in nearest_first(out):
            if there := _offer(plan, seat(plan, replace(out, slots=[slot])), request):
                yield there


def _arriving_together(plan: Plan, shares: list[Share]) -> Plan:
    """No later stop may shorten their stay."""
    minute = max(share.arrive for share in shares)
    return plan.with_duties(
        edited(plan.duties[vehicle], {ride: ride._replace(latest=minute)}, plan.now)
        for vehicle, ride, _ in shares
        if ride.latest > minute
    )


def _offer(before: Plan, after: Plan | None, request: Request) -> Offer | None:
    if after is None:
        return None
    shares = [
        share
        for duty in after.changed_since(before)
        for job in duty.jobs
        if any(ride.booking == request.booking for ride in job.rides)
        for share in shares_on(duty.vehicle.name, job.legs)
        if share.ride.booking == request.booking
    ]
    return Offer(after, sorted(shares, key=lambda share: share.depart))
