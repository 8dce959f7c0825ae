"""The dispatcher's hand: cancelling a ride, giving a job to a vehicle, closing and opening a day."""

from datetime import date

from core.booking.bookings import call_off, cancellable, close_if_seatless, tell_cancelled
from core.driving.sheets import assignment
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.days import set_closed
from core.office.office import Office
from core.office.plans import load_plan, require_vehicle
from core.office.rides import Status, bookings_on, trips_of
from core.office.undoing import allow_undo
from core.planning.actions import changes
from core.planning.actions.changes import Hindered
from core.planning.search.removal import remove
from storage.tables import Booking, Person, Undo


def cancel_booking(office: Office, admin: Person, number: int, reason: str) -> Undo:
    act_as_admin(office, admin, Act.CANCEL_BOOKING, f"#{number}")
    booking, before = cancellable(office, office.find(Booking, number)), load_plan(office)
    # Undoing it must also take back what it did to a car that was presumed to have left.
    vehicle = next((share.vehicle for share in before.shares(number) if share.depart < office.minute), None)
    call_off(office, booking)
    _tell_cancelled(office, booking, reason)
    return allow_undo(office, admin, before, vehicle, {number})


def _tell_cancelled(office: Office, booking: Booking, reason: str) -> None:
    booking.reason = reason
    tell_cancelled(office, booking)


def give_job(office: Office, admin: Person, number: int, vehicle: str) -> Hindered | None:
    require_vehicle(office, vehicle)
    found = assignment(office, number)
    source = found.row.vehicle
    given = changes.give_job(load_plan(office), source, found.job.rides[0], vehicle)
    if isinstance(given, Hindered):
        return given
    departs = found.row.departs_at.astimezone(office.site.zone)
    act_as_admin(office, admin, Act.GIVE_JOB, f"{departs:%Y-%m-%d %H:%M}, {source} → {vehicle}")
    commit(office, given)
    return None


def close_day(office: Office, admin: Person, day: date, reason: str) -> Undo:
    """Cancel the rides that have not begun, and take no more. Whoever is out still gets back."""
    act_as_admin(office, admin, Act.CLOSE_DAY, str(day))
    set_closed(office, day, True)
    doomed = not_begun(office, day)
    before, numbers = load_plan(office), {booking.id for booking in doomed}
    rides = (ride for one in before.schedules.values() for ride in one.not_boarded if ride.booking in numbers)
    commit(office, remove(before, rides), numbers)
    for booking in doomed:
        close_if_seatless(office, booking, Status.CANCELLED)
        _tell_cancelled(office, booking, reason)
    return allow_undo(office, admin, before, None, numbers, day=day)


def not_begun(office: Office, day: date) -> list[Booking]:
    trips = trips_of(office, bookings_on(office, day))
    return [trip.booking for trip in trips if trip.is_to_come]


def open_day(office: Office, admin: Person, day: date) -> None:
    act_as_admin(office, admin, Act.OPEN_DAY, str(day))
    set_closed(office, day, False)
