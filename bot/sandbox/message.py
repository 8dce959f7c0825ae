"""A message in a chat, and its form in the Bot API."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from hashlib import sha256

from bot.sandbox.markup import Span, utf16_length
from bot.sandbox.params import Json

BOT_USERNAME = "ridebot_demo_bot"
BOT: Json = {"id": 1000, "is_bot": True, "first_name": "Ridebot", "username": BOT_USERNAME}

_COMMAND = re.compile(r"(?<![\w/<>])/[A-Za-z0-9_]{1,64}(?:@[A-Za-z0-9_]{3,32})?(?![\w/<>])")


@dataclass(frozen=True)
class Button:
    label: str
    data: str | None = None
    url: str | None = None

    def as_json(self) -> Json:
        return {"text": self.label} | ({"url": self.url} if self.url else {"callback_data": self.data})


@dataclass(frozen=True)
class Message:
    """One version of a message. An edit puts a new version, with the same id, in its place."""

    id: int
    from_bot: bool
    date: datetime
    html: str
    spans: tuple[Span, ...] = field(repr=False)
    buttons: list[list[Button]] = field(default_factory=list)
    silent: bool = False
    edit_date: datetime | None = None
    photo: bytes | None = field(default=None, repr=False)
    document: tuple[str, bytes] | None = field(default=None, repr=False)
    attachment: str | None = None  # the kind of a person's file, whose content is not kept
    contact: Json | None = None
    location: tuple[float, float] | None = None
    accuracy: float | None = None  # of the location, in metres
    live_until: datetime | None = None  # None for a plain pin, and after a stop
    forwarded: bool = False
    has_reply_keyboard: bool = False

    @property
    def text(self) -> str:
        return "".join(span.text for span in self.spans)

    @property
    def edited(self) -> bool:
        return self.edit_date is not None

    @property
    def is_file(self) -> bool:
        return bool(self.photo or self.document or self.attachment)

    def is_live(self, now: datetime) -> bool:
        """Say whether this is a location that can still move."""
        return self.live_until is not None and now < self.live_until

    def as_json(self, chat: Json, sender: Json) -> Json:
        body: Json = {"message_id": self.id, "from": sender, "chat": chat, "date": int(self.date.timestamp())}
        if self.edit_date:
            body["edit_date"] = int(self.edit_date.timestamp())
        if self.forwarded:
            origin = {"type": "hidden_user", "sender_user_name": "Somebody", "date": body["date"]}
            body["forward_origin"] = origin
        if self.photo:
            body |= _describe_file("photo")
        if self.document:
            body |= _describe_file("document", self.document[0], make_file_id(self.document[1]))
        if self.attachment:
            body |= _describe_file(self.attachment)
        if self.contact:
            body["contact"] = self.contact
        if self.location:
            body["location"] = self._describe_location(*self.location)
        if self.spans:
            body["caption" if self.is_file else "text"] = self.text
        if entities := self._entities():
            body["caption_entities" if self.is_file else "entities"] = entities
        if self.buttons:
            rows = [[button.as_json() for button in row] for row in self.buttons]
            body["reply_markup"] = {"inline_keyboard": rows}
        return body

    def _describe_location(self, latitude: float, longitude: float) -> Json:
        location = {"latitude": latitude, "longitude": longitude}
        if self.live_until:
            location["live_period"] = round((self.live_until - self.date).total_seconds())
        if self.accuracy:
            location["horizontal_accuracy"] = self.accuracy
        return location

    def _entities(self) -> list[Json]:
        entities: list[Json] = []
        offset = 0
        for text, styles, url in self.spans:
            length = utf16_length(text)
            for style in styles:
                link = {"url": url} if style == "text_link" else {}
                entities.append({"type": style, "offset": offset, "length": length, **link})
            for command in _COMMAND.finditer(text):
                start = offset + utf16_length(text[: command.start()])
                entities.append({"type": "bot_command", "offset": start, "length": len(command[0])})
            offset += length
        return entities


def make_file_id(content: bytes) -> str:
    return sha256(content).hexdigest()


def _describe_file(kind: str, name: str = "notes.txt", id: str = "unknown") -> Json:
    """Give the least that the Bot API says of each kind of file."""
    file = {"file_id": id, "file_unique_id": id}
    picture = {**file, "width": 512, "height": 512}
    kinds = {
        "sticker": {**picture, "type": "regular", "is_animated": False, "is_video": False},
        "voice": {**file, "duration": 3},
        "photo": [picture],
        "document": {**file, "file_name": name},
    }
    return {kind: kinds[kind]}
