"""Driving the plan on real roads. The planner hears only what has happened, through the bot's own code."""

from dataclasses import dataclass, field
from zlib import crc32

from core.planning.actions import observations
from core.planning.actions.disruptions import adapt
from core.planning.actions.repair import repair_after_report, repair_if_later
from core.planning.schedule.model import Leg, Stop
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.budget import FOR_NEW_ROADS, Budget
from core.roads.learning import DAYS_LEARNT_FROM, learn
from core.roads.roads import Roads
from core.simulation.traffic import Traffic
from core.site.clock import DAY
from core.tracking import progress


@dataclass
class Car:
    """A vehicle as it really is. It has set off for so many `stops`, and `legs` are its drives."""

    legs: list[Leg] = field(default_factory=list)
    stops: int = 0
    is_driving: bool = False
    reports: bool = False  # of the present drive
    free: int = 0


class Drivers:
    """They follow their schedules, and never set off before a schedule says so."""

    def __init__(self, plan: Plan, traffic: Traffic) -> None:
        self._traffic, self._guess = traffic, plan.roads.expected
        self.cars = {name: Car() for name in plan.schedules}
        self._arrivals: dict[tuple[int, int], int] = {}  # by booking and part

    def drive_until(self, plan: Plan, end: int) -> Plan:
        """Let time pass minute by minute, skipping the minutes in which nothing can happen."""
        while plan.now < end:
            day = plan.site.calendar.date_of(plan.now)
            plan = plan.at(min(max(self._find_next_event(plan), plan.now + 1), end))
            if plan.site.calendar.date_of(plan.now) != day:
                plan = _learn(plan)
            for name, car in self.cars.items():
                plan = self._move(plan, name, car)
        return plan

    def finish(self, plan: Plan) -> Plan:
        """Drive until every vehicle has made its last stop."""
        while any(car.is_driving or car.stops < len(plan.schedules[n].stops) for n, car in self.cars.items()):
            plan = self.drive_until(plan, plan.now + 60)
        return plan

    def hold_up(self, vehicle: str, minutes: int, now: int) -> None:
        car = self.cars[vehicle]
        if car.is_driving:
            car.legs[-1] = leg = car.legs[-1]._replace(arrive=car.legs[-1].arrive + minutes)
            self._arrivals |= {
                (r.booking, r.part): leg.arrive for r in leg.rides if r.destination == leg.destination
            }
        car.free = (car.free if car.is_driving else max(car.free, now)) + minutes

    def _find_next_event(self, plan: Plan) -> int:
        if any(car.is_driving or car.stops < len(plan.schedules[n].past) for n, car in self.cars.items()):
            return plan.now + 1
        midnight = plan.site.calendar.at(plan.site.calendar.date_of(plan.now), DAY)
        return min([midnight, *(one.jobs[0].set_off + 1 for one in plan.schedules.values() if one.jobs)])

    def _move(self, plan: Plan, name: str, car: Car) -> Plan:
        now = plan.now
        if not car.is_driving and (stop := self._set_off(plan.schedules[name], car, now)) and car.reports:
            departed = observations.observe_departure(
                plan.schedules[name], car.stops - 1, car.legs[-1].depart, now
            )
            plan = _report(plan, departed, stop)
        if not car.is_driving:
            return plan
        schedule, place = plan.schedules[name], car.stops - 1
        car.is_driving = now < car.legs[-1].arrive
        if car.reports and not car.is_driving:
            return _report(plan, observations.observe_arrival(schedule, place, now), schedule.stops[place])
        if car.reports and self._traffic.positions:
            return _follow_position(plan, schedule, place, (now - car.legs[-1].depart) / car.legs[-1].minutes)
        if car.reports and schedule.stops[place].arrives <= now:
            return _report(plan, observations.observe_overdue(schedule, place, now), schedule.stops[place])
        return plan

    def _set_off(self, schedule: Schedule, car: Car, now: int) -> Stop | None:
        """Begin the next drive, if it was due before this minute and the car and its riders were ready."""
        begun = len(schedule.past) + schedule.begun
        while car.stops < begun and not schedule.stops[car.stops].has_drive:
            car.stops += 1
        if car.stops >= begun:
            return None
        stop = schedule.stops[car.stops]
        riders_ready = [self._arrivals.get((r.booking, r.part - 1), now) for r in stop.aboard if r.part]
        if (start := max([stop.sets_off, car.free, *riders_ready])) >= now:
            return None
        minutes = self._traffic.minutes(stop.origin, stop.station, start)
        end = start + (minutes or self._guess.minutes(stop.origin, stop.station, start))
        car.legs.append(Leg(stop.origin, stop.station, start, end, stop.aboard))
        car.stops, car.is_driving, car.free = car.stops + 1, True, end + schedule.site.service.stop_minutes
        car.reports = crc32(f"{schedule.vehicle.name} {start}".encode()) / 2**32 >= self._traffic.unreported
        self._arrivals |= {(ride.booking, ride.part): end for ride in stop.off}
        return stop


def _report(plan: Plan, schedule: Schedule, expected: Stop) -> Plan:
    """Take on a report. One that bears out what was expected needs no repair."""
    stop = schedule.last_begun
    if stop and (stop.sets_off, stop.arrives) == (expected.sets_off, expected.arrives):
        return plan.with_schedules([schedule])
    return repair_after_report(plan, schedule)


def _follow_position(plan: Plan, schedule: Schedule, place: int, share_done: float) -> Plan:
    left = progress.estimate_minutes_left(schedule, schedule.stops[place], share_done, plan.now)
    revised = progress.revise_arrival(schedule, place, plan.now + max(round(left), 1), plan.now)
    return plan if revised is schedule else repair_if_later(plan, revised)


def _learn(plan: Plan) -> Plan:
    """Learn from the drives so far, as the bot does each night."""
    if not plan.site.service.learn_traffic or plan.site.service.policy != "fleet":
        return plan
    since = plan.now - DAYS_LEARNT_FROM * DAY
    drives = [d for one in plan.schedules.values() for d in observations.list_drives(one, since, plan.now)]
    return adapt(plan.on_roads(Roads(plan.site, learn(plan.site, drives))), Budget(FOR_NEW_ROADS)).plan
