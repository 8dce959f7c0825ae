"""One update, from the handler's side."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from markupsafe import Markup

from bot.views import problems
from bot.views.screen import Screen
from bot.views.voice import Voice
from core.office.notices import Delivery, Notice, remove_messages, tell
from core.office.office import Office
from core.office.roles import Role, find_roles
from core.office.topics import copy_to
from core.site.config import Site
from storage import outbox
from storage.outbox import Channel
from storage.tables import Draft, Person

IN_EVERY_CHAT = "ride:", "standing:"  # the topics of what people make for themselves


def topic(draft: Draft) -> str:
    return f"draft:{draft.id}"


@dataclass
class Turn:
    """Answers go to the outbox, so they are sent if and only if the handler's transaction commits.

    They go by the `channel` by which the person spoke. `bot_name` is unknown until Telegram has answered.
    """

    office: Office
    person: Person
    channel: Channel
    bot_name: str | None
    said_at: datetime
    tapped_message: int | None = None
    typed_message: int | None = None
    toast: str | None = None
    telegram_is_down: bool = False

    @property
    def site(self) -> Site:
        return self.office.site

    @property
    def t(self) -> Voice:
        return Voice(self.site, self.person.chosen_language, self.person.telegram_language)

    @property
    def roles(self) -> set[Role]:
        return find_roles(self.office, self.person)

    def show(self, screen: Screen, topic: str | None = None, silent: bool = False) -> None:
        """Show the screen, in place of the tapped message if there is one."""
        t = self.t
        words: dict[str, Any] = {"html": screen.html(t), "keyboard": screen.keyboard(t)}
        if screen.contact is not None:
            words["contact"] = Markup(screen.contact).unescape()
        if screen.qr:
            words["qr"] = screen.qr
        delivery = Delivery.SILENT if silent else Delivery.LOUD
        tell(
            self.office,
            [self.person.id],
            Notice.REPLY,
            delivery=delivery,
            topic=topic,
            channel=self.channel,
            edits=self.tapped_message,
            **words,
        )
        if topic and topic.startswith(IN_EVERY_CHAT) and self.person.signed_in and self.person.reachable:
            (other,) = set(Channel) - {self.channel}
            copy_to(self.office, topic, self.person.id, other)

    def answer_in(self, topic: str) -> None:
        """Go on as if this chat's message about the topic had been tapped."""
        self.tapped_message = max(self._list_messages(topic), default=None)

    def take_back(self, topic: str) -> None:
        """Remove this chat's messages about the topic, except the tapped one, which gets the answer."""
        others = (message for message in self._list_messages(topic) if message != self.tapped_message)
        remove_messages(self.office, self.person.id, self.channel, others)

    def _list_messages(self, topic: str) -> list[int]:
        return list(outbox.messages_about(self.office.session, topic, self.person.id, self.channel))

    def leave_message(self) -> None:
        """Keep the tapped message. What is shown from here on comes as a new one."""
        self.tapped_message = None

    def apologise(self, reference: str) -> None:
        self.leave_message()
        self.show(problems.apology(self.t, reference))

    def send_later(self, notice: Notice, **facts: Any) -> None:
        """Queue a quote, a picture or a file, which is made once the transaction is over."""
        tell(self.office, [self.person.id], notice, channel=self.channel, **facts)
