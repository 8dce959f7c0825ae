"""The account's first sheet: the period beside the one before."""

from datetime import date

from markupsafe import Markup

from bot.views.office.account_cells import column, jalali
from bot.views.voice import Voice
from core.dispatch.account import Account, Totals
from core.files.xlsx import Figure, Kind, Sheet
from core.office.punctuality import Punctuality
from core.office.rides import State


def summary(t: Voice, account: Account) -> Sheet:
    def period(first: date, last: date) -> Markup:
        since, until = (t.digits(jalali(day) if t.persian else day) for day in (first, last))
        return t("{start} to {end}", start=since, end=until)

    columns = [
        column(t("Subject"), Kind.TEXT, 34),
        column(period(account.first, account.last), width=26),
        column(period(*account.period_before), width=26),
        column(t("Difference"), width=14),
    ]
    rows = []
    for (name, kind, now), (_, _, then) in zip(
        *(_list_figures(t, one) for one in (account.fleet, account.before)), strict=True
    ):
        difference = None if now is None or then is None else now - then
        rows.append([name.unescape(), *(Figure(value, kind) for value in (now, then, difference))])
    return Sheet(t("Summary").unescape(), columns, rows)


def _list_figures(t: Voice, totals: Totals) -> list[tuple[Markup, Kind, float | None]]:
    departures, ended = totals.departures, totals.not_driven
    on_time = departures[Punctuality.ON_TIME] / departures.total() if departures else None
    return [
        (t("Rides"), Kind.COUNT, totals.rides),
        (t("People"), Kind.COUNT, totals.passengers),
        (t("Refusals"), Kind.COUNT, totals.refused),
        (t("Cancelled"), Kind.COUNT, ended[State.CANCELLED]),
        (t("Lost its car"), Kind.COUNT, ended[State.WITHOUT_CAR]),
        (t("No-shows"), Kind.COUNT, ended[State.NO_SHOW]),
        (t("On time"), Kind.PERCENT, on_time),
        (t("Late departures"), Kind.COUNT, departures[Punctuality.LATE]),
        (t("Unconfirmed departures"), Kind.COUNT, departures[Punctuality.UNKNOWN]),
        (t("In all (hours)"), Kind.DECIMAL, totals.minutes / 60),
        (t("Empty (hours)"), Kind.DECIMAL, totals.empty / 60),
        (t("On duty (hours)"), Kind.DECIMAL, totals.on_duty / 60),
        (t("Past the shift (hours)"), Kind.DECIMAL, totals.overtime / 60),
        (t("Distance (km)"), Kind.DECIMAL, totals.km),
        (t("Charge"), Kind.DECIMAL, totals.charge / 100),
    ]
