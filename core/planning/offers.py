"""Answering a request."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from core.config import Site
from core.planning.model import Part, Passage, Request, Share
from core.planning.placing import place
from core.planning.plan import DayPlan, shares_in


@dataclass(frozen=True)
class Offer:
    """The plan as it would become, and the request's seats in it."""

    plan: DayPlan
    shares: list[Share]

    def departures(self, part: Part) -> list[int]:
        """One for each vehicle."""
        return [share.leg.depart for share in self.shares if share.seats.part is part]


def wanted_departure(site: Site, request: Request) -> int:
    travel = site.roads.direct[request.origin, request.destination]
    return request.time - travel if request.arrive_by else request.time


def window(site: Site, request: Request, now: int) -> range:
    """The slots in which the request may leave."""
    service = site.service
    wanted = wanted_departure(site, request)
    # A time between two slots must reach one of them, however small the window.
    reach = 0 if request.exact else max(service.window_minutes, service.slot_minutes // 2)
    if request.arrive_by:
        first, last = wanted - max(reach, service.slot_minutes - 1), wanted
    else:
        first, last = wanted - reach, wanted + reach
    return service.slots(max(first, now + service.notice_minutes), last)


def car_waits(site: Site, request: Request) -> bool:
    release = site.service.release_after_minutes
    return request.dwell is not None and (release is None or request.dwell <= release)


def make_offer(
    plan: DayPlan,
    request: Request,
    now: int,
    only_out: Sequence[int] | None = None,
    only_back: Sequence[int] | None = None,
) -> Offer | None:
    """The best way to serve the request. `only_out` and `only_back` hold it to times already quoted."""
    site = plan.site
    slots = [slot for slot in window(site, request, now) if only_out is None or slot in only_out]
    route = request.origin, request.destination
    wanted = wanted_departure(site, request)
    out = Passage(
        request.booking, Part.OUTBOUND, *route, request.passengers, wanted, slots, None, request.together
    )
    if request.dwell is None:
        return _offer(plan, place(plan, out, now), request)
    dwell, final = site.service.whole_slots(request.dwell), request.final or request.origin
    if car_waits(site, request):
        return _offer(plan, place(plan, replace(out, onward=(dwell, final)), now), request)

    # The best way out may leave no way back where another slot would.
    one_by_one = [[slot] for slot in sorted(slots, key=lambda slot: abs(slot - wanted))] if slots[1:] else []
    for tried in (slots, *one_by_one):
        there = _offer(plan, place(plan, replace(out, slots=tried), now), request)
        if there is None and tried is slots:
            return None
        if there is None:
            continue
        ready = there.shares[-1].leg.arrive + dwell
        later = site.service.slots(ready, ready + site.service.window_minutes)
        later_slots = [slot for slot in later if only_back is None or slot in only_back]
        back = replace(
            out, part=Part.RETURN, origin=out.destination, destination=final, wanted=ready, slots=later_slots
        )
        if offer := _offer(plan, place(there.plan, back, now), request):
            return offer
    return None


def _offer(before: DayPlan, after: DayPlan | None, request: Request) -> Offer | None:
    if after is None:
        return None
    shares = shares_in(after.changed_since(before))
    return Offer(after, [share for share in shares if share.seats.booking == request.booking])
