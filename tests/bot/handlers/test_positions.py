"""Drivers who share their location, and tap nothing. The Depot is 15 minutes away, and the Plant 10 more."""

import pytest
from sqlmodel import select

from storage.tables import Incoming, SightingRow
from tests.bot.cars import ON_THE_MAP, PLACES, Car, between
from tests.bot.rig import STATIONS, car

HQ = "Head office"


@pytest.fixture
def open_office(open_world):
    def start(line, clock, vehicles=None, stations=ON_THE_MAP, **service):
        world = open_world(vehicles=vehicles or [car("V1")], stations=stations, window_minutes=0, **service)
        ali, reza = world.member("Ali"), world.member("Reza", "V1")
        ali.book(line)
        world.at(clock)
        world.catch_up()
        return world, ali, reza

    return start


def list_maps(rider):
    return [message for message in rider.chat.messages if message.live_until]


def list_sightings(world):
    with world.company.office() as office:
        return [row.sighting for row in office.session.exec(select(SightingRow)) if row.sighting]


def test_a_whole_ride_needs_no_tap(open_office):
    world, ali, reza = open_office("Depot Plant 9:00", "08:43", caution_percent=50)
    assert "Share your live location" in reza.send("/today")
    v1 = Car(reza, HQ)
    assert "I can see where your car is" in reza.screen
    v1.stand(2)
    v1.drive(HQ, "Depot", 8, last=0.6)
    assert "Your car is about 5 min away" in ali.screen
    assert [map_.location for map_ in list_maps(ali)] == [pytest.approx(v1.point)]
    assert "seen by the driver's phone at 08:53, 2.7 km from Depot" in world.admin.send("/fleet")
    world.admin.news()

    v1.drive(HQ, "Depot", 5, first=0.6)
    v1.stand(1)
    assert ali.headlines()[-1] == "📍 Your car is here, at Depot" and not list_maps(ali)
    v1.stand(2)
    assert "Your car is here" in ali.screen and ali.button("Cancel ride", on="is here")
    v1.drive("Depot", "Plant", 3, last=0.3)
    assert "Under way" in ali.screen
    v1.drive("Depot", "Plant", 7, first=0.3)
    v1.stand(1)
    assert "✔ Done" in ali.screen and "✔ Done" in reza.screen
    assert world.admin.news() == [], "no Got it is missed"
    assert "1 on time, 0 late, 0 unknown" in world.admin.read_report()
    assert "2 new drives" in world.admin.send("/traffic")


def test_a_jam_gives_the_ride_to_another_car(open_office):
    vehicles = [car("V1"), car("V2", "Depot")]
    world, ali, reza = open_office("Depot Plant 9:00", "08:44", vehicles)
    hamid = world.member("Hamid", "V2")
    v1 = Car(reza, HQ)
    v1.stand(1)
    v1.drive(HQ, "Depot", 3, last=0.2)
    v1.stand(5)
    assert "V2" in ali.screen and "late" not in ali.screen and not list_maps(ali)
    assert "gone to another car" in reza.screen and "09:00 Depot" in hamid.screen


def test_a_rider_hears_of_a_long_jam_twice_at_most(open_office):
    _, ali, reza = open_office("Depot Plant 9:00", "08:44")
    v1 = Car(reza, HQ)
    v1.stand(1)
    v1.drive(HQ, "Depot", 10, last=0.7)
    v1.stand(18)
    assert "Due to have left" not in ali.screen
    v1.drive(HQ, "Depot", 4, first=0.7)
    v1.stand(1)
    *changes, last = (sound for sound in ali.list_sounds() if not sound.startswith("⏰"))
    assert 1 <= len(changes) <= 2 and "Your car is here" in last


def test_a_car_that_does_not_set_off_is_noticed(open_office):
    world, _, reza = open_office("Depot Plant 9:00", "08:33", caution_percent=80)
    v1 = Car(reza, HQ)
    v1.stand(3)
    assert "should have set off" not in reza.screen and world.admin.news() == []
    v1.stand(2)
    assert (
        reza.list_sounds()[-1]
        == "❗ You should have set off at 08:34. Are you running late? · Mon 4 Jan · V1"
    )
    assert world.admin.headlines() == ["⚠️ V1 should have set off at 08:34, and has not moved"]
    v1.drive(HQ, "Depot", 3, last=0.2)
    assert "needs nothing more" in world.admin.text and "should have set off" not in reza.screen


