from datetime import date, time

import pytest
from pydantic import ValidationError

from core.site.config import Site


def site(service=None, station=None, vehicle=None, **top):
    return Site.model_validate(
        {
            "timezone": "Asia/Tehran",
            "service": {"opens": "07:00", "closes": "19:00"} | (service or {}),
            "stations": [
                {"name": "Office", "minutes_to": {"کارخانه": 12}} | (station or {}),
                {"name": "کارخانه", "aliases": ["Plant"], "formerly": "Works"},
            ],
            "vehicles": [{"name": "V1", "seats": 4, "home": "Office"} | (vehicle or {})],
        }
        | top
    )


@pytest.mark.parametrize(
    ("written", "minute"),
    [("19:00", 1140), ("7.30", 450), ("۱۶:۴۵", 1005), ("7:30 PM", 1170), (time(16, 5), 965), ("24:00", 1440)],
)
def test_a_time_of_day_is_minutes_after_midnight(written, minute):
    assert site(service={"closes": written}).service.closes == minute


@pytest.mark.parametrize(
    ("written", "days"),
    [
        (["Mon", "thursday", "tues"], (0, 1, 3)),
        (["شنبه", "يكشنبه", "سه‌شنبه", "پنج شنبه"], (1, 3, 5, 6)),
        ("sat-wed", (0, 1, 2, 5, 6)),
        ("sat, sun, tue-wed", (1, 2, 5, 6)),
        ("شنبه تا چهارشنبه", (0, 1, 2, 5, 6)),
    ],
)
def test_weekdays_are_named_in_english_or_persian(written, days):
    assert site(service={"days": written}).service.days == days


@pytest.mark.parametrize("written", ["2027-03-21", "۱۴۰۶/۱/۱", date(2027, 3, 21), date(1406, 1, 1)])
def test_a_closed_date_is_in_either_calendar(written):
    closed = site(service={"closed_dates": [written]})
    assert closed.service.closed_dates == (date(2027, 3, 21),)
    assert not closed.service.serves(date(2027, 3, 21))


def test_a_travel_time_that_looks_like_hours_is_refused():
    with pytest.raises(ValidationError, match="write minutes from 1"):
        site(station={"minutes_to": {"Plant": 0.75}})


def test_shifts_and_breaks_are_periods():
    vehicle = site(vehicle={"shift": "08:00-16:00", "breaks": ["۱۲:۰۰ – ۱۲:۴۵"]}).fleet["V1"]
    assert [week.on(date(2027, 1, 4)) for week in (vehicle.shift, vehicle.breaks)] == [
        ((480, 960),),
        ((720, 765),),
    ]


@pytest.mark.parametrize("written", ["كارخانه", "PLANT", "works"])
def test_any_name_of_a_station_refers_to_it(written):
    linked = site(station={"minutes_to": {written: 12}}, vehicle={"home": written})
    assert linked.fleet["V1"].home == "کارخانه"
    assert linked.travel_minutes["کارخانه", "Office"] == 12


def test_a_time_zone_may_be_in_any_case():
    assert site(timezone="asia/tehran").timezone == "Asia/Tehran"


def test_a_site_can_be_built_from_the_parts_of_another():
    assert Site(**dict(site())) == site()


@pytest.mark.parametrize(
    "url", ["https://bot.example.com/in", "http://127.0.0.1:8080", "http://localhost/in"]
)
def test_a_webhook_is_https_or_on_loopback(url):
    assert site(telegram={"webhook_url": url, "listen": "127.0.0.1:8080"}).telegram.webhook_url == url


V1 = {"name": "V1", "seats": 4, "home": "Office"}


