"""The board around its rows."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from markupsafe import Markup

from bot.views.buttons import Action, encode_tap
from bot.views.legend import count_departures, doing_words, source_words, state_words
from bot.views.voice import Voice
from bot.web.board import panels
from bot.web.board.lanes import Axis, Links, Row
from bot.web.messages import list_stations
from bot.web.pages import LONGEST_AXIS, render
from core.dispatch.board.reading import Board
from core.site.calendar import ONE_DAY


def draw_board(t: Voice, links: Links, board: Board, rows: Sequence[Row]) -> Markup:
    first, closes = t.site.calendar.hours(board.day)
    last = min(max([closes, *(row.ends for row in rows)]), first + LONGEST_AXIS)
    to_the_hour = (t.site.calendar.at(board.day, 0) - first) % 60
    departures = board.count_departures()
    return render(
        "board/whole.html",
        t,
        board=board,
        rows=rows,
        first=first,
        last=last,
        hours=range(first + to_the_hour, last, 60),
        place=Axis(first).place,
        link=links.to,
        one_day=ONE_DAY,
        totals=Counter(lane.whereabouts.state for lane in board.lanes if lane.whereabouts),
        departures=count_departures(t, departures) if departures else None,
        needs=panels.list_needs(t, board),
        unreached=panels.list_unreached(t, board),
        waiting=panels.list_waiting(t, board),
        states=state_words(t),
        doings=doing_words(t),
        sources=source_words(t),
        map=_describe_map(t, board),
        aliases={
            t.called(one.name): " ".join([one.name, *one.names.values(), *one.aliases])
            for one in t.site.stations
        },
    )


def _describe_map(t: Voice, board: Board) -> dict[str, Any]:
    settings = t.site.telegram
    cars = [
        {
            "name": one.vehicle,
            "point": one.point,
            "state": one.state,
            "seen": one.is_seen,
            "tap": encode_tap(Action.VEHICLE, one.vehicle),
        }
        for one in board.markers
    ]
    return {
        "stations": list_stations(t),
        "cars": cars,
        "tiles": settings.tiles_url,
        "credit": settings.tiles_credit,
    }
