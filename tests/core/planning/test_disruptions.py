"""Outages, breakdowns and vehicles that are not where the plan has them."""

from core.planning.actions.disruptions import take_out
from core.planning.actions.observations import relocate
from core.site.clock import NEVER
from tests.core.sites import car, minute


def out_of_service(day, vehicle, start=None, end=None):
    period = minute(start) if start else day.now, minute(end) if end else NEVER
    return day.take_adapted(take_out(day.plan, vehicle, *period))


def test_only_the_jobs_in_an_outage_move_and_they_keep_their_times(day_of):
    day = day_of(car("A"), car("C", shift="10:00-19:00"))
    day.book("AB", "09:00")
    day.book("BA", "10:10", 2, dwell=20)
    assert day.seats(2) == ["V1 10:10 x2", "V1 10:40 x2"]
    assert out_of_service(day, "V1", "10:25", "10:30") == []
    assert day.legs("V1") == ["A-B 09:00 #1"]
    assert day.legs("V2") == ["C-B 10:00", "B-A 10:10 #2", "A-B 10:40 #2"]


def test_a_vehicle_that_is_out_takes_no_new_job_until_it_is_back(day_of):
    day = day_of(car())
    out_of_service(day, "V1", "09:00", "10:00")
    assert day.book("AB", "09:55") is None
    assert day.book("AB", "10:00")


def test_the_latest_booking_is_the_first_to_be_lost(day_of):
    day = day_of(car("A"), car("C", seats=1))
    for _ in range(3):
        day.book("AB", "09:00")
    assert out_of_service(day, "V1") == [3, 2]
    assert day.seats(1) == ["V2 09:00 x1"]


def test_people_waiting_for_their_return_come_before_an_earlier_booking(day_of):
    day = day_of(car("A"), car("C", seats=1, shift="09:30-19:00"))
    day.book("AB", "09:00")
    day.book("BA", "10:00")
    day.book("AB", "09:00", dwell=50)
    assert day.legs("V1") == ["A-B 09:00 #1 #3", "B-A 10:00 #2 #3"]
    assert out_of_service(day.at("09:20"), "V1") == [2]
    assert day.seats(3) == ["V1 09:00 x1", "V2 10:00 x1"]


def test_a_released_round_trip_that_loses_its_return_does_not_leave(day_of):
    day = day_of(car(), release_after_minutes=30)
    day.book("AB", "09:00", dwell=120)
    assert out_of_service(day, "V1", "11:00") == [1]
    assert day.legs("V1") == []


def test_riders_on_board_in_a_breakdown_go_with_the_first_vehicle_that_can_come(day_of):
    day = day_of(car("A"), car("B"))
    day.book("AC", "09:00", dwell=60)
    assert out_of_service(day.at("09:03"), "V1") == []
    assert day.legs("V1") == ["A-C 09:00"]
    assert day.legs("V2") == ["B-A 09:05", "A-C 09:15 #1", "C-A 10:20 #1"]


def test_a_return_that_the_rescued_would_miss_is_put_off_with_their_stay(day_of):
    day = day_of(car("A"), car("B"))
    day.book("AC", "09:00", dwell=5)
    out_of_service(day.at("09:03"), "V1")
    assert day.seats(1) == ["V2 09:15 x1", "V2 09:40 x1"]


def test_a_breakdown_on_the_way_back_keeps_the_way_out_on_record(day_of):
    day = day_of(car("A"), car("C"))
    day.book("AB", "09:00", dwell=20)
    assert out_of_service(day.at("09:35"), "V1") == []
    assert day.seats(1) == ["V1 09:00 x1", "V2 09:45 x1"]


def test_half_a_party_keeps_its_way_back_when_the_other_half_cannot_be_rescued(day_of):
    day = day_of(car(), car(), roads={"AB": 90})
    day.book("AB", "09:00", 6, dwell=30)
    assert out_of_service(day.at("09:05"), "V2") == [1]
    assert day.legs("V1") == ["A-B 09:00 #1", "B-A 11:00 #1"]


def test_halves_of_a_party_that_end_up_in_one_vehicle_are_one_again(day_of):
    day = day_of(car(seats=6), car(seats=2))
    day.book("AB", "09:00", 4)
    assert len(day.book("AB", "09:00", 4, dwell=20)) == 4
    day.cancel(1)
    assert out_of_service(day, "V2") == []
    assert day.seats(2) == ["V1 09:00 x4", "V1 09:30 x4"]


def test_a_vehicle_found_elsewhere_drives_on_from_there(day_of):
    day = day_of(car("A"))
    day.book("AB", "09:00")
    day.at("08:00").report("V1", relocate, "C")
    assert day.legs("V1") == ["C-A 08:40", "A-B 09:00 #1"]


def test_a_job_that_it_can_no_longer_reach_moves_even_if_frozen(day_of):
    day = day_of(car("A"), car("A"))
    day.book("AB", "09:00")
    day.at("08:55").report("V1", relocate, "C")
    assert day.seats(1) == ["V2 09:00 x1"]


def test_a_frozen_job_stays_frozen_when_its_vehicle_is_found_nearer(day_of):
    day = day_of(car("A"))
    day.book("CB", "09:00")
    day.at("08:45").report("V1", relocate, "C")
    schedule = day.plan.schedules["V1"]
    assert not schedule.may_give_up(schedule.jobs[0])


def test_a_vehicle_found_elsewhere_in_a_dwell_comes_back_for_its_riders(day_of):
    day = day_of(car("A"))
    day.book("AB", "09:00", dwell=60)
    day.at("09:30").report("V1", relocate, "C")
    assert day.legs("V1") == ["A-B 09:00 #1", "C-B 10:00", "B-A 10:10 #1"]
