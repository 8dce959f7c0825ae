"""Reads what people type, in English and Persian. Everything here is pure.

words → spans (places, times, days, counts, lengths) → a role for each, from the cue words around it.
The rest is passed over, unless it could change the meaning. Several meanings are all given.
"""

from bot.parsing.line import (
    Line,
    begins_with_yes,
    list_working_days,
    means_stop,
    read_amount,
    read_line,
    read_minutes,
    read_reply,
    read_when,
)
from bot.parsing.periods import MINUTE, find_day, names_part_of_day, split_span
from bot.parsing.refusal import Reason, Unreadable
from bot.parsing.reports import Trouble, read_report, read_times_of_day
from bot.parsing.riders import may_be_a_name, split_heading
from bot.parsing.stations import read_station
from bot.parsing.when import Context, When

__all__ = [
    "MINUTE",
    "Context",
    "Line",
    "Reason",
    "Trouble",
    "Unreadable",
    "When",
    "begins_with_yes",
    "find_day",
    "list_working_days",
    "may_be_a_name",
    "means_stop",
    "names_part_of_day",
    "read_amount",
    "read_line",
    "read_minutes",
    "read_reply",
    "read_report",
    "read_station",
    "read_times_of_day",
    "read_when",
    "split_heading",
    "split_span",
]
