"""What Telegram accepts in a call. Each function returns the checked value or raises `Malformed`."""

import re
import struct
from contextlib import suppress
from html import escape
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

from bot.sandbox.errors import Malformed
from bot.sandbox.markup import Span, clean, parse, utf16_length
from bot.sandbox.message import Button

MAX_TEXT = 4096
MAX_CAPTION = 1024
MAX_TOAST = 200
MAX_MARKUP_BYTES = 32768
MAX_DATA_BYTES = 64
MAX_ROW = 8
MAX_BUTTONS = 100
MAX_COMMANDS = 100
MAX_PHOTO_BYTES = 10 * 2**20
MAX_UPLOAD_BYTES = 50 * 2**20
MIN_LIVE_SECONDS = 60
MAX_LIVE_SECONDS = 86400
LIVE_FOR_EVER = 2**31 - 1

_INVISIBLE = re.compile(r"[\s\u200b-\u200f\ufeff]*")


def text(source: str, parse_mode: str) -> tuple[str, tuple[Span, ...]]:
    """The text as HTML and as spans."""
    html, spans = _formatted(source, parse_mode)
    shown = "".join(span.text for span in spans)
    if _INVISIBLE.fullmatch(shown):
        raise Malformed("text must be non-empty" if source else "message text is empty")
    if utf16_length(shown) > MAX_TEXT:
        raise Malformed("message is too long")
    return html, spans


def caption(source: str, parse_mode: str) -> tuple[str, tuple[Span, ...]]:
    html, spans = _formatted(source, parse_mode)
    if sum(utf16_length(span.text) for span in spans) > MAX_CAPTION:
        raise Malformed("message caption is too long")
    return html, spans


def _formatted(source: str, parse_mode: str) -> tuple[str, tuple[Span, ...]]:
    if parse_mode.lower() not in ("", "html"):
        raise Malformed("unsupported parse_mode")
    if _byte_length(source) > MAX_MARKUP_BYTES:
        raise Malformed("text is too long")
    html = source if parse_mode else escape(source, quote=False)
    return clean(html), parse(html)


def _byte_length(value: str) -> int:
    try:
        return len(value.encode())
    except UnicodeEncodeError:
        raise Malformed("strings must be encoded in UTF-8") from None


def toast(source: str) -> str:
    if utf16_length(source) > MAX_TOAST:
        raise Malformed("MESSAGE_TOO_LONG")
    return clean(source)


def keyboard(markup: Any) -> list[list[Button]]:
    if not markup:
        return []
    rows = markup.get("inline_keyboard") if isinstance(markup, dict) else None
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise Malformed("inline keyboard expected")
    # Telegram may cut an oversized keyboard short instead, which hides the bug.
    if any(len(row) > MAX_ROW for row in rows) or sum(map(len, rows)) > MAX_BUTTONS:
        raise Malformed("reply markup is too long")
    return [[_button(button) for button in row] for row in rows if row]


def contact_button(markup: Any) -> str | None:
    """Its label, or "" if it is to go. No other reply keyboard is known here."""
    match markup:
        case {"keyboard": [[{"text": str(label), "request_contact": True}]]} if label.strip():
            return clean(label)
        case {"remove_keyboard": True}:
            return ""
    return None


def location(latitude: str, longitude: str) -> tuple[float, float]:
    with suppress(ValueError):
        if abs(float(latitude)) <= 90 and abs(float(longitude)) <= 180:
            return float(latitude), float(longitude)
    raise Malformed("wrong location specified")


def check_live_period(seconds: int, so_far: int = 0) -> int:
    """Check a live location's period. An edit may add a day at most to the period `so_far`."""
    if seconds != LIVE_FOR_EVER and not MIN_LIVE_SECONDS <= seconds <= so_far + MAX_LIVE_SECONDS:
        raise Malformed("wrong live location period specified")
    return seconds


def _button(button: Any) -> Button:
    match button:
        case {"text": str(label)} if not clean(label).strip():
            raise Malformed("BUTTON_TEXT_INVALID")
        case {"text": str(label), "url": str(url)}:
            if not re.fullmatch(r"(https?|tg)://\S+", url):
                raise Malformed(f"inline keyboard button URL '{url}' is invalid: Wrong HTTP URL")
            return Button(clean(label), url=url)
        case {"text": str(label), "callback_data": str(data)} if data:
            if _byte_length(data) > MAX_DATA_BYTES:
                raise Malformed("BUTTON_DATA_INVALID")
            return Button(clean(label), data=data)
    raise Malformed("can't parse inline keyboard button: Text buttons are unallowed in the inline keyboard")


def photo(content: bytes) -> bytes:
    """PNG or JPEG. Only a PNG's sides are measured."""
    if len(content) > MAX_PHOTO_BYTES:
        raise Malformed(f"file of size {len(content)} bytes is too big for a photo")
    if content.startswith(b"\x89PNG") and len(content) >= 24:
        short, long = sorted(struct.unpack_from(">II", content, 16))
        if short + long > 10_000 or long > 20 * short:
            raise Malformed("PHOTO_INVALID_DIMENSIONS")
    elif not content.startswith(b"\xff\xd8"):
        raise Malformed("IMAGE_PROCESS_FAILED")
    return content


def commands(entries: Any) -> list[tuple[str, str]]:
    if not isinstance(entries, list):
        raise Malformed("expected an Array of BotCommand")
    if len(entries) > MAX_COMMANDS:
        raise Malformed("BOT_COMMANDS_TOO_MUCH")
    return [_command(entry) for entry in entries]


def _command(entry: Any) -> tuple[str, str]:
    match entry:
        case {"command": str(name), "description": str(description)}:
            name = name.removeprefix("/")
            if not re.fullmatch(r"[a-z0-9_]{1,32}", name):
                raise Malformed("BOT_COMMAND_INVALID")
            if not 1 <= utf16_length(description.strip()) <= 256:
                raise Malformed("BOT_COMMAND_DESCRIPTION_INVALID")
            return name, clean(description)
    raise Malformed("can't parse BotCommand")


def language_code(code: str) -> str:
    if not re.fullmatch(r"([a-z]{2})?", code):
        raise Malformed("invalid language code specified")
    return code


def webhook_secret(secret: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_-]{0,256}", secret):
        raise Malformed("secret token contains unallowed characters")
    return secret


def webhook_url(url: str) -> str:
    """Where Telegram wants public HTTPS, the sandbox wants loopback HTTP: it never leaves the machine."""
    try:
        parts = urlsplit(url)
        host = parts.hostname or ""
        if parts.scheme == "http" and "@" not in parts.netloc and parts.port != 0 and _is_loopback(host):
            return url
    except ValueError:
        pass
    raise Malformed("bad webhook: the sandbox delivers to loopback HTTP only")


def _is_loopback(host: str) -> bool:
    return host == "localhost" or ip_address(host).is_loopback
