"""Whatever is typed, a parser gives a value or refuses."""

from contextlib import suppress
from datetime import UTC, date, datetime

from hypothesis import given, settings
from hypothesis import strategies as st

from bot import parsing
from bot.parsing.vocabulary import SPELLINGS

numbers = st.one_of(st.integers(0, 32), st.integers(0, 9999), st.integers()).map(str)
words = st.one_of(
    numbers,
    st.builds(str.join, st.sampled_from(":./-"), st.lists(numbers, min_size=2, max_size=3)),
    st.sampled_from([spelling for spelling, meaning in SPELLINGS.items() if not meaning[:1].isdecimal()]),
    st.sampled_from(
        ["S1", "gate", "head office", "کارخانه", "from", "to", "->", '"', ",", "-", "½", "\u200c"]
    ),
)
texts = st.one_of(st.text(), st.lists(words, max_size=3).map(" ".join), st.lists(words).map(" ".join))
instants = st.datetimes(datetime(2020, 1, 1), datetime(2090, 1, 1), timezones=st.just(UTC))
quick = settings(max_examples=60, deadline=None)


@quick
@given(texts, instants, st.none() | st.dates(date(2020, 1, 1), date(2090, 1, 1)))
def test_a_when_holds_either_utc_instants_or_days(site, text, instant, day):
    with suppress(parsing.Unreadable):
        when = parsing.read_when(text, site, instant, day)
        assert bool(when.instants) != bool(when.days)
        assert all(each.tzinfo is UTC for each in when.instants)


@quick
@given(texts)
def test_a_short_answer_is_a_value_or_a_refusal(text):
    for read in (parsing.read_minutes, parsing.read_party):
        with suppress(parsing.Unreadable):
            assert read(text) >= 0
    with suppress(parsing.Unreadable):
        assert parsing.read_trip_kind(text) in ("one_way", "round_trip")


@quick
@given(texts)
def test_a_sure_match_is_one_real_station(site, text):
    match = parsing.match_stations(text, site)
    assert set(match.names) <= {station.name for station in site.stations}
    assert len(match.names) == 1 or not match.sure


@quick
@given(texts)
def test_a_line_never_raises_and_gives_a_reason_for_what_it_leaves(site, now, text):
    line = parsing.read_line(text, site, now)
    assert bool(line.unread) == bool(line.reason)


@quick
@given(st.lists(words, max_size=3), st.lists(words, max_size=3))
def test_an_unknown_word_is_never_dropped(site, now, before, after):
    text = " ".join([*before, "qqq", *after])
    with suppress(parsing.Unreadable):
        raise AssertionError(parsing.read_when(text, site, now))
    assert "qqq" in parsing.read_line(f"S1 S2 {text}", site, now).unread
