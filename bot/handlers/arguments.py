"""Reading a button's arguments by its handler's annotations. Anybody can forge them, so each is checked."""

import re
from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime
from enum import EnumType
from functools import cache
from typing import Annotated, Any, get_args, get_type_hints

from bot.handlers.turn import Turn
from bot.views.buttons import encoded
from bot.views.voice import LANGUAGES
from core.dispatch.departments import list_departments
from core.errors import Denial, Denied
from core.office import drafts
from storage.tables import Draft

UserId = Annotated[int, "user"]
VehicleName = Annotated[str, "vehicle"]
StationName = Annotated[str, "station"]
Department = Annotated[str, "department"]
Language = Annotated[str, "language"]
RideDraft = Annotated[Draft, "ride"]
RepeatDraft = Annotated[Draft, "repeat"]
PromptDraft = Annotated[Draft, "prompt"]

_YEARS = range(2000, 2200)


def read_arguments(turn: Turn, handler: Callable[..., None], parts: list[str]) -> list[object]:
    try:
        return [_read(turn, kind, part) for kind, part in zip(_list_kinds(handler), parts, strict=True)]
    except (ValueError, OverflowError):
        raise Denied(Denial.OUTDATED) from None


@cache
def _list_kinds(handler: Callable[..., None]) -> list[Any]:
    hints = get_type_hints(handler, include_extras=True)
    return [kind for name, kind in hints.items() if name not in ("turn", "return")]


def _read(turn: Turn, kind: Any, text: str) -> object:
    if type(None) in get_args(kind):
        return _read(turn, get_args(kind)[0], text) if text else None
    if kind in (Draft, RideDraft, RepeatDraft, PromptDraft):
        number, version = map(_read_number, text.split("."))
        draft = drafts.find_tapped(turn.office, turn.person, number, version)
        if get_args(kind)[1:] not in ((), (draft.kind,)):
            raise ValueError(text)
        return draft
    names: dict[object, Iterable[str]] = {
        VehicleName: turn.site.fleet,
        StationName: turn.site.stations_by_name,
        Language: LANGUAGES,
    }
    if kind == Department:
        return _find_name(list_departments(turn.office), text)
    if kind in names:
        return _find_name(names[kind], text)
    if kind is date or kind is datetime:
        when = (
            date.fromordinal(_read_number(text))
            if kind is date
            else datetime.fromtimestamp(60 * _read_number(text), UTC)
        )
        if when.year not in _YEARS:
            raise ValueError(text)
        return when
    number = _read_number(text, bits=53 if kind == UserId else 31)
    return kind(number) if kind is bool or isinstance(kind, EnumType) else number


def _read_number(text: str, bits: int = 31) -> int:
    """Read a number that fits its column. PostgreSQL fails on a larger one, even in a lookup."""
    if not re.fullmatch(r"[0-9]{1,16}", text) or int(text) >> bits:
        raise ValueError(text)
    return int(text)


def _find_name(names: Iterable[str], text: str) -> str:
    (name,) = (name for name in names if encoded(name) == text)
    return name
