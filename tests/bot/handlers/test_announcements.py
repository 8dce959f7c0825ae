"""One message from the office to many."""

import pytest


@pytest.fixture
def people(world):
    ali, sara, reza = world.member("Ali"), world.member("Sara", language="fa"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00")
    world.member("Bea").book("HQ Plant tomorrow 9:00")
    world.stranger("Omid").send("/start")
    world.users[-1].tap("Ask for access")
    return ali, sara, reza


@pytest.mark.parametrize(
    ("audience", "names"),
    [("Today's riders", {"Ali"}), ("The drivers", {"Reza"}), ("Everybody", {"Ali", "Sara", "Reza", "Bea"})],
)
def test_it_reaches_those_whom_its_preview_counted_once(world, people, audience, names):
    world.admin.send("/announce")
    world.admin.send("Snow <b>today")
    assert f"{audience}: {len(names)} p" in world.admin.tap(audience)
    world.catch_up()
    send = world.admin.button("Send it")
    for _ in range(2):
        world.admin.press(*send)
    heard = {user.chat.name: [one.text for one in user.news()] for user in world.users[1:]}
    assert {name for name, texts in heard.items() if texts} == names
    assert all(len(heard[name]) == 1 and "Snow <b>today" in heard[name][0] for name in names)
    assert "sent an announcement" in world.admin.send("/log")


def test_it_asks_again_if_the_readers_have_changed_and_names_those_out_of_reach(world, people):
    world.admin.send("/people")
    world.admin.tap("Add a person")
    world.admin.send("Kaveh")
    world.admin.send("/announce The gate is closed")
    assert "call them: Kaveh" in world.admin.tap("Everybody")
    world.member("New")
    assert "Everybody: 6 people" in world.admin.tap("Send it")
    assert "gate" not in people[0].screen
    assert "Sent to 6 people" in world.admin.tap("Send it")
