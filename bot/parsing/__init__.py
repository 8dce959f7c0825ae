"""Reads what people type, in English and Persian. Everything here is pure.

words → spans (places, times, days, counts, lengths) → a role for each, from the cue words around it.
The rest is passed over, unless it could change the meaning. Several meanings are all given.
"""

from bot.parsing.line import Line, means_stop, read_line, read_minutes, read_when
from bot.parsing.refusal import Reason, Unreadable
from bot.parsing.reports import Trouble, read_clock, read_report
from bot.parsing.stations import read_station
from bot.parsing.when import Context, When

__all__ = [
    "Context",
    "Line",
    "Reason",
    "Trouble",
    "Unreadable",
    "When",
    "means_stop",
    "read_clock",
    "read_line",
    "read_minutes",
    "read_report",
    "read_station",
    "read_when",
]
