"""Typed on Sunday 20 December 2026 at 10:15. A row is origin | destination | when | party.

The sentences, in both languages, are model-written.
"""

from itertools import permutations

import pytest

from bot.parsing import Context, Reason, read_line

UNDERSTOOD = {
    "": "- | - | - | -",
    "S1": "S1 | - | - | -",
    "s1 s2": "S1 | S2 | - | -",
    "to hq": "- | Head office | - | -",
    "tomorrow 9": "- | - | 12-21 09:00 | -",
    "S1 sun 14:00": "S1 | - | 12-20 14:00 | -",
    "S1 S2 tomorrow": "S1 | S2 | 12-21 | -",
    "S1 S2 tomorrow 09:00 2": "S1 | S2 | 12-21 09:00 | 2",
    "S1 S2 tomorrow 9 2": "S1 | S2 | 12-21 09:00 | 2",
    "S1 S2 tomorrow 9 30": "S1 | S2 | 12-21 09:30 | -",
    "S1 S2 tomorrow 9 05": "S1 | S2 | 12-21 09:05 | -",
    "S1 S2 tomorrow 9 30 2": "S1 | S2 | 12-21 09:30 | 2",
    "S1 S2 tomorrow 9:00 30": "S1 | S2 | 12-21 09:00 | 30",
    "S1 S2 tomorrow 9 12 people": "S1 | S2 | 12-21 09:00 | 12",
    "S1 S2 tomorrow 2": "S1 | S2 | 12-21 14:00 | -",
    "S1 S2 tomorrow for 2": "S1 | S2 | 12-21 | 2",
    "S1 S2 8.30 2": "S1 | S2 | 12-21 08:30 | 2",
    "S1 S2 ۱۰/۵ ساعت ۹": "S1 | S2 | 12-26 09:00 | -",
    "S1 S2 now 4": "S1 | S2 | 12-20 10:15 | 4",
    "S1 S2 in 1 hour 2": "S1 | S2 | 12-20 11:15 | 2",
    "S1 S2 2026-12-25 09:30 3": "S1 | S2 | 12-25 09:30 | 3",
    "S1 S2 25 dec 9 2": "S1 | S2 | 12-25 09:00 | 2",
    "S1 S2 3 people tomorrow 9": "S1 | S2 | 12-21 09:00 | 3",
    "S1 S2 just me": "S1 | S2 | - | 1",
    "S1 to S2 quarter to 9": "S1 | S2 | 12-21 08:45 | -",
    "S1 S2 by 9 two": "S1 | S2 | by 12-21 09:00 | 2",
    "S1,S2,9:00,2": "S1 | S2 | 12-21 09:00 | 2",
    "S1->S2 9am": "S1 | S2 | 12-21 09:00 | -",
    "S1-S2 - tomorrow 9am": "S1 | S2 | 12-21 09:00 | -",
    "hq → depot noon": "Head office | North depot | 12-20 12:00 | -",
    "hq ← depot": "North depot | Head office | - | -",
    '"head office" “north depot” 11': "Head office | North depot | 12-20 11:00 | -",
    "head office to north depot 9am 3 people": "Head office | North depot | 12-21 09:00 | 3",
    "hed ofice nort depot 9am": "Head office | North depot | 12-21 09:00 | -",
    "to S2 from S1 at 11": "S1 | S2 | 12-20 11:00 | -",
    "tomorrow at 9 from S1 to S2 for 2": "S1 | S2 | 12-21 09:00 | 2",
    "road to nowhere to gate 2 2 2": "Road to Nowhere | Gate 2 | 12-20 14:00 | 2",
    "elm at 4th 4th at oak at 4": "Elm at 4th | 4th at Oak | 12-20 16:00 | -",
    "union rail 2 elm 11": "Union Rail 2 (120 Oak) | Elm at 4th | 12-20 11:00 | -",
    "از دفتر مرکزی به کارخانه فردا ساعت ۸ دو نفر": "Head office | کارخانه | 12-21 08:00 | 2",
    "فردا ۸ و نیم از انبار تا کارخونه، ۳ نفر": "North depot | کارخانه | 12-21 08:30 | 3",
    "«دفتر مرکزی» ← کارخانه تا ساعت ۹": "Head office | کارخانه | by 12-21 09:00 | -",
    # The words around a place give its end of the ride.
    "pick me up at S2": "S2 | - | - | -",
    "مبدا: Factory": "کارخانه | - | - | -",
    "to the Factory": "- | کارخانه | - | -",
    "S2 <- S1": "S1 | S2 | - | -",
    "to: S2 time: 11:30 from: S1 people: 3": "S1 | S2 | 12-20 11:30 | 3",
    "S2 is my destination": "- | S2 | - | -",
    "drop me off at S2, I'm at S1": "S1 | S2 | - | -",
    "could a car come to S1 and take me to S2?": "S1 | S2 | - | -",
    "I plan to head back to S2": "- | S2 | - | -",
    "من الان کارخانه هستم، میخوام برم دفتر مرکزی": "کارخانه | Head office | 12-20 10:15 | -",
    "بیاید دنبالم کارخانه ساعت ۳": "کارخانه | - | 12-20 15:00 | -",
    # And those around a time say whether it is a deadline.
    "I must leave S1 by 16:45": "S1 | - | 12-20 16:45 | -",
    "a car from S1 by 11 please": "S1 | - | 12-20 11:00 | -",
    "a car from S1 to S2 by 11 please": "S1 | S2 | by 12-20 11:00 | -",
    "I have a meeting at S2 at 2": "- | S2 | by 12-20 14:00 | -",
    "leave S1 at 11 and arrive at S2 by 12": "S1 | S2 | 12-20 11:00 | -",
    "سلام وقت بخیر، من فردا ساعت ۸ و نیم باید کارخانه باشم": "- | کارخانه | by 12-21 08:30 | -",
    # Numbers, and words that only look like them.
    "S1 S2 25 dec 1400 x3": "S1 | S2 | 12-25 14:00 | 3",
    "S1 S2 at 10 dec 22": "S1 | S2 | 12-22 10:00 | -",
    "S1 S2 9 x3 return": "S1 | S2 | 12-21 09:00 | 3",
    "S1 S2 فردا نه ۲ رفت": "S1 | S2 | 12-21 09:00 | 2",
    "S1 S2 2 10am": "S1 | S2 | 12-21 10:00 | 2",
    "S1 S2 9 +1": "S1 | S2 | 12-21 09:00 | 2",
    "S1 S2 11:00 4p": "S1 | S2 | 12-20 11:00 | 4",
    "S1 S2 for 2 tomorow 9": "S1 | S2 | 12-21 09:00 | 2",
    "Now I need one to S2. May I leave at 11?": "- | S2 | 12-20 11:00 | -",
    "I don't mind which car, S1 to S2 with 2 colleagues": "S1 | S2 | - | 3",
    "به من یه ماشین بدید از انبار به کارخانه ساعت نه": "North depot | کارخانه | 12-21 09:00 | -",
    "ساعت ۹ می‌خوام برم انبار، دونفر": "- | North depot | 12-21 09:00 | 2",
    "نیمساعت دیگه از انبار به کارخانه سه نفریم": "North depot | کارخانه | 12-20 10:45 | 3",
    # A question mark is a station to ask about, shown by its best guess.
    "S1 S6 tomorrow 9 2": "S1 | S1? | 12-21 09:00 | 2",
    "S1 gate 3 tomorrow 9": "S1 | Gate 2? | 12-21 09:00 | -",
    "S1 elm at 5th 9": "S1 | Elm at 4th? | 12-21 09:00 | -",
    "S1 gate 3": "S1 | Gate 2? | - | -",
    "S1 south depot 11": "S1 | North depot? | 12-20 11:00 | -",
    "S1 north harbour 11": "S1 | North depot? | 12-20 11:00 | -",
    "union rail to S2 11": "Union Rail (Oak at 9th)? | S2 | 12-20 11:00 | -",
}

