import pytest

from core.errors import InputError
from core.simulation.demand import make_demand
from core.simulation.requests import read_requests, write_requests
from core.site.clock import minute_of
from tests.core.sites import car, tiny_site

SITE = tiny_site(car(), car("B"))


def test_the_same_seed_gives_the_same_requests_and_another_gives_others():
    assert make_demand(SITE, 3, seed=1) == make_demand(SITE, 3, seed=1) != make_demand(SITE, 3, seed=2)


def test_demand_grows_with_the_fleet_and_the_hours():
    assert 304 <= len(make_demand(tiny_site(*[car()] * 35), 1, seed=1)) <= 400
    assert 76 <= len(make_demand(tiny_site(*[car()] * 35, closes="10:00"), 1, seed=1)) <= 100
    assert 8 <= len(make_demand(tiny_site(car()), 1, seed=1)) <= 12


def test_demand_keeps_to_the_sites_days_hours_slots_and_notice():
    site = tiny_site(car(), opens="08:10", closes="11:00", slot_minutes=15, notice_minutes=30, days=["sat"])
    rows = make_demand(site, 2, seed=1, per_day=100)
    assert len(rows) == 200
    for row in rows:
        day = site.day_of(row.depart_at)
        depart = minute_of(row.depart_at)
        end = depart + site.travel_minutes[row.origin, row.destination]
        if row.dwell_minutes:
            end += row.dwell_minutes + site.travel_minutes[row.destination, row.return_to]
        assert site.service.serves(day)
        assert depart in site.calendar.slots(minute_of(row.booked_at) + 30, end)
        assert end <= site.calendar.hours(day)[1]


def test_saved_demand_reads_back_the_same_even_with_two_stations(tmp_path):
    site = tiny_site(car(), roads={"AB": 10})
    rows = make_demand(site, 1, seed=1, per_day=50)
    write_requests(tmp_path / "requests.csv", site, rows)
    assert read_requests(tmp_path / "requests.csv", site) == rows


def test_a_day_too_short_for_any_ride_is_an_error():
    with pytest.raises(InputError, match="opens and closes"):
        make_demand(tiny_site(car(), closes="07:05"), 1, seed=1)
