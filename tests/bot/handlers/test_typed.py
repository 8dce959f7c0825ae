"""The booking dialogue, typed."""

import pytest

from tests.bot.rig import car


def test_every_step_can_be_typed_and_leaves_one_message(world):
    ali = world.member("Ali")
    for answer in ("/book", "hq", "depot", "two", "tomorrow half past 9", "round trip", "1h30", "plant"):
        offer = ali.send(answer)
    assert "Tue 5 Jan · 2 people · round trip" in offer
    assert "11:15 Depot → Plant" in offer
    assert "Booked" in ali.send("yes")
    assert len([message for message in ali.chat.messages if message.from_bot]) == 1


@pytest.mark.parametrize("command", ["/book ", "/BOOK@ridebot_demo_bot\n", ""])
def test_one_line_goes_straight_to_the_offer(world, command):
    ali = world.member("Ali")
    offer = ali.send(f"{command}Head office Depot tomorrow 09:00 2")
    assert "Tue 5 Jan · 2 people · one way" in offer
    assert "✅ Confirm" in ali.buttons


@pytest.mark.parametrize(
    ("line", "asked"),
    [
        ("Depot", "Where to?"),
        ("Depot Plant", "How many people?"),
        ("Depot Depot 9:00", "cannot end where it starts"),
        ("Depot Plant 9:00 25 people", "1 to 20 people"),
        ("Depot Mars 9:00", "no place called “Mars"),
        ("Depot Plant 9:00 4 people one way", "4 people · one way"),
        ("Depot Plant tomorrow 14:00 round trip", "How long will you stay at Plant?"),
        ("Depot Plant ساعت ۹ دو نفر رفت و برگشت", "How long will you stay at Plant?"),
        ("Depot Plant 10-15", "did not understand “10-15”"),
        ("we need a car from Depot to Plant at 9", "How many people?"),
        ("Depot Plant tomorrow 6:45", "Which do you mean?"),
    ],
)
def test_what_a_line_lacks_is_asked_for(world, line, asked):
    assert asked in world.member("Ali").send(f"/book {line}")


def test_an_ambiguous_date_is_asked_with_buttons(open_world):
    ali = open_world(horizon_days=120).member("Ali")
    assert "Which do you mean?" in ali.send("/book HQ Depot 3/4 10:00")
    assert ali.buttons[:2] == ["Thu 4 Mar, 10:00", "Sat 3 Apr, 10:00"]
    assert "Sat 3 Apr" in ali.tap("Sat 3 Apr")


def test_an_unclear_station_is_asked_with_buttons(open_world):
    stations = [
        {"name": "North gate", "minutes_to": {"South gate": 5, "Lab": 5}},
        {"name": "South gate", "minutes_to": {"Lab": 5}},
        {"name": "Lab"},
    ]
    ali = open_world(stations=stations, vehicles=[car("V1", "Lab")]).member("Ali")
    ali.send("/book")
    assert "Did you mean" in ali.send("gate")
    assert ali.buttons[:3] == ["North gate", "South gate", "All places"]


def test_a_time_between_slots_is_rounded_and_the_offer_shows_it(world):
    offer = world.member("Ali").send("/book HQ Depot 9:08")
    assert "09:10 Head office → Depot" in offer
    assert "2 min later than the 09:08" in offer


def test_in_twenty_minutes_counts_from_when_it_was_written(world):
    ali = world.member("Ali")
    world.stop()
    ali.chat.send("/book HQ Depot in 20 min")
    world.set_clock("11:00")
    world.start()
    assert "I cannot book Mon 4 Jan, 08:20" in ali.text


def test_a_yes_written_before_the_offer_books_nothing(world):
    ali = world.member("Ali")
    world.stop()
    ali.chat.send("/book HQ Depot 15:00")
    ali.chat.send("yes")
    world.set_clock("08:05")
    world.start()
    assert "Nothing is booked yet" in ali.text


def test_a_ride_across_a_clock_change_keeps_its_time_on_the_clock(open_world):
    world = open_world(timezone="Europe/Berlin")
    world.at("08:00", days=82)  # Saturday 27 March; the clocks go forward that night
    ali = world.member("Ali")
    ali.book("HQ Depot tomorrow 9:00")
    ali.tap("More", "Add to calendar")
    assert b"DTSTART:20270328T070000Z" in ali.chat.log[-1].document[1]


def test_nothing_odd_spoils_a_draft(world):
    ali = world.member("Ali")
    ali.send("/book HQ Depot")
    for kind in ("sticker", "voice", "photo"):
        ali.chat.send_other(kind)
        world.settle()
        assert "only read text and buttons" in ali.text
    ali.news()
    ali.chat.send_in_group("/book Plant Depot 9:00")
    world.settle()
    assert ali.news() == []
    assert world.telegram.group.log == []
    assert "did not understand “lots”" in ali.send("lots")
    assert "Head office → Depot · 3 people" in ali.send("3")


