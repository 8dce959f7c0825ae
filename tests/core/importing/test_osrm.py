"""Against a stand-in for OSRM's table service, which answers as the real one does."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import pytest

from core.importing.osrm import ask_for_routes
from core.site.description import apply_edits, build_site
from tests.core.spreadsheets import NO_CONFIG, PLACES, describe_after

ISLAND, AT_SEA = "51.5,35.5", "51.6,35.5"


class Table(BaseHTTPRequestHandler):
    """A drive to the east takes 590 seconds, and one to the west 900."""

    def do_GET(self):
        path, _, query = self.path.partition("?")
        points, asked = path.removeprefix("/table/v1/driving/").split(";"), parse_qs(query)
        starts, ends = (
            [points[int(n)] for n in asked[key][0].split(";")] for key in ("sources", "destinations")
        )
        reply = {
            "durations": [
                [None if ISLAND in (a, b) else 590 if a < b else 900 for b in ends] for a in starts
            ],
            "distances": [[12_340.0 for _ in ends] for _ in starts],
            "sources": [{"distance": 5000 * (point == AT_SEA)} for point in starts],
            "destinations": [{"distance": 5000 * (point == AT_SEA)} for point in ends],
        }
        self.send_response(400 if len(points) > 100 else self.server.status)
        self.end_headers()
        self.wfile.write(self.server.body or json.dumps(reply).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def osrm():
    with HTTPServer(("127.0.0.1", 0), Table) as server:
        server.status, server.body, server.url = 200, None, f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def route(osrm, *files):
    site = describe_after(*files)
    edits, notes = ask_for_routes(osrm.url, site)
    return apply_edits(site, edits), notes


def test_its_times_fill_the_gaps_and_are_asked_for_once(osrm):
    routed, notes = route(osrm, PLACES, "From,To,Minutes\nOffice,Depot,33")
    site = build_site(routed, NO_CONFIG)
    roads = ("Plant", "Office"), ("Office", "Plant"), ("Depot", "Office")
    assert [site.travel_minutes[road] for road in roads] == [10, 15, 33]
    assert set(site.kilometres.values()) == {12.3}
    assert notes == ["Roads measured by the routing server: 6."]
    assert ask_for_routes(osrm.url, routed) == ({}, [])


def test_a_moved_place_forgets_its_routes(osrm):
    routed, _ = route(osrm, PLACES)
    moved = describe_after("Place,Lat,Lon\nPlant,35.8,51.2", site=routed)
    assert ask_for_routes(osrm.url, moved)[1] == ["Roads measured by the routing server: 4."]


def test_a_large_site_is_asked_for_in_blocks(osrm):
    _, notes = route(osrm, "Place,Lat,Lon\n" + "".join(f"P{n},35.{n + 101},51.4\n" for n in range(60)))
    assert notes == ["Roads measured by the routing server: 3540."]


@pytest.mark.parametrize("point", [ISLAND, AT_SEA])
def test_a_place_that_no_road_reaches_keeps_its_estimates(osrm, point):
    _, notes = route(osrm, PLACES, f"Place,Lon,Lat\nRig,{point}")
    assert notes[1] == "The routing server found no road from Office to Rig. Estimates that stay: 6."


@pytest.mark.parametrize(
    ("status", "body"), [(500, None), (200, b"<html>"), (200, b'{"durations": [], "distances": []}')]
)
def test_a_server_that_fails_leaves_the_estimates_and_says_so(osrm, status, body):
    osrm.status, osrm.body = status, body
    routed, (note,) = route(osrm, PLACES)
    assert routed == describe_after(PLACES) and "so the estimates stay" in note


def test_so_does_one_that_is_down(osrm):
    osrm.shutdown()
    osrm.server_close()
    assert "(ConnectError), so the estimates stay" in route(osrm, PLACES)[1][0]
