"""The `local` policy: each station sends out its own vehicles. A baseline that the bot never uses.

Nothing is ever planned again, so a tour goes straight into its vehicle's past.
"""

from dataclasses import replace
from datetime import timedelta

from core.planning.actions.offers import Offer
from core.planning.actions.requests import Request, make_shipment
from core.planning.schedule.model import Stop, Stops, list_scheduled_rides
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.shipment import Option
from core.planning.search.workday import get_workday
from core.simulation.variants import with_service
from core.site.config import Site

DECIDED_AHEAD = timedelta(minutes=15)


def apply_local_rules(site: Site) -> Site:
    return with_service(site, policy="priority", release_after_minutes=None)


def place_locally(plan: Plan, request: Request, booked: int) -> Offer | None:
    """Send the whole party off at the first slot with enough of the origin's vehicles standing at home."""
    site, service = plan.site, plan.site.service
    own = [schedule for schedule in plan.schedules.values() if schedule.vehicle.home == request.origin]
    # A time between two slots must reach the next one, however small the window.
    last = request.time + max(service.window_minutes, service.slot_minutes - 1)
    slots = site.calendar.slots(max(request.time, booked + service.notice_minutes), last)
    for option in make_shipment(plan, request, slots).options:
        tour = _make_tour(plan, option)
        free = [schedule for schedule in own if _can_drive(schedule, tour)]
        if sum(schedule.vehicle.seats for schedule in free) >= request.passengers:
            return _seat(plan, free, option)
    return None


def _make_tour(plan: Plan, option: Option) -> Stops:
    """Make the stops of the ride, and of the drive home after it."""
    home, service = option.legs[0].origin, plan.site.service.stop_minutes
    stops = [Stop(home, (), option.rides[:1], (), home, *[option.depart] * 3)]
    for place, leg in enumerate(option.legs):
        off, on = option.rides[place : place + 1], option.rides[place + 1 : place + 2]
        leaves = on[0].departs if on else leg.arrive + service
        stops.append(Stop(leg.destination, off, on, off, leg.origin, leg.depart, leg.arrive, leaves))
    at, free = stops[-1].station, stops[-1].leaves
    back = free + plan.roads.expected.minutes(at, home, free)
    return tuple(stops) if at == home else (*stops, Stop(home, (), (), (), at, free, back, back + service))


def _can_drive(schedule: Schedule, tour: Stops) -> bool:
    """Tell whether the vehicle is at home and free for the tour. It may get home after closing time."""
    start, end, calendar = tour[0].leaves, tour[-1].arrives, schedule.site.calendar
    delivered = max(stop.arrives for stop in tour if stop.off)
    closes = calendar.hours(calendar.service_day(start))[1]
    at_home = not schedule.past or schedule.past[-1].leaves <= start
    return at_home and not schedule.is_away(start, max(delivered, min(end, closes)))


def _seat(plan: Plan, free: list[Schedule], option: Option) -> Offer:
    """Take the smallest vehicle that holds everyone left, else the largest. Like vehicles take turns."""
    calendar = plan.site.calendar
    free = sorted(
        free, key=lambda one: get_workday(one, calendar.hours(calendar.service_day(option.depart))).trips
    )
    schedules, scheduled_rides, unseated, next_id = [], [], option.rides[0].passengers, plan.next_id
    while unseated:
        schedule = min(free, key=lambda one: (max(unseated - one.vehicle.seats, 0), one.vehicle.seats))
        free.remove(schedule)
        passengers = min(schedule.vehicle.seats, unseated)
        rides = tuple(r._replace(id=next_id + n, passengers=passengers) for n, r in enumerate(option.rides))
        tour = _make_tour(plan, option._replace(rides=rides))
        schedules.append(replace(schedule, past=schedule.past + tour))
        scheduled_rides += list_scheduled_rides(schedule.vehicle.name, tour)
        unseated, next_id = unseated - passengers, next_id + len(rides)
    after = replace(plan.with_schedules(schedules), next_id=next_id)
    return Offer(after, sorted(scheduled_rides, key=lambda scheduled: scheduled.depart))
