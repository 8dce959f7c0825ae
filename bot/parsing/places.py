"""The places in a text, and which end of the ride each one is.

A PLACE is a station, or a few to choose from. A NAME stands where a place would, but is no station's.
"""

import re
from dataclasses import replace
from itertools import takewhile

from bot.parsing.refusal import Reason
from bot.parsing.stations import Directory, StationMatch, one_of
from bot.parsing.words import SENTENCE, STRANGE, Text, Word

_MOST_WORDS_IN_A_NAME = 12
_FEW = r"(?: (?!PLACE|NAME|ride|leave|fetch|arrive|go)\S+){0,4}"
_BESIDE = {"origin": "from|between", "destination": "to|till"}
_BEFORE = {
    "destination": f"for|to _ at|go(?: me| we| _| is| to){{0,3}}(?: at)?|arrive{_FEW}",
    "origin": f"(?:leave|fetch){_FEW}|at|in",
}
_AFTER = {
    "origin": r"are|(?:\S+ )*(?:leave|fetch|from)(?: _| from| me| is)*$",
    "destination": r"(?:\S+ )*(?:go|arrive|to)(?: to| is)*$|(?:\S+ )*(?:go|arrive) _$",
}


def find_whole_names(text: Text, directory: Directory) -> None:
    """Mark the stations that are named in full. Do it first, since a name may hold "to" or a number."""
    words = text.words
    runs = [
        run
        for first in range(len(words))
        for last in range(first + 1, min(first + _MOST_WORDS_IN_A_NAME, len(words)) + 1)
        if directory.exact(text.quote(*(run := words[first:last])))
        and not (text.quote(*run) == "a" and text.precedes(run[0], r"(?!to\b)[a-z]{3,}"))
    ]
    cuts = [_apart(sorted(runs, key=lambda run: (-len(run), way * run[0].start))) for way in (1, -1)]
    for run, other in zip(cuts[0], cuts[len(cuts[0]) == len(cuts[1])], strict=True):  # "mill lane end"
        names = [name for each in (other, run) for name in directory.exact(text.quote(*each))]
        _mark(text, run, one_of(names, sure=True))


def _apart(runs: list[list[Word]]) -> list[list[Word]]:
    kept: list[list[Word]] = []
    for run in runs:
        if all(run[-1].end <= other[0].start or other[-1].end <= run[0].start for other in kept):
            kept.append(run)
    return sorted(kept, key=lambda run: run[0].start)


def _mark(text: Text, run: list[Word], match: StationMatch) -> None:
    text.join(run, "PLACE" if match.names else "NAME", dict.fromkeys(match.names, "sure" * match.sure))


def find_near_names(text: Text, directory: Directory) -> None:
    """Mark partial and misspelt station names. In prose they need a cue: "I plan to go" names no Plant."""
    prose = text.all("is", "ride", "go", "fetch")
    for word in list(text.words):
        if word not in text.words or not (run := _near_name_from(word, text, directory)):
            continue
        before, after = text.around(word)[0][-1:], text.around(run[-1])[1][:1]
        match = directory.match(text.quote(*run))
        cued = text.follows(word, "from|to|till|at|between|leave|go|arrive|fetch|PLACE(?: and)?")
        if text.follows(word, "is to") or (text.follows(word, "to") and text.precedes(run[-1], "to|back")):
            continue  # a verb: "to head back"
        if text.follows(word, "(?:PLACE|from|to) _") and not text.precedes(run[-1], "_|to|PLACE"):
            _mark(text, [*before, *run], StationMatch(match.names))  # "south depot"
        elif text.precedes(run[-1], STRANGE) and not directory.near(text.quote(*after)):
            if cued or len(text.words) == len(run) + 1:
                _mark(text, [*run, *after], StationMatch(match.names))  # "north harbour"
        elif cued or not prose or word == text.words[0]:
            _mark(text, run, replace(match, sure=match.sure and not text.follows(word, STRANGE)))


