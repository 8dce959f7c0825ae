"""Undo is a new action: it asks again, in today's plan, for the earlier rides that are still wanted."""

from dataclasses import replace

from sqlmodel import col, select, update

from core.booking import exceptions, standing, waiting
from core.booking.bookings import withdraw
from core.booking.requests import find_request, keep_unanswered
from core.dispatch.days import reopen
from core.driving.positions import note_delay
from core.errors import Denial, Denied
from core.office import history
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.days import is_open, set_closed
from core.office.history import Kind
from core.office.notices import Delivery, Notice, tell
from core.office.office import Office
from core.office.plans import load_plan, outages_since, require_vehicle
from core.office.rider_news import News, queue_news
from core.office.rides import Status, trip_of
from core.office.roles import Role, find_roles, is_admin, require
from core.office.undoing import Tap, read_tap
from core.planning.actions.undoing import restore
from core.planning.schedule.plan import Plan
from core.planning.search.removal import remove
from storage.outbox import Letter
from storage.tables import Booking, Event, Outage, Person, Standing, Undo

_RESTORING = select(Undo).where(col(Undo.restores).is_not(None)).order_by(col(Undo.id)).limit(1)


def undo(office: Office, person: Person, number: int) -> list[Booking]:
    """Take the action back. Return the bookings that do not come back."""
    row = office.get(Undo, number)
    if row is None or row.part_of or row.until < office.now:
        raise Denied(Denial.TOO_LATE_TO_UNDO)
    tap = read_tap(row)
    require(row.person_id == person.id)
    require((Role.ADMIN if tap.by_admin else Role.EMPLOYEE) in find_roles(office, person))
    vehicle = tap.plan.whereabouts.vehicle if tap.plan.whereabouts else None
    require_vehicle(office, vehicle)
    _require_last_report(office, row, tap)
    office.session.delete(row)
    if is_admin(office, person):
        act_as_admin(office, person, Act.UNDO, vehicle or str(tap.day or ""))
    if vehicle:
        note_delay(office, vehicle, 0)
    if tap.day:
        set_closed(office, tap.day, False)
        office.session.exec(update(Undo).where(col(Undo.part_of) == number).values(restores=tap.day))
        office.has_steps_left = True
    return _take_back(office, tap)


def restore_more_rides(office: Office) -> bool:
    """Go on with the Undo of a closing that took several steps. Return False if there is none."""
    if not (row := office.session.exec(_RESTORING).first()):
        return False
    office.actor = row.person_id
    office.session.delete(row)
    if not_back := [booking.id for booking in _take_back(office, read_tap(row))]:
        tell(office, [row.person_id], Notice.NOT_RESTORED, delivery=Delivery.SILENT, bookings=not_back)
    return True


def pass_over_rides(office: Office) -> None:
    """Let the restoring go on without the step at which it fails. Those rides stay cancelled."""
    if row := office.session.exec(_RESTORING).first():
        office.session.delete(row)
        _reopen_if_restored(office, read_tap(row))


def _reopen_if_restored(office: Office, tap: Tap) -> None:
    if tap.day and not office.session.exec(_RESTORING.where(Undo.restores == tap.day)).first():
        reopen(office, tap.day)


def _take_back(office: Office, tap: Tap) -> list[Booking]:
    endings = history.list_events(office, col(Event.id).in_(tap.endings))
    wanted = _list_wanted(office, endings)
    anew = [booking for booking in wanted if _has_other_terms(office, booking, tap)]
    unwanted = {event.booking_id for event in endings} - {
        booking.id for booking in wanted if booking not in anew
    }
    left = {booking: promises for booking, promises in tap.plan.left.items() if booking not in unwanted}
    found = restore(_clear_the_way(office, tap), replace(tap.plan, left=left))
    if found is None or not _has_job_back(found[0], tap):
        raise Denied(Denial.CANNOT_UNDO)
    plan, back = found
    for booking in (office.find(Booking, number) for number in sorted(back)):
        booking.status = Status.BOOKED
        if booking.id in tap.harmed:
            _bring_back(office, booking, endings)
    commit(office, plan, [*back, *filter(None, [tap.booked])])
    if tap.booked:
        withdraw(office, office.find(Booking, tap.booked))
        waiting.put_back(office, tap.waiters)
    for booking in anew:
        exceptions.skip(office, booking.standing_id, booking.standing_day, None)
        standing.match_rides(office, office.find(Standing, booking.standing_id))
    _reopen_if_restored(office, tap)
    _correct_messages(office, tap, back)
    gone = (office.find(Booking, number) for number in tap.harmed if number not in back)
    return [booking for booking in gone if not _is_booked_anew(office, booking)]


