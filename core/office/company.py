"""A site, its database and its clock."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

from sqlmodel import Session

from core.office.messages import bring_up_to_date
from core.office.office import CachedPlan, Office
from core.office.staffing import Staffing, read_staffing
from core.planning.schedule.plan import DAYS_KEPT
from core.site.config import Site
from storage.database import Database
from storage.scratch import copy_present

REHEARSED_PAST = timedelta(days=DAYS_KEPT + 2)  # all that a plan loads

Clock = Callable[[], datetime]


def real_time() -> datetime:
    return datetime.now(UTC)


def fill_outbox(office: Office) -> None:
    """Bring the live messages up to date, and write all the transaction's letters to the outbox."""
    bring_up_to_date(office)
    office.post()


class Company:
    def __init__(self, config: Site, clock: Clock = real_time) -> None:
        self.config = config
        self.clock = clock
        self.database = Database(config.database)
        self._cached: CachedPlan | None = None
        self._staffing: Staffing | None = None

    @property
    def site(self) -> Site:
        """The site as the latest transaction saw it. Before the first, it is the config's."""
        return self._staffing.configured if self._staffing else self.config

    @contextmanager
    def office(self) -> Iterator[Office]:
        """Open a write transaction. At its end, fill the outbox."""
        with self.database.transaction() as session:
            session.connection()  # wait for the lock first, so that the time read next is not stale
            cached, now = self._cached, self.clock()
            yield (office := Office(self._staffing_at(session, now), session, now, cached))
            fill_outbox(office)
        # Only now: no other thread may see what could still be rolled back.
        self._staffing = office.staffing
        if office.cached is not cached:
            self._cached = office.cached

    @contextmanager
    def snapshot(self) -> Iterator[Office]:
        """Open a read-only transaction. It may run on any thread, and blocks nobody."""
        with self.database.snapshot() as session:
            cached, now = self._cached, self.clock()
            yield (office := Office(self._staffing_at(session, now), session, now, cached))
        if self._cached is cached:  # or else a newer plan has come meanwhile
            self._cached = office.cached

    @contextmanager
    def rehearsal(self) -> Iterator[Office]:
        """Open an office on a copy of the data. It runs on any thread, blocks nobody and saves nothing."""
        with self.snapshot() as real, copy_present(real.session, real.now, REHEARSED_PAST) as session:
            yield Office(real.staffing, session, real.now, real.cached)

    def _staffing_at(self, session: Session, now: datetime) -> Staffing:
        self._staffing = found = read_staffing(session, self.config, now, self._staffing)
        return found
