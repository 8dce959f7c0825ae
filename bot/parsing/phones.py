"""A phone number that somebody types."""

import re

from core.text import fold

_AT_THE_END = re.compile(r"\+?\(?\d[\d ()-]{5,22}\d\s*$")


def split_phone(text: str) -> tuple[str, str | None]:
    """Split a text from the phone number at its end, if it has one. The number keeps only + and digits."""
    found = _AT_THE_END.search(text)
    rest = " ".join(text[: found.start() if found else None].split()).strip(",،: ")
    return rest, re.sub(r"[^+\d]", "", fold(found[0])) if found else None
