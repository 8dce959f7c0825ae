"""Cutting "for Sara Ahmadi: HQ to Depot 9:00" into whom the ride is for, and the request."""

import re
from typing import NamedTuple

from bot.parsing import places
from bot.parsing.spans import find_spans
from bot.parsing.stations import Directory
from bot.parsing.words import STRANGE, Text
from core.site.config import Site

# The first colon, unless that is a time's.
_HEADING = re.compile(r"(?:(?:for|برای|واسه)\s+)?([^:]+?)\s*(?::(?!\d)|(?<![\d\s]):)\s*(.+)", re.I | re.S)
_NEVER_IN_A_NAME = "PLACE", "CLOCK", "PARTY", "DAY", "WEEKDAY", "from", "to"


class Heading(NamedTuple):
    name: str
    request: str


def split_heading(typed: str) -> Heading | None:
    """Split the text at a colon. What stands before it may also be a label, as in "From: HQ"."""
    match = _HEADING.fullmatch(typed.strip())
    return Heading(" ".join(match[1].split()), match[2]) if match else None


def may_be_a_name(typed: str, site: Site) -> bool:
    """Tell whether it has a word that the reader does not know, and is no part of a request."""
    text = Text(re.sub(r"\+?\d[\d -]{5,}", " ", typed))  # without a guest's phone number
    places.find_whole_names(text, Directory(site))
    text.translate()
    find_spans(text)
    return bool(text.all(STRANGE)) and not text.all(*_NEVER_IN_A_NAME)