@pytest.mark.parametrize(
    ("change", "key", "words"),
    [
        ({"timezone": "Asia/Teheran"}, "timezone", 'did you mean "Asia/Tehran"?'),
        ({"timezone": "Berlin"}, "timezone", 'did you mean "Europe/Berlin"?'),
        ({"timezone": "Asia"}, "timezone", "is not a time zone"),
        ({"language": "de"}, "language", "en, fa"),
        ({"database": "postgres://me@host/rides"}, "database", "postgresql+psycopg://"),
        ({"database": "sqlite:///:memory:"}, "database", "sqlite:///ridebot.db"),
        ({"service": {"hours": {"thurs day": "07:00"}}}, "hours", "not a period"),
        ({"service": {"hours": {"sat-wed": "off", "mon": "off"}}}, "hours", "name each once"),
        ({"service": {"hours": {"2027-03-20..2027-03-01": "off"}}}, "hours", "ends before it starts"),
        ({"service": {"closes": "24:05"}}, "closes", "not a time of day"),
        ({"service": {"opens": 7}}, "opens", "not a time of day"),
        ({"service": {"slot_minutes": 0}}, "slot_minutes", "from 1 to 60"),
        ({"service": {"notice_minutes": 2.5}}, "notice_minutes", "whole number"),
        ({"service": {"policy": "flet"}}, "policy", 'did you mean "fleet"?'),
        ({"service": {"days": [0, 1]}}, "days", "not a weekday"),
        ({"service": {"days": []}}, "days", "at least one"),
        ({"service": {"closed_dates": ["01/02/2027"]}}, "closed_dates", "year first"),
        ({"service": {"closed_dates": ["1405-12-30"]}}, "closed_dates", "no day 30"),
        ({"costs": {"balance": -1}}, "balance", "from 0"),
        ({"costs": {"late": float("nan")}}, "late", "from 0"),
        ({"costs": {"over_cap": "1,000"}}, "over_cap", "write a number"),
        ({"costs": {"pooling": 5}}, "pooling", "to 0"),
        ({"limits": {"party": 0}}, "party", "from 1"),
        ({"telegram": {"admins": ["@ali"]}}, "admins", "whole number"),
        ({"telegram": {"api_url": "api.telegram.org"}}, "api_url", "https://"),
        ({"telegram": {"proxy": "ftp://host:21"}}, "proxy", "socks5://"),
        ({"telegram": {"listen": "8080"}}, "listen", "a host and a port"),
        ({"telegram": {"webhook_url": "https://bot.example.com"}}, "listen", "add listen"),
        ({"telegram": {"webhook_url": "http://bot.example.com", "listen": "h:80"}}, "webhook_url", "https"),
        ({"station": {"aliases": ["plant"]}}, "aliases", 'already stands for station number 1, "Office"'),
        ({"station": {"formerly": "كارخانه"}}, "name", "already stands for"),
        ({"station": {"minutes_to": {}}}, "minutes_to", 'no travel time to or from "کارخانه"'),
        ({"station": {"minutes_to": {"Plant": 0}}}, "minutes_to", "not a travel time"),
        ({"station": {"minutes_to": {"Plant": 5, "Works": 6}}}, "minutes_to", "given twice"),
        ({"station": {"minutes_to": {"Plant": 5, "Office": 6}}}, "minutes_to", "this station itself"),
        ({"station": {"minutes_to": {"Plant": 5, "Plnt": 6}}}, "minutes_to", 'did you mean "کارخانه"?'),
        ({"stations": [{"name": "Office"}]}, "stations", "from 2"),
        ({"vehicles": []}, "vehicles", "no vehicle"),
        ({"vehicles": [V1, V1 | {"name": "v۱"}]}, "name", "already stands for"),
        ({"vehicle": {"name": "V" * 65}}, "name", "at most 64"),
        ({"vehicle": {"name": " \u200c"}}, "name", "empty"),
        ({"vehicle": {"seats": True}}, "seats", "whole number"),
        ({"vehicle": {"home": "Ofice"}}, "home", 'did you mean "Office"?'),
        ({"vehicle": {"shift": {"weekend": "08:00-12:00"}}}, "shift", "not a weekday"),
        ({"vehicle": {"breaks": ["12:00"]}}, "breaks", "not a period"),
    ],
)
def test_a_wrong_value_is_one_error_with_its_fix(change, key, words):
    with pytest.raises(ValidationError) as refusal:
        site(**change)
    [error] = refusal.value.errors()
    assert key in error["loc"]
    assert words in error["msg"]
