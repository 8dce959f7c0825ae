"""Confirming and cancelling."""

from dataclasses import replace

from sqlmodel import select

from core.booking.demand import note_booking
from core.booking.quotes import (
    Terms,
    check_limits,
    open_slots,
    plan_for,
    rider_of,
    same_ride,
    terms_of,
    without_trip,
)
from core.booking.wishes import Wish
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.commit import commit, require_nobody_later
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rider_news import News, must_hear
from core.office.rides import Status, keepers, own_booking, trip_of
from core.office.roles import Role
from core.planning.actions import changes
from core.planning.actions.offers import Offer, make_offer
from core.site.clock import minute_of
from storage.tables import Booking, Person, RideRow, Standing


def confirm(office: Office, person: Person, wish: Wish, terms: Terms) -> Booking | None:
    """Plan again, and book if the quoted terms still hold. Otherwise nothing changes."""
    check_limits(office, person, wish)
    booking = office.find(Booking, wish.replaces) if wish.replaces else new_booking(office, person, wish)
    offer = same_ride(office, wish) or _on_quoted_terms(office, wish, terms, booking.id)
    if offer is None:
        if not wish.replaces:
            office.session.delete(booking)
        return None
    if wish.reason is not None:
        act_as_admin(office, person, Act.MOVE_BOOKING, f"#{booking.id}")
    elif wish.guest and not (wish.replaces or wish.standing):
        act_as_admin(office, person, Act.BOOK_FOR_GUEST, f"#{booking.id}", role=Role.SECRETARY)
    if wish.replaces:
        _change(booking, wish)
    elif booking.booked_by and not wish.standing:
        must_hear(booking, News.BOOKED_FOR)
    commit(office, offer.plan, [booking.id])
    note_booking(office, person, wish, booking)
    return booking


def new_booking(office: Office, person: Person, wish: Wish) -> Booking:
    """Committing its rides gives it its times."""
    holder = rider_of(office, person, wish) or person
    return office.add(
        Booking(
            person_id=holder.id,
            booked_by=person.id if holder is not person else None,
            department=holder.department,
            standing_id=wish.standing and office.find(Standing, wish.standing).id,
            status=Status.BOOKED,
            day=wish.day(office.site),
            departs_at=office.now,
            ends_at=office.now,
            **wish.columns(),
        )
    )


def _change(booking: Booking, wish: Wish) -> None:
    """It keeps its number, and whose it is."""
    kept = {"guest": booking.guest, "first_day": booking.first_day or booking.day}
    booking.sqlmodel_update(wish.columns() | kept | {"reason": wish.reason or None})


def _on_quoted_terms(office: Office, wish: Wish, terms: Terms, number: int) -> Offer | None:
    plan, request = plan_for(office, wish), wish.request(office.site, number)
    parts = (
        {share.ride.part: share.ride.id for share in reversed(load_plan(office).shares(number))}
        if wish.replaces
        else {}
    )
    request = replace(request, ids=tuple(parts[part] for part in sorted(parts)))
    out, back = ([minute_of(time) for time in times] for times in (terms.out, terms.back))
    slots = open_slots(office, request)
    if not set(out) <= set(slots):
        return None
    # What is now the cheapest way may split a party that was quoted one vehicle.
    for tried in ((request, out, back), (replace(request, together=True), out, back), (request, slots, None)):
        offer = make_offer(plan, *tried)
        if offer and terms_of(offer.shares).honour(terms):
            require_nobody_later(plan, offer.plan)
            return offer
    return None


def cancellable_booking(office: Office, person: Person, number: int) -> Booking:
    return cancellable(office, own_booking(office, person, number))


def cancellable(office: Office, booking: Booking) -> Booking:
    if booking.status != Status.BOOKED:
        raise Denied(Denial.OUTDATED)
    if not trip_of(office, booking).may_cancel:
        raise Denied(Denial.UNDER_WAY)
    return booking


def cancel(office: Office, person: Person, number: int, never_left: bool = False) -> Booking:
    booking = cancellable_booking(office, person, number)
    cancel_as(office, person, booking, never_left)
    return booking


def cancel_as(office: Office, person: Person, booking: Booking, never_left: bool = False) -> None:
    call_off(office, booking, never_left)
    if booking.person_id != person.id:
        tell_cancelled(office, booking)


def tell_cancelled(office: Office, booking: Booking) -> None:
    chats = [chat for chat in keepers(office, booking) if chat != office.actor]
    topic, when = f"loss:{booking.id}", booking.departs_at
    tell(office, chats, Notice.RIDE_CANCELLED, topic=topic, needed_at=when, booking=booking.id)


def call_off(office: Office, booking: Booking, never_left: bool = False) -> None:
    """Free what has not left. If that is nothing, or they `never_left`, a ride presumed begun goes too."""
    if never_left or not trip_of(office, booking).ahead:
        commit(office, without_trip(office, booking), [booking.id])
    else:
        commit(office, changes.cancel(load_plan(office), booking.id), [booking.id])
    close_if_seatless(office, booking, Status.CANCELLED)


def close_if_seatless(office: Office, booking: Booking, status: Status) -> None:
    """A booking of which something was driven stays booked: it only lacks the rest."""
    if not office.session.exec(select(RideRow).where(RideRow.booking_id == booking.id)).first():
        booking.status = status
