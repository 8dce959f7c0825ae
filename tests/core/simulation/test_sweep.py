from collections import Counter

import pytest

from core.simulation.policy import Policy
from core.simulation.replay import replay
from core.simulation.sweep import sweep_fleet
from core.simulation.variants import with_fleet_of
from tests.core.simulation.rows import row
from tests.core.sites import car, tiny_site

FIVE_FULL_CARS = [row("AC", "09:00", 4)] * 5


def sweep(cars, rows, target):
    return sweep_fleet(replay(tiny_site(*[car()] * cars), rows, Policy.PRIORITY), target)


@pytest.mark.parametrize("cars", [4, 8, 16])
def test_another_fleet_size_keeps_the_mix_of_homes_and_seats(cars):
    site = tiny_site(*[car("A"), car("B"), car("A"), car("A", seats=12)] * 2)
    assert len(site.fleet) == 8
    mix = Counter((vehicle.home, vehicle.seats) for vehicle in with_fleet_of(site, cars).fleet.values())
    assert mix == {("A", 4): cars / 2, ("B", 4): cars / 4, ("A", 12): cars / 4}


@pytest.mark.parametrize("present", [1, 5, 12])
def test_the_sweep_finds_the_smallest_fleet_that_meets_the_target(present):
    assert sweep(present, FIVE_FULL_CARS, 100).needed == 5
    assert sweep(present, FIVE_FULL_CARS, 60).answer().startswith("You need 3 cars to accept 60%")


def test_the_sweep_goes_on_while_a_party_is_too_large_for_the_fleet():
    assert sweep(1, [row("AB", "09:00", 20)], 100).needed == 5


def test_the_sweep_says_so_when_no_fleet_will_do():
    mornings = tiny_site(car(shift="08:00-12:00"))
    found = sweep_fleet(replay(mornings, [row("AB", "09:00"), row("AB", "15:00")], Policy.PRIORITY), 95)
    assert found.needed is None
    assert "more cars stop helping at 50.0%" in found.answer()


def test_requests_outside_the_service_hours_are_left_out_of_the_target():
    found = sweep(1, [row("AB", "09:00"), row("AB", "23:00")], 95)
    assert (found.needed, found.left_out) == (1, 1)
