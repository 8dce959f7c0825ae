"""Standing rides."""

from datetime import timedelta

import pytest
from sqlmodel import select

from storage.tables import Booking, Person
from tests.bot.rig import car, settings


@pytest.fixture
def commuter(open_world):
    """Ali takes the only car every Monday and Tuesday."""
    world = open_world(vehicles=[car("V1")], horizon_days=7, limits={"open_bookings": 2})
    ali = world.member("Ali")
    ali.book("HQ Plant 9:00 4")
    ali.tap("More", "Repeat weekly", "Mon", "Tue", "See each day", "until further notice")
    world.catch_up()
    return world, ali


def test_it_takes_a_new_day_before_anybody_else_and_says_nothing(commuter):
    world, ali = commuter
    world.set_clock("00:00", days=1)
    assert "No car" in world.member("Sara").send("/book HQ Depot 2027-01-12 9:00")
    assert ali.news() == []
    assert "Tue 12 Jan, 09:00" in ali.send("/rides")


def test_it_counts_once_against_the_limit(commuter):
    _, ali = commuter
    ali.book("HQ Depot 14:00")
    assert "Confirm" not in ali.buttons and "Shall I book" not in ali.send("/book HQ Depot 16:00")


def test_a_day_that_fails_comes_with_other_times(commuter):
    world, ali = commuter
    world.admin.send("/fleet V1")
    world.admin.tap("Take out of service")
    world.admin.send("2027-01-12 7:00")
    world.admin.send("2027-01-12 10:00")
    world.admin.tap("Confirm")
    world.at("07:00", days=1)
    assert ali.headlines() == ["✖ Your standing ride cannot go on Tue 12 Jan"]
    assert "Tue 12 Jan" in ali.tap("10:00", "Confirm")


def test_a_closed_day_is_skipped_without_a_word(commuter):
    world, ali = commuter
    world.admin.send("/bookings 2027-01-12")
    world.admin.tap("Close this day")
    world.admin.send("A holiday")
    world.admin.tap("Confirm")
    world.at("07:00", days=1)
    assert ali.news() == [] and "12 Jan" not in ali.send("/rides")


def test_one_day_is_skipped_and_the_rest_changed_and_then_ended(commuter):
    world, ali = commuter
    ali.tap("Standing ride", "Skip Tue 5", "Yes")
    ali.send("/rides")
    ali.tap("🔁", "Change the time", "10:00", "Confirm")
    world.at("07:00", days=1)
    rides = ali.send("/rides")
    assert "5 Jan" not in rides and "Mon 11 Jan, 10:00" in rides and "Tue 12 Jan, 10:00" in rides
    assert "2 booked rides will be cancelled" in ali.tap("🔁", "End it")
    ali.tap("Yes, end it")
    world.at("07:00", days=7)
    assert "no rides ahead" in ali.send("/rides")


def list_rides(world, name="Ali"):
    """List a rider's rides to come: when each leaves, its party and its note."""
    with world.company.office() as office:
        rides = office.session.exec(select(Booking).where(Booking.status == "booked").order_by("departs_at"))
        return [
            (f"{ride.departs_at.astimezone(office.site.zone):%a %d %H:%M}", ride.passengers, ride.note)
            for ride in rides
            if ride.departs_at > office.now
            and (ride.guest or office.find(Person, ride.person_id).name) == name
        ]


def list_times(world, name="Ali"):
    return [time for time, *_ in list_rides(world, name)]


def open_ride(user, day):
    user.send("/rides")
    user.tap(day, on="Your rides")


def open_rule(user):
    user.send("/rides")
    user.tap("🔁", on="Your rides")


def close_day(admin, day):
    admin.send(f"/bookings {day}")
    admin.tap("Close this day")
    admin.send("Snow")
    admin.tap("Confirm")


def test_a_change_to_the_rule_changes_only_what_it_names_and_keeps_each_days_own_terms(commuter):
    world, ali = commuter
    open_ride(ali, "Mon 4 Jan")
    ali.tap("Change", "Number of people", "2", "Confirm", "More", "Note or phone")
    ali.send("two boxes")
    open_ride(ali, "Tue 5 Jan")
    ali.tap("Change", "Day or time", "11:00", "Confirm")
    open_rule(ali)
    preview = ali.tap("Change the time", "10:00")
    assert "Mon 4 Jan · 10:00" in preview and "Tue 5 Jan · 11:00 · 4 people · stays as it is" in preview
    ali.tap("Confirm")
    open_rule(ali)
    ali.tap("Change the party", "3", "Confirm")
    world.at("08:00", days=0)
    assert list_rides(world) == [
        ("Mon 04 10:00", 2, "two boxes"),
        ("Tue 05 11:00", 3, None),
        ("Mon 11 10:00", 3, None),
    ]
    world.at("12:00", days=1)
    assert list_rides(world)[-1] == ("Tue 12 10:00", 3, None)


