"""Finds the station that a typed name means."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from bot.parsing.words import number_in
from core.site.config import Site
from core.text import fold

_MOST_NAMES = 8
_SHORTEST_PREFIX = 3
_SHORTEST_WORD_WITH_A_TYPO = 4
_LEAST_LIKENESS = 66
_WORD = re.compile(r"[0-9]+(?:st|nd|rd|th)\b|[0-9]+|[^\W\d_]+")

Words = tuple[str, ...]


@dataclass(frozen=True)
class StationMatch:
    """Station names, best first. When `sure`, there is exactly one."""

    names: tuple[str, ...] = ()
    sure: bool = False


def one_of(names: Iterable[str], sure: bool) -> StationMatch:
    distinct = tuple(dict.fromkeys(names))
    return StationMatch(distinct[:_MOST_NAMES], sure and len(distinct) == 1)


class Directory:
    """The names, aliases and former names of a site's stations."""

    def __init__(self, site: Site) -> None:
        self._folded = {
            fold(label): station.name
            for station in site.stations
            for label in (station.name, *station.aliases, *station.names.values(), station.formerly)
            if label
        }
        self._labels = [(_words(label), name) for label, name in self._folded.items()]
        self._joined: dict[str, list[str]] = {}
        for words, name in self._labels:
            self._joined.setdefault(_join(words), []).append(name)

    def match(self, text: str) -> StationMatch:
        if names := self.exact(text):
            return one_of(names, sure=True)
        if names := self.near(text):
            return one_of(names, sure=len(_join(_words(text))) >= _SHORTEST_PREFIX)
        return one_of(self._alike(text), sure=False)

    def exact(self, text: str) -> list[str]:
        """List the stations with that whole name, ignoring spaces, accents and punctuation."""
        if name := self._folded.get(fold(text)):
            return [name]
        return self._joined.get(_join(_words(text)), []) if text[:1].isalnum() and text[-1].isalnum() else []

    def near(self, text: str) -> list[str]:
        """List the names that hold every typed word or its beginning. If there are none, allow a typo."""
        typed = _words(text)
        for fits in (_begins, _resembles):
            if found := [
                (label, name) for label, name in self._labels if typed and _holds(label, typed, fits)
            ]:
                return [name for _, name in sorted(found, key=lambda entry: len(entry[0]))]
        return []

    def takes_number(self, text: str, ordinal: bool) -> bool:
        """Tell whether a name continues the text with such a number, as "Gate 2" continues "gate"."""
        return any(
            after[0].isdecimal() and after.isdecimal() != ordinal and _resembles(last, word)
            for last in _words(text)[-1:]
            for label, _ in self._labels
            for word, after in pairwise(label)
        )

    def _alike(self, text: str) -> list[str]:
        typed = _words(text)
        scored = [(_likeness(typed, label), name) for label, name in self._labels if typed]
        return [
            name for score, name in sorted(scored, key=lambda entry: -entry[0]) if score >= _LEAST_LIKENESS
        ]


def _words(text: str) -> Words:
    decomposed = unicodedata.normalize("NFD", fold(text))
    plain = "".join(char for char in decomposed if not unicodedata.combining(char) and char not in "'’")
    return tuple(_WORD.findall(plain))


def _join(words: Words) -> str:
    """Join the words without spaces, except between digits: "S1 2" is not "S12"."""
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", " ".join(words))


def _holds(label: Words, typed: Words, fits: Callable[[str, str], bool]) -> bool:
    free = list(label)
    for word in typed:
        partner = word if word in free else next((each for each in free if fits(word, each)), None)
        if partner is None:
            return False
        free.remove(partner)
    return True


@lru_cache(maxsize=50_000)  # a text asks about the same pairs many times
def _begins(typed: str, word: str) -> bool:
    if (number := number_in(typed)) is not None:
        # "4th" is in a street's name; a bare "4" beside it is more likely an hour.
        return number == number_in(word) and (word.isdecimal() or not typed.isdecimal())
    return typed == word or (len(typed) >= _SHORTEST_PREFIX and word.startswith(typed))


@lru_cache(maxsize=50_000)
def _resembles(typed: str, word: str) -> bool:
    """Tell whether it begins the word or has one typo. No typo is allowed in a number or a short word."""
    may_slip = (
        len(word) >= _SHORTEST_WORD_WITH_A_TYPO and number_in(typed) is None and not word[0].isdecimal()
    )
    return _begins(typed, word) or (may_slip and OSA.distance(typed, word) <= 1)


def _likeness(typed: Words, label: Words) -> float:
    """Score the match: up to 100 for the whole text, or a little less for one word in common."""
    by_word = (fuzz.ratio(a, b) for a in typed for b in label if len(a) > 2 and len(b) > 2)
    begins = (
        bool(label)
        and not typed[0].isdecimal()
        and (typed[0] == label[0] or _join(label).startswith(_join(typed)))
    )
    whole = fuzz.ratio(_join(typed), _join(label))
    return max(whole, 0.85 * max(by_word, default=0) + 0.1 * whole, _LEAST_LIKENESS * begins)


def read_station(text: str, site: Site) -> tuple[str, ...]:
    """Return the one station that the whole text names, or none."""
    match = Directory(site).match(text)
    return match.names if match.sure else ()
