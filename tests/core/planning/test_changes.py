"""No-shows, moved returns, and jobs that an admin gives to a vehicle."""

import pytest

from core.planning.actions import changes
from core.planning.actions.changes import Hindered, Hindrance
from tests.core.planning.days import Day
from tests.core.sites import car, minute


def no_show(day, booking, scheduled=0):
    day.take(changes.no_show(day.plan, day.plan.list_rides(booking)[scheduled]))


def move_return(day, time):
    moved = changes.move_return(day.plan, 1, 1, minute(time))
    if moved:
        day.take(moved)
    return moved and day.seats(1)[1:]


def give(day, source, target):
    given = changes.give_job(day.plan, source, day.plan.schedules[source].jobs[0].rides[0], target)
    return given if isinstance(given, Hindered) else day.take(given)


def test_after_a_no_show_the_vehicle_still_stands_at_the_pickup_and_the_return_is_free(day_of):
    day = day_of(car("A"))
    day.book("BC", "09:00", dwell=60)
    day.book("BA", "12:00")
    no_show(day.at("09:05"), 1)
    assert day.legs("V1") == ["A-B 08:50", "B-A 12:00 #2"]
    assert day.plan.schedules["V1"].jobs[0].set_off == minute("12:00")


def test_the_others_on_a_shared_leg_ride_on_after_a_no_show(day_of):
    day = day_of(car("A"))
    day.book("AB", "09:00", dwell=60)
    day.book("AB", "09:00")
    no_show(day.at("09:05"), 1)
    assert day.legs("V1") == ["A-B 09:00 #2"]


def test_a_no_show_for_the_return_keeps_the_way_out_on_record(day_of):
    day = day_of(car("A"))
    day.book("AB", "09:00", dwell=20)
    no_show(day.at("09:35"), 1, scheduled=1)
    assert day.legs("V1") == ["A-B 09:00 #1"]


def test_half_a_party_not_showing_frees_the_vehicle_that_would_have_waited_for_them(day_of):
    day = day_of(car(), car())
    day.book("AB", "09:00", 6, dwell=60)
    no_show(day.at("09:05"), 1, scheduled=1)
    assert day.seats(1) == ["V1 09:00 x4", "V1 10:10 x4"]


def test_half_a_party_not_showing_takes_no_released_return_from_the_other_half(day_of):
    day = day_of(car(seats=4, shift="07:00-09:30"), car(seats=2), car("B", 4), release_after_minutes=30)
    day.book("AB", "07:00", 6, dwell=180)
    returns = day.seats(1)[2:]
    no_show(day.at("07:05"), 1, scheduled=1)
    assert day.seats(1) == ["V1 07:00 x4", *returns]


@pytest.fixture
def in_dwell(day_of):
    """#1 is at B until 10:00, and V1 must leave A with #2 at 10:30."""

    def day_with(*others):
        day = day_of(car("A"), *others)
        day.book("AB", "09:00", dwell=50)
        day.book("AC", "10:30", 4)
        return day.at("09:05")

    return day_with


def test_a_return_moves_within_what_its_vehicle_has_free(in_dwell):
    day = in_dwell()
    assert move_return(day, "09:05") is None
    assert move_return(day, "09:10") == ["V1 09:10 x1"]
    assert move_return(day, "10:20") == ["V1 10:20 x1"]
    assert move_return(day, "10:25") is None


def test_a_return_moves_to_another_vehicle_when_its_own_cannot_wait(in_dwell):
    day = in_dwell(car("C", seats=1))
    assert move_return(day, "10:25") == ["V2 10:25 x1"]
    assert day.seats(2) == ["V1 10:30 x4"]


def test_whoever_joined_a_return_keeps_their_time_when_it_moves(in_dwell):
    day = in_dwell()
    day.book("BA", "10:00")
    assert move_return(day, "09:30") == ["V1 09:30 x1"]
    assert day.seats(3) == ["V1 10:00 x1"]


def test_a_return_cannot_move_before_the_way_out_has_begun_or_after_it_has_arrived(in_dwell):
    assert move_return(in_dwell().at("09:00"), "10:10") is None
    assert move_return(in_dwell().at("10:10"), "10:15") is None


def test_a_return_that_is_only_presumed_to_have_left_can_still_be_put_off(in_dwell):
    assert move_return(in_dwell().at("10:01"), "10:10") == ["V1 10:10 x1"]


def test_the_next_ride_goes_to_another_vehicle_so_that_this_one_can_wait_longer(in_dwell):
    day = in_dwell(car("C"))
    assert move_return(day, "11:00") == ["V1 11:00 x1"]
    assert day.seats(2) == ["V2 10:30 x4"]


def test_a_job_that_was_given_stays_where_it_is_however_wasteful(day_of):
    day = day_of(car("A"), car("C"))
    day.book("AB", "09:00")
    give(day, "V1", "V2")
    day.book("CB", "12:00")
    day.cancel(2)
    assert day.legs("V2") == ["C-A 08:40", "A-B 09:00 #1"]


@pytest.mark.parametrize(
    ("target", "time", "hindrance"),
    [
        (car(), "09:01", Hindrance.STARTED),
        (car(seats=1), "08:00", Hindrance.TOO_SMALL),
        (car(breaks=["09:05-09:30"]), "08:00", Hindrance.AWAY),
        (car("C"), "08:45", Hindrance.TOO_FAR),
    ],
)
def test_a_job_that_cannot_be_given_has_its_hindrance(day_of, target, time, hindrance):
    day = day_of(car(), target)
    day.book("AB", "09:00", 2)
    rides = day.plan.schedules["V1"].jobs[0].rides[0]
    assert changes.give_job(day.at(time).plan, "V1", rides, "V2") == Hindered(hindrance)


@pytest.mark.parametrize(
    ("policy", "time", "swapped"),
    [("fleet", "08:00", True), ("fleet", "08:50", False), ("priority", "08:00", False)],
)
def test_only_under_fleet_do_the_targets_unfrozen_jobs_make_way(policy, time, swapped):
    day = Day(car(), car(), policy=policy, window_minutes=0)
    day.book("AB", "09:00")
    day.book("AC", "09:00")
    clash = day.at(time).plan.schedules["V2"].jobs[0]
    assert give(day, "V1", "V2") == (None if swapped else Hindered(Hindrance.BUSY, clash))
    assert day.seats(2) == ["V1 09:00 x1" if swapped else "V2 09:00 x1"]
