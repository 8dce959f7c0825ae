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
RECORDS_KEPT = timedelta(days=5)  # no change touches an older booking, job or event
NOT_NEEDED = "inbox", "outbox", "card", "page_message", "upload"


@contextmanager
def copy_present(source: Session, now: datetime, past: timedelta) -> Iterator[Session]:
    """Copy the stops and rides of so much `past`, and the other records of a few days. Copy no messages."""
    since, earlier = now - past, now - RECORDS_KEPT
    wanted: dict[str, Any] = dict.fromkeys(NOT_NEEDED, false()) | {
        "stop": StopRow.sets_off >= int(since.timestamp()) // 60,
        "ride": RideRow.departs >= int((since - LONGEST_RIDE).timestamp()) // 60,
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
