"""The booking dialogue, by buttons."""

import pytest

from tests.bot.rig import car, labels


def test_a_usual_ride_takes_six_taps_in_one_message(world):
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.send("/book")
    offer = ali.tap("Head office", "Depot", "2", "09:00", "One way")
    assert "Mon 4 Jan · 2 people · one way" in offer
    assert "09:00 Head office → Depot, arriving 09:15" in offer
    assert reza.news() == []

    assert "✅ Booked" in ali.tap("Confirm")
    assert len(ali.news()) == 1
    assert "Set off at 09:00 from Head office" in reza.text
    assert "Ali (2 people)" in reza.text


def test_a_usual_round_trip_takes_six_taps_too(world):
    ali = world.member("Ali")
    ali.send("/book")
    booked = ali.tap("Head office", "Depot", "1", "09:00", "after 1 h", "Confirm")
    assert "The car waits 1 h for you." in booked
    assert "10:15 Depot → Head office, arriving 10:30" in booked


def test_a_round_trip_may_end_at_another_station(world):
    ali = world.member("Ali")
    ali.send("/book")
    offer = ali.tap("Head office", "Depot", "1", "Tomorrow", "14:00", "Round trip", "45 min", "Plant")
    assert "Tue 5 Jan" in offer
    assert "15:00 Depot → Plant, arriving 15:10" in offer


def test_back_undoes_one_step_at_a_time(world):
    ali = world.member("Ali")
    ali.send("/book")
    ali.tap("Head office", "Depot", "1", "09:00", "Round trip", "45 min", "Plant")
    questions = [
        "way back end",
        "How long",
        "One way, or",
        "When do you leave",
        "How many",
        "Where to",
        "Where from",
    ]
    for question in questions:
        assert "✖ Cancel" in ali.buttons
        assert question in ali.tap("Back")


@pytest.mark.parametrize("stop", [lambda ali: ali.tap("Cancel"), lambda ali: ali.send("/cancel")])
def test_stopping_books_nothing_and_makes_the_buttons_old(world, stop):
    ali = world.member("Ali")
    ali.send("/book HQ Depot 9:00")
    confirm = ali.button("Confirm")
    assert "Nothing was booked" in stop(ali)
    ali.press(*confirm)
    assert "old" in ali.toast
    assert "no rides" in ali.send("/rides")


def test_the_confirm_button_of_an_earlier_offer_is_old(world):
    ali = world.member("Ali")
    ali.send("/book HQ Depot 9:00")
    earlier = ali.button("Confirm")
    ali.tap("Other times", "09:10")
    ali.press(*earlier)
    assert "old" in ali.toast
    assert "09:10 Head office → Depot" in ali.tap("Confirm")


def test_a_shifted_time_and_a_shared_car_are_said_plainly(world):
    ali, sara = world.member("Ali"), world.member("Sara")
    ali.book("HQ Depot 9:00")
    offer = sara.send("/book HQ Depot 9:05")
    assert "09:00 Head office → Depot, arriving 09:15 · shared" in offer
    assert "5 min earlier than the 09:05 you asked for" in offer
    assert "Ali" not in offer


def test_a_split_party_is_shown_and_may_be_kept_together(open_world):
    world = open_world(vehicles=[car("V1"), car("V2"), car("V3", "Plant")])
    sara, reza, ali = (world.member(name) for name in ("Sara", "Reza", "Ali"))
    sara.book("HQ Depot 9:00 3")
    reza.book("HQ Depot 9:00 3")
    assert "split over 2 cars" in ali.send("/book HQ Depot 9:00 2")
    assert "split" not in ali.tap("Keep us together")
    assert "V3" in ali.tap("Confirm")


def test_a_party_that_cannot_stay_together_is_told_so(open_world):
    world = open_world(vehicles=[car("V1"), car("V2")])
    sara, reza, ali = (world.member(name) for name in ("Sara", "Reza", "Ali"))
    sara.book("HQ Depot 9:00 3")
    reza.book("HQ Depot 9:00 3")
    ali.send("/book HQ Depot 9:00 2")
    assert "not for all of you together" in ali.tap("Keep us together")
    assert "split over 2 cars" in ali.tap("We can split up")


def test_an_overlapping_second_booking_is_pointed_out(world):
    ali = world.member("Ali")
    ali.book("HQ Depot 9:00")
    assert "overlaps your ride at 09:00" in ali.send("/book Depot Plant 9:05")
    assert "overlaps" not in ali.send("/book Depot Plant 9:30")


