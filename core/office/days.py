"""Which service days can be booked."""

from datetime import date

from sqlalchemy import bindparam, exists
from sqlmodel import col, select

from core.office.office import Office
from storage.statements import run
from storage.tables import ServiceDay, Standing, Undo

# Of a standing ride: it has not been renewed as far as that day.
IS_BEHIND = (col(Standing.weekdays) != 0) & (
    col(Standing.renewed_to).is_(None) | (col(Standing.renewed_to) < bindparam("day"))
)
_CLOSED = select(col(ServiceDay.day)).where(
    col(ServiceDay.closed), col(ServiceDay.day).between(bindparam("first"), bindparam("last"))
)
_NOT_READY = select(
    exists().where(IS_BEHIND, col(Standing.last_day).is_(None) | (col(Standing.last_day) >= bindparam("day")))
    | exists().where(col(Undo.restores) == bindparam("day"))
)


def is_ready(office: Office, day: date) -> bool:
    """Tell whether the day's standing rides, and rides that an Undo restores, have been booked."""
    return day not in office.horizon or not run(office.session, _NOT_READY, day=day).scalar()


def is_open(office: Office, day: date) -> bool:
    return bool(_keep_open(office, [day]))


def list_open_days(office: Office) -> list[date]:
    """List the horizon's service days that nobody has closed."""
    return _keep_open(office, office.horizon)


def _keep_open(office: Office, days: list[date]) -> list[date]:
    closed = set(run(office.session, _CLOSED, first=days[0], last=days[-1]).scalars())
    return [day for day in days if office.site.service.serves(day) and day not in closed]


def set_closed(office: Office, day: date, closed: bool) -> None:
    office.session.merge(ServiceDay(day=day, closed=closed, reason=None, undo_id=None))
