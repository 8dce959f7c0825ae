"""The site as stored text."""

from pathlib import Path

import pytest

from bot.views.office.site_fields import localise, name_fields
from bot.views.voice import Voice
from core.site.description import build_site, describe
from core.site.fields import FIELDS, normalise
from core.site.reading import load_site
from tests.core.importing.test_reading import RICH

EXAMPLES = sorted(Path(__file__).parents[3].glob("examples/[cp]*/config.toml"))


@pytest.mark.parametrize("site", [RICH, *map(load_site, EXAMPLES)])
def test_a_stored_site_is_the_site_of_its_config(site):
    stored = build_site(describe(site), site)
    assert (stored.service, stored.costs, stored.limits) == (site.service, site.costs, site.limits)
    assert (stored.stations, stored.vehicles, stored.timezone) == (
        site.stations,
        site.vehicles,
        site.timezone,
    )


@pytest.mark.parametrize(
    ("key", "typed", "stored"),
    [
        ("vehicles/shift", "8-16", "08:00-16:00"),
        (
            "vehicles/shift",
            "شنبه تا چهارشنبه ۸ تا ۱۶:۳۰؛ پنجشنبه 8:00-12:00",
            "sat-wed 08:00-16:30\nthu 08:00-12:00",
        ),
        ("vehicles/shift", "22:00-06:00\nFriday: off", "sat-thu 22:00-06:00\nfri off"),
        ("vehicles/breaks", "12:00-12:30, 3 pm-3:10 pm", "12:00-12:30, 15:00-15:10"),
        ("service/hours", "1406/01/01 تا 1406/01/04 تعطیل", "2027-03-21..2027-03-24 off"),
        (
            "service/traffic",
            "sat-wed 7:00-9:30 x 1,5, 16:00-18:00 = 2",
            "sat-wed 07:00-09:30 × 1.5, 16:00-18:00 × 2\nthu-fri off",
        ),
        ("service/closed_dates", "۱۴۰۶/۰۱/۰۱، 2027-05-01", "2027-03-21\n2027-05-01"),
        ("service/days", "Monday, wed, thu", "mon, wed-thu"),
        ("service/window_minutes", "۱۰", None),
    ],
)
def test_what_is_typed_is_stored_in_one_spelling_which_a_persian_form_gives_back(key, typed, stored):
    assert normalise(*key.split("/"), typed) == stored
    assert normalise(*key.split("/"), localise(Voice(RICH, "fa"), key, stored or "")) == stored


def test_every_field_has_a_label():
    assert {f"{section}/{field}" for section in FIELDS for field in FIELDS[section]} <= name_fields(
        Voice(RICH)
    ).keys()
