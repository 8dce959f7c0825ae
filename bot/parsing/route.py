"""Finds the two stations in a /book line.

Names may hold spaces, digits and the word "to", so no single rule can cut the line. Each possible
cut is listed, and the one that recognises the most wins.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

from bot.parsing.stations import Directory
from bot.parsing.words import is_known, resembles_a_day
from core.text import fold

# A quotation, an arrow or dash, or a run of anything else up to a space or a comma.
_WORD = re.compile(r'"[^"]+"|“[^”]+”|«[^»]+»|[-=–—]*[>→➡⇒←]\ufe0f?|[-–—]|[^\s,،，;؛>→➡⇒←=–—-]+|=')
_FROM = ("from", "از", "مبدا")
_TO = ("to", "به", "تا", "مقصد")
_MOST_WORDS_IN_A_NAME = 12


class Fit(IntEnum):
    """What each word of a name is worth."""

    UNKNOWN = 0
    NEAR = 2
    EXACT = 3


@dataclass(frozen=True)
class Place:
    """Words that stand for a station, with the "from" or "to" before them, if any."""

    marker: str
    text: str
    fit: Fit
    length: int
    end: int  # the index of the word after it


@dataclass(frozen=True)
class Cut:
    places: tuple[Place, ...]
    rest: str  # what is left for the time and the party

    @property
    def worth(self) -> int:
        return sum(place.fit * place.length + Fit.EXACT * bool(place.marker) for place in self.places)

    @property
    def route(self) -> tuple[Place | None, Place | None]:
        first, second, *_ = (*self.places, None, None)
        is_reversed = (first and first.marker == "to") or (second and second.marker == "from")
        return (second, first) if is_reversed else (first, second)


class Cutter:
    def __init__(self, text: str, directory: Directory) -> None:
        self._text = text
        self._directory = directory
        self._words = list(_WORD.finditer(text))
        self._markers = [self._marker(word[0]) for word in self._words] + [""]
        self._places: dict[int, list[Place]] = {}

    def cuts(self) -> Iterator[Cut]:
        yield Cut((), self._text.strip())
        for start in self._starts():
            for first in self._places_from(start):
                if self._can_end(first):
                    yield self._cut(start, first)
                for second in self._places_from(first.end):
                    if self._can_follow(first, second) and self._can_end(second):
                        yield self._cut(start, first, second)

    def _starts(self) -> list[int]:
        """The time may come first, as it often does in Persian, if "from" or "to" ends it."""
        firsts = [self._markers.index(marker) for marker in ("from", "to") if marker in self._markers]
        return sorted({0, *(start for start in firsts if is_known(self._between(0, start)))})

    def _places_from(self, start: int) -> list[Place]:
        if start not in self._places:
            marker = self._markers[start]
            plain = self._names_from(start, "")
            self._places[start] = [*plain, *(self._names_from(start + 1, marker) if marker else ())]
        return self._places[start]

    def _names_from(self, start: int, marker: str) -> Iterator[Place]:
        begins_with_a_name = False  # then what follows is something else, not more of an unknown name
        for end in range(start + 1, len(self._words) + 1):
            fit = self._fit(start, end)
            begins_with_a_name |= fit == Fit.EXACT
            if fit is not None and not (fit == Fit.UNKNOWN and begins_with_a_name):
                yield Place(marker, self._between(start, end), fit, end - start, end)

    def _fit(self, start: int, end: int) -> Fit | None:
        """None when these words cannot be a station's name."""
        text, words = self._between(start, end), [word[0] for word in self._words[start:end]]
        if _is_sign(words[0]) or _is_sign(words[-1]):
            return None
        if self._directory.exact(text):
            return Fit.EXACT
        if len(words) > _MOST_WORDS_IN_A_NAME or re.search("[,،，;؛>→←]", text) or is_known(text):
            return None
        if self._stops_short_of_its_number(start, end):
            return None
        if self._directory.near(text):
            return Fit.NEAR
        # A mistyped "tomorrow" must not vanish into a name and leave its hour to today.
        return None if self._markers[start] or any(map(resembles_a_day, words)) else Fit.UNKNOWN

    def _stops_short_of_its_number(self, start: int, end: int) -> bool:
        """Neither is "Gate 3" a part of "Gate 2" and an hour, nor "Elm at 5th" a street and a date."""
        if self._runs_into(end) and fold(self._words[end][0]) == "at":
            end += 1
        text = self._between(start, end)
        return self._runs_into(end) and self._directory.takes_number(text, self._words[end][0])

    def _can_follow(self, first: Place, second: Place) -> bool:
        if second.marker:
            return first.marker != second.marker
        # "south depot" is one unknown name, not "south" and then a part of "North depot".
        return {first.fit, second.fit} != {Fit.UNKNOWN, Fit.NEAR} or not self._runs_into(first.end)

    def _can_end(self, place: Place) -> bool:
        """A part of a name does not count when a strange word runs on from it, as in "north gate"."""
        if place.fit != Fit.NEAR or not self._runs_into(place.end):
            return True
        after = self._words[place.end][0]
        return is_known(after) or resembles_a_day(after)

    def _runs_into(self, index: int) -> bool:
        """Whether nothing but a space parts this word from the one before."""
        if index == len(self._words) or self._markers[index]:
            return False
        gap = self._text[self._words[index - 1].end() - 1 : self._words[index].start() + 1]
        return gap[1:-1].isspace() and not re.search('["“”«»]', gap)

    def _cut(self, start: int, *places: Place) -> Cut:
        rest = self._between(0, start), self._between(places[-1].end, len(self._words))
        return Cut(places, " ".join(rest).strip())

    def _between(self, start: int, end: int) -> str:
        return self._text[self._words[start].start() : self._words[end - 1].end()] if start < end else ""

    def _marker(self, word: str) -> str:
        if "←" in word:  # it points onward only in right-to-left text
            return "to" if re.search("[ا-ی]", self._text) else "from"
        if fold(word) in _FROM:
            return "from"
        return "to" if fold(word) in _TO or _is_sign(word) else ""


def _is_sign(word: str) -> bool:
    return word[0] in "-=–—>→➡⇒←"
