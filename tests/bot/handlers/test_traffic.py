"""Roads that depend on the hour: what riders are promised, what the bot learns, and a day of snow.

The table says 20 minutes from the head office to the plant, and 10 from there to the depot.
"""

import re

import pytest

from core.office.staffing import read_drives
from tests.bot.rig import STATIONS, car, settings


def quote_minutes(rider, when):
    """Return the minutes from the head office to the plant that an offer promises."""
    offer = rider.send(f"/book HQ Plant {when}")
    (ride,) = (line for line in offer.splitlines() if "arriving" in line)
    leaves, *_, latest = (60 * int(hour) + int(minute) for hour, minute in re.findall(r"(\d+):(\d+)", ride))
    return latest - leaves


def drive(world, rider, driver, hour, taps=("At the pickup", "Done")):
    """A ride to the plant that takes 30 minutes."""
    rider.book(f"HQ Plant {hour}:00")
    world.at(f"{hour - 1}:55")
    for clock, tap in ((f"{hour}:00", "At the pickup"), (f"{hour}:30", "Done")):
        world.set_clock(clock)
        if tap in taps:
            driver.tap(tap, on=f"{hour:02}:00 Head office")


def slow_down(admin, label):
    admin.send("/traffic")
    return admin.tap(label)


def restart(world, config=None):
    world.stop()
    world.start(config)


@pytest.fixture
def open_office(open_world):
    """One car, its driver Reza, and Ali."""

    def start(vehicle=None, **service):
        world = open_world(vehicles=[vehicle or car("V1")], window_minutes=0, **service)
        return world, world.member("Ali"), world.member("Reza", "V1")

    return start


def test_a_promise_allows_for_the_rush_hour_and_for_caution(open_office):
    _, ali, _ = open_office(traffic={"mon": {"09:00-10:00": 1.5}}, caution_percent=70)
    assert [quote_minutes(ali, when) for when in ("9:00", "11:00", "tomorrow 9:00")] == [33, 22, 22]


@pytest.mark.parametrize(("caution", "sets_off"), [(50, "09:40"), (70, "09:27")])
def test_an_empty_car_sets_off_early_enough_for_a_bad_run(open_office, caution, sets_off):
    _, ali, reza = open_office(caution_percent=caution)
    ali.book("Plant Depot 10:00")
    assert f"Set off at {sets_off} from Head office" in reza.screen


def test_an_early_start_does_not_cut_into_a_break(open_office):
    _, ali, reza = open_office(car("V1", breaks="09:00-09:35"), caution_percent=70)
    ali.book("Plant Depot 10:00")
    assert "Set off at 09:35 from Head office" in reza.screen


def test_a_car_with_the_margin_to_spare_is_preferred_but_a_tight_fit_beats_a_refusal(open_world):
    world = open_world(vehicles=[car("V1"), car("V2")], window_minutes=0, caution_percent=90)
    ali, sara, omid = map(world.member, ("Ali", "Sara", "Omid"))
    ali.book("HQ Plant 9:00")
    sara.book("Plant Depot 9:20 4 people")
    assert ("V1" in ali.text) != ("V1" in sara.text), "the car that is at the Plant just then is not chosen"
    omid.book("Plant HQ 9:20")
    assert world.broken_rules() == []


def test_the_minutes_of_a_stop_are_not_sold(open_office):
    world, ali, _ = open_office(stop_minutes=2)
    sara = world.member("Sara")
    ali.book("HQ Plant 9:00")
    assert "arriving 09:20" in ali.text
    assert "No car" in sara.send("/book Plant Depot 9:20")
    sara.book("Plant Depot 9:25")


