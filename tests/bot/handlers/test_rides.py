"""What a rider does with a booking."""

from datetime import UTC, datetime

from icalendar import Calendar

from tests.bot.rig import car, labels


def round_trip(user, line, dwell):
    user.send(f"/book {line}")
    assert "Booked" in user.tap("Add a return", dwell, "Head office", "Confirm")


def test_cancelling_frees_the_car_and_corrects_every_message(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, sara, reza = world.member("Ali"), world.member("Sara"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00 4")
    ali.send("/rides")
    assert "Cancelled" in ali.tap("Cancel ride", "Yes")
    assert "Booked" not in ali.screen
    assert "No jobs so far" in reza.text
    assert "Set off" not in reza.screen
    sara.book("HQ Depot 9:00 4")


def test_a_ride_under_way_cannot_be_cancelled_but_its_way_back_can(world):
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    round_trip(ali, "HQ Depot 9:00", "1 h")
    world.at("09:30")
    assert "Cancel the way back?" in ali.tap("Cancel ride")
    ali.tap("Yes")
    assert "The way back is cancelled." in ali.screen
    assert "You need not wait" in reza.screen
    assert "Wait" not in reza.screen


def test_a_change_keeps_the_old_ride_until_the_new_one_is_confirmed(open_world):
    world = open_world(vehicles=[car("V1")])
    ali = world.member("Ali")
    ali.book("HQ Plant 9:00 4")
    assert "stays as it is until you confirm" in ali.tap("Change", "Day or time", "10:00")
    ali.tap("✖ Cancel")
    assert "09:00" in ali.send("/rides")

    ali.tap("Mon 4 Jan, 09:00", "Change", "Day or time")
    ali.send("9:05")  # possible only in the seats of the ride that it replaces
    ali.tap("Confirm")
    rides = ali.send("/rides")
    assert "09:05" in rides
    assert "09:00" not in rides


def test_the_party_can_be_changed(world):
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00")
    ali.tap("Change", "Number of people", "3", "Confirm")
    assert "Ali (3 people)" in reza.screen
    assert reza.screen.count("Set off") == 1


def test_booking_again_and_the_way_back_take_two_taps_each(world):
    ali = world.member("Ali")
    ali.book("HQ Plant 9:00 2")
    assert "11:20 Plant → Head office" in ali.tap("Book the way back", "Confirm")
    again = ali.tap("More", "Book again", "Confirm", on="09:00 Head office")
    assert "Tue 5 Jan · 2 people" in again
    ali.send("/book")
    assert "Wed 6 Jan · 2 people" in ali.tap("🔁", "Confirm")


def test_the_way_back_is_offered_at_the_usual_time(world):
    ali = world.member("Ali")
    ali.book("Plant HQ 16:30")
    ali.book("HQ Plant tomorrow 9:00")
    assert "16:30 Plant → Head office" in ali.tap("Book the way back")


def test_repeating_shows_each_day_s_result(open_world):
    world = open_world(vehicles=[car("V1")], closed_dates=["2027-01-13"])
    ali, sara = world.member("Ali"), world.member("Sara")
    round_trip(sara, "HQ Plant tomorrow 8:30", "2 h")
    ali.book("HQ Depot 9:00")
    days = ali.tap("More", "Repeat weekly", "Tue", "Wed", "See each day").splitlines()[3:]
    assert days == [
        "✖ Tue 5 Jan · No car with enough free seats can be there at that time.",
        "▫️ Wed 6 Jan · 09:00",
        "▫️ Tue 12 Jan · 09:00",
        "✖ Wed 13 Jan · The cars do not run on that day.",
    ]
    round_trip(sara, "HQ Plant 2027-01-12 8:30", "2 h")
    ali.tap("Confirm 2 rides")
    result = ali.screen
    assert "✅ Wed 6 Jan, 09:00" in result
    assert "✖ Tue 12 Jan · No car" in result


def test_the_waiting_list_offers_room_in_order(open_world):
    world = open_world(vehicles=[car("V1")])
    sara, ali, omid = (world.member(name) for name in ("Sara", "Ali", "Omid"))
    sara.book("HQ Plant 10:00 4")
    for rider in (ali, omid):
        rider.send("/book HQ Depot 10:00 4")
        rider.tap("Join the waiting list")
    sara.tap("Cancel ride", "Yes")
    world.catch_up()
    world.sweep()
    assert world.told() == {"Ali": ["🔔 There is room now"]}

    world.at("08:11")
    assert world.told() == {"Omid": ["🔔 There is room now"]}
    assert "has ended" in ali.text
    omid.tap("See the offer", "Cancel", "See the offer", "Confirm")
    assert "Booked" in omid.screen
    assert "waiting list" not in omid.send("/rides")


def test_ready_early_and_need_longer_move_the_way_back(world):
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    round_trip(ali, "HQ Depot 9:00", "1 h")
    world.at("08:50")
    ali.press(ali.chat.messages[-1], "returns:1:1")
    assert "It will work from Mon 4 Jan, 09:01" in ali.toast
    world.at("09:30")
    assert "09:35 Depot → Head office" in ali.tap("Ready early", "09:35")
    assert "Wait 20 min at Depot" in reza.text
    assert "10:05 Depot → Head office" in ali.tap("Need longer", "10:05")
    assert "Wait 50 min at Depot" in reza.text


def test_the_calendar_file_holds_both_ways(world):
    ali = world.member("Ali")
    round_trip(ali, "HQ Depot 9:00", "1 h")
    ali.tap("More", "Add to calendar")
    name, content = ali.chat.log[-1].document
    events = Calendar.from_ical(content).walk("VEVENT")
    assert name == "ride-1.ics"
    assert [(str(event["summary"]), event.decoded("dtstart")) for event in events] == [
        ("Ride: Head office → Depot", datetime(2027, 1, 4, 5, 30, tzinfo=UTC)),
        ("Ride: Depot → Head office", datetime(2027, 1, 4, 6, 45, tzinfo=UTC)),
    ]


def test_a_reminder_that_falls_due_during_the_rider_s_own_tap_still_comes(world):
    ali = world.member("Ali")
    ali.book("HQ Plant 9:00 1")
    ali.send("/book HQ Plant 9:00 1")
    ali.news()
    world.set_clock("08:50")
    ali.tap("Confirm")
    assert "⏰ Your ride leaves Head office at 09:00" in ali.headlines()


def test_a_card_shows_what_is_useful_at_the_moment_and_the_rest_on_one_tap(world):
    ali = world.member("Ali")

    def list_buttons():
        return labels(ali.button("More")[0])

    ali.book("HQ Plant 9:00")
    assert list_buttons() == ["Change", "Cancel ride", "Book the way back", "More…"]
    world.at("08:52")
    assert list_buttons() == ["Change", "Cancel ride", "📝 Note or phone for the driver", "More…"]
    world.at("10:00")
    assert list_buttons() == ["Book again", "Book the way back", "More…"]
    assert "ride #1" in ali.tap("More")
    assert {"Repeat weekly", "Add to calendar", "Its history"} < set(ali.buttons)
