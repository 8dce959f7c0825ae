"""Merging the config file into the stored site: what has changed in the file wins, and the rest stays."""

from typing import NamedTuple

from core.errors import InputError
from core.site.config import Site, Station, Vehicle
from core.site.description import (
    KINDS,
    Description,
    Edits,
    apply_edits,
    check_description,
    describe,
    find_edits,
    list_names,
    make_id,
)
from core.site.values import shown
from core.text import fold


class Merged(NamedTuple):
    """`clashes` say who won, wherever both have changed the same value."""

    site: Description
    from_config: Description | None
    clashes: list[str]


def merge_config(config: Site, last_read: Description | None, site: Description) -> Merged:
    if not config.stations:  # it holds only the settings of the deployment
        return Merged(site, last_read, [])
    base = last_read or {}
    file = describe(config, _match_ids(config, base, site))
    edits: Edits = {}
    clashes: dict[str, None] = {}
    for key, (was, new) in find_edits(base, file).items():
        section, id, *_ = key.split("/")
        name = f"{section}/{id}/name"
        if name in base and name not in site:
            if name in file and not key.endswith("/order"):
                clashes[
                    f"{shown(file[name])} was removed elsewhere, which wins over the config's change."
                ] = None
            continue
        edits[key] = was, new
        if site.get(key) not in (was, new) and not key.endswith("/order"):
            values = (shown(text) if text else "nothing" for text in _read_values(key, file, site))
            clashes[
                "{}: the config's {} wins over {}, which was set elsewhere.".format(
                    _name_key(key, site | file), *values
                )
            ] = None
    merged = apply_edits(site, edits)
    try:
        check_description(merged, site)
    except InputError as error:
        raise InputError(
            "The config does not fit what was set up elsewhere:",
            *error.problems,
            "Undo the edit, start the bot, and make the change in the set-up pages.",
        ) from None
    return Merged(merged, file, list(clashes))


def _match_ids(config: Site, base: Description, site: Description) -> dict[tuple[str, str], str]:
    """Find the id of each station and vehicle of the file, by its former name or else by its name."""
    known: dict[tuple[str, str], str] = {}
    listed: tuple[tuple[Station | Vehicle, ...], ...] = config.stations, config.vehicles
    for kind, entries in zip(KINDS, listed, strict=True):
        ids: dict[str, str] = {}
        for names in (list_names(base, kind), list_names(site, kind)):
            by_name = {fold(name): id for id, name in names.items()}
            for field in ("formerly", "name"):
                for entry in entries:
                    id = by_name.get(fold(getattr(entry, field) or ""))
                    if id and id not in ids.values():
                        ids.setdefault(entry.name, id)
        taken = {*list_names(base, kind), *list_names(site, kind)}
        for entry in entries:
            taken.add(ids.setdefault(entry.name, make_id(entry.name, taken)))
        known |= {(kind, name): id for name, id in ids.items()}
    return known


def _read_values(key: str, *sites: Description) -> list[str | None]:
    return [
        site.get(f"stations/{site.get(key)}/name") if key.endswith("/home") else site.get(key)
        for site in sites
    ]


def _name_key(key: str, site: Description) -> str:
    match key.split("/"):
        case ("minutes" | "km") as table, *ends:
            origin, destination = (shown(site.get(f"stations/{id}/name", id)) for id in ends)
            return f"station {origin}: {table}_to {destination}"
        case kind, id, field:
            return f"{kind[:-1]} {shown(site[f'{kind}/{id}/name'])}: {field}"
    return key.removeprefix("general/").replace("/", ".")
