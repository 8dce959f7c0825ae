"""What an accepted request is owed, checked apart from the planner."""

from itertools import pairwise

from core.planning.actions.requests import Request
from core.planning.schedule.model import Share
from core.planning.schedule.plan import Plan
from core.site.config import Site


def broken_promises(plan: Plan, request: Request, asked_at: int) -> list[str]:
    """Where the plan fails a request that it accepted at minute `asked_at` and that nobody has changed."""
    site, service = plan.site, plan.site.service
    shares = plan.shares(request.booking)
    parts = [[share for share in shares if share.ride.part == part] for part in range(len(request.routes))]
    out = parts[0]
    drive = plan.roads.cautious.minutes
    wanted = request.time - request.arrive_by * drive(request.origin, request.destination, out[0].depart)
    reach = 0 if request.exact else max(service.window_minutes, service.slot_minutes - 1)
    party = [sum(share.ride.passengers for share in part) == request.passengers for part in parts]
    driven = [{(share.legs[0].origin, share.legs[-1].destination) for share in part} for part in parts]
    spare = max(service.detour, plan.roads.has_margins * (service.slot_minutes - 1))
    rules = {
        "everybody leaves": party[0],
        "on the route": all(found <= {route} for found, route in zip(driven, request.routes, strict=True)),
        "as promised": all(s.depart == s.ride.departs and s.arrive <= s.ride.latest for s in shares),
        "within the window": all(abs(share.depart - wanted) <= reach for share in out),
        "within the detour": all(
            s.ride.latest - s.depart <= drive(s.ride.origin, s.ride.destination, s.depart) + spare
            for s in shares
            if not request.errand
        ),
        "non-stop": bool(service.detour) or all(len(share.legs) == 1 for share in shares),
        "in time": not request.arrive_by or all(share.ride.latest <= request.time for share in out),
        "with notice": all(share.depart >= asked_at + service.notice_minutes for share in out),
        "on a slot": all(
            site.calendar.slots(share.depart, share.depart) for share in shares if not share.ride.awaited
        ),
        "everybody returns": all(party[1:]) and len(shares) == sum(map(len, parts)),
        "back after the dwell": not all(parts) or _stays_as_asked(plan, request, parts, spare),
        "alone on an errand": not request.errand or _keeps_the_car(request, out),
    }
    return [f"booking {request.booking}: not {rule}" for rule, holds in rules.items() if not holds]


def _keeps_the_car(request: Request, shares: list[Share]) -> bool:
    alone = all(len(leg.rides) == 1 for share in shares for leg in share.legs)
    return alone and all(s.arrive >= (request.back_at or s.depart + request.errand) for s in shares)


def _stays_as_asked(plan: Plan, request: Request, parts: list[list[Share]], spare: int) -> bool:
    site, stays, leaves = plan.site, list(request.stays), parts[0][0].depart
    if request.back_at is not None:
        arrives = leaves + plan.roads.cautious.minutes(*request.routes[0], leaves)
        stays[0] = site.calendar.next_slot(request.back_at) - arrives
    pairs = zip(stays, pairwise(parts), strict=True)
    return all(_returns_on_time(site, stay, *pair, spare) for stay, pair in pairs)


def _returns_on_time(site: Site, dwell: int, out: list[Share], back: list[Share], spare: int) -> bool:
    """On the cautious clock, which is the expected one where there are no margins."""
    service = site.service
    stay = max(dwell if service.policy == "fleet" else service.whole_slots(dwell), service.stop_minutes)
    if service.release_after_minutes is None or dwell <= service.release_after_minutes:
        waits = {share.vehicle: share.depart for share in back if share.ride.awaited}
        return all(
            0 <= waits.get(s.vehicle, 0) - min(s.stops[-1].arrives_by, s.ride.latest) - stay <= spare
            for s in out
        )
    ready = max(min(share.stops[-1].arrives_by, share.ride.latest) for share in out) + stay
    latest = ready + max(service.window_minutes, service.slot_minutes - 1) + spare
    return all(ready <= share.depart <= latest for share in back)
