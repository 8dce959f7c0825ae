"""Long work is done in steps, between which taps are answered and after which a restart goes on."""

import asyncio
from datetime import timedelta
from time import sleep

import pytest

from bot import sweeper
from bot.transport import desk
from core.booking import standing
from core.booking.quotes import quote
from core.booking.trip_request import TripRequest
from core.dispatch import days, leaving, outages, steps, traffic, undoing
from core.driving import positions
from core.office import messages
from core.office.plans import load_plan
from core.planning.actions.alternatives import Cause
from core.roads.learning import Drive
from core.site.clock import minute_of
from storage import inbox
from storage.tables import Person, Standing
from tests.bot.cars import ON_THE_MAP, PLACES, Car
from tests.bot.rig import ADMIN, car, settings
from tests.storage.contents import contents


@pytest.fixture
def held(monkeypatch):
    """The steps in this set wait, as if they were still behind."""
    behind = set()
    gates = [lambda office, step=step: step not in behind and step(office) for step in steps.STEPS]
    monkeypatch.setattr(sweeper, "STEPS", gates)
    return behind


def count_booked(world):
    return sum(row["status"] == "booked" for row in contents(world.database)["booking"])


def ride_every_day(user, line):
    user.book(line)
    user.press(user.chat.log[-1], "repeat?:1:127")
    user.tap("until further notice")


def test_a_tap_that_comes_during_a_step_is_handled_before_the_next(open_world, monkeypatch):
    world = open_world()
    ali, left_waiting = world.member("Ali"), []

    async def find_loop():
        return asyncio.get_running_loop()

    def step(office):
        left_waiting.append(inbox.oldest(office.session))
        if len(left_waiting) == 1:
            loop.call_soon_threadsafe(ali.chat.send, "/rides")
            while not world.app.desk.has_queue:
                sleep(0.001)
        return len(left_waiting) == 1

    loop = world.run(find_loop())
    monkeypatch.setattr(desk, "PAUSE_SHARE", 0)
    monkeypatch.setattr(sweeper, "LOCK_LEFT_FREE", 0)
    monkeypatch.setattr(sweeper, "STEPS", [step])
    world.app.desk.steps_left.ring()
    world.until(lambda: len(left_waiting) > 1 and ali.chat.log)
    assert left_waiting[1] is None


def test_a_new_day_waits_for_the_standing_rides_and_other_days_do_not(open_world, held):
    world = open_world(vehicles=[car("V1")], horizon_days=2, window_minutes=0)
    ali, sara, bea = (world.member(name) for name in ("Ali", "Sara", "Bea"))
    ride_every_day(ali, "HQ Plant 9:00 4")
    held.add(standing.renew_next)
    world.at("00:00", days=1)
    sara.chat.send("/book HQ Plant thu 9:00 4")
    bea.chat.send("/book HQ Plant wed 15:00")
    world.until(lambda: "Shall I book" in bea.text)
    assert not sara.chat.log
    world.stop()
    held.clear()
    world.start()
    assert "I cannot book Thu" in sara.text and "Thu 7 Jan" in ali.send("/rides") + ali.screen


def test_a_restart_with_a_changed_site_does_not_begin_the_renewal_again(open_world, held):
    world = open_world(horizon_days=2)
    ride_every_day(world.member("Ali"), "HQ Plant 9:00")
    held.add(standing.renew_next)
    world.stop()
    world.start(settings(horizon_days=2, rider_reminder_minutes=45))
    world.member("Sara").book("HQ Plant wed 15:00")
    assert count_booked(world) == 4


def test_a_rule_that_fails_keeps_no_day_shut(open_world, monkeypatch):
    world = open_world(errors_expected=True, horizon_days=2)
    ride_every_day(world.member("Ali"), "HQ Plant 9:00")
    monkeypatch.setattr(standing, "quote_as_usual", lambda *_: 1 / 0)
    world.at("00:00", days=1)
    world.member("Sara").book("HQ Plant thu 9:00")
    assert "hit an error" in world.admin.screen


def test_a_rule_that_ended_long_before_the_upgrade_keeps_no_quote_waiting(world):
    ali, request = world.member("Ali"), TripRequest("Depot", "Plant", 1, world.now - timedelta(days=30))
    with world.company.office() as office:
        day = request.time.date()
        office.add(Standing(person_id=ali.id, wish=request.dump(), weekdays=127, first_day=day, last_day=day))
        assert quote(office, office.find(Person, ali.id), request).cause is Cause.TOO_SOON


