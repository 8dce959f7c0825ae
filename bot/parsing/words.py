"""Rewrites either language in the grammar's own words: "فردا هشت و نیم" is "tomorrow 8 and half"."""

import re

from rapidfuzz import fuzz, process

from bot.parsing.refusal import Unreadable
from bot.parsing.vocabulary import DAY_SPELLINGS, SPELLINGS
from core.text import fold

_LONGEST_TEXT = 200
_MOST_WORDS_IN_A_SPELLING = 4
_LETTER = r"[^\W\d_]"
_NUMBER = re.compile(r"[0-9]+(?:[:./-][0-9]+)*")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|{_LETTER}+|\S")
# A dot or a dash beside a digit can change its value (".5", "-5", "9 - 10"), so it is not punctuation.
_PUNCTUATION = re.compile(
    rf"""[,;"'‘’“”«»()] | [.!?؟]+(?![0-9]) | (?<={_LETTER})[.-] | -(?={_LETTER})
       | (?<={_LETTER})[ ]-[ ] | (?<![^ ])-[ ](?={_LETTER})""",
    re.VERBOSE,
)
_DASHES = str.maketrans("‐‑–—−", "-----")


def tokens(text: str) -> list[str]:
    """Numbers, words and signs, without the punctuation."""
    if len(text) > _LONGEST_TEXT:
        raise Unreadable
    text = fold(text.replace("½", " and half ")).translate(_DASHES)
    text = re.sub(r"(?<=[0-9]) ?([:/]) ?(?=[0-9])", r"\1", text)
    return _TOKEN.findall(_PUNCTUATION.sub(" ", text))


_MEANINGS = {"".join(tokens(spelling)): meaning for spelling, meaning in SPELLINGS.items()}
_LONG_DAY_WORDS = [fold(spelling) for spelling in DAY_SPELLINGS if len(spelling) > 3]


def translate(text: str) -> str:
    """The text in the grammar's words. One unknown word refuses all of it."""
    left, meanings = tokens(text), []
    while left:
        meaning, length = _first_meaning(left)
        meanings += meaning.split()
        del left[:length]
    return " ".join(meanings)


def _first_meaning(left: list[str]) -> tuple[str, int]:
    for length in range(min(_MOST_WORDS_IN_A_SPELLING, len(left)), 0, -1):
        if (spelling := "".join(left[:length])) in _MEANINGS:
            return _MEANINGS[spelling], length
    if _NUMBER.fullmatch(left[0]):
        return left[0], 1
    raise Unreadable


def is_known(text: str) -> bool:
    """Whether the text holds only numbers and words of the grammar."""
    try:
        translate(text)
    except Unreadable:
        return False
    return True


def number_in(word: str) -> int | None:
    """The value of one folded word such as "02", "2nd", "two" or "دوم"."""
    match = re.match(r"[0-9]+", _MEANINGS.get(word, word))
    return int(match[0]) if match else None


def resembles_a_day(word: str) -> bool:
    return process.extractOne(fold(word), _LONG_DAY_WORDS, scorer=fuzz.ratio, score_cutoff=75) is not None
