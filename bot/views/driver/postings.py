"""Which vehicle somebody drives, and when."""

from collections.abc import Collection, Sequence, Set
from datetime import date

from bot.views.general import book_button
from bot.views.screen import Screen, bold, dotted
from bot.views.voice import Voice
from core.office.roles import Role
from core.office.staffing import make_stint
from storage.tables import Person, Posting

MOST_DAYS_NAMED = 5


def when(t: Voice, posting: Posting) -> str | None:
    """Describe the posting's days and hours. Return None if it holds at all times."""
    stint = make_stint(posting)
    weekdays = t.weekdays(stint.weekdays) if len(stint.weekdays) < 7 else None
    hours = (
        t("{start} to {end}", start=t.clock(stint.hours[0]), end=t.clock(stint.hours[1]))
        if stint.hours
        else None
    )
    return dotted(dates(t, stint.days) if stint.days else weekdays, hours) or None


def dates(t: Voice, days: Collection[date]) -> str:
    if len(days) <= MOST_DAYS_NAMED:
        return t.listed(map(t.day, sorted(days)))
    return t(
        "{count} days from {first} to {last}", count=len(days), first=t.day(min(days)), last=t.day(max(days))
    )


def _yours(t: Voice, posting: Posting) -> str:
    if times := when(t, posting):
        return t("You drive {vehicle}: {times}.", vehicle=posting.vehicle, times=times)
    return t("You are the driver of {vehicle}.", vehicle=posting.vehicle)


def role_notice(t: Voice, roles: Set[Role], postings: Sequence[Posting]) -> Screen:
    lines = [bold(t("You can book the company's cars here, with /book."))]
    if postings:
        lines = [bold(_yours(t, posting)) for posting in postings]
        lines.append(t("Your jobs will arrive here, with a reminder before each. /today lists them."))
        lines.append(t("With /phone you can give your riders a number to call."))
    if Role.ADMIN in roles:
        lines.append(t("You are an admin. /fleet shows the vehicles."))
    elif Role.SECRETARY in roles:
        lines.append(t("With /guest you can book for colleagues and guests."))
    return Screen([*lines, t("/help lists all that you can do.")], [[] if postings else [book_button(t)]])


def relieved(
    t: Voice, vehicle: str, by: Person | None, taken: Posting | None, left: Sequence[Posting]
) -> Screen:
    """Tell a driver that they have lost the time that another has `taken`, or else a whole posting."""
    if by and taken and (times := when(t, taken)):
        values = {"name": by.name, "vehicle": vehicle, "times": times}
        title = t("🔑 {name} drives {vehicle} in your place: {times}", **values)
        return Screen([bold(title), t("The jobs at those times are no longer yours.")])
    still = any(posting.vehicle == vehicle for posting in left) and not taken
    lines = [
        bold(t("🔑 Your times on {vehicle} have changed", vehicle=vehicle))
        if still
        else bold(t("🔑 You no longer drive {vehicle}", vehicle=vehicle)),
        t("{name} has taken over its jobs.", name=by.name) if by else None,
        *(_yours(t, posting) for posting in left if still or posting.vehicle != vehicle),
        None if left else t("You can still book rides, with /book."),
    ]
    return Screen(lines)
