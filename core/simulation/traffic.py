"""The roads as they really are, for the simulator: from `at` on, a drive on a road takes so many minutes."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path

from core.files.tables import NOTHING
from core.simulation.events import read_events
from core.site.clock import minute_of
from core.site.config import Site
from core.site.values import shown, suggestion, travel_minutes
from core.text import fold

COLUMNS = "at", "origin", "destination", "minutes"


@dataclass(frozen=True)
class Traffic:
    """By road, the minutes from which each length holds, in order. `unreported` is a share of the drives.

    With `positions`, the planner hears each minute what share of a reported drive is done.
    """

    changes: dict[tuple[str, str], list[tuple[int, int]]]
    unreported: float = 0.0
    positions: bool = False

    def minutes(self, origin: str, destination: str, sets_off: int) -> int | None:
        """Return how long the drive really takes, or None for a road that the traffic leaves out."""
        if not (changes := self.changes.get((origin, destination))):
            return None
        return changes[max(bisect_right(changes, sets_off, key=itemgetter(0)) - 1, 0)][1]


def read_traffic(path: Path, site: Site) -> tuple[Traffic, list[str]]:
    """Read a CSV or xlsx file of travel times, and say how it was read."""
    stations = {fold(name): s.name for s in site.stations for name in (*s.aliases, *s.names.values(), s.name)}

    def find_station(cell: str) -> str:
        if cell in NOTHING:
            raise ValueError("the origin or the destination is empty; fill it in, or remove the row")
        if fold(cell) not in stations:
            raise ValueError(f"there is no station {shown(cell)}; {suggestion(cell, site.stations_by_name)}")
        return stations[fold(cell)]

    def read_row(origin: str, destination: str, minutes: str) -> tuple[tuple[str, str], int]:
        if (road := (find_station(origin), find_station(destination)))[0] == road[1]:
            raise ValueError(f"{shown(origin)} is both the origin and the destination; remove the row")
        return road, travel_minutes(minutes)

    rows, account = read_events(path, site, COLUMNS, stations, read_row, "travel times")
    changes: dict[tuple[str, str], dict[int, int]] = defaultdict(dict)
    overruled = 0
    for at, (road, minutes) in sorted(rows, key=itemgetter(0)):
        overruled += changes[road].get(minute_of(at), minutes) != minutes
        changes[road][minute_of(at)] = minutes
    if overruled:
        account.append(f"  Rows overruled by a later one for the same road and minute: {overruled:,}.")
    if missing := len(site.travel_minutes.keys() - changes.keys() - {(s, s) for s in site.stations_by_name}):
        account.append(
            f"  Roads with no row, which are as the config says: {missing:,}. Each direction is a road."
        )
    return Traffic({road: list(some.items()) for road, some in changes.items()}), account
