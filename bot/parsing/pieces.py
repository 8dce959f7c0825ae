"""The grammar of a day and a time: pieces in any order, each kind at most once, with nothing left over."""

import re
from collections.abc import Iterator

from bot.parsing.vocabulary import GREGORIAN_MONTHS, JALALI_MONTHS, WEEKDAYS

Piece = dict[str, str]  # the named groups of one form
Pieces = dict[str, Piece]  # by kind

_ON = "(?:(?:for|on|day) )*(?:the )?"
_WEEKDAY = f"(?P<weekday>{'|'.join(WEEKDAYS)})"
_DAY = r"(?P<day>\d\d?)(?: th| om)?"
_GREGORIAN = f"(?P<month>{'|'.join(GREGORIAN_MONTHS)})"
_JALALI = f"(?P<month>{'|'.join(JALALI_MONTHS)})"
_GREGORIAN_YEAR = r"(?: (?P<year>(?:19|20)\d\d))?"
_JALALI_YEAR = r"(?: (?P<year>1[34]\d\d))?"

_FOR = r"(?:for (?=hour|\d+[:.]|\d+ [ap]m))?"  # a plain "for 2" is a party
_AT = f"{_FOR}(?:(?:at|on|around) )*(?:hour )?"
_HOUR = r"(?P<hour>\d\d?)"
_MINUTE = r"(?P<minute>\d\d)"
# Without its unit, only a usual number of minutes counts: "9 to 10" is not 09:51.
_OFFSET = r"(?P<offset>half|quarter|5|10|15|20|25|[1-5]?\d(?= min))(?: min)?"

_CLOCKS = [
    rf"{_HOUR}(?:[:. ]| h ){_MINUTE}(?::00)?",
    rf"{_HOUR}:{_MINUTE} (?:hour|h)",
    rf"{_HOUR}-(?P<minute>00|15|30|45)",  # others look like a range or a date
    rf"(?P<packed>(?P<hour>\d\d){_MINUTE})(?: hour| h)?",
    rf"(?P<hour>\d){_MINUTE}",
    rf"{_HOUR} and (?P<offset>half|quarter|[1-5]?\d)(?: min)?",
    rf"{_OFFSET} (?:past|(?P<before>to)) (?:hour )?{_HOUR}",
    rf"{_HOUR} {_OFFSET} (?P<before>less)",
    rf"{_HOUR}(?: h)?",
]

# Earlier forms are tried first, so "5 jan 9" is the 5th at 9 rather than the 9th at 5.
_FORMS = {
    "date": [
        rf"{_ON}{_DAY} (?:of )?{_GREGORIAN}{_GREGORIAN_YEAR}",
        rf"{_ON}{_GREGORIAN} (?:the )?{_DAY}{_GREGORIAN_YEAR}",
        rf"{_ON}{_DAY} (?:of )?{_JALALI}(?: month)?{_JALALI_YEAR}",
        rf"{_ON}(?P<day>\d\d?) (?P<ordinal>th|om)",
        rf"{_ON}(?P<numbers>\d{{1,4}}(?P<sign>[./-])\d\d?(?P=sign)\d{{1,4}})",
        rf"{_ON}(?P<numbers>\d\d?/\d\d?|(?:2[5-9]|3[01])[.-](?:0?[1-9]|1[0-2]))",  # 10.12 is a time
    ],
    "day": [
        rf"{_ON}(?P<word>yesterday|today|tomorrow|overmorrow)",
        r"in (?P<count>\d{1,3}) day",
        r"(?P<count>\d{1,3}) day later",
    ],
    "weekday": [
        rf"{_ON}(?P<week>next week|week later) (?:on )?{_WEEKDAY}",
        rf"{_ON}{_WEEKDAY} (?P<week>next week|week later)",
        rf"{_ON}(?P<following>next) {_WEEKDAY}",
        rf"{_ON}{_WEEKDAY} (?P<following>later)",
        # شب جمعه is Thursday night to some and Friday night to others.
        rf"(?<!night ){_ON}(?:this )?{_WEEKDAY}(?: this week)?",
    ],
    "clock": [rf"{_AT}{clock}(?: oclock)?(?: (?P<half>am|pm))?" for clock in _CLOCKS],
    "part": ["(?:(?:in|at|around|for) )?(?:the )?(?P<part>morning|noon|afternoon|evening|night|midnight)"],
    "by": ["(?:by|till)(?= .)"],
    "arrive": ["arrive"],
    "leave": ["leave"],
}
_PATTERNS = [(kind, re.compile(form + "(?: |$)")) for kind, forms in _FORMS.items() for form in forms]

# Persian also writes 8:30 as ۸/۳۰. Alone that is a date, but not after these words.
_SLASHED_TIME = re.compile(r"\b((?:at|hour|today|tomorrow|overmorrow) \d\d?)/(00|15|30|45)(?= |$)")


def ways_to_cut(words: str) -> Iterator[Pieces]:
    """Each way in which all the words make pieces, the likeliest first."""
    return _cut(_SLASHED_TIME.sub(r"\1:\2", words), 0, {})


def _cut(words: str, start: int, found: Pieces) -> Iterator[Pieces]:
    if start == len(words):
        yield found
        return
    for kind, pattern in _PATTERNS:
        if kind not in found and (match := pattern.match(words, start)):
            piece = {name: value for name, value in match.groupdict().items() if value}
            yield from _cut(words, match.end(), found | {kind: piece})
