"""The vehicles' time in a period. The report and the account both count it from here, so they agree."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from core.office.office import Office
from core.office.plans import make_idle, outages_since
from core.office.stops import list_vehicles_used, read_stops
from core.planning.schedule.model import Leg, Share, Stops, list_shares
from core.planning.schedule.schedule import Schedule
from core.site.calendar import ONE_DAY
from core.site.config import Vehicle


class Drive(NamedTuple):
    """A leg of the shift that began on `day`, with the minutes of `waiting` for riders before it."""

    day: date
    leg: Leg
    waiting: int = 0
    is_trip: bool = False  # going on from a stop is not another one, and nor is the drive home

    @property
    def driving(self) -> int:
        """On an errand the vehicle counts as driving throughout."""
        return self.leg.minutes


def drives_by_vehicle(office: Office, first: date, last: date) -> Iterator[tuple[str, list[Drive], Stops]]:
    """Yield each vehicle's drives, and its stops about then. Retired ones come last, with no home."""
    site = office.site
    days = [first + n * ONE_DAY for n in range((last - first).days + 1)]
    around = site.calendar.at(first - ONE_DAY, 0), site.calendar.at(last + 2 * ONE_DAY, 0)
    outages = outages_since(office, around[0])
    for name in (*site.fleet, *sorted(list_vehicles_used(office, around) - site.fleet.keys())):
        vehicle = site.fleet.get(name) or Vehicle.model_construct(name=name, seats=0, home="")
        stops = read_stops(office, around, [name]).get(name, ())
        schedule = replace(make_idle(office, vehicle, outages), past=stops)
        if (drives := list(_drives(schedule, days))) or name in site.fleet:
            yield name, drives, stops


def list_shares_driven(vehicle: str, drives: list[Drive], stops: Stops) -> list[Share]:
    """List the rides that are aboard on those drives."""
    aboard = {ride.id for drive in drives for ride in drive.leg.rides}
    return [share for share in list_shares(vehicle, stops) if share.ride.id in aboard]


def _drives(schedule: Schedule, days: list[date]) -> Iterator[Drive]:
    before = next(reversed(schedule.legs_during(0, schedule.rota.day_begins(days[0]))), None)
    for day in days:
        for leg in schedule.legs_on(day):
            if before and leg.continues(before):
                yield Drive(day, leg, leg.depart - before.arrive, not leg.carries_on(before))
            else:
                yield Drive(day, leg, 0, True)
            before = leg
        if schedule.vehicle.home and (home := schedule.drive_home(day)):
            yield Drive(day, home)
