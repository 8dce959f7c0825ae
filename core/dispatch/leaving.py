"""Removing a person, and erasing what is known of them."""

from sqlmodel import col, delete, select, update

from core.booking import standing, waiting
from core.booking.bookings import note_ending
from core.booking.quotes import is_over, list_own_bookings
from core.dispatch import crews
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.history import Kind
from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.plans import load_plan
from core.office.previews import Preview, confirm_preview
from core.office.roles import find_member, is_admin, is_admin_by_config, list_admins, read_people, require
from core.planning.actions import changes
from storage.outbox import Channel
from storage.tables import (
    Booking,
    Card,
    Draft,
    Event,
    Incoming,
    Outgoing,
    Person,
    SightingRow,
    Standing,
    WaitlistEntry,
)


def preview_removal(office: Office, admin: Person, user_id: int) -> Preview[list[Booking]]:
    """List the rides that would be cancelled."""
    require(is_admin(office, admin))
    rides = list_own_bookings(office, office.find(Person, user_id))
    return Preview(rides, [booking.id for booking in rides])


def remove(office: Office, admin: Person, user_id: int, seen: int) -> None:
    """Remove a member, and cancel their rides to come. Past ones stay in the figures, without a name.

    Guests' rides belong to the office, and outlast whoever booked them.
    """
    rides_to_come = confirm_preview(seen, preview_removal(office, admin, user_id))
    person = find_member(office, user_id)
    if is_admin_by_config(office, person):
        raise Denied(Denial.ADMIN_BY_CONFIG)
    act_as_admin(office, admin, Act.REMOVE)
    for booking in rides_to_come:
        if rides := load_plan(office).not_boarded(booking.id):
            commit(office, changes.cancel(load_plan(office), booking.id), [booking.id])
            note_ending(office, booking, Kind.CANCELLED, rides[0])
    hand_over_standing_rides(office, admin, person)
    for repeated in office.session.exec(select(Standing).where(Standing.person_id == person.id)).all():
        standing.forget(office, repeated)
    for entry in waiting.list_entries(office, person):
        waiting.leave(office, entry)
    erase(office, person)


def hand_over_standing_rides(office: Office, admin: Person, secretary: Person) -> None:
    """Let the rides that they keep for others go on. A guest's go to this admin, or else to another."""
    known = read_people(office, (admin.id, *list_admins(office)))
    if successor := next((one for one in (admin.id, *known) if one in known and one != secretary.id), None):
        standing.hand_over(office, secretary, successor)


def erase(office: Office, person: Person) -> None:
    session = office.session
    crews.end_postings(office, person)
    office.post()
    theirs = update(Booking).where(col(Booking.person_id) == person.id, col(Booking.guest).is_(None))
    session.exec(theirs.values(reason=None, note=None, address=None))
    did = col(Event.actor_id) == person.id
    session.exec(update(Event).where(did | (col(Event.person_id) == person.id)).values(wish=None))
    session.exec(update(Event).where(did, col(Event.kind).not_in(Act)).values(actor_id=None))
    _forget_requests_for(office, person)
    session.exec(update(SightingRow).where(col(SightingRow.driver_id) == person.id).values(sighting=None))
    session.exec(update(Incoming).where(col(Incoming.chat_id) == person.telegram_id).values(chat_id=None))
    session.exec(delete(Outgoing).where(col(Outgoing.chat_id) == person.id))
    session.exec(delete(Card).where(col(Card.chat_id) == person.id))
    language = person.chosen_language or person.telegram_language
    chats, by = [person.telegram_id], Channel.TELEGRAM
    tell(office, chats, Notice.ACCESS_ENDED, channel=by, language=language, was_member=person.member)
    tell(office, chats, Notice.MENU, channel=by, language=language)
    session.delete(person)
    session.flush()


def _forget_requests_for(office: Office, person: Person) -> None:
    """Delete the standing rides, waiting entries and drafts that a secretary has made in their name."""
    session = office.session
    for standing_ride in session.exec(
        select(Standing).where(col(Standing.wish)["colleague"].as_float() == person.id)
    ).all():
        request = standing_ride.wish | {"guest": None, "colleague": None}
        keepers = [] if is_over(office, standing_ride) else [standing_ride.person_id]
        tell(office, keepers, Notice.STANDING_ENDED, wish=request)
        standing.forget(office, standing_ride)
    for entry in session.exec(
        select(WaitlistEntry).where(col(WaitlistEntry.wish)["colleague"].as_float() == person.id)
    ).all():
        waiting.leave(office, entry)
    session.exec(delete(Draft).where(col(Draft.data)["colleague"].as_float() == person.id))
