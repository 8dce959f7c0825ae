"""An admin's dealings with bookings."""

import pytest

from tests.bot.rig import car


def test_an_admin_cancels_with_a_reason_that_arrives_as_typed(world):
    ali, admin = world.member("<b>Ali</b> & co"), world.admin
    reza = world.member("Reza", "V1")
    ali.book("HQ Plant 9:00")
    assert "<b>Ali</b> & co" in reza.text
    assert "#1 · <b>Ali</b> & co · V1" in admin.send("/bookings")
    admin.tap("#1", "Cancel this booking")
    admin.send("Snow <i> & {ice} 100%'; --")
    admin.tap("Confirm")
    assert "Reason: Snow <i> & {ice} 100%'; --" in ali.screen
    assert "No jobs so far" in reza.text


def test_a_forgotten_question_cancels_nothing(world):
    ali, admin = world.member("Ali"), world.admin
    ali.book("HQ Plant 9:00")
    admin.send("/bookings")
    admin.tap("#1", "Cancel this booking")
    admin.send("/fleet")
    assert "did not understand" in admin.send("thanks")
    assert "Booked" in ali.text


def test_a_job_goes_to_a_chosen_vehicle_or_the_cause_is_given(open_world):
    vehicles = [
        car("V1"),
        car("Small", seats=2),
        car("Late", shift="12:00-18:00"),
        car("Far", "Plant"),
        car("Near", "Depot"),
    ]
    world = open_world(vehicles=vehicles)
    ali, admin, hamid = world.member("Ali"), world.admin, world.member("Hamid", "Near")
    world.member("Reza", "V1")
    ali.book("HQ Plant 8:15 3")
    admin.send("/bookings")
    admin.tap("#1", "Give V1's 08:15 job")
    assert "Small has too few seats" in admin.tap("Small")
    assert "Late is off duty" in admin.tap("Late")
    assert "Far cannot get there in time" in admin.tap("Far")
    admin.tap("Near", "Confirm")
    assert "Set off at 08:00 from Depot" in hamid.text
    assert "🚗 Near · driver Hamid" in ali.screen


def test_an_admin_books_for_a_guest(world):
    admin, reza = world.admin, world.member("Reza", "V1")
    admin.send("/guest")
    admin.send("Dr Azadi 0912 000 0000")
    assert "For Dr Azadi" in admin.tap("Head office", "Plant", "1", "09:00", "One way", "Confirm")
    assert "Dr Azadi 0912 000 0000" in reza.text
    world.at("08:50")
    assert "This is for Dr Azadi" in admin.text


def test_a_guest_s_name_that_is_too_long_is_explained_and_asked_for_again(world):
    world.admin.send("/guest " + "x" * 65)
    assert world.admin.headlines() == ["Please write it in 1 to 64 characters.", "Who is the ride for?"]


def test_closing_a_day_cancels_its_rides_and_takes_no_more(world):
    ali, admin = world.member("Ali"), world.admin
    ali.book("HQ Plant tomorrow 9:00")
    admin.send("/bookings tomorrow")
    assert "1 ride will be cancelled" in admin.tap("Close this day")
    admin.send("Public holiday")
    admin.tap("Confirm")
    assert "Reason: Public holiday" in ali.screen
    assert "do not run on that day" in ali.send("/book HQ Plant tomorrow 9:00")
    admin.tap("Open this day")
    ali.book("HQ Plant tomorrow 9:00")


@pytest.fixture
def asked_why(world):
    """Ali has a ride, and the admin is being asked why it is cancelled."""
    ali = world.member("Ali")
    ali.book("HQ Plant 15:00")
    world.admin.send("/bookings")
    assert "Why" in world.admin.tap("#1", "Cancel this booking")
    return ali


@pytest.mark.parametrize("line", ["No driver", "/cancel", "/fleet"])
def test_a_question_that_has_ended_leaves_the_screen(world, asked_why, line):
    world.admin.send(line)
    assert "Type the reason" not in world.admin.screen


def test_someone_who_is_no_admin_any_more_cannot_answer_an_open_question(world):
    sara = world.member("Sara")
    world.admin.send("/people Sara")
    world.admin.tap("Sara", "Make admin")
    sara.send("/guest")
    world.admin.tap("End admin rights")
    assert "not open to you" in sara.send("Mr Smith")


def test_a_refused_tap_ends_the_question_too(world, asked_why):
    world.admin.press(world.admin.chat.log[-1], "no such button")
    world.admin.send("why not?")
    assert "Booked" in asked_why.text


def test_a_line_typed_long_after_the_question_cancels_nothing(world, asked_why):
    world.at("09:00")
    assert "Shall I book this?" in world.admin.send("HQ to Depot 15:00")
    assert "Booked" in asked_why.text


@pytest.mark.parametrize("line", ["No driver", "10:00"])
def test_an_answer_that_comes_too_late_begins_no_booking(world, asked_why, line):
    world.at("09:00")
    assert "I changed nothing" in world.admin.send(line)
    assert "Booked" in asked_why.text


def test_a_question_about_a_ride_that_has_gone_is_not_asked_for_ever(world, asked_why):
    asked_why.tap("Cancel ride", "Yes")
    assert "I changed nothing" in world.admin.send("No driver")
    assert "Shall I book this?" in world.admin.send("HQ to Depot 15:00")
