"""Undo asks again for what is still wanted, and tells everybody whose ride or job it changes."""

import pytest

from tests.bot.handlers.test_standing import close_day, list_times, open_rule
from tests.bot.rig import car


@pytest.fixture
def morning(open_world):
    """Reza drives Ali at 09:00, in the only car."""
    world = open_world(vehicles=[car("V1")], window_minutes=0)
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00 4")
    return world, ali, reza


def take_out(admin, period):
    admin.send("/fleet V1")
    admin.tap("Take out of service")
    admin.send(period)
    admin.tap("Confirm")


def cancel_for(admin, name):
    admin.send("/bookings")
    admin.tap(name, "Cancel this booking")
    admin.send("No driver")
    admin.tap("Confirm")


@pytest.mark.parametrize("by_the_button", [True, False])
def test_a_rider_who_has_booked_another_time_does_not_get_both(morning, by_the_button):
    world, ali, _ = morning
    take_out(world.admin, "8:30-10:00")
    if by_the_button:
        ali.tap("10:00", "Confirm")
    else:
        ali.book("HQ Plant 10:00 4")
    assert "do not come back" in world.admin.tap("Undo")
    assert list_times(world) == ["Mon 04 10:00"]


def test_the_other_time_cannot_be_taken_once_the_ride_is_back(morning):
    world, ali, _ = morning
    take_out(world.admin, "8:30-10:00")
    ali.tap("10:00")
    world.admin.tap("Undo")
    ali.tap("Confirm")
    assert "not booked twice" in ali.toast
    assert list_times(world) == ["Mon 04 09:00"]


def test_a_ride_that_a_delay_gave_to_another_car_is_in_one_car_after_the_undo(open_world):
    world = open_world(vehicles=[car("V1"), car("V2", "Depot")], window_minutes=0)
    ali, reza, hamid = world.member("Ali"), world.member("Reza", "V1"), world.member("Hamid", "V2")
    ali.book("HQ Plant 9:00")
    world.at("08:50")
    reza.tap("Running late", "30 min")
    assert "09:05" in ali.text and "V2" in ali.text
    world.catch_up()
    reza.tap("Undo")
    assert "V1" in ali.text and "V2" not in ali.screen
    assert ali.list_sounds() and hamid.list_sounds() == ["↪ This job has gone to another car"]


@pytest.mark.parametrize("slip", ["delay", "no-show", "breakdown"])
def test_a_job_that_comes_back_after_its_time_reaches_its_driver_and_has_not_left(open_world, slip):
    world = open_world(vehicles=[car("V1"), car("V2", "Depot")], window_minutes=0)
    ali, reza, _ = world.member("Ali"), world.member("Reza", "V1"), world.member("Hamid", "V2")
    ali.book("HQ Plant 9:00")
    world.at("08:55")
    world.at("09:00")
    taps = {
        "delay": ("Running late", "30 min"),
        "no-show": ("No-show", "Yes", "Ali"),
        "breakdown": ("Breakdown",),
    }
    reza.tap(*taps[slip])
    world.at("09:04")
    world.catch_up()
    reza.tap("Undo")
    assert "You need not drive it" not in reza.screen and reza.button("At the pickup", on="On: Ali")
    assert ali.list_sounds() and "09:04 Head office → Plant" in ali.screen and "driver Reza" in ali.screen


def test_each_action_has_its_own_undo_which_a_restart_keeps(morning):
    world, ali, _ = morning
    world.at("08:00", days=4)
    ali.book("HQ Plant 9:00")
    world.member("Sara").book("HQ Depot 11:00")
    for name in ("Ali", "Sara"):
        cancel_for(world.admin, name)
    world.stop()
    world.start()
    for number in (2, 3):
        world.admin.tap("Undo", on=f"You cancelled ride #{number}")
    assert (list_times(world), list_times(world, "Sara")) == (["Fri 08 09:00"], ["Fri 08 11:00"])


def test_an_earlier_delay_is_not_undone_past_a_later_one(morning):
    world, ali, reza = morning
    world.at("08:55")
    for length in ("10 min", "15 min"):
        reza.tap("Running late", length)
    reza.tap("Undo", on="at 09:10.")
    assert "Undo that first" in reza.toast and "09:25 Head office" in ali.screen


def test_a_rider_undoes_their_own_cancellation_unless_the_seats_have_gone(morning):
    world, ali, _ = morning
    ali.tap("Cancel ride", "Yes", "Undo")
    assert list_times(world) == ["Mon 04 09:00"]
    assert "Cancelled: 0." in world.admin.read_report()
    ali.tap("Cancel ride", "Yes")
    world.member("Sara").book("HQ Depot 9:00 4")
    assert "do not come back" in ali.tap("Undo")


def test_nobody_else_can_use_a_riders_undo(morning):
    world, ali, reza = morning
    ali.tap("Cancel ride", "Yes")
    reza.send("/help")
    reza.press(reza.chat.messages[-1], ali.button("Undo")[1])
    assert list_times(world) == []


