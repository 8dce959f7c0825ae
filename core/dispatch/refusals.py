"""Requests that got no car, and making room for one."""

from dataclasses import dataclass, replace

from sqlmodel import col, select

from core.booking import waiting
from core.booking.bookings import new_booking
from core.booking.demand import note_booking
from core.booking.quotes import day_off_limits
from core.booking.wishes import Wish
from core.dispatch.disruptions import Disruption, carry_out
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rider_news import News, must_hear
from core.office.roles import people
from core.planning.actions.disruptions import Adapted
from core.planning.actions.overruling import Way, find_ways_to_serve
from core.planning.actions.requests import list_window
from storage.tables import Booking, Demand, Person, Waiter


@dataclass(frozen=True)
class Unserved:
    """`number` is that of the refusal, or of the entry on the waiting list."""

    number: int
    person: Person
    wish: Wish


def waiting_list(office: Office) -> list[Unserved]:
    waiters = office.session.exec(select(Waiter).order_by(col(Waiter.id))).all()
    known = people(office, (waiter.person_id for waiter in waiters))
    return [Unserved(waiter.id, known[waiter.person_id], Wish.load(waiter.wish)) for waiter in waiters]


def refused_today(office: Office) -> list[Unserved]:
    """Asked today or wanted for today, newest first, and neither booked since nor on the waiting list."""
    since = office.now.astimezone(office.site.zone).replace(hour=0, minute=0, second=0, microsecond=0)
    today = (col(Demand.day) == office.today) | (
        (col(Demand.day) > office.today) & (col(Demand.asked_at) >= since)
    )
    unserved = select(Demand).where(today, col(Demand.wish).is_not(None), col(Demand.person_id).is_not(None))
    waits = {entry.wish.demand for entry in waiting_list(office)}
    rows = office.session.exec(unserved.order_by(col(Demand.id).desc())).all()
    return [refusal(office, row.id) for row in rows if row.id not in waits]


def refusal(office: Office, number: int) -> Unserved:
    demand = office.find(Demand, number)
    if not (demand.wish and demand.person_id):
        raise Denied(Denial.OUTDATED)
    return Unserved(
        number, office.find(Person, demand.person_id), replace(Wish.load(demand.wish), demand=number)
    )


def waiter(office: Office, number: int) -> Unserved:
    row = office.find(Waiter, number)
    return Unserved(number, office.find(Person, row.person_id), Wish.load(row.wish))


def take_off_the_list(office: Office, admin: Person, number: int) -> None:
    row = office.find(Waiter, number)
    act_as_admin(office, admin, Act.DROP_WAITER, person=row.person_id)
    tell(office, [row.person_id], Notice.OFF_THE_LIST, wish=row.wish)
    waiting.leave(office, row)


def can_be_served(office: Office, wish: Wish) -> bool:
    """Whether only the lack of a car stands in the way."""
    site = office.site
    if not wish.fits(site) or day_off_limits(office, wish.day(site)):
        return False
    return bool(list_window(load_plan(office), wish.request(site)))


def ways(office: Office, wish: Wish, number: int = 0) -> list[Way]:
    if wish.demand and (asked := office.session.get(Demand, wish.demand)) and asked.booking_id:
        raise Denied(Denial.OUTDATED)
    return (
        find_ways_to_serve(load_plan(office), wish.request(office.site, number))
        if can_be_served(office, wish)
        else []
    )


def make_room(
    office: Office, admin: Person, asker: Person, wish: Wish, chosen: Way, reason: str | None
) -> Booking:
    """Books the wish in the chosen way, and tells all whose rides move or are lost."""
    booking, before = new_booking(office, asker, replace(wish, standing=None)), load_plan(office)
    must_hear(booking, News.BOOKED_FOR)
    way = next((way for way in ways(office, wish, booking.id) if way.effects == chosen.effects), None)
    if way is None:
        raise Denied(Denial.OUTDATED)
    harmed = [*way.moved, *(ride.booking for ride in way.lost)]
    act_as_admin(office, admin, Act.MAKE_ROOM, ", ".join(f"#{number}" for number in (booking.id, *harmed)))
    for number in harmed:
        office.find(Booking, number).reason = reason
    carry_out(office, Disruption(before, Adapted(way.plan, way.lost)), [booking.id])
    note_booking(office, asker, wish, booking)
    waiting.served(office, wish)
    return booking
