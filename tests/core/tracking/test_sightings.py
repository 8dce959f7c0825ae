"""Single bad fixes decide nothing. A stands at 0 metres on a line, and B at 5,000."""

import pytest

from core.tracking.sightings import Fix, add_fix


def point(metres):
    return 35 + metres / 111_195, 51.0


STATIONS = {"A": point(0), "B": point(5000)}


def follow(*metres, seconds=15):
    sighting = None
    for step, place in enumerate(metres):
        sighting = add_fix(sighting, Fix(step * seconds, point(place)), STATIONS, "B")
    return sighting


def test_an_arrival_is_dated_back_to_when_the_car_stopped():
    assert follow(4600, 4800, 5010, 4990, 5020).stay[:4] == ("B", 30, 60, True)


def test_driving_past_a_station_is_no_stay():
    assert follow(4600, 4750, 4900, 5050, 5200, 5350).stay is None


def test_creeping_up_to_a_station_is_no_stay_yet():
    assert follow(4800, 4860, 4890, 4920, seconds=20).stay is None


def test_a_red_light_is_no_stay():
    assert follow(3000, 3000, 3000, 3000).stay is None


@pytest.mark.parametrize("bad", [90, 280, 600, 5000])
def test_jitter_or_one_jump_is_no_departure(bad):
    stay = follow(0, 10, -10, bad, 0, 5).stay
    assert (stay.station, stay.since, stay.is_over) == ("A", 0, False)


def test_a_departure_is_dated_back_to_the_last_fix_there():
    assert follow(0, 0, 0, 200, 400, 600).stay[2:] == (30, False, True)


def test_a_jump_is_believed_once_the_next_fixes_agree():
    assert follow(0, 0, 0, 5000, 5000, 5000, 5000).station == "B"


def test_an_older_fix_is_passed_over():
    sighting = follow(0, 200, 400)
    assert add_fix(sighting, Fix(20, point(300)), STATIONS, "B") == sighting


def follow_fixes(*fixes):
    """Each is its metres and its accuracy. They come every 20 seconds."""
    sighting = None
    for step, (place, accuracy) in enumerate(fixes):
        sighting = add_fix(sighting, Fix(20 * step, point(place), accuracy), STATIONS, "B")
    return sighting


def test_one_poor_fix_does_not_hide_that_the_car_stands():
    assert follow_fixes((4800, 10), (5000, 10), (5180, 60), (5010, 10)).stay[:3] == ("B", 20, 60)


def test_one_poor_fix_does_not_show_that_the_car_stands():
    assert follow_fixes((4750, 10), (4920, 10), (4930, 60)).stay is None


def test_a_phone_that_stays_poor_is_still_followed():
    assert follow_fixes((4800, 10), (4990, 70), (5030, 70)).stay[:3] == ("B", 20, 40)


def test_a_car_stands_from_its_first_fix_there_though_the_one_before_was_near():
    assert follow(4800, 4960, 5005, 5020, seconds=20).stay[:2] == ("B", 40)


def test_a_car_at_the_edge_of_a_station_must_stand_longer():
    assert follow(4600, 4870, 4870, seconds=20).stay is None
    assert follow(4600, 4870, 4870, 4870, seconds=20).stay[:2] == ("B", 20)
