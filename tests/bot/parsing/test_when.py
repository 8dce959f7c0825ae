from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest

from bot.parsing import Reason, Unreadable, read_when


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.fixture(scope="module")
def berlin(make_site):
    """Open all day. In 2026 its clocks skip 02:00-03:00 on 29 March and repeat it on 25 October."""
    return make_site(timezone="Europe/Berlin", opens="00:00", closes="24:00")


@pytest.mark.parametrize(
    ("text", "chosen", "meaning"),
    [
        ("9", date(2026, 12, 24), "12-24 09:00"),
        ("9", date(2026, 12, 20), "12-20 09:00"),
        ("morning", date(2026, 12, 24), "12-24"),
        ("tomorrow 9", date(2026, 12, 24), "12-21 09:00"),
        ("now", date(2026, 12, 24), "12-20 10:15"),
    ],
)
def test_the_chosen_day_serves_only_when_the_text_names_none(text, chosen, meaning, site, now, show):
    assert show(read_when(text, site, now, chosen), site) == meaning


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("tomorrow 8", "12-21 08:00 or 12-21 20:00"),
        ("8", "12-20 20:00 or 12-21 08:00"),
        ("today 8", "12-20 20:00"),
        ("tomorrow 08:00", "12-21 08:00"),
        ("tomorrow 3", "12-21 15:00"),
    ],
)
def test_an_hour_that_fits_a_long_day_twice_is_asked_about(text, meaning, make_site, now, show):
    site = make_site(opens="06:00", closes="22:00")
    assert show(read_when(text, site, now), site) == meaning


def test_an_hour_that_fits_in_neither_way_is_not_guessed(make_site, now, show):
    site = make_site(opens="08:00", closes="16:00")
    assert show(read_when("tomorrow 6", site, now), site) == "12-21 06:00 or 12-21 18:00"


@pytest.mark.parametrize(
    ("local", "text", "meaning"),
    [
        ("2026-12-31 18:00", "tomorrow 9", "2027-01-01 09:00"),
        ("2026-12-31 18:00", "2 jan", "2027-01-02"),
        ("2028-02-28 18:00", "9", "2028-02-29 09:00"),
        ("2027-01-31 18:00", "the 30th", "2027-03-30"),
        ("2027-03-20 18:00", "۱ فروردین", "2027-03-21"),
        ("2025-03-19 18:00", "۳۰ اسفند", "2025-03-20"),
        ("2027-01-01 08:00", "1/2", "2027-01-02"),
        ("2026-12-21 08:00", "next friday", "12-25 or 2027-01-01"),
        ("2026-12-20 20:00", "sunday", "12-27"),
        ("2026-12-20 14:00", "morning", "12-21"),
        ("2026-12-21 00:30", "1 at night", "12-21 01:00"),
    ],
)
def test_days_run_on_over_the_ends_of_weeks_months_and_years(local, text, meaning, site, show):
    now = datetime.fromisoformat(local).replace(tzinfo=site.zone)
    assert show(read_when(text, site, now), site) == meaning


@pytest.mark.parametrize("zone", ["UTC", "America/Los_Angeles", "Pacific/Kiritimati"])
def test_today_is_the_sites_day_wherever_the_host_is(zone, site):
    now = utc("2026-12-20 21:00").astimezone(ZoneInfo(zone))  # half past midnight in Tehran
    [instant] = read_when("today 9:00", site, now).instants
    assert instant.isoformat() == "2026-12-21T05:30:00+00:00"


def test_a_skipped_time_is_refused(berlin):
    with pytest.raises(Unreadable) as refusal:
        read_when("tomorrow 02:30", berlin, utc("2026-03-28 12:00"))
    assert refusal.value.reason == Reason.SKIPPED_BY_CLOCK_CHANGE


def test_a_skipped_time_that_is_over_means_the_next_day(berlin):
    assert read_when("02:30", berlin, utc("2026-03-29 12:00")).instants == (utc("2026-03-30 00:30"),)


def test_a_repeated_time_is_asked_about(berlin):
    when = read_when("tomorrow 02:30", berlin, utc("2026-10-24 12:00"))
    assert when.instants == (utc("2026-10-25 00:30"), utc("2026-10-25 01:30"))


def test_between_its_two_turns_a_repeated_time_means_the_second(berlin):
    assert read_when("02:30", berlin, utc("2026-10-25 00:50")).instants == (utc("2026-10-25 01:30"),)


def test_tomorrow_keeps_the_wall_clock_over_a_change(berlin):
    assert read_when("tomorrow 09:00", berlin, utc("2026-03-28 08:00")).instants == (utc("2026-03-29 07:00"),)


def test_a_delay_is_real_time_over_a_change(berlin):
    now = utc("2026-10-25 00:30").astimezone(berlin.zone)
    assert read_when("in 1 hour", berlin, now).instants == (utc("2026-10-25 01:30"),)
