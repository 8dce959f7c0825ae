"""An admin's dealings with vehicles."""

import pytest

from tests.bot.rig import car, labels


def take_out(admin, vehicle, *when):
    admin.send(f"/fleet {vehicle}")
    return admin.tap("Take out of service", *when)


def test_the_fleet_shows_where_each_vehicle_is_and_what_comes_next(world):
    ali = world.member("Ali")
    ali.book("HQ Plant 9:00")
    ali.book("Plant HQ 11:00")
    world.at("09:05")
    fleet = world.admin.send("/fleet")
    assert "V1 · with riders to Plant, due 09:20\n🕒 by the plan\nnext 11:00 Plant → Head office" in fleet
    assert "2/10 trips" in fleet
    assert "V2 · at Depot\n🕒 by the plan\nno more jobs · 0/10 trips" in fleet


def test_a_fleet_of_350_comes_in_pages(open_world):
    admin = open_world(vehicles=[car(f"V{n}") for n in range(1, 351)]).admin
    assert "350 free" in admin.send("/fleet")
    assert len(admin.text) < 1500
    assert "V13 ·" in admin.tap("Page 2 of 30")
    take_out(admin, "v350", "Now", "1 h", "Confirm")
    assert "V350 · out of service" in admin.send("/fleet")
    admin.send("/timeline")
    assert admin.chat.log[-1].photo
    assert admin.buttons[0].startswith("Page 2 of")


@pytest.mark.parametrize("policy", ["fleet", "priority"])
def test_an_outage_is_shown_first_and_then_moves_jobs_at_the_same_times(open_world, policy):
    world = open_world(policy=policy)
    ali, reza, hamid = world.member("Ali"), world.member("Reza", "V1"), world.member("Hamid", "V2")
    ali.book("HQ Plant 10:00")
    world.catch_up()
    assert "1 ride goes on in another car" in take_out(world.admin, "V1", "Now", "The rest of that day")
    assert set(world.told()) == {"Maryam"}

    world.admin.tap("Confirm")
    assert world.told() == {"Reza": ["📋 V1 on Mon 4 Jan"], "Hamid": ["📋 V2 on Mon 4 Jan"]}
    assert "🚗 V2 · driver Hamid" in ali.screen
    assert "10:00 Head office\n⬆️ On: Ali" in hamid.text
    assert "Set off" not in reza.screen


def test_a_rider_who_cannot_be_moved_gets_other_times(open_world):
    world = open_world(vehicles=[car("V1")])
    ali = world.member("Ali")
    ali.book("HQ Plant 9:00 2")
    assert "1 ride is cancelled" in take_out(world.admin, "V1", "Now", "2 h")
    world.admin.tap("Confirm")
    news = ali.news()[-1]
    assert "Sorry, your ride is cancelled" in news.text
    assert labels(news)[:3] == ["10:00", "10:05", "Tue 5 Jan, 09:00"]
    assert "Mon 4 Jan · 2 people" in ali.tap("10:00", "Confirm")


def test_someone_left_without_a_way_back_is_offered_only_that(open_world):
    world = open_world(vehicles=[car("V1")])
    ali = world.member("Ali")
    ali.book_round_trip("HQ Plant 9:00", "1 h")
    world.at("09:30")
    take_out(world.admin, "V1", "Now", "2 h", "Confirm")
    assert "your way back is cancelled" in ali.screen
    assert "11:30 Plant → Head office" in ali.tap("11:30", "Confirm")


def test_riders_on_board_of_a_broken_car_are_fetched(world):
    ali, reza, hamid = world.member("Ali"), world.member("Reza", "V1"), world.member("Hamid", "V2")
    ali.book_round_trip("HQ Plant 9:00", "30 min")
    world.at("09:10")
    world.catch_up()
    take_out(world.admin, "V1", "Now", "Until I put it back", "Confirm")
    (news,) = ali.news()
    assert "Your car cannot go on" in news.text
    assert "09:25 Head office → Plant" in news.text
    assert "09:50 Plant → Head office" in news.text  # as promised, since it can still be kept
    assert not hamid.news()[0].silent
    assert reza.headlines() == ["🛠 Another car is coming for your riders"]
    assert "Out of service from 09:10 until it is put back" in reza.send("/today")
    assert "Call both drivers" in world.admin.chat.messages[-1].text
    assert "to pick up on the way: Ali" in hamid.screen

    world.at("09:20")
    assert not ali.news()  # no reminder to be at the station that he has left
    world.member("Sara").book("HQ Plant 9:25")
    assert "On: Ali, Sara\n🛠 Stranded by a breakdown, to pick up on the way: Ali\n" in hamid.send("/today")


def test_a_booking_made_since_the_preview_is_not_lost_unseen(open_world):
    world = open_world(vehicles=[car("V1")])
    ali = world.member("Ali")
    assert "No ride is affected" in take_out(world.admin, "V1", "Now", "4 h")
    ali.book("HQ Plant 9:00")
    assert "have changed since you looked" in world.admin.tap("Confirm")
    assert "Booked" in ali.text


def test_a_typed_period_blocks_only_itself_until_it_is_put_back(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, admin = world.member("Ali"), world.admin
    take_out(admin, "V1")
    admin.send("tomorrow 10:00")
    assert "must come after the start" in admin.send("9:00")
    assert "from Tue 5 Jan, 10:00 to Tue 5 Jan, 14:00" in admin.send("14:00")
    confirm = admin.button("Confirm")
    admin.press(*confirm)
    admin.press(*confirm)
    assert "No car" in ali.send("/book HQ Plant tomorrow 12:00")
    assert "Shall I book" in ali.send("/book HQ Plant tomorrow 15:00")
    admin.send("/fleet V1")
    admin.tap("Put back in service")
    assert "Shall I book" in ali.send("/book HQ Plant tomorrow 12:00")


def test_a_corrected_position_adds_the_empty_leg(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Depot 9:00")
    world.admin.send("/fleet V1")
    world.admin.tap("It is elsewhere", "Plant", "Confirm")
    assert "Set off at 08:40 from Plant" in reza.screen
    assert "V1 · at Plant" in world.admin.send("/fleet")


def test_after_two_outages_no_message_names_the_car_in_between(open_world):
    world = open_world(vehicles=[car("V1"), car("V2"), car("V3")])
    ali = world.member("Ali")
    ali.book("HQ Plant 10:00")
    for vehicle in ("V1", "V2"):
        take_out(world.admin, vehicle, "Now", "4 h", "Confirm")
    assert "V3" in ali.screen and "V2" not in ali.screen


def test_riders_whom_no_car_can_fetch_are_not_taken_for_a_plain_cancellation(open_world):
    world = open_world(vehicles=[car("V1")])
    world.member("Reza", "V1")
    world.member("Ali").book("HQ Plant 9:00")
    world.at("09:10")
    assert "arrange a taxi" in take_out(world.admin, "V1", "Now", "Until I put it back")
    world.catch_up()
    world.admin.tap("Confirm")
    assert world.told() == {
        "Ali": ["🛠 Your car cannot go on, and no other can fetch you"],
        "Reza": ["🛠 No other car can fetch your riders"],
    }


def test_a_driver_who_breaks_down_on_the_way_back_is_told(world):
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book_round_trip("HQ Plant 9:00", "30 min")
    world.at("09:55")
    reza.news()
    take_out(world.admin, "V1", "Now", "2 h", "Confirm")
    assert reza.headlines()[0].startswith("🔄 Job changed")
    assert "stay with them" in reza.screen
    assert "09:50 Plant" not in reza.screen
