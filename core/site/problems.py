"""What pydantic finds wrong with a config, in words that name the key and the fix."""

from typing import Any

from pydantic_core import ErrorDetails

from core.site.config import Backups, Costs, Limits, Service, Site, Station, Telegram, Vehicle
from core.site.references import tables
from core.site.values import nearest, shown, suggestion

KEYS = {
    "": [*Site.model_fields, "travel_times"],
    "telegram": list(Telegram.model_fields),
    "service": list(Service.model_fields),
    "costs": list(Costs.model_fields),
    "limits": list(Limits.model_fields),
    "backups": list(Backups.model_fields),
    "stations": list(Station.model_fields),
    "vehicles": list(Vehicle.model_fields),
}
TOKEN_FIX = "remove it, and set the environment variable RIDEBOT_TOKEN instead"

_LISTS = ("stations", "vehicles")
_EXAMPLES = {
    "timezone": 'timezone = "Asia/Tehran" at the top of the file',
    "service": 'a [service] table with opens = "07:00" and closes = "19:00"',
    "opens": 'opens = "07:00"',
    "closes": 'closes = "19:00"',
    "stations": "a [[stations]] table for each station",
    "vehicles": "a [[vehicles]] table for each vehicle",
    "name": 'name = "…"',
    "seats": "seats = 4, not counting the driver",
    "home": 'home = "…", the station where it starts the day',
}


def explain(error: ErrorDetails, data: dict[str, Any]) -> str:
    return f"{_describe_place(error['loc'], data)}: {_describe_cause(error)}"


def _describe_place(location: tuple[int | str, ...], data: dict[str, Any]) -> str:
    match location:
        case (str(section), int(index), *rest) if section in _LISTS:
            name = tables(data[section]).get(index, {}).get("name")
            entry = (
                f"{section[:-1]} {shown(name) if name and isinstance(name, str) else f'number {index + 1}'}"
            )
            return f"{entry}: {_join_keys(rest)}" if rest else entry
        case _:
            return _join_keys(list(location))


def _join_keys(location: list[int | str]) -> str:
    return ".".join(key if key.isidentifier() else shown(key) for key in location if isinstance(key, str))


def _describe_cause(error: ErrorDetails) -> str:
    first, last = str(error["loc"][0]), str(error["loc"][-1])
    match error["type"]:
        case "missing":
            return f"this is missing; add {_EXAMPLES.get(last, last)}"
        case "extra_forbidden":
            return _explain_unknown_key(last, section=first if len(error["loc"]) > 1 else "")
        case "model_type" | "tuple_type":
            return f"this is not written as a table; put its keys under a line {_write_heading(first)}"
        case "dict_type":
            return 'this is not a table of stations; write it as { "Depot" = 15 }'
        case _:
            return error["msg"].removeprefix("Value error, ")


def _explain_unknown_key(key: str, section: str) -> str:
    if "token" in key:
        return f"the token does not belong in a file; {TOKEN_FIX}"
    if "secret" in key:
        return "a secret does not belong in a file; remove it, and set RIDEBOT_WEBHOOK_SECRET instead"
    if key == "driver":
        return "drivers are not set here; remove it, and send the bot /invite driver and the vehicle's name"
    if "weekend" in key:
        return 'unknown key; list the days that are served under [service], as in days = "sat-wed"'
    if key in KEYS[""]:
        return "this key is in the wrong place; move it to the top of the file, above the first [table]"
    homes = [_write_heading(other) for other, keys in KEYS.items() if key in keys]
    if homes and not nearest(key, KEYS[section], likeness=80):
        return f"this key is in the wrong place; move it under {' or '.join(homes)}"
    return f"unknown key; {suggestion(key, KEYS[section])}"


def _write_heading(section: str) -> str:
    return f"[[{section}]]" if section in _LISTS else f"[{section}]"
