"""More cars or drivers repair late rides, and a driver is in one place at a time."""

import pytest

from core.site.clock import instant_of
from storage.tables import Outage
from tests.bot.rig import car

LATE = "Expected to leave at 10:00; promised for 09:00"


def hire(admin, driver=None):
    admin.send("/fleet")
    admin.tap("Add a hired car")
    admin.send("Taxi")
    admin.tap("4", "Head office", "Mon 4", "Choose its driver", driver or "Nobody yet")


def test_a_driver_gets_his_jobs_back_when_the_hire_that_took_him_away_ends(open_world):
    world = open_world(vehicles=[car("V1", seats=6)])
    ali, omid, admin = world.member("Ali"), world.member("Omid", "V1"), world.admin
    ali.book("HQ Plant 10:00 6")
    hire(admin, "Omid")
    assert "Omid" not in ali.screen
    admin.tap("End the hire", "Confirm")
    assert "V1 · driver Omid" in ali.screen and "On: Ali" in omid.screen


@pytest.mark.parametrize(
    ("clock", "news"), [("09:10", "Your times on Taxi have changed"), ("11:00", "You no longer drive Taxi")]
)
def test_a_driver_returns_to_his_own_car_when_a_hire_ends_after_it_has_driven(open_world, clock, news):
    world = open_world(vehicles=[car("V1", seats=6)], window_minutes=0)
    ali, sara, omid, admin = (
        world.member("Ali"),
        world.member("Sara"),
        world.member("Omid", "V1"),
        world.admin,
    )
    ali.book("HQ Plant 14:00 6")
    hire(admin, "Omid")
    sara.book("HQ Plant 9:00")
    assert "Omid" in sara.screen and "Omid" not in ali.screen
    world.at(clock)
    admin.tap("End the hire", "Confirm")
    assert "V1 · driver Omid" in ali.screen and news in omid.screen
    assert clock == "11:00" or "Omid" in sara.screen  # he finishes the job that is under way


def stand_in(admin, name, vehicle, days=("Mon 4",), hours=None):
    admin.send(f"/people {name}")
    admin.tap(name, "Shift or stand-in", vehicle, "Stand in", *days)
    if hours:
        admin.send(hours)
    admin.tap("Confirm")


def toggle_days(admin, *days):
    admin.send("/fleet Taxi")
    admin.tap("Change its days", *days, "Confirm")


def test_a_stand_in_does_not_take_over_a_hire_that_gets_longer(open_world):
    world = open_world(vehicles=[car("V1", seats=1)])
    ali, admin, _, _ = world.member("Ali"), world.admin, world.member("Omid"), world.member("Reza")
    hire(admin, "Omid")
    admin.tap("Change its days", "Tue 5", "Confirm")
    world.at("08:00", days=1)
    stand_in(admin, "Reza", "Taxi", ["Tue 5"])
    toggle_days(admin, "Wed 6")
    ali.book("HQ Plant tomorrow 9:00 4")
    assert "Taxi · driver Omid" in ali.screen
    ali.book("HQ Plant today 11:00 4")
    assert "Taxi · driver Reza" in ali.screen, "and he keeps his own day"


def test_a_hire_that_gets_shorter_and_then_longer_keeps_its_own_driver(open_world):
    world = open_world(vehicles=[car("V1", seats=1)])
    ali, admin, _, _ = world.member("Ali"), world.admin, world.member("Omid"), world.member("Reza")
    hire(admin, "Omid")
    admin.tap("Change its days", "Tue 5", "Wed 6", "Thu 7", "Confirm")
    stand_in(admin, "Reza", "Taxi", ["Tue 5", "Wed 6", "Thu 7"])
    world.at("08:00", days=1)
    for days in (["Wed 6", "Thu 7"], ["Fri 8"]):
        toggle_days(admin, *days)
    ali.book("HQ Plant Friday 9:00 4")
    assert "Taxi · driver Omid" in ali.screen


@pytest.mark.parametrize(
    ("days", "news"),
    [
        (["Tue 5"], ["🔑 You no longer drive Taxi"]),
        (["Mon 4", "Tue 5"], ["🔑 Your times on Taxi have changed"]),
        (["Mon 4"], []),
    ],
)
def test_a_stand_in_is_told_when_the_hire_loses_a_day_of_his(open_world, days, news):
    world = open_world(vehicles=[car("V1", seats=1)])
    ali, admin, _, reza = world.member("Ali"), world.admin, world.member("Omid"), world.member("Reza")
    hire(admin, "Omid")
    admin.tap("Change its days", "Tue 5", "Confirm")
    stand_in(admin, "Reza", "Taxi", days)
    told = len(reza.chat.log)
    toggle_days(admin, "Tue 5")
    assert [message.text.splitlines()[0] for message in reza.chat.log[told:]] == news
    admin.tap("Change its days", "Tue 5", "Confirm")
    ali.book("HQ Plant tomorrow 9:00 4")
    assert "Taxi · driver Omid" in ali.screen, "the day is no longer his when the hire gets it back"


