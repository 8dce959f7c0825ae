"""A quote is worked out on a snapshot, while the bot goes on."""

import threading

import pytest

from bot.views.rider import offers
from core.booking import quotes


@pytest.fixture
def slow_search(monkeypatch):
    """Searches for four people last until the second event is set."""
    begun, may_end, search = threading.Event(), threading.Event(), quotes.quote

    def slow(office, person, request):
        if request.passengers == 4:
            begun.set()
            assert may_end.wait(30)
        return search(office, person, request)

    monkeypatch.setattr(quotes, "quote", slow)
    yield begun, may_end
    may_end.set()


def test_others_book_meanwhile_and_an_offer_that_is_no_longer_wanted_is_not_shown(world, slow_search):
    (begun, may_end), ali, sara = slow_search, world.member("Ali"), world.member("Sara")
    ali.chat.send("/book HQ Plant 10:00 4")
    world.until(begun.is_set)
    ali.chat.send("/cancel")
    sara.chat.send("/book HQ Depot 12:00")
    world.until(lambda: "Shall I book" in sara.text)
    sara.chat.tap(*sara.button("Confirm"))
    world.until(lambda: "Booked" in sara.text)
    may_end.set()
    world.settle()
    assert "Shall I book" not in ali.screen


def test_an_offer_that_cannot_be_shown_gets_an_apology_and_the_bot_goes_on(world, monkeypatch, caplog):
    ali = world.member("Ali")
    with monkeypatch.context() as broken:
        broken.setattr(offers, "offer", lambda *_: 1 / 0)
        assert "went wrong" in ali.send("/book HQ Plant 10:00")
    assert "ZeroDivisionError" in caplog.text
    caplog.clear()
    ali.book("HQ Plant 10:00")
