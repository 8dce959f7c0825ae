"""Everything that ridebot remembers. Instants are UTC; stations and vehicles go by their names."""

from datetime import date, datetime
from typing import Any, Literal

from sqlalchemy import JSON, BigInteger, Index
from sqlmodel import Field, SQLModel, col

SQLModel.metadata.naming_convention = {
    "ix": "ix_%(table_name)s_%(column_0_name)s",
    "uq": "uq_%(table_name)s_%(column_0_name)s",
    "fk": "fk_%(table_name)s_%(column_0_name)s",
    "pk": "pk_%(table_name)s",
}

EVERY_DAY = 0b1111111
OWN_IDS = range(2**52, 2**53)  # for people whom the office adds. Telegram's ids are all lower


class Numbered(SQLModel):
    """SQLite would reuse the id of a deleted last row, and an old button would then hit a new one."""

    __table_args__ = {"sqlite_autoincrement": True}

    id: int = Field(default=None, primary_key=True)


def _person(ondelete: Literal["SET NULL", "CASCADE"], **more: Any) -> Any:
    return Field(sa_type=BigInteger, foreign_key="person.id", ondelete=ondelete, **more)


class Person(SQLModel, table=True):
    """`id` is the Telegram user id, unless the office added them. Their account is then the `linked_id`.

    Someone who is not a `member` has only asked for access.
    """

    id: int = Field(primary_key=True, sa_type=BigInteger, sa_column_kwargs={"autoincrement": False})
    name: str
    member: bool = False
    admin: bool = False
    secretary: bool = False
    department: str | None = None
    phone: str | None = None
    chosen_language: str | None = None
    telegram_language: str | None = None
    reachable: bool = True  # in Telegram
    sheet_day: date | None = None  # the latest day whose sheet this driver was due
    linked_id: int | None = Field(default=None, sa_type=BigInteger, unique=True, index=True)
    named_by_office: bool = False  # so their name in Telegram does not replace it
    signed_in: bool = False  # in some browser
    shared_phone: str | None = None  # as Telegram vouched for it. Only this can match the staff list

    @property
    def telegram_id(self) -> int | None:
        return self.linked_id if self.id in OWN_IDS else self.id

    @property
    def gets_messages(self) -> bool:
        return self.reachable or self.signed_in


class StaffRow(Numbered, table=True):
    """A line of the staff list, and the person who has joined under it. It goes when they are removed."""

    __tablename__ = "staff"

    name: str
    number: str | None = None
    department: str | None = None
    phone: str | None = Field(default=None, index=True)  # as +989121234567
    vehicle: str | None = None
    person_id: int | None = _person("CASCADE", default=None, index=True)


class SiteVersion(Numbered, table=True):
    """The site after a change. The latest counts. `from_config` is the config file as it was last read."""

    __tablename__ = "site_version"

    at: datetime
    site: dict[str, Any] = Field(sa_type=JSON)
    from_config: dict[str, Any] | None = Field(default=None, sa_type=JSON(none_as_null=True))


class Upload(Numbered, table=True):
    """A change that an admin has sent, by a form or as spreadsheets, while they look at its preview."""

    person_id: int = _person("CASCADE")
    at: datetime
    content: dict[str, Any] = Field(sa_type=JSON)


class Posting(Numbered, table=True):
    """Somebody drives a vehicle: on some `weekdays`, one bit each, or as a stand-in on some `days`.

    `hours` are two minutes after midnight. Its row is changed only together with its car's hire.
    """

    person_id: int = _person("CASCADE")
    vehicle: str
    weekdays: int = EVERY_DAY
    days: list[str] = Field(default_factory=list, sa_type=JSON)
    hours: list[int] = Field(default_factory=list, sa_type=JSON)


class Hire(Numbered, table=True):
    """A car that is not in the config, for some days."""

    vehicle: str
    seats: int
    home: str
    days: list[str] = Field(sa_type=JSON)
    last_day: date


class Reservation(Numbered, table=True):
    """Only the office gives this vehicle a job."""

    vehicle: str = Field(unique=True)


class Invite(Numbered, table=True):
    token: str = Field(unique=True)
    vehicle: str | None = None
    department: str | None = None
    expires_at: datetime


class BoardLink(SQLModel, table=True):
    """An admin's way to the web page. Only a digest of its secret is kept."""

    __tablename__ = "board_link"

    digest: str = Field(primary_key=True)
    person_id: int = _person("CASCADE")
    expires_at: datetime


