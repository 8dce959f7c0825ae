"""Travel times and distances from the table service of the office's own OSRM server."""

import math
from collections.abc import Iterator, Sequence
from itertools import permutations, product

import httpx
from pydantic import BaseModel, Field, ValidationError

from core.phrases import Phrase
from core.site.clock import DAY
from core.site.description import ROADS, Description, Edits, Entry, find_given, list_entries, name_route
from core.site.fields import write_number

BLOCK = 50  # by default, a server takes 100 points in a request
FARTHEST_FROM_A_ROAD = 1000  # metres. OSRM moves a point to its nearest road, however far that is
TIMEOUT = httpx.Timeout(20, connect=3)


class _Point(BaseModel):
    distance: float = 0


class _Table(BaseModel, allow_inf_nan=False):
    durations: list[list[float | None]]
    distances: list[list[float | None]]
    sources: list[_Point] = Field(default_factory=list)
    destinations: list[_Point] = Field(default_factory=list)


def ask_for_routes(url: str, site: Description) -> tuple[Edits, list[str]]:
    """Ask for the roads that lack a time or a distance. Return the answers, and what to tell of them."""
    stations = {id: entry for id, entry in list_entries(site, "stations").items() if "position" in entry}
    wanted = {
        key: (a, b)
        for a, b in permutations(stations, 2)
        if (key := name_route(stations[a], stations[b])) not in site
        and not all(find_given(site, table, a, b) for table in ROADS)
    }
    origins, destinations = (sorted({road[end] for road in wanted.values()}) for end in (0, 1))
    edits: Edits = {}
    notes: list[str] = []
    try:
        with httpx.Client(timeout=TIMEOUT, trust_env=False) as client:
            for starts, ends in product(_split(origins), _split(destinations)):
                if not set(wanted.values()).isdisjoint(product(starts, ends)):
                    answers = _ask(
                        client, url, [stations[id] for id in starts], [stations[id] for id in ends]
                    )
                    edits |= {key: (None, answer) for key, answer in answers if key in wanted}
    except (httpx.HTTPError, httpx.InvalidURL, ValidationError, IndexError) as error:
        cause = (
            f"HTTP {error.response.status_code}"
            if isinstance(error, httpx.HTTPStatusError)
            else type(error).__name__
        )
        notes.append(
            Phrase("The routing server gave no usable answer ({cause}), so the estimates stay.", cause=cause)
        )
    if edits:
        notes.append(Phrase("Roads measured by the routing server: {n}.", n=len(edits)))
    if (left := [road for key, road in wanted.items() if key not in edits]) and len(notes) == bool(edits):
        start, end = (stations[id]["name"] for id in left[0])
        notes.append(
            Phrase(
                "The routing server found no road from {start} to {end}. Estimates that stay: {n}.",
                n=len(left),
                start=start,
                end=end,
            )
        )
    return edits, notes


def _split(ids: list[str]) -> list[list[str]]:
    return [ids[start : start + BLOCK] for start in range(0, len(ids), BLOCK)]


def _ask(
    client: httpx.Client, url: str, starts: Sequence[Entry], ends: Sequence[Entry]
) -> Iterator[tuple[str, str]]:
    points = ";".join(
        ",".join(entry["position"].split(", ")[::-1]) for entry in (*starts, *ends)
    )  # longitude first
    sources, destinations = (
        ";".join(map(str, run)) for run in (range(len(starts)), range(len(starts), len(starts) + len(ends)))
    )
    reply = client.get(
        f"{url}/table/v1/driving/{points}?annotations=duration,distance&sources={sources}&destinations={destinations}"
    )
    table = _Table.model_validate_json(reply.raise_for_status().content)
    for (row, start), (column, end) in product(enumerate(starts), enumerate(ends)):
        seconds, metres = table.durations[row][column], table.distances[row][column]
        moved = max(
            (
                point.distance
                for point in (*table.sources[row : row + 1], *table.destinations[column : column + 1])
            ),
            default=0,
        )
        if (
            seconds is not None
            and metres is not None
            and moved <= FARTHEST_FROM_A_ROAD
            and 0 <= seconds <= 60 * DAY
        ):
            yield (
                name_route(start, end),
                f"{max(math.ceil(seconds / 60), 1)} {write_number(round(max(metres, 0) / 1000, 1))}",
            )
