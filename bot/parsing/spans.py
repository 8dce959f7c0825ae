"""The forms of days, times, counts and lengths. They are looked for in this order, anywhere in a text."""

from itertools import takewhile

from bot.parsing.vocabulary import GREGORIAN_MONTHS, JALALI_MONTHS, WEEKDAYS
from bot.parsing.words import SENTENCE, STRANGE, Text, Word
from core.text import fold

DAYS = ("DATE", "DAY", "WEEKDAY")
TIMES = ("CLOCK", "DELAY", "SHIFT")
VERBS = ("leave", "fetch", "arrive", "back", "stay")
TIME_CUE = "(?:at|by|till|until|after|leave|arrive)"
LOOSE = "(?: (?:at|on|around|hour|DAY|DATE|WEEKDAY|PART))*"  # what may stand between a cue and its time
SINCE_VERB = rf"(?: (?!{'|'.join(VERBS)}|CLOCK|STAY)\S+)*"  # and between a verb and its time
_VALUES = ("PLACE", "CLOCK", "NUMBER", "PARTY", "MORE", "REPEAT", "LENGTH", "KIND", "PART", "now", *DAYS)

_WEEKDAY = f"(?P<weekday>{'|'.join(WEEKDAYS)})"
_ANY_WEEKDAY = f"(?:{'|'.join(WEEKDAYS)})"
_FURTHER_WEEKDAYS = f"(?: (?:and |to |till )?(?:every )?{_ANY_WEEKDAY})*"
_DAY = r"(?P<day>\d\d?)(?: n?th| om)?"
_GREGORIAN = f"(?!may (?:_|is|go))(?P<month>{'|'.join(GREGORIAN_MONTHS)})"  # "may I", and می‌خواهم
_JALALI = "|".join(JALALI_MONTHS)
_YEAR = r"(?: (?P<year>(?:19|20)\d\d))?"
_FRACTION = "(?P<fraction>half|1/2|quarter|1/4|3 quarter|3/4)"
_HOUR = r"(?P<hour>\d\d?)"
_HALF = r"(?: oclock| hour(?! \d)| h)?(?: (?P<half>am|pm|p))?"
_CUED = "(?<=at )|(?<=around )|(?<=hour )|(?<=by )|(?<=till )|(?<=until )|(?<=after )"
_MARKED = r"(?=\d+ (?:oclock|[ap]m|(?:in |at )?(?:morning|evening|night))|\d{3,4} h)"
_NO_RANGE = r"(?!10 to 1[12]|5 to (?:[6-9]|1\d)|\d+ to (?:1[3-9]|2\d))"  # "10 to 12" may be; "10 to 9" not
_NO_HOUR = rf"(?!(?:{_CUED}|(?<=h )|(?<=past ))\d+ \w+ \d\d?(?!\S))"  # "at 10 jan 6"
_PAST = f"(?:past|(?P<before>to)) (?:hour )?{_HOUR}{_HALF}"

