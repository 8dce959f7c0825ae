"""The random days compare a live map with its car's point. They seldom have one, so this day does."""

import pytest

from core.driving import positions
from tests.core.sites import car
from tests.core.test_state_machine import CHOICES, WorkingDays


@pytest.fixture
def day():
    """The car has set off from A, to fetch a rider at B."""
    day, config = WorkingDays(), {key: values[0] for key, values in CHOICES.items()} | {"cars": [car("A")]}
    day.open_with_some_rides(
        config, {}, [{"route": "BC", "passengers": 1, "minutes": 45, "dwell": None, "term": None}]
    )
    day.a_ride_begins(0, -5 * 60)
    yield day
    day.teardown()


DRIVE = [(0.5, 1), (0.6, 1), (0.7, 1), (0.8, 1)]


def test_a_map_may_lag_as_designed(day):
    day.a_tracker_reports("V1", DRIVE)


def test_a_map_that_lags_longer_is_noticed(day, monkeypatch):
    monkeypatch.setattr(positions, "MAP_SECONDS", 10 * positions.MAP_SECONDS)
    with pytest.raises(AssertionError, match="does not move"):
        day.a_tracker_reports("V1", DRIVE)
