"""Upgrading in the middle of a morning. The first release wrote 0001.sql, and 0001.json holds its chats.

It is 09:10. Ali is on the way out of a round trip, V3 is out of service, Omid is on the waiting list, Nima
and Leila have an offer open, and the notices about a booking and a cancellation have not been sent.
"""

import pytest

from tests.bot.rig import ADMIN, car
from tests.bot.upgrade.releases import press_old
from tests.core.invariants import check_plan


@pytest.fixture
def upgraded(upgrade):
    return upgrade("0001", vehicles=[car("V1"), car("V2", "Depot"), car("V3", "Plant")], detour_minutes=10)


def test_rides_outages_the_waiting_list_and_unsent_messages_come_through(upgraded):
    world, people = upgraded
    with world.company.office() as office:
        check_plan(office)
    assert "Due to have left" in people["Ali"].screen and "Reason: No driver" in people["Ali"].screen
    assert "On: Omid" in people["Hamid"].screen + people["Reza"].screen
    assert "On the waiting list" in people["Omid"].send("/rides")
    assert "Out of service" in world.admin.send("/fleet V3")
    people["Sara"].send("/rides")
    assert "arriving 11:20\n" in people["Sara"].tap("Tue 5 Jan"), "its arrival is its latest arrival"
    world.catch_up()
    world.at("09:20")
    assert world.told()["Sara"] == ["⏰ Your ride leaves Depot at 09:30"]


def test_the_buttons_that_it_sent_do_what_they_say(upgraded):
    world, people = upgraded
    assert "Booked" in press_old(people["Nima"], "Confirm")
    assert "Wed 6 Jan, 11:00 · booked" in press_old(people["Sara"], "Confirm 2 rides")
    assert "When do you want to go back?" in press_old(people["Ali"], "Need longer")
    assert "How late?" in press_old(people["Reza"], "Running late")
    press_old(world.admin, "Put back")
    assert "Out of service" not in world.admin.send("/fleet V3")
    invitation = next(m.text for m in world.admin.chat.as_released if "start=" in m.text)
    assert "You can book" in world.stranger("Newcomer", ADMIN + 1).send(
        f"/start {invitation.split('start=')[1].split()[0]}"
    )


def test_no_button_that_it_sent_causes_an_error(upgraded):
    world, people = upgraded
    for user in people.values():
        for message in user.chat.as_released:
            for button in (button for row in message.buttons for button in row):
                user.press(message, button.data)
    assert not any("Reference" in user.screen for user in world.users)