def test_a_refusal_gives_its_cause_and_times_that_can_be_booked(open_world):
    world = open_world(vehicles=[car("V1")])
    sara, ali = world.member("Sara"), world.member("Ali")
    sara.book_round_trip("HQ Plant 10:00", "1 h")
    assert "No car with enough free seats" in ali.send("/book HQ Depot 10:30")
    assert ali.buttons[:5] == ["09:25", "09:30", "11:40", "11:45", "Tue 5 Jan, 10:30"]
    assert "11:40 Head office → Depot" in ali.tap("11:40", "Confirm")


@pytest.mark.parametrize(
    ("when", "cause", "first_choice"),
    [
        ("today 07:00", "has passed", "08:05"),
        ("today 21:00", "must end by 19:00", "18:40"),
        ("friday 9:00", "do not run on that day", "Sat 9 Jan, 09:00"),
        ("2027-02-15 09:00", "up to 14 days ahead", "Mon 18 Jan, 09:00"),
    ],
)
def test_no_refusal_is_a_dead_end(open_world, when, cause, first_choice):
    ali = open_world(days=["sat", "sun", "mon", "tue", "wed"]).member("Ali")
    assert cause in ali.send(f"/book HQ Depot {when}")
    assert ali.buttons[0] == first_choice
    assert "Booked" in ali.tap(first_choice, "Confirm")


def test_a_stale_offer_is_shown_again_and_not_booked(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, sara = world.member("Ali"), world.member("Sara")
    ali.send("/book HQ Depot 9:00")
    sara.book("HQ Depot 9:10")
    again = ali.tap("Confirm")
    assert "nothing is booked yet" in again
    assert "09:10 Head office → Depot" in again
    assert "use the buttons" in ali.send("yes")
    assert "Booked" in ali.tap("Confirm")


def test_arrive_by_never_arrives_late(world):
    ali = world.member("Ali")
    ali.send("/book")
    offer = ali.tap("Head office", "Plant", "1", "Arrive by", "10:00", "One way")
    assert "09:40 Head office → Plant, arriving 10:00" in offer
    ali.tap("Other times")
    assert ali.buttons[:4] == ["09:30", "09:35", "09:40", "Another day or time"]


def test_as_soon_as_possible_keeps_the_notice(world):
    ali = world.member("Ali")
    world.at("08:02")
    ali.send("/book")
    offer = ali.tap("Head office", "Depot", "1", "As soon as possible", "One way")
    assert "08:10 Head office → Depot" in offer


def test_after_closing_the_dialogue_offers_tomorrow(world):
    ali = world.member("Ali")
    world.at("20:00")
    ali.send("/book")
    assert "on Tue 5 Jan" in ali.tap("Head office", "Depot", "1")
    assert "Mon 18 Jan, 07:00" in ali.tap("Other day", "Mon 18 Jan", "07:00")


def test_the_offer_says_when_the_car_does_not_wait(open_world):
    ali = open_world(release_after_minutes=30).member("Ali")
    ali.send("/book HQ Depot 9:00")
    assert "The car waits 30 min" in ali.tap("Add a return", "30 min", "Head office")
    assert "The car does not wait" in ali.tap("Back", "2 h", "Head office")


def test_many_stations_come_in_pages_with_the_usual_ones_first(open_world):
    names = [f"Site {n}" for n in range(1, 31)]
    stations = [
        {"name": name, "minutes_to": dict.fromkeys(names[i + 1 :], 10)} for i, name in enumerate(names)
    ]
    ali = open_world(stations=stations, vehicles=[car("V1", "Site 1")]).member("Ali")
    ali.send("/book")
    ali.tap("Page 2", "Page 3", "Site 29", "Page 2", "Site 17", "1", "09:00", "One way", "Confirm")
    ali.send("/book")
    assert ali.buttons[:3] == ["Site 29", "Site 17", "Site 1"]
    assert len(labels(ali.chat.messages[-1])) <= 16


def test_a_dialogue_resumes_after_a_restart(world):
    ali = world.member("Ali")
    ali.send("/book")
    ali.tap("Head office", "Depot")
    world.stop()
    world.start()
    assert "Booked" in ali.tap("3", "09:00", "One way", "Confirm")
