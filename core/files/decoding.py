"""The one place where bytes become text.

A legacy file does not say which code page it is in, so only evidence may choose one. A letter that
the evidence leaves open becomes UNREADABLE: harmless in a comment, and refused in a value.
"""

import codecs
import re
from collections import Counter
from collections.abc import Callable, Collection
from pathlib import Path

from core.files.disk import refusal
from core.phrases import Phrase
from core.text import fold

UNREADABLE = "\ufffd"
NOT_UTF8 = Phrase("some letters are in an unknown encoding (code page); save the file as UTF-8")

Evidence = Callable[[bytes], list[str]]  # gives the code pages that the bytes may be in

_CODE_PAGES = [f"cp{number}" for number in range(1250, 1259)]
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # starts with the UTF-16 mark, so it comes first
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SEPARATORS = r'[,;|"\t\r\n]'


def decode(path: Path, data: bytes, evidence: Evidence) -> str:
    """Return the text, with plain line ends and without the code fence of a paste from a chat."""
    text = data.decode(_detect_unicode_form(data), "replace")
    if _is_legacy(data, text) and (pages := evidence(data)):
        text = data.decode("latin-1").translate([_decode_byte(byte, pages) for byte in range(256)])
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if control := re.search(r"[\x00-\x08\x0e-\x1f]", text):
        line = text.count("\n", 0, control.start()) + 1
        problem = Phrase(
            "line {line}: it holds control characters, so this is not a text file;"
            " check the path, or save it again as UTF-8 text",
            line=line,
        )
        raise refusal(path, problem)
    return re.sub(r"(?m)^```\w* *$", "", text)


def guess_by_words(words: Collection[str]) -> Evidence:
    """Make the evidence that picks the code pages in which a table spells most of these words."""
    parts = {part.strip() for word in words for part in re.split(_SEPARATORS, word) if not part.isascii()}

    def find_best_pages(data: bytes) -> list[str]:
        cells = Counter(cell for cell in re.split(_SEPARATORS.encode(), data) if not cell.isascii())
        common = [cell[:200] for cell, _ in cells.most_common(1000)]
        hits = {page: sum(fold(c.decode(page, "replace")) in parts for c in common) for page in _CODE_PAGES}
        return [page for page in _CODE_PAGES if hits[page] == max(hits.values()) > 0]

    return find_best_pages


def guess_for_config(data: bytes) -> list[str]:
    """Pick the Persian code page, if a config says that it is Persian and no word mixes scripts."""
    text = data.decode("cp1256")
    says_so = re.search(r"""(?i)= *["'](asia/tehran|fa)["']""", text)
    mixed = re.search("[A-Za-zà-ü][\u0621-\u06d2]|[\u0621-\u06d2][A-Za-zà-ü]", text)
    return ["cp1256"] if says_so and not mixed else []


def _detect_unicode_form(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each Latin letter.
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > 10 * (min(even, odd) + 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _is_legacy(data: bytes, as_unicode: str) -> bool:
    """Tell whether it is in a code page. A few bad bytes among many good ones are only damage."""
    bad = as_unicode.count(UNREADABLE)
    if not bad or b"\0" in data or data.startswith(codecs.BOM_UTF8) or UNREADABLE.encode() in data:
        return False
    return 2 * bad >= len(as_unicode) - len(as_unicode.encode("ascii", "ignore"))


def _decode_byte(byte: int, pages: list[str]) -> str:
    letters = {bytes([byte]).decode(page, "replace") for page in pages}
    # cp1256 has no Persian yeh, and Windows writes the Arabic one in its place.
    return letters.pop().replace("ي", "ی") if len(letters) == 1 else UNREADABLE