def _near_name_from(word: Word, text: Text, directory: Directory) -> list[Word]:
    clause = [word, *text.around(word)[1]] if re.fullmatch(r"_|PLACE|\d+", word.meaning) else []
    starts = (clause[: last + 1] for last in range(len(clause)))
    run = max(takewhile(lambda run: directory.near(text.quote(*run)), starts), key=len, default=[])
    if all(each.meaning != STRANGE for each in run):
        return []
    ordinal = text.precedes(run[-1], r"\d+ th")
    if text.precedes(run[-1], r"\d+") and directory.takes_number(text.quote(*run), ordinal):
        return clause[: len(run) + 1 + ordinal]  # "gate 3" is not Gate 2 at three
    return run[:-1] if run[-1].meaning in ("at", "to", "and", "of") else run


def _find_other_names(text: Text, directory: Directory, wanted: bool) -> None:
    for word in text.all(STRANGE):
        if word in text.words:
            run = [word, *takewhile(lambda each: each.meaning == STRANGE, text.around(word)[1])]
            cued = text.follows(word, "from|between|(?:^|PLACE |NAME |go |(?<!of )ride )to")
            verb = len(run) > 3 or text.precedes(run[-1], "me|we|ride|fetch|between")  # "to bring me"
            verb = verb or (text.follows(word, "to") and text.precedes(run[-1], "to"))  # "to come to"
            terse = len(text.all(STRANGE, "is", "PLACE")) == 2 and text.follows(word, "^PLACE")
            if (cued and not verb) or terse or (wanted and run == text.words):
                _mark(text, run, StationMatch(directory.match(text.quote(*run)).names))


def read_ends(text: Text, directory: Directory, asked: str) -> dict[str, StationMatch]:
    """Decide which place is the origin, the destination and the final stop.

    Places without a cue take the open ends in order. One alone is the end that was asked for.
    """
    _find_other_names(text, directory, wanted=asked in ("origin", "destination", "final"))
    places, found = text.all("PLACE", "NAME"), dict[str, list[Word]]()
    for place in places:
        role = _role(text, place, alone=len(places) == 1)
        if text.follows(place, "(?:back|KIND) to") and ("destination" in found or len(found.get("", ())) > 1):
            role = "final"
        again = any(each.parts == place.parts for each in places[: places.index(place)] if each.parts)
        if not again or text.follows(place, "PLACE|to|from"):
            found.setdefault(role, []).append(place)
    spare = found.pop("", [])
    if len(places) == 1 and spare and not asked:  # it may be either end
        return dict.fromkeys(_BESIDE, StationMatch(tuple(spare[0].parts)))
    for role in _BESIDE if len(places) > 1 or asked == "origin" else ["destination"]:
        if spare and role not in found:
            found[role] = [spare.pop(0)]
    if third := [place for place in spare if any(place.parts.values())]:
        text.doubt(third)
    if asked == "final" and found.keys() == {"destination"}:
        found["final"] = found.pop("destination")
    return {role: _stations(text, spans) for role, spans in found.items()}


def _role(text: Text, place: Word, alone: bool) -> str:
    if text.precedes(place, "(?:to|and) (?:fetch|go) (?:me|we)") and text.follows(place, "_ to"):
        return "origin"  # "come to the depot and take me home"
    for role, cue in _BESIDE.items():
        if text.follows(place, cue, SENTENCE):
            return role
    if text.precedes(place, "(?:to |till )?PLACE"):
        return ""
    roles = [role for role, cue in _BEFORE.items() if text.follows(place, cue)]
    if alone:
        roles += [role for role, cue in _AFTER.items() if text.precedes(place, cue)]
        roles += [role for role, cue in _BESIDE.items() if text.follows(place, f"(?:{cue})(?: _| is){{1,3}}")]
    return next(iter(roles), "")


def _stations(text: Text, places: list[Word]) -> StationMatch:
    """Match the places given for one end of the ride. If there are several, the match is not sure."""
    if not any(place.parts for place in places):
        text.doubt(places[:1], Reason.NO_SUCH_STATION)
    sure = [name for place in places for name, is_sure in place.parts.items() if is_sure]
    return one_of(sure or (name for place in places for name in place.parts), bool(sure))
