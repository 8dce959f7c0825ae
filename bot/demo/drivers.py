"""The demo's drivers who share their location: each has a made-up car, and a phone that sends its fixes."""

import asyncio
from collections.abc import Callable
from datetime import datetime, timedelta

from bot.demo.car import Car
from bot.demo.places import place_stations
from bot.sandbox.rules import LIVE_FOR_EVER
from bot.sandbox.telegram import Chat
from core.office.company import Clock
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.site.config import Site

FIX_EVERY = timedelta(seconds=20)
ACCURACY_METRES = 10


class Drivers:
    """`vehicles` has each driver's own at the start, which is where they stay while they have no other."""

    def __init__(
        self, vehicles: dict[Chat, str], site: Site, clock: Clock, read_plan: Callable[[], Plan]
    ) -> None:
        self.places, self._stations = place_stations(site), site.stations
        self.cars: dict[Chat, Car] = {}  # of those who share
        self._clock, self._read_plan = clock, read_plan
        self._vehicles = vehicles
        self._last_fix: dict[Chat, datetime] = {}

    def has(self, chat: Chat) -> bool:
        return chat in self._vehicles

    def set_sharing(self, chat: Chat, is_on: bool) -> None:
        """Start or stop the driver's live location."""
        if not is_on:
            self.cars.pop(chat, None)
            chat.stop_sharing()
        elif chat not in self.cars:
            now = self._last_fix[chat] = self._clock()
            car = self.cars[chat] = Car(self._find_schedule(chat, self._follow_plan()), self.places, now)
            chat.share_location(car.point, LIVE_FOR_EVER, ACCURACY_METRES)

    def set_jam(self, chat: Chat, is_on: bool) -> None:
        """Stop the driver's car where it is, or let it go on."""
        if chat in self.cars:
            self._move(chat, self._follow_plan(), self._clock())
            self.cars[chat].is_jammed = is_on

    def send_fixes(self) -> None:
        """Move each car whose next fix is due up to the clock, and send the fix."""
        now = self._clock()
        if due := [chat for chat in self.cars if now - self._last_fix[chat] >= FIX_EVERY]:
            plan = self._follow_plan()
            for chat in due:
                self._move(chat, plan, now)
                self._last_fix[chat] = now
                chat.move(self.cars[chat].point, ACCURACY_METRES)

    async def keep_sending(self) -> None:
        """Send fixes as the real time passes."""
        while True:
            await asyncio.sleep(1)
            self.send_fixes()

    def _follow_plan(self) -> Plan:
        """Read the plan. If the stations have been edited, each car starts anew where the plan has it."""
        plan = self._read_plan()
        if plan.site.stations != self._stations:
            self._stations = plan.site.stations
            self.places |= place_stations(plan.site)  # a car may still be on its way to a removed one
            for chat in self.cars:
                self._restart_car(chat, self._find_schedule(chat, plan), self._clock())
        return plan

    def _restart_car(self, chat: Chat, schedule: Schedule, now: datetime) -> None:
        was_jammed = self.cars[chat].is_jammed
        self.cars[chat] = Car(schedule, self.places, now)
        self.cars[chat].is_jammed = was_jammed

    def _move(self, chat: Chat, plan: Plan, now: datetime) -> None:
        schedule = self._find_schedule(chat, plan)
        if schedule.vehicle.name != self.cars[chat].vehicle:
            self._restart_car(chat, schedule, now)
        self.cars[chat].run_until(now, schedule)

    def _find_schedule(self, chat: Chat, plan: Plan) -> Schedule:
        """Find the schedule of the driver's vehicle. The office may have given them another."""
        last = self.cars[chat].vehicle if chat in self.cars else self._vehicles[chat]
        theirs = [name for name, one in plan.schedules.items() if one.crew.driver_at(plan.now) == chat.id]
        name = theirs[0] if theirs and last not in theirs else last
        # A car may have been removed or given back. The bot ignores the fixes of somebody who drives none.
        return next(plan.schedules[one] for one in (name, *plan.schedules) if one in plan.schedules)