def repeat_and_skip_tuesday(user):
    user.tap("More", "Repeat weekly", "Tue", "See each day", "until further notice")
    user.tap("Standing ride", "Skip Tue 5", "Yes")


@pytest.mark.parametrize("is_ended", [False, True])
def test_a_skipped_day_comes_back_only_while_its_standing_ride_goes_on(morning, is_ended):
    world, ali, _ = morning
    repeat_and_skip_tuesday(ali)
    if is_ended:
        open_rule(ali)
        ali.tap("End it", "Yes")
    ali.tap("Undo")
    assert ("Tue 05 09:00" in list_times(world)) is not is_ended


def test_making_room_is_undone_and_both_riders_hear(morning):
    world, ali, _ = morning
    sara = world.member("Sara")
    sara.send("/book HQ Depot 9:00 2")
    world.admin.send("/requests")
    world.admin.tap("Sara", "Book it by way 1")
    assert list_times(world, "Sara") == ["Mon 04 09:00"] != list_times(world)
    world.catch_up()
    world.admin.tap("Undo")
    assert (list_times(world, "Sara"), list_times(world)) == ([], ["Mon 04 09:00"])
    assert ali.list_sounds() and sara.list_sounds() == ["✖ The transport office has taken back this ride"]
    assert "Sara" in world.admin.send("/requests")


@pytest.mark.parametrize("waits", [False, True])
def test_a_ride_that_comes_back_ends_its_riders_refusal_and_wait(morning, waits):
    world, ali, _ = morning
    take_out(world.admin, "8:30-10:00")
    ali.send("/book HQ Plant 9:00")
    ali.tap(*["Join the waiting list"] * waits)
    world.admin.tap("Undo")
    assert "Ali" not in world.admin.send("/requests")


def test_one_new_booking_answers_one_loss_however_far_from_it(morning):
    world, ali, _ = morning
    ali.book("HQ Plant 11:00")
    ali.book("HQ Plant 17:00")
    take_out(world.admin, "8:30-15:00")
    ali.tap("Change", "Number of people", "2", "Confirm", on="17:00")
    ali.book("HQ Plant 15:00")
    world.admin.tap("Undo")
    assert list_times(world) == ["Mon 04 09:00", "Mon 04 15:00", "Mon 04 17:00"]


def test_a_standing_day_comes_back_on_the_terms_that_its_rule_now_has(morning):
    world, ali, _ = morning
    repeat_and_skip_tuesday(ali)
    open_rule(ali)
    ali.tap("Change the time", "11:00", "Confirm", "Undo")
    assert list_times(world)[1:] == ["Tue 05 11:00", "Tue 12 11:00"] and "do not come back" not in ali.screen


def test_a_standing_ride_that_was_ended_before_midnight_does_not_come_back_after_it(morning):
    world, ali, _ = morning
    ali.tap("More", "Repeat weekly", "Tue", "See each day", "until further notice")
    world.at("23:55")
    close_day(world.admin, "tomorrow")
    open_rule(ali)
    ali.tap("End it", "Yes")
    world.at("00:01", days=1)
    world.admin.tap("Undo")
    assert list_times(world) == []


def test_undoing_room_gives_back_the_place_on_the_waiting_list(morning):
    world, _, _ = morning
    sara = world.member("Sara")
    sara.send("/book HQ Depot 9:00 2")
    sara.tap("Join the waiting list")
    world.admin.send("/requests")
    world.admin.tap("Sara", "Make room", "Book it by way 1", "Undo")
    assert "On the waiting list" in sara.send("/rides")


def test_a_day_that_missed_a_change_of_its_rule_comes_back_as_it_was(morning):
    world, ali, _ = morning
    ali.tap("More", "Repeat weekly", "Mon", "Tue", "See each day", "until further notice")
    world.member("Sara").book("HQ Depot tomorrow 11:00 4")
    open_rule(ali)
    ali.tap("Change the time", "11:00", "Confirm")
    open_rule(ali)
    ali.tap("Skip Tue 5", "Yes", "Undo")
    assert "Tue 05 09:00" in list_times(world)


def test_a_standing_day_that_is_back_already_is_not_said_to_be_lost(morning):
    world, ali, _ = morning
    ali.tap("More", "Repeat weekly", "Mon", "Tue", "See each day", "until further notice")
    close_day(world.admin, "tomorrow")
    assert "do not come back" not in world.admin.tap("Open this day", "Undo")
    assert list_times(world).count("Tue 05 09:00") == 1


def test_riders_stay_stranded_when_their_rescue_s_delay_is_undone(open_world):
    world = open_world(window_minutes=0)
    ali, reza, hamid = world.member("Ali"), world.member("Reza", "V1"), world.member("Hamid", "V2")
    ali.book("HQ Plant 9:00")
    world.at("08:55")
    world.at("09:08")
    reza.tap("Breakdown")
    hamid.tap("Running late", "10 min", "Undo")
    assert "Another is coming for you" in ali.text and "09:25 Head office" in ali.text
