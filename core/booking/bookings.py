"""Confirming and cancelling."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from core.booking import exceptions, waiting
from core.booking.exceptions import Skip
from core.booking.quotes import (
    Terms,
    check_limits,
    find_rider,
    list_open_slots,
    load_plan_for,
    load_plan_without,
    make_terms,
    offer_same_ride,
)
from core.booking.requests import note_booking, require_unanswered
from core.booking.trip_request import ELSEWHERE, TripRequest
from core.errors import Denial, Denied
from core.office import history
from core.office.audit import Act, act_as_admin
from core.office.commit import commit, require_nobody_later
from core.office.history import Kind, Why
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rider_news import News, queue_news
from core.office.rides import (
    Status,
    find_booked_ride,
    find_own_booking,
    list_booking_recipients,
    require_booked,
    trip_of,
)
from core.office.roles import Role
from core.office.undoing import allow_undo
from core.planning.actions import changes
from core.planning.actions.offers import Offer, make_offer
from core.planning.actions.requests import Request
from core.planning.schedule.model import Ride
from core.planning.schedule.plan import Plan
from core.site.clock import instant_of, minute_of
from storage.tables import Booking, Event, Person, Standing, Undo


def confirm(office: Office, person: Person, request: TripRequest, terms: Terms) -> Booking | None:
    """Plan the ride again, and book it if the quoted terms still hold.

    Otherwise change nothing and return None: a quote reserves no seat, so another rider may have taken it.
    """
    check_limits(office, person, request)
    require_unanswered(office, request)
    booking = (
        office.find(Booking, request.replaces) if request.replaces else new_booking(office, person, request)
    )
    offer = offer_same_ride(office, request) or _plan_on_quoted_terms(office, request, terms, booking.id)
    if offer is None:
        if not request.replaces:
            office.session.delete(booking)
        return None
    if request.reason is not None:
        act_as_admin(office, person, Act.MOVE_BOOKING, f"#{booking.id}")
    elif (request.guest or request.colleague) and not (request.replaces or request.standing):
        act_as_admin(office, person, Act.BOOK_FOR_GUEST, f"#{booking.id}", role=Role.SECRETARY)
    changed = TripRequest.of(booking).list_changes(request) if request.replaces else {}
    if request.replaces:
        exceptions.note_changes(office, booking, changed)
        _change(booking, request)
    elif booking.booked_by and not request.standing:
        queue_news(booking, News.BOOKED_FOR)
    commit(office, offer.plan, [booking.id])
    finish_booking(office, request, booking, changed)
    return booking


def finish_booking(
    office: Office, request: TripRequest, booking: Booking, changed: Collection[str] = ()
) -> None:
    """Record a booking or a change whose rides are committed, and end the waiting that it makes needless."""
    note_booking(office, request, booking, changed)
    if not request.replaces or "time" in changed:
        waiting.end_for(office, request, booking)
    if not request.replaces:
        _join_standing_ride(office, request, booking)


def _join_standing_ride(office: Office, request: TripRequest, booking: Booking) -> None:
    """If it replaces a failed day of a standing ride, link it. Store how it differs from the rule."""
    if request.demand and not booking.standing_id and (missed := exceptions.find_missed_day(office, request)):
        booking.standing_id, booking.standing_day = missed
    if booking.standing_id and booking.standing_day:
        rule = office.find(Standing, booking.standing_id)
        usual = exceptions.find_usual_request(office, rule, booking.standing_day)
        exceptions.note_changes(office, booking, usual.list_changes(request))


def new_booking(office: Office, person: Person, request: TripRequest) -> Booking:
    """Add the booking's row. Its times are filled in when its rides are committed."""
    holder = find_rider(office, person, request) or person
    return office.add(
        Booking(
            person_id=holder.id,
            booked_by=person.id if holder is not person else None,
            department=request.find_department(holder),
            standing_id=request.standing and office.find(Standing, request.standing).id,
            standing_day=request.standing_day,
            status=Status.BOOKED,
            day=request.day(office.site),
            departs_at=office.now,
            ends_at=office.now,
            **request.columns(),
        )
    )


def set_remark(office: Office, person: Person, number: int, name: str, text: str | None) -> None:
    """Set a booking's note or its purpose. On a standing ride, that holds for its own day only."""
    assert name in ("note", "purpose")
    booking = find_booked_ride(office, person, number)
    if name == "purpose" and not text and office.site.service.require_purpose:
        raise Denied(Denial.PURPOSE_NEEDED)
    setattr(booking, name, text)
    exceptions.note_changes(office, booking, {name: text})


def _change(booking: Booking, request: TripRequest) -> None:
    """Give the booking the request's terms. It keeps its number and its holder."""
    kept = {"guest": booking.guest, "first_day": booking.first_day or booking.day}
    booking.sqlmodel_update(request.columns() | kept | {"reason": request.reason or None})


