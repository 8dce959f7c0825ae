"""Previewing and carrying out a disruption: an outage, a corrected position, new roads or a new config."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from core.booking.bookings import note_ending
from core.booking.requests import find_request
from core.office.commit import commit
from core.office.history import Kind, Why
from core.office.notices import TO_BE_FOUND, Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.previews import Preview
from core.office.rider_news import News, queue_news
from core.office.rides import list_booking_recipients, trip_of
from core.office.stops import StopChange, find_change
from core.planning.actions.disruptions import Adapted, adapt, retire
from core.planning.schedule.model import Ride, list_scheduled_rides
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.budget import Budget
from storage.tables import Booking


@dataclass(frozen=True)
class Disruption:
    """Nothing has happened until it is carried out."""

    before: Plan
    after: Adapted

    @property
    def lost(self) -> list[int]:
        return [ride.booking for ride in self.after.lost]

    @property
    def lost_ways_back(self) -> dict[int, Ride]:
        """Return by booking the first ride that is lost, where its riders keep or have made the way out."""
        lost = (ride for ride in self.after.lost if ride.part)
        return {ride.booking: ride for ride in lost if self.after.plan.list_rides(ride.booking)}

    @property
    def moved(self) -> list[int]:
        """List the bookings that go on, in another vehicle or at another time."""
        changed = self.after.plan.changed_since(self.before)
        changes = [find_change(self.before.schedules[one.vehicle.name], one) for one in changed]
        had, have = (
            {
                (scheduled.ride.booking, scheduled.vehicle, scheduled.depart, scheduled.arrive)
                for change in changes
                for scheduled in list_scheduled_rides(
                    change.schedule.vehicle.name, change.has if is_new else change.had
                )
            }
            for is_new in (False, True)
        )
        return sorted({booking for booking, *_ in have - had} - set(self.lost))

    @property
    def on_board(self) -> set[tuple[int, int]]:
        """Return the bookings and parts that a breakdown strands."""
        return {(ride.booking, ride.part) for ride in self.after.stranded}

    @property
    def left_behind(self) -> set[int]:
        """Return the stranded bookings that no vehicle can fetch."""
        return {ride.booking for ride in self.after.lost if (ride.booking, ride.part) in self.on_board}


def preview_disruption(before: Plan, after: Adapted) -> Preview[Disruption]:
    effect = Disruption(before, after)
    moved, lost = effect.moved, effect.lost
    return Preview(effect, [(moved, lost)] if moved or lost else [])


def adapt_plan(office: Office, work: int, retired: Sequence[Schedule] = ()) -> Disruption:
    """Fit the plan to its present roads, drivers and vehicles, and repair it, with that much work."""
    plan = load_plan(office)
    effect = Disruption(plan, adapt(plan, Budget(work), retired))
    carry_out(
        office,
        effect,
        Why.SITE_CHANGED,
        retired=[find_change(schedule, retire(schedule)) for schedule in retired],
        has_new_rules=True,
    )
    return effect


def carry_out(
    office: Office,
    effect: Disruption,
    why: Why,
    new: Sequence[int] = (),
    retired: Sequence[StopChange] = (),
    has_new_rules: bool = False,
) -> None:
    """Commit the plan, in which the `new` bookings get their seats, and tell those who lose theirs."""
    for number, part in effect.on_board:
        booking = office.find(Booking, number)
        booking.stranded_part = part
        if number not in effect.left_behind:
            queue_news(booking, News.STRANDED)
    commit(office, effect.after.plan, [*effect.lost, *new], retired, has_new_rules)
    for ride in effect.after.lost:
        booking = office.find(Booking, ride.booking)
        # Whoever loses a way back before they have left loses the whole ride.
        if not trip_of(office, booking).scheduled_rides:
            ride = next((scheduled.ride for scheduled in effect.before.list_rides(booking.id)), ride)
        event = note_ending(office, booking, Kind.LOST, ride, why)
        request, stranded = find_request(office, event), booking.id in effect.left_behind
        times: list[object] | None = [] if stranded else TO_BE_FOUND
        facts: dict[str, Any] = {"booking": booking.id, "wish": request, "times": times, "stranded": stranded}
        chats, topic = list_booking_recipients(office, booking), f"loss:{booking.id}"
        tell(office, chats, Notice.RIDE_LOST, topic=topic, needed_at=request.time, part=ride.part, **facts)
