"""Choices: rows of days that a tap turns on and off, and people."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from datetime import date

from bot.views.buttons import Action, Argument, button
from bot.views.screen import Row, dotted, grid, marked
from bot.views.voice import Voice
from storage.tables import Person


def weekday_rows(
    t: Voice, chosen: int, action: Action, *first: Argument, after_midnight: bool = False
) -> list[Row]:
    """Make buttons that turn weekdays on and off. `chosen` has a bit for each weekday.

    A ride `after_midnight` falls on the day after its service day.
    """
    return grid(
        (
            button(_ticked(t.weekday(day), bool(chosen >> day & 1)), action, *first, chosen ^ 1 << day)
            for day in t.week
            if (day - after_midnight) % 7 in t.site.service.days or chosen >> day & 1
        ),
        4,
    )


def day_rows(
    t: Voice, days: Iterable[date], chosen: Collection[date], action: Action, *first: Argument
) -> list[Row]:
    return grid((button(_ticked(t.day(day), day in chosen), action, *first, day) for day in days), 3)


def name_apart(t: Voice, people: Sequence[Person]) -> dict[int, str]:
    """Name each by their id. Namesakes get their department and, if that is the same, the end of their id."""
    names = Counter(person.name for person in people)
    pairs = Counter((person.name, person.department) for person in people)
    return {
        one.id: dotted(
            t.name(one.name),
            t.name(one.department) if one.department and names[one.name] > 1 else None,
            t.name(f"…{str(one.id)[-4:]}") if pairs[one.name, one.department] > 1 else None,
        )
        for one in people
    }


def _ticked(label: str, chosen: bool) -> str:
    return marked("✅", label) if chosen else label
