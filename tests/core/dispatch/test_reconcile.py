"""The config changes while rides are booked."""

from dataclasses import replace

import pytest

from core.dispatch import members, outages, reports
from core.dispatch.reconcile import reconcile
from core.office.notices import Delivery, Notice
from core.office.plans import load_plan
from core.office.rides import Status, trip_of
from core.office.roles import list_driven_vehicles
from storage.tables import Booking
from tests.core.offices import ALI, BEA, CEM, DRIVER, MONDAY, at, finish_steps, person, request, sweep
from tests.core.sites import ADMIN, ROADS, car, clock, tiny_site

CARS = car("A"), car("C")


@pytest.fixture
def firm(firm_of):
    """Ali's three go A-B-A at 09:00 and 09:30 in V1. Bea goes C-B at 18:00 in V2."""
    firm = firm_of(tiny_site(*CARS))
    firm.do(members.set_vehicle, ADMIN, CEM, "V2")
    firm.book(ALI, request("AB", "09:00", 3, dwell=20))
    firm.book(BEA, request("CB", "18:00"))
    return firm


def change(firm, *cars, **config):
    """The numbers of the bookings that were planned again, and of those that were lost."""
    firm.notices()
    firm.restart(tiny_site(*(cars or CARS), **config))
    with firm.office() as office:
        found = reconcile(office)
    return [booking.id for booking in found.replanned], [booking.id for booking in found.lost]


def ride(firm, number):
    with firm.office() as office:
        scheduled_rides = trip_of(office, office.find(Booking, number)).scheduled_rides
    return [f"{s.vehicle} {s.ride.origin}-{s.ride.destination} {clock(s.depart)}" for s in scheduled_rides]


def told(firm, user_id):
    return [n.kind for n in firm.notices() if n.chat_id == user_id and n.delivery != Delivery.CORRECTION]


def status(firm, number):
    with firm.office() as office:
        return office.find(Booking, number).status


def revision(firm):
    with firm.office() as office:
        load_plan(office)
        return office.revisions


def test_an_unchanged_config_touches_and_tells_nobody_even_with_a_job_frozen(firm):
    change(firm)
    firm.now = at("08:55")
    before = revision(firm)
    assert change(firm) == ([], [])
    assert (revision(firm), firm.notices()) == (before, [])


def test_an_unchanged_config_leaves_an_early_empty_leg_early(firm):
    for outage in ((ADMIN, "V2", at("07:00"), None), (ADMIN, "V1", at("17:00"), at("17:55"))):
        firm.do(outages.take_out, *outage, firm.do(outages.preview_outage, *outage).digest)
    firm.do(outages.put_back, ADMIN, 2)
    before = revision(firm)
    change(firm)
    assert revision(firm) == before


def test_a_removed_vehicles_rides_move_at_the_same_times_and_its_driver_is_free(firm):
    assert change(firm, car("C", name="V2")) == ([1], [])
    assert ride(firm, 1) == ["V2 A-B 09:00", "V2 B-A 09:30"]
    assert told(firm, ALI) == []
    with firm.office() as office:
        assert list_driven_vehicles(office, person(office, DRIVER)) == []


def test_riders_who_went_out_in_a_removed_vehicle_hear_which_one_brings_them_back(firm):
    firm.now = at("09:20")
    with firm.office() as office:
        sweep(office)
    assert change(firm, car("C", name="V2")) == ([1], [])
    assert ride(firm, 1) == ["V1 A-B 09:00", "V2 B-A 09:30"]
    assert told(firm, ALI) == [Notice.RIDE]


def test_a_ride_half_driven_in_a_removed_vehicle_loses_only_its_return(firm):
    firm.now = at("09:25")
    assert change(firm, car("C", name="V2")) == ([], [1])
    assert (status(firm, 1), ride(firm, 1)) == (Status.BOOKED, ["V1 A-B 09:00"])


def test_a_renamed_vehicle_keeps_its_rides_and_its_driver(firm):
    assert change(firm, car("A", name="Van", formerly="V1"), car("C")) == ([], [])
    assert ride(firm, 1) == ["Van A-B 09:00", "Van B-A 09:30"]
    assert firm.notices() == []
    with firm.office() as office:
        assert list_driven_vehicles(office, person(office, DRIVER)) == ["Van"]


def test_a_vehicle_may_take_the_name_of_one_that_has_gone(firm):
    assert change(firm, car("C", name="V1", formerly="V2")) == ([], [])
    assert ride(firm, 1) + ride(firm, 2) == ["V1 A-B 09:00", "V1 B-A 09:30", "V1 C-B 18:00"]


def test_a_renamed_station_keeps_its_rides(firm):
    roads = {"AD": 10, "DC": 10, "AC": 20}
    assert change(firm, roads=roads, stations={"D": {"formerly": "B"}}) == ([], [])
    assert ride(firm, 1) == ["V1 A-D 09:00", "V1 D-A 09:30"]


