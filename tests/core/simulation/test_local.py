from core.simulation.policy import Policy
from core.simulation.replay import replay
from tests.core.simulation.rows import accepted, legs, row
from tests.core.sites import car, tiny_site


def local(site, *rows):
    return replay(site, rows, Policy.LOCAL)


def test_the_vehicle_drives_home_afterwards():
    assert legs(local(tiny_site(car()), row("AB", "09:00"))) == ["V1 AB 09:00 1", "V1 BA 09:10 0"]


def test_the_vehicle_waits_through_any_dwell_and_drives_home_from_the_final_station():
    run = local(tiny_site(car(), release_after_minutes=10), row("ABC", "09:00", dwell=28), row("AB", "09:20"))
    assert legs(run) == ["V1 AB 09:00 1", "V1 BC 09:40 1", "V1 CA 09:50 0"]


def test_only_the_origins_own_vehicles_serve_it():
    assert accepted(local(tiny_site(car()), row("AB", "09:00"), row("BA", "09:10"))) == [True, False]


def test_nothing_is_shared():
    assert accepted(local(tiny_site(car()), row("AB", "09:00"), row("AB", "09:00"))) == [True, False]


def test_a_ride_leaves_up_to_the_window_late_and_never_early():
    run = local(tiny_site(car()), row("AB", "09:00"), row("AB", "09:05"), row("AB", "09:10"))
    assert accepted(run) == [True, False, True]
    assert legs(run)[2] == "V1 AB 09:20 1"


def test_booking_early_gains_nothing():
    run = local(
        tiny_site(car()), row("AC", "09:10", id="early"), row("AC", "09:00", booked="08:50", id="late")
    )
    assert [answer.row.id for answer in run.answers if answer.accepted] == ["late"]


def test_a_party_takes_the_smallest_vehicle_that_holds_it_or_else_several():
    site = tiny_site(car(seats=8), car(), car())
    assert legs(local(site, row("AB", "09:00", 3)))[::2] == ["V2 AB 09:00 3"]
    assert legs(local(site, row("AB", "09:00", 10)))[::2] == ["V1 AB 09:00 8", "V2 AB 09:00 2"]


def test_notice_breaks_and_closing_time_hold():
    site = tiny_site(car(breaks=["12:00-13:00"]), notice_minutes=30)
    run = local(site, row("AB", "09:00", booked="08:50"), row("AB", "11:45"), row("AB", "18:55"))
    assert accepted(run) == [False, False, False]
