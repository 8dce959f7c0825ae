"""Making pages. Boards of one day and language share a page, of which only what changed is drawn again."""

import gzip
from dataclasses import dataclass
from datetime import date
from hashlib import sha256

from bot.board import page
from bot.board.html import Chat
from bot.board.lanes import Row, Rows
from bot.views.voice import Voice
from core.dispatch.board import links
from core.dispatch.board.reading import Board, day_shown, read_board
from core.office.company import Company
from core.office.office import PlanCache

EDITIONS_KEPT = 6


@dataclass(frozen=True)
class Edition:
    board: Board
    rows: list[Row]
    zipped: bytes
    etag: str


class Press:
    """For one thread at a time. It reads snapshots, so no booking waits for it."""

    def __init__(self, company: Company) -> None:
        self._company, self._plans = company, PlanCache()
        self._editions: dict[tuple[date, str], Edition] = {}

    def edition(self, secret: str, wanted: date | None, chat: Chat) -> Edition | None:
        """None if the link does not work."""
        with self._company.snapshot(self._plans) as office:
            admin = links.admin_of(office, secret)
            if admin is None:
                return None
            t = Voice(office.site, admin.chosen_language, admin.telegram_language)
            day = day_shown(office, wanted)
            last = self._editions.pop((day, t.language), None)
            board = read_board(office, day, last.board if last else None)
        edition = last if last and last.board == board else _drawn(t, chat, board, last.rows if last else [])
        self._editions[day, t.language] = edition
        if len(self._editions) > EDITIONS_KEPT:
            del self._editions[next(iter(self._editions))]
        return edition


def _drawn(t: Voice, chat: Chat, board: Board, earlier: list[Row]) -> Edition:
    known, draw = {row.lane.schedule: row for row in earlier}, Rows(t, chat, board.day).draw
    rows = [
        row if (row := known.get(lane.schedule)) and row.lane == lane else draw(lane) for lane in board.lanes
    ]
    html = page.whole(t, chat, board, rows).encode()
    return Edition(board, rows, gzip.compress(html, 3), f'W/"{sha256(html).hexdigest()[:20]}"')
