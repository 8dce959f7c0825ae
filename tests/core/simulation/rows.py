"""Requests for the tiny site, whose zone is UTC. Day 4 is Monday, 4 January 2027."""

from datetime import datetime

from core.simulation.requests import RequestRow
from tests.core.sites import clock


def row(route, time, party=1, dwell=None, booked="06:00", day=4, booked_day=None, id=""):
    """A third letter in `route` is the final station."""
    booked_at = datetime.fromisoformat(f"2027-01-{booked_day or day:02} {booked}Z")
    depart_at = datetime.fromisoformat(f"2027-01-{day:02} {time}Z")
    return RequestRow(id, booked_at, depart_at, party, route[0], route[1], dwell, route[2:] or None)


def accepted(run):
    return [answer.accepted for answer in run.answers]


def legs(run):
    """Each as vehicle, route, departure and people on board."""
    return [
        f"{name} {leg.origin}{leg.destination} {clock(leg.depart)} {leg.load}"
        for name, driven in run.legs.items()
        for leg in driven
    ]
