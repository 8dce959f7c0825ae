"""The site as it is stored: text by key, so that a change is a set of keys, and two changes can be merged.

general/timezone, service/opens, costs/…, limits/…    a value at its default has no key
stations/ID/name, vehicles/ID/seats, …                a vehicle's `home` is an id, and `order` sorts them
minutes/ID/ID, km/ID/ID                               as the office gave them
routed/POSITION/POSITION                              minutes and kilometres, from a routing server
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any
from zlib import crc32

from core.errors import InputError
from core.phrases import Phrase
from core.site.config import DEPLOYMENT, Costs, Limits, Service, Site, Station, Vehicle
from core.site.fields import FIELDS, read_value, write_default, write_number, write_value
from core.site.references import MOST_STATIONS
from core.site.values import shown
from core.text import fold

Description = dict[str, str]
Entry = dict[str, str]  # the fields of one station or vehicle
Edits = dict[str, tuple[str | None, str | None]]  # by key: what it was, and what it is to be

KINDS = "stations", "vehicles"
SETTINGS = "general", "service", "costs", "limits"
ROADS = "minutes", "km"
MOST_VEHICLES = 1000
MOST_SUBJECTS = 2  # so that a page of the log fits in a message

_LABELS = "name", "name_en", "name_fa", "aliases"


def make_id(name: str, taken: Collection[str]) -> str:
    """Derive the id from the first name, so that two admins who add the same thing add it once."""
    number = crc32(fold(name).encode(errors="replace"))
    while (id := f"r{number % 16**6:06x}") in taken:
        number += 1
    return id


def list_entries(site: Description, kind: str) -> dict[str, Entry]:
    """Return the stations or the vehicles by id, in their order."""
    found: dict[str, Entry] = defaultdict(dict)
    for key, text in site.items():
        if key.startswith(kind):
            _, id, field = key.split("/")
            found[id][field] = text
    named = (item for item in found.items() if "name" in item[1])
    return dict(sorted(named, key=lambda item: (int(item[1].get("order", 0)), item[0])))


def list_names(site: Description, kind: str) -> dict[str, str]:
    return {id: entry["name"] for id, entry in list_entries(site, kind).items()}


def list_labels(entry: Entry) -> list[str]:
    """List all that it is called now."""
    return [label for field in _LABELS for label in entry.get(field, "").splitlines()]


def find_next_order(entries: Mapping[str, Entry]) -> int:
    return max((int(entry.get("order", 0)) for entry in entries.values()), default=0) + 1


def describe(site: Site, known: Mapping[tuple[str, str], str] | None = None) -> Description:
    """Describe a config's site. `known` gives the ids that it already has, by kind and name."""
    ids = dict(known or {})
    entries: dict[str, tuple[Station | Vehicle, ...]] = {"stations": site.stations, "vehicles": site.vehicles}
    description: Description = {}

    def write(prefix: str, values: Mapping[str, Any]) -> None:
        section = prefix.partition("/")[0]
        for field in FIELDS[section]:
            if (text := write_value(field, values.get(field))) != write_default(section, field):
                description[f"{prefix}/{field}"] = text

    for section in SETTINGS:
        write(section, dict(site if section == "general" else getattr(site, section)))
    for kind in KINDS:
        for order, entry in enumerate(entries[kind], 1):
            if (kind, entry.name) not in ids:
                ids[kind, entry.name] = make_id(entry.name, [id for (k, _), id in ids.items() if k == kind])
            prefix = f"{kind}/{ids[kind, entry.name]}"
            description[f"{prefix}/order"] = str(order)
            if isinstance(entry, Station):
                write(prefix, dict(entry) | {f"name_{code}": name for code, name in entry.names.items()})
            else:
                write(prefix, dict(entry) | {"home": ids["stations", entry.home]})
    for station in site.stations:
        for table, given in (("minutes", station.minutes_to), ("km", station.km_to)):
            for other, amount in given.items():
                description[f"{table}/{ids['stations', station.name]}/{ids['stations', other]}"] = (
                    write_number(amount)
                )
    return description


def find_given(site: Description, table: str, origin: str, destination: str) -> str | None:
    """Return the minutes or the kilometres that the office gave, for this direction or else the other."""
    return site.get(f"{table}/{origin}/{destination}") or site.get(f"{table}/{destination}/{origin}")


def name_route(origin: Entry, destination: Entry) -> str:
    """Return the key of what a routing server said. A station that has moved gets new keys."""
    return f"routed/{origin.get('position')}/{destination.get('position')}"


