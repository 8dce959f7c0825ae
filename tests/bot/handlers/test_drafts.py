"""A draft says what it will do, and typed words do what they say."""

import pytest

from tests.bot.handlers.test_standing import list_rides, list_times
from tests.bot.rig import car


@pytest.fixture
def ali(world):
    return world.member("Ali")


@pytest.mark.parametrize("is_standing", [False, True])
def test_a_request_typed_hours_after_opening_change_is_a_question(world, ali, is_standing):
    ali.book("HQ Plant tomorrow 9:00")
    standing = (
        "More",
        "Repeat weekly",
        "Tue",
        "See each day",
        "until further notice",
        "Standing ride",
        "Change the time",
    )
    ali.tap(*(standing if is_standing else ("Change", "Day or time")))
    before = list_times(world)
    world.at("12:00")
    assert "a change, or another ride?" in ali.send("to the depot at 15:00")
    ali.tap("Keep it, and book another", "Head office", "Confirm")
    assert list_times(world) == ["Mon 04 15:00", *before]


def test_a_whole_sentence_at_a_changes_offer_can_be_that_change(world, ali):
    ali.book("HQ Plant 9:00")
    assert "In place of: #1 · Mon 4 Jan, 09:00" in ali.tap("Change", "Day or time", "10:00")
    ali.send("HQ to Depot at 11:00")
    ali.tap("Change that one", "Confirm")
    assert list_times(world) == ["Mon 04 11:00"] and "Head office → Depot" in ali.text


def test_the_second_stay_of_a_trip_is_changed(ali):
    ali.send("HQ to Depot at 9:00, stay 30 min")
    ali.tap(
        "Add another stay", "Plant", "15 min", "Confirm", "Change", "The stay at Plant", "45 min", "Confirm"
    )
    assert "09:45 Depot → Plant" in ali.text and "10:40 Plant → Head office" in ali.text


def test_booking_again_shows_the_note_that_it_copies(ali):
    ali.book("HQ Plant 9:00")
    ali.tap("More", "Note or phone")
    ali.send("two boxes")
    assert "two boxes" in ali.tap("More", "Book again")
    assert "two boxes" not in ali.tap("Remove the note", "Confirm")


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        *(
            (text, "waits 1 h 30 min")
            for text in ("half an hour longer", "30 more minutes", "نیم ساعت بیشتر")
        ),
        ("15 minutes shorter", "waits 45 min"),
        *(
            (text, "12:00 Depot → Head office")
            for text in ("until noon", "back at noon", "تا ظهر", "back today at 12:00")
        ),
        *(
            (text, "How long will you stay")
            for text in ("back in the evening", "عصر برمیگردم", "stay all day", "until the afternoon")
        ),
        ("back at 5 in the afternoon", "17:00 Depot → Head office"),
        *(
            (text, "4 people")
            for text in (
                "+1",
                "plus one",
                "1 more person",
                "یه نفر دیگه",
                "یک نفر بیشتر",
                "add one person",
                "add 1",
                "another 1 person",
                "یه نفر هم میاد",
            )
        ),
        *(
            (text, "2 people")
            for text in ("one less", "یک نفر کمتر", "me plus one", "minus one", "یک نفر کم شد")
        ),
        ("با دو نفر دیگه", "3 people"),
        ("تایید میکنم", "Booked"),
    ],
)
def test_words_at_an_offer_do_what_they_say_and_leave_the_departure(ali, text, shown):
    ali.send("HQ to Depot at 9:00 for 3, stay 1 hour")
    answer = ali.send(text)
    assert shown in answer and "09:00" in answer and "⚠️" not in answer


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("until noon", "12:00 Depot → Head office"),
        ("back in the evening", "How long will you stay"),
        ("stay all day", "How long will you stay"),
        ("با دو نفر دیگه", "3 people"),
        ("+1", "2 people"),
        ("with another 2 people", "3 people"),
        ("تا عصر", "How long will you stay"),
        ("back tomorrow", "”.\nHead office → Depot · Mon 4 Jan, 09:00"),
        ("until tomorrow morning", "”.\nHead office → Depot · Mon 4 Jan, 09:00"),
    ],
)
def test_the_same_words_in_a_request(ali, text, shown):
    answer = ali.send(f"HQ to Depot at 9:00, {text}")
    assert shown in answer and "09:00" in answer