class Secret(SQLModel, table=True):
    """Whoever holds it is that person: a sign-in link, a browser's cookie, or a link to join Telegram.

    Only its digest is kept.
    """

    digest: str = Field(primary_key=True)
    purpose: str
    person_id: int = _person("CASCADE", index=True)
    expires_at: datetime
    used_at: datetime | None = None


class RateRow(Numbered, table=True):
    """What a vehicle costs from that day on. A later row replaces the earlier ones from its day on."""

    __tablename__ = "rate"

    vehicle: str
    since: date
    per_km: float
    per_hour: float
    per_day: float


class ServiceDay(SQLModel, table=True):
    """A day that the office has closed, or opened again.

    While its rides are still being cancelled, it has their `reason`, and the id of the closing's Undo.
    """

    __tablename__ = "service_day"

    day: date = Field(primary_key=True)
    closed: bool = False
    reason: str | None = None
    undo_id: int | None = None


class Standing(Numbered, table=True):
    """The rule of a ride that books itself on some `weekdays`, one bit each, until `last_day` or for good.

    One that has been ended has no weekdays. Its rides agree with it through the service day `renewed_to`.
    """

    person_id: int = _person("CASCADE", index=True)
    wish: dict[str, Any] = Field(sa_type=JSON)
    weekdays: int
    first_day: date
    last_day: date | None = None
    renewed_to: date | None = None


class ExceptedDay(SQLModel, table=True):
    """A day on which a standing ride is skipped, or has these `changes` to the terms of its rule."""

    __tablename__ = "excepted_day"

    standing_id: int = Field(primary_key=True, foreign_key="standing.id", ondelete="CASCADE")
    day: date = Field(primary_key=True)
    skipped: str | None = None  # why
    changes: dict[str, Any] = Field(default_factory=dict, sa_type=JSON)


class Booking(Numbered, table=True):
    """Its instants repeat what its rides say, for the queries that go by time.

    `told` is what its rider last heard, and `due` the next minute at which that may be out of date.
    """

    person_id: int | None = _person("SET NULL", index=True)
    booked_by: int | None = _person("SET NULL", default=None, index=True)  # a secretary
    guest: str | None = None
    department: str | None = None  # that pays
    standing_id: int | None = Field(default=None, foreign_key="standing.id", ondelete="SET NULL", index=True)
    standing_day: date | None = None  # the day of the rule that it stands for, wherever it has moved
    day: date = Field(index=True)
    origin: str
    destination: str
    passengers: int
    dwell: int | None = None
    final: str | None = None
    together: bool = False
    arrive_by: datetime | None = None
    until: int | None = None  # minutes after midnight, if the stay was given by its end
    via: list[tuple[str, int]] = Field(default_factory=list, sa_type=JSON)  # further stations and stays
    address: str | None = None  # of an errand
    note: str | None = None
    purpose: str | None = None  # or a project's code
    entered_times: list[list[int]] = Field(default_factory=list, sa_type=JSON)  # of one that had no plan
    sequence: int = 0  # counts the changes, for calendars
    first_day: date | None = None  # if a change has moved it to another
    status: str
    reason: str | None = None
    stranded_part: int | None = None  # the part on which its vehicle broke down
    not_come_at: int | None = None  # the minute at which its rider last said that the car had not come
    told: dict[str, Any] | None = Field(default=None, sa_type=JSON)
    due: int | None = Field(default=None, index=True)
    departs_at: datetime
    returns_at: datetime | None = None
    ends_at: datetime


Index("ix_booking_open", col(Booking.person_id), col(Booking.ends_at))  # passes over a person's history


class StopRow(SQLModel, table=True):
    """A stop and the drive to it, as the planner has it: times are minutes since 1970.

    `place` orders a vehicle's stops that set off in the same minute. One with no riders has no `id`.
    """

    __tablename__ = "stop"

    vehicle: str = Field(primary_key=True)
    sets_off: int = Field(primary_key=True, index=True)
    place: int = Field(primary_key=True)
    id: int | None = Field(default=None, sa_type=BigInteger, index=True)
    origin: str
    station: str
    arrives: int
    leaves: int
    arrives_by: int
    leaves_by: int
    departed: int | None = None
    arrived: int | None = None
    waited: int | None = None