def test_drivers_taps_change_the_quotes_from_the_next_day_and_a_restart_keeps_that(open_office):
    world, ali, reza = open_office()
    assert "learnt nothing yet" in world.admin.send("/traffic")
    for hour in (9, 10):
        drive(world, ali, reza, hour)
    world.at("18:00")
    assert quote_minutes(ali, "tomorrow 9:00") == 20
    assert "2 new drives will count from tomorrow" in world.admin.send("/traffic")

    world.at("00:01", days=1)
    learnt, shown = quote_minutes(ali, "9:00"), world.admin.send("/traffic")
    assert 23 <= learnt < 30
    assert "2 drives, 0% on time" in shown and "new drives" not in shown
    assert "Head office → Plant\n09:00–11:00 · working days" in shown
    assert f"I expect {learnt} min; your settings say 20 min" in shown

    restart(world)
    world.at("00:01", days=1)
    assert quote_minutes(ali, "9:00") == learnt
    assert world.admin.send("/traffic") == shown

    world.admin.send("/language")
    world.admin.tap("فارسی")
    shown = world.admin.send("/traffic")
    assert "۰۹:۰۰ تا ۱۱:۰۰ | روزهای کاری" in shown
    assert not re.search("[a-z0-9]", re.sub("Head office|Plant", "", shown + "".join(world.admin.buttons)))

    restart(world, settings([car("V1")], learn_traffic=False))
    assert quote_minutes(ali, "9:00") == 20


def test_what_is_learnt_overnight_cancels_no_booking(open_office):
    world, ali, reza = open_office(closes="12:00")
    sara = world.member("Sara")
    sara.book("HQ Plant tomorrow 11:20")
    sara.book("Plant HQ tomorrow 11:40")
    for hour in (9, 10, 11):
        drive(world, ali, reza, hour)
    world.at("07:00", days=1)
    rides = sara.send("/rides")
    assert "11:20" in rides and re.search(r"11:40.*expected 11:4\d", rides, re.DOTALL)


@pytest.mark.parametrize("taps", [(), ("At the pickup",), ("Done",)])
def test_a_drive_teaches_nothing_unless_both_its_ends_were_reported(open_office, taps):
    world, ali, reza = open_office()
    drive(world, ali, reza, 9, taps)
    world.at("00:01", days=1)
    assert "learnt nothing yet" in world.admin.send("/traffic")
    assert quote_minutes(ali, "9:00") == 20


def test_an_undone_tap_and_a_drive_in_the_snow_teach_nothing(open_office):
    world, ali, reza = open_office()
    drive(world, ali, reza, 9)
    reza.tap("Undo")
    slow_down(world.admin, "25%")
    drive(world, ali, reza, 11)
    world.at("00:01", days=1)
    assert "learnt nothing yet" in world.admin.send("/traffic")


def test_with_learning_off_taps_change_no_quote_and_a_slow_day_still_does(open_office):
    world, ali, reza = open_office(learn_traffic=False)
    drive(world, ali, reza, 9)
    world.at("07:00", days=1)
    assert quote_minutes(ali, "9:00") == 20
    assert "Learning is off" in slow_down(world.admin, "50%")
    assert quote_minutes(ali, "9:00") == 30


def test_a_slow_day_keeps_every_ride_and_tells_the_late_rider_and_the_office(open_office):
    world, ali, _ = open_office()
    sara = world.member("Sara")
    ali.book("HQ Plant 9:00")
    sara.book("Plant Depot 9:20")
    world.at("08:30")
    world.catch_up()
    shown = slow_down(world.admin, "100%")
    assert "2 rides are expected to be late" in shown
    assert "Expected to leave at 09:40; promised for 09:20" in sara.text
    assert sara.news()
    assert ali.headlines() == ["🐢 The roads are slow: you will arrive at about 09:40"]
    assert "V1 is 20 min late" in world.admin.screen

    assert "expected to be late" not in slow_down(world.admin, "Back to usual")
    assert "Expected" not in sara.text and "09:20 Plant → Depot" in sara.text
    assert "V1 is 20 min late" not in world.admin.screen


def test_a_slow_day_keeps_rides_that_now_run_into_a_break_or_past_closing_time(open_office):
    world, ali, _ = open_office(car("V1", breaks="12:00-13:00"))
    lines = "HQ Plant 11:30", "Plant Depot 11:50", "Depot HQ 13:15", "HQ Plant 18:30", "Plant Depot 18:50"
    for line in lines:
        ali.book(line)
    slow_down(world.admin, "100%")
    restart(world)
    rides = ali.send("/rides")
    assert all(line.split()[-1] in rides for line in lines)
    assert "cancelled" not in ali.screen