@pytest.fixture
def full_day(world, monkeypatch):
    """Five rides, which take three steps to cancel. The admin is at the Confirm for closing their day."""
    monkeypatch.setattr(days, "AT_A_TIME", 2)
    riders = [world.member(f"Rider {n}") for n in range(5)]
    for n, rider in enumerate(riders):
        rider.book(f"HQ Plant {10 + n}:00")
    world.admin.send("/bookings")
    world.admin.tap("Close this day")
    assert "5 rides will be cancelled" in world.admin.send("Snow")
    return riders


def test_closing_a_day_and_its_undo_outlast_restarts_and_keep_the_seats(held, world, full_day):
    for step, label, left in (
        (days.cancel_more_rides, "Confirm", 0),
        (undoing.restore_more_rides, "Undo", 5),
    ):
        held.add(step)
        world.catch_up()
        world.admin.tap(label)
        assert count_booked(world) == (3 if label == "Confirm" else 2)
        world.stop()
        held.clear()
        world.start()
        assert count_booked(world) == left
        assert [len(rider.list_sounds()) for rider in full_day] == [1] * 5
    assert "open again" not in full_day[-1].screen


def test_the_undo_of_a_closing_names_a_ride_of_a_later_step_that_does_not_come_back(world, full_day):
    world.admin.tap("Confirm")
    with world.company.office() as office:
        admin, rider = office.find(Person, world.admin.id), full_day[-1].id
        leaving.remove(office, admin, rider, leaving.preview_removal(office, admin, rider).digest)
    world.admin.tap("Undo")
    assert count_booked(world) == 4
    assert "do not come back" in world.admin.text and "14:00" in world.admin.text


def test_an_undo_in_the_middle_of_a_closing_stops_it(held, world, full_day):
    held.add(days.cancel_more_rides)
    world.admin.tap("Confirm", "Undo")
    held.clear()
    world.sweep()
    assert count_booked(world) == 5 and "Snow" not in full_day[-1].screen


def test_a_confirm_that_must_wait_for_the_standing_rides_can_be_tapped_again(held, open_world):
    world = open_world(horizon_days=2)
    ride_every_day(world.member("Ali"), "HQ Plant 9:00")
    held.add(standing.renew_next)
    world.at("00:00", days=1)
    world.admin.send("/bookings thu")
    world.admin.tap("Close this day")
    world.admin.send("Snow")
    world.admin.tap("Confirm")
    assert "Try again in a minute" in world.admin.toast
    held.clear()
    world.sweep()
    assert "1 ride will be cancelled" in world.admin.tap("Confirm")
    world.admin.tap("Confirm")
    assert count_booked(world) == 3


def test_many_cars_that_are_seen_late_at_once_are_all_followed(open_world):
    world = open_world(vehicles=[car(f"V{n}") for n in range(5)], stations=ON_THE_MAP, window_minutes=0)
    riders = [world.member(f"Rider {n}") for n in range(5)]
    drivers = [world.member(f"Driver {n}", f"V{n}") for n in range(5)]
    for rider in riders:
        rider.book("Depot Plant 9:00 4")
    world.at("08:44")
    for driver in drivers:
        Car(driver, "Head office")
    world.set_clock("08:57")
    for driver in drivers:
        driver.chat.move(PLACES["Head office"])
    world.settle()
    assert all("late" in rider.screen for rider in riders)


def test_a_slow_transaction_is_logged_with_what_it_did(world, monkeypatch, caplog):
    monkeypatch.setattr(desk, "LOGGED_FROM", 0)
    world.admin.send("/fleet secret words")
    assert " s: /fleet\n" in caplog.text and "secret words" not in caplog.text


def test_the_undo_of_a_closing_takes_back_the_screen_that_says_the_day_is_closed(world, full_day):
    world.admin.tap("Confirm", "Tue", "Mon")
    assert "This day is closed" in world.admin.screen
    world.admin.tap("Undo")
    assert "This day is closed" not in world.admin.screen


