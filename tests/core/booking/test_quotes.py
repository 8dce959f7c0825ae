import pytest

from core.booking.quotes import list_other_times, quote
from core.dispatch import days
from core.errors import Denied
from core.office.commit import BrokenPlan, commit
from core.office.plans import load_plan
from core.planning.actions.changes import cancel
from tests.core.offices import ALI, BEA, MONDAY, request
from tests.core.sites import ADMIN, car, tiny_site


def test_nobody_is_quoted_a_change_to_someone_elses_ride(firm_of):
    firm = firm_of(tiny_site(car()))
    booking = firm.book(ALI, request("AB", "09:00"))
    with pytest.raises(Denied, match="not_allowed"):
        firm.do(quote, BEA, request("AB", "10:00", replaces=booking.id))


def test_a_day_that_was_closed_has_no_other_times(firm_of):
    firm = firm_of(tiny_site(car()))
    firm.do(days.close_day, ADMIN, MONDAY, "Snow", firm.do(days.preview_closing, ADMIN, MONDAY).digest)
    with firm.office() as office:
        assert list_other_times(office, request("AB", "09:00")) == []


def test_a_cancellation_that_would_cost_somebody_else_their_seat_is_not_stored(firm_of):
    firm = firm_of(tiny_site(car("A")))
    for time in ("09:00", "11:00"):
        firm.book(ALI, request("AB", time))
    with pytest.raises(BrokenPlan, match="lose seats"), firm.office() as office:
        commit(office, cancel(cancel(load_plan(office), 1), 2))
