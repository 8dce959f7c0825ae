"""Several drivers for one car, hired cars and reserved ones."""

from tests.bot.rig import car, labels, settings


def post(world, name, *typed):
    world.admin.send(f"/people {name}")
    world.admin.tap(name, "Shift or stand-in", "V1")
    for text in typed:
        world.admin.send(text)


def test_each_job_goes_to_whoever_is_on_duty_and_none_spans_the_change(open_world):
    world = open_world(vehicles=[car("V1", phone="555 01")], window_minutes=0)
    ali, reza, hamid = world.member("Ali"), world.member("Reza", "V1"), world.member("Hamid")
    ali.book("HQ Plant 15:00")
    post(world, "Hamid", "13:00-19:00")
    world.admin.tap("Confirm")
    assert "Hamid drives V1 in your place: 13:00 to 19:00" in reza.screen
    assert "15:00" in hamid.screen and "On: Ali" not in reza.screen
    assert "driver Hamid · 555 01" in ali.screen
    hamid.chat.share_contact("1555 02")
    world.settle()
    assert "driver Hamid · +155502" in ali.screen
    assert "No car" in ali.send("/book HQ Depot 12:55")


def test_a_stand_in_drives_only_the_chosen_day(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, _, hamid = world.member("Ali"), world.member("Reza", "V1"), world.member("Hamid")
    post(world, "Hamid", "whenever")
    assert "Type hours such as" in world.admin.text
    world.admin.tap("Stand in", "Tue 5", "Confirm")
    assert "You drive V1: Tue 5 Jan" in hamid.screen
    for day, driver in ("tomorrow", "Hamid"), ("wednesday", "Reza"):
        ali.book(f"HQ Plant {day} 10:00")
        assert f"driver {driver}" in ali.text


def test_a_job_that_was_driven_loses_its_buttons_when_its_car_leaves_the_config(open_world):
    world = open_world()
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00")
    world.at("08:55")
    world.at("09:30")
    (job,) = (message for message in reza.chat.messages if "🐢 Running late" in labels(message))
    world.stop()
    world.start(settings([car("V2", "Depot")]))
    world.settle()
    assert labels(reza.chat.find(job.id)) == []


def test_a_driver_is_replaced_only_after_a_question_and_is_told_plainly(world):
    reza, _ = world.member("Reza", "V1"), world.member("Hamid")
    world.admin.send("/people Hamid")
    assert "Reza" in world.admin.tap("Hamid", "Make driver", "V1")
    assert reza.news() == []
    world.admin.tap("Yes, replace them")
    assert "You no longer drive V1\nHamid has taken over its jobs." in reza.screen


def test_a_hired_car_is_offered_to_whoever_waits_and_serves_only_its_days(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, sara, omid, admin = world.member("Ali"), world.member("Sara"), world.member("Omid"), world.admin
    world.member("Reza", "V1")
    for day in ("today", "tomorrow"):
        ali.book(f"HQ Plant {day} 10:00 4")
    sara.send("/book HQ Depot 10:00")
    sara.tap("Join the waiting list")
    admin.send("/fleet")
    admin.tap("Add a hired car")
    assert "already" in admin.send("v1")
    admin.send("White <taxi>")
    admin.tap("4", "Head office", "Mon 4", "Choose its driver", "Omid")
    world.sweep()
    sara.tap("See the offer", "Confirm")
    assert "White <taxi> · driver Omid" in sara.screen
    assert "On: Sara" in omid.screen
    assert "No car" in sara.send("/book HQ Depot tomorrow 10:00")


def test_only_the_office_gives_out_a_reserved_car(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, admin = world.member("Ali"), world.admin
    admin.send("/fleet V1")
    admin.tap("Reserve it")
    assert "I cannot book" in ali.send("/book HQ Plant 10:00")
    admin.send("/requests")
    assert "In V1, which is reserved" in admin.tap("Ali")
    admin.tap("Book it by way 1")
    assert "This ride has been booked for you" in ali.text
