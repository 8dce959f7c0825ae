"""What an accepted request is owed, checked apart from the planner."""

from itertools import pairwise

from core.planning.actions.requests import Request
from core.planning.schedule.model import ScheduledRide
from core.planning.schedule.plan import Plan
from core.site.config import Site


def broken_promises(plan: Plan, request: Request, asked_at: int) -> list[str]:
    """Where the plan fails a request that it accepted at minute `asked_at` and that nobody has changed."""
    site, service = plan.site, plan.site.service
    scheduled_rides = plan.list_rides(request.booking)
    parts = [
        [scheduled for scheduled in scheduled_rides if scheduled.ride.part == part]
        for part in range(len(request.routes))
    ]
    out = parts[0]
    drive = plan.roads.cautious.minutes
    wanted = request.time - request.arrive_by * drive(request.origin, request.destination, out[0].depart)
    reach = 0 if request.exact else max(service.window_minutes, service.slot_minutes - 1)
    party = [sum(scheduled.ride.passengers for scheduled in part) == request.passengers for part in parts]
    driven = [
        {(scheduled.legs[0].origin, scheduled.legs[-1].destination) for scheduled in part} for part in parts
    ]
    spare = max(service.detour, plan.roads.has_margins * (service.slot_minutes - 1))
    rules = {
        "everybody leaves": party[0],
        "on the route": all(found <= {route} for found, route in zip(driven, request.routes, strict=True)),
        "as promised": all(s.depart == s.ride.departs and s.arrive <= s.ride.latest for s in scheduled_rides),
        "within the window": all(abs(scheduled.depart - wanted) <= reach for scheduled in out),
        "within the detour": all(
            s.ride.latest - s.depart <= drive(s.ride.origin, s.ride.destination, s.depart) + spare
            for s in scheduled_rides
            if not request.errand
        ),
        "non-stop": bool(service.detour) or all(len(scheduled.legs) == 1 for scheduled in scheduled_rides),
        "in time": not request.arrive_by or all(scheduled.ride.latest <= request.time for scheduled in out),
        "with notice": all(scheduled.depart >= asked_at + service.notice_minutes for scheduled in out),
        "on a slot": all(
            site.calendar.slots(scheduled.depart, scheduled.depart)
            for scheduled in scheduled_rides
            if not scheduled.ride.awaited
        ),
        "everybody returns": all(party[1:]) and len(scheduled_rides) == sum(map(len, parts)),
        "back after the dwell": not all(parts) or _stays_as_asked(plan, request, parts, spare),
        "alone on an errand": not request.errand or _keeps_the_car(request, out),
    }
    return [f"booking {request.booking}: not {rule}" for rule, holds in rules.items() if not holds]


def _keeps_the_car(request: Request, scheduled_rides: list[ScheduledRide]) -> bool:
    alone = all(len(leg.rides) == 1 for scheduled in scheduled_rides for leg in scheduled.legs)
    return alone and all(s.arrive >= (request.back_at or s.depart + request.errand) for s in scheduled_rides)


def _stays_as_asked(plan: Plan, request: Request, parts: list[list[ScheduledRide]], spare: int) -> bool:
    site, stays, leaves = plan.site, list(request.stays), parts[0][0].depart
    if request.back_at is not None:
        arrives = leaves + plan.roads.cautious.minutes(*request.routes[0], leaves)
        stays[0] = site.calendar.next_slot(request.back_at) - arrives
    pairs = zip(stays, pairwise(parts), strict=True)
    return all(_returns_on_time(site, stay, *pair, spare) for stay, pair in pairs)


def _returns_on_time(
    site: Site, dwell: int, out: list[ScheduledRide], back: list[ScheduledRide], spare: int
) -> bool:
    """On the cautious clock, which is the expected one where there are no margins."""
    service = site.service
    stay = max(dwell if service.policy == "fleet" else service.whole_slots(dwell), service.stop_minutes)
    if service.release_after_minutes is None or dwell <= service.release_after_minutes:
        waits = {scheduled.vehicle: scheduled.depart for scheduled in back if scheduled.ride.awaited}
        return all(
            0 <= waits.get(s.vehicle, 0) - min(s.stops[-1].arrives_by, s.ride.latest) - stay <= spare
            for s in out
        )
    ready = max(min(scheduled.stops[-1].arrives_by, scheduled.ride.latest) for scheduled in out) + stay
    latest = ready + max(service.window_minutes, service.slot_minutes - 1) + spare
    return all(ready <= scheduled.depart <= latest for scheduled in back)
