"""Everything that ridebot remembers. Instants are UTC; stations and vehicles go by their names."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import JSON, BigInteger, Index
from sqlmodel import Field, SQLModel, col

SQLModel.metadata.naming_convention = {
    "ix": "ix_%(table_name)s_%(column_0_name)s",
    "uq": "uq_%(table_name)s_%(column_0_name)s",
    "fk": "fk_%(table_name)s_%(column_0_name)s",
    "pk": "pk_%(table_name)s",
}


class Numbered(SQLModel):
    """SQLite would reuse the id of a deleted last row, and an old button would then hit a new one."""

    __table_args__ = {"sqlite_autoincrement": True}

    id: int = Field(default=None, primary_key=True)


class Person(SQLModel, table=True):
    """`id` is the Telegram user id. Someone who is not a `member` has only asked for access."""

    id: int = Field(primary_key=True, sa_type=BigInteger, sa_column_kwargs={"autoincrement": False})
    name: str
    member: bool = False
    admin: bool = False
    vehicle: str | None = Field(default=None, unique=True)
    chosen_language: str | None = None
    telegram_language: str | None = None
    reachable: bool = True
    sheet_day: date | None = None  # the latest day whose sheet this driver was due


class Invite(Numbered, table=True):
    token: str = Field(unique=True)
    vehicle: str | None = None
    expires_at: datetime


class AdminAction(Numbered, table=True):
    __tablename__ = "admin_action"

    at: datetime
    admin_id: int = Field(sa_type=BigInteger)
    action: str
    subject: str = ""
    person_id: int | None = Field(
        default=None, sa_type=BigInteger, foreign_key="person.id", ondelete="SET NULL"
    )


class ServiceDay(SQLModel, table=True):
    """`revision` changes whenever the day's legs do."""

    __tablename__ = "service_day"

    day: date = Field(primary_key=True)
    closed: bool = False
    revision: str = ""


class Booking(Numbered, table=True):
    """The last three instants repeat what its seats say, for the queries that go by time."""

    person_id: int | None = Field(
        sa_type=BigInteger, foreign_key="person.id", ondelete="SET NULL", index=True
    )
    guest: str | None = None
    day: date = Field(index=True)
    origin: str
    destination: str
    passengers: int
    dwell: int | None = None
    final: str | None = None
    together: bool = False
    status: str
    reason: str | None = None
    reminded: bool = False
    return_reminded: bool = False
    departs_at: datetime
    returns_at: datetime | None = None
    ends_at: datetime


Index("ix_booking_open", col(Booking.person_id), col(Booking.ends_at))  # passes over a person's history


class LegRow(SQLModel, table=True):
    __tablename__ = "leg"

    day: date = Field(primary_key=True)
    vehicle: str = Field(primary_key=True)
    position: int = Field(primary_key=True)
    origin: str
    destination: str
    departs_at: datetime
    arrives_at: datetime
    pinned: bool
    stray: bool
    correction: bool


class SeatRow(SQLModel, table=True):
    """A booking's seats on the leg with the same day, vehicle and position."""

    __tablename__ = "seat"

    day: date = Field(primary_key=True)
    vehicle: str = Field(primary_key=True)
    position: int = Field(primary_key=True)
    place: int = Field(primary_key=True)
    booking_id: int = Field(foreign_key="booking.id", index=True)
    part: str
    passengers: int
    waits: bool


class JobRow(Numbered, table=True):
    """What has passed between the office and the driver about the job that leaves at `departs_at`."""

    __tablename__ = "job"

    day: date
    vehicle: str
    departs_at: datetime
    sets_off_at: datetime
    ends_at: datetime
    assigned_at: datetime
    alert_at: datetime | None = None
    firm: bool = False
    stranded: list[int] = Field(default_factory=list, sa_type=JSON)  # bookings to pick up along the way
    reminded: bool = False
    acknowledged: bool = False
    arrived_for: datetime | None = None  # the departure that the driver's last such report was about
    late_for: datetime | None = None
    late_by: int = 0  # minutes
    done: bool = False


Index("ix_job_day", col(JobRow.day), col(JobRow.vehicle))


class Outage(Numbered, table=True):
    vehicle: str
    starts_at: datetime
    ends_at: datetime | None = None


class Demand(Numbered, table=True):
    """A request as it was first asked. It has a `cause` if refused, and a booking if one came of it."""

    asked_at: datetime
    day: date = Field(index=True)
    wanted_at: datetime
    origin: str
    destination: str
    passengers: int
    dwell: int | None = None
    final: str | None = None
    cause: str | None = None
    booking_id: int | None = Field(default=None, foreign_key="booking.id", index=True)


class Waiter(Numbered, table=True):
    person_id: int = Field(sa_type=BigInteger, foreign_key="person.id", ondelete="CASCADE")
    day: date = Field(index=True)
    wish: dict[str, Any] = Field(sa_type=JSON)
    offered_until: datetime | None = None
    tried_on: str | None = None


class Draft(Numbered, table=True):
    """A dialogue in progress. Its buttons carry `version`, so an old one is known as old."""

    person_id: int = Field(sa_type=BigInteger, foreign_key="person.id", ondelete="CASCADE", index=True)
    kind: str
    data: dict[str, Any] = Field(sa_type=JSON)
    version: int = 0
    updated_at: datetime


class Incoming(Numbered, table=True):
    """An update. Once it is handled its payload is erased, and the row only keeps a replay out."""

    __tablename__ = "inbox"

    update_id: int = Field(sa_type=BigInteger, unique=True)
    tap_id: str | None = Field(default=None, unique=True)
    chat_id: int | None = Field(sa_type=BigInteger, index=True)
    payload: str | None
    handled: bool = Field(default=False, index=True)
    received_at: datetime


class Outgoing(Numbered, table=True):
    """A message still to be sent, as facts. While one is `held_until`, its chat waits."""

    __tablename__ = "outbox"

    chat_id: int = Field(sa_type=BigInteger, index=True)
    kind: str
    facts: dict[str, Any] = Field(sa_type=JSON)
    delivery: str
    topic: str | None = None
    needed_at: datetime
    held_until: datetime | None = None
    attempts: int = 0


class Card(SQLModel, table=True):
    """A message that a chat holds about a topic, so that it can be corrected."""

    chat_id: int = Field(primary_key=True, sa_type=BigInteger)
    message_id: int = Field(primary_key=True, sa_type=BigInteger)
    topic: str = Field(index=True)
    sent_at: datetime


class Mark(SQLModel, table=True):
    """Something that must happen only once has happened."""

    key: str = Field(primary_key=True)
    at: datetime
