"""A day that does not go as planned."""

import pytest

from tests.bot.rig import car


@pytest.fixture
def morning(open_world):
    """One car: Ali at 09:00, and Sara from where he gets off."""
    world = open_world(vehicles=[car("V1")], window_minutes=0)
    ali, sara, reza = world.member("Ali"), world.member("Sara"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00")
    sara.book("Plant Depot 9:20")
    world.at("08:55")
    world.catch_up()
    return world, ali, sara, reza


def test_a_typed_delay_reaches_every_rider_and_the_office_and_its_time_is_not_sold(morning):
    world, ali, sara, reza = morning
    reza.tap("Running late")
    assert "from 1 to" in reza.send("soon")
    reza.send("25")
    assert "Expected to leave at 09:25; promised for 09:00" in ali.text
    assert "Expected to leave at 09:45; promised for 09:20" in sara.text
    assert len(world.admin.news()) == 1 and "1 later job will be late too" in world.admin.screen
    assert "No car" in world.member("Omid").send("/book Depot HQ 9:35")


def test_whoever_still_waits_after_the_promised_time_can_cancel(morning):
    world, ali, _, reza = morning
    reza.tap("Running late", "30 min")
    world.at("09:10")
    assert "expected 09:30" in ali.send("/rides")
    ali.tap("Cancel ride", "Yes")
    assert "Cancelled" in ali.screen and "On: Ali" not in reza.screen


def test_a_rider_hears_of_another_car_that_their_own_next_booking_caused(open_world):
    fleet = [car("V1"), car("V2", "Plant")]
    world = open_world(vehicles=fleet, rider_reminder_minutes=60, window_minutes=0, freeze_minutes=0)
    ali = world.member("Ali")
    ali.book("HQ Depot 9:00")
    assert "V1" in ali.text
    world.at("08:30")
    world.catch_up()
    ali.send("/book HQ Plant 8:45")
    ali.tap("Confirm")
    assert "🔄 Another car will take you. The times are the same." in ali.headlines()


def test_a_late_car_s_rides_go_to_one_that_stands_idle(open_world):
    world = open_world(vehicles=[car("V1"), car("V2")])
    ali, reza, hamid = world.member("Ali"), world.member("Reza", "V1"), world.member("Hamid", "V2")
    ali.book("HQ Plant 9:00")
    world.at("08:55")
    world.catch_up()
    reza.tap("Running late", "30 min")
    assert "Another car will take you. The times are the same." in ali.text
    assert "On: Ali" in hamid.screen
    assert world.admin.news() == []


@pytest.mark.parametrize(
    "taps", [("Running late", "30 min"), ("Breakdown",), ("No-show", "Yes, I am there", "Ali")]
)
def test_a_wrong_tap_is_undone(morning, taps):
    world, ali, sara, reza = morning
    world.at("09:00")
    reza.tap(*taps, on="On: Ali")
    assert world.admin.news()
    reza.tap("Undo")
    assert "Undone" in reza.screen
    for rider, ride in (ali, "09:00 Head office → Plant"), (sara, "09:20 Plant → Depot"):
        rider.send("/rides")
        assert ride in rider.tap("Mon 4 Jan")
        assert "Expected" not in rider.text


def test_done_can_be_undone_for_ten_minutes_only(morning):
    world, ali, _, reza = morning
    world.at("09:05")
    reza.tap("Done", on="On: Ali")
    world.at("09:06")
    assert "Done" in ali.screen
    reza.tap("Undo")
    assert "Due to have left at 09:00" in ali.screen
    reza.tap("Done", on="On: Ali")
    world.at("09:17")
    reza.tap("Undo")
    assert "too late" in reza.toast


def test_a_tap_that_is_too_early_says_when_it_will_work(morning):
    *_, reza = morning
    reza.tap("No-show")
    assert "09:00" in reza.toast


def test_a_waiting_driver_is_reminded_and_the_rider_can_stay_until_they_board(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book_round_trip("HQ Plant 9:00", "2 h")
    world.at("09:00")
    world.at("11:10")
    assert "The way back leaves at 11:20" in reza.text and not reza.news()[-1].silent
    world.at("11:22")
    ali.tap("Need longer", "11:40")
    assert "Ali now leaves Plant at 11:40, not 11:20" in reza.screen


def test_round_the_clock_a_ride_crosses_midnight_and_the_car_is_not_home_before_it_drives_there(open_world):
    world = open_world(vehicles=[car("V1")], opens="00:00", closes="24:00", window_minutes=0)
    ali, sara = world.member("Ali"), world.member("Sara")
    world.at("23:47")
    assert "23:55 Head office → Plant, arriving 00:15" in ali.send("/book HQ Plant now")
    ali.tap("Confirm")
    assert "No car" in sara.send("/book HQ Depot tomorrow 00:20")
    assert "Tue 5 Jan" in ali.tap("More", "Book the way back")


def test_a_job_that_an_undo_brings_back_reaches_its_driver_again(open_world):
    world = open_world(vehicles=[car("V1"), car("V2")])
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    world.member("Hamid", "V2")
    ali.book_round_trip("HQ Plant 9:00", "1 h")
    world.at("08:50")
    reza.tap("Running late", "30 min")
    assert "gone to another car\nV1 · Mon 4 Jan, 09:00 · Head office → Plant" in reza.screen
    reza.tap("Undo")
    reza.tap("At the pickup")
    assert "Your car is here, at Head office" in ali.text


def test_a_driver_who_is_less_late_than_he_said_can_say_that_he_is_there(open_world):
    world = open_world(vehicles=[car("V1")], window_minutes=0)
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00")
    world.at("08:55")
    reza.tap("Running late", "30 min")
    world.at("09:05")
    reza.tap("At the pickup")
    assert "Your car is here" in ali.text and "09:05 Head office → Plant" in ali.text
