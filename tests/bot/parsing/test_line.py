"""Typed on Sunday 20 December 2026 at 10:15. A row is origin | destination | when | party."""

from itertools import permutations

import pytest

from bot.parsing import Reason, read_line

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
    ("S1 S2 tomorow 9", "S1 | S2 | - | -", "tomorow 9", Reason.NOT_UNDERSTOOD),
    ("S1 tomorow 9", "S1 | - | - | -", "tomorow 9", Reason.NOT_UNDERSTOOD),
    ("S1 depot tomorow 9", "S1 | North depot | - | -", "tomorow 9", Reason.NOT_UNDERSTOOD),
    ("S1 S2 Soonish 3 people", "S1 | S2 | - | 3", "Soonish", Reason.NOT_UNDERSTOOD),
    ("S1 S2 S3 tomorrow 9", "S1 | S2 | - | -", "S3 tomorrow 9", Reason.NOT_UNDERSTOOD),
    ("S1 S2 9:00 -2", "S1 | S2 | - | -", "9:00 -2", Reason.NOT_UNDERSTOOD),
    ("S1 S2 tomorrow 25:00 2", "S1 | S2 | - | 2", "tomorrow 25:00", Reason.NO_SUCH_TIME),
    ("S1 S2 ۳۱ دی", "S1 | S2 | - | -", "۳۱ دی", Reason.NO_SUCH_DATE),
    ("S1 S6 31 feb 9", "S1 | S1? | - | -", "31 feb 9", Reason.NO_SUCH_DATE),
    ("S1 S2 or head office", "S1 | S2 | - | -", "or head office", Reason.NOT_UNDERSTOOD),
    ("S1 S2 for 2 tomorrow 9", "S1 | S2 | - | -", "for 2 tomorrow 9", Reason.NOT_UNDERSTOOD),
    ("S1 Mars tomorrow 9", "S1 | ? | 12-21 09:00 | -", "Mars", Reason.NO_SUCH_STATION),
    ("from Mars to S2", "? | S2 | - | -", "Mars", Reason.NO_SUCH_STATION),
    ("S1 S2 tomorrow 9 10", "S1 | S2 | 12-21 09:00 or 12-21 09:10 | -", "10", Reason.MINUTES_OR_PARTY),
]


@pytest.fixture
def row(site, show):
    def station(match):
        return match and "".join(match.names[:1]) + ("" if match.sure else "?")

    def row(line):
        cells = (
            station(line.origin),
            station(line.destination),
            line.when and show(line.when, site),
            line.party,
        )
        return " | ".join("-" if cell is None else str(cell) for cell in cells)

    return row


@pytest.mark.parametrize(("text", "expected"), UNDERSTOOD.items())
def test_a_line_gives_all_that_it_names(text, expected, site, now, row):
    line = read_line(text, site, now)
    assert (row(line), line.unread, line.reason) == (expected, "", None)


@pytest.mark.parametrize(("text", "expected", "unread", "reason"), PARTLY_UNDERSTOOD)
def test_what_is_not_understood_comes_back_as_typed(text, expected, unread, reason, site, now, row):
    line = read_line(text, site, now)
    assert (row(line), line.unread, line.reason) == (expected, unread, reason)


def test_any_two_whole_names_need_nothing_between_them(site, now, row):
    for origin, destination in permutations([station.name for station in site.stations], 2):
        line = read_line(f"{origin} {destination} 9 2", site, now)
        assert row(line) == f"{origin} | {destination} | 12-21 09:00 | 2"


def test_a_line_that_cuts_in_two_ways_is_asked_about(make_site, now):
    site = make_site({"Mill": [], "Mill Lane": [], "Lane End": [], "End": []})
    line = read_line("mill lane end 11", site, now)
    assert (line.origin.names, line.origin.sure) == (("Mill", "Mill Lane"), False)
    assert (line.destination.names, line.destination.sure) == (("Lane End", "End"), False)