def build_site(site: Description, config: Site) -> Site:
    """Build the site of a description that has been checked. The `config` adds what only a config can set."""
    stations = list_entries(site, "stations")

    def read(section: str, entry: Entry) -> dict[str, Any]:
        return {
            field: read_value(section, field, entry[field]) for field in FIELDS[section] if field in entry
        }

    def read_section(section: str) -> dict[str, Any]:
        return read(
            section, {field: site[key] for field in FIELDS[section] if (key := f"{section}/{field}") in site}
        )

    def list_roads(origin: str, table: str) -> Iterator[tuple[str, str]]:
        for id, other in stations.items():
            if given := site.get(f"{table}/{origin}/{id}"):
                yield other["name"], given
            elif (
                id != origin
                and f"{table}/{id}/{origin}" not in site
                and (routed := site.get(name_route(stations[origin], other)))
            ):
                yield other["name"], routed.split()[ROADS.index(table)]

    def build_station(id: str) -> Station:
        values = read("stations", stations[id])
        values["names"] = {code: name for code in ("en", "fa") if (name := values.pop(f"name_{code}", None))}
        values["minutes_to"] = {name: int(text) for name, text in list_roads(id, "minutes")}
        values["km_to"] = {name: float(text) for name, text in list_roads(id, "km")}
        return Station.model_construct(**values)

    return Site.model_construct(
        **read_section("general"),
        **{key: getattr(config, key) for key in DEPLOYMENT},
        service=Service.model_construct(**read_section("service")),
        costs=Costs.model_construct(**read_section("costs")),
        limits=Limits.model_construct(**read_section("limits")),
        stations=tuple(map(build_station, stations)),
        vehicles=tuple(
            Vehicle.model_construct(**read("vehicles", entry | {"home": stations[entry["home"]]["name"]}))
            for entry in list_entries(site, "vehicles").values()
        ),
    )


def find_edits(before: Description, after: Description) -> Edits:
    return {
        key: (before.get(key), after.get(key)) for key in before | after if before.get(key) != after.get(key)
    }


def apply_edits(site: Description, edits: Edits) -> Description:
    """Return the edited description. What loses its name is removed, and so are its roads."""
    edited = {
        key: text for key, text in (site | {key: new for key, (_, new) in edits.items()}).items() if text
    }
    entries = {kind: list_entries(edited, kind) for kind in KINDS}
    stations = entries["stations"]
    positions = {station.get("position") for station in stations.values()}
    owners = {
        (kind, fold(label)): id
        for kind in KINDS
        for id, entry in entries[kind].items()
        for label in list_labels(entry)
    }

    def stays(key: str) -> bool:
        match key.split("/"):
            case "routed", start, end:
                return start in positions and end in positions
            case "minutes" | "km", origin, destination:
                return origin in stations and destination in stations
            case kind, id, "formerly":  # until the name is in use again
                return (
                    id in entries[kind]
                    and owners.get((kind, fold(edited[key])), id) == id
                    and edited[key] != entries[kind][id]["name"]
                )
            case kind, id, _:
                return id in entries[kind]
        return True

    return {key: text for key, text in edited.items() if stays(key)}


def check_description(site: Description, before: Description) -> None:
    """Raise InputError unless its parts fit together. Each value was checked when it was read."""
    stations, vehicles = (list_entries(site, kind) for kind in KINDS)
    problems = []
    if len(stations) > MOST_STATIONS or len(vehicles) > MOST_VEHICLES:
        problems.append(
            Phrase(
                "A site has at most {places} places and {cars} cars.",
                places=MOST_STATIONS,
                cars=MOST_VEHICLES,
            )
        )
    was_set_up = len(list_entries(before, "stations")) > 1 and list_entries(before, "vehicles")
    if was_set_up and not (len(stations) > 1 and vehicles):
        problems.append(
            Phrase("A site needs two places and a car. Add the new ones before you remove the last.")
        )
    for entries in (stations, vehicles):
        owners: dict[str, str] = {}
        for id, entry in entries.items():
            for label in list_labels(entry):
                if (owner := owners.setdefault(fold(label), id)) != id:
                    problems.append(
                        Phrase(
                            "{value} already stands for {other}. Choose another name.",
                            value=shown(label),
                            other=shown(entries[owner]["name"]),
                        )
                    )
    problems += [
        Phrase("{car} would have no home. Give it another place first.", car=shown(vehicle["name"]))
        for vehicle in vehicles.values()
        if vehicle.get("home") not in stations
    ]
    if problems:
        raise InputError(*problems)


def name_subjects(before: Description, after: Description) -> str:
    """Name what has changed, for the log: stations and vehicles by name, and the rest by key."""
    subjects: dict[str, None] = {}
    for key in find_edits(before, after):
        section, second, *_ = key.split("/")
        if section in KINDS:
            subjects[after.get(f"{section}/{second}/name") or before[f"{section}/{second}/name"]] = None
        else:
            subjects[key if section in SETTINGS else "roads/"] = None
    names = list(subjects)
    return "\n".join(names[:MOST_SUBJECTS] + ["…"] * (len(names) > MOST_SUBJECTS))
