"""What people type when something is wrong, and what only the office can read."""

import pytest

from tests.bot.rig import car


@pytest.fixture
def open_office(open_world):
    """Ali goes from the Depot to the Plant at 09:00 in Reza's car, which sets off at 08:45."""

    def start(clock, *more_cars):
        world = open_world(vehicles=[car("V1"), *more_cars], window_minutes=0)
        ali, reza = world.member("Ali"), world.member("Reza", "V1")
        ali.book("Depot Plant 9:00")
        world.at("08:40")
        reza.tap("Got it")
        world.at(clock)
        world.catch_up()
        return world, ali, reza

    return start


@pytest.mark.parametrize("words", [None, "my car hasn't come", "ماشین هنوز نیومده"])
def test_a_car_that_has_not_come_is_asked_for_and_the_office_is_told(open_office, words):
    world, ali, reza = open_office("09:04")
    ali.send(words) if words else ali.tap("My car has not come")
    assert "Expected to leave at 09:14" in ali.screen and "I have asked the driver" in ali.text
    assert reza.list_sounds()[0].startswith("❗ A rider says that you have not come")
    assert "❗ Ali says that V1 has not come to Depot" in world.admin.headlines()

    world.catch_up()
    ali.tap("My car has not come")
    assert list(world.told()) == ["Ali"], "a second tap disturbs nobody"
    world.at("09:06")
    reza.tap("At the pickup")
    assert "Your car is here" in ali.headlines()[-1] and "❗" not in reza.screen
    world.at("09:30")
    assert "0 on time, 1 late, 0 unknown" in world.admin.read_report()


def test_a_driver_who_does_not_answer_that_is_reported(open_office):
    world, ali, _ = open_office("09:04")
    ali.tap("My car has not come")
    world.at("09:07")
    assert "has not answered" in world.admin.screen


def test_another_car_is_sent_even_when_the_ride_is_over_by_the_plan(open_office):
    world, ali, _ = open_office("09:15", car("V2", "Depot"))
    hamid = world.member("Hamid", "V2")
    ali.send("where is my car?")
    assert "I sent V2 instead, for 09:15" in world.admin.screen and "Ali" in hamid.screen


def test_a_car_that_was_seen_there_keeps_its_ride(open_office):
    world, ali, reza = open_office("08:59", car("V2", "Depot"))
    world.member("Hamid", "V2")
    reza.tap("At the pickup")
    world.at("09:03")
    ali.tap("My car has not come")
    assert "may have missed each other" in world.admin.screen and "V2" not in ali.screen


def test_before_its_time_the_rider_is_told_when_the_car_is_due(open_office):
    world, ali, _ = open_office("08:55")
    assert "due at 09:00" in ali.send("the car has not come")
    assert list(world.told()) == ["Ali"]


@pytest.mark.parametrize("words", ["stuck in traffic, 25 min late", "تو ترافیکم، ۲۵ دقیقه دیر میرسم"])
def test_a_typed_delay_counts_once_it_is_confirmed(open_office, words):
    world, ali, reza = open_office("08:50")
    reza.send(words)
    assert reza.buttons[0] == "✅ Pickup at Depot at 09:25" and ali.news() == []
    tapped = reza.button("09:25")
    reza.press(*tapped)
    reza.press(*tapped)
    assert ali.headlines() == ["🐢 Your car is running about 25 min late"]
    reza.tap("Undo")
    assert "late" not in ali.screen and world.broken_rules() == []


def test_a_typed_delay_asks_whether_the_riders_are_aboard_and_how_long_it_is(open_office):
    _, ali, reza = open_office("09:03")
    reza.send("10 minutes late")
    assert reza.buttons[:2] == ["✅ Pickup at Depot at 09:13", "✅ Riders aboard, reaching Plant at 09:20"]
    assert "How late?" in reza.send("bad traffic here")
    reza.send("20")
    assert "Expected to leave at 09:23" in ali.screen


