"""People who all hold an offer, and confirm it at the same moment."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from core.booking.bookings import confirm
from core.booking.quotes import find_alternatives, quote
from core.office.company import Company
from tests.core.offices import at, person, request

LAST_SEATS = request("AB", "09:00", exact=True)


def race(site, people, start):
    """One bot, with a thread for each. Returns each one's booking number, or else the alternatives."""
    company = Company(site, lambda: at("08:50"))

    def try_for_a_seat(user_id):
        with company.snapshot() as office:
            terms = quote(office, person(office, user_id), LAST_SEATS).terms
        start.wait(60)
        with company.office() as office:
            if booking := confirm(office, person(office, user_id), LAST_SEATS, terms):
                return booking.id
        with company.snapshot() as office:
            return find_alternatives(office, LAST_SEATS)

    with closing(company.database), ThreadPoolExecutor(len(people)) as threads:
        return list(threads.map(try_for_a_seat, people))
