"""What is only presumed is never stated as a fact, and a report replaces it without rewriting the rest."""

import pytest

from storage.tables import Posting
from tests.bot.rig import car
from tests.core.offices import sweep


@pytest.fixture
def open_office(open_world):
    def start(*vehicles, **service):
        world = open_world(vehicles=list(vehicles or [car("V1")]), window_minutes=0, **service)
        return world, world.member("Ali"), world.member("Reza", "V1")

    return start


def test_silence_is_neither_under_way_nor_done_nor_on_time(open_office):
    world, ali, _ = open_office()
    ali.book("HQ Plant 9:00")
    world.at("09:05")
    assert "Due to have left at 09:00" in ali.text and "Cancel ride" in ali.buttons
    assert "by the plan" in world.admin.send("/fleet")
    world.at("09:25")
    assert "Due to have arrived at 09:20" in ali.text
    assert "0 on time, 0 late, 1 unknown" in world.admin.read_report()


def test_an_admin_corrects_a_rides_times_weeks_later(open_office):
    world, ali, _ = open_office()
    ali.book("HQ Plant 9:00")
    world.at("10:00", days=20)
    world.admin.send("/start booking-1")
    world.admin.tap("Correct its times", "Departure")
    assert "Type the time of day" in world.admin.send("soon")
    assert "left: 09:12 · arrived: not known · late" in world.admin.send("9:12")
    world.admin.tap("Arrival")
    assert "That cannot be" in world.admin.send("9:05")
    assert "0 on time, 1 late, 0 unknown" in world.admin.read_report(30)
    assert "corrected a departure" in world.admin.send("/log")


def test_a_corrected_arrival_shows_on_the_riders_card(open_office):
    world, ali, _ = open_office()
    ali.book("HQ Plant 9:00")
    world.at("10:00")
    world.admin.send("/start booking-1")
    world.admin.tap("Correct its times", "Arrival")
    world.admin.send("۰۹:۳۱")
    assert "✔ Done" in ali.text and "1 new drive" not in world.admin.send("/traffic")


def test_an_early_arrival_after_an_empty_drive_stays_acknowledged(open_office):
    world, ali, reza = open_office()
    ali.book("Depot Plant 9:00")
    world.at("08:36")
    reza.tap("Got it")
    world.at("08:54")
    reza.tap("At the pickup")
    world.at("08:59")
    assert not any("Got it" in label for label in reza.buttons) and world.admin.news() == []


def test_the_car_is_here_until_it_leaves(open_office):
    world, ali, reza = open_office()
    ali.book("HQ Plant 9:00")
    world.at("08:55")
    world.at("09:01")
    reza.tap("At the pickup")
    world.at("09:03")
    assert "Your car is here" in ali.text and "Cancel ride" in ali.buttons
    reza.tap("Leaving now")
    assert "Under way" in ali.text and "arriving 09:23" in ali.text and "Cancel ride" not in ali.buttons
    assert "reported at 09:03" in world.admin.send("/fleet")


def test_a_delay_for_tomorrows_job_makes_only_that_job_later(open_office):
    world, ali, reza = open_office()
    sara = world.member("Sara")
    ali.book("HQ Plant tomorrow 9:00")
    reza.tap("Job at 09:00", "Running late", "+5 min")
    assert "Expected to leave at 09:05" in ali.text
    sara.book("HQ Depot 11:00")
    reza.tap("Running late", "+10 min", on="Tue 5 Jan")
    assert "Expected to leave at 09:15" in ali.text
    reza.tap("Undo")
    assert "Expected to leave at 09:05" in ali.text and "late" not in sara.screen


def test_a_job_that_is_delayed_long_before_goes_to_a_car_that_is_on_time(open_office):
    world, ali, reza = open_office(car("V1"), car("V2", "Depot"))
    world.member("Hamid", "V2")
    ali.book("HQ Plant 15:00")
    reza.tap("Job at 15:00", "Running late", "+30 min")
    assert "V2" in ali.text and "Expected" not in ali.text


def test_a_second_delay_adds_to_the_first_and_its_question_shows_the_time(open_office):
    world, ali, reza = open_office()
    ali.book("Depot Plant 9:00")
    world.at("08:50")
    reza.tap("Running late", "+15 min · 09:15")
    assert "how much later than 09:15?" in reza.tap("Running late")
    reza.tap("+10 min · 09:25")
    assert "running about 25 min late" in ali.text


def test_stranded_riders_hear_that_the_rescue_car_is_here_and_its_drive_goes_on(open_office):
    world, ali, reza = open_office(car("V1"), car("V2"))
    ali.book("HQ Plant 9:00")
    hamid = world.member("Hamid", "V2")
    world.at("09:08")
    reza.tap("Breakdown")
    world.at("09:18")
    assert "Another is coming for you" in ali.text
    ali.news()
    hamid.tap("At the pickup")
    assert ali.list_sounds() == ["📍 Your car is here"] and "arriving 09:30" in ali.text
    hamid.tap("Leaving now")
    assert "Under way" in ali.text and "arriving 09:30" in ali.text


