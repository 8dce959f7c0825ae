"""Travel times by the minute of setting off, from the config alone or with all that may change them."""

from datetime import datetime
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.roads.learning import Drive, learn
from core.roads.periods import Slowdown
from core.roads.roads import Roads
from core.site.clock import DAY, minute_of
from core.site.reading import read_site
from tests.core.sites import car, minute, tiny_site

RUSH = {"07:00-09:30": 2}


def make_roads(**service):
    return Roads(tiny_site(car(), **service))


def time_drive(roads, clock, days=0):
    """From A to C, which is 20 minutes in the table."""
    return roads.expected.minutes("A", "C", minute(clock, days))


def find_local_minute(site, moment):
    return minute_of(datetime.fromisoformat(moment).replace(tzinfo=site.zone))


def write_period(start, length):
    return "-".join(f"{edge // 60 % 24:02}:{edge % 60:02}" for edge in (start, start + length))


A_DAYS_TRAFFIC = st.dictionaries(
    st.builds(write_period, st.integers(0, DAY - 1), st.integers(1, 600)), st.floats(0.2, 10), max_size=1
)
OFFSETS = st.integers(0, 2 * DAY)
# Each is a Saturday. In Berlin the clocks change in the night after the last two.
SATURDAYS = ["2027-01-09", "2027-03-27", "2027-10-30"]


@settings(max_examples=25, derandomize=True, database=None, deadline=None)
@given(
    saturday=st.sampled_from(SATURDAYS),
    traffic=st.fixed_dictionaries({"sat": A_DAYS_TRAFFIC, "sun": A_DAYS_TRAFFIC}),
    slow=st.lists(st.tuples(OFFSETS, st.integers(1, DAY), st.sampled_from([1.25, 2])), max_size=2),
    seen=st.lists(st.tuples(OFFSETS, st.integers(1, 200)), max_size=4),
    policy=st.sampled_from(["fleet", "fleet", "priority"]),
)
def test_setting_off_later_never_arrives_earlier(saturday, traffic, slow, seen, policy):
    site = tiny_site(car(), timezone="Europe/Berlin", traffic=traffic, caution_percent=80, policy=policy)
    start = find_local_minute(site, saturday)
    drives = [Drive("A", "C", start - 7 * DAY + offset, minutes) for offset, minutes in seen] * 10
    slowdowns = [Slowdown((start + at, start + at + length), factor) for at, length, factor in slow]
    roads = Roads(site, learn(site, drives), slowdowns)
    expected, cautious, bad_run = (
        [sets_off + times.minutes("A", "C", sets_off) for sets_off in range(start, start + 2 * DAY + 180)]
        for times in (roads.expected, roads.cautious, roads.bad_run)
    )
    for arrivals in (expected, cautious, bad_run):
        assert all(first <= second for first, second in pairwise(arrivals))
    assert all(usual <= safe <= worst for usual, safe, worst in zip(expected, cautious, bad_run, strict=True))
    for due in range(start + DAY, start + 2 * DAY, 37):
        latest = roads.expected.latest_start("A", "C", due) - start
        assert expected[latest] <= due < expected[latest + 1]


def test_a_rush_begins_at_once_and_nobody_overtakes_its_last_car():
    roads = make_roads(traffic=RUSH)
    clocks = "06:59", "07:00", "09:29", "09:30", "09:40", "09:49"
    assert [time_drive(roads, clock) for clock in clocks] == [20, 40, 40, 39, 29, 20]


def test_a_date_beats_a_weekday_and_that_beats_the_usual_periods():
    roads = make_roads(
        traffic=RUSH
        | {"tue-wed": {"08:00-09:00": 1.5}, "sun": {}}
        | {"2027-01-06..2027-01-08": {"08:00-09:00": 3}, "2027-01-07": {"08:00-09:00": 0.5}}
    )
    assert [time_drive(roads, "08:30", days) for days in range(7)] == [40, 30, 60, 10, 60, 40, 20]
    assert time_drive(roads, "07:30", days=1) == 20


@pytest.mark.parametrize("period", ["7.00-9.30", "۰۷:۰۰ تا ۰۹:۳۰", "7:00 am – 9:30 am"])
def test_a_period_is_written_as_anywhere_else_in_the_config(period):
    assert time_drive(make_roads(traffic={period: 2}), "08:00") == 40


