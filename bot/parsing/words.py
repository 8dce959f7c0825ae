"""Either language in the reader's own words: "فردا هشت و نیم" is "tomorrow 8 and half"."""

import re
import unicodedata
from dataclasses import dataclass, field
from itertools import product

from rapidfuzz import process
from rapidfuzz.distance import OSA

from bot.parsing.refusal import Reason
from bot.parsing.vocabulary import MAY_BE_MISTYPED, SPELLINGS
from core.text import fold

Parts = dict[str, str]

STRANGE = "_"
CLAUSE = r"[,;،؛.!?؟\n()]"
SENTENCE = r"[;؛!?؟\n]|(?<!\.)\.(?!\.)"

_MOST_TOKENS = 150
_MOST_TOKENS_IN_A_SPELLING = 4
_TOKEN = re.compile(
    r"""(?:(?<![\w.])[-.])?\d+(?:[ ]?[:/][ ]?\d+|[.٫-]\d+)*  # a sign stays on: "-5" and ".5" are not 5
      | [^\W\d_]+(?:['’][^\W\d_]+)* | <-*>|↔ | <[-=]+|← | [-=]*[>→➡⇒] | [+@×] | (?<=\d[ ])-(?=[ ]\d)""",
    re.VERBOSE,
)
_SIGNS = str.maketrans(dict.fromkeys("‐‑–—−", "-") | {"½": " and half ", "\u200c": " ", "ـ": ""})
_DASH_BETWEEN_DAYS = re.compile(
    r"(?<=mon|tue|wed|thu|fri|sat|sun|day|نبه) ?- ?(?=(?:mon|tue|wed|thu|fri|sat|sun|جمعه|\w+ ?شنبه))", re.I
)
_JOINED = re.compile(r"(\d+|half|quarter|today|tomorrow) (people|hour|min|till|and \w+|morning|evening|noon)")


@dataclass(frozen=True)
class Word:
    """A word of the vocabulary, a number or STRANGE; or a span, whose meaning is its kind in capitals."""

    meaning: str
    start: int
    end: int
    parts: Parts = field(default_factory=dict)


class Text:
    """The words of a message, which are joined into spans as these are found."""

    def __init__(self, typed: str) -> None:
        typed = unicodedata.normalize("NFKC", typed.translate(_SIGNS))
        self.typed = "".join(char for char in typed if unicodedata.category(char) not in ("Cf", "Mn"))
        self.typed = _DASH_BETWEEN_DAYS.sub(" to ", self.typed)
        self.words = [Word(_key(token[0]), *token.span()) for token in _TOKEN.finditer(self.typed)]
        self.unread: tuple[str, Reason] | None = None
        if len(self.words) > _MOST_TOKENS:
            self.words, self.unread = [], (typed, Reason.NOT_UNDERSTOOD)

    def translate(self) -> None:
        left, self.words = self.words, []
        while left:
            meaning, length = _first_meaning([word.meaning for word in left[:_MOST_TOKENS_IN_A_SPELLING]])
            start, end = left[0].start, left[length - 1].end
            if left[0].meaning == "←" and re.search("[ا-ی]", self.typed):
                meaning = "to"  # it points onward in right-to-left text
            if left[0].meaning == "a" and self.typed[start - 1 : start].isdecimal():
                meaning = "am"
            self.words += [Word(each, start, end, left[0].parts) for each in meaning.split()]
            del left[:length]

    def find(self, kind: str, form: str) -> None:
        """Make a span of each run of words that has this form. Its named groups are the span's parts."""
        line = " ".join(word.meaning for word in self.words)
        for match in reversed([*re.finditer(rf"(?<!\S)(?:{form})(?!\S)", line)]):
            first = line.count(" ", 0, match.start())
            parts = {name: value for name, value in match.groupdict().items() if value}
            self.join(self.words[first : first + match[0].count(" ") + 1], kind, parts)

    def join(self, run: list[Word], kind: str, parts: Parts | None = None) -> None:
        first, span = self.words.index(run[0]), Word(kind, run[0].start, run[-1].end, parts or {})
        self.words[first : first + len(run)] = [span]

    def doubt(self, run: list[Word], reason: Reason = Reason.NOT_UNDERSTOOD) -> None:
        """Note that these words were not understood. Only the first doubt is kept, to tell the person."""
        self.unread = self.unread or (self.quote(*run), reason)

    def all(self, *meanings: str) -> list[Word]:
        return [word for word in self.words if word.meaning in meanings]

    def around(self, word: Word, stops: str = CLAUSE) -> tuple[list[Word], list[Word]]:
        """Return the words before it and after it, as far as the punctuation."""
        first = last = at = self.words.index(word)
        while first > 0 and not re.search(stops, self._gap(first)):
            first -= 1
        while last + 1 < len(self.words) and not re.search(stops, self._gap(last + 1)):
            last += 1
        return self.words[first:at], self.words[at + 1 : last + 1]

    def follows(self, word: Word, form: str, stops: str = CLAUSE) -> bool:
        return bool(re.search(rf"(?<!\S)(?:{form}) $", _line(self.around(word, stops)[0])))

    def precedes(self, word: Word, form: str, stops: str = CLAUSE) -> bool:
        return bool(re.match(rf"(?:{form})(?!\S)", _line(self.around(word, stops)[1]).strip()))

    def quote(self, *run: Word) -> str:
        return self.typed[min(word.start for word in run) : max(word.end for word in run)]

    def _gap(self, index: int) -> str:
        return self.typed[self.words[index - 1].end : self.words[index].start]


def _line(words: list[Word]) -> str:
    return "".join(f"{word.meaning} " for word in words)


def _key(token: str) -> str:
    return re.sub("[ '’]", "", fold(token))


_MEANINGS = {
    " ".join(word.meaning for word in Text("".join(written)).words): meaning
    for spelling, meaning in SPELLINGS.items()
    for written in product(*((each, f" {each}") for each in spelling.split()))
}


def _first_meaning(tokens: list[str]) -> tuple[str, int]:
    for length in range(len(tokens), 0, -1):
        if (spelling := " ".join(tokens[:length])) in _MEANINGS:
            return _MEANINGS[spelling], length
    token = tokens[0]
    if token == "PLACE" or re.fullmatch(r"[0-9:./-]{0,20}[0-9]", token):
        return token, 1
    for cut in range(2, len(token) - 1):  # دونفر
        if _JOINED.fullmatch(both := f"{_MEANINGS.get(token[:cut])} {_MEANINGS.get(token[cut:])}"):
            return both, 1
    slip = process.extractOne(token, MAY_BE_MISTYPED, scorer=OSA.distance, score_cutoff=1 + (len(token) > 7))
    return _MEANINGS[slip[0]] if slip else "or" if token == "-" else STRANGE, 1


def number_in(word: str) -> int | None:
    """Return the value of one folded word such as "02", "2nd", "two" or "دوم"."""
    match = re.match(r"[0-9]+", _MEANINGS.get(word, word))
    return int(match[0]) if match else None