def test_the_cards_of_many_retimed_rides_are_corrected_by_later_steps_without_a_sound(
    open_world, held, monkeypatch
):
    world = open_world(detour_minutes=10)
    monkeypatch.setattr(messages, "AT_A_TIME", 1)
    near, *far = (world.member(name) for name in ("Ali", "Sara", "Bea"))
    driver = world.member("Reza", "V1")
    for rider, time in zip((near, *far), ("9:00", "13:00", "16:00"), strict=True):
        rider.book(f"HQ Depot {time}")
    assert "13:15" in far[0].screen and "16:15" in driver.screen
    world.catch_up()
    held.add(steps.catch_up_with_clock)
    with world.company.office() as office:
        traffic.slow_down(office, office.find(Person, world.admin.id), 25)
    world.app.desk.ring_all()
    world.settle()
    assert "09:19" in near.screen and "13:19" not in far[0].screen
    held.clear()
    world.sweep()
    assert "13:19" in far[0].screen and "16:19" in far[1].screen and "16:19" in driver.screen
    assert not any(rider.list_sounds() for rider in far)


def test_a_car_is_followed_before_the_clock_presumes_where_it_is(open_world, monkeypatch):
    world, done = open_world(vehicles=[car(f"V{n}") for n in range(3)], stations=ON_THE_MAP), []
    for n in range(3):
        Car(world.member(f"Driver {n}", f"V{n}"), "Head office")
    world.stop()
    monkeypatch.setattr(positions, "_DUE", positions._DUE.limit(1))
    monkeypatch.setattr(steps, "update_due_messages", lambda _: done.append("messages"))
    world.set_clock("08:01")
    with world.company.office() as office:
        while steps.catch_up_with_clock(office):
            done.append("car")
    assert done == ["car", "car", "car", "messages"]


def test_an_alert_counts_the_later_jobs_whose_messages_are_left_to_steps(open_world, monkeypatch):
    world = open_world(vehicles=[car("V1")], window_minutes=0)
    monkeypatch.setattr(messages, "AT_A_TIME", 1)
    driver = world.member("Reza", "V1")
    for time in ("8:30", "13:00", "16:00"):
        world.member(f"Rider of {time}").book(f"HQ Depot {time}")
    world.at("08:25")
    driver.tap("Running late", "30 min")
    world.at("09:05")
    with world.company.office() as office:
        traffic.slow_down(office, office.find(Person, world.admin.id), 25)
    world.sweep()
    assert "2 later jobs will be late too" in world.admin.screen


@pytest.fixture
def learn(monkeypatch, held):
    """Passes midnight, having learnt those minutes from HQ to the Plant. No new time is stored yet."""

    def learn(world, minutes, clock="00:01"):
        drives = [Drive("Head office", "Plant", minute_of(world.now) + n, minutes) for n in range(50)]
        monkeypatch.setattr(traffic, "_list_new_drives", lambda *_, **__: drives)
        monkeypatch.setattr(traffic, "JOBS_AT_A_TIME", 1)
        held.add(traffic.store_more_times)
        world.at(clock, days=1)

    return learn


@pytest.mark.parametrize(
    "ending", ["steps", "a restart", "a new config", "another night", "a failing repair"]
)
def test_rides_are_booked_while_the_cars_are_retimed_after_learning(
    open_world, held, learn, monkeypatch, ending
):
    cars = [car("V1"), car("V2")]
    world = open_world(errors_expected="failing" in ending, vehicles=cars, window_minutes=0)
    ali, sara, bea, cem = (world.member(name) for name in ("Ali", "Sara", "Bea", "Cem"))
    for rider in (ali, sara):
        rider.book("HQ Plant wednesday 9:00 4")
        rider.book("Plant HQ wednesday 15:00 4")
    learn(world, 30)
    bea.book("Plant Depot wednesday 12:00")
    assert not world.broken_rules() and not ("09:30" in ali.screen and "09:30" in sara.screen)
    assert "I cannot book" in cem.send("/book Plant Depot wednesday 9:20")  # by the old times, both are there
    if ending == "another night":
        learn(world, 30)
    held.clear()
    if ending in ("a restart", "a new config"):
        world.stop()
        world.start(settings([*cars, car("V3")]) if "config" in ending else None)
    elif ending == "a failing repair":
        monkeypatch.setattr(traffic, "repair", lambda *_, **__: 1 / 0)
        monkeypatch.setattr(sweeper, "STEPS", steps.STEPS)
    world.sweep()
    assert not world.broken_rules() and "09:30" in ali.screen and "09:30" in sara.screen
    assert not any(row["needs_retiming"] for row in contents(world.database)["position"])


