"""A car's tracker, over HTTP."""

import re
from datetime import timedelta

import httpx
import pytest

from bot.sandbox.server import find_free_address
from bot.transport import positions
from tests.bot.cars import ON_THE_MAP, PLACES
from tests.bot.rig import car

LAT, LON = PLACES["Head office"]


@pytest.fixture
def world(open_world):
    world = open_world(vehicles=[car("V1")], stations=ON_THE_MAP, telegram={"listen": find_free_address()})
    world.admin.send("/fleet V1")
    world.url, world.secret = read_secret(world.admin.tap("Tracker", "Make a secret"))
    return world


def read_secret(text):
    return re.search(r"http\S+", text)[0], re.search(r"[0-9a-f]{32}", text)[0]


def send(world, method="GET", **request):
    async def call():
        async with httpx.AsyncClient(trust_env=False, verify=False) as client:  # plain HTTP needs no CA list
            return await client.request(method, world.url, **request)

    response = world.run(call())
    world.settle()
    return response


def is_seen(world):
    return "seen by its tracker" in world.admin.send("/fleet")


def test_each_form_of_the_protocol_is_read(world):
    def list_forms(now, id_):
        point, coords = {"lat": LAT, "lon": LON}, {"latitude": LAT, "longitude": LON, "speed": -1}
        return [
            {"params": {"id": id_, **point}},
            {"params": {"deviceid": id_, "location": f"{LAT},{LON}", "timestamp": int(now.timestamp())}},
            {
                "method": "POST",
                "data": {"id": id_, **point, "timestamp": int(1000 * now.timestamp()), "x": 1},
            },
            {"method": "POST", "params": {"id": id_, **point, "timestamp": f"{now:%Y-%m-%d %H:%M:%S}"}},
            {
                "method": "POST",
                "json": {"device_id": id_, "location": {"timestamp": now.isoformat(), "coords": coords}},
            },
        ]

    for form in range(5):
        world.now += timedelta(minutes=10)
        world.sweep()
        assert not is_seen(world)
        response = send(world, **list_forms(world.now, world.secret)[form])
        assert (response.status_code, response.text) == (200, "") and is_seen(world), form


def test_what_is_no_usable_fix_is_refused_or_passed_over(world):
    old = int(world.now.timestamp()) - 600
    for fields, status in (
        ({"id": "wrong"}, 400),
        ({"id": ""}, 400),
        ({"lat": "north"}, 400),
        ({"lat": "nan"}, 400),
        ({"lat": 91}, 400),
        ({"timestamp": "yesterday"}, 400),
        ({"timestamp": old}, 200),
        ({"timestamp": old + 1200}, 200),
        ({"valid": "false"}, 200),
        ({"accuracy": 900}, 200),
        ({"lat": 0, "lon": 0}, 200),
    ):
        assert send(world, params={"id": world.secret, "lat": LAT, "lon": LON} | fields).status_code == status
    assert send(world, params={"id": world.secret, "batt": 80}).status_code == 200
    assert send(world, "POST", json={"device_id": "wrong"}).status_code == 404
    assert send(world, "POST", json=[1]).status_code == 400
    assert not is_seen(world)


def test_a_tracker_is_answered_without_waiting_for_more_fixes_to_gather(world, monkeypatch):
    monkeypatch.setattr(positions, "MORE_GATHERING", 3600)
    for _ in range(3):  # as when it sends its backlog, one fix after each answer
        assert send(world, params={"id": world.secret, "lat": LAT, "lon": LON}).status_code == 200


def test_a_replaced_secret_stops_working_at_once(world):
    _, secret = read_secret(world.admin.tap("Back", "Tracker", "Replace the secret"))
    assert send(world, params={"id": world.secret, "lat": LAT, "lon": LON}).status_code == 400
    assert send(world, params={"id": secret, "lat": LAT, "lon": LON}).status_code == 200
    world.admin.tap("Back", "Tracker", "Disconnect")
    assert send(world, params={"id": secret, "lat": LAT, "lon": LON}).status_code == 400