@pytest.mark.parametrize(
    ("texts", "start", "end"),
    [
        (["13:00-17:00"], "13:00", "17:00"),
        (["from 1pm to 5pm"], "13:00", "17:00"),
        (["از ۱۳ تا ۱۷"], "13:00", "17:00"),
        (["until 17:00"], "08:00", "17:00"),
        (["for 3 hours"], "08:00", "11:00"),
        (["13:00", "until 17:00"], "13:00", "17:00"),
        (["13:00", "3 hours"], "13:00", "16:00"),
        (["13:00", "۲ ساعت"], "13:00", "15:00"),
        (["in 2 hours", "12:00"], "10:00", "12:00"),
        (["this afternoon", "14:00", "15:00"], "14:00", "15:00"),
        (["this afternoon", "3 hours", "14:00", "3 hours"], "14:00", "17:00"),
        (["until this evening", "18:00"], "08:00", "18:00"),
        (["all day"], "08:00", "19:00"),
        (["9:00-11:00 tomorrow"], "Tue 5 Jan, 09:00", "Tue 5 Jan, 11:00"),
        (["from 13 to 17 on wednesday"], "Wed 6 Jan, 13:00", "Wed 6 Jan, 17:00"),
        (["13:00 until 9:00 tomorrow"], "13:00", "Tue 5 Jan, 09:00"),
        (["until tomorrow morning", "9:00"], "08:00", "Tue 5 Jan, 09:00"),
        (["22:00-02:00"], "22:00", "Tue 5 Jan, 02:00"),
    ],
)
def test_an_outage_is_typed_as_people_say_it(world, texts, start, end):
    world.admin.send("/fleet V1")
    world.admin.tap("Take out of service")
    for text in texts:
        world.admin.send(text)
    start, end = (time if "Jan" in time else f"Mon 4 Jan, {time}" for time in (start, end))
    assert f"from {start} to {end}" in world.admin.text


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("tomorrow", "Tue 5 Jan"),
        ("فردا تا چهارشنبه", "Tue 5 Jan, Wed 6 Jan"),
        ("2 days", "Mon 4 Jan, Tue 5 Jan"),
    ],
)
def test_a_hired_cars_days_are_typed_in_words(world, text, days):
    world.admin.send("/fleet")
    world.admin.tap("Add a hired car")
    for answer in ("Taxi", "4", "HQ", text):
        world.admin.send(answer)
    assert f"Head office · {days}\n" in world.admin.text


def test_yes_at_the_offices_preview_is_no_reason(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, admin = world.member("Ali"), world.admin
    ali.book("HQ Plant 9:00")
    admin.send("/bookings")
    admin.tap("Ali", "Cancel this booking")
    admin.send("No driver")
    assert "Only the button" in admin.send("yes") and list_times(world)
    admin.tap("Confirm")
    assert "Reason: No driver" in ali.screen


def test_an_edit_that_changes_nothing_gets_no_answer(world, ali):
    ali.book("HQ Plant 9:00")
    world.catch_up()
    for text, answers in (("/book HQ Plant 9:00", 0), ("/book HQ Plant 9:30", 1), ("/book HQ Plant 9:30", 0)):
        ali.chat.edit_last(text)
        world.settle()
        assert [message.silent for message in ali.news()] == [True] * answers


def test_the_way_back_moves_from_where_it_is(ali):
    for text, stay in (
        ("return 30 minutes later", "1 h 30 min"),
        ("نیم ساعت دیرتر برمیگردم", "1 h 30 min"),
        ("back 15 min earlier", "45 min"),
        ("an extra hour", "2 h"),
    ):
        ali.send("/book HQ Plant tomorrow 9:00 stay 1 hour")
        assert f"09:00 Head office → Plant, arriving 09:20\n⏳ The car waits {stay} for" in ali.send(text), (
            text
        )


def test_more_words_that_must_not_be_passed_over(ali):
    for text, shown in (
        ("HQ to Plant tomorrow 9:00 until the end of the day", "How long will you stay"),
        ("از دفتر مرکزی به انبار فردا ساعت ۹ تا آخر وقت میمونم", "How long will you stay"),
        ("HQ to Plant tomorrow 9:00 with my manager", "How many people"),
        ("HQ to Plant 9:00 every Mon-Wed", "every Mon, Tue, Wed."),
        ("move my ride to 10:00", "I did not understand that"),
    ):
        ali.send("/cancel")
        assert shown in ali.send(text), text


def test_no_kind_of_yes_becomes_a_reason(world):
    world.member("Sara").book("HQ Plant 15:00")
    world.admin.send("/bookings")
    world.admin.tap("Sara", "Cancel this booking")
    for text in ("👍", "yes, cancel it", "بله لغو کن", "do it"):
        assert "Only the button confirms this" in world.admin.send(text), text
    assert "Reason: جلسه لغو شد" in world.admin.send("جلسه لغو شد")


def test_a_ride_s_time_is_corrected_in_words(world):
    world.member("Sara").book("HQ Plant 15:00")
    world.at("17:00")
    world.admin.send("/bookings")
    world.admin.tap("Sara", "Correct its times")
    for text, left in (
        ("3:10", "15:10"),
        ("ساعت ۳ و ربع", "15:15"),
        ("5 past 3 pm", "15:05"),
        ("1502", "15:02"),
    ):
        world.admin.tap("Departure")
        assert f"left: {left}" in world.admin.send(text), text


@pytest.mark.parametrize("is_the_office_first", [True, False])
def test_of_two_changes_to_one_ride_the_later_does_not_wipe_out_the_other(world, is_the_office_first):
    sara, admin = world.member("Sara"), world.admin
    sara.book("HQ Plant 9:00 4")
    sara.tap("Change", "Number of people", "2")
    admin.send("/bookings")
    admin.tap("Sara", "Move to another time")
    admin.send("A visitor")
    admin.tap("11:00")
    first, second = (admin, sara) if is_the_office_first else (sara, admin)
    for user in (first, second):
        user.tap("Confirm")
    assert "has changed meanwhile" in second.toast
    assert list_rides(world, "Sara") == [
        ("Mon 04 11:00", 4, None) if first is admin else ("Mon 04 09:00", 2, None)
    ]
