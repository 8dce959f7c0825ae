"""Reads what people type, in English and Persian.

The grammar is small and strict: a text is understood as a whole or refused, and a text with
several meanings gives all of them, so that the bot can ask. Everything here is pure.
"""

from bot.parsing.answers import read_minutes, read_party, read_trip_kind
from bot.parsing.line import Line, read_line
from bot.parsing.refusal import Reason, Unreadable
from bot.parsing.stations import StationMatch, match_stations
from bot.parsing.when import When, read_when

__all__ = [
    "Line",
    "Reason",
    "StationMatch",
    "Unreadable",
    "When",
    "match_stations",
    "read_line",
    "read_minutes",
    "read_party",
    "read_trip_kind",
    "read_when",
]
