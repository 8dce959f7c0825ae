"""A company on a real database, with a clock that the test moves."""

from contextlib import ExitStack, closing
from datetime import date, timedelta

import pytest
from sqlmodel import col, delete, select

from core.booking import waiting
from core.booking.bookings import confirm
from core.booking.quotes import quote
from core.booking.trip_request import TripRequest
from core.dispatch import members, reminders
from core.dispatch.reconcile import reconcile
from core.dispatch.steps import STEPS
from core.office.company import Company
from core.office.messages import bring_up_to_date
from core.site.clock import instant_of
from storage.tables import Outgoing, Person
from tests.core.databases import database_at, ready_database
from tests.core.sites import ADMIN, minute

MONDAY = date(2027, 1, 4)
RIDERS = ALI, BEA, CEM = 11, 12, 13
DRIVER = 21


def at(clock, days=0):
    return instant_of(minute(clock)) + timedelta(days=days)


def request(route, clock, passengers=1, days=0, **more):
    return TripRequest(*route, passengers, at(clock, days), **more)


def person(office, user_id):
    return office.find(Person, user_id)


def take_notices(office):
    """Empty the outbox, as sending would."""
    bring_up_to_date(office)
    office.post()
    notices = office.session.exec(select(Outgoing).order_by(col(Outgoing.id))).all()
    office.session.exec(delete(Outgoing))
    return notices


def finish_steps(office):
    while any([step(office) for step in STEPS]):  # noqa: C419  (each takes its turn)
        pass


def offer_room(office):
    waiting.drop_lapsed(office)
    waiting.offer_room(office, waiting.find_room(office))


def sweep(office):
    """All that the running bot does as time passes, in one transaction."""
    reminders.sweep(office)
    finish_steps(office)
    offer_room(office)


class Firm:
    """An admin, three riders, and a driver for V1. It is 06:00 on Monday."""

    def __init__(self, site, folder=None):
        self.url = ready_database(folder)
        self.now = at("06:00")
        self.database = database_at(self.url)
        self.restart(site)
        with self.office() as office:
            for user_id in (ADMIN, *RIDERS, DRIVER):
                someone = members.recognise(office, user_id, f"Person {user_id}", "en")
                members.admit(office, someone, "V1" if user_id == DRIVER else None)
            reconcile(office)
            take_notices(office)

    def restart(self, site):
        self.company = Company(site.model_copy(update={"database": self.url}), lambda: self.now)
        self.company.database = self.database  # a new engine would compile every statement again

    def close(self):
        self.database.close()

    def office(self):
        return self.company.office()

    def do(self, use_case, user_id, *args):
        with self.office() as office:
            result = use_case(office, person(office, user_id), *args)
            if office.has_steps_left:
                finish_steps(office)
        return result

    def book(self, user_id, request):
        return self.do(confirm, user_id, request, self.do(quote, user_id, request).terms)

    def notices(self):
        with self.office() as office:
            return take_notices(office)


@pytest.fixture
def firm_of(tmp_path):
    """Makes the test's company from a site."""
    with ExitStack() as stack:
        yield lambda site: stack.enter_context(closing(Firm(site, tmp_path)))


def roll_back(office):
    """Take back all that the transaction has done, and go on with it."""
    office.session.rollback()
    office.session.info.clear()
    office.letters.clear()
    office.restaff()
