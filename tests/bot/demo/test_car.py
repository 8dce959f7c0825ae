"""The demo's made-up car, with a plan and no bot."""

from datetime import date, timedelta
from itertools import combinations

import pytest

from bot.demo.car import Car
from bot.demo.demo import SAMPLE
from bot.demo.places import place_stations
from core.planning.schedule.evaluator import make_jobs, retime
from core.planning.schedule.model import Ride, Stop
from core.planning.schedule.schedule import Schedule
from core.roads.roads import Roads
from core.site.clock import instant_of
from core.site.coordinates import measure_metres
from core.site.reading import load_site

SITE = load_site(SAMPLE)
PLACES = place_stations(SITE)
TEN = SITE.calendar.at(date(2027, 1, 4), 10 * 60)  # outside the rush hours


class Morning:
    """The car from the head office, with one ride. Times are minutes from ten o'clock."""

    def __init__(self, origin, destination, departs, errand=0, shares_from=0):
        ride = Ride(1, 1, 0, 1, 1, origin, destination, TEN + departs, TEN + 200, errand or 20)
        ride = ride._replace(errand=bool(errand))
        idle = Schedule.idle(SITE, Roads(SITE), SITE.vehicles[0])
        self.schedule = retime(idle, TEN, make_jobs([Stop(origin, on=(ride,)), Stop(destination, (ride,))]))
        self.car = Car(self.schedule.at(TEN + shares_from), PLACES, instant_of(TEN + shares_from))

    def run_until(self, minutes):
        now = instant_of(TEN) + timedelta(minutes=minutes)
        self.car.run_until(now, self.schedule.at(TEN + int(minutes)))
        return self.car.point

    def measure_from(self, station):
        return measure_metres(self.car.point, PLACES[station])


def test_the_car_fetches_its_rider_on_time_and_goes_home_in_the_evening():
    morning = Morning("Warehouse", "Laboratory", departs=40)
    sets_off = morning.schedule.stops[0].sets_off - TEN
    assert morning.run_until(sets_off) == PLACES["Head office"]
    morning.run_until(sets_off + 7.5)
    assert morning.measure_from("Warehouse") == pytest.approx(morning.measure_from("Head office"), abs=10)
    assert morning.run_until(sets_off + 15) == morning.run_until(40) == PLACES["Warehouse"]
    assert morning.run_until(60) == morning.run_until(8 * 60) == PLACES["Laboratory"]
    morning.run_until(9 * 60)
    assert morning.run_until(9 * 60 + 15) == PLACES["Head office"]


def test_a_jam_holds_the_car_whatever_the_plan_presumes_and_a_late_car_still_stands_a_minute():
    morning = Morning("Warehouse", "Factory", departs=16)
    stuck = morning.run_until(5)
    morning.car.is_jammed = True
    assert morning.run_until(60) == stuck
    morning.car.is_jammed = False
    assert morning.run_until(70.1) == morning.run_until(71) == PLACES["Warehouse"]
    assert morning.run_until(81.2) == PLACES["Factory"]


def test_a_share_that_starts_in_the_middle_of_a_ride_starts_on_the_road():
    morning = Morning("Head office", "Factory", departs=5, shares_from=15)
    assert morning.measure_from("Factory") == pytest.approx(morning.measure_from("Head office"), abs=10)
    assert morning.run_until(25) == morning.run_until(60) == PLACES["Factory"]


def test_an_errand_goes_out_and_comes_back_once():
    morning = Morning("Head office", "Head office", departs=5, errand=30)
    morning.run_until(20)
    assert morning.measure_from("Head office") > 1000
    assert morning.run_until(35) == morning.run_until(50) == PLACES["Head office"]


@pytest.mark.parametrize("has_positions", [True, False])
def test_stations_lie_about_half_a_kilometre_apart_for_each_minute(has_positions):
    bare = tuple(station.model_copy(update={"position": None}) for station in SITE.stations)
    places = PLACES if has_positions else place_stations(SITE.changed(stations=bare))
    for a, b in combinations(places, 2):
        assert 250 < measure_metres(places[a], places[b]) / SITE.travel_minutes[a, b] < 750
