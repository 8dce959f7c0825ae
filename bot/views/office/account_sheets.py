"""The account as a workbook: its totals, and the notes that say how to read it."""

from collections.abc import Callable, Iterable, Sequence

from markupsafe import Markup

from bot.views.office import account_lists as lists
from bot.views.office.account_cells import Cells, column, day_cells, day_columns, jalali
from bot.views.office.account_summary import summary
from bot.views.voice import Voice
from core.dispatch.account import Account, Totals
from core.files.xlsx import Column, Kind, Sheet, Value, workbook
from core.office.punctuality import Punctuality
from core.office.rides import State
from core.planning.actions.repair import PUNCTUAL

Extras = dict[Column, Callable[[Totals], Value]]  # further columns, and how each is read


def account_workbook(t: Voice, account: Account) -> bytes:
    names, unknown = account.names, Cells(t).unknown
    drivers = sorted(account.drivers.items(), key=lambda row: (row[0] is None, names.get(row[0], "")))
    sheets = [
        summary(t, account),
        _departments(t, account),
        _work(t, account, t("Cars"), t("Car"), account.vehicles.items(), _list_costs(t)),
        _work(
            t,
            account,
            t("Drivers"),
            t("Driver"),
            [(names.get(d, unknown), work) for d, work in drivers],
            _list_hours(t),
        ),
        _days(t, account),
        lists.rides(t, account),
        lists.refusals(t, account),
        lists.no_shows(t, account),
        _notes(t, account),
    ]
    return workbook(sheets, right_to_left=t.persian)


def _departments(t: Voice, account: Account) -> Sheet:
    def row(name: str, totals: Totals) -> Sequence[Value]:
        ended = [totals.not_driven[state] for state in (State.CANCELLED, State.WITHOUT_CAR, State.NO_SHOW)]
        return [name, *_time(totals, account.fleet), *ended, totals.refused, totals.charge / 100]

    columns = [
        column(t("Department"), Kind.TEXT, 26),
        *_time_columns(t),
        *map(column, (t("Cancelled"), t("Lost its car"), t("No-shows"), t("Refusals"))),
        column(t("Charge"), Kind.DECIMAL, 18),
    ]
    none = Cells(t).no_department
    rows = [row(name or none, totals) for name, totals in account.departments.items()]
    return Sheet(t("Departments").unescape(), columns, rows, row(t("Total").unescape(), account.fleet))


def _list_costs(t: Voice) -> Extras:
    return {
        column(t("Distance (km)"), Kind.DECIMAL): lambda totals: totals.km,
        column(t("Drives with no measured distance")): lambda totals: totals.unmeasured,
        column(t("Charge"), Kind.DECIMAL, 18): lambda totals: totals.charge / 100,
    }


def _list_hours(t: Voice) -> Extras:
    return {
        column(t("On duty (hours)"), Kind.DECIMAL): lambda totals: totals.on_duty / 60,
        column(t("Past the shift (hours)"), Kind.DECIMAL): lambda totals: totals.overtime / 60,
    }


def _work(
    t: Voice,
    account: Account,
    title: Markup,
    heading: Markup,
    workers: Iterable[tuple[str | None, Totals]],
    extras: Extras,
) -> Sheet:
    *rows, total = (
        [
            name,
            *_time(totals, account.fleet),
            *_punctuality(totals),
            *(read(totals) for read in extras.values()),
        ]
        for name, totals in (*workers, (t("Total").unescape(), account.fleet))
    )
    columns = [column(heading, Kind.TEXT, 26), *_time_columns(t), *_punctuality_columns(t), *extras]
    return Sheet(title.unescape(), columns, rows, total)


def _days(t: Voice, account: Account) -> Sheet:
    rows = [[*day_cells(t, day), *_punctuality(totals)] for day, totals in account.days.items()]
    total = [t("Total").unescape(), *[None] * t.persian, *_punctuality(account.fleet)]
    return Sheet(t("Punctuality").unescape(), [*day_columns(t), *_punctuality_columns(t)], rows, total)


def _time_columns(t: Voice) -> list[Column]:
    minutes = t("With riders (min)"), t("Waiting (min)"), t("Empty (min)"), t("In all (min)")
    return [
        *map(column, (t("Rides"), t("People"), *minutes)),
        column(t("In all (hours)"), Kind.DECIMAL),
        column(t("Share of the fleet's time"), Kind.PERCENT),
    ]