_FORMS = [
    ("KIND", "(?P<one_way>single)|round|return$|and back(?! at| by| hour| after| in| around)"),
    ("back", "return"),
    (
        "REPEAT",
        rf"(?:every|weekly(?: on)?) (?P<days>{_ANY_WEEKDAY}{_FURTHER_WEEKDAYS})",
    ),
    ("REPEAT", "(?P<all>daily)|workdays|(?P<same>weekly)"),
    ("not", "every"),  # every hour, or every other day
    ("DATE", rf"{_NO_HOUR}{_DAY} (?:of )?{_GREGORIAN}(?! (?:2[5-9]|3[01])(?!\S)){_YEAR}"),  # 5 jan
    ("DATE", rf"{_GREGORIAN} {_DAY}{_YEAR}"),
    ("DATE", rf"{_DAY} (?:of )?(?P<month>{_JALALI})(?: month)?(?: (?P<year>1[34]\d\d))?"),
    ("DATE", r"(?P<day>\d\d?) (?P<ordinal>th|om|(?<=on \d )nth)(?! _)"),  # the 5th, but no 5th floor
    (STRANGE, r"\d+ nth"),  # first of all
    ("DAY", r"(?P<word>yesterday|today|tomorrow|overmorrow)|in (?P<count>\d{1,3}) day"),
    ("DAY", r"(?P<count>\d{1,3}) day (?:hence|(?P<later>later))"),
    ("CLOCK", rf"(?:{_CUED}|(?<=DAY )){_HOUR}/(?P<minute>00|15|30|45){_HALF}"),  # ساعت ۸/۳۰
    ("LENGTH", rf"{_HOUR}(?P<decimals>\.(?:\d|00|25|50|75)|/5) (?:hour|h)(?! \d)"),  # but not 1.30 hours
    ("LENGTH", rf"{_HOUR} (?:hour|h) and {_FRACTION}"),
    ("LONGER", r"(?P<count>\d{1,3}) (?:others|extra) (?P<unit>min|hour)"),  # 20 more minutes
    ("LENGTH", rf"(?:{_HOUR} )??(?:and )?{_FRACTION} (?:of )?(?:1 )?(?:hour|h)(?! \d)"),  # half an hour
    ("DATE", r"(?P<numbers>\d{1,4}(?P<sign>[./-])\d\d?(?P=sign)\d{1,4})"),
    ("DATE", r"(?P<numbers>\d\d?/\d\d?|(?:2[5-9]|3[01])[.-](?:0?[1-9]|1[0-2]))"),  # 10.12 is a time
    ("WEEKDAY", rf"(?P<week>next week|week later|week hence) (?:on )?{_WEEKDAY}"),
    ("WEEKDAY", rf"(?P<following>next) {_WEEKDAY}"),
    ("WEEKDAY", rf"{_WEEKDAY} (?:(?P<week>next week|week later|week hence)|(?P<following>later|hence))"),
    ("WEEKDAY", rf"(?<!night ){_WEEKDAY}"),  # شب جمعه is Thursday night to some and Friday night to others
    (
        "MORE",
        r"(?<!me )(?<!with )(?<!and )(?:plus|adding|(?P<fewer>minus)) "
        r"(?P<count>\d\d?)(?: people| others)*(?! min| hour| h\b)",
    ),
    (
        "PARTY",
        r"(?:me and|me plus|(?:me and|with|and) adding"
        r"|(?:with|and)(?= \d+ (?:others|people (?:hence|others)))) "
        r"(?P<others>\d\d?)(?: people| others| hence)*",
    ),
    ("MORE", r"(?P<count>\d\d?) people (?:also )?(?P<fewer>less|fewer)"),
    (
        "MORE",
        r"(?P<count>\d\d?) (?:(?:others|extra) people|people (?:others|extra|hence|also)|(?:others|extra)$)",
    ),
    ("MORE", r"(?P<count>\d\d?) (?:people )?(?P<fewer>fewer)(?: people|$)"),
    ("PARTY", r"(?<!hour )(?P<count>\d{1,9})(?: till)?(?: people| x(?! \d\d?\b)|(?<=till)(?= are| KIND|$))"),
    ("PARTY", "just (?:for )?me(?! and| with)|(?:me )?alone|^(?:for )?me$"),
    ("DOUBT", r"between (?:hour )?\S*\d(?: [ap]m)? and (?:hour )?\S*\d(?: [ap]m)?"),
    ("CLOCK", rf"{_NO_RANGE}(?P<offset>half|quarter|5|10|15|20|25) {_PAST}"),  # quarter to 9
    ("CLOCK", rf"(?P<offset>[1-5]?\d) min {_PAST}"),
    ("CLOCK", rf"{_HOUR} (?P<offset>quarter|[1-5]?\d)(?: min)? (?P<before>less)"),  # ۹ ربع کم
    ("CLOCK", rf"{_HOUR} and (?P<offset>half|quarter|[1-5]?\d)(?: min)?{_HALF}"),  # ۸ و نیم
    ("LENGTH", rf"{_HOUR} (?:hour|(?P<h>h)) (?:and )?(?P<minute>[0-5]\d|\d(?= min))(?: min)?{_HALF}"),  # 9h30
    ("LENGTH", rf"(?<!hour ){_HOUR} (?:hour(?! \d\d?(?!\S))|(?P<h>h)){_HALF}"),
    ("LENGTH", rf"(?<=in ){_HOUR} hour|(?P<minute>\d{{1,5}}) min|(?P<fraction>quarter|3 quarter)"),
    ("CLOCK", rf"{_HOUR}(?:[:.]|-(?=00|30|45))(?P<minute>\d\d)(?::00)?{_HALF}"),  # 10-15 may be a range
    ("CLOCK", rf"(?![1-6] 10 am|\d+ 1[12] [ap]m){_HOUR}(?P<spaced> )(?P<minute>[0-5]\d){_HALF}"),  # 9 30
    ("CLOCK", rf"(?:{_CUED}|{_MARKED})(?P<hour>\d{{1,4}})(?! th){_HALF}"),  # at 9, 930am
    ("NUMBER", r"(?P<hour>\d{1,9})(?: (?P<half>p))?"),
    ("PART", "(?P<part>morning|noon|afternoon|evening|night|midnight)"),
    ("DOUBT", "(?:CLOCK|NUMBER) (?:to|till|or) (?:hour )?(?:CLOCK|NUMBER|PARTY|LENGTH)(?! stay)"),
    ("DOUBT", "PLACE or PLACE"),
    ("OTHER_DAY", rf"(?:next )?(?:week|month)|(?!may){_GREGORIAN}|{_JALALI}|{_WEEKDAY}|\S*\d"),
]


def read_spans(typed: str) -> Text:
    """Read a text in which no station is expected."""
    text = Text(typed)
    text.translate()
    find_spans(text)
    return text


def find_spans(text: Text, at_offer: bool = False) -> None:
    """Join words into spans, such as times, dates and lengths.

    What could change the meaning becomes a DOUBT, or an OTHER_DAY if it may have named the day.
    """
    for word in text.all("9"):
        if fold(text.quote(word)) == "نه" and not _is_nine(text, word, at_offer):
            text.join([word], "not" if text.around(word)[0] else "no")
    for word in text.all("now"):
        opens = fold(text.quote(word)) == "now" and not text.around(word)[0]
        if opens and text.precedes(word, "is|ride", SENTENCE):  # "Now, I need a car"
            text.join([word], STRANGE)
    for kind, form in _FORMS:
        text.find(kind, form)
    while negations := text.all("not"):
        before, after = text.around(negation := negations[0])
        in_reach = [*takewhile(lambda word: word.meaning != "but", after), *reversed(before[-2:])]
        denied = next((word for word in in_reach if word.meaning in _VALUES), negation)
        first, last = sorted(map(text.words.index, (denied, negation)))
        kind = "OTHER_DAY" if denied.meaning in DAYS else "DOUBT" if first < last else "DENIAL"
        text.join(text.words[first : last + 1], kind)


def _is_nine(text: Text, word: Word, at_offer: bool) -> bool:
    """Tell whether نه means "nine" here. It also means "no"."""
    counts = text.precedes(word, r"and|people|min|quarter|morning|night|hour(?! \d)")
    if counts or text.follows(word, "hour|to|till|by|after|around|and"):
        return True
    if at_offer or text.follows(word, "no|_|is|but") or text.precedes(word, "PLACE|from|to|hour"):
        return False
    return word == text.words[-1] or all(text.around(word))
