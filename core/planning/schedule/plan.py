"""The whole fleet's plan, as it stands at one minute."""

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar, TypeVarTuple, cast

from core.planning.schedule.model import Ride, ScheduledRide, list_scheduled_rides
from core.planning.schedule.schedule import Schedule
from core.roads.roads import Roads
from core.site.config import Site

T = TypeVar("T")
Args = TypeVarTuple("Args")

DAYS_KEPT = 14  # of the past


@dataclass(frozen=True, eq=False)
class Plan:
    """Each vehicle's schedule, in the order of the config. A change makes a new plan that shares the rest.

    No ride has ever had an id of `next_id` or more. `memory` is a cache that later plans inherit.
    """

    site: Site = field(repr=False)
    roads: Roads = field(repr=False)
    schedules: dict[str, Schedule]
    now: int = 0
    next_id: int = 1
    memory: dict[object, Any] = field(default_factory=dict, repr=False)
    _derived: dict[object, Any] = field(default_factory=dict, repr=False, init=False)

    @classmethod
    def empty(cls, site: Site, roads: Roads) -> "Plan":
        return cls(
            site, roads, {vehicle.name: Schedule.idle(site, roads, vehicle) for vehicle in site.vehicles}
        )

    @cached_property
    def pool(self) -> list[Schedule]:
        """The schedules that the planner may add to."""
        return [schedule for schedule in self.schedules.values() if not schedule.reserved]

    def compute_once(self, make: Callable[["Plan", *Args], T], *args: *Args) -> T:
        """Return `make(plan, *args)`, cached, so that searches of one plan share their work."""
        if (key := (make, *args)) not in self._derived:
            self._derived[key] = make(self, *args)
        return cast(T, self._derived[key])

    def at(self, now: int) -> "Plan":
        """Return the plan once time has passed until that minute."""
        if now == self.now:
            return self
        schedules = {name: schedule.at(now) for name, schedule in self.schedules.items()}
        return Plan(self.site, self.roads, schedules, now, self.next_id, self.memory)

    def with_schedules(self, schedules: Iterable[Schedule]) -> "Plan":
        changed = {schedule.vehicle.name: schedule.at(self.now) for schedule in schedules}
        ids = [max(job.rides).id + 1 for schedule in changed.values() for job in schedule.jobs]
        next_id = max([self.next_id, *ids])
        return Plan(self.site, self.roads, self.schedules | changed, self.now, next_id, self.memory)

    def on_roads(self, roads: Roads) -> "Plan":
        """Return the plan on other roads. Its stops keep their times until it is adapted to them."""
        schedules = {name: replace(schedule, roads=roads) for name, schedule in self.schedules.items()}
        return Plan(self.site, roads, schedules, self.now, self.next_id, self.memory)

    def changed_since(self, earlier: "Plan") -> list[Schedule]:
        return [
            schedule for name, schedule in self.schedules.items() if schedule is not earlier.schedules[name]
        ]

    def list_rides(self, booking: int) -> list[ScheduledRide]:
        """List the booking's rides by departure, past ones too."""
        return collect_scheduled_rides(
            (one for one in self.schedules.values() if booking in one.bookings), [booking]
        )

    def not_boarded(self, booking: int) -> list[Ride]:
        theirs = (one for one in self.schedules.values() if booking in one.bookings_ahead)
        return sorted(
            (ride for one in theirs for ride in one.not_boarded if ride.booking == booking),
            key=lambda ride: (ride.part, ride.departs, ride.id),
        )

    @cached_property
    def lateness(self) -> dict[Ride, int]:
        return {ride: minutes for one in self.schedules.values() for ride, minutes in one.lateness.items()}


def collect_scheduled_rides(
    schedules: Iterable[Schedule], bookings: Container[int] | None = None
) -> list[ScheduledRide]:
    """List everybody's rides or some bookings', by departure."""
    scheduled_rides = (
        scheduled
        for one in schedules
        for scheduled in list_scheduled_rides(one.vehicle.name, one.stops, bookings)
    )
    return sorted(scheduled_rides, key=lambda scheduled: scheduled.depart)
