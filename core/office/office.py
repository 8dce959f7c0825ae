"""What every use case works with."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple, TypeVar

from sqlmodel import Session, SQLModel

from core.errors import Denial, Denied
from core.office.staffing import Staffing, read_staffing
from core.planning.schedule.plan import Plan
from core.site.clock import minute_of
from core.site.config import Site
from storage import outbox
from storage.statements import find_row
from storage.tables import Mark

Row = TypeVar("Row", bound=SQLModel)


class CachedPlan(NamedTuple):
    """The plan that was loaded last, and each vehicle's revision then. It may be dropped at any moment."""

    plan: Plan
    staffing: Staffing
    revisions: dict[str, str]


@dataclass
class Office:
    """One transaction at one instant. Nobody else writes while it lasts, unless it is a snapshot.

    `actor` is whoever caused it. They get an answer, so they need no notice of what they did.
    """

    staffing: Staffing
    session: Session
    now: datetime
    cached: CachedPlan | None
    actor: int | None = None
    plan: Plan | None = None  # once it is loaded
    revisions: dict[str, str] = field(default_factory=dict)
    on_old_times: set[str] = field(default_factory=set)  # vehicles whose rows lag behind the loaded plan
    letters: list[outbox.Letter] = field(default_factory=list)
    doing: str = ""  # the command or the button, for the log
    has_steps_left: bool = False  # see core/dispatch/steps.py
    posted_to: set[str] = field(default_factory=set)  # the channels that have gained a message

    @property
    def site(self) -> Site:
        return self.staffing.site

    def restaff(self, anew: bool = False) -> None:
        """Read the staffing again, after a row has come or gone. After an update, read it `anew`."""
        self.staffing = read_staffing(
            self.session, self.staffing.config, self.now, None if anew else self.staffing
        )
        self.plan = None

    @cached_property
    def minute(self) -> int:
        return minute_of(self.now)

    @cached_property
    def today(self) -> date:
        """Return the current service day. With a night service, it lasts past midnight."""
        return self.site.calendar.service_day(self.minute - bool(self.now.second or self.now.microsecond))

    @property
    def horizon(self) -> list[date]:
        """List the service days that can be booked, today first."""
        last = self.site.day_of(self.now) + timedelta(days=self.site.service.horizon_days)
        return [self.today + timedelta(days=n) for n in range((last - self.today).days + 1)]

    def get(self, table: type[Row], key: object) -> Row | None:
        """Return the row with that key, if there is one."""
        return find_row(self.session, table, key)

    def find(self, table: type[Row], key: object) -> Row:
        """Return the row with that key. If it is gone, deny the action as outdated."""
        row = self.get(table, key)
        if row is None:
            raise Denied(Denial.OUTDATED)
        return row

    def add(self, row: Row) -> Row:
        self.session.add(row)
        self.session.flush()
        return row

    def post(self) -> None:
        """Put the letters into the outbox. They are gathered first, since a booking can cause a hundred."""
        if self.letters:
            self.posted_to |= outbox.post(self.session, self.letters)
            self.letters.clear()

    def first_time(self, key: str) -> bool:
        """Return True only the first time that any process asks with this key."""
        if self.get(Mark, key):
            return False
        self.add(Mark(key=key, at=self.now))
        return True
