"""The office overrules, and no slip destroys anything."""

import pytest

from tests.bot.rig import car


@pytest.fixture
def full(open_world):
    """Ali has the only car at 10:00."""
    world = open_world(vehicles=[car("V1")])
    ali = world.member("Ali")
    ali.book("HQ Plant 10:00 4")
    world.catch_up()
    return world, ali, world.admin


def test_typed_words_close_no_day(full):
    _, ali, admin = full
    admin.send("/bookings")
    assert "Ali" in admin.tap("Close this day")
    admin.send("yes")
    admin.send("cancel")
    assert ali.news() == [] and "closed" not in admin.send("/bookings")


def test_a_ride_booked_since_the_question_is_shown_before_it_is_lost(full):
    world, _, admin = full
    sara = world.member("Sara")
    admin.send("/bookings")
    admin.tap("Close this day")
    admin.send("Snow")
    sara.book("HQ Depot 14:00")
    assert "Sara" in admin.tap("Confirm")
    assert "Cancelled" not in sara.screen


@pytest.mark.parametrize("taps", [["Close this day"], ["#1", "Cancel this booking"]])
def test_a_cancellation_is_undone_and_the_ride_keeps_its_number(full, taps):
    _, ali, admin = full
    admin.send("/bookings")
    admin.tap(*taps)
    admin.send("Snow")
    admin.tap("Confirm")
    assert "Snow" in ali.screen
    admin.tap("Undo")
    assert "your ride is on again" in ali.screen and "ride #1" in ali.screen and "Snow" not in ali.screen
    assert "undid a tap" in admin.send("/log")


def test_undoing_names_a_ride_whose_seats_have_gone(full):
    world, ali, admin = full
    admin.send("/find Ali")
    admin.tap("#1", "Cancel this booking")
    admin.send("A slip")
    admin.tap("Confirm")
    world.member("Sara").book("HQ Depot 10:00")
    assert "do not come back" in admin.tap("Undo")
    assert "on again" not in ali.screen


def test_making_room_shows_whose_ride_moves_and_tells_them(full):
    world, ali, admin = full
    sara = world.member("Sara")
    sara.send("/book HQ Depot 10:00")
    sara.tap("Join the waiting list")
    assert "waiting list: 1" in admin.send("/requests")
    assert "Ali" in admin.tap("Sara", "Make room") and ali.news() == []
    admin.send("A visitor")
    admin.tap("Book it by way 1")
    assert "booked for you" in sara.screen and "waiting list" not in sara.send("/rides")
    assert "Your ride has changed" in ali.text and "A visitor" in ali.text and "Other times" in ali.buttons
    assert "made room for a ride" in admin.send("/log")


def test_the_office_moves_a_ride_with_a_reason(full):
    _, ali, admin = full
    admin.send("/find 1")
    admin.tap("#1", "Move to another time")
    admin.send("Tyres")
    admin.tap("11:00")
    assert ali.news() == []
    admin.tap("Confirm")
    assert "11:00 Head office → Plant" in ali.text and "Tyres" in ali.text and "ride #1" in ali.text
    assert "moved a booking" in admin.send("/log")


def test_a_booking_is_found_by_name_number_station_or_car(full):
    *_, admin = full
    for text in ("ali", "#1", "plant", "v1"):
        admin.send(f"/find {text}")
        assert admin.buttons == ["#1 · Mon 4 Jan, 10:00 · Ali · Plant"]
    assert "0 bookings" in admin.send("/find 100%")