def test_no_ride_moves_to_a_car_that_only_looks_quicker_until_it_is_retimed(open_world, held, learn):
    world = open_world(vehicles=[car("V1"), car("V2"), car("V3")], window_minutes=0)
    riders = [world.member(f"Rider {n}") for n in range(4)]
    for rider, ride in zip(
        riders, [*["HQ Plant tomorrow 9:00 4"] * 3, "Plant Depot tomorrow 9:25 4"], strict=True
    ):
        rider.book(ride)
    before = {row["ride_id"]: row["vehicle"] for row in contents(world.database)["job"]}
    learn(world, 32)
    held.clear()
    world.sweep()
    assert {row["ride_id"]: row["vehicle"] for row in contents(world.database)["job"]} == before


def test_a_breakdown_before_the_retiming_is_rescued_on_the_new_times(open_world, learn):
    world = open_world(vehicles=[car("V1"), car("V2")], window_minutes=0)
    ali = world.member("Ali")
    ali.book("HQ Plant tomorrow 9:00 4")
    world.member("Sara").book("HQ Depot tomorrow 9:00 4")
    learn(world, 18, "09:05")
    with world.company.office() as office:
        outages.break_down(office, office.find(Person, ADMIN), load_plan(office).list_rides(1)[0].vehicle)
    world.sweep()
    assert (
        "no other can fetch you" not in ali.screen
        and contents(world.database)["booking"][0]["status"] == "booked"
    )


def test_a_driver_reports_on_a_job_whose_row_still_has_its_old_time(open_world, learn):
    world = open_world(vehicles=[car("V1")], window_minutes=0)
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    world.member("Sara").book("HQ Plant tomorrow 9:00 4")
    ali.book("Plant Depot tomorrow 9:20")
    learn(world, 30, "09:15")
    assert "Ali" in reza.send("/today")
    reza.tap("Running late")
    assert not reza.toast


def test_a_tap_that_stores_a_cars_learnt_times_wakes_none_of_its_other_riders(open_world, learn):
    world = open_world(vehicles=[car("V1")], window_minutes=0)
    ali, sara = world.member("Ali"), world.member("Sara")
    world.member("Bea").book("HQ Plant thursday 9:00 4")
    sara.book("Plant Depot thursday 9:20")
    learn(world, 30)
    world.catch_up()
    ali.book("HQ Depot 12:00")
    assert "late" in sara.screen and not sara.list_sounds() and not world.admin.list_sounds()


def test_the_office_hears_of_a_silent_driver_by_the_learnt_time(open_world, held, learn):
    world = open_world(vehicles=[car("V1")], window_minutes=0)
    world.member("Reza", "V1")
    world.member("Ali").book("Plant Depot tomorrow 9:00")
    learn(world, 40, "08:10")
    held.clear()
    world.sweep()
    world.at("08:37")  # by the old times, he would set off at 08:40
    assert "has not answered" in world.admin.screen


def test_a_driver_who_was_reminded_before_the_learning_hears_the_new_start(open_world, held, learn):
    world = open_world(vehicles=[car("V1")], window_minutes=0)
    reza = world.member("Reza", "V1")
    world.member("Ali").book("Plant Depot tomorrow 9:00")
    held.add(traffic.learn_from_drives)
    learn(world, 25, "08:30")
    reza.tap("Got it")
    held.clear()
    world.app.desk.steps_left.ring()
    world.sweep()
    assert "You now set off at 08:35, not 08:40" in reza.screen
    world.at("08:37")
    assert "has not answered" in world.admin.screen


def test_a_driver_who_has_seen_the_learnt_time_is_not_asked_again(open_world, held, learn):
    world = open_world(vehicles=[car("V1")], window_minutes=0)
    reza = world.member("Reza", "V1")
    world.member("Ali").book("Plant Depot tomorrow 9:00")
    learn(world, 25, "08:15")
    world.at("08:30")
    assert "Nearly time" in reza.screen and "08:40" not in reza.screen
    reza.tap("Got it")
    held.clear()
    world.at("08:45")
    assert "Got it" not in " ".join(reza.buttons) and "has not answered" not in world.admin.screen
