"""Making room: the least harmful ways in which an admin can serve a request that was refused."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from core.planning.actions.offers import make_offer
from core.planning.actions.requests import Request, list_window, make_shipment
from core.planning.schedule.model import Ride, ScheduledRide
from core.planning.schedule.plan import Plan
from core.planning.search.budget import FOR_A_DISRUPTION, Budget
from core.planning.search.reinsertion import Displaced, reinsert
from core.planning.search.removal import group_rides, list_in_the_way, remove
from core.site.clock import DAY

FARTHEST_MOVE = 60  # minutes. A ride that fits nowhere that near is lost
LOSS = 10 * FARTHEST_MOVE
MOST_DISPLACED = 12
BLOCKERS_TRIED = 8
WAYS_SHOWN = 4


@dataclass(frozen=True)
class Way:
    """`scheduled_rides` are the request's. `moved` has the minutes by which other bookings move."""

    plan: Plan
    scheduled_rides: list[ScheduledRide]
    moved: dict[int, int] = field(default_factory=dict)
    lost: list[Ride] = field(default_factory=list)

    @property
    def harm(self) -> int:
        return sum(map(abs, self.moved.values())) + LOSS * len(self.lost)

    @property
    def effects(self) -> tuple[object, ...]:
        """What people would notice of it."""
        reserved = [s.vehicle for s in self.scheduled_rides if self.plan.schedules[s.vehicle].reserved]
        departures = [scheduled.depart for scheduled in self.scheduled_rides]
        return departures, reserved, sorted(self.moved.items()), [ride.booking for ride in self.lost]


def find_ways_to_serve(plan: Plan, request: Request) -> Iterator[Way]:
    """Yield ways to serve the request, as they are found. Nobody who has set out is touched."""
    if offer := make_offer(plan, request):
        yield Way(offer.plan, offer.scheduled_rides)
        return
    yield from islice(_try_reserved_cars(plan, request), 2)
    blockers, budget = _list_blockers(plan, request), Budget(FOR_A_DISRUPTION)
    for first in blockers[:BLOCKERS_TRIED]:
        if way := _eject_blockers(plan, request, [first, *blockers], budget):
            yield way


def choose_ways(ways: Iterable[Way]) -> list[Way]:
    """Choose the few that an admin is shown: least harm first, and no two with the same effects."""
    different = {repr(way.effects): way for way in sorted(ways, key=lambda way: way.harm)}
    return list(different.values())[:WAYS_SHOWN]


def _try_reserved_cars(plan: Plan, request: Request) -> Iterator[Way]:
    for name, schedule in plan.schedules.items():
        alone = Plan(plan.site, plan.roads, {name: replace(schedule, reserved=False)}, plan.now, plan.next_id)
        if schedule.reserved and (offer := make_offer(alone, request)):
            yield Way(
                plan.with_schedules([replace(offer.plan.schedules[name], reserved=True)]),
                offer.scheduled_rides,
            )


def _list_blockers(plan: Plan, request: Request) -> list[frozenset[int]]:
    """List sets of bookings that stand in the way on one vehicle: the fewest and the latest booked first."""
    found, options = (
        set[frozenset[int]](),
        make_shipment(plan, request, list_window(plan, request)).departures,
    )
    begun = (stop for one in plan.schedules.values() for stop in one.stops_during(plan.now - DAY, plan.now))
    set_out = {ride.booking for stop in begun for ride in stop.aboard}
    for schedule in plan.pool:
        for option in options:
            bookings = frozenset(
                ride.booking for job in list_in_the_way(schedule, option) for ride in job.rides
            )
            if (
                bookings
                and bookings.isdisjoint(set_out)
                and not schedule.is_away(option.depart, option.legs[-1].arrive)
            ):
                found.add(bookings)
    return sorted(found, key=lambda bookings: (len(bookings), sorted(-booking for booking in bookings)))


def _eject_blockers(
    plan: Plan, request: Request, blockers: list[frozenset[int]], budget: Budget
) -> Way | None:
    """Remove one set of bookings after another until the request fits, and then reinsert them."""
    displaced = frozenset[int]()
    for bookings in blockers:
        if bookings <= displaced:
            continue
        if len(displaced := displaced | bookings) > MOST_DISPLACED:
            break
        rest = remove(plan, [ride for booking in displaced for ride in plan.not_boarded(booking)])
        if offer := make_offer(rest, request, budget=budget):
            return _reinsert_ejected(plan, offer.plan, request, sorted(displaced), budget)
    return None


def _reinsert_ejected(before: Plan, plan: Plan, request: Request, bookings: list[int], budget: Budget) -> Way:
    """First seat all who can keep their time, and then each of the others at the nearest."""
    slot, soonest = plan.site.service.slot_minutes, plan.now + plan.site.service.notice_minutes
    groups = [rides for one in before.schedules.values() for rides in group_rides(one.not_boarded)]
    groups = sorted(
        (rides for rides in groups if rides[0].booking in bookings), key=lambda rides: rides[0].booking
    )
    plan, unseated = reinsert(
        plan, [Displaced(rides, before.lateness.get(rides[0], 0)) for rides in groups], budget
    )
    shifts = sorted(range(FARTHEST_MOVE // slot * slot, -FARTHEST_MOVE - 1, -slot), key=abs)[1:]
    moving = [
        Displaced(rides, shifts=[minutes for minutes in shifts if first.departs + minutes >= soonest])
        for first in unseated
        for rides in groups
        if rides[0].booking == first.booking
    ]
    plan, lost = reinsert(plan, moving, budget)
    moved = {
        first.booking: rides[0].departs - first.departs
        for first in unseated
        if (rides := plan.not_boarded(first.booking))
    }
    return Way(plan, plan.list_rides(request.booking), moved, lost)
