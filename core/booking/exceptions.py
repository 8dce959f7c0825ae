"""The days on which a standing ride differs from its rule: skipped, or with terms of their own."""

from dataclasses import replace
from datetime import date

from sqlmodel import select

from core.booking.wishes import Changes, Wish
from core.office.office import Office
from storage.tables import Booking, ExceptedDay, Standing


def list_exceptions(office: Office, standing: int) -> dict[date, ExceptedDay]:
    rows = office.session.exec(select(ExceptedDay).where(ExceptedDay.standing_id == standing))
    return {row.day: row for row in rows}


def find_usual_wish(office: Office, standing: Standing, day: date) -> Wish:
    """Return what the rule alone asks for on that day."""
    usual = Wish.load(standing.wish).on_date(office.site, day)
    return replace(usual, standing=standing.id, standing_day=day)


def skip(office: Office, standing: int | None, day: date | None, is_skipped: bool = True) -> None:
    """Keep the rule from booking that day, or let it again. A single ride has neither argument."""
    if standing and day:
        _find_or_add(office, standing, day).skipped = is_skipped


def note_changes(office: Office, booking: Booking, changes: Changes) -> None:
    """Make these terms the day's own, unless they are the rule's."""
    if not (changes and booking.standing_id and booking.standing_day):
        return
    usual = find_usual_wish(office, office.find(Standing, booking.standing_id), booking.standing_day)
    row = _find_or_add(office, booking.standing_id, booking.standing_day)
    row.changes = usual.list_changes(usual.change(row.changes | changes))


def _find_or_add(office: Office, standing: int, day: date) -> ExceptedDay:
    known = office.session.get(ExceptedDay, (standing, day))
    return known or office.add(ExceptedDay(standing_id=standing, day=day))
