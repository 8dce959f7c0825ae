"""A copy of the present in memory, on which a change can be tried while the real database goes on."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import false, func, select
from sqlmodel import Session, SQLModel, col

from storage.database import connect
from storage.tables import Booking, Event, JobRow, RideRow, SiteVersion, StopRow

LONGEST_RIDE = timedelta(days=3)  # with its stays
NOT_NEEDED = "inbox", "outbox", "card", "page_message", "upload"


@contextmanager
def copy_present(source: Session, since: datetime) -> Iterator[Session]:
    """Copy all but the messages, and the stops before `since` with what belongs to them."""
    earlier = since - LONGEST_RIDE
    wanted: dict[str, Any] = dict.fromkeys(NOT_NEEDED, false()) | {
        "stop": StopRow.sets_off >= int(since.timestamp()) // 60,
        "ride": RideRow.departs >= int(earlier.timestamp()) // 60,
        "booking": Booking.ends_at >= earlier,
        "job": JobRow.day >= earlier.date(),
        "event": col(Event.day) >= earlier.date(),
        "site_version": col(SiteVersion.id)
        == select(func.max(SiteVersion.id)).correlate(None).scalar_subquery(),
    }
    engine = connect("sqlite://", foreign_keys=False)
    try:
        with Session(engine, expire_on_commit=False) as copy:
            SQLModel.metadata.create_all(copy.connection(), checkfirst=False)
            for name, table in SQLModel.metadata.tables.items():
                found = table.select().where(wanted.get(name, True)).order_by(*table.primary_key)
                for rows in source.connection().execute(found).mappings().partitions(5000):
                    copy.connection().execute(table.insert(), list(map(dict, rows)))
            yield copy
    finally:
        engine.dispose()
