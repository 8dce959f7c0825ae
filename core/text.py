"""One spelling for text that people type in many ways."""

import re
import unicodedata
from hashlib import sha256

_LETTERS = str.maketrans("يىكۀةأإآؤئ٫،؛", "ییکههاااوی.,;")
_NON_JOINER = "\u200c"
# Control characters and lone surrogates, which databases refuse, and marks that could reverse a line.
_UNWANTED = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


def clean(text: str) -> str:
    """Make what somebody wrote safe to store and to show."""
    return _UNWANTED.sub("", text)


def fold(text: str) -> str:
    """Lower case, Latin digits, Persian letter forms, single spaces, and no invisible marks."""
    text = unicodedata.normalize("NFKC", text).casefold().translate(_LETTERS).replace(_NON_JOINER, " ")
    kept = (
        str(unicodedata.decimal(char, char))
        for char in text
        if unicodedata.category(char) not in ("Cf", "Mn") and char != "ـ"
    )
    return " ".join("".join(kept).split())


def clock_time(minute: int) -> str:
    """A minute of the day as HH:MM, up to 24:00."""
    return "{:02}:{:02}".format(*divmod(minute, 60))


def make_digest(secret: str) -> str:
    """Return what is stored in place of a secret."""
    return sha256(secret.encode(errors="replace")).hexdigest()
