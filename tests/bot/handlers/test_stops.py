"""Rides with stops on the way. Head office to Plant takes 20 minutes, and 25 through the Depot."""

import pytest

from tests.bot.rig import car, settings


@pytest.fixture
def shared(open_world):
    """Ali rides from the head office to the plant, and Sara gets on at the depot."""
    world = open_world(vehicles=[car("V1")], detour_minutes=10, window_minutes=0)
    ali, sara, reza = world.member("Ali"), world.member("Sara"), world.member("Reza", "V1")
    assert "arriving 10:20 (10:30 at the latest)" in ali.send("/book HQ Plant 10:00")
    ali.tap("Confirm")
    sara.book("Depot Plant 10:15")
    return world, ali, sara, reza


def test_a_card_shows_the_stops_but_not_who_gets_on(shared):
    _, ali, sara, _ = shared
    assert "arriving 10:25 (10:30 at the latest)" in ali.screen
    assert "Stops on the way: Depot at 10:15" in ali.screen
    assert "Sara" not in ali.screen and "Ali" not in sara.screen


def test_a_cancelled_stop_goes_and_the_others_arrive_sooner(shared):
    _, ali, sara, reza = shared
    sara.tap("Cancel ride", "Yes")
    assert "arriving 10:20" in ali.screen and "Stops" not in ali.screen
    assert "Depot" not in reza.screen


def test_the_driver_reports_stop_by_stop(shared):
    world, ali, sara, reza = shared
    world.at("09:58")
    reza.tap("At the pickup · Head office")
    assert "Your car is here, at Head office" in ali.text and "Your car is at" not in sara.screen
    world.at("10:15")
    assert reza.text.index("On: Sara") < reza.text.index("Earlier") < reza.text.index("On: Ali")
    reza.tap("At the pickup · Depot", "No-show · Depot", "Sara")
    assert "Missed" in sara.screen and "Under way" in ali.screen


def test_turning_stops_off_breaks_no_promise(shared):
    world, ali, sara, _ = shared
    world.catch_up()
    world.stop()
    world.start(settings([car("V1")], window_minutes=0))
    assert world.told() == {}
    assert "Depot at 10:15" in ali.screen and "Booked" in sara.screen
