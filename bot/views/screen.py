"""A message: lines of text and rows of buttons."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from markupsafe import Markup

from bot.views.buttons import Action, Argument, Button, button
from bot.views.voice import Voice
from core.office.company import Company

Row = list[Button]
Item = TypeVar("Item")


@dataclass(frozen=True)
class Screen:
    """A line that is not `Markup` is escaped, and None is left out. No tag spans two lines.

    `photo` and `document` make their files. That is slow, so they are called on a thread of their own, once
    the transaction is over. A document may read a snapshot of the company.
    """

    lines: Sequence[str | None]
    rows: Sequence[Row] = ()
    photo: Callable[[], bytes] | None = field(default=None, kw_only=True)
    document: tuple[str, Callable[[Company], bytes]] | None = field(default=None, kw_only=True)

    location: tuple[float, float] | None = field(default=None, kw_only=True)  # in place of any text
    is_live: bool = field(default=False, kw_only=True)  # whether that location will move
    original: tuple[int, int] | None = field(default=None, kw_only=True)  # a chat's message, to be copied
    contact: str | None = field(default=None, kw_only=True)  # a button that asks for it; "" removes that
    qr: str | None = field(default=None, kw_only=True)  # a link, to be shown as a QR code too

    def html(self, t: Voice) -> str:
        return t.directed(str(Markup("\n").join(line for line in self.lines if line is not None)).strip())

    def keyboard(self, t: Voice) -> list[list[tuple[str, str]]]:
        """Return the buttons' labels and data. Reverse Persian rows: Telegram starts at the left."""
        rows = (row[::-1] if t.persian else row for row in self.rows if row)
        return [[(t.directed(b.label), b.data) for b in row] for row in rows]


def bold(text: str) -> Markup:
    return Markup("<b>{}</b>").format(text)


def dotted(*parts: str | None) -> Markup:
    return Markup(" · ").join(part for part in parts if part)


def marked(mark: str, text: str) -> Markup:
    return Markup("{} {}").format(mark, text)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[:most]}…"


def grid(buttons: Iterable[Button], across: int) -> list[Row]:
    flat = list(buttons)
    return [flat[start : start + across] for start in range(0, len(flat), across)]


def page_of(
    t: Voice, items: Sequence[Item], page: int, size: int, action: Action, *arguments: Argument
) -> tuple[Sequence[Item], Row]:
    """Return one page of the items, and the buttons that turn it. Their last argument is the page."""
    pages = max(-(-len(items) // size), 1)
    page = min(page, pages - 1)
    turn = []
    if page > 0:
        turn.append(button(t("‹ Page {page}", page=page), action, *arguments, page - 1))
    if page < pages - 1:
        turn.append(
            button(t("Page {page} of {pages} ›", page=page + 2, pages=pages), action, *arguments, page + 1)
        )
    return items[page * size : (page + 1) * size], turn