def test_a_slow_day_gives_a_late_ride_to_an_idle_car(open_world):
    world = open_world(vehicles=[car("V1"), car("V2", "Plant")], window_minutes=0)
    ali, sara, _ = world.member("Ali"), world.member("Sara"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00")
    sara.book("Plant Depot 9:20")
    assert "V1" in sara.text
    slow_down(world.admin, "100%")
    assert "V2" in sara.send("/rides") + sara.tap("Mon 4 Jan")
    assert "Expected to leave" not in sara.text


def test_the_last_word_on_today_holds_through_a_restart_and_ends_at_midnight(open_office):
    world, ali, _ = open_office()
    world.admin.send("/traffic")
    half_as_long_again = world.admin.button("50%")
    for _ in range(2):
        world.admin.press(*half_as_long_again)
        assert quote_minutes(ali, "15:00") == 30
    world.at("09:00")
    slow_down(world.admin, "25%")
    assert [quote_minutes(ali, when) for when in ("15:00", "tomorrow 7:00")] == [25, 20]
    restart(world)
    assert quote_minutes(ali, "15:00") == 25
    assert "Until 24:00, I plan for drives that take 25% longer" in world.admin.send("/traffic")
    world.at("00:01", days=1)
    assert "Until" not in world.admin.send("/traffic")
    assert "Back to usual" not in world.admin.buttons


def test_a_slow_night_lasts_until_the_service_closes(open_office):
    world, ali, _ = open_office(opens="20:00", closes="04:00")
    world.at("23:00")
    assert "Until 04:00" in slow_down(world.admin, "50%")
    world.at("01:00", days=1)
    assert [quote_minutes(ali, when) for when in ("02:00", "21:00")] == [30, 20]
    assert "Until 04:00" in slow_down(world.admin, "100%")
    assert [quote_minutes(ali, when) for when in ("02:00", "21:00")] == [40, 20]


def test_only_the_office_may_see_the_traffic_or_slow_the_day(open_office):
    world, ali, reza = open_office()
    world.admin.send("/traffic")
    _, data = world.admin.button("100%")
    for user in (ali, reza):
        assert "Traffic" not in user.send("/traffic")
        user.press(user.chat.messages[-1], data)
    assert quote_minutes(ali, "15:00") == 20


def list_drives(world):
    with world.company.office() as office:
        return [drive.minutes for drive in read_drives(office.session, office.site)]


def test_a_slow_drive_teaches_even_though_the_next_job_was_due(open_office):
    world, ali, reza = open_office()
    world.member("Sara").book("Plant HQ 11:25")
    drive(world, ali, reza, 11)
    world.at("00:01", days=1)
    assert list_drives(world) == [30]


def test_a_car_that_may_have_left_early_does_not_teach_that_the_road_is_fast(open_office):
    world, ali, reza = open_office()
    ali.book("HQ Plant 9:00")
    world.at("08:50")
    reza.tap("At the pickup")
    world.at("09:12")
    reza.tap("Done")
    world.at("00:01", days=1)
    assert list_drives(world) == [20]


def test_a_road_whose_minutes_are_edited_forgets_its_drives(open_office):
    world, ali, reza = open_office()
    for hour in (10, 11, 12):
        drive(world, ali, reza, hour)
    world.at("00:01", days=1)
    assert list_drives(world) == [30, 30, 30]
    edited = [STATIONS[0] | {"minutes_to": {"Depot": 15, "Plant": 24}}, *STATIONS[1:]]
    restart(world, world.config | {"stations": edited})
    assert (list_drives(world), quote_minutes(ali, "11:00")) == ([], 24)


def test_what_is_learnt_at_midnight_wakes_nobody(open_office):
    world, ali, reza = open_office()
    sara = world.member("Sara")
    sara.book("HQ Plant tomorrow 11:00")
    sara.book("Plant HQ tomorrow 11:20")
    for hour in range(10, 16):
        drive(world, ali, reza, hour)
    world.at("23:59")
    world.catch_up()
    world.at("00:01", days=1)
    assert "Expected to leave" in sara.screen
    assert [user.list_sounds() for user in world.users] == [[]] * len(world.users)


def test_undo_brings_back_a_ride_that_was_late(open_office):
    world, ali, _ = open_office()
    ali.book("HQ Plant 11:00")
    world.member("Sara").book("Plant HQ 11:20")
    slow_down(world.admin, "25%")
    world.admin.send("/fleet V1")
    world.admin.tap("Take out of service", "Now", "Until I put it back", "Confirm", "Undo")
    assert all(name in world.admin.send("/bookings") + str(world.admin.buttons) for name in ("Ali", "Sara"))
