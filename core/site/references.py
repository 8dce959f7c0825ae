"""The references between the config's tables. All here works on tables whose values are not yet checked."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from pydantic import BaseModel
from pydantic_core import PydanticCustomError

from core.phrases import Phrase
from core.site import values as read
from core.site.values import shown
from core.text import fold

MOST_STATIONS = 200
NO_TRAVEL_TIME = "no_travel_time"

RawTable = dict[str, Any]


class StationNames:
    """Finds a station by its name, an alias or its former name, in any case or letter form."""

    def __init__(self, stations: Iterable[RawTable]) -> None:
        named = [(name, station) for station in stations if (name := _read_name(station.get("name")))]
        self.spellings = {fold(label): name for name, station in named for _, label in _list_labels(station)}
        self.spellings |= {fold(name): name for name, _ in named}  # no alias hides a station's own name

    def find(self, written: object) -> str | None:
        return self.spellings.get(fold(str(written)))

    def resolve(self, written: str) -> str:
        if name := self.find(written):
            return name
        meant = read.nearest(written, self.spellings)
        fix = read.suggestion(self.spellings[meant] if meant else written, self.spellings.values())
        raise ValueError(Phrase("{value} is not a station; {fix}", value=shown(written), fix=fix))


def tables(value: object) -> dict[int, RawTable]:
    """Return the tables in a list, by position."""
    items = value if isinstance(value, list) else []
    return {index: item for index, item in enumerate(items) if isinstance(item, dict)}


def copies(value: object) -> object:
    if not isinstance(value, list | tuple):
        return value
    return [dict(item) if isinstance(item, dict | BaseModel) else item for item in value]


def _read_name(value: object) -> str:
    with suppress(ValueError):
        return read.text(value)
    return ""


def _list_labels(table: RawTable) -> list[tuple[str, str]]:
    given = {key: read.listed(table.get(key)) for key in ("name", "aliases", "formerly")}
    if isinstance(by_language := table.get("names"), dict):
        given["names"] = list(by_language.values())
    return [(key, label) for key, items in given.items() for item in items if (label := _read_name(item))]


def _make_error(text: str, *place: str | int, kind: str = "reference") -> RawTable:
    return {"type": PydanticCustomError(kind, "{text}", {"text": text}), "loc": place, "input": None}


def link(stations: object, vehicles: object) -> Iterator[RawTable]:
    """Put each station's own name wherever it is referred to, and yield what is wrong."""
    if isinstance(vehicles, list) and not vehicles:
        yield _make_error("there is no vehicle; add a [[vehicles]] table", "vehicles")
    if isinstance(stations, list) and not 2 <= len(stations) <= MOST_STATIONS:
        yield _make_error(f"{len(stations)} given; list from 2 to {MOST_STATIONS} [[stations]]", "stations")
        if len(stations) > MOST_STATIONS:
            return
    yield from _find_duplicates("stations", tables(stations))
    yield from _find_duplicates("vehicles", tables(vehicles))
    names = StationNames(tables(stations).values())
    if not names.spellings:
        return
    for index, vehicle in tables(vehicles).items():
        if home := _read_name(vehicle.get("home")):
            try:
                vehicle["home"] = names.resolve(home)
            except ValueError as error:
                yield _make_error(str(error), "vehicles", index, "home")
    for index, station in tables(stations).items():
        for key in ("minutes_to", "km_to"):
            yield from (
                _make_error(text, "stations", index, key) for text in _link_table(station, key, names)
            )
    yield from _find_missing_times(tables(stations))


def _find_duplicates(section: str, entries: dict[int, RawTable]) -> Iterator[RawTable]:
    owners: dict[str, int] = {}
    for index, entry in entries.items():
        for key, label in _list_labels(entry):
            if (owner := owners.setdefault(fold(label), index)) != index:
                other = f"{section[:-1]} number {owner + 1}, {shown(entries[owner].get('name', ''))}"
                yield _make_error(
                    f"{shown(label)} already stands for {other}; change one", section, index, key
                )


def _link_table(station: RawTable, key: str, names: StationNames) -> Iterator[str]:
    given = station.get(key)
    if not isinstance(given, dict):
        return
    times = station[key] = {}
    for written, minutes in given.items():
        try:
            other = names.resolve(str(written))
        except ValueError as error:
            yield str(error)
            continue
        if other in times:
            yield f"{shown(other)} is given twice; keep one"
        elif other != _read_name(station.get("name")):
            times[other] = minutes
        elif read.number(minutes) != 0:
            yield f"{shown(written)} is this station itself; remove it"


def _find_missing_times(stations: dict[int, RawTable]) -> Iterator[RawTable]:
    names = {index: name for index, station in stations.items() if (name := _read_name(station.get("name")))}
    times = {index: stations[index].get("minutes_to", {}) for index in names}
    if len({fold(name) for name in names.values()}) < len(names):
        return  # until the duplicates are fixed, no pair is certain
    pairs = {(names[a], b) for a in names if isinstance(times[a], dict) for b in times[a]}
    placed = {index for index in names if stations[index].get("position")}
    for index, name in names.items():
        later = (other for place, other in names.items() if place > index and not {index, place} <= placed)
        if missing := [other for other in later if not {(name, other), (other, name)} & pairs]:
            fix = "give both a position, or add the minutes"
            text = f"no travel time to or from {', '.join(map(shown, missing))}; {fix}"
            yield _make_error(text, "stations", index, "minutes_to", kind=NO_TRAVEL_TIME)