def test_a_stand_in_returns_to_his_own_car_when_the_hire_gives_up_today(open_world):
    world = open_world(vehicles=[car("V1", seats=6)], window_minutes=0)
    ali, sara, admin = world.member("Ali"), world.member("Sara"), world.admin
    world.member("Omid")
    world.member("Reza", "V1")
    ali.book("HQ Plant 14:00 6")
    hire(admin, "Omid")
    admin.tap("Change its days", "Tue 5", "Confirm")
    stand_in(admin, "Reza", "Taxi")
    sara.book("HQ Plant 9:00")
    world.at("09:10")
    assert "Reza" not in ali.screen
    toggle_days(admin, "Mon 4")
    assert "V1 · driver Reza" in ali.screen
    assert "Taxi · driver Reza" in sara.screen  # he finishes the job that is under way


def test_a_stand_in_for_all_of_a_hire_does_not_get_its_new_days(open_world):
    world = open_world(vehicles=[car("V1", seats=1)])
    ali, admin, _, _ = world.member("Ali"), world.admin, world.member("Omid"), world.member("Reza")
    hire(admin, "Omid")
    stand_in(admin, "Reza", "Taxi")
    toggle_days(admin, "Tue 5")
    ali.book("HQ Plant tomorrow 9:00 4")
    assert "Taxi · driver Omid" in ali.screen


def test_a_stand_in_keeps_the_night_that_he_is_working_when_a_later_day_goes(open_world):
    world = open_world(vehicles=[car("V1", seats=1)], opens="00:00", closes="24:00")
    ali, admin, _, reza = world.member("Ali"), world.admin, world.member("Omid"), world.member("Reza")
    hire(admin, "Omid")
    toggle_days(admin, "Tue 5", "Wed 6")
    stand_in(admin, "Reza", "Taxi", ["Mon 4", "Wed 6"], "22:00-06:00")
    ali.book("HQ Plant tomorrow 3:00am 4")
    world.at("01:00", days=1)
    toggle_days(admin, "Wed 6")
    assert "Taxi · driver Reza" in ali.screen and "Your times on Taxi have changed" in reza.screen


def test_a_morning_and_an_afternoon_driver_both_get_the_new_days_whoever_came_first(open_world):
    world = open_world(vehicles=[car("V1", seats=1)])
    ali, admin, _, reza = world.member("Ali"), world.admin, world.member("Omid"), world.member("Reza")
    hire(admin)
    stand_in(admin, "Reza", "Taxi", hours="14:00-18:00")
    stand_in(admin, "Omid", "Taxi")
    toggle_days(admin, "Tue 5")
    ali.book("HQ Plant tomorrow 9:00 4")
    assert "Taxi · driver Omid" in ali.screen
    assert "You drive Taxi: Mon 4 Jan, Tue 5 Jan · 14:00" in reza.screen


def test_a_hired_car_with_a_regular_driver_gives_its_new_days_to_no_stand_in(open_world):
    world = open_world(vehicles=[car("V1", seats=1)])
    ali, admin, _ = world.member("Ali"), world.admin, world.member("Reza")
    hire(admin)
    world.member("Omid", "Taxi")
    stand_in(admin, "Reza", "Taxi")
    toggle_days(admin, "Tue 5")
    ali.book("HQ Plant tomorrow 9:00 4")
    assert "Taxi · driver Omid" in ali.screen


def test_a_hire_that_ends_after_a_breakdown_relieves_its_driver(world):
    omid, admin = world.member("Omid"), world.admin
    hire(admin, "Omid")
    with world.company.office() as office:
        closes = instant_of(office.site.calendar.hours(office.today)[1])
        office.add(Outage(vehicle="Taxi", starts_at=office.now, ends_at=closes))
    admin.tap("End the hire", "Confirm")
    assert "You no longer drive Taxi" in omid.screen


def test_a_driver_finishes_his_job_when_a_hire_is_shortened_and_then_ended(open_world):
    world = open_world(vehicles=[car("V1", seats=1)], window_minutes=0)
    ali, admin, _ = world.member("Ali"), world.admin, world.member("Omid")
    hire(admin, "Omid")
    admin.tap("Change its days", "Tue 5", "Confirm")
    ali.book("HQ Plant 9:00 4")
    world.at("09:10")
    admin.tap("Change its days", "Mon 4", "Confirm", "End the hire", "Confirm")
    assert "Taxi · driver Omid" in ali.screen


def make_late(world):
    """Ali's car, V1, reports an hour's delay, and no other can help."""
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00")
    world.at("08:50")
    reza.tap("Running late")
    reza.send("60")
    assert LATE in ali.text
    world.catch_up()
    return ali