def test_other_days_book_no_skipped_day_and_do_not_end_it(commuter):
    world, ali = commuter
    ali.tap("Standing ride", "Skip Tue 5", "Yes")
    open_rule(ali)
    assert "Tue 5 Jan · no ride" in ali.text
    ali.tap("Change the days", "Wed", "See each day", "Confirm")
    assert list_times(world) == ["Mon 04 09:00", "Wed 06 09:00", "Mon 11 09:00"]
    world.at("08:00", days=2)
    assert list_times(world)[-2:] == ["Tue 12 09:00", "Wed 13 09:00"]


def test_a_weekday_that_is_dropped_and_added_again_has_its_rides_again(commuter):
    world, ali = commuter
    for days in (["Mon 04 09:00", "Mon 11 09:00"], ["Mon 04 09:00", "Tue 05 09:00", "Mon 11 09:00"]):
        open_rule(ali)
        ali.tap("Change the days", "Tue", "See each day", "Confirm")
        assert list_times(world) == days


def test_a_weekday_typed_with_the_time_moves_no_day(commuter):
    world, ali = commuter
    ali.tap("Standing ride", "Change the time")
    assert "Its days stay as they are" in ali.send("thursday 10:00")
    ali.send("yes")
    assert list_times(world) == ["Mon 04 10:00", "Tue 05 10:00", "Mon 11 10:00"]


def test_a_shorter_horizon_doubles_no_day(commuter):
    world, ali = commuter
    world.stop()
    world.start(settings([car("V1")], horizon_days=3))
    open_rule(ali)
    ali.tap("Change the days", "Wed", "See each day", "Confirm")
    world.at("08:00", days=5)
    assert list_times(world) == ["Mon 11 09:00", "Tue 12 09:00"]


def test_a_day_that_is_opened_again_gets_its_standing_rides_and_everybody_hears(commuter):
    world, ali = commuter
    sara = world.member("Sara")
    sara.book("HQ Depot tomorrow 14:00")
    close_day(world.admin, "tomorrow")
    world.catch_up()
    world.admin.tap("Open this day")
    assert (ali.list_sounds(), sara.list_sounds()) == (["✅ Booked"], ["The cars run on Tue 5 Jan after all"])
    sara.tap("Book it again", "Confirm")
    world.admin.tap("Undo")
    assert list_times(world) == ["Mon 04 09:00", "Tue 05 09:00", "Mon 11 09:00"]
    assert list_times(world, "Sara") == ["Tue 05 14:00"]


def test_its_days_are_those_of_the_calendar_at_a_site_that_works_at_night(open_world):
    world = open_world(opens="20:00", closes="06:00", horizon_days=7)
    ali = world.member("Ali")
    ali.book("HQ Plant 2027-01-05 02:00")
    ali.tap("More", "Repeat weekly", "Tue", "Thu", "See each day", "until further notice")
    assert list_times(world) == ["Tue 05 02:00", "Thu 07 02:00", "Tue 12 02:00"]


@pytest.mark.parametrize("ahead", [timedelta(hours=5), timedelta(hours=30), timedelta(days=365)])
def test_a_clock_that_was_ahead_for_one_sweep_costs_no_ride_and_no_reminder(commuter, ahead):
    world, ali = commuter
    reza, before = world.member("Reza", "V1"), list_rides(world)
    for shift in (ahead, -ahead):
        world.now += shift
        world.sweep()
    assert list_rides(world) == before
    world.catch_up()
    world.at("08:50")
    assert ali.list_sounds() == ["⏰ Your ride leaves Head office at 09:00"]
    assert reza.list_sounds() == ["⏰ Nearly time to set off · Mon 4 Jan · V1"]
    assert "No car" in world.member("Sara").send("/book HQ Depot 9:00")
    world.at("10:00", days=1)
    assert list_times(world) == ["Mon 11 09:00", "Tue 12 09:00"]


@pytest.mark.parametrize("taps", [("Remove", "Yes"), ("No longer a secretary",)])
def test_the_standing_rides_that_a_secretary_kept_for_others_go_on(open_world, taps):
    world = open_world(horizon_days=7)
    ali, mina, admin = world.member("Ali"), world.member("Mina"), world.admin
    admin.send("/people Mina")
    admin.tap("Mina", "Make secretary")
    for name, choice in (("Dr Lee", ()), ("Ali", ("Ali",))):
        mina.send(f"/guest {name}")
        mina.tap(*choice)
        mina.send("HQ Plant tomorrow 9:00")
        mina.tap("Confirm", "More", "Repeat weekly", "Tue", "See each day", "until further notice")
    world.catch_up()
    admin.tap(*taps)
    assert all("now yours to look after" in user.screen for user in (ali, admin))
    world.at("10:00", days=1)
    assert list_times(world, "Dr Lee") == list_times(world) == ["Tue 12 09:00"]


