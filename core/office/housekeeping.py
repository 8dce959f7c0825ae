"""Forgetting what is no longer needed. Bookings, stops, jobs and the history stay."""

from datetime import timedelta

from sqlmodel import col, delete, update

from core.office.office import Office
from core.office.plans import load_plan, store_positions
from core.planning.schedule.plan import DAYS_KEPT
from core.site.calendar import ONE_DAY
from core.site.clock import DAY, minute_of
from storage.tables import (
    BoardLink,
    Card,
    Draft,
    Enquiry,
    Event,
    Incoming,
    Invite,
    Mark,
    PageMessage,
    SlowdownRow,
    Undo,
)

KEPT = timedelta(days=3)  # Telegram replays an update for a day at most, and reuses ids after a week
SECRETS_KEPT = timedelta(minutes=15)  # on a page, whose messages are rows


def prune(office: Office) -> None:
    session, long_ago = office.session, office.now - KEPT
    session.exec(delete(Incoming).where(col(Incoming.handled), col(Incoming.received_at) < long_ago))
    session.exec(delete(Draft).where(col(Draft.updated_at) < long_ago))
    session.exec(delete(Enquiry).where(col(Enquiry.at) < long_ago))
    session.exec(delete(Mark).where(col(Mark.at) < long_ago))
    yesterday = office.today - ONE_DAY
    session.exec(
        update(Event).where(col(Event.day) < yesterday, col(Event.wish).is_not(None)).values(wish=None)
    )
    session.exec(delete(BoardLink).where(col(BoardLink.expires_at) < office.now))
    session.exec(delete(Invite).where(col(Invite.expires_at) < office.now))
    session.exec(delete(Undo).where(col(Undo.until) < office.now, col(Undo.restores).is_(None)))
    # The stops that led a long idle vehicle to where it stands will not be loaded for ever.
    plan = load_plan(office)
    idle = (one for one in plan.schedules.values() if one.past and one.position.minute < minute_of(long_ago))
    store_positions(
        office, (one for one in idle if one.vehicle.name not in office.on_old_times), plan.next_id
    )
    session.exec(delete(SlowdownRow).where(col(SlowdownRow.ends) < office.minute - DAYS_KEPT * DAY))
    # A message about a ride at the far end of the horizon must stay correctable until that ride is over.
    horizon = timedelta(days=office.site.service.horizon_days)
    session.exec(delete(Card).where(col(Card.sent_at) < long_ago - horizon))
    session.exec(delete(PageMessage).where(col(PageMessage.sent_at) < long_ago - horizon))
    has_a_secret = col(PageMessage.topic).startswith("secret:")
    session.exec(
        delete(PageMessage).where(has_a_secret, col(PageMessage.sent_at) < office.now - SECRETS_KEPT)
    )
