"""What each time in a text is for: leaving, arriving, or coming back."""

from dataclasses import replace
from datetime import UTC, timedelta
from itertools import takewhile

from bot.parsing.days import named_days
from bot.parsing.numbers import minutes_in
from bot.parsing.refusal import Reason, Unreadable
from bot.parsing.spans import DAYS, LOOSE, SINCE_VERB, TIME_CUE, TIMES, VERBS
from bot.parsing.when import Context, When, resolve, times_of_day
from bot.parsing.words import SENTENCE, STRANGE, Text, Word


def find_vague_return(text: Text, context: Context) -> bool:
    """Take out each part of the day that tells of the way back. Say whether the stay's end is left open."""
    is_vague = bool(text.all("allday"))
    for word in text.all(*DAYS):
        if _tells_of_return(text, word, context) and not _is_day_of_departure(text, word, context):
            after = takewhile(
                lambda w: w.meaning in ("at", "hour", "in", "CLOCK", "PART"), text.around(word)[1]
            )
            text.doubt(run := [word, *after])  # no stay lasts into another day
            text.join(run, STRANGE)
            is_vague = True
    for word in text.all("PART"):
        part, half = word.parts["part"], "am" if word.parts["part"] in ("morning", "midnight") else "pm"
        if clock := _find_clock_beside(text, word):
            if _role(text, clock, context) == "back":
                text.join([clock], "CLOCK", clock.parts | ({} if part == "night" else {"half": half}))
                text.join([word], STRANGE)
        elif _tells_of_return(text, word, context):
            is_a_time = part in ("noon", "midnight")
            text.join([word], "CLOCK" if is_a_time else STRANGE, {"hour": "12", "half": half, "role": "back"})
            is_vague = is_vague or not is_a_time
    return is_vague


def _is_day_of_departure(text: Text, day: Word, context: Context) -> bool:
    if others := [word for word in text.all(*DAYS) if word != day]:
        return any(word.parts == day.parts for word in others)
    today = context.site.day_of(context.now)
    leaves = context.site.day_of(context.time) if context.time else context.day or today
    try:
        return any(
            days[0] == leaves for days in named_days(text, today, leaves, context.site.service.horizon_days)
        )
    except Unreadable:
        return False


def _find_clock_beside(text: Text, part: Word) -> Word | None:
    before, after = (
        [w for w in words if w.meaning not in ("in", "at", "hour")] for words in text.around(part)
    )
    return next((word for word in (*before[-1:], *after[:1]) if word.meaning == "CLOCK"), None)


def _tells_of_return(text: Text, word: Word, context: Context) -> bool:
    """Tell whether a day, or a part of one, is that of the way back."""
    at = text.words.index(word)
    has_a_departure = context.time or any(w.meaning in (*TIMES, "now") for w in text.words[:at])
    is_cued = text.follows(word, "(?:back|stay|till)(?: in| at| by| on| till| around| DAY)*")
    is_cued = is_cued or (word.meaning == "PART" and text.precedes(word, "back|stay"))
    return (
        text.follows(word, "until(?: DAY)?") or context.asked == "stay" or bool(is_cued and has_a_departure)
    )


def read(text: Text, context: Context) -> tuple[When | None, tuple[int, ...]]:
    """Read when the ride is, and the times of day at which its stay may end."""
    by_role: dict[str, list[Word]] = {}
    for word in text.all(*TIMES):
        by_role.setdefault(_role(text, word, context), []).append(word)
    try:
        until = tuple(minute for word in by_role.pop("back", []) for minute in _until(text, word, context))
        if "leave" in by_role:
            by_role.pop("arrive", None)  # the offer shows when that departure arrives
        return _when(text, [word for words in by_role.values() for word in words], context), until
    except Unreadable as refusal:
        text.doubt(text.all(*TIMES, "now", "PART", *DAYS), refusal.reason)
        return None, ()


