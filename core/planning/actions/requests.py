"""What a rider asks for, and the rides that would serve it at each time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from core.planning.schedule.evaluator import NO_MARGINS, Leeway
from core.planning.schedule.model import OUTBOUND, Ride, Rides
from core.planning.schedule.plan import Plan
from core.planning.search.shipment import Shipment, make_option
from core.site.clock import NEVER


@dataclass(frozen=True, slots=True)
class Request:
    """A dwell makes it a round trip, which may go on `via` further stations and stays.

    `exact` gives up the window; `arrive_by` makes `time` the arrival; `back_at` is when the dwell should end.
    An `errand` keeps the car for that many minutes, and ends at the destination. A change of a booking keeps
    the `ids` of its rides, by part.
    """

    booking: int
    origin: str
    destination: str
    passengers: int
    time: int
    dwell: int | None = None
    final: str | None = None
    together: bool = False
    exact: bool = False
    arrive_by: bool = False
    via: tuple[tuple[str, int], ...] = ()
    back_at: int | None = None
    errand: int | None = None
    ids: tuple[int, ...] = ()

    @property
    def stays(self) -> tuple[int, ...]:
        return () if self.dwell is None else (self.dwell, *(stay for _, stay in self.via))

    @property
    def routes(self) -> list[tuple[str, str]]:
        """The origin and the destination of each part."""
        places = (
            self.origin,
            self.destination,
            *(station for station, _ in self.via),
            self.final or self.origin,
        )
        return list(pairwise(places))[: len(self.stays) + 1]

    def at(self, depart: int) -> "Request":
        return replace(self, time=depart, exact=True, arrive_by=False)


def find_wanted(plan: Plan, request: Request) -> int:
    """Return the minute at which the rider would like to leave."""
    if not request.arrive_by:
        return request.time
    return plan.roads.cautious.latest_start(request.origin, request.destination, request.time)


def list_window(plan: Plan, request: Request) -> list[int]:
    """List the slots in which the request may leave."""
    service, wanted = plan.site.service, find_wanted(plan, request)
    # A time between two slots must reach one of them, however small the window.
    reach = 0 if request.exact else max(service.window_minutes, service.slot_minutes // 2)
    if request.arrive_by:
        first, last = wanted - max(reach, service.slot_minutes - 1), wanted
    else:
        first, last = wanted - reach, wanted + reach
    return plan.site.calendar.slots(max(first, plan.now + service.notice_minutes), last)


def count_stay(plan: Plan, request: Request, after_part: int) -> int:
    """Return the least minutes from that part's arrival to the next one's departure."""
    service, stay = plan.site.service, request.stays[after_part]
    return max(stay if service.policy == "fleet" else service.whole_slots(stay), service.stop_minutes)


def make_shipment(
    plan: Plan,
    request: Request,
    slots: Sequence[int],
    leeway: Leeway = NO_MARGINS,
    part: int = OUTBOUND,
    wanted: int | None = None,
) -> Shipment:
    """Make the shipment of that part, with the later parts for which the car waits, at those slots."""
    options = []
    for slot in slots:
        ways = list(_list_rides(plan, request, part, slot, plan.next_id))
        for rides in ways:
            longer = rides[-1].departs - ways[0][-1].departs
            option = make_option(plan, rides, leeway, longer=longer)
            if plan.site.calendar.is_open(slot, rides[-1].departs + rides[-1].drive):
                options.append(option)
    wanted = find_wanted(plan, request) if wanted is None else wanted
    return Shipment(tuple(options), wanted, request.together, leeway)


def _list_rides(plan: Plan, request: Request, part: int, departs: int, number: int) -> Iterator[Rides]:
    """Yield the rides from that part on, for each time at which the car could go on after the first stay."""
    service, (origin, destination) = plan.site.service, request.routes[part]
    drive = plan.roads.cautious.minutes(origin, destination, departs)
    drive = max(drive, service.whole_slots(request.errand or 0))
    detour = 0 if request.errand else service.detour
    deadline = request.time if request.arrive_by and part == OUTBOUND else NEVER
    party, latest = request.passengers, min(departs + drive + detour, deadline)
    ride_id = request.ids[part] if part < len(request.ids) else number
    ride = Ride(ride_id, request.booking, part, party, party, origin, destination, departs, latest, drive)
    ride = ride._replace(nonstop=not detour, errand=bool(request.errand))
    release = service.release_after_minutes
    if part == len(request.stays) or (release is not None and request.stays[part] > release):
        yield (ride,)
        return
    stay = count_stay(plan, request, part)
    for goes_on in _list_ends_of_stay(plan, departs + drive + stay):
        # A detour must not shorten the stay, so it needs a later way on.
        waiting = ride._replace(latest=min(goes_on - stay, deadline))
        back, *rest = next(_list_rides(plan, request, part + 1, goes_on, number + 1))
        yield waiting, back._replace(awaited=True), *rest


def _list_ends_of_stay(plan: Plan, ready: int) -> Sequence[int]:
    """List the slots within the detour. With no such slot and no margins, the car leaves off the grid."""
    service = plan.site.service
    reach = max(service.detour, plan.roads.has_margins * (service.slot_minutes - 1))
    return range(plan.site.calendar.next_slot(ready), ready + reach + 1, service.slot_minutes) or [ready]
