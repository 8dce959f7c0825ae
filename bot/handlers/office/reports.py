"""An admin's pictures and figures."""

from datetime import date, timedelta

from bot.handlers.office.times import read_one_day
from bot.handlers.turn import Turn
from bot.views.office import reports as view
from core.dispatch.reports import report
from core.office.notices import Notice
from core.site.values import either_date

LONGEST_PERIOD = timedelta(days=366)


def timeline_command(turn: Turn, text: str) -> None:
    if day := read_one_day(turn, text):
        send_timeline(turn, day, 0)


def send_timeline(turn: Turn, day: date, page: int) -> None:
    turn.send_later(Notice.TIMELINE, day=day, page=page)


def report_command(turn: Turn, text: str) -> None:
    today, words = turn.office.today, text.split() or ["7"]
    try:
        if len(words) == 1 and words[0].isdecimal():
            first, last = today - timedelta(days=int(words[0]) - 1), today
        else:
            first, last = (either_date(word) for word in (words * 2 if len(words) == 1 else words))
    except (ValueError, OverflowError):
        turn.show(view.usage(turn.t))
    else:
        send_report(turn, first, last)


def send_report(turn: Turn, first: date, last: date) -> None:
    turn.leave_message()
    if not timedelta(0) <= last - first < LONGEST_PERIOD:
        turn.show(view.usage(turn.t))
        return
    turn.show(view.figures(turn.t, report(turn.office, first, last), turn.office.today))
    turn.send_later(Notice.REPORT, first=first, last=last)
