"""What observed drives teach. The table says 20 minutes from A to C, and 10 from A to B."""

from datetime import datetime

import pytest

from core.roads.learning import Drive, learn
from core.roads.roads import Roads
from core.site.clock import DAY, minute_of
from tests.core.sites import car, minute, tiny_site

SITE = tiny_site(car())


def list_drives(road, clock, minutes, count=20, days=0):
    return [Drive(*road, minute(clock) + days * DAY, minutes)] * count


def estimate(drives, road, clock, site=SITE):
    """For a Monday after all the drives."""
    return Roads(site, learn(site, drives)).expected.minutes(*road, minute(clock, days=7))


def test_the_more_drives_agree_the_more_they_are_believed():
    few, some, many = (estimate(list_drives("AC", "08:00", 30, count), "AC", "08:00") for count in (1, 4, 60))
    assert 20 < few < some < many == 30


def test_a_road_that_nobody_drove_borrows_from_the_others_at_that_hour():
    drives = list_drives("AB", "08:00", 16) + list_drives("BC", "08:00", 16)
    drives += list_drives("AB", "13:00", 10) + list_drives("BC", "13:00", 10)
    assert estimate(drives, "CA", "08:00") >= 28
    assert estimate(drives, "CA", "13:00") <= 21


def test_an_hour_in_which_nobody_drove_borrows_from_the_roads_other_hours():
    drives = [
        drive
        for clock in ("08:00", "10:00", "12:00")
        for road, minutes in (("AC", 30), ("CA", 20), ("AB", 10))
        for drive in list_drives(road, clock, minutes)
    ]
    assert estimate(drives, "AC", "17:00") >= 28
    assert estimate(drives, "CA", "17:00") <= 21


@pytest.mark.parametrize(
    ("timezone", "days_off"),
    [
        ("Europe/Berlin", ["Sat", "Sun"]),
        ("UTC", ["Sat", "Sun"]),
        ("Asia/Tehran", ["Fri"]),
        ("Asia/Riyadh", ["Fri", "Sat"]),
    ],
)
def test_the_rush_of_working_days_is_not_expected_on_the_countrys_days_off(timezone, days_off):
    site = tiny_site(car(), timezone=timezone)
    week = [datetime(2027, 1, 4 + day, 8, tzinfo=site.zone) for day in range(7)]
    drives = [Drive("A", "C", minute_of(at), 20 if f"{at:%a}" in days_off else 32) for at in week] * 20
    times = Roads(site, learn(site, drives)).expected
    for at in week:
        really = 20 if f"{at:%a}" in days_off else 32
        assert times.minutes("A", "C", minute_of(at) + 7 * DAY) == pytest.approx(really, abs=1)


@pytest.mark.parametrize("minutes", [1, 80, 600])
def test_an_absurd_first_drive_changes_little(minutes):
    drives = [Drive("A", "C", minute("08:00"), minutes)]
    assert estimate(drives, "AC", "08:00") == pytest.approx(20, abs=4)
    assert estimate(drives, "CA", "15:00") == pytest.approx(20, abs=2)


def test_recent_weeks_count_for_more():
    slower = list_drives("AC", "08:00", 20, days=-42) + list_drives("AC", "08:00", 30)
    faster = list_drives("AC", "08:00", 30, days=-42) + list_drives("AC", "08:00", 20)
    assert estimate(slower, "AC", "08:00") >= 28
    assert estimate(faster, "AC", "08:00") <= 22


@pytest.mark.parametrize("absurd", [1, 600])
def test_one_absurd_drive_changes_little(absurd):
    site = tiny_site(car(), caution_percent=70)
    usual = list_drives("AC", "08:00", 20, count=10)
    before, after = (
        Roads(site, learn(site, drives)) for drives in (usual, usual + list_drives("AC", "08:00", absurd, 1))
    )
    at = minute("08:00", days=7)
    assert after.expected.minutes("A", "C", at) == pytest.approx(before.expected.minutes("A", "C", at), abs=1)
    assert after.cautious.minutes("A", "C", at) == pytest.approx(before.cautious.minutes("A", "C", at), abs=1)


def test_a_rush_that_the_config_knows_is_not_counted_twice():
    site = tiny_site(car(), traffic={"07:00-09:30": 2})
    drives = list_drives("AC", "08:00", 40)
    assert [estimate(drives, "AC", clock, site) for clock in ("08:00", "13:00")] == [40, 20]


def test_roads_that_vary_get_wider_margins_than_steady_ones():
    site = tiny_site(car(), caution_percent=90)
    steady, varying = (
        Roads(site, learn(site, [Drive("A", "C", minute("08:00"), length) for length in lengths] * 40))
        for lengths in ((20, 20, 20), (14, 20, 29))
    )
    at = minute("08:00", days=7)
    assert steady.expected.minutes("A", "C", at) == varying.expected.minutes("A", "C", at) == 20
    assert steady.cautious.minutes("A", "C", at) <= 23
    assert varying.cautious.minutes("A", "C", at) >= 28


@pytest.mark.parametrize("service", [{"learn_traffic": False}, {"policy": "priority"}])
def test_with_learning_off_the_table_holds(service):
    assert estimate(list_drives("AC", "08:00", 30), "AC", "08:00", tiny_site(car(), **service)) == 20


def test_drives_of_no_length_or_from_a_station_that_is_gone_teach_nothing():
    assert estimate(list_drives("ZC", "08:00", 90) + list_drives("AC", "08:00", 0), "AC", "08:00") == 20