def test_a_period_past_midnight_belongs_to_the_day_on_which_it_begins():
    roads = make_roads(traffic={"mon": {"23:00-02:00": 2}})
    assert [time_drive(roads, "01:00", days) for days in range(3)] == [20, 40, 20]


def test_a_mornings_own_period_beats_one_from_the_night_before():
    roads = make_roads(traffic={"22:00-08:00": 0.5, "07:00-09:00": 2})
    assert [time_drive(roads, clock) for clock in ("06:30", "07:30")] == [10, 40]


@pytest.mark.parametrize("day", ["2027-03-27", "2027-03-28", "2027-10-31"])
def test_the_rush_goes_by_the_wall_clock_when_the_clocks_change(day):
    site = tiny_site(car(), timezone="Europe/Berlin", traffic=RUSH)
    starts = (find_local_minute(site, f"{day} {clock}") for clock in ("06:59", "07:00", "09:29", "09:50"))
    assert [Roads(site).expected.minutes("A", "C", start) for start in starts] == [20, 40, 40, 20]


def test_a_slowdown_comes_on_top_of_the_rush():
    roads = Roads(
        tiny_site(car(), traffic=RUSH), slowdowns=[Slowdown((minute("08:00"), minute("12:00")), 1.5)]
    )
    assert [time_drive(roads, clock) for clock in ("07:30", "08:30", "11:00", "13:00")] == [40, 60, 30, 20]


@pytest.mark.parametrize(("policy", "minutes"), [("fleet", 22), ("priority", 25)])
def test_only_the_papers_policy_rounds_a_drive_up_to_slots(policy, minutes):
    assert time_drive(make_roads(traffic={"07:00-09:30": 1.1}, policy=policy), "08:00") == minutes


def test_caution_lengthens_promises_and_leaves_forecasts_alone():
    by_caution = [make_roads(caution_percent=percent) for percent in (50, 70, 95)]
    assert [roads.cautious.minutes("A", "C", minute("10:00")) for roads in by_caution] == [20, 22, 28]
    assert [time_drive(roads, "10:00") for roads in by_caution] == [20, 20, 20]


def test_the_papers_policy_has_no_margins():
    roads = make_roads(caution_percent=95, policy="priority")
    assert [times.minutes("A", "C", minute("10:00")) for times in (roads.cautious, roads.bad_run)] == [20, 20]


CONFIG = """
timezone = "UTC"
stations = [{{ name = "A", minutes_to = {{ B = 10 }} }}, {{ name = "B" }}]
vehicles = [{{ name = "V1", seats = 4, home = "A" }}]
[service]
opens = "07:00"
closes = "19:00"
{}
"""


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("traffic = 1.6", "1.6 is not a table of periods"),
        ('traffic = { "sat" = 1.6 }', "1.6 is not a table of periods"),
        ('traffic = { "07:00-09:30" = 160 }', "160 is not a factor"),
        ('traffic = { "07:00-09:30" = 0 }', "0 is not a factor"),
        ('traffic = { "07:00-09:30" = nan }', "nan is not a factor"),
        ('traffic = { "07:00-09:30" = "slow" }', '"slow" is not a factor'),
        ('traffic = { "07:00" = 1.6 }', '"07:00" is not a period'),
        ('traffic = { "7-9" = 1.6 }', '"7-9" is not a period'),
        ('traffic = { "07:00-09:30" = { "sat" = 1.6 } }', "the days go outside"),
        ('traffic = { "07:00-09:30" = 2, "09:00-10:00" = 3 }', '"07:00-09:30" and "09:00-10:00" overlap'),
        ('traffic = { "weekdays" = { "07:00-09:30" = 2 } }', '"weekdays" is not a weekday'),
        ('traffic = { "sat-wed" = {}, "mon" = {} }', '"mon" names a weekday that another key names'),
        ('traffic = { "2027-03-20..2027-03-01" = {} }', "ends before it starts"),
        ("caution_percent = 100", "50 to 99"),
        ("caution_percent = 0.7", "50 to 99"),
        ('learn_traffic = "nightly"', "write true or false"),
        ("stop_minutes = -1", "0 to 30"),
    ],
)
def test_a_mistake_in_the_config_is_named_with_its_key(save, problems, line, cause):
    (problem,) = problems(read_site, save("config.toml", CONFIG.format(line)))
    assert line.split()[0] in problem
    assert cause in problem
