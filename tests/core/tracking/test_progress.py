"""What fixes say about a schedule, where the map or the way is not the plain case."""

import pytest

from core.tracking import progress
from core.tracking.sightings import Fix, add_fix
from tests.core.planning.days import Day
from tests.core.sites import DETOUR, ROADS, car, minute
from tests.core.tracking.test_sightings import point


class Track:
    """V1 on a line, with a fix every 20 seconds from 08:58. A is at 0 metres, and C at 9,000."""

    def __init__(self, b=5000, roads=ROADS, **service):
        stations = {name: {"position": point(at)} for name, at in {"A": 0, "B": b, "C": 9000}.items()}
        self.day = Day(car(), roads=roads, stations=stations, window_minutes=0, **service)
        self.seconds, self.sighting = 60 * minute("08:58"), None

    @property
    def schedule(self):
        return self.day.plan.schedules["V1"]

    def send(self, *metres):
        for place in metres:
            self.seconds += 20
            self.day.take(self.day.plan.at(self.seconds // 60))
            goal = progress.find_goal(self.schedule, self.day.now)
            station = None if goal is None else self.schedule.stops[goal].station
            self.sighting = add_fix(
                self.sighting, Fix(self.seconds, point(place)), self.day.plan.site.positions, station
            )
            seen = progress.follow(self.schedule, self.sighting, self.day.now)
            self.day.take(self.day.plan.with_schedules([seen]))


def test_a_driver_may_leave_out_a_stop_that_is_only_a_short_cut():
    track = Track(b=-3000, roads=DETOUR, detour_minutes=10)
    for route, time in (("AC", "09:00"), ("BC", "09:10"), ("CB", "09:20")):
        track.day.book(route, time)
    track.day.cancel(2)
    assert track.day.legs("V1")[:2] == ["A-B 09:00 #1", "B-C 09:10 #1"]
    track.send(*[0] * 6, *range(200, 9001, 200), 9000)
    assert track.day.plan.list_rides(1)[0].stops[-1].arrived == minute("09:15")


@pytest.mark.parametrize(("parks_at", "arrived"), [(45, minute("09:01")), (15, None)])
def test_a_drive_to_the_station_next_door_is_not_held_back(parks_at, arrived):
    """It counts as seen only if the car then stands nearer to the second station."""
    track = Track(b=60, roads=ROADS | {"AB": 1})
    track.day.book("AB", "09:00")
    track.send(*[0] * 6, *[parks_at] * 30)
    drop_off = track.day.plan.list_rides(1)[0].stops[-1]
    assert (drop_off.arrives, drop_off.arrived) == (minute("09:01"), arrived)


def test_a_car_that_comes_out_of_a_tunnel_at_its_stop_has_arrived():
    track = Track()
    track.day.book("AB", "09:00")
    track.send(*[0] * 6, *range(170, 3000, 170))
    track.seconds, track.sighting = 60 * minute("09:10") - 20, None
    track.send(5000, 5000)
    assert track.day.plan.list_rides(1)[0].stops[-1].arrived == minute("09:10")
