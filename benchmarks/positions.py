"""Drivers' phones that send their positions while something else is measured."""

import asyncio
import time
from collections.abc import Callable
from itertools import cycle

from benchmarks.cars import interpolate
from bot.sandbox.telegram import Chat
from core.office.company import Clock
from core.planning.schedule.plan import Plan

FIX_SECONDS = 10


async def send_positions(drivers: dict[str, Chat], read_plan: Callable[[], Plan], clock: Clock) -> None:
    """Share every car's location, and move it along the plan, in turn, until cancelled."""
    start = time.monotonic()
    for turn, (name, chat) in enumerate(cycle(drivers.items())):
        await asyncio.sleep(start + turn * FIX_SECONDS / len(drivers) - time.monotonic())
        plan = read_plan()
        places = plan.site.positions
        now, point = clock().timestamp() / 60, places[plan.site.fleet[name].home]
        for leg in (
            leg for leg in plan.schedules[name].legs_on(plan.site.day_of(clock())) if leg.depart < now
        ):
            share = min((now - leg.depart) / leg.minutes, 1)
            point = interpolate(places[leg.origin], places[leg.destination], share)
        if turn < len(drivers):
            chat.share_location(point, live_period=3600)
        else:
            chat.move(point)
