"""A period's workbook, as a message."""

from datetime import date

from babel.dates import format_date
from persiantools.jdatetime import JalaliDate

from bot.views.buttons import Action, button
from bot.views.office.account_cells import jalali
from bot.views.office.account_sheets import account_workbook
from bot.views.screen import Screen, bold
from bot.views.voice import Voice
from core.dispatch.account import make_account
from core.dispatch.account_period import find_month, find_month_before, find_whole_month
from core.office.company import Company


def months(t: Voice, today: date, problem: str | None = None) -> Screen:
    periods = find_month(today, t.persian), find_month_before(today, t.persian)
    return Screen(
        [
            problem or bold(t("The account of which month?")),
            t("Choose a month, or send /account 2027-01 or /account 2027-01-01 2027-03-31."),
        ],
        [[button(_month(t, first), Action.ACCOUNT, first, last) for first, last in periods]],
    )


def _month(t: Voice, day: date) -> str:
    if t.persian:
        return t.digits(JalaliDate(day).strftime("%B %Y", "fa"))  # type: ignore[no-untyped-call]
    return format_date(day, "MMMM y", locale="en")


def unreadable(t: Voice) -> str:
    return t("That is not a month or two dates of the calendar, with the year first.")


def backwards(t: Voice) -> str:
    return t("The first date is after the second. Swap them.")


def too_long(t: Voice) -> str:
    return t("An account covers a year at most.")


def too_large(t: Voice) -> str:
    return t(
        "That is too many rides for a file in Telegram. Take a shorter period, "
        "or ask whoever runs the bot for <code>ridebot account</code>."
    )


def on_its_way(t: Voice) -> Screen:
    return Screen([t("I am making the workbook. For so many rides it takes a moment.")])


def file_name(t: Voice, first: date, last: date) -> str:
    if month := find_whole_month(first, last):
        return "account-{}-{:02}.xlsx".format(*month)
    return f"account-{_written(t, first)}-{_written(t, last)}.xlsx".replace("/", "-")


def _written(t: Voice, day: date) -> str:
    return jalali(day) if t.persian else str(day)


def account_file(t: Voice, first: date, last: date) -> Screen:
    def make(company: Company) -> bytes:
        with company.snapshot() as office:
            found = make_account(office, first, last)
        return account_workbook(t, found)

    since, until = (t.digits(_written(t, day)) for day in (first, last))
    title = t("The account from {first} to {last}", first=since, last=until)
    return Screen([bold(title)], document=(file_name(t, first, last), make))