def test_a_breakdown_during_the_wait_makes_a_sound(open_office):
    world, ali, reza = open_office(car("V1"), car("V2", "Depot"))
    world.member("Hamid", "V2")
    ali.book_round_trip("HQ Plant 9:00", "1 h")
    world.at("09:30")
    ali.news()
    reza.tap("Breakdown")
    assert ali.list_sounds() == ["🔄 Your car cannot wait for you. Another will take you back."]


def test_a_tap_during_the_wait_leaves_the_way_out_as_it_was(open_office):
    world, ali, reza = open_office(stop_minutes=1)
    ali.book_round_trip("HQ Plant 9:00", "1 h")
    world.at("08:55")
    reza.tap("At the pickup")
    world.at("10:15")
    world.catch_up()
    reza.tap("At the pickup")
    assert world.told() == {"Ali": ["📍 Your car is here, at Plant"]} and "arriving 09:20" in ali.text
    assert "new drive" not in world.admin.send("/traffic")


def test_an_off_duty_driver_cannot_take_the_stand_ins_car_out(open_office):
    world, ali, reza = open_office()
    ali.book("HQ Plant 9:00")
    world.at("08:55")
    breakdown = reza.button("Breakdown")
    hamid = world.member("Hamid")
    with world.company.office() as office:
        office.add(Posting(person_id=hamid.id, vehicle="V1", days=["2027-01-05"]))
    world.at("09:00", days=1)
    reza.press(*breakdown)
    assert "Somebody else drives that car" in reza.toast
    assert "out of service" not in world.admin.send("/fleet")


def test_a_driver_who_is_replaced_in_mid_ride_finishes_it(open_office):
    world, ali, reza = open_office()
    sara, hamid = world.member("Sara"), world.stranger("Hamid")
    ali.book_round_trip("HQ Plant 9:00", "1 h")
    sara.book("HQ Depot 11:00")
    world.at("09:05")
    hamid.send("/start " + world.admin.send("/invite driver V1").partition("?start=")[2].split()[0])
    assert "driver Reza" in ali.screen and "driver Hamid" in sara.screen and "Ali" not in hamid.screen
    world.at("10:50")
    reza.tap("Done")
    assert "✔ Done" in ali.screen and world.broken_rules() == []


def test_riders_aboard_read_the_expected_time_when_a_stop_on_the_way_is_late(open_office):
    world, ali, reza = open_office(detour_minutes=10)
    ali.book("HQ Plant 9:00")
    world.member("Sara").book("Depot Plant 9:15")
    world.at("08:55")
    reza.tap("At the pickup")
    world.at("09:10")
    reza.tap("Running late", "+15 min")
    assert "arriving 09:40" in ali.screen and "Depot at 09:30" in ali.screen
    assert "Head office → Plant" in world.admin.text, "the alert names the destination, and not the stop"


def test_an_alert_about_a_job_that_has_gone_speaks_to_the_office(open_office):
    world, ali, _ = open_office()
    ali.book("HQ Plant 9:00")
    world.at("09:00")
    assert "has not answered" in world.admin.text
    ali.tap("Cancel ride", "Yes")
    assert "Job cancelled" in world.admin.text and "You" not in world.admin.text


def test_needing_longer_raises_no_false_alarm(open_office):
    world, ali, reza = open_office()
    ali.book_round_trip("HQ Plant 9:00", "1 h")
    world.at("09:00")
    reza.tap("Got it")
    world.at("09:30")
    ali.tap("Need longer", "10:50")
    assert "needs nothing more" in world.admin.text
    world.at("10:50")
    assert "has not confirmed the change" in world.admin.text


def test_no_phone_sounds_for_what_ended_while_telegram_was_down(open_office):
    world, ali, reza = open_office(car("V1"))
    sara = world.member("Sara")
    ali.book("HQ Plant 9:00")
    sara.book("Plant Depot 10:00")
    world.catch_up()
    world.stop()
    for clock in ("08:55", "09:01", "09:55", "10:01"):
        world.set_clock(clock)
        with world.company.office() as office:
            sweep(office)
    world.set_clock("15:00")
    world.start()
    assert [user.list_sounds() for user in (ali, sara, reza, world.admin)] == [[], [], [], []]


def test_waiting_early_at_the_pickup_does_not_read_as_an_earlier_start(open_office):
    world, ali, reza = open_office()
    ali.book("HQ Plant 9:00")
    world.at("08:55")
    reza.tap("Running late", "+15 min")
    reza.tap("Undo")
    assert "You now set off at 09:00, not 09:15" in reza.screen
    reza.tap("At the pickup")
    reza.send("/today")
    assert "set off at 08:55" not in reza.screen and "Job at 09:00" in reza.buttons
