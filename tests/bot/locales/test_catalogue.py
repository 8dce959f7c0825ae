"""The Persian catalogue against the source."""

import re

import pytest
from babel.messages.pofile import read_po

from bot.locales import LOCALES, source_messages


@pytest.fixture(scope="module")
def persian():
    with (LOCALES / "fa.po").open("rb") as file:
        return [message for message in read_po(file) if message.id]


def forms(text):
    return [text] if isinstance(text, str) else text


def test_the_catalogue_has_exactly_the_source_s_messages(persian):
    assert {m.id for m in persian} == {m.id for m in source_messages() if m.id}, "run `make messages`"


def test_every_message_is_translated(persian):
    assert [m.id for m in persian if m.fuzzy or not all(forms(m.string))] == []


def test_placeholders_and_tags_match(persian):
    def fixed_parts(text):
        return sorted(re.findall(r"\{[^}]*\}|</?\w+", text))

    assert [
        m.id for m in persian for text in forms(m.string) if fixed_parts(text) != fixed_parts(forms(m.id)[-1])
    ] == []