def test_the_wait_of_a_round_trip_is_no_news_until_the_way_back_is_near(open_world):
    world = open_world(vehicles=[car("V1", "Depot")], stations=ON_THE_MAP, window_minutes=0)
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("from Depot to Plant at 9:00, back after 15 min")
    world.at("08:58")
    v1 = Car(reza, "Depot")
    v1.stand(2)
    v1.drive("Depot", "Plant", 10)
    ali.news()
    v1.stand(3)
    assert ali.news() == []
    v1.stand(8)
    assert ali.headlines()[-1] == "📍 Your car is here, at Plant"


def test_a_drivers_own_word_stands_against_the_positions(open_office):
    _, ali, reza = open_office("Depot Plant 9:00", "08:44")
    v1 = Car(reza, HQ)
    v1.stand(1)
    v1.drive(HQ, "Depot", 3, last=0.2)
    reza.tap("Running late", "+30 min")
    v1.drive(HQ, "Depot", 2, first=0.2, last=0.35)
    assert "Expected to leave at 09:30" in ali.screen


def test_when_the_fixes_stop_the_driver_is_told_once_and_the_clock_goes_on(open_office):
    world, ali, reza = open_office("Depot Plant 9:00", "08:44")
    v1 = Car(reza, HQ)
    v1.stand(1)
    v1.drive(HQ, "Depot", 2, last=0.1)
    reza.news()
    world.at("08:51")
    assert reza.list_sounds() == ["📡 I do not see where your car is now"]
    assert "away" not in ali.screen and not list_maps(ali) and not list_sightings(world)
    v1.drive(HQ, "Depot", 1, first=0.45, last=0.5)
    assert "I can see where your car is" in reza.screen
    world.at("08:58")
    assert reza.news() == []
    world.at("09:05")
    assert "Due to have left at 09:00" in ali.screen


def test_ending_the_share_ends_the_map_at_once(open_office):
    world, ali, reza = open_office("Depot Plant 9:00", "08:46")
    Car(reza, HQ).drive(HQ, "Depot", 1, last=0.1)
    assert list_maps(ali)
    reza.chat.stop_sharing()
    world.settle()
    assert not list_maps(ali) and "I do not see" in reza.text


def test_cancelling_takes_the_map_away(open_office):
    _, ali, reza = open_office("Depot Plant 9:00", "08:46")
    Car(reza, HQ).drive(HQ, "Depot", 1, last=0.1)
    ali.tap("Cancel ride", "Yes")
    assert not list_maps(ali)


@pytest.mark.parametrize("how", [{"live_period": 3600, "forwarded": True}, {}])
def test_a_forwarded_location_or_a_pin_is_not_followed(open_office, how):
    world, _, reza = open_office("Depot Plant 9:00", "08:46")
    reza.chat.share_location(PLACES["Depot"], **how)
    if how:
        world.set_clock("08:47")
        reza.chat.move(PLACES["Depot"])
    world.settle()
    assert "only your own live location" in reza.text and not list_sightings(world)


def test_a_riders_live_location_is_never_used(open_office):
    world, ali, _ = open_office("Depot Plant 9:00", "08:46")
    Car(ali, "Depot").stand(1)
    assert len(ali.news()) == 1 and not list_sightings(world)


def test_nothing_is_used_or_kept_off_duty(open_office):
    vehicles = [car("V1", shift="08:30-12:00", breaks="10:00-10:30")]
    world, _, reza = open_office("Depot Plant 11:30", "08:20", vehicles)
    v1 = Car(reza, HQ)
    assert "not on duty" in reza.text and not list_sightings(world)
    for clock, is_kept in (("09:58", True), ("10:00", False), ("10:30", True), ("12:00", False)):
        world.set_clock(clock)
        v1.stand(1)
        assert bool(list_sightings(world)) == is_kept, clock
    assert [message.silent for message in reza.news() if "I do not see" in message.text] == []
    with world.company.office() as office:
        assert not any(office.session.exec(select(Incoming.payload)))


def test_a_heap_of_old_fixes_after_an_outage_changes_nothing(open_office):
    world, ali, reza = open_office("Depot Plant 9:00", "08:44")
    Car(reza, HQ)
    world.stop()
    for minute in range(45, 60):
        world.set_clock(f"08:{minute}")
        reza.chat.move(between(HQ, "Depot", 0.01))
    world.set_clock("09:05")
    world.start()
    assert "Due to have left at 09:00" in ali.screen and not list_sightings(world)


