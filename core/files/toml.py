"""TOML as people type and paste it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from core.files.decoding import NOT_UTF8, UNREADABLE
from core.files.disk import refusal
from core.text import fold

MOST_KEY_PARTS = 20

# Closing quotes are optional so that an open one is scanned once; tomllib then reports it.
_PIECE = re.compile(
    r'(?P<string>"""[\s\S]*?(?:"""|\Z)|\'\'\'[\s\S]*?(?:\'\'\'|\Z)|"(?:\\.|[^"\\\n])*"?|\'[^\'\n]*\'?)'
    r'|(?P<comment>#.*)|[“”„«](?P<curly>[^“”„«»"\n]*)[“”»"]|[^\x00-\x7f]'
)


def parse_toml(path: Path, text: str) -> dict[str, Any]:
    text = _PIECE.sub(_make_plain, text)
    lines = text.split("\n")
    if unreadable := [
        f"line {number}: {NOT_UTF8}" for number, line in enumerate(lines, 1) if UNREADABLE in line
    ]:
        raise refusal(path, *unreadable)
    _refuse_long_keys(path, text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise refusal(path, _describe_syntax_error(str(error), lines)) from None
    except (ValueError, RecursionError):
        raise refusal(path, "a number is too long or brackets are nested too deeply; remove them") from None


def _refuse_long_keys(path: Path, text: str) -> None:
    """Refuse a key of very many dotted parts: tomllib's time grows with their square."""
    bare = _PIECE.sub(
        lambda piece: "x" + "\n" * piece[0].count("\n"), text
    )  # a quoted part may hold anything
    for number, line in enumerate(bare.split("\n"), 1):
        if any(run.count(".") >= MOST_KEY_PARTS for run in re.split(r"[=,\[\]{}]", line)):
            raise refusal(path, f"line {number}: a key has over {MOST_KEY_PARTS} dotted parts; remove it")


def _make_plain(piece: re.Match[str]) -> str:
    """Outside strings, turn Persian digits, curly quotes and odd spaces into what TOML expects."""
    if piece["string"]:
        return piece["string"]
    if piece["curly"] is not None:
        return f'"{piece["curly"]}"'
    if piece["comment"]:
        return ""
    return " " if piece[0].isspace() else fold(piece[0])


def _describe_syntax_error(error: str, lines: list[str]) -> str:
    """Name the line and its key, but never its value, which may be a password."""
    cause, _, where = error.rpartition(" (at ")
    found = re.match(r"line (\d+)", where)
    number = int(found[1]) if found else len(lines)
    key = re.match(r"\s*(\w{1,40})\s*=", lines[number - 1])
    if re.search("twice|overwrite|duplicate", cause.lower()):
        fix = "give each key once, and start each station or vehicle with [[stations]] or [[vehicles]]"
    elif "\\" in lines[number - 1]:
        fix = "write / in place of \\"
    else:
        fix = 'write key = value, with names, times and dates in quotes, as in opens = "07:00"'
    return f"line {number}: {f'{key[1]}: ' if key else ''}not valid TOML ({cause}); {fix}"
