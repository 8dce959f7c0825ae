"""Drawing the board seldom. All who look at one day in one language share a drawing of it."""

import asyncio
import gzip
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import date
from hashlib import sha256

from aiohttp import web
from markupsafe import Markup

from bot.views.voice import Voice
from bot.web.board.lanes import Links, Row, draw_row
from bot.web.board.page import draw_board
from bot.web.services import Services
from core.dispatch.board.reading import Board, day_shown, read_board

DRAWINGS_KEPT = 6
LONGEST_TRUST = 15  # seconds, since another process may have changed something
REST = 50  # times as long as the last reading took, before a poll causes another


@dataclass(frozen=True)
class Drawing:
    """`stamp` is what could be known cheaply when it was read. Its times are the monotonic clock's."""

    board: Board
    t: Voice
    links: Links
    rows: list[Row]
    html: Markup
    zipped: bytes
    etag: str
    stamp: object = None
    read_at: float = 0
    rests_until: float = 0


class BoardCache:
    def __init__(self, services: Services, start_url: str | None) -> None:
        self._services, self._start_url = services, start_url
        self._thread = ThreadPoolExecutor(1, "board")
        self._drawings: dict[tuple[date | None, str], Drawing] = {}

    async def draw(self, language: str, day: date | None, must_be_fresh: bool) -> Drawing:
        """Return the board. Unless it must be fresh, that of a large and busy fleet may be seconds old."""
        return await asyncio.wrap_future(self._thread.submit(self._draw, language, day, must_be_fresh))

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)

    def _draw(self, language: str, day: date | None, must_be_fresh: bool) -> Drawing:
        company, health = self._services.desk.company, self._services.health
        stamp = company.database.writes, f"{company.clock():%F %R}", health.telegram_is_down, health.bot_name
        last, began, work_began = self._drawings.get((day, language)), time.monotonic(), time.thread_time()
        if last and began < last.read_at + LONGEST_TRUST:
            may_rest = began < last.rests_until and not must_be_fresh
            if last.stamp == stamp or may_rest:
                return last
        with company.snapshot() as office:
            t = Voice(office.site, language)
            board = read_board(
                office, day_shown(office, day), last.board if last else None, health.telegram_is_down
            )
        links = Links(self._start_url or (health.bot_name and f"https://t.me/{health.bot_name}?start="))
        drawing = _redraw(
            t, links, board, last if last and (last.links, last.t.site) == (links, t.site) else None
        )
        rests_until = began + REST * (time.thread_time() - work_began)
        self._drawings.pop((day, language), None)
        self._drawings[day, language] = drawing = replace(
            drawing, stamp=stamp, read_at=began, rests_until=rests_until
        )
        if len(self._drawings) > DRAWINGS_KEPT:
            del self._drawings[next(iter(self._drawings))]
        return drawing


def _redraw(t: Voice, links: Links, board: Board, last: Drawing | None) -> Drawing:
    """Draw only the rows that have changed."""
    if last and last.board == board:
        return last
    known = {row.lane.schedule: row for row in last.rows} if last and last.board.day == board.day else {}
    rows = [
        row if (row := known.get(lane.schedule)) and row.lane == lane else draw_row(t, links, board.day, lane)
        for lane in board.lanes
    ]
    html = draw_board(t, links, board, rows)
    encoded = html.encode()
    return Drawing(
        board, t, links, rows, html, gzip.compress(encoded, 1), f'W/"{sha256(encoded).hexdigest()[:20]}"'
    )


BOARDS = web.AppKey("boards", BoardCache)
