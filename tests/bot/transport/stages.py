"""Fixtures for tests that run the bot as a process of its own."""

import pytest

from benchmarks.stage import staged
from tests.bot.rig import STATIONS, car
from tests.core.databases import empty_database

SMALL = {"service": {"opens": "07:00", "closes": "19:00"}, "stations": STATIONS, "vehicles": [car("V1")]}


@pytest.fixture
def anyio_backend():
    return "asyncio"


@pytest.fixture
async def stage(tmp_path):
    async with staged(tmp_path, SMALL | {"database": empty_database(tmp_path)}) as stage:
        yield stage
