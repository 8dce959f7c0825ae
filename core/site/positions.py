"""Coordinates as people write and paste them."""

import math
import re
from urllib.parse import unquote

from core.phrases import Phrase
from core.site.coordinates import Point
from core.site.values import shown
from core.text import fold

_DECIMAL = r"(-?\d{1,3}\.\d+)"
# In order of trust: a pin, a query, and last the middle of the map. Each gives the latitude first.
_IN_LINKS = [
    re.compile(pattern.replace("#N", _DECIMAL))
    for pattern in (
        "!3d#N!4d#N",
        r"[?&#]m?lat(?:itude)?=#N&(?:amp;)?m?(?:lon|lng|longitude)=#N",
        r"[?&](?:q|query|ll|destination|daddr|coordinate|center)=(?:loc:)?#N[, +]+#N",
        r"(?:geo:|/place/|/search/|@c?)#N[, +]+#N",
        r"#map=[\d.]+/#N/#N",
        r"#(?:c|[\d.]+/)#N[-/]#N",
    )
]
_NUMBER = r"\d{1,3}(?:[.,/]\d+)?"  # Persian writes a slash for the decimal point
_ANGLE = re.compile(
    rf"(?P<before>[nsew])? ?(?P<sign>[-+])?(?P<degrees>{_NUMBER}) ?[°o]?"
    rf"(?:(?<=[°o :]) ?(?P<minutes>{_NUMBER}) ?'?(?:(?<=[' :]) ?(?P<seconds>{_NUMBER}) ?(?:\"|'')?)?)?"
    " ?(?P<after>[nsew])?"
)
_MARKS = str.maketrans("′’‘´″”“˚−–:", "''''\"\"\"°-- ")
_WORDS = {"شمالی": "n", "جنوبی": "s", "شرقی": "e", "غربی": "w", "درجه": "°", "دقیقه": "'", "ثانیه": '"'}


def read_position(text: str, is_longitude_first: bool = False) -> Point:
    """Read a pair of angles, or a link to a map. Letters such as N and E decide which angle is which."""
    if re.search(r"://|^geo:|^www\.|\.\w+/", text.strip(), re.IGNORECASE) and re.search("[A-Za-z]{2}", text):
        return _read_link(text)
    written = _simplify(text).strip("()[] ") if len(text) < 200 else ""
    cuts = [
        (written[: cut.start()], written[cut.end() :])
        for cut in re.finditer(r" ?[,;|] ?| |(?<=[nsew])(?=\d)", written)
    ]
    pairs = {(first, second) for a, b in cuts if (first := _read_angle(a)) and (second := _read_angle(b))}
    if len(pairs) != 1:
        raise ValueError(
            Phrase(
                '{value} is not a position; write the latitude and the longitude, as in "35.7575, 51.41"',
                value=shown(text),
            )
        )
    first, second = pairs.pop()
    return _make_point(text, *((second, first) if is_longitude_first else (first, second)))


def read_coordinates(latitude: str, longitude: str) -> Point:
    """Read a position from two cells."""
    first, second = (_read_angle(_simplify(cell[:100])) for cell in (latitude, longitude))
    if not first or not second:
        raise ValueError(
            Phrase(
                "{value} is not a coordinate; write degrees, such as 35.7575",
                value=shown(longitude if first else latitude),
            )
        )
    return _make_point(f"{latitude}, {longitude}", first, second)


def _simplify(text: str) -> str:
    written = fold(text.translate(_MARKS))
    for word, mark in _WORDS.items():
        written = written.replace(word, mark)
    return written


def _read_angle(text: str) -> tuple[float, str] | None:
    """Return the degrees, and the letter of the compass if there is one."""
    match = _ANGLE.fullmatch(text)
    if not match or (match["before"] and match["after"]):
        return None
    parts = [part for part in match.group("degrees", "minutes", "seconds") if part]
    numbers = [float(re.sub("[,/]", ".", part)) for part in parts]
    if any(number >= 60 for number in numbers[1:]) or not all(map(str.isdecimal, parts[:-1])):
        return None
    letter = match["before"] or match["after"] or ""
    degrees = math.fsum(number / 60**place for place, number in enumerate(numbers))
    return -degrees if match["sign"] == "-" or letter in ("s", "w") else degrees, letter


def _make_point(text: str, first: tuple[float, str], second: tuple[float, str]) -> Point:
    if first[1] in ("e", "w") or second[1] in ("n", "s"):
        first, second = second, first
    if abs(first[0]) > 90 or abs(second[0]) > 180 or first[1] in ("e", "w") or second[1] in ("n", "s"):
        raise ValueError(
            Phrase(
                "{value} is not on the earth; the latitude comes first, and is at most 90", value=shown(text)
            )
        )
    return round(first[0], 7) + 0.0, round(second[0], 7) + 0.0


def _read_link(text: str) -> Point:
    link = unquote(text[:2000])
    for pattern in _IN_LINKS:
        if match := pattern.search(link):
            first, second = ((float(part), "") for part in match.groups())
            is_longitude_first = "yandex." in link
            return _make_point(text, *((second, first) if is_longitude_first else (first, second)))
    raise ValueError(
        Phrase("this link holds no coordinates; open it, and copy the full address or the coordinates")
    )
