"""Editing the site on the busy morning that the second release left, with a hired car and a tracker."""

import pytest
from sqlmodel import select

from core.booking.trip_request import TripRequest
from core.dispatch import hires, site_changes, trackers
from core.errors import InputError
from core.office.audit import SERVER
from storage.tables import Standing, WaitlistEntry
from tests.bot.upgrade.releases import press_old
from tests.bot.upgrade.test_second_release import SETTINGS
from tests.core.invariants import check_plan
from tests.core.spreadsheets import edit_site


@pytest.fixture
def busy(upgrade):
    world, people = upgrade("0002", **SETTINGS)
    with world.company.office() as office:
        hires.hire(office, SERVER, "Taxi", 4, "Depot", [office.today], None)
        trackers.renew_secret(office, SERVER, "V5")
    world.catch_up()
    return world, people


def edit(world, values):
    with world.company.office() as office:
        change = edit_site(site_changes.read_site(office, SERVER).site, values)
        seen = site_changes.preview(office, SERVER, change).digest
        effect = site_changes.apply(office, SERVER, change, seen)
    world.sweep()
    return effect


def test_renames_lose_nothing(busy):
    world, people = busy
    places = {"stations/Depot/name": "Yard", "stations/Plant/name": "Works"}
    effect = edit(world, places | {f"vehicles/V{n}/name": f"Car {n}" for n in range(1, 10)})
    assert not (effect.lost or effect.replanned or effect.without_vehicle)
    with world.company.office() as office:
        check_plan(office)
        assert office.site.fleet["Taxi"].home == "Yard" and trackers.has_tracker(office, "Car 5")
        for table in (Standing, WaitlistEntry):
            rows = office.session.exec(select(table)).all()
            assert rows and all(TripRequest.load(row.wish).fits(office.site) for row in rows)
    press_old(world.admin, "Undo", on="You cancelled ride #15")
    press_old(people["Ali"], "Need longer")
    assert "10:10 Works → Head office" in people["Ali"].tap("10:10")
    world.at("07:00", days=1)
    assert "Tue 5 Jan, 14:00" in people["Shirin"].send("/rides")


def test_a_place_and_its_cars_can_be_removed_with_rides_under_way_unless_a_hired_car_starts_there(busy):
    world, people = busy
    with pytest.raises(InputError, match='hired car "Taxi" starts at "Depot"'):
        edit(world, dict.fromkeys(["stations/Depot/name", "vehicles/V3/name", "vehicles/V6/name"]))
    effect = edit(world, dict.fromkeys(["stations/Plant/name", *(f"vehicles/V{n}/name" for n in (4, 5, 7))]))
    assert effect.lost and len(effect.without_vehicle) == 3
    press_old(world.admin, "Undo", on="You cancelled ride #15")
    press_old(world.admin, "Undo", on="V4 · Out of service")
    press_old(people["Naser"], "Undo")
    press_old(people["Taraneh"], "Confirm")
    press_old(people["Shirin"], "Standing ride")
    world.admin.send("/fleet")
    world.admin.send("/requests")
    with world.company.office() as office:
        check_plan(office)
        assert not trackers.has_tracker(office, "V5")
    world.at("07:00", days=1)
    assert "Plant" not in people["Ali"].send("/rides")