class RideRow(SQLModel, table=True):
    """A ride and its promise, as the planner has it, with the ids of its two stops."""

    __tablename__ = "ride"

    id: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    booking_id: int = Field(foreign_key="booking.id", index=True)
    pickup_id: int = Field(sa_type=BigInteger)
    drop_off_id: int = Field(sa_type=BigInteger, index=True)
    part: int
    passengers: int
    party: int
    origin: str
    destination: str
    departs: int
    latest: int
    drive: int
    nonstop: bool
    errand: bool
    awaited: bool
    pinned: bool
    keeps_driver: bool
    ready: int
    delayed: int


class DriveRow(Numbered, table=True):
    """An observed drive from which the roads have learnt. Times are as in a stop.

    It counts only for as long as the site's table gives its road the same minutes as it did then.
    """

    __tablename__ = "drive"

    origin: str
    destination: str
    sets_off: int
    minutes: int
    late: int
    by_the_table: int


class SlowdownRow(Numbered, table=True):
    """Drives take so many percent longer for a while. Times are as in a stop. It is never changed."""

    __tablename__ = "slowdown"

    starts: int
    ends: int
    percent: int


class PositionRow(SQLModel, table=True):
    """Where a vehicle is. Its last so many stops lie ahead, and it may have `begun` the drive to the first.

    No ride has had an id as high as the highest `next_ride_id`. `revision` changes with the schedule.
    If it `needs_retiming`, its stops' rows still have their times from before the last learning.
    """

    __tablename__ = "position"

    vehicle: str = Field(primary_key=True)
    station: str
    free_at: datetime
    stops_ahead: int
    begun: bool
    frozen_until: datetime
    next_ride_id: int
    revision: str
    needs_retiming: bool | None = None


class Tracker(SQLModel, table=True):
    """A vehicle's own way to send positions. Only a digest of its secret is kept."""

    vehicle: str = Field(primary_key=True)
    digest: str = Field(unique=True)


class SightingRow(SQLModel, table=True):
    """Where a vehicle was last seen, by its tracker or its driver's phone. Off duty it has no `sighting`.

    Its riders' bookings in `watchers` see it on a map. Times are minutes, but `mapped` is in seconds.
    """

    __tablename__ = "sighting"

    vehicle: str = Field(primary_key=True)
    sighting: list[Any] | None = Field(default=None, sa_type=JSON(none_as_null=True))
    by_tracker: bool = False
    driver_id: int | None = _person("SET NULL", default=None)
    followed: int = 0  # when it was last compared with the plan
    delayed_until: int = 0  # by its driver's own word
    warned_on: date | None = None  # the shift in which its driver heard that the fixes had stopped
    watchers: list[int] = Field(default_factory=list, sa_type=JSON)
    mapped: int = Field(default=0, sa_type=BigInteger)


class Enquiry(Numbered, table=True):
    """Something that the bot could not read. The office sees it once it is `passed` on.

    `message_id` names a voice note or a file in the sender's chat. `wish` is the ride as it then stood.
    """

    person_id: int = _person("CASCADE")
    at: datetime
    text: str
    message_id: int | None = Field(default=None, sa_type=BigInteger)
    booking_id: int | None = Field(default=None, foreign_key="booking.id")
    wish: dict[str, Any] | None = Field(default=None, sa_type=JSON(none_as_null=True))
    vehicle: str | None = None
    passed: bool = False
    answer: str | None = None
    answered_by: int | None = _person("SET NULL", default=None)


class JobRow(Numbered, table=True):
    """What has passed between the office and the driver about the job that begins with the ride `ride_id`.

    `told` and `due` are as in a booking.
    """

    __tablename__ = "job"

    day: date
    vehicle: str
    ride_id: int | None = Field(default=None, index=True)
    driver_id: int | None = _person("SET NULL", default=None, index=True)
    departs_at: datetime
    sets_off_at: datetime
    ends_at: datetime
    assigned_at: datetime
    alert_at: datetime | None = None  # if it is not acknowledged by then
    reminded: bool = False
    acknowledged: bool = False
    told: dict[str, Any] | None = Field(default=None, sa_type=JSON)
    due: int | None = Field(default=None, index=True)


Index("ix_job_day", col(JobRow.day), col(JobRow.vehicle))