PARTLY_UNDERSTOOD = [
    ("S1 S2 S3 tomorrow 9", "S1 | S2 | 12-21 09:00 | -", "S3", Reason.NOT_UNDERSTOOD),
    ("S1 S2 9:00 -2", "S1 | S2 | - | -", "-2", Reason.NOT_UNDERSTOOD),
    ("S1 S2 tomorrow 10 to 12", "S1 | S2 | 12-21 | -", "10 to 12", Reason.NOT_UNDERSTOOD),
    ("S1 S2 between 9 and 10", "S1 | S2 | - | -", "between 9 and 10", Reason.NOT_UNDERSTOOD),
    ("S1 S2 next week at 9", "S1 | S2 | - | -", "next week", Reason.NOT_UNDERSTOOD),
    ("S1 S2 at 11 with 2 bags", "S1 | S2 | 12-20 11:00 | -", "2", Reason.NOT_UNDERSTOOD),
    ("to S2, but not from S1", "- | S2 | - | -", "not from S1", Reason.NOT_UNDERSTOOD),
    ("to S2, I can't leave at 11", "- | S2 | - | -", "can't leave at 11", Reason.NOT_UNDERSTOOD),
    (
        "از انبار به کارخانه، فردا نه، ساعت ۹",
        "North depot | کارخانه | - | -",
        "فردا نه",
        Reason.NOT_UNDERSTOOD,
    ),
    ("S1 S2 tomorrow 25:00 2", "S1 | S2 | - | 2", "tomorrow 25:00", Reason.NO_SUCH_TIME),
    ("S1 S2 ۳۱ دی", "S1 | S2 | - | -", "۳۱ دی", Reason.NO_SUCH_DATE),
    ("S1 S6 31 feb 9", "S1 | S1? | - | -", "31 feb 9", Reason.NO_SUCH_DATE),
    ("from S1 to S2 or head office", "S1 | - | - | -", "S2 or head office", Reason.NOT_UNDERSTOOD),
    ("S1 Mars tomorrow 9", "S1 | ? | 12-21 09:00 | -", "Mars", Reason.NO_SUCH_STATION),
    ("from Mars to S2", "? | S2 | - | -", "Mars", Reason.NO_SUCH_STATION),
    ("S1 S2 tomorrow 9 10", "S1 | S2 | 12-21 09:00 or 12-21 09:10 | -", "9 10", Reason.MINUTES_OR_PARTY),
]