def assert_repaired(world, rider, vehicle):
    assert f"🚗 {vehicle}" in rider.text and "09:00 Head office → Plant" in rider.text
    assert "Expected" not in rider.text
    assert rider.news()
    assert "V1 is 1 h late" not in world.admin.screen


@pytest.mark.parametrize("driver", ["Omid", None])
def test_a_hired_car_fetches_a_late_rider(open_world, driver):
    world = open_world(vehicles=[car("V1")])
    omid, ali = world.member("Omid"), make_late(world)
    assert "V1 is 1 h late" in world.admin.screen
    hire(world.admin, driver)
    assert_repaired(world, ali, "Taxi")
    assert "On: Ali" in (omid if driver else world.admin).screen


@pytest.mark.parametrize("start", ["now", "8:55"])
def test_a_car_whose_outage_is_ended_or_called_off_fetches_a_late_rider(open_world, start):
    world = open_world(vehicles=[car("V1"), car("V2")])
    hamid, admin = world.member("Hamid", "V2"), world.admin
    admin.send("/fleet V2")
    admin.tap("Take out of service")
    admin.send(start)
    admin.tap("Until I put it back", "Confirm")
    ali = make_late(world)
    admin.send("/fleet V2")
    admin.tap("Put back in service")
    assert_repaired(world, ali, "V2")
    assert "On: Ali" in hamid.screen


def test_a_car_whose_breakdown_is_undone_fetches_a_late_rider(open_world):
    world = open_world(vehicles=[car("V1"), car("V2")])
    world.member("Hamid", "V2")
    world.set_clock("08:45")
    world.admin.send("/fleet V2")
    world.admin.tap("Take out of service", "Now", "4 h", "Confirm")
    ali = make_late(world)
    world.admin.tap("Undo")
    assert_repaired(world, ali, "V2")


def test_a_car_released_to_the_pool_fetches_a_late_rider(open_world):
    world = open_world(vehicles=[car("V1"), car("V2")])
    world.member("Hamid", "V2")
    world.admin.send("/fleet V2")
    world.admin.tap("Reserve it")
    ali = make_late(world)
    world.admin.send("/fleet V2")
    world.admin.tap("End the reservation")
    assert_repaired(world, ali, "V2")


def test_a_driver_whose_turn_removes_a_handover_fetches_a_late_rider(open_world):
    """V2 cannot take the ride while its driver changes at 09:10."""
    world = open_world(vehicles=[car("V1"), car("V2")])
    _, _, omid = world.member("Hamid", "V2"), world.member("Navid"), world.member("Omid")
    world.admin.send("/people Navid")
    world.admin.tap("Navid", "Shift or stand-in", "V2")
    world.admin.send("09:10-19:00")
    world.admin.tap("Confirm")
    ali = make_late(world)
    stand_in(world.admin, "Omid", "V2")
    assert_repaired(world, ali, "V2")
    assert "On: Ali" in omid.screen


@pytest.mark.parametrize("booked_first", [True, False])
@pytest.mark.parametrize("second_car", ["Taxi", "V2"])
def test_a_driver_chosen_for_a_second_car_is_not_sent_to_two_places(open_world, second_car, booked_first):
    world = open_world(vehicles=[car("V1", "Plant"), *[car("V2")] * (second_car == "V2")], window_minutes=0)
    ali, sara, reza = world.member("Ali"), world.member("Sara"), world.member("Reza", "V1")
    if booked_first:
        ali.book("Plant Depot 10:00")
    if second_car == "Taxi":
        hire(world.admin, "Reza")
    else:
        stand_in(world.admin, "Reza", "V2")
    if not booked_first:
        ali.book("Plant Depot 10:00")
    sara.book("HQ Plant 10:00")
    world.at("09:55")
    assert f"{second_car} · driver Reza" in sara.text
    assert "V1" in ali.text and "Reza" not in ali.text
    assert "On: Sara" in reza.screen and "On: Ali" not in reza.screen
    assert "No driver of V1 can be reached" in world.admin.screen


def test_a_driver_gets_no_job_that_runs_into_his_turn_in_another_car(open_world):
    world = open_world(vehicles=[car("V1"), car("V2", "Plant", shift="12:00-19:00")], window_minutes=0)
    ali, sara, reza = world.member("Ali"), world.member("Sara"), world.member("Reza", "V1")
    stand_in(world.admin, "Reza", "V2")
    sara.book("Plant Depot 12:00")
    assert "On: Sara" in reza.screen
    assert "No car" in ali.send("/book HQ Depot 11:55")