class Outage(Numbered, table=True):
    vehicle: str
    starts_at: datetime
    ends_at: datetime | None = None


class Undo(Numbered, table=True):
    """What it takes to reverse somebody's tap, while that is still allowed.

    Each later step of closing a day is `part_of` the first. Once that is undone, it `restores` the day.
    """

    person_id: int = _person("CASCADE")
    until: datetime
    before: dict[str, Any] = Field(sa_type=JSON)
    part_of: int | None = None
    restores: date | None = None


class Event(Numbered, table=True):
    """Something that happened. A row is never changed, except to erase personal data or follow a new name.

    It `follows` the refusal or the loss that it answers, or the event that it undoes. `time` is the departure
    that it is about, or the time that was observed. A refusal keeps its `wish` until its day is past.
    """

    at: datetime
    kind: str
    actor_id: int | None = Field(default=None, sa_type=BigInteger)
    person_id: int | None = _person("SET NULL", default=None)  # whom it concerns
    guest: str | None = None
    department: str | None = None
    booking_id: int | None = Field(default=None, foreign_key="booking.id", index=True)
    follows: int | None = Field(default=None, index=True)
    cause: str | None = None
    subject: str = ""
    vehicle: str | None = None
    day: date | None = Field(default=None, index=True)
    time: datetime | None = None
    part: int | None = None
    origin: str | None = None
    destination: str | None = None
    passengers: int | None = None
    dwell: int | None = None
    final: str | None = None
    wish: dict[str, Any] | None = Field(default=None, sa_type=JSON(none_as_null=True))


class WaitlistEntry(Numbered, table=True):
    """`wish` is a stored TripRequest, here as in the other tables."""

    __tablename__ = "waiter"

    person_id: int = _person("CASCADE")
    day: date = Field(index=True)
    wish: dict[str, Any] = Field(sa_type=JSON)
    offered_until: datetime | None = None
    tried_on: str | None = None


class Draft(Numbered, table=True):
    """A dialogue in progress. Its buttons carry `version`, so an old one is known as old."""

    person_id: int = _person("CASCADE", index=True)
    kind: str
    data: dict[str, Any] = Field(sa_type=JSON)
    version: int = 0
    updated_at: datetime


class Incoming(Numbered, table=True):
    """An update. Once it is handled its payload is erased, and the row only keeps a replay out.

    The `digest` of a message's text tells whether an edit has changed it.
    """

    __tablename__ = "inbox"

    update_id: int = Field(sa_type=BigInteger, unique=True)
    tap_id: str | None = Field(default=None, unique=True)
    chat_id: int | None = Field(sa_type=BigInteger, index=True)
    payload: str | None
    message_id: int | None = Field(default=None, sa_type=BigInteger)
    digest: str | None = None
    handled: bool = Field(default=False, index=True)
    received_at: datetime


class Outgoing(Numbered, table=True):
    """A message still to be sent to a person by one channel, as facts.

    While one is `held_until`, that chat waits.
    """

    __tablename__ = "outbox"

    chat_id: int = Field(sa_type=BigInteger, index=True)
    channel: str = "telegram"
    kind: str
    facts: dict[str, Any] = Field(sa_type=JSON)
    delivery: str
    topic: str | None = None
    needed_at: datetime
    held_until: datetime | None = None
    attempts: int = 0


class Card(SQLModel, table=True):
    """A message that a chat in Telegram holds about a topic, so that it can be corrected."""

    chat_id: int = Field(primary_key=True, sa_type=BigInteger)
    message_id: int = Field(primary_key=True, sa_type=BigInteger)
    topic: str = Field(index=True)
    sent_at: datetime
    digest: str | None = None  # of what it shows


class PageMessage(Numbered, table=True):
    """A message of a person's conversation in the browser. `content` has its words and buttons.

    A picture or a workbook is not kept: `file` has the notice from which it is made when it is asked for.
    """

    __tablename__ = "page_message"

    person_id: int = _person("CASCADE", index=True)
    topic: str | None = Field(default=None, index=True)
    sent_at: datetime
    digest: str | None = None  # of what it shows
    content: dict[str, Any] = Field(sa_type=JSON)
    file: dict[str, Any] | None = Field(default=None, sa_type=JSON(none_as_null=True))


class Mark(SQLModel, table=True):
    """Something that must happen only once has happened."""

    key: str = Field(primary_key=True)
    at: datetime
