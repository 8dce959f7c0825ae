"""One chat with the bot: what is on the screen, and all that the person can do there."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from html import escape
from itertools import count
from typing import Any, Literal

from bot.sandbox.markup import clean, parse
from bot.sandbox.message import BOT, Message, make_file_id
from bot.sandbox.params import Json
from bot.sandbox.updates import Updates
from bot.sandbox.wakeup import Wakeup


class Cloud:
    """What all chats share: the clock, the way to the bot, and news for whoever watches them."""

    def __init__(self, clock: Callable[[], datetime]) -> None:
        self.clock = clock
        self.updates = Updates()
        self.group = Chat(self, -1000, "Colleagues", None)  # where `send_in_group` writes
        self.menus: dict[tuple[int | str, str], list[tuple[str, str]]] = {}  # by scope and language
        self.open_queries: dict[str, Chat] = {}
        self.files: dict[str, bytes] = {}  # that people have sent, by id
        self.version = 0  # counts the changes to chats
        self._query_ids = count(1)
        self._change = Wakeup()

    async def changed(self) -> None:
        await self._change.wait()

    def note_change(self) -> None:
        self.version += 1
        self._change.fire()

    def open_query(self, chat: "Chat") -> str:
        query_id = str(next(self._query_ids))
        self.open_queries[query_id] = chat
        return query_id


class Chat:
    """Each action of the person queues an update, and returns it."""

    def __init__(self, cloud: Cloud, id: int, name: str, language: str | None) -> None:
        self.id = id
        self.name = name
        self.language = language
        self.messages: list[Message] = []
        self.log: list[Message] = []  # every version of every message from the bot
        self.toasts: list[str] = []
        self.contact_button: str | None = None  # its label, while one stands under the text field
        self.started = False
        self.blocked = False
        self.message_ids = count(1)
        self._cloud = cloud
        self._share_id = 0  # the message of the newest live share

    @property
    def commands(self) -> list[tuple[str, str]]:
        """The menu of the narrowest scope that has one; within a scope, in the person's language if set."""
        for scope in (self.id, "all_private_chats", "default"):
            for language in ((self.language or "").partition("-")[0], ""):
                if menu := self._cloud.menus.get((scope, language)):
                    return menu
        return []

    @property
    def is_sharing(self) -> bool:
        return self._find_share() is not None

    def send(self, text: str) -> Json:
        return self._say(self, text)

    def send_other(self, kind: Literal["sticker", "voice", "photo", "document"], caption: str = "") -> Json:
        if kind == "sticker" and caption:
            raise ValueError("A sticker has no caption.")
        return self._say(self, caption, attachment=kind)

    def send_file(self, name: str, content: bytes) -> Json:
        """Send a document that the bot can download."""
        self._cloud.files[make_file_id(content)] = content
        return self._say(self, "", document=(name, content))

    def share_contact(self, phone: str, user_id: int | None = None) -> Json:
        """Their own, unless it is another user's."""
        contact = {"phone_number": phone, "first_name": self.name, "user_id": user_id or self.id}
        return self._say(self, "", contact=contact)

    def share_location(
        self,
        point: tuple[float, float],
        live_period: int | None = None,
        accuracy: float | None = None,
        forwarded: bool = False,
    ) -> Json:
        """Send a pin, or share for `live_period` seconds. An earlier share just stops moving."""
        update = self._say(self, "", live_period, location=point, accuracy=accuracy, forwarded=forwarded)
        if live_period:
            self._share_id = self.messages[-1].id
        return update

    def move(self, point: tuple[float, float], accuracy: float | None = None) -> Json | None:
        """Send a new fix of the running share. Send nothing if none runs."""
        share = self._find_share()
        return self._edit(replace(share, location=point, accuracy=accuracy)) if share else None

    def stop_sharing(self) -> Json | None:
        """End the running share. Send nothing if none runs."""
        share = self._find_share()
        return self._edit(replace(share, live_until=None)) if share else None

    def send_in_group(self, text: str) -> Json:
        return self._say(self._cloud.group, text)

    def edit_last(self, text: str, back: int = 0) -> Json:
        """`back` skips so many of the person's newest messages."""
        last = [message for message in self.messages if not message.from_bot][-1 - back]
        html = _as_html(text)
        return self._edit(replace(last, html=html, spans=parse(html)))

    def tap(self, message: Message, data: str) -> Json:
        if current := self.find(message.id):
            behind = current.as_json(self.as_json(), BOT)
        else:
            behind = {"message_id": message.id, "chat": self.as_json(), "date": 0}  # "inaccessible"
        query = {
            "id": self._cloud.open_query(self),
            "from": self._user(),
            "message": behind,
            "chat_instance": str(self.id),
            "data": data,
        }
        return self._cloud.updates.emit("callback_query", query)

    def block(self) -> Json:
        return self._set_blocked(True)

    def unblock(self) -> Json:
        return self._set_blocked(False)

    def find(self, message_id: int) -> Message | None:
        return next((message for message in reversed(self.messages) if message.id == message_id), None)

    def show(self, message: Message) -> None:
        """Add a message, or put a new version of one in its place."""
        if message.edited:
            self.messages[:] = [message if old.id == message.id else old for old in self.messages]
        else:
            self.messages.append(message)
        if message.from_bot:
            self.log.append(message)
        self._cloud.note_change()

    def as_json(self) -> Json:
        if self.id < 0:
            return {"id": self.id, "type": "group", "title": self.name}
        return {"id": self.id, "type": "private", **self._names()}

    def _say(self, where: "Chat", text: str, live_period: int | None = None, **content: Any) -> Json:
        html, now = _as_html(text), self._cloud.clock()
        until = now + timedelta(seconds=live_period) if live_period else None
        message = Message(next(where.message_ids), False, now, html, parse(html), live_until=until, **content)
        where.started, where.blocked = True, False
        where.show(message)
        return self._cloud.updates.emit("message", message.as_json(where.as_json(), self._user()))

    def _edit(self, message: Message) -> Json:
        edited = replace(message, edit_date=self._cloud.clock())
        self.show(edited)
        return self._cloud.updates.emit("edited_message", edited.as_json(self.as_json(), self._user()))

    def _find_share(self) -> Message | None:
        share = self.find(self._share_id)
        return share if share and share.is_live(self._cloud.clock()) else None

    def _set_blocked(self, blocked: bool) -> Json:
        self.blocked = blocked
        member = {"user": BOT, "status": "member"}
        kicked = {"user": BOT, "status": "kicked", "until_date": 0}
        change = {
            "chat": self.as_json(),
            "from": self._user(),
            "date": int(self._cloud.clock().timestamp()),
            "old_chat_member": member if blocked else kicked,
            "new_chat_member": kicked if blocked else member,
        }
        return self._cloud.updates.emit("my_chat_member", change)

    def _user(self) -> Json:
        language = {"language_code": self.language} if self.language else {}
        return {"id": self.id, "is_bot": False, **self._names(), **language}

    def _names(self) -> Json:
        first, _, last = self.name.partition(" ")
        return {"first_name": first, "last_name": last} if last else {"first_name": first}


def _as_html(text: str) -> str:
    return escape(clean(text), quote=False)
