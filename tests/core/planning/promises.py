"""What an accepted request is owed, checked apart from the planner."""

from itertools import pairwise

from core.planning.model import Request, Share
from core.planning.plan import Plan
from core.site.config import Site
from core.site.roads import ELSEWHERE


def broken_promises(plan: Plan, request: Request, asked_at: int) -> list[str]:
    """Where the plan fails a request that it accepted at minute `asked_at` and that nobody has changed."""
    site, service = plan.site, plan.site.service
    shares = plan.shares(request.booking)
    parts = [[share for share in shares if share.ride.part == part] for part in range(len(request.routes))]
    out = parts[0]
    wanted = request.time - request.arrive_by * site.roads.direct[request.origin, request.destination]
    reach = 0 if request.exact else max(service.window_minutes, service.slot_minutes - 1)
    party = [sum(share.ride.passengers for share in part) == request.passengers for part in parts]
    driven = [{(share.legs[0].origin, share.legs[-1].destination) for share in part} for part in parts]
    rules = {
        "everybody leaves": party[0],
        "on the route": all(found <= {route} for found, route in zip(driven, request.routes, strict=True)),
        "as promised": all(s.depart == s.ride.departs and s.arrive <= s.ride.latest for s in shares),
        "within the window": all(abs(share.depart - wanted) <= reach for share in out),
        "within the detour": all(
            s.ride.latest - s.depart <= site.roads.direct[s.ride.origin, s.ride.destination] + service.detour
            for s in shares
        ),
        "non-stop": bool(service.detour) or all(len(share.legs) == 1 for share in shares),
        "in time": not request.arrive_by or all(share.ride.latest <= request.time for share in out),
        "with notice": all(share.depart >= asked_at + service.notice_minutes for share in out),
        "on a slot": all(site.calendar.slots(share.depart, share.depart) for share in shares),
        "everybody returns": all(party[1:]) and len(shares) == sum(map(len, parts)),
        "back after the dwell": not all(parts) or _stays_as_asked(site, request, parts),
    }
    return [f"booking {request.booking}: not {rule}" for rule, holds in rules.items() if not holds]


def _stays_as_asked(site: Site, request: Request, parts: list[list[Share]]) -> bool:
    if request.destination == ELSEWHERE:
        out, back = parts[0][0], parts[1][0]
        alone = all(len(leg.rides) == 1 for part in parts for share in part for leg in share.legs)
        return alone and back.ride.awaited and back.arrive - out.depart >= request.stays[0]
    stays = list(request.stays)
    if request.back_at is not None:
        stays[0] = (
            site.calendar.next_slot(request.back_at)
            - parts[0][0].depart
            - site.roads.direct[request.routes[0]]
        )
    return all(_returns_on_time(site, stay, *pair) for stay, pair in zip(stays, pairwise(parts), strict=True))


def _returns_on_time(site: Site, dwell: int, out: list[Share], back: list[Share]) -> bool:
    service, stay = site.service, site.service.whole_slots(dwell)
    if service.release_after_minutes is None or dwell <= service.release_after_minutes:
        waits = {share.vehicle: share.depart for share in back if share.ride.awaited}
        return all(0 <= waits.get(s.vehicle, 0) - s.arrive - stay <= service.detour for s in out)
    ready = max(share.arrive for share in out) + stay
    return all(ready <= share.depart <= ready + service.window_minutes + service.detour for share in back)
