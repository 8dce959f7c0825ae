"""Inputs that no example holds: a town of one-way riders, hold-ups, a full morning, and traffic.

All of it is made up. Nothing here was measured on real roads, or fitted to such measurements.
"""

from dataclasses import replace
from math import ceil, dist, exp
from random import Random
from typing import NamedTuple

import numpy as np

from benchmarks.cars import displace
from core.simulation.delays import HoldUp
from core.simulation.demand import FIRST_DAY, make_demand
from core.simulation.replay import service_day
from core.simulation.requests import RequestRow
from core.simulation.traffic import Traffic
from core.site.clock import instant_of
from core.site.config import Site
from core.site.coordinates import Point

STATIONS, CARS, DAYS, REQUESTS_A_DAY = 20, 12, 2, 500
MINUTES_ACROSS = 15
CENTRE, METRES_A_MINUTE = (35.7, 51.4), 500
HELD_FOR = range(10, 46, 5)
MORNING = 8 * 60, 11 * 60
MORNING_REQUESTS = 500
KEEP_THEIR_WAY_BACK = 0.2  # of the round trips; a waiting car leaves room for far fewer rides

RUSH_HOURS = 8 * 60 + 30, 17 * 60  # minutes after midnight
PEAK_OFFSETS, PEAK_WIDTHS = (-30, 30), (40, 75)  # minutes
PEAK_HEIGHTS = 0.2, 0.9  # what a peak adds, as a share of the table's time
DAILY_NOISE, ROAD_NOISE = 0.05, 0.15  # standard deviations of a factor's logarithm
MINUTES_A_CHANGE = 15


class Peak(NamedTuple):
    """A bell curve over the minutes of a day."""

    centre: float
    width: float
    height: float

    def find_height(self, minute: int) -> float:
        return self.height * exp(-(((minute - self.centre) / self.width) ** 2) / 2)


def town(seed: int, days: int = DAYS, a_day: int = REQUESTS_A_DAY) -> tuple[Site, list[RequestRow]]:
    """Stations lie at random in a square. Everybody rides alone and one way, from Monday to Friday."""
    dice = Random(seed)
    places = {f"S{n}": [dice.uniform(0, MINUTES_ACROSS) for _ in "xy"] for n in range(1, STATIONS + 1)}
    site = Site.model_validate(
        {
            "timezone": "UTC",
            "service": {"opens": "07:00", "closes": "19:00", "days": ["mon", "tue", "wed", "thu", "fri"]},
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
    rows = make_demand(site, days, seed, a_day)
    return site, [replace(row, passengers=1, dwell_minutes=None, return_to=None) for row in rows]


def lay_out(site: Site) -> dict[str, Point]:
    """Put the stations on a map where distances follow the table's minutes, by classical scaling."""
    names = site.station_names
    squares = np.array([[one.minutes_to.get(name, 0) ** 2 for name in names] for one in site.stations])
    centring = np.eye(len(names)) - 1 / len(names)
    values, vectors = np.linalg.eigh(-centring @ squares @ centring / 2)
    metres = METRES_A_MINUTE * vectors[:, -2:] * np.sqrt(values[-2:])
    return {name: displace(CENTRE, *map(float, place)) for name, place in zip(names, metres, strict=True)}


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


def make_traffic(site: Site, rows: list[RequestRow], seed: int) -> Traffic:
    """Make up the roads of the requests' days. Between its peaks, a road is about as fast as the table says.

    Each direction of each road has a morning and an afternoon peak of its own, the same on every day. On top
    of that comes noise: one factor a day for all roads, and one for each road every quarter of an hour.
    """
    dice, calendar = Random(seed), site.calendar
    days = sorted({service_day(site, row) for row in rows})
    daily_factors = {day: dice.lognormvariate(0, DAILY_NOISE) for day in days}
    changes: dict[tuple[str, str], list[tuple[int, int]]] = {}
    for (origin, destination), usual in sorted(site.travel_minutes.items()):
        if origin == destination:
            continue
        peaks = [_make_peak(rush_hour, dice) for rush_hour in RUSH_HOURS]
        road = changes[origin, destination] = []
        for day in days:
            midnight = calendar.at(day, 0)
            for minute in range(*calendar.hours(day), MINUTES_A_CHANGE):
                rush = 1 + sum(peak.find_height(minute - midnight) for peak in peaks)
                noise = daily_factors[day] * dice.lognormvariate(0, ROAD_NOISE)
                road.append((minute, max(round(usual * rush * noise), 1)))
    return Traffic(changes)


def _make_peak(rush_hour: int, dice: Random) -> Peak:
    return Peak(
        rush_hour + dice.uniform(*PEAK_OFFSETS), dice.uniform(*PEAK_WIDTHS), dice.uniform(*PEAK_HEIGHTS)
    )
