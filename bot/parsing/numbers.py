"""What a bare number or a length of time stands for."""

import re

from bot.parsing.refusal import Reason
from bot.parsing.spans import DAYS, LOOSE, SINCE_VERB, TIME_CUE, TIMES
from bot.parsing.when import FRACTIONS, Context
from bot.parsing.words import STRANGE, Parts, Text, Word
from core.text import fold

_FIRST_HOUR = 7  # "14 hrs" is a time of day, and "2 hrs" is a length
_CHANGES_OF_STAY = ("LONGER", "longer|extra|others|adding|plus"), ("SHORTER", "shorter|fewer|minus")
_MOST_HOURS = 9  # a stay of "2" may be hours, and one of "45" cannot


def settle(text: Text, context: Context) -> None:
    if context.asked == "stay":
        clocks_as_lengths(text)
    for word in text.all("LENGTH"):
        text.join([word], _kind_of_length(text, word, context), word.parts)
    for word in sorted(text.all("NUMBER"), key=lambda word: len(word.parts["hour"]) < 3):  # "0930" first
        text.join([word], _kind_of_number(text, word, context), word.parts)
    for word in text.all("OTHER_DAY", "DOUBT"):
        text.doubt([word])


def clocks_as_lengths(text: Text) -> None:
    """Mark times such as "1:30" as lengths. From "6:00" on, they stay times of day."""
    for word in text.all("CLOCK"):
        length = re.fullmatch(r"0?(?P<hour>[0-5]):(?P<minute>[0-5]\d)(?: \D+)?", fold(text.quote(word)))
        if length and not (text.follows(word, TIME_CUE + LOOSE) or "half" in word.parts):
            text.join([word], "LENGTH", length.groupdict())


def _kind_of_length(text: Text, word: Word, context: Context) -> str:
    """Classify a length: a STAY, LONGER, SHORTER, a DELAY from now, a SHIFT, or a CLOCK such as "9h30"."""
    is_a_shift = text.precedes(word, "later|earlier")  # another 10 minutes later
    if is_a_shift and context.has_stay and text.all("back") and not text.all("leave", "PLACE"):
        return "LONGER" if text.precedes(word, "later") else "SHORTER"  # back half an hour later
    for kind, words in () if is_a_shift else _CHANGES_OF_STAY:
        if text.precedes(word, f"(?:{words})(?! people)") or text.follows(word, f"(?:{words})(?: by)?"):
            return kind
    hours = minutes_in(word.parts) // 60
    moved = text.precedes(word, "later|earlier") or text.follows(word, "(?:later|earlier) by")
    delayed = moved or text.follows(word, "in(?: around)?") or text.precedes(word, "hence")
    delayed = delayed or (text.follows(word, "after") and hours < _FIRST_HOUR)
    clock = not delayed and ("h" in word.parts or (word.parts.keys() == {"hour"} and hours >= _FIRST_HOUR))
    staying = "stay|back|KIND" if context.time or text.all("CLOCK", "NUMBER") else "stay"
    if clock and text.follows(word, TIME_CUE + LOOSE):
        return "CLOCK"
    if context.asked == "stay" or text.follows(word, f"(?:{staying}){SINCE_VERB}"):
        return "STAY"
    if text.precedes(word, "(?:_ |at |PLACE )*stay|later back") or (
        text.follows(word, "for") and not delayed
    ):
        return "STAY"
    if moved and (context.time or text.all("earlier")):
        return "SHIFT" if context.time else "DOUBT"
    in_prose = text.precedes(word, STRANGE) or text.follows(word, STRANGE)  # "running 10 min late"
    return "CLOCK" if clock else "DELAY" if delayed or not (context.time or in_prose) else "DOUBT"


def _kind_of_number(text: Text, word: Word, context: Context) -> str:
    """Classify a bare number. It answers the question; or else the first is the hour, the next the party."""
    number = int(word.parts["hour"])
    if (
        text.follows(word, "(?:for|we|x)(?: is| just)*")
        and number < 100
        and context.asked not in ("when", "stay")
    ):
        return "PARTY"
    if text.follows(word, "(?<!CLOCK )(?:leave|arrive)|back") or text.precedes(word, "until|(?:and )?back"):
        return "CLOCK"
    counts_things = text.precedes(word, "_|ride|others|day|th|om") or text.follows(word, "in")
    stray = counts_things or (text.follows(word, STRANGE) and context.about_places)
    if stray and not (text.follows(word, "|".join(DAYS)) and number >= _FIRST_HOUR):
        return STRANGE if number == 1 and not text.quote(word).isdecimal() else "DOUBT"  # یه ماشین
    if context.asked == "stay" or text.follows(word, "stay"):
        return "BARE_STAY"
    wanted = context.asked == "party" and not text.all("PARTY", *DAYS)
    return "PARTY" if wanted or text.all(*TIMES, "now") else "CLOCK"


def minutes_in(length: Parts) -> int:
    hours = float(length.get("hour", "0") + length.get("decimals", "").replace("/", "."))
    return round(hours * 60) + int(length.get("minute", 0)) + FRACTIONS.get(length.get("fraction", ""), 0)


def count_more_people(text: Text) -> int:
    """Count those who come besides, or with a minus those who drop out."""
    return sum(int(word.parts["count"]) * (-1 if "fewer" in word.parts else 1) for word in text.all("MORE"))


def count_minutes_longer(text: Text) -> int:
    """Count the minutes by which the stay is to be longer, or with a minus shorter."""
    total = 0
    for word in text.all("LONGER", "SHORTER"):
        unit = {"min": "minute", "hour": "hour"}.get(word.parts.get("unit", ""))
        minutes = minutes_in({unit: word.parts["count"]} if unit else word.parts)
        total += minutes if word.meaning == "LONGER" else -minutes
    return total


def party(text: Text) -> int | None:
    counts = [word.parts for word in text.all("PARTY")]
    sizes = {int(each.get("count") or each.get("hour") or int(each.get("others", 0)) + 1) for each in counts}
    if len(sizes) > 1:
        text.doubt(text.all("PARTY"), Reason.CONTRADICTION)
    return sizes.pop() if len(sizes) == 1 else None


def stay(text: Text) -> tuple[int, ...]:
    bare = [int(word.parts["hour"]) for word in text.all("BARE_STAY")]
    hours = [number * 60 for number in bare if number <= _MOST_HOURS]
    return tuple(sorted({*bare, *hours, *(minutes_in(word.parts) for word in text.all("STAY"))}))