def _time(totals: Totals, fleet: Totals) -> Sequence[Value]:
    minutes = totals.driving, totals.waiting, totals.empty, totals.minutes
    return (
        totals.rides,
        totals.passengers,
        *minutes,
        totals.minutes / 60,
        _over(totals.minutes, fleet.minutes),
    )


def _punctuality_columns(t: Voice) -> list[Column]:
    return [
        column(t("Departures")),
        column(t("Over {minutes} min late", minutes=PUNCTUAL)),
        column(t("On time"), Kind.PERCENT),
        column(t("Mean delay (min)"), Kind.DECIMAL),
        column(t("Longest delay (min)")),
        column(t("Confirmed on time")),
        column(t("Unknown")),
    ]


def _punctuality(totals: Totals) -> Sequence[Value]:
    counts, delays = totals.departures, totals.delays
    return (
        counts.total(),
        counts[Punctuality.LATE],
        _over(counts[Punctuality.ON_TIME], counts.total()),
        _over(sum(delays.elements()), delays.total()),
        max(delays, default=None),
        counts[Punctuality.ON_TIME],
        counts[Punctuality.UNKNOWN],
    )


def _over(part: int, whole: int) -> float | None:
    return part / whole if whole else None


def _notes(t: Voice, account: Account) -> Sheet:
    first, last, today = (
        t.digits(f"{jalali(day)} ({day:%Y/%m/%d})" if t.persian else day)
        for day in (account.first, account.last, t.site.day_of(account.made_at))
    )
    notes = {
        t("Period"): t(
            "From {first} to {last}, as it stood on {today} at {time}. Times are those of {zone}. "
            "Rides that were still to come are counted as planned. A night shift counts on the day it began.",
            first=first,
            last=last,
            today=today,
            time=t.time(account.made_at),
            zone=t.site.zone.key,
        ),
        t("Rides"): t(
            "A ride is one part of a trip in one car, so a round trip is two rides, and so is a party in two "
            "cars. Whatever was cancelled, lost its car or was a no-show, a way back too, has one row and no "
            "minutes. A ride that was entered afterwards has its usual driving time, and no empty drive."
        ),
        t("Department"): t(
            "The rider's department when the ride began. For a guest, the one that was chosen to pay."
        ),
        t("With riders (min)"): t(
            "The minutes of each drive between two stops are divided among those aboard, by the number of "
            "people. On an errand, the car counts as driving for it the whole time."
        ),
        t("Waiting (min)"): t(
            "A car's wait during a stay goes to those for whom it waits. Any other wait on the way goes to "
            "those who leave with it. Both are divided by the number of people. "
            "Time between jobs is not counted."
        ),
        t("Empty (min)"): t(
            "All empty driving, the drives home included, is divided among the departments in proportion to "
            "their minutes with riders. A driver has the empty drives to their jobs, and home after the last."
        ),
        t("Charge"): t(
            "A car's day costs its rates by the kilometre and by the hour, for all its driving and waiting, "
            "and its rate by the day. That is divided among that day's rides in that car, by their minutes. "
            "A day with no ride, such as a hired car's, is divided like empty driving. A drive with no "
            "distance, such as an errand, costs nothing by the kilometre. Charges add up exactly, to the "
            "hundredth."
        ),
        t("On duty (hours)"): t(
            "The car's shift less its breaks, on each day on which the driver drove it, and any time by "
            "which the last job ran past the shift. A second driver takes over at their first drive. The "
            "drive home is not counted."
        ),
        t("Rounding"): t(
            "Shares are whole minutes. Odd minutes go to the largest remainders, and among equals to the "
            "earlier booking or the department listed first. So departments, cars and drivers each add up "
            "exactly to the fleet's total."
        ),
        t("Punctuality"): t(
            "A departure is on time only if a tap, a position or an admin confirmed that the car left, or "
            "was at the pickup, in time. One that was announced as late is late. Any other is unknown, and "
            "its times are as planned. The share on time is of all departures, and the mean delay is of the "
            "known ones. Delay is the time from the promise to the departure."
        ),
        t("Not on record"): t("The person has been removed, or the bot did not record who it was."),
    }
    columns = [column(t("Subject"), Kind.PROSE, 22), column(t("How it is counted"), Kind.PROSE, 110)]
    rows = [(subject.unescape(), note.unescape()) for subject, note in notes.items()]
    return Sheet(t("Notes").unescape(), columns, rows)