@pytest.mark.parametrize("words", ["the car broke down", "ماشین پنچر شد"])
def test_a_typed_breakdown_counts_once_it_is_confirmed(open_office, words):
    world, _, reza = open_office("08:50")
    assert "Has V1 broken down?" in reza.send(words) and world.admin.news() == []
    reza.tap("Yes, it cannot go on")
    assert "V1 has broken down" in world.admin.screen


def test_what_the_bot_cannot_read_is_passed_on_and_answered(open_office):
    world, ali, _ = open_office("09:30")
    ali.send("I left my <b>bag</b> on the seat")
    assert world.admin.news() == []
    tapped = ali.button("Pass it on")
    ali.press(*tapped)
    ali.press(*tapped)
    (message,) = world.admin.news()
    assert "I left my <b>bag</b> on the seat" in message.text and "ride #1" in message.text
    world.admin.tap("Answer")
    world.admin.send("It is at the gate. The car was not late & nothing is broken")
    assert "It is at the gate. The car was not late & nothing is broken" in ali.text
    assert "Answered by Maryam" in world.admin.screen
    world.admin.send("/people Ali")
    world.admin.tap("Ali", "Name")
    world.admin.send("Ali Rezaei")
    assert "From Ali Rezaei" in world.admin.screen


@pytest.mark.parametrize("kind", ["voice", "photo"])
def test_a_drivers_voice_note_or_photo_reaches_the_office_with_his_job(open_office, kind):
    world, _, reza = open_office("08:50")
    reza.chat.send_other(kind)
    world.settle()
    reza.tap("Pass it on")
    words, copy = world.admin.news()
    assert "Driving V1" in words.text and "Depot → Plant" in words.text and copy.attachment == kind


@pytest.mark.parametrize(("taps", "clock"), [(("At the pickup", "Leaving now"), "09:03"), ((), "09:35")])
def test_a_rider_who_was_left_behind_or_writes_late_is_heard(open_office, taps, clock):
    world, ali, reza = open_office("09:00")
    reza.tap(*taps)
    world.at(clock)
    world.catch_up()
    ali.send("my car has not come")
    assert "Ali says that V1 has not come to Depot" in world.admin.screen and reza.list_sounds()
    world.at("09:45")
    world.at("10:30")
    assert "has not answered" in world.admin.screen, "the clock alone closes nothing"


def test_after_a_short_stay_that_nobody_saw_the_rider_is_asked_where_they_are(open_world):
    world = open_world(vehicles=[car("V1")], window_minutes=0)
    ali, _ = world.member("Ali"), world.member("Reza", "V1")
    ali.book("Depot Plant 9:00, stay 15 min")
    world.at("09:26")
    assert "Where are you waiting?" in ali.send("my car has not come")
    ali.tap("Depot")
    assert "has not come to Depot" in world.admin.screen and "09:36 Depot → Plant" in ali.screen


def test_a_stranded_riders_word_does_not_start_the_rescue_again(open_office):
    world, ali, reza = open_office("09:04", car("V2", "Depot"))
    reza.tap("Breakdown")
    world.at("09:10")
    ali.send("my car has not come")
    assert (
        "has not reached the car that broke down" in world.admin.screen
        and "09:05 Depot → Plant" in ali.screen
    )


def test_words_that_may_be_a_delay_or_a_breakdown_offer_both_and_replace_the_last_offer(open_office):
    _, _, reza = open_office("08:50")
    reza.send("15 min late")
    reza.send("accident on the highway, 20 min late")
    assert (
        "09:20" in reza.buttons[0]
        and "✅ Yes, it cannot go on" in reza.buttons
        and "15 min late?" not in reza.screen
    )
    reza.tap("Running late")
    assert "Has V1 broken down?" in reza.send("the car broke down")


def test_a_sentence_that_was_read_as_a_booking_can_be_passed_on(open_office):
    world, ali, _ = open_office("09:30")
    for text in ("I left my bag in the car at the Depot", "please ask the driver about it"):
        ali.send(text)
        ali.tap("Pass it on")
        assert text in world.admin.screen