@pytest.fixture
def row(site, show):
    def station(match):
        return match and "".join(match.names[:1]) + ("" if match.sure else "?")

    def row(line):
        cells = (
            station(line.places.get("origin")),
            station(line.places.get("destination")),
            line.when and show(line.when, site),
            1 + line.more_people if line.more_people else line.party,
        )
        return " | ".join("-" if cell is None else str(cell) for cell in cells)

    return row


@pytest.mark.parametrize(("text", "expected"), UNDERSTOOD.items())
def test_a_line_gives_all_that_it_names(text, expected, site, now, row):
    line = read_line(text, Context(site, now, "origin"))
    assert (row(line), line.unread, line.reason) == (expected, "", None)


@pytest.mark.parametrize(("text", "expected", "unread", "reason"), PARTLY_UNDERSTOOD)
def test_what_is_not_understood_comes_back_as_typed(text, expected, unread, reason, site, now, row):
    line = read_line(text, Context(site, now, "origin"))
    assert (row(line), line.unread, line.reason) == (expected, unread, reason)


def test_any_two_whole_names_need_nothing_between_them(site, now, row):
    for origin, destination in permutations([station.name for station in site.stations], 2):
        line = read_line(f"{origin} {destination} 9 2", Context(site, now, "origin"))
        assert row(line) == f"{origin} | {destination} | 12-21 09:00 | 2"


def test_a_line_that_cuts_in_two_ways_is_asked_about(make_site, now):
    site = make_site({"Mill": [], "Mill Lane": [], "Lane End": [], "End": []})
    line = read_line("mill lane end 11", Context(site, now, "origin"))
    assert (line.places.get("origin").names, line.places.get("origin").sure) == (("Mill", "Mill Lane"), False)
    assert (line.places.get("destination").names, line.places.get("destination").sure) == (
        ("Lane End", "End"),
        False,
    )
