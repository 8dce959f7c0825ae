import pytest
from playwright.async_api import expect

from bot.sandbox.server import find_free_address
from tests.bot.web.rig import Chromium

expect.set_options(timeout=30_000)


@pytest.fixture
def open_office(open_world):
    def start(telegram=(), **more):
        return open_world(telegram={"listen": find_free_address(), **dict(telegram)}, **more)

    return start


@pytest.fixture
def office(open_office):
    return open_office()


@pytest.fixture
def launch(open_world):
    """Starts Chromium for a world. It depends on `open_world` so that it closes first."""
    launched = []
    yield lambda world: launched.append(Chromium(world)) or launched[-1]
    for chromium in launched:
        chromium.close()
