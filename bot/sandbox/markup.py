"""Message text as Telegram reads it: its dialect of HTML, and the characters that it strips."""

import re
from itertools import groupby
from typing import NamedTuple

from bot.sandbox.errors import Malformed

STYLES = {
    **dict.fromkeys(["b", "strong"], "bold"),
    **dict.fromkeys(["i", "em"], "italic"),
    **dict.fromkeys(["u", "ins"], "underline"),
    **dict.fromkeys(["s", "strike", "del"], "strikethrough"),
    **dict.fromkeys(["span", "tg-spoiler"], "spoiler"),
    "a": "text_link",
    "code": "code",
    "pre": "pre",
    "blockquote": "blockquote",
}
NAMED_CHARACTERS = {"lt": "<", "gt": ">", "amp": "&", "quot": '"'}

_TOKEN = re.compile(
    r"""(?P<text>[^<]+)
      | </(?P<end>[^\s>]*)\s*>
      | <(?P<start>[^\s>]*)(?P<attributes>(?:"[^"]*"|'[^']*'|[^>"'])*)(?P<closed>>?)""",
    re.VERBOSE,
)
_ATTRIBUTE = re.compile(r"""([\w-]+)\s*=\s*("[^"]*"|'[^']*'|[\w.-]+)""")
_REFERENCE = re.compile(r"&(?:(lt|gt|amp|quot)(?![A-Za-z])|#([0-9]{1,7})|#x([0-9A-Fa-f]{1,6}));?")
_CONTROL = re.compile(r"[\x00-\x09\x0b\x0c\x0e-\x1f]")
_DROPPED = re.compile(r"[\r\u2028-\u202e\u030a\u0333\u033f]")
_REPEATED_MARK = re.compile(r"[\u200e\u200f](?=[\u200e\u200f])")


class Span(NamedTuple):
    """A stretch of text in one style. The styles have the names of Telegram's entity types."""

    text: str
    styles: tuple[str, ...] = ()
    url: str | None = None


class _Tag(NamedTuple):
    name: str
    url: str | None


def utf16_length(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def clean(text: str) -> str:
    """Controls become spaces, bidi overrides go, and of a run of direction marks only the last counts."""
    return _REPEATED_MARK.sub("\u200c", _DROPPED.sub("", _CONTROL.sub(" ", text)))


def parse(html: str) -> tuple[Span, ...]:
    """The text in a canonical form, so that two spellings of one message compare equal."""
    spans: list[Span] = []
    tags: list[_Tag] = []
    for token in _TOKEN.finditer(html):
        if token["text"]:
            styles = tuple(sorted({STYLES[tag.name] for tag in tags}))
            url = next((tag.url for tag in tags if tag.url), None)
            spans.append(Span(clean(_unescape(token["text"])), styles, url))
        elif token["end"] is None:
            tags.append(_open(token))
        else:
            _close(token, tags)
    if tags:
        raise Malformed(
            f"can't parse entities: Can't find end tag corresponding to start tag \"{tags[-1].name}\""
        )
    return _merge(_trim(spans))


def _open(token: re.Match[str]) -> _Tag:
    name = token["start"].lower()
    if name not in STYLES:
        raise _broken(token, f'Unsupported start tag "{name}"')
    if not token["closed"]:
        raise _broken(token, "Unclosed start tag")
    attributes = {key: value.strip("\"'") for key, value in _ATTRIBUTE.findall(token["attributes"])}
    if name == "span" and attributes.get("class") != "tg-spoiler":
        raise _broken(token, 'Tag "span" must have class "tg-spoiler"')
    return _Tag(name, _unescape(attributes.get("href", "")) if name == "a" else None)


def _close(token: re.Match[str], tags: list[_Tag]) -> None:
    if not tags:
        raise _broken(token, "Unexpected end tag")
    expected, found = tags.pop().name, token["end"].lower()
    if found not in (expected, ""):
        raise _broken(token, "Unmatched end tag", f', expected "</{expected}>", found "</{found}>"')


def _broken(token: re.Match[str], fault: str, detail: str = "") -> Malformed:
    offset = len(token.string[: token.start()].encode())
    return Malformed(f"can't parse entities: {fault} at byte offset {offset}{detail}")


def _unescape(text: str) -> str:
    """Unlike a browser, Telegram knows four names only, and shows `&nbsp;` as it was typed."""

    def character(reference: re.Match[str]) -> str:
        name, decimal, hexadecimal = reference.groups()
        if name:
            return NAMED_CHARACTERS[name]
        code = int(decimal) if decimal else int(hexadecimal, 16)
        return chr(code) if 0 < code < 0x10FFFF else reference[0]

    return _REFERENCE.sub(character, text)


def _trim(spans: list[Span]) -> list[Span]:
    inked = [index for index, span in enumerate(spans) if span.text.strip(" \n")]
    if not inked:
        return []
    spans = spans[inked[0] : inked[-1] + 1]
    spans[0] = spans[0]._replace(text=spans[0].text.lstrip(" \n"))
    spans[-1] = spans[-1]._replace(text=spans[-1].text.rstrip(" \n"))
    return spans


def _merge(spans: list[Span]) -> tuple[Span, ...]:
    runs = groupby(spans, lambda span: (span.styles, span.url))
    return tuple(Span("".join(span.text for span in run), *look) for look, run in runs)
