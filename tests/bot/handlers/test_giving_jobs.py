"""Giving a job to another car: its preview, and its Undo."""

import pytest

from bot.views.buttons import Action, button
from core.dispatch import overruling
from core.errors import Denied
from core.planning.actions.changes import Hindrance
from storage.tables import JobRow, Person
from tests.bot.rig import car


@pytest.fixture
def office(open_world):
    """Reza drives Ali in V1 at 10:00, and V2 is idle. V3 is too small."""
    world = open_world(vehicles=[car("V1"), car("V2"), car("V3", seats=1)], window_minutes=0)
    ali, reza, hamid = world.member("Ali"), world.member("Reza", "V1"), world.member("Hamid", "V2")
    ali.book("HQ Plant 10:00 4")
    return world, reza, hamid


def find_car(world, number):
    world.admin.send(f"/find {number}")
    world.admin.tap(f"#{number}")
    return next(label[5:7] for label in world.admin.buttons if label.startswith("Give"))


def press(admin, action, *arguments):
    admin.press(admin.chat.messages[-1], button("", action, *arguments).data)
    return admin.text


def test_a_job_moves_only_on_confirm_and_comes_back_on_undo(office):
    world, reza, hamid = office
    world.at("09:55")
    assert find_car(world, 1) == "V1"
    preview = world.admin.tap("Give V1's", "V2")
    assert "Now: V1 · Reza\nThen: V2 · Hamid" in preview and "No other ride changes" in preview
    assert "Ali" not in hamid.screen
    world.admin.tap("Confirm")
    assert "Ali" in hamid.screen and "gone to another car" in reza.screen
    world.catch_up()
    assert "Undone" in world.admin.tap("Undo")
    assert find_car(world, 1) == "V1"
    assert reza.list_sounds() and "gone to another car" not in reza.screen
    assert "gone to another car" in hamid.screen


def test_a_ride_that_must_make_way_is_shown_first_and_comes_back_too(office):
    world, *_ = office
    press(world.admin, Action.ASK_GIVE_JOB, 1, "V2")
    world.member("Sara").book("HQ Depot 10:00 4")
    again = world.admin.tap("Confirm")
    assert "changed since you looked" in again and "Sara · goes to V1" in again
    world.admin.tap("Confirm")
    assert (find_car(world, 1), find_car(world, 2)) == ("V2", "V1")
    world.admin.tap("Undo")
    assert (find_car(world, 1), find_car(world, 2)) == ("V1", "V2")


def test_the_undo_is_refused_if_the_first_car_cannot_take_it_any_more(office):
    world, *_ = office
    press(world.admin, Action.GIVE_JOB, 1, "V2")
    world.admin.send("/fleet V1")
    world.admin.tap("Take out of service", "Now", "4 h", "Confirm")
    world.admin.tap("Undo", on="The job is now")
    assert "cannot be undone" in world.admin.toast and find_car(world, 1) == "V2"


def test_each_other_car_can_take_it_or_has_a_hindrance(office):
    world, *_ = office
    assert "V3 has too few seats" in press(world.admin, Action.ASK_GIVE_JOB, 1, "V3")
    with world.company.snapshot() as snapshot:
        admin = snapshot.find(Person, world.admin.id)
        number, takers = overruling.list_takers(snapshot, admin, snapshot.find(JobRow, 1).ride_id)
        assert (number, list(takers), takers["V2"]) == (1, ["V2", "V3"], None)
        assert takers["V3"].hindrance is Hindrance.TOO_SMALL
        with pytest.raises(Denied, match="outdated"):
            overruling.list_takers(snapshot, admin, 999)
