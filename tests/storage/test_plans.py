from contextlib import suppress

from core.booking.bookings import confirm
from core.booking.quotes import quote
from core.office import plans
from core.office.rides import trip_of
from tests.core.offices import ALI, person, request
from tests.core.sites import car, tiny_site
from tests.storage.steps import count_steps


def test_reading_a_trip_costs_no_more_when_later_days_are_booked(firm_of):
    firm = firm_of(tiny_site(car(), horizon_days=10))
    booking = firm.book(ALI, request("AB", "09:00"))

    def measure():
        with firm.office() as office:
            return count_steps(office, lambda office: trip_of(office, booking))

    alone = measure()
    for days in range(1, 9):
        firm.book(ALI, request("AB", "09:00", days=days))
    assert measure() < 1.2 * alone


def test_a_plan_that_is_not_committed_costs_nobody_a_reload(firm, monkeypatch):
    firm.book(ALI, request("AB", "09:00"))
    monkeypatch.setattr(plans, "load_schedules", None)

    def count_rides():
        with firm.company.snapshot() as office:
            return sum(len(schedule.not_boarded) for schedule in plans.load_plan(office).schedules.values())

    with suppress(ZeroDivisionError), firm.office() as office:
        ali, later = person(office, ALI), request("AB", "11:00")
        confirm(office, ali, later, quote(office, ali, later).terms)
        assert count_rides() == 1
        raise ZeroDivisionError
    assert count_rides() == 1