def test_a_station_with_no_position_works_by_taps(open_office):
    stations = [ON_THE_MAP[0], STATIONS[1], ON_THE_MAP[2]]
    world, ali, reza = open_office("Depot Plant 9:00", "08:56", stations=stations)
    v1 = Car(reza, "Depot")
    v1.stand(1)
    assert "Your car is here" not in ali.screen and not list_maps(ali)
    reza.tap("At the pickup")
    assert "Your car is here" in ali.text
    v1.stand(3)
    v1.drive("Depot", "Plant", 10)
    v1.stand(1)
    assert "✔ Done" in ali.screen and world.broken_rules() == []


def test_a_car_that_stands_elsewhere_is_planned_from_there(open_office):
    world, _, reza = open_office("Depot Plant 11:00", "08:10")
    Car(reza, "Plant").stand(3)
    assert "Set off at 10:50 from Plant" in reza.screen
    assert "V1 · at Plant" in world.admin.send("/fleet")


def test_a_stop_early_in_a_drive_costs_about_its_length_and_few_sounds(open_office):
    world, ali, reza = open_office("HQ Plant 9:00", "08:58")
    v1 = Car(reza, HQ)
    v1.stand(2)
    v1.drive(HQ, "Plant", 1, last=0.05)
    v1.stand(10)
    assert "arriving 09:3" in ali.screen and len(world.admin.list_sounds()) <= 2
    assert "later job" not in world.admin.screen


def test_a_car_that_leaves_long_before_its_time_is_no_longer_said_to_be_there(open_office):
    world, ali, reza = open_office("Depot Plant 9:00", "08:35")
    v1 = Car(reza, HQ)
    v1.stand(1)
    v1.drive(HQ, "Depot", 13)
    v1.stand(2)
    assert "Your car is here" in ali.screen
    v1.drive("Depot", "Plant", 7, last=0.7)
    assert "Under way" in ali.screen and "with riders" in world.admin.send("/fleet")
    v1.drive("Depot", "Plant", 3, first=0.7)
    v1.stand(2)
    assert "✔ Done" in ali.screen


def test_a_car_that_is_then_seen_to_come_has_answered_its_rider(open_office):
    world, ali, reza = open_office("Depot Plant 9:00", "08:45")
    v1 = Car(reza, HQ)
    v1.drive(HQ, "Depot", 15, last=0.97)
    ali.tap("My car has not come")
    v1.drive(HQ, "Depot", 1, first=0.97)
    v1.stand(5)
    assert "has not answered" not in world.admin.screen and "❗" not in reza.screen


def test_a_tap_far_from_the_pickup_does_not_stand_against_the_rider(open_office):
    world, ali, reza = open_office("Depot Plant 9:00", "08:45")
    v1 = Car(reza, HQ)
    v1.drive(HQ, "Depot", 10, last=0.5)
    reza.tap("At the pickup")
    v1.stand(6)
    ali.tap("My car has not come")
    assert "missed each other" not in world.admin.screen and "Your car is here" not in ali.screen


def test_undoing_a_delay_lets_positions_speak_again(open_office):
    _, ali, reza = open_office("Depot Plant 9:00", "08:50", vehicles=[car("V1", "Depot")])
    v1 = Car(reza, "Depot")
    reza.tap("Running late", "30 min", "Undo")
    v1.stand(7)
    assert "Your car is here" in ali.screen


def test_one_long_stay_is_not_also_a_later_stop_at_that_station(open_office):
    world, _, reza = open_office("HQ Depot 9:00", "08:50")
    mina = world.member("Mina")
    mina.book("Plant Depot 9:25")
    world.at("08:58")
    v1 = Car(reza, HQ)
    v1.stand(2)
    v1.drive(HQ, "Depot", 28)
    v1.stand(4)
    assert "✔ Done" not in mina.screen


def test_the_end_of_a_share_does_not_end_the_next_one(open_office):
    world, _, reza = open_office("HQ Depot 9:00", "08:30")
    Car(reza, HQ)
    reza.chat.move(PLACES[HQ])
    world.until(lambda: not world.telegram.pending and world.app._positions.is_idle)
    reza.chat.stop_sharing()  # while the positions are being gathered
    reza.chat.share_location(PLACES[HQ], live_period=3600)
    world.until(lambda: not world.telegram.pending)
    world.settle()
    assert "I can see" in reza.screen and "I do not see" not in reza.screen
