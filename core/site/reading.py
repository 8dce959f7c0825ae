"""The config file."""

import re
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from core.errors import InputError
from core.files.decoding import decode, guess_for_config
from core.files.disk import read_bytes, refusal
from core.files.toml import parse_toml
from core.site.config import Site
from core.site.matrix import read_matrix
from core.site.problems import KEYS, TOKEN_FIX, explain
from core.site.references import NO_TRAVEL_TIME, StationNames, tables
from core.site.values import number, shown

MOST_MEGABYTES = 1
USUAL_LISTEN = "127.0.0.1:8080"

_TOKEN = re.compile(r"\d{6,16}:[A-Za-z0-9_-]{30,}")
_SQLITE = "sqlite:///"


def example_config() -> str:
    return files("core.site").joinpath("example.toml").read_text(encoding="utf-8")


def make_default_site(folder: Path) -> Site:
    """Return the settings of a bot that has no config. Its site is set up in the browser."""
    return Site.model_validate(
        {
            "database": _anchor_database(Site.model_fields["database"].default, folder),
            "telegram": {"listen": USUAL_LISTEN},
        }
    )


def load_site(path: Path) -> Site:
    return read_site(path)[0]


def read_site(path: Path) -> tuple[Site, list[str]]:
    """Read the site, and say how its matrix was read. Raise InputError with all that is wrong."""
    source = decode(path, read_bytes(path, MOST_MEGABYTES), guess_for_config)
    # Masked before parsing, so that no message can repeat a token.
    data = _normalise_keys(parse_toml(path, _TOKEN.sub("TOKEN", source)))
    problems = [
        f"line {line}: this holds a bot token, which does not belong in a file; {TOKEN_FIX}"
        for line, words in enumerate(source.split("\n"), 1)
        if _TOKEN.search(words)
    ]
    holds_token = bool(problems)

    matrix = data.get("travel_times")
    matrix_problems: tuple[str, ...] = ()
    try:
        account = _add_matrix(path, data)
    except InputError as error:
        matrix_problems = error.problems

    try:
        site = Site.model_validate(data)
    except ValidationError as error:
        for found in error.errors():
            problem = explain(found, data)
            follows_from_matrix = matrix_problems and found["type"] == NO_TRAVEL_TIME
            if matrix and found["type"] == NO_TRAVEL_TIME:
                problem += f", here or in {matrix}"
            if not follows_from_matrix and not (holds_token and TOKEN_FIX in problem):
                problems.append(problem)
    if problems or matrix_problems:
        raise InputError(*refusal(path, *problems).problems, *matrix_problems)
    if not site.stations and not site.telegram.listen:  # the set-up needs its pages
        site = site.changed(telegram=site.telegram.model_copy(update={"listen": USUAL_LISTEN}))
    return site.model_copy(
        update={"database": _anchor_database(site.database, path.absolute().parent)}
    ), account


def _normalise_keys(table: dict[str, Any], nested: bool = True) -> dict[str, Any]:
    """Accept keys in any letter case, and with hyphens. Station names are left alone."""
    result: dict[str, Any] = {}
    for written, value in table.items():
        key = written.lower().replace("-", "_")
        if nested and key in KEYS:
            if isinstance(value, dict):
                value = _normalise_keys(value, nested=False)
            elif isinstance(value, list):
                value = [_normalise_keys(v, nested=False) if isinstance(v, dict) else v for v in value]
        result[written if key in table or key in result else key] = value
    return result


def _add_matrix(path: Path, data: dict[str, Any]) -> list[str]:
    """Turn `travel_times` into each station's `minutes_to`, and say how it was read."""
    if "travel_times" not in data:
        return []
    file_name = data.pop("travel_times")
    if not isinstance(file_name, str) or not file_name.strip():
        raise refusal(path, 'travel_times: this is not a file name; write it as "matrix.csv"')
    stations = tables(data.get("stations")).values()
    names = StationNames(stations)
    if not names.spellings:
        return []
    times, account = read_matrix(path.parent / file_name.strip(), names)

    conflicts = []
    for station in stations:
        origin, given = names.find(station.get("name")), station.setdefault("minutes_to", {})
        if not isinstance(given, dict):
            continue
        keys = {names.find(key): key for key in given}
        for (start, end), minutes in times.items():
            if start == origin and number(given.setdefault(keys.get(end, end), minutes)) != minutes:
                conflicts.append(
                    f"station {shown(origin)}: minutes_to: the time to {shown(end)} differs from"
                    f" the {minutes} in {file_name}; keep one of them"
                )
    if conflicts:
        raise refusal(path, *conflicts)
    return account


def _anchor_database(database: str, folder: Path) -> str:
    """Make a relative SQLite path start at the config's folder, wherever the command is run."""
    if not database.startswith(_SQLITE):
        return database
    file, mark, options = database.removeprefix(_SQLITE).partition("?")
    start = folder.as_posix().replace("%", "%25").replace("?", "%3F")  # the two that a URL reads otherwise
    return f"{_SQLITE}{Path(start, file).as_posix()}{mark}{options}"
