"""What drivers are told, and what they report."""

from tests.bot.rig import car, labels


def test_a_job_shows_its_empty_leg_and_is_provisional_until_frozen(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("Depot Plant 10:00")
    assert "Set off at 09:45 from Head office" in reza.text
    assert "09:45 Head office → Depot, empty" in reza.text
    assert "Provisional: until 09:35" in reza.tap("Job at 09:45")
    world.at("09:35")
    assert "Provisional" not in reza.screen


def test_under_priority_no_job_is_provisional(open_world):
    world = open_world(policy="priority")
    reza = world.member("Reza", "V1")
    world.member("Ali").book("HQ Plant 15:00")
    assert "Set off at 15:00" in reza.text
    assert "provisional" not in reza.text


def test_a_distant_move_makes_no_sound(open_world):
    world = open_world(vehicles=[car("Van", seats=8), car("Car", "Depot")])
    ali, sara = world.member("Ali"), world.member("Sara")
    van, small = world.member("Reza", "Van"), world.member("Hamid", "Car")
    ali.book("HQ Plant 15:00")
    world.catch_up()
    sara.book("HQ Depot 15:00 8")
    assert [(message.silent, "Ali" in message.text) for message in small.news()] == [(True, True)]
    assert "Ali" not in van.screen
    assert ali.news() == []
    assert "🚗 Car" in ali.screen


def test_reminders_come_once_at_the_configured_times(open_world):
    world = open_world(
        vehicles=[car("V1", plate="12 B 345")], driver_reminder_minutes=20, rider_reminder_minutes=15
    )
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("Depot Plant 10:00")
    reza.tap("Job at", "Got it")
    world.catch_up()
    world.at("09:24")
    assert world.told() == {}
    world.at("09:25")
    assert world.told() == {"Reza": ["⏰ Nearly time to set off · Mon 4 Jan · V1"]}
    world.at("09:45")
    assert world.told() == {"Ali": ["⏰ Your ride leaves Depot at 10:00"]}
    assert "V1 · 12 B 345 · driver Reza" in ali.text
    assert "Cancel ride" in ali.buttons
    world.at("09:50")
    assert world.told() == {}


def test_after_downtime_only_the_reminders_that_are_still_useful_come(open_world):
    world = open_world(vehicles=[car("V1")])
    early, due, gone = (world.member(name) for name in ("Early", "Due", "Gone"))
    world.member("Reza", "V1")
    early.book("HQ Depot 9:00")
    due.book("Depot Plant 10:00")
    gone.book("Depot Plant 10:00")
    gone.tap("Cancel ride", "Yes")
    world.catch_up()
    world.stop()
    world.set_clock("09:55")
    world.start()
    world.sweep()
    assert world.told() == {
        "Due": ["⏰ Your ride leaves Depot at 10:00"],
        "Reza": ["⏰ Nearly time to set off · Mon 4 Jan · V1"],
    }


def test_the_sheet_comes_before_the_shift_and_ends_with_the_drive_home(open_world):
    world = open_world(vehicles=[car("V1", shift="09:00-15:00", breaks=["12:00-13:00"])])
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    assert "No car" in ali.send("/book HQ Plant 12:20")
    assert "No car" in ali.send("/book HQ Plant 16:00")
    ali.book("HQ Plant 11:00")
    world.catch_up()
    world.at("08:29")
    assert world.told() == {}
    world.at("08:30")
    assert world.told() == {"Reza": ["📋 V1 on Mon 4 Jan"]}
    assert "Break from 12:00 to 13:00" in reza.text
    assert reza.text.endswith("drive home: Plant → Head office")
    ali.book("Plant Depot 14:00")
    assert "drive home: Depot → Head office" in reza.screen


def test_jobs_go_to_the_admins_while_no_driver_can_be_reached(open_world):
    world = open_world(vehicles=[car("V1")])
    ali = world.member("Ali")
    ali.book("HQ Plant 10:00")
    assert "No driver of V1 can be reached" in world.admin.text

    reza = world.stranger("Reza")
    reza.send("/start " + world.admin.send("/invite driver v1").split("start=")[1])
    assert "Set off at 10:00" in reza.screen
    assert "No driver" not in world.admin.screen

    reza.chat.block()
    world.settle()
    assert "No driver of V1 can be reached" in world.admin.text


def test_riders_hear_of_a_delay_and_an_arrival(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, sara, reza = world.member("Ali"), world.member("Sara"), world.member("Reza", "V1")
    ali.book("HQ Depot 9:00")
    sara.book("Depot Plant 9:15")
    world.at("08:55")
    world.catch_up()
    reza.tap("Running late", "10 min", on="Ali")
    assert world.told() == {
        "Ali": ["🐢 Your car is running about 10 min late"],
        "Sara": ["🐢 Your car is running about 10 min late"],
        "Reza": ["🐢 You reported a delay. Pickup at Head office at 09:10."],
        "Maryam": ["⚠️ V1 is 10 min late"],
    }
    assert "1 later job will be late too" in world.admin.text
    world.at("09:10")
    world.catch_up()
    reza.tap("At the pickup", on="Ali")
    reza.tap("At the pickup", on="Ali")
    assert world.told() == {"Ali": ["📍 Your car is here, at Head office"]}
    world.at("09:25")
    job, _ = reza.button("Done", on="Ali")
    reza.tap("Done", on="Ali")
    assert labels(reza.chat.find(job.id)) == []


def test_a_no_show_frees_the_return(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, sara, reza = world.member("Ali"), world.member("Sara"), world.member("Reza", "V1")
    ali.book_round_trip("HQ Plant 9:00", "2 h")
    world.at("08:55")
    reza.tap("No-show")
    assert "too early" in reza.toast
    world.at("09:05")
    reza.tap("No-show", "Yes, I am there", "Ali")
    assert "did not find you at Head office" in ali.screen
    assert "Wait" not in reza.screen
    sara.book("HQ Depot 9:10")


def test_a_job_not_acknowledged_by_the_time_to_set_off_alerts_the_admins(world):
    ali, sara = world.member("Ali"), world.member("Sara")
    reza = world.member("Reza", "V1")
    hamid = world.member("Hamid", "V2")
    ali.book("HQ Plant 9:00")
    sara.book("Depot Plant 9:00")
    world.at("08:59")
    hamid.tap("Got it")
    assert world.admin.news() == []
    world.at("09:00")
    world.at("09:01")
    assert world.admin.headlines() == ["⚠️ V1 should have set off at 09:00, and has not answered"]
    assert world.admin.buttons == ["Take out of service"]
    reza.tap("Got it")
    assert "has not answered" not in world.admin.screen
    assert "needs nothing more from you" in world.admin.screen


def test_a_late_driver_calls_the_riders_again_and_waits_until_the_time_that_they_were_told(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Depot 9:00")
    world.at("08:55")
    reza.tap("At the pickup", "Running late", "30 min")
    world.at("09:20")
    reza.tap("No-show")
    assert "Give them until 09:30" in reza.toast
    ali.news()
    reza.tap("At the pickup")
    assert "You are at the pickup" in reza.screen
    assert ali.headlines() == ["📍 Your car is here, at Head office"]
    reza.tap("No-show", "Ali")
    assert "did not find you" in ali.screen


def test_riders_are_not_called_to_a_car_that_may_still_go_elsewhere_or_is_long_gone(world):
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Depot 8:40")
    assert "📍 At the pickup" not in reza.buttons
    world.at("08:30")
    cancel = ali.button("Cancel ride")
    world.at("11:00")
    reza.tap("At the pickup")
    assert "old" in reza.toast
    ali.press(*cancel)
    assert "already begun" in ali.toast


def test_the_sheet_follows_a_job_from_provisional_to_done(world):
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Depot 9:00")
    assert "(provisional)" in reza.send("/today")
    world.at("08:50")
    assert "(provisional)" not in reza.screen
    world.at("09:15")
    reza.tap("Done")
    assert reza.screen.count("✔ Done") == 2


def test_a_no_show_on_the_way_back_corrects_the_job_but_is_refused_hours_later(world):
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book_round_trip("HQ Plant 9:00", "30 min")
    world.at("08:50")
    world.at("09:55")
    reza.tap("No-show · Plant", "Yes, I am there", "Ali")
    assert "Who did not come" not in reza.screen
    assert "did not find you at Plant\nMon 4 Jan, 09:50" in ali.screen
    world.at("13:00")
    reza.tap("No-show")
    assert "old" in reza.toast


def test_a_moved_return_must_be_acknowledged_again(world):
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book_round_trip("HQ Plant 9:00", "30 min")
    world.at("08:50")
    reza.tap("Got it")
    world.at("09:30")
    ali.tap("Need longer", "10:00")
    assert reza.button("👍 Got it", on="now leaves Plant at 10:00, not 09:50")
