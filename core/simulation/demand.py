"""Made-up requests, for an office that has no data yet: the case study's recipe, stretched to the site."""

from dataclasses import replace
from datetime import date, timedelta
from itertools import count, islice
from random import Random

from core.errors import InputError
from core.simulation.requests import RequestRow
from core.site.clock import instant_of
from core.site.config import Site

FIRST_DAY = date(2027, 1, 4)  # fixed, so that a seed gives the same requests whenever it is used
REQUESTS_A_DAY = (304, 400)
RECIPE_CAR_MINUTES = 35 * 12 * 60  # that many are for 35 cars and a day of 12 hours
TWELFTHS_OF_THE_DAY = (6, 12, 15, 13, 8, 4, 7, 12, 11, 6, 4, 2)
PARTIES = {1: 45, 2: 25, 3: 14, 4: 9, 5: 4, 6: 3}
ROUND_TRIPS = 0.5
BACK_TO_ORIGIN = 0.85
DWELLS = range(25, 96, 5)
BOOKED_LATE = 0.35
LATE_LEADS, EARLY_LEADS = range(5, 16, 5), range(20, 241, 5)
MOST_DRAWS = 10_000


def make_demand(site: Site, days: int, seed: int, per_day: int | None = None) -> list[RequestRow]:
    """Make requests for that many service days, in the order of booking."""
    random = Random(seed)
    calendar = (FIRST_DAY + timedelta(days=offset) for offset in count())
    rows = [
        _draw_request(site, day, random)
        for day in islice(filter(site.service.serves, calendar), days)
        for _ in range(per_day or _draw_count(site, day, random))
    ]
    rows.sort(key=lambda row: row.booked_at)
    return [replace(row, id=str(number)) for number, row in enumerate(rows, 1)]


def _draw_count(site: Site, day: date, random: Random) -> int:
    opens, closes = site.calendar.hours(day)
    car_minutes = len(site.vehicles) * (closes - opens)
    return max(round(random.randint(*REQUESTS_A_DAY) * car_minutes / RECIPE_CAR_MINUTES), 1)


def _draw_request(site: Site, day: date, random: Random) -> RequestRow:
    """Draw a random request that can end by closing time."""
    service, table, (opens, closes) = site.service, site.travel_minutes, site.calendar.hours(day)
    for _ in range(MOST_DRAWS):
        depart = _draw_departure(site, opens, closes, random)
        origin, destination = random.sample(site.station_names, 2)
        arrive = depart + service.whole_slots(table[origin, destination])
        if arrive <= closes:
            dwell, final = random.choice(DWELLS), _draw_final_station(site, origin, destination, random)
            back = arrive + service.whole_slots(dwell) + service.whole_slots(table[destination, final])
            onward = (dwell, final) if random.random() < ROUND_TRIPS and back <= closes else ()
            (party,) = random.choices(list(PARTIES), list(PARTIES.values()))
            lead = random.choice(LATE_LEADS if random.random() < BOOKED_LATE else EARLY_LEADS)
            booked = depart - max(lead, service.notice_minutes)
            times = instant_of(booked), instant_of(depart)
            return RequestRow("", *times, party, origin, destination, *onward)
    raise InputError(
        "service: hardly any ride fits between opens and closes; check them and the travel times"
    )


def _draw_departure(site: Site, opens: int, closes: int, random: Random) -> int:
    (twelfth,) = random.choices(range(12), TWELFTHS_OF_THE_DAY)
    minutes = int((twelfth + random.random()) / 12 * (closes - opens))
    return opens + minutes - minutes % site.service.slot_minutes


def _draw_final_station(site: Site, origin: str, destination: str, random: Random) -> str:
    others = [station for station in site.stations_by_name if station not in (origin, destination)]
    return random.choice(others) if others and random.random() >= BACK_TO_ORIGIN else origin
