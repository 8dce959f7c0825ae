import pytest

from core.booking import bookings, waiting
from core.dispatch import leaving
from core.office.notices import Delivery, Notice
from tests.core.offices import ALI, BEA, CEM, at, offer_room, request
from tests.core.sites import ADMIN, car, tiny_site


@pytest.fixture
def firm(firm_of):
    """The only car is full at 09:00 with booking 1, and Bea waits ahead of Cem for 3 of its 4 seats."""
    firm = firm_of(tiny_site(car(), window_minutes=0))
    firm.book(ALI, request("AB", "09:00", 4))
    for rider in (BEA, CEM):
        firm.do(waiting.join, rider, request("AB", "09:00", 3))
    return firm


def offered(firm):
    """Who hears of room now."""
    with firm.office() as office:
        offer_room(office)
    return [n.chat_id for n in firm.notices() if n.kind == Notice.ROOM and n.delivery == Delivery.LOUD]


def test_room_is_offered_once_to_whoever_joined_first(firm):
    assert offered(firm) == []
    firm.do(bookings.cancel, ALI, 1)
    assert offered(firm) == [BEA]
    assert offered(firm) == []


def test_those_behind_are_offered_what_the_first_would_leave(firm):
    firm.do(waiting.join, ALI, request("AB", "09:00", 1))
    firm.do(bookings.cancel, ALI, 1)
    assert offered(firm) == [BEA, ALI]


def test_an_offer_that_lapses_passes_to_the_next(firm):
    firm.now = at("07:30")
    firm.do(bookings.cancel, ALI, 1)
    offered(firm)
    firm.now += waiting.HEAD_START
    assert offered(firm) == [CEM]
    assert firm.do(waiting.list_entries, BEA) == []


def test_an_offer_made_at_night_lasts_until_morning(firm):
    firm.now = at("23:00", -1)
    firm.do(bookings.cancel, ALI, 1)
    assert offered(firm) == [BEA]
    firm.now = at("08:09")
    assert offered(firm) == []
    firm.now = at("08:10")
    assert offered(firm) == [CEM]


def test_an_offer_passes_to_the_next_when_its_holder_is_removed(firm):
    firm.do(bookings.cancel, ALI, 1)
    offered(firm)
    firm.do(leaving.remove, ADMIN, BEA, firm.do(leaving.preview_removal, ADMIN, BEA).digest)
    assert offered(firm) == [CEM]


def test_losing_the_room_to_someone_quicker_does_not_lose_the_place(firm):
    firm.do(bookings.cancel, ALI, 1)
    offered(firm)
    quicker = firm.book(ALI, request("AB", "09:00", 4))
    assert offered(firm) == []
    firm.do(bookings.cancel, ALI, quicker.id)
    assert offered(firm) == [BEA]


def test_joining_twice_is_one_entry_and_it_ends_with_the_window(firm):
    firm.do(waiting.join, BEA, request("AB", "09:00", 3))
    assert len(firm.do(waiting.list_entries, BEA)) == 1
    firm.now = at("08:56")
    offered(firm)
    assert firm.do(waiting.list_entries, BEA) == []
