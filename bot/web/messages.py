"""A person's conversation, as the data from which chat.js draws it."""

from datetime import datetime
from html.parser import HTMLParser
from typing import Any

from markupsafe import Markup

from bot.views.voice import Voice

Json = dict[str, Any]

_STYLES = {
    "b": "bold",
    "i": "italic",
    "u": "underline",
    "s": "strikethrough",
    "code": "code",
    "blockquote": "blockquote",
}


class _Spans(HTMLParser):
    """The page gets spans and never HTML, so it has no way to turn somebody's text into markup."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.spans: list[Json] = []
        self._tags: list[str] = []
        self.feed(html)
        self.close()

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._tags.append(tag)

    def handle_endtag(self, tag: str) -> None:
        self._tags.pop()

    def handle_data(self, data: str) -> None:
        self.spans.append({"text": data, "styles": [_STYLES[tag] for tag in self._tags if tag in _STYLES]})


def describe_message(t: Voice, number: int, sent_at: datetime, content: Json, now: datetime) -> Json:
    url, document = f"chat/files/{number}", content.get("document")
    is_today = t.site.day_of(sent_at) == t.site.day_of(now)
    elsewhere = t("A voice note or a file, which opens only in Telegram")
    return {
        "id": number,
        "fromBot": not content.get("is_theirs"),
        "spans": _Spans(elsewhere if content.get("only_in_telegram") else content["html"]).spans,
        "buttons": [
            [{"label": label, "data": data} for label, data in row] for row in content.get("keyboard", ())
        ],
        "time": t.time(sent_at) if is_today else t.moment(sent_at),
        "sounds": bool(content.get("sounds")),
        "photo": url if content.get("photo") else None,
        "document": {"url": url, "name": document} if document else None,
        "location": content.get("location"),
        "live": content.get("live") or None,
    }


def list_stations(t: Voice) -> list[Json]:
    """List those that a map can show."""
    return [{"name": t.called(name), "point": point} for name, point in t.site.positions.items()]


def list_words(t: Voice) -> dict[str, str]:
    """List the words that the chat's scripts write."""
    words: dict[str, Markup] = {
        "menu": t("Menu"),
        "message": t("Message"),
        "send": t("Send"),
        "picture": t("A picture from the bot"),
        "map": t("A map of the stations and cars"),
        "openMap": t("Open in OpenStreetMap"),
        "live": t("Live location"),
        "liveEnded": t("Live location ended"),
        "phone": t("Type your phone number"),
        "notSent": t("That did not get through. Check your connection, and try again."),
        "noPosition": t("The browser gives no position. Allow it for this page, which must be on https."),
    }
    return {key: text.unescape() for key, text in words.items()}
