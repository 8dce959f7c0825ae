"""The page around the rows. board.js updates it part by part, so its parts keep their order and number."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from markupsafe import Markup

from bot.board import panels
from bot.board.html import LONGEST_AXIS, Axis, Chat, tag
from bot.board.lanes import Row
from bot.views.legend import count_departures, doing_words, source_words, state_words
from bot.views.voice import Voice
from core.dispatch.board.reading import Board
from core.dispatch.status import Source
from core.site.calendar import ONE_DAY

COVERED = range(-8, 20)  # minutes past an hour at which the present's label lies over the hour's
# Addresses are relative, since a proxy may serve the board under any path.
_DOCUMENT = Markup("""<!doctype html>
<html lang="{language}" dir="{direction}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<title>{title}</title>
<link rel="icon" href="static/icon.svg">
<link rel="stylesheet" href="static/page.css">
<link rel="stylesheet" href="static/lanes.css">
<link rel="stylesheet" href="static/minutes.css">
{script}
</head>
{body}
</html>""")
_SCRIPT = Markup('<script type="module" src="static/board.js"></script>')
_SEARCH = Markup('<input type="search" id="search" placeholder="{0}" aria-label="{0}" autocomplete="off">')


def whole(t: Voice, chat: Chat, board: Board, rows: Sequence[Row]) -> str:
    hint = t("To make room for someone, send /requests in the chat.")
    body = tag(
        "body",
        "",
        _header(t, board),
        tag("p", "", t("The bot is not answering. What you see may be out of date."), id="lost", hidden=""),
        tag("aside", "", panels.needs(t, chat, board), panels.waiting(t, board), tag("p", "none", hint)),
        tag(
            "main", "", _chart(t, board, rows), tag("p", "none", t("Nothing matches."), id="none", hidden="")
        ),
        _footer(t),
        tag("div", "", id="card", hidden=""),
    )
    return _document(t, t("The fleet on {day}", day=t.day(board.day)), _SCRIPT, body)


def notice(t: Voice, text: str) -> str:
    return _document(t, t("The live board"), "", tag("body", "notice", tag("p", "", text)))


def _document(t: Voice, title: str, script: str, body: Markup) -> str:
    direction = "rtl" if t.persian else "ltr"
    return _DOCUMENT.format(language=t.language, direction=direction, title=title, script=script, body=body)


def _header(t: Voice, board: Board) -> Markup:
    day = board.day
    days = tag(
        "nav",
        "",
        _to_day(t, board, day - ONE_DAY, "‹"),
        tag("h1", "", t.day(day)),
        _to_day(t, board, day + ONE_DAY, "›"),
        tag("a", "button", t("Today"), href="?") if day != board.today else None,
        None if board.is_open else tag("span", "bad", t("This day is closed.")),
    )
    counts = Counter(lane.whereabouts.state for lane in board.lanes if lane.whereabouts)
    totals = (
        tag("span", "", tag("i", f"dot {state}"), tag("b", "", t.digits(counts[state])), words)
        for state, words in state_words(t).items()
        if counts[state]
    )
    departures = board.count_departures()
    punctuality = tag("span", "departures", count_departures(t, departures)) if departures else None
    search = _SEARCH.format(t("Name, number, place or car"))
    return tag(
        "header",
        "",
        days,
        tag("div", "totals", *totals, punctuality),
        search,
        tag("time", "", t.minute(board.now)),
    )


def _to_day(t: Voice, board: Board, day: date, arrow: str) -> Markup:
    if not board.days[0] <= day <= board.days[1]:
        return tag("span", "button", arrow, aria_disabled="true")
    return tag("a", "button", arrow, href=f"?day={day}", title=t.day(day), aria_label=t.day(day))


def _chart(t: Voice, board: Board, rows: Sequence[Row]) -> Markup:
    first, closes = t.site.calendar.hours(board.day)
    last = min(max([closes, *(row.ends for row in rows)]), first + LONGEST_AXIS)
    axis, to_the_hour = Axis(first), (t.site.calendar.at(board.day, 0) - first) % 60
    hours = [(axis.place(m, min(m + 60, last)), m) for m in range(first + to_the_hour, last, 60)]
    now = axis.place(first, board.now) if first <= board.now <= last else None
    ruler = tag(
        "div",
        "track",
        *(
            tag("span", f"hour {place}", None if board.now - m in COVERED else t.minute(m))
            for place, m in hours
        ),
        now and tag("span", f"now {now}", tag("b", "", t.minute(board.now))),
    )
    corner = tag("div", "car", t.plural("{n} vehicle", "{n} vehicles", len(rows)))
    return tag(
        "div",
        f"chart s{last - first}",
        tag("div", "ruler", corner, ruler),
        tag("div", "grid", *(tag("span", f"hour {place}") for place, _ in hours)),
        tag("div", "lanes", *(row.html for row in rows)),
        tag("div", "veil", now and tag("span", f"now {now}")),
    )


def _footer(t: Voice) -> Markup:
    keys = {str(doing): words for doing, words in doing_words(t).items()}
    keys |= {"stop": t("Stop on the way"), "late": t("Late"), "unanswered": t("Not answered")}
    legend = [tag("span", "", tag("i", f"key {key}"), words) for key, words in keys.items()]
    legend += [
        tag("span", "", words) for source, words in source_words(t).items() if source is not Source.TRACKER
    ]
    return tag(
        "footer",
        "",
        tag("div", "legend", *legend),
        tag("button", "button", "−", id="out", title=t("Zoom out"), aria_label=t("Zoom out")),
        tag("button", "button", "+", id="in", title=t("Zoom in"), aria_label=t("Zoom in")),
    )