def test_rides_to_a_removed_station_are_lost_and_their_riders_told(firm):
    assert change(firm, car("A"), car("A"), roads={"AB": 10}) == ([], [2])
    assert (status(firm, 2), told(firm, BEA)) == (Status.LOST, [Notice.RIDE_LOST])


def test_a_car_can_break_down_on_its_way_to_a_removed_station(firm):
    firm.now = at("18:05")
    change(firm, car("A", shift="07:00-12:00"), car("C"), roads={"AC": 20})
    firm.do(outages.break_down, ADMIN, "V2")
    assert (status(firm, 2), told(firm, BEA)) == (Status.LOST, [Notice.RIDE_LOST])


def test_a_vehicle_standing_at_a_removed_station_is_taken_to_be_at_home(firm):
    firm.now = at("18:15")
    change(firm, car("A", shift="07:00-12:00"), car("C"), roads={"AC": 20})
    assert ride(firm, firm.book(BEA, request("CA", "18:20", exact=True)).id) == ["V2 C-A 18:20"]


def test_fewer_people_keep_a_time_that_new_slots_would_not_give(firm_of):
    firm = firm_of(tiny_site(car("B")))
    booking = firm.book(ALI, request("AC", "09:05", 2, exact=True))
    firm.now = at("08:55")
    change(firm, car("B"), slot_minutes=10)
    assert firm.book(ALI, request("AC", "09:05", 1, replaces=booking.id))
    assert ride(firm, booking.id) == ["V1 A-C 09:05"]


def test_a_party_that_no_longer_fits_its_vehicle_gets_another(firm):
    assert change(firm, car("A", seats=2), car("C")) == ([1], [])
    assert ride(firm, 1) == ["V2 A-B 09:00", "V2 B-A 09:30"]


def test_a_slower_road_moves_the_arrival_and_no_departure(firm):
    firm.now = at("07:00")
    assert change(firm, roads=ROADS | {"AB": 20}) == ([1], [])
    assert ride(firm, 1) == ["V1 A-B 09:00", "V1 B-A 09:30"]
    assert told(firm, ALI) == [Notice.RIDE]


def test_other_slots_change_no_ride(firm):
    assert change(firm, slot_minutes=7) == ([], [])


@pytest.mark.parametrize(
    "rides",
    [
        [request("AB", "09:00"), request("BC", "09:10")],  # the next ride follows at once
        [request("AB", "18:50")],  # it ends at closing time
        [request("AB", "11:50")],  # or as the break begins
        [request("AB", "09:00", dwell=0)],  # or as its way back leaves
        [request("BC", "07:10")],  # the empty drive begins at opening time
    ],
)
@pytest.mark.parametrize("policy", ["fleet", "priority"])
def test_a_road_that_is_a_minute_longer_costs_nobody_their_ride(firm_of, rides, policy):
    only_car = car(breaks=["12:00-13:00"])
    firm = firm_of(tiny_site(only_car, policy=policy))
    numbers = [firm.book(ALI, replace(asked, exact=True)).id for asked in rides]
    assert change(firm, only_car, roads=ROADS | {"AB": 11}, policy=policy)[1] == []
    assert all(status(firm, number) == Status.BOOKED and ride(firm, number) for number in numbers)


@pytest.mark.parametrize("release", [None, 10])
def test_a_way_back_waits_for_a_way_out_that_has_become_too_slow_and_everybody_hears(firm_of, release):
    firm = firm_of(tiny_site(*CARS, release_after_minutes=release))
    firm.book(ALI, request("AB", "09:00", dwell=20))
    assert change(firm, roads=ROADS | {"AB": 40}, release_after_minutes=release) == ([1], [])
    assert [line[3:] for line in ride(firm, 1)] == ["A-B 09:00", "B-A 09:40"]
    firm.now = at("07:30")  # an estimate makes no sound until the ride is near
    with firm.office() as office:
        finish_steps(office)
    heard = {notice.chat_id for notice in firm.notices() if notice.delivery == Delivery.LOUD}
    assert heard >= {ALI, ADMIN}


@pytest.mark.parametrize(
    ("config", "lost"), [({"closes": "18:00"}, [2]), ({"opens": "09:05"}, [1]), ({"days": ["tue"]}, [2, 1])]
)
def test_rides_outside_the_new_hours_or_days_are_lost(firm, config, lost):
    assert change(firm, **config) == ([], lost)
    assert [number for number in (2, 1) if not ride(firm, number)] == lost


def test_history_stays_readable_without_its_vehicles_and_stations(firm):
    firm.now = at("06:00", days=1)
    assert change(firm, car("X", name="W1"), roads={"XY": 10}) == ([], [])
    assert ride(firm, 1) == ["V1 A-B 09:00", "V1 B-A 09:30"]
    with firm.office() as office:
        assert reports.report(office, MONDAY, MONDAY).vehicles["V1"].loaded_minutes == 20
    assert firm.book(ALI, request("XY", "09:00", days=1))
