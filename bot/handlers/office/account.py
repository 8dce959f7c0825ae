"""A period's workbook."""

from datetime import date

from bot.handlers.turn import Turn
from bot.views.office import account as view
from core.dispatch.account_period import MOST_DAYS, parse_month
from core.dispatch.account_rides import count_lines
from core.office.notices import Notice
from core.site.values import either_date
from core.text import fold

MOST_LINES = 300_000  # at some 120 bytes each, well within the 50 MB that a bot may send
SLOW_LINES = 30_000


def account_command(turn: Turn, text: str) -> None:
    words = [word for word in fold(text).split() if word not in ("from", "to", "از", "تا", "-")]
    if not words:
        turn.show(view.months(turn.t, turn.office.today))
        return
    try:
        first, last = parse_month(words[0]) if len(words) == 1 else map(either_date, words)
    except ValueError:
        turn.show(view.months(turn.t, turn.office.today, view.unreadable(turn.t)))
    else:
        send_account(turn, first, last)


def send_account(turn: Turn, first: date, last: date) -> None:
    t, today = turn.t, turn.office.today
    turn.leave_message()
    if first > last:
        turn.show(view.months(t, today, view.backwards(t)))
    elif (last - first).days >= MOST_DAYS:
        turn.show(view.months(t, today, view.too_long(t)))
    elif (lines := count_lines(turn.office, first, last)) > MOST_LINES:
        turn.show(view.months(t, today, view.too_large(t)))
    else:
        if lines > SLOW_LINES:
            turn.show(view.on_its_way(t), silent=True)
        turn.send_later(Notice.ACCOUNT, first=first, last=last)
