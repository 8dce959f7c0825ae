"""Hold-ups for the simulator to replay: from `at`, a vehicle stands still for some minutes."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from core.simulation.events import read_events
from core.site.config import Site
from core.site.values import minutes, shown, suggestion
from core.text import fold

COLUMNS = "at", "vehicle", "minutes"


@dataclass(frozen=True)
class HoldUp:
    at: datetime
    vehicle: str
    minutes: int


def read_delays(path: Path, site: Site) -> tuple[list[HoldUp], list[str]]:
    """Read the hold-ups of a CSV or xlsx file, and say how it was read."""
    vehicles = {fold(name): name for name in site.fleet}

    def read_row(vehicle: str, length: str) -> tuple[str, int]:
        if fold(vehicle) not in vehicles:
            raise ValueError(f"there is no vehicle {shown(vehicle)}; {suggestion(vehicle, site.fleet)}")
        return vehicles[fold(vehicle)], minutes(length)

    rows, account = read_events(path, site, COLUMNS, vehicles, read_row, "hold-ups")
    return _remove_overlaps(HoldUp(at, *row) for at, row in rows), account


def _remove_overlaps(hold_ups: Iterable[HoldUp]) -> list[HoldUp]:
    """Shorten each hold-up that overlaps an earlier one to the minutes that it adds."""
    separate = []
    held_until: dict[str, datetime] = {}
    for hold_up in sorted(hold_ups, key=lambda hold_up: hold_up.at):
        start = max(hold_up.at, held_until.get(hold_up.vehicle, hold_up.at))
        end = hold_up.at + timedelta(minutes=hold_up.minutes)
        if end > start:
            held_until[hold_up.vehicle] = end
            separate.append(HoldUp(hold_up.at, hold_up.vehicle, (end - start) // timedelta(minutes=1)))
    return separate