@pytest.mark.parametrize(
    ("words", "days"),
    [("on weekdays", "Mon, Tue, Wed, Thu, Sat, Sun"), ("every wednesday and friday", "Wed, Fri")],
)
def test_a_request_for_every_week_is_offered_as_a_standing_ride(world, words, days):
    ali = world.member("Ali")
    assert f"every {days}." in ali.send(f"HQ to Plant at 9:00 {words}")
    ali.tap("Confirm", "until further notice")
    assert {time[:3] for time in list_times(world)} == set(days.split(", "))


def test_a_clock_that_was_ahead_loses_no_rule_exception_or_place_on_the_waiting_list(open_world):
    world = open_world(vehicles=[car("V1")], horizon_days=7)
    ali, sara = world.member("Ali"), world.member("Sara")
    ali.book("HQ Plant 9:00 4")
    ali.tap(
        "More",
        "Repeat weekly",
        "Mon",
        "Tue",
        "See each day",
        "Confirm 2",
        "Standing ride",
        "Skip Tue 5",
        "Yes",
    )
    sara.send("/book HQ Depot 9:00")
    sara.tap("Join the waiting list")
    for days in (365, -365):
        world.stop()
        world.now += timedelta(days=days)
        world.start()
    assert list_times(world) == ["Mon 04 09:00", "Mon 11 09:00"]
    assert "Standing rides" in ali.send("/rides") and "On the waiting list" in sara.send("/rides")


def test_a_change_to_the_rule_tries_again_the_days_that_lost_their_car_or_missed_a_change(commuter):
    world, ali = commuter
    sara = world.member("Sara")
    sara.book("HQ Depot 2027-01-11 11:00 4")
    world.admin.send("/fleet V1")
    world.admin.tap("Take out of service")
    world.admin.send("tomorrow 8:00-10:00")
    world.admin.tap("Confirm")
    for monday in ("09:00", "11:00"):
        open_rule(ali)
        ali.tap("Change the time", "11:00", "Confirm")
        assert list_times(world) == ["Mon 04 11:00", "Tue 05 11:00", f"Mon 11 {monday}"]
        sara.tap(*("Cancel ride", "Yes") * (monday == "09:00"))


def test_a_change_that_is_confirmed_after_midnight_reaches_the_day_booked_meanwhile(commuter):
    world, ali = commuter
    open_rule(ali)
    ali.tap("Change the time", "10:00")
    world.at("07:00", days=1)
    ali.tap("Confirm")
    assert list_times(world) == ["Tue 05 10:00", "Mon 11 10:00", "Tue 12 10:00"]


def test_a_guest_s_standing_ride_outlasts_an_admin_whom_the_config_no_longer_names(open_world):
    world = open_world(horizon_days=7, telegram={"admins": [1, 2]})
    bob = world.stranger("Bob", 2)
    bob.send("Dr Lee: HQ Plant 9:00")
    bob.tap(
        "A guest", "Confirm", "More", "Repeat weekly", "Mon", "Tue", "See each day", "until further notice"
    )
    world.stop()
    world.start(settings(horizon_days=7))
    world.at("08:00", days=1)
    assert list_times(world, "Dr Lee") == ["Tue 05 09:00", "Mon 11 09:00", "Tue 12 09:00"]
    assert "Dr Lee" in world.admin.screen


@pytest.mark.parametrize("by", ["its rider", "the office"])
def test_a_ride_in_place_of_a_lost_day_is_that_day_of_the_standing_ride(commuter, by):
    world, ali = commuter
    world.admin.send("/fleet V1")
    world.admin.tap("Take out of service")
    world.admin.send("tomorrow 8:00-10:00")
    world.admin.tap("Confirm")
    if by == "its rider":
        ali.tap("10:00", "Confirm")
    else:
        world.admin.send("/fleet V1")
        world.admin.tap("Put back")
        world.admin.send("/requests")
        world.admin.tap("Ali", "by way 1")
    open_rule(ali)
    assert "✅ Tue 5 Jan" in ali.text and "no ride" not in ali.text
    ali.tap("End it", "Yes")
    assert list_times(world) == []


def test_a_ride_that_was_cancelled_after_the_preview_is_not_repeated(world):
    ali = world.member("Ali")
    ali.book("HQ Plant 9:00")
    ali.tap(
        "More", "Repeat weekly", "Mon", "Tue", "See each day", "Cancel ride", "Yes", "until further notice"
    )
    assert "button is old" in ali.toast and list_times(world) == []
