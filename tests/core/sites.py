"""A site small enough to follow by hand.

A ──10── B ──10── C, and 20 minutes from A to C. Open from 07:00 to 19:00, with no margins on the drives.
"""

from datetime import UTC, datetime

from core.site.clock import instant_of, minute_of
from core.site.config import Site

ADMIN = 1
ROADS = {"AB": 10, "BC": 10, "AC": 20}
DETOUR = {"AB": 10, "BC": 10, "AC": 60}  # from A to C it is faster through B


def car(home="A", seats=4, **more):
    return {"home": home, "seats": seats, **more}


def tiny_site(*cars, roads=ROADS, costs=None, stations=None, timezone="UTC", **service):
    """The vehicles are V1, V2 and so on. `stations` gives further keys to the stations that it names."""
    names = sorted(set("".join(roads)))
    return Site.model_validate(
        {
            "timezone": timezone,
            "telegram": {"admins": [ADMIN]},
            "service": {"opens": "07:00", "closes": "19:00", "caution_percent": 50, **service},
            "costs": costs or {},
            "stations": [
                {"name": name, "minutes_to": {b: minutes for (a, b), minutes in roads.items() if a == name}}
                | (stations or {}).get(name, {})
                for name in names
            ],
            "vehicles": [{"name": f"V{i}", **vehicle} for i, vehicle in enumerate(cars, 1)],
        }
    )


def minute(clock, days=0):
    """Of Monday 4 January 2027, in UTC."""
    hours, minutes = clock.split(":")
    return minute_of(datetime(2027, 1, 4 + days, tzinfo=UTC)) + 60 * int(hours) + int(minutes)


def clock(minute):
    return f"{instant_of(minute):%H:%M}"
