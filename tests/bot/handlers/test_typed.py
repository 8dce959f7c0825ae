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
        ("Depot Plant whenever", "did not understand “whenever”"),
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
    ali.tap("Add to calendar")
    assert b"DTSTART:20270328T070000Z" in ali.chat.log[-1].document[1]


def test_nothing_odd_spoils_a_draft(world):
    ali = world.member("Ali")
    ali.send("/book HQ Depot")
    for kind in ("sticker", "voice"):
        ali.chat.send_other(kind)
        world.settle()
        assert "only read text and buttons" in ali.text
    ali.news()
    ali.chat.edit_last("/book Plant Depot 9:00")
    ali.chat.send_in_group("/book Plant Depot 9:00")
    world.settle()
    assert ali.news() == []
    assert world.telegram.group.log == []
    assert "did not understand “lots”" in ali.send("lots")
    assert "Head office → Depot · 3 people" in ali.send("3")
