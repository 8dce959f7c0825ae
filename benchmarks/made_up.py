"""Inputs that no example holds: a town of one-way riders, hold-ups, and a full morning."""

from dataclasses import replace
from math import ceil, dist
from random import Random

from core.simulation.delays import HoldUp
from core.simulation.demand import FIRST_DAY, make_demand
from core.simulation.replay import service_day
from core.simulation.requests import RequestRow
from core.site.clock import instant_of
from core.site.config import Site

STATIONS, CARS, DAYS, REQUESTS_A_DAY = 20, 12, 2, 500
MINUTES_ACROSS = 15
HELD_FOR = range(10, 46, 5)
MORNING = 8 * 60, 11 * 60
MORNING_REQUESTS = 500
KEEP_THEIR_WAY_BACK = 0.2  # of the round trips; a waiting car leaves room for far fewer rides


def town(seed: int) -> tuple[Site, list[RequestRow]]:
    """Stations lie at random in a square. Everybody rides alone and one way."""
    dice = Random(seed)
    places = {f"S{n}": [dice.uniform(0, MINUTES_ACROSS) for _ in "xy"] for n in range(1, STATIONS + 1)}
    site = Site.model_validate(
        {
            "timezone": "UTC",
            "service": {"opens": "07:00", "closes": "19:00"},
            "stations": [
                {
                    "name": a,
                    "minutes_to": {b: ceil(dist(here, there)) for b, there in places.items() if a != b},
                }
                for a, here in places.items()
            ],
            "vehicles": [{"name": f"V{n}", "seats": 4, "home": f"S{n}"} for n in range(1, CARS + 1)],
        }
    )
    rows = make_demand(site, DAYS, seed, REQUESTS_A_DAY)
    return site, [replace(row, passengers=1, dwell_minutes=None, return_to=None) for row in rows]


def hold_ups(site: Site, rows: list[RequestRow], seed: int) -> list[HoldUp]:
    """One for each vehicle on each day."""
    dice = Random(seed)
    return [
        HoldUp(
            instant_of(dice.choice(site.calendar.slots(*site.calendar.hours(day)))),
            car,
            dice.choice(HELD_FOR),
        )
        for day in sorted({service_day(site, row) for row in rows})
        for car in site.fleet
    ]


def make_full_morning(site: Site, seed: int) -> list[RequestRow]:
    """Make more requests than one morning can hold, spread evenly over it. Most are one way."""
    dice = Random(seed)
    slots = site.calendar.slots(*(site.calendar.at(FIRST_DAY, minute) for minute in MORNING))
    rows = make_demand(site, 1, seed, MORNING_REQUESTS)
    dice.shuffle(rows)
    rows = [replace(row, depart_at=instant_of(dice.choice(slots))) for row in rows]
    return [
        row if dice.random() < KEEP_THEIR_WAY_BACK else replace(row, dwell_minutes=None, return_to=None)
        for row in rows
    ]
