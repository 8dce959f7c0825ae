"""Trips beyond there and back, the terms that a ride keeps, and how people find each other."""

from icalendar import Calendar

from tests.bot.rig import STATIONS, car


def test_a_trip_with_several_stays_is_booked_whole_or_not_at_all(open_world):
    world = open_world(vehicles=[car("V1")], window_minutes=0)
    ali, sara = world.member("Ali"), world.member("Sara")
    sara.book("HQ Depot 11:00 4")
    ali.send("/book HQ Plant 9:00")
    ali.tap("Add a return", "45 min", "Head office", "Add another stay", "Depot")
    assert "I cannot book" in ali.send("45")
    ali.tap(ali.buttons[1], "Confirm")
    assert all(leg in ali.text for leg in ("Head office → Plant", "Plant → Depot", "Depot → Head office"))


def test_an_errand_keeps_the_car_and_is_off_unless_configured(open_world):
    world = open_world(vehicles=[car("V1")], errand_minutes=120)
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.send("/book")
    ali.tap("Head office", "An errand")
    ali.send("Bank, 12 <b>Mill</b> Lane")
    ali.tap("1", "10:00")
    assert "up to 2 h" in ali.send("3 hours")
    assert "must be at Head office by 11:00" in ali.tap("1 h", "Confirm")
    assert "Bank, 12 <b>Mill</b> Lane" in reza.screen
    assert "No car" in ali.send("/book HQ Depot 10:30")
    world.stop()
    world.start(world.config | {"service": {"opens": "07:00", "closes": "19:00"}})
    ali.send("/book")
    ali.tap("Head office")
    assert not any("errand" in label for label in ali.buttons)


def test_a_stay_given_by_its_end_keeps_it_when_the_ride_moves(world):
    ali = world.member("Ali")
    ali.send("/book HQ Plant 10:00")
    ali.tap("Add a return")
    ali.send("until 14:00")
    assert "14:00 Plant → Head office" in ali.tap("Head office", "Confirm")
    assert "14:00 Plant → Head office" in ali.tap("Change", "Day or time", "11:00", "Confirm")


def test_booking_again_keeps_the_time_to_arrive_by(world):
    ali = world.member("Ali")
    ali.book("HQ Plant by 11:00")
    assert "You arrive by 11:00" in ali.tap("More", "Book again")


def test_fewer_people_is_granted_at_the_last_minute(world):
    ali = world.member("Ali")
    ali.book("HQ Plant 10:00 3")
    world.at("09:59")
    assert "1 person · ride #1" in ali.tap("Change", "Number of people", "1", "Confirm")


def test_need_longer_warns_of_the_rider_s_own_next_ride(world):
    ali = world.member("Ali")
    ali.book("HQ Depot 10:30")
    ali.book_round_trip("HQ Plant 9:00", "30 min")
    world.at("09:30")
    assert "run into your next ride" in ali.tap("Need longer")
    ali.tap("⚠️")
    assert "not be back in time" in ali.screen


def test_a_calendar_entry_follows_a_change_and_a_cancellation(world):
    ali = world.member("Ali")

    def entry(*labels):
        ali.tap(*labels)
        (event,) = Calendar.from_ical(ali.chat.log[-1].document[1]).events
        return event["uid"], event["sequence"], event["status"]

    ali.book("HQ Plant 10:00")
    uid, *first = entry("More", "Add to calendar")
    ali.tap("Change", "Day or time", "Tomorrow", "11:00", "Confirm")
    assert first == [0, "CONFIRMED"] and entry("More", "Add to calendar") == (uid, 1, "CONFIRMED")
    ali.tap("Cancel ride", "Yes")
    assert entry("Remove from calendar") == (uid, 2, "CANCELLED")


def test_a_note_and_a_number_reach_only_the_driver_and_go_with_the_person(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, sara, reza = world.member("Ali"), world.member("Sara"), world.member("Reza", "V1")
    sara.book("HQ Plant 10:00")
    ali.book("HQ Plant 10:00")
    ali.tap("More", "Note or phone")
    ali.send("two boxes")
    ali.chat.share_contact("+1 555 09", sara.id)
    world.settle()
    assert "not your own" in ali.text
    ali.chat.share_contact("+1 555 01")
    world.at("10:05")
    assert "two boxes" in reza.screen and "+155501" in reza.screen
    assert "boxes" not in sara.screen and "555" not in sara.screen
    world.admin.send("/people Ali")
    world.admin.tap("Ali", "Remove", "Yes, remove")
    assert not any(trace in reza.screen for trace in ("Ali", "boxes", "555"))


def test_a_station_s_meeting_point_map_and_persian_name_are_shown(open_world):
    gate = {"meeting_point": "Gate 2", "position": [35.7, 51.4], "names": {"fa": "ستاد"}}
    world = open_world(stations=[STATIONS[0] | gate, *STATIONS[1:]])
    world.stop()
    world.start(world.config | {"office_phone": "555 00"})
    ali = world.member("Ali")
    ali.book("HQ Plant 10:00")
    assert "📍 Gate 2" in ali.text
    world.at("09:50")
    assert ali.chat.log[-1].location == (35.7, 51.4)
    sara = world.member("Sara", language="fa")
    sara.send("/book")
    assert "ستاد" in sara.buttons
    reza = world.member("Reza", "V1")
    reza.send("The road is closed")
    assert "555 00" in reza.screen


def test_a_secretary_books_for_a_colleague_and_for_a_guest_whose_ride_outlasts_her(world):
    ali, sara, admin = world.member("Ali"), world.member("Sara"), world.admin
    assert "Who is the ride for" not in sara.send("/guest")
    admin.send("/people Sara")
    admin.tap("Sara", "Make secretary")
    sara.send("/guest Ali")
    sara.tap("Ali", "Head office", "Plant", "1", "10:00", "One way", "Confirm")
    assert "This ride has been booked for you" in ali.text
    sara.send("/guest Dr Lee")
    sara.tap("Head office", "Depot", "1", "12:00", "One way", "Confirm")
    assert "0 rides will be cancelled" in admin.tap("Remove")
    admin.tap("Yes, remove")
    world.at("09:50")
    assert "Your ride leaves" in ali.text
    world.at("11:50")
    assert "This is for Dr Lee" in admin.screen


def test_the_map_goes_only_to_those_who_have_not_been_there(open_world):
    world = open_world(stations=[STATIONS[0] | {"position": [35.7, 51.4]}, *STATIONS[1:]], window_minutes=0)
    ali, sara, mina = map(world.member, ("Ali", "Sara", "Mina"))
    ali.book("Depot HQ 8:30")
    sara.book("Plant HQ 9:00")
    sara.tap("Cancel ride", "Yes")
    mina.book("Depot HQ 10:00 stay 1 hour")
    for rider in (ali, sara):
        rider.book("HQ Plant 14:00")
    for clock in ("11:10", "13:50"):
        world.at(clock)
    assert [any(one.location for one in rider.chat.log) for rider in (ali, sara, mina)] == [
        False,
        True,
        False,
    ]