@pytest.fixture
def ali(world):
    """At an offer for tomorrow at 10:00."""
    ali = world.member("Ali")
    ali.send("Hello! Could I get a car from the head office to the depot tomorrow at 10:00? Thanks")
    return ali


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("half an hour later", ["Tue 5 Jan", "10:30 Head office → Depot"]),
        ("نیم ساعت بعد", ["Tue 5 Jan", "10:30 Head office → Depot"]),
        ("یه ربع زودتر", ["Tue 5 Jan", "09:45 Head office → Depot"]),
        ("نه، ساعت ۱۱", ["Tue 5 Jan", "11:00 Head office → Depot"]),
        ("wednesday instead", ["Wed 6 Jan", "10:00 Head office → Depot"]),
        ("yes but 3 people", ["Tue 5 Jan · 3 people", "10:00 Head office → Depot"]),
        ("Plant", ["10:00 Head office → Plant"]),
        ("from the plant", ["10:00 Plant → Depot"]),
        ("until 14:00", ["round trip", "14:00 Depot → Head office"]),
        ("یکساعت میمونم", ["round trip", "11:15 Depot → Head office"]),
        ("Depot to Plant at 15:00 for 2", ["Mon 4 Jan · 2 people", "15:00 Depot → Plant"]),
        ("Depot to Plant, an hour later", ["Tue 5 Jan", "11:00 Depot → Plant"]),
        ("to Mars", ["no place called “Mars”", "10:00 Head office → Depot"]),
        ("not 10:00", ["did not understand"]),
        ("is it ok?", ["did not understand"]),
        ("don't cancel", ["did not understand"]),
    ],
)
def test_words_at_an_offer_change_only_what_they_name(ali, text, shown):
    offer = ali.send(text)
    assert [part for part in ["Shall I book this?", *shown] if part not in offer] == []


@pytest.mark.parametrize("text", ["no", "No, thanks", "نه", "نه ممنون", "cancel", "لغو"])
def test_a_no_drops_the_offer(ali, text):
    assert "Nothing was booked" in ali.send(text)
    assert "Booked" not in ali.send("yes")


def test_typing_cancel_cancels_no_booked_ride(ali):
    ali.send("yes please")
    assert "use /rides" in ali.send("cancel")
    assert "did not understand" in ali.send("cancel my ride from HQ to Depot tomorrow at 10")
    assert "Head office → Depot" in ali.send("/rides")


def test_leave_at_ends_an_arrive_by(ali):
    assert "You arrive by 11:00" in ali.send("arrive by 11")
    assert "You arrive by 12:00" in ali.send("12")
    assert "10:00 Head office → Depot" in ali.send("leave at 10:00")


def test_a_small_number_as_a_stay_is_asked_about(ali):
    ali.send("round trip")
    assert "Which do you mean?" in ali.send("2")
    assert ali.buttons[:2] == ["2 min", "2 h"]
    assert "12:15 Depot → Head office" in ali.tap("2 h", "Head office")


def test_a_stay_cannot_end_before_the_arrival(ali):
    assert "not have arrived by then" in ali.send("until 10:05")


def test_answers_come_in_any_order_and_only_the_missing_are_asked(world):
    ali = world.member("Ali")
    assert "Where from?" in ali.send("I need to be at the plant by 11, and stay until 2")
    offer = ali.send("from Head office")
    assert "You arrive by 11:00" in offer
    assert "14:00 Plant → Head office" in offer


def test_a_place_alone_is_not_taken_for_either_end(world):
    ali = world.member("Ali")
    assert "Where from?" in ali.send("The depot, please")
    ali.send("HQ")
    assert ali.buttons[0] == "Depot"


def test_a_drivers_report_starts_no_booking(world):
    assert "Has V1 broken down?" in world.member("Reza", vehicle="V1").send("flat tyre at the depot")


def edit(user, text, back=0):
    user.chat.edit_last(text, back)
    user.world.settle()
    return user.text


@pytest.mark.parametrize("command", ["/book ", ""])
def test_an_edited_request_is_what_gets_booked(world, command):
    ali = world.member("Ali")
    ali.send(f"{command}HQ Depot 9:00 3 people")
    assert "1 person" in edit(ali, f"{command}HQ Depot 10:00")
    assert "10:00 Head office → Depot" in ali.send("yes")
    assert "Booked" in ali.text


def test_an_edit_keeps_what_was_tapped_since(world):
    ali = world.member("Ali")
    ali.send("HQ to Depot")
    ali.tap("3", "09:00", "One way")
    edit(ali, "HQ to Depto")
    offer = edit(ali, "HQ to Plant")
    assert "3 people" in offer
    assert "09:00 Head office → Plant" in offer


def test_an_edited_stay_is_worked_out_again(world):
    ali = world.member("Ali")
    ali.send("HQ to Depot at 9 until 14:00")
    assert "15:00 Depot → Head office" in edit(ali, "HQ to Depot at 9 until 15:00")
    assert "15:00 Depot → Head office" in edit(ali, "HQ to Depot at 10 until 15:00")


def test_an_edited_shift_counts_from_the_same_time(ali):
    ali.send("30 min later")
    assert "11:00 Head office → Depot" in edit(ali, "1 hour later")


def test_an_edit_of_the_request_holds_after_later_answers(ali):
    ali.send("3 people")
    offer = edit(ali, "HQ to Depot tomorrow at 11:00", back=1)
    assert "3 people" in offer
    assert "11:00 Head office → Depot" in offer


def test_an_edit_after_booking_says_what_to_do(ali):
    ali.send("yes")
    assert "That edit changed nothing" in edit(ali, "HQ Depot tomorrow 11:00", back=1)
    assert "10:00" in ali.send("/rides")