def _has_job_back(plan: Plan, tap: Tap) -> bool:
    """Tell whether the job that the tap gave away, if it did, is in its first car again."""
    if tap.given is None:
        return True
    vehicle, first = tap.given
    return vehicle in plan.schedules and any(ride.id == first for ride in plan.schedules[vehicle].not_boarded)


def _correct_messages(office: Office, tap: Tap, back: set[int]) -> None:
    """Correct what people were told of the outage, and of the rides and the jobs that are back."""
    seats = {
        (scheduled.vehicle, scheduled.ride.id)
        for number in back
        for scheduled in load_plan(office).list_rides(number)
    }
    topics = [topic for topic, seat in tap.gone.items() if seat in seats]
    for topic in (f"outage:{tap.outage}", *topics, *(f"loss:{n}" for n in tap.harmed if n in back)):
        office.letters.append(Letter(None, Notice.UNDONE, {}, Delivery.CORRECTION, topic, office.now))


def _require_last_report(office: Office, row: Undo, tap: Tap) -> None:
    """Deny the Undo of a delay or a Done if it would wipe out a later report of the same vehicle."""
    if tap.plan.whereabouts and not (tap.harmed or tap.outage):
        later = (read_tap(other).plan for other in office.session.exec(select(Undo).where(Undo.id > row.id)))
        if any(one.whereabouts and one.whereabouts.vehicle == tap.plan.whereabouts.vehicle for one in later):
            raise Denied(Denial.UNDO_LATER_FIRST)


def _list_wanted(office: Office, endings: list[Event]) -> list[Booking]:
    """List the bookings whose riders have not booked again, left, or dropped the day from a standing ride."""
    wanted = []
    for event in keep_unanswered(office, endings):
        booking = office.find(Booking, event.booking_id)
        rule = office.get(Standing, booking.standing_id or 0)
        is_dropped = rule and booking.standing_day and not exceptions.covers(rule, booking.standing_day)
        can_go = is_open(office, booking.day) or event.part  # whoever is out still gets back
        if (
            (booking.person_id or booking.guest)
            and can_go
            and not (is_dropped or _is_booked_anew(office, booking))
        ):
            wanted.append(booking)
    return wanted


def _has_other_terms(office: Office, booking: Booking, tap: Tap) -> bool:
    """Tell whether its standing ride has changed since the tap, so that the rule must book its day afresh."""
    rule = office.get(Standing, booking.standing_id or 0)
    if rule is None or booking.status == Status.BOOKED or rule.wish == tap.rules.get(rule.id):
        return False
    return bool(exceptions.list_deviations(office, rule, booking))


def _is_booked_anew(office: Office, booking: Booking) -> bool:
    """Tell whether its standing ride has another ride for that day."""
    others = standing.list_rides_ahead(office, booking.standing_id)
    return any(other.standing_day == booking.standing_day and other is not booking for other in others)


def _clear_the_way(office: Office, tap: Tap) -> Plan:
    """Return the plan without the outage that the tap began, or the ride for which it made room."""
    plan = load_plan(office)
    if tap.outage and (outage := office.get(Outage, tap.outage)):
        office.session.delete(outage)
        outages = outages_since(office, 0).get(outage.vehicle, ())
        return plan.with_schedules([replace(plan.schedules[outage.vehicle], outages=outages)])
    if tap.booked:
        trip = trip_of(office, office.find(Booking, tap.booked))
        if trip.scheduled_rides and not trip.is_to_come:
            raise Denied(Denial.UNDER_WAY)
        return remove(plan, plan.not_boarded(tap.booked))
    return plan


def _bring_back(office: Office, booking: Booking, endings: list[Event]) -> None:
    booking.reason = booking.stranded_part = None
    queue_news(booking, News.RESTORED)
    exceptions.skip(office, booking.standing_id, booking.standing_day, None)
    its = [event for event in endings if event.booking_id == booking.id]
    for event in its:
        terms = {name: getattr(event, name) for name in ("part", "time", "origin", "destination")}
        history.append(office, Kind.UNDONE, booking, follows=event.id, **terms)
        waiting.end_for(office, find_request(office, event), booking)
    if not its:  # it was only moved
        history.append(office, Kind.UNDONE, booking)
