"""The account's long sheets: a row for each ride, and for each refusal."""

from collections.abc import Iterable, Iterator, Sequence

from bot.views.legend import punctuality_words
from bot.views.office.account_cells import Cells, column, day_cells, day_columns
from bot.views.office.causes import cause_words, name_causes
from bot.views.voice import Voice
from core.dispatch.account import Account
from core.dispatch.account_rides import Line
from core.files.xlsx import Kind, Sheet, Value
from core.office.rides import State


def rides(t: Voice, account: Account) -> Sheet:
    columns = [
        column(t("Booking"), Kind.CODE, 10),
        *day_columns(t),
        column(t("Rider"), Kind.TEXT),
        column(t("Department"), Kind.TEXT),
        column(t("From"), Kind.TEXT, 18),
        column(t("To"), Kind.TEXT, 18),
        column(t("People"), width=9),
        column(t("Promised departure"), Kind.TIME),
        column(t("Outcome"), Kind.TEXT, 19),
        column(t("Part of the trip"), Kind.CODE, 9),
        column(t("Car"), Kind.TEXT, 14),
        column(t("Driver"), Kind.TEXT),
        column(t("Driver reported at the pickup"), Kind.TIME, 13),
        column(t("Departure"), Kind.TIME),
        column(t("Delay (min)"), width=9),
        column(t("Promised latest arrival"), Kind.TIME),
        column(t("Arrival"), Kind.TIME, 9),
        column(t("Driver reported done"), Kind.TIME),
        column(t("With riders (min)")),
        column(t("Waiting (min)")),
        column(t("Booked by"), Kind.TEXT),
        column(t("Errand address"), Kind.TEXT, 30),
        column(t("Punctuality"), Kind.TEXT, 13),
        column(t("Purpose"), Kind.TEXT),
        column(t("Charge"), Kind.DECIMAL, 16),
        column(t("Cause"), Kind.TEXT),
    ]
    return Sheet(t("Rides").unescape(), columns, _rides(t, account, account.lines))


def _rides(t: Voice, account: Account, lines: Iterable[Line]) -> Iterator[Sequence[Value]]:
    cells, names = Cells(t), account.names
    time, station = cells.time, cells.station
    outcomes = dict.fromkeys(State, t("Still to come").unescape()) | {
        State.ABOARD: t("Under way").unescape(),
        State.PRESUMED_ABOARD: t("Not confirmed").unescape(),
        State.PRESUMED_DONE: t("Not confirmed").unescape(),
        State.DONE: t("Done").unescape(),
        State.ENTERED: t("Entered afterwards").unescape(),
        State.NO_SHOW: t("No-show").unescape(),
        State.CANCELLED: t("Cancelled").unescape(),
        State.WITHOUT_CAR: t("Lost its car").unescape(),
    }
    causes = {key: words.unescape() for key, words in name_causes(t).items()}
    punctuality = {key: words.unescape() for key, words in punctuality_words(t).items()}
    for line in lines:
        number, person, booked_by, guest, department, address, _, purpose = line.party
        yield (
            number,
            *day_cells(t, line.day),
            guest or names.get(person, cells.unknown),
            department or cells.no_department,
            station(line.origin),
            station(line.destination),
            line.passengers,
            time(line.promised),
            outcomes[line.state],
            None if line.part is None else line.part + 1,
            line.vehicle,
            line.vehicle and names.get(line.driver, cells.unknown),
            time(line.reported_there),
            time(line.depart),
            line.delay,
            time(line.latest),
            time(line.arrive),
            time(line.reported_done),
            line.driving,
            line.waiting,
            names.get(booked_by or (person if guest else None)),
            address,
            line.punctuality and punctuality[line.punctuality],
            purpose,
            line.charge / 100,
            causes.get(line.cause),
        )


def no_shows(t: Voice, account: Account) -> Sheet:
    """Make the sheet of no-shows, with the rides' columns up to the promised time."""
    columns = rides(t, account).columns[: 7 + len(day_columns(t))]
    missed = _rides(t, account, (line for line in account.lines if line.state == State.NO_SHOW))
    return Sheet(t("No-shows").unescape(), columns, (row[: len(columns)] for row in missed))


def refusals(t: Voice, account: Account) -> Sheet:
    columns = [
        *day_columns(t),
        column(t("Wanted departure"), Kind.TIME),
        column(t("Rider"), Kind.TEXT),
        column(t("Department"), Kind.TEXT),
        column(t("From"), Kind.TEXT, 18),
        column(t("To"), Kind.TEXT, 18),
        column(t("People"), width=9),
        column(t("Cause"), Kind.TEXT),
        column(t("Then booked as"), Kind.CODE),
    ]
    cells, causes = Cells(t), cause_words(t)
    rows = (
        (
            *day_cells(t, refusal.day),
            cells.time(refusal.wanted),
            refusal.guest or account.names.get(refusal.person, cells.unknown),
            refusal.department or cells.no_department,
            cells.station(refusal.origin),
            cells.station(refusal.destination),
            refusal.passengers,
            causes[refusal.cause].unescape(),
            refusal.booking,
        )
        for refusal in account.refusals
    )
    return Sheet(t("Refusals").unescape(), columns, rows)