def _role(text: Text, word: Word, context: Context) -> str:
    """Return "leave", "arrive" or "back", by the nearest verb before it, or one that ends its clause."""
    if "role" in word.parts:
        return word.parts["role"]
    by = text.follows(word, f"(?:by|till){LOOSE}") or text.precedes(word, "by$")
    before = (verb for verb in VERBS if text.follows(word, verb + SINCE_VERB, SENTENCE))
    after = (
        v for v in VERBS if text.precedes(word, rf"(?!to)(?:(?!and|CLOCK)\S+ )*{v}(?!.* (?:CLOCK|STAY))")
    )
    verb = next(before, "") or next(after, "")
    second = context.time or text.all(*TIMES, "now", word.meaning)[0] != word
    if (verb in ("back", "stay") and second) or text.follows(word, f"until{LOOSE}"):
        return "back"
    if (verb == "stay" and by) or (context.asked == "stay" and verb not in ("arrive", "leave")):
        return "back"
    if text.follows(word, f"after{LOOSE}"):
        return "leave"
    going = text.follows(
        word, rf"(?:go(?! from)|(?:to|till) (?:PLACE|NAME)|PLACE PLACE){SINCE_VERB}", SENTENCE
    )
    # "A car from the depot by 9" speaks of the pickup.
    pickup = not verb and text.follows(word, f"(?:from|ride){SINCE_VERB} by{LOOSE}", SENTENCE)
    if verb in ("leave", "fetch") or pickup:
        return "arrive" if by and going else "leave"
    return "arrive" if by or verb == "arrive" else ""


def _until(text: Text, word: Word, context: Context) -> list[int]:
    """Read when the way back leaves. A bare "11:30" and "back by 11:30" are unclear, and give nothing."""
    unclear = context.asked == "stay" and not (
        text.follows(word, TIME_CUE + LOOSE) or text.quote(word).isalpha()
    )
    if unclear or word.meaning != "CLOCK" or text.follows(word, f"back by{LOOSE}"):
        text.doubt([word], Reason.TIME_OR_LENGTH)
        return []
    return times_of_day(word.parts)


def _when(text: Text, spans: list[Word], context: Context) -> When | None:
    spans = spans or text.all("now")[:1]
    if text.all("OTHER_DAY") and not text.all(*DAYS):
        return None
    if role := next((_role(text, word, context) for word in spans or text.all("PART", *DAYS)), ""):
        context = replace(context, arrive_by=role == "arrive")
    if len(spans) > 1:
        text.doubt(spans, Reason.CONTRADICTION)
    if len(spans) != 1:  # the day is kept
        return resolve(text, None, replace(context, time=None) if text.unread else context)
    [span], now = spans, context.now.astimezone(UTC)  # in a local zone, adding would move the wall clock
    if span.meaning != "CLOCK":
        if any(word.parts != {"word": "today"} for word in text.all(*DAYS)):
            raise Unreadable
        start = context.time if span.meaning == "SHIFT" and context.time else now
        minutes = minutes_in(span.parts) * (-1 if text.all("earlier") else 1)
        return When((start + timedelta(minutes=minutes),), (), context.arrive_by)
    when, other = resolve(text, span.parts, context), None
    if "h" in span.parts and len(text.words) == 1 and 1 <= int(span.parts["hour"]) <= 3:
        other = When((now + timedelta(minutes=minutes_in(span.parts)),))  # "1h30" may be in 90 minutes
    elif _may_end_in_a_party(span, context) and not text.all("PARTY"):
        text.doubt([span], Reason.MINUTES_OR_PARTY)
        other = resolve(text, {"hour": span.parts["hour"]}, context)
    return (
        replace(when, instants=tuple(sorted({*when.instants, *other.instants}))) if when and other else when
    )


def _may_end_in_a_party(clock: Word, context: Context) -> bool:
    most = min(context.site.limits.party, sum(vehicle.seats for vehicle in context.site.vehicles))
    two_numbers = clock.parts.keys() == {"hour", "spaced", "minute"}
    return context.about_places and two_numbers and 10 <= int(clock.parts["minute"]) <= most