def _plan_on_quoted_terms(office: Office, request: TripRequest, terms: Terms, number: int) -> Offer | None:
    """Plan the ride so that the quoted terms hold. Return None if they no longer can."""
    plan = load_plan_for(office, request)
    # A changed booking keeps the id of each part's first ride.
    old_rides = load_plan(office).list_rides(number) if request.replaces else []
    ids = {scheduled.ride.part: scheduled.ride.id for scheduled in reversed(old_rides)}
    asked = replace(request.for_planner(office.site, number), ids=tuple(ids[part] for part in sorted(ids)))
    out, back = ([minute_of(time) for time in times] for times in (terms.out, terms.back))
    slots = list_open_slots(office, asked)
    if not set(out) <= set(slots):
        return None
    for offer in _try_offers(plan, asked, out, back, slots):
        if offer and make_terms(offer.scheduled_rides).honour(terms):
            require_nobody_later(plan, offer.plan)
            return offer
    return None


def _try_offers(
    plan: Plan, request: Request, out: list[int], back: list[int], window: list[int]
) -> Iterator[Offer | None]:
    """Try the quoted times, and last the whole window, as the quote did."""
    yield (offer := make_offer(plan, request, out, back))
    if offer and not request.together:  # the cheapest way may now split the party
        yield make_offer(plan, replace(request, together=True), out, back)
    yield make_offer(plan, request, window)


def find_cancellable_booking(office: Office, person: Person, number: int) -> Booking:
    return require_cancellable(office, find_own_booking(office, person, number))


def require_cancellable(office: Office, booking: Booking) -> Booking:
    """Return the booking. Deny it if it has ended, or if no ride of it can still be cancelled."""
    require_booked(booking)
    if not trip_of(office, booking).may_cancel:
        raise Denied(Denial.UNDER_WAY)
    return booking


def cancel(office: Office, person: Person, number: int, never_left: bool = False) -> Undo:
    booking, before = find_cancellable_booking(office, person, number), load_plan(office)
    call_off(office, booking, never_left)
    if booking.person_id != person.id:
        tell_cancelled(office, booking)
    return allow_undo_of_cancelling(office, person, before, number)


def allow_undo_of_cancelling(office: Office, person: Person, before: Plan, number: int) -> Undo:
    """Allow the Undo of a cancellation, including its effect on a car that was presumed to have left."""
    kept = {scheduled.ride.id for scheduled in load_plan(office).list_rides(number)}
    begun = (
        s.vehicle for s in before.list_rides(number) if s.depart < office.minute and s.ride.id not in kept
    )
    return allow_undo(office, person, before, next(begun, None), {number})


def tell_cancelled(office: Office, booking: Booking) -> None:
    chats = [chat for chat in list_booking_recipients(office, booking) if chat != office.actor]
    topic, when = f"loss:{booking.id}", booking.departs_at
    tell(office, chats, Notice.RIDE_CANCELLED, topic=topic, needed_at=when, booking=booking.id)


def call_off(office: Office, booking: Booking, never_left: bool = False, why: Why | None = None) -> None:
    """Cancel the booking's rides that have not left.

    If there are none, or the riders say that they `never_left`, cancel a ride that is presumed begun too.
    """
    trip = trip_of(office, booking)
    if never_left or not trip.ahead:
        freed, plan = trip.presumed_aboard or trip.ahead, load_plan_without(office, booking)
    else:
        freed, plan = trip.ahead, changes.cancel(load_plan(office), booking.id)
    commit(office, plan, [booking.id])
    note_ending(office, booking, Kind.CANCELLED, freed[0].ride, why)


def note_ending(office: Office, booking: Booking, kind: Kind, ride: Ride, why: Why | None = None) -> Event:
    """Record that the booking has ended from that ride on. If some of it was driven, it stays booked."""
    trip = trip_of(office, booking)
    if not trip.scheduled_rides:
        booking.status = Status(kind)
    if why not in (Why.DAY_CLOSED, Why.RULE_CHANGED) and office.site.service.serves(booking.day):
        exceptions.skip(
            office,
            booking.standing_id,
            booking.standing_day,
            Skip.FAILED if kind is Kind.LOST else Skip.CHOSEN,
        )
    still_going = sum(scheduled.ride.passengers for scheduled in trip.part(ride.part))
    return history.append(
        office,
        kind,
        booking,
        cause=why,
        part=ride.part,
        time=instant_of(ride.departs),
        origin=ride.origin,
        destination=ELSEWHERE if ride.errand else ride.destination,
        passengers=max(ride.party - still_going, 1),
    )


def withdraw(office: Office, booking: Booking, is_told: bool = True) -> None:
    """Undo a booking whose rides have been taken out of the plan. It then counts as never made."""
    if booking.status != Status.BOOKED:
        return
    booking.status = Status.CANCELLED
    for event in history.list_events(office, Event.booking_id == booking.id, Event.kind == Kind.BOOKED):
        history.append(office, Kind.UNDONE, booking, follows=event.id)
    chats = [chat for chat in list_booking_recipients(office, booking) if is_told and chat != office.actor]
    tell(office, chats, Notice.WITHDRAWN, topic=f"loss:{booking.id}", booking=booking.id)
