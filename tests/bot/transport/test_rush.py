"""Many updates at once, by polling and by webhook, and a stop in the middle of one."""

import math
import threading
import time

import pytest

from benchmarks.stage import SECRET
from bot.handlers import routes
from bot.sandbox.server import find_free_address
from bot.transport import sender
from core.office.notices import Notice, tell

PEOPLE = 30


@pytest.fixture(params=["polling", "webhook"])
def world(request, open_world):
    if request.param == "polling":
        return open_world()
    address = find_free_address()
    return open_world(SECRET, telegram={"listen": address, "webhook_url": f"http://{address}/hook"})


def rush(world, monkeypatch, in_the_first):
    """Let everybody write at once. Return who had a message before the last of them was handled."""
    people, handled, served = [world.member(f"Person {n}") for n in range(PEOPLE)], [], set()
    on_text = routes.on_text

    def handle_slowly(turn, text):
        time.sleep(0.01)  # so that the others queue
        handled.append(turn.person.id)
        if len(handled) == 1:
            in_the_first(turn)
        if len(handled) == PEOPLE:
            served.update(user for user in world.users if user.chat.log)
        on_text(turn, text)

    monkeypatch.setattr(routes, "on_text", handle_slowly)
    for person in people:
        person.chat.send("/help")
    world.settle()
    assert all("/book" in person.text for person in people)
    return served


def test_notices_go_out_during_a_rush(world, monkeypatch):
    monkeypatch.setattr(sender, "LONGEST_YIELD", 0)
    readers = [world.member(f"Reader {n}") for n in range(3 * sender.A_ROUND)]
    served = rush(world, monkeypatch, lambda turn: tell(turn.office, [r.id for r in readers], Notice.WELCOME))
    assert served >= set(readers)


def test_an_answer_that_stands_behind_a_notice_holds_up_no_other_answer(world, monkeypatch):
    monkeypatch.setattr(sender, "LONGEST_YIELD", math.inf)
    served = rush(world, monkeypatch, lambda turn: tell(turn.office, [turn.person.id], Notice.WELCOME))
    assert len(served) > PEOPLE / 2


def test_a_tap_in_hand_at_a_stop_books_once_and_is_answered_at_the_next_start(open_world, monkeypatch):
    world, in_hand, on_tap = open_world(), threading.Event(), routes.on_tap
    ali = world.member("Ali")
    ali.send("/book HQ Plant 10:00")
    may_end = threading.Event()

    def handle_at_the_stop(turn, data):
        in_hand.set()
        may_end.wait(30)
        on_tap(turn, data)

    monkeypatch.setattr(routes, "on_tap", handle_at_the_stop)
    ali.chat.tap(*ali.button("Confirm"))
    world.until(in_hand.is_set)
    world.task.get_loop().call_later(0.1, may_end.set)
    world.stop()
    assert "Booked" not in ali.screen, "a call that starts now could hold the stop up"
    world.start()
    assert ali.screen.count("Booked") == 1 and "#2" not in ali.send("/rides")
