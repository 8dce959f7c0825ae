"""Fixtures for tests that run the bot as a process of its own."""

import pytest

from benchmarks.stage import staged, until
from tests.bot.rig import STATIONS, car, seen
from tests.core.databases import empty_database

SMALL = {"service": {"opens": "07:00", "closes": "19:00"}, "stations": STATIONS, "vehicles": [car("V1")]}


@pytest.fixture
def anyio_backend():
    return "asyncio"


@pytest.fixture
async def stage(tmp_path):
    async with staged(tmp_path, SMALL | {"database": empty_database(tmp_path)}) as stage:
        yield stage


async def hears(chat, words):
    await until(lambda: any(words in seen(message.text) for message in chat.log))


async def ask_for_a_ride(chat):
    """Returns what tapping Confirm takes."""
    chat.send("/book Depot Plant today 09:00 3")
    await hears(chat, "Shall I book")
    return chat.log[-1], chat.log[-1].buttons[0][0].data


async def book(chat):
    chat.tap(*await ask_for_a_ride(chat))
    await hears(chat, "Booked")
