"""The vehicles' time in a period. The report and the account both count it from here, so they agree."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from core.dispatch.entries import read_entries
from core.office.office import Office
from core.office.plans import make_idle, outages_since
from core.office.stops import list_vehicles_used, read_stops
from core.planning.schedule.model import Leg, ScheduledRide, Stops, list_legs, list_scheduled_rides
from core.planning.schedule.schedule import Schedule
from core.site.calendar import ONE_DAY
from core.site.config import Vehicle


class Drive(NamedTuple):
    """A leg of the shift that began on `day`, with the minutes of `waiting` for riders before it."""

    day: date
    leg: Leg
    waiting: int = 0
    is_trip: bool = False  # going on from a stop is not another one, and nor is the drive home
    is_home: bool = False

    @property
    def driving(self) -> int:
        """Return the minutes of driving. On an errand the vehicle counts as driving throughout."""
        return self.leg.minutes


def read_drives_by_vehicle(
    office: Office, first: date, last: date, others: Collection[str] = ()
) -> Iterator[tuple[str, list[Drive], Stops]]:
    """Yield each vehicle's drives, and its stops about then. Retired ones and `others` come last."""
    site = office.site
    days = [first + n * ONE_DAY for n in range((last - first).days + 1)]
    around = site.calendar.at(first - ONE_DAY, 0), site.calendar.at(last + 2 * ONE_DAY, 0)
    outages = outages_since(office, around[0])
    entries = read_entries(office, first, last)
    gone = {*list_vehicles_used(office, around), *entries, *others} - site.fleet.keys()
    for name in (*site.fleet, *sorted(gone)):
        vehicle = site.fleet.get(name) or Vehicle.model_construct(name=name, seats=0, home="")
        stops = read_stops(office, around, [name]).get(name, ())
        drives = list(_list_drives(replace(make_idle(office, vehicle, outages), past=stops), days))
        for entry in entries.get(name, ()):
            drives += _follow_legs(entry.day, list_legs(entry.stops), None)
            stops += entry.stops
        if drives or name in site.fleet or name in others:
            yield name, drives, stops


def list_rides_driven(vehicle: str, drives: list[Drive], stops: Stops) -> list[ScheduledRide]:
    """List the rides that are aboard on those drives."""
    aboard = {ride.id for drive in drives for ride in drive.leg.rides}
    return [scheduled for scheduled in list_scheduled_rides(vehicle, stops) if scheduled.ride.id in aboard]


def _list_drives(schedule: Schedule, days: list[date]) -> Iterator[Drive]:
    before = next(reversed(schedule.legs_during(0, schedule.rota.day_begins(days[0]))), None)
    for day in days:
        legs = schedule.legs_on(day)
        yield from _follow_legs(day, legs, before)
        before = legs[-1] if legs else before
        if schedule.vehicle.home and (home := schedule.drive_home(day)):
            yield Drive(day, home, is_home=True)


def _follow_legs(day: date, legs: Sequence[Leg], before: Leg | None) -> Iterator[Drive]:
    for leg in legs:
        if before and leg.continues(before):
            yield Drive(day, leg, leg.depart - before.arrive, not leg.carries_on(before))
        else:
            yield Drive(day, leg, 0, True)
        before = leg
