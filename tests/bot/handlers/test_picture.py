"""What the office sees is what people still need."""

import pytest

from tests.bot.handlers.test_capacity import hire
from tests.bot.handlers.test_standing import close_day, list_times
from tests.bot.handlers.test_undo import take_out
from tests.bot.rig import car


@pytest.fixture
def world(open_world):
    return open_world(vehicles=[car("V1")], window_minutes=0)


def test_whoever_loses_a_way_back_is_named_by_it_and_can_be_given_a_car(world):
    ali, admin = world.member("Ali"), world.admin
    ali.book("HQ Plant 9:00, stay 2 hours")
    world.at("10:00")
    take_out(admin, "until 19:00")
    assert "11:20 · Plant → Head office · the way back · Ali" in admin.screen
    assert "🛠 Ali · Mon 4 Jan, 11:20 · Plant → Head office" in admin.send("/requests")
    assert "Lost to outages: 1." in admin.read_report()
    hire(admin)
    admin.send("/requests")
    admin.tap("Ali", "Book it by way 1")
    assert list_times(world) == ["Mon 04 11:20"] and "Ali" not in admin.send("/requests")


@pytest.mark.parametrize("waits", [False, True])
def test_whoever_has_booked_again_is_not_offered_a_second_ride(world, waits):
    ali, sara, admin = world.member("Ali"), world.member("Sara"), world.admin
    ali.book("HQ Plant 9:00 4")
    sara.send("/book HQ Depot 9:00")
    sara.tap(*["Join the waiting list"] * waits)
    admin.send("/requests")
    stale = admin.button("Sara")
    sara.book("HQ Depot 10:00")
    assert "Sara" not in admin.send("/requests")
    assert ("taken you off the waiting list" in sara.screen) is waits
    admin.press(*stale)
    assert admin.toast and "Book it by way" not in str(admin.buttons)


def test_closing_a_day_tells_its_waiting_list(world):
    ali, sara = world.member("Ali"), world.member("Sara")
    ali.book("HQ Plant tomorrow 9:00 4")
    sara.send("/book HQ Depot tomorrow 9:00")
    sara.tap("Join the waiting list")
    world.catch_up()
    close_day(world.admin, "tomorrow")
    assert sara.list_sounds() == ["✖ The transport office has closed Tue 5 Jan"]
    world.admin.tap("Undo")
    assert "closed" not in sara.screen


def test_whoever_was_declined_today_is_not_told_that_the_office_was_asked(world):
    eve = world.stranger("Eve")
    for answer in ("has been asked", "was declined today"):
        eve.send("/start")
        assert answer in eve.tap("Ask for access")
        world.admin.tap(*["Decline"] * (answer == "has been asked"))
    world.at("08:00", days=1)
    assert "has been asked" in eve.send("/start") + eve.tap("Ask for access")


def test_only_the_rider_reads_that_it_was_booked_for_them(world):
    ali, admin = world.member("Ali"), world.admin
    admin.send("/guest Ali")
    admin.tap("Ali")
    admin.send("HQ Plant 9:00")
    assert "for you" not in admin.tap("Confirm") and "booked for you" in ali.text


def test_namesakes_have_different_buttons(world):
    world.member("Ali"), world.member("Ali")
    for command in ("/people Ali", "/guest Ali"):
        world.admin.send(command)
        assert len(set(world.admin.buttons)) == len(world.admin.buttons)


def test_a_hired_cars_days_are_shown_changed_and_ended(world):
    ali, sara, omid, admin = world.member("Ali"), world.member("Sara"), world.member("Omid"), world.admin
    world.member("Reza", "V1")
    hire(admin, "Omid")
    assert "Hired for Mon 4 Jan" in admin.text
    assert "Hired for Mon 4 Jan, Tue 5 Jan" in admin.tap("Change its days", "Tue 5", "Confirm")
    ali.book("HQ Plant tomorrow 9:00 4")
    sara.book("HQ Depot tomorrow 9:00 4")
    assert "Taxi · driver Omid" in ali.screen + sara.screen
    assert "1 ride is cancelled" in admin.tap("End the hire")
    assert "Taxi" not in admin.tap("Confirm")
    assert len(list_times(world) + list_times(world, "Sara")) == 1
    assert "Sorry, your ride is cancelled" in ali.screen + sara.screen and "no longer drive" in omid.screen


def test_a_hire_that_ends_in_mid_ride_finishes_it(world):
    ali, admin = world.member("Ali"), world.admin
    world.member("Omid")
    hire(admin, "Omid")
    ali.book("HQ Plant 9:00")
    ali.book("Plant HQ 15:00")
    world.at("09:05")
    admin.tap("End the hire", "Confirm")
    assert "Sorry" not in ali.screen and "15:00 Plant → Head office, arriving 15:20\n🚗 V1" in ali.screen
    assert "Out of service" not in admin.tap("Change its days", "Mon 4", "Confirm") + admin.send(
        "/fleet Taxi"
    )