def test_a_car_with_no_driver_gets_a_job_only_when_no_car_with_one_can(open_world):
    world = open_world(vehicles=[car("V1"), car("V2", "Plant")], window_minutes=0)
    ali, sara, _ = world.member("Ali"), world.member("Sara"), world.member("Hamid", "V2")
    ali.book("HQ Plant 10:00")
    assert "V2 · driver Hamid" in ali.text
    sara.book("HQ Depot 10:00")
    assert sorted("driver Hamid" in rider.text for rider in (ali, sara)) == [False, True]


def test_a_new_driver_takes_over_the_jobs_of_a_car_that_has_none(open_world):
    world = open_world(vehicles=[car("V1"), car("V2", "Plant")])
    ali, hamid = world.member("Ali"), world.member("Hamid")
    ali.book("HQ Plant 10:00")
    assert "V1" in ali.text
    world.admin.send("/people Hamid")
    world.admin.tap("Hamid", "Make driver", "V2")
    assert "V2 · driver Hamid" in ali.text
    assert "On: Ali" in hamid.screen


def test_a_driver_who_moves_to_another_car_takes_his_jobs_along(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Plant 10:00")
    hire(world.admin, "Reza")
    assert "Taxi · driver Reza" in ali.text
    assert "On: Ali" in reza.send("/today")


@pytest.mark.parametrize(
    ("leaving", "staying", "arrives"), [("Ali", "Sara", "12:05"), ("Sara", "Ali", "12:00")]
)
def test_either_of_two_who_share_a_late_leg_into_a_break_can_cancel(open_world, leaving, staying, arrives):
    world = open_world(vehicles=[car("V1", breaks="12:00-13:00")], window_minutes=0, detour_minutes=10)
    riders, reza = {name: world.member(name) for name in ("Ali", "Sara")}, world.member("Reza", "V1")
    riders["Ali"].book("HQ Plant 11:30")
    riders["Sara"].book("Depot Plant 11:45")
    world.at("11:20")
    reza.tap("Running late", "10 min")
    assert all("arriving 12:05" in rider.text for rider in riders.values())
    riders[leaving].tap("Cancel ride", "Yes")
    assert "Cancelled" in riders[leaving].screen
    assert f"On: {staying}" in reza.send("/today") and leaving not in reza.text
    assert f"arriving {arrives}" in riders[staying].screen


@pytest.mark.parametrize("edge", [{"breaks": "12:00-13:00"}, {"shift": "07:00-12:00"}])
def test_undo_brings_back_both_who_shared_a_late_leg_into_time_off(open_world, edge):
    world = open_world(vehicles=[car("V1", **edge)], window_minutes=0, detour_minutes=10)
    ali, sara, reza = world.member("Ali"), world.member("Sara"), world.member("Reza", "V1")
    ali.book("HQ Plant 11:30")
    sara.book("Depot Plant 11:45")
    world.at("11:20")
    reza.tap("Running late", "10 min")
    world.admin.send("/fleet V1")
    world.admin.tap("Take out of service", "Now", "4 h", "Confirm", "Undo")
    assert all(f"On: {name}" in reza.send("/today") for name in ("Ali", "Sara"))


def test_nobody_is_booked_into_a_break_just_because_the_car_is_late(open_world):
    world = open_world(vehicles=[car("V1", breaks="12:00-13:00")], window_minutes=0)
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Plant 11:30")
    world.at("11:20")
    reza.tap("Running late")
    reza.send("15")
    assert "Expected to leave at 11:45" in ali.text
    assert "No car" in world.member("Sara").send("/book HQ Plant 11:45")


def test_a_cancellation_gives_its_driver_the_job_of_a_car_with_none(open_world):
    world = open_world(vehicles=[car("V1"), car("V2")], window_minutes=0)
    ali, sara, _ = world.member("Ali"), world.member("Sara"), world.member("Reza", "V1")
    ali.book("HQ Plant 10:00")
    sara.book("HQ Depot 10:00")
    assert "🚗 V2" in sara.screen
    ali.tap("Cancel ride", "Yes")
    assert "🚗 V1 · driver Reza" in sara.screen


def test_a_small_delay_is_better_than_a_car_with_no_driver(open_world):
    world = open_world(vehicles=[car("V1"), car("V2")], window_minutes=0)
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00")
    world.at("08:55")
    reza.tap("Running late", "10 min")
    assert "🚗 V1 · driver Reza" in ali.text


def test_a_smaller_party_frees_a_car_for_a_late_rider(open_world):
    world = open_world(vehicles=[car("V1"), car("V2"), car("V3")], window_minutes=0)
    sara = world.member("Sara")
    for name in ("V2", "V3"):
        world.member(f"Driver {name}", name)
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00")
    sara.book("HQ Depot 9:00 6 people")
    world.at("08:50")
    reza.tap("Running late")
    reza.send("60")
    assert "Expected to leave" in ali.screen
    sara.tap("Change", "Number of people", "2", "Confirm")
    assert "Expected to leave" not in ali.screen
