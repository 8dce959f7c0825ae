"""The dispatcher's hand: cancelling a ride, and giving a job to a vehicle."""

from core.booking.bookings import allow_undo_of_cancelling, call_off, cancellable, tell_cancelled
from core.driving.sheets import assignment
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.office import Office
from core.office.plans import load_plan, require_vehicle
from core.office.previews import Preview, confirm_preview
from core.office.rides import Trip, trip_of
from core.office.roles import is_admin, require
from core.planning.actions import changes
from core.planning.actions.changes import Hindered
from storage.tables import Booking, Person, Undo


def preview_cancelling(office: Office, admin: Person, number: int) -> Preview[Trip]:
    require(is_admin(office, admin))
    trip = trip_of(office, booking := cancellable(office, office.find(Booking, number)))
    return Preview(trip, [booking.departs_at.timestamp(), booking.passengers, trip.may_change])


def cancel_booking(office: Office, admin: Person, number: int, reason: str, seen: int) -> Undo:
    booking = confirm_preview(seen, preview_cancelling(office, admin, number)).booking
    if not reason:
        raise Denied(Denial.REASON_NEEDED)
    act_as_admin(office, admin, Act.CANCEL_BOOKING, f"#{number}")
    before = load_plan(office)
    call_off(office, booking)
    booking.reason = reason
    tell_cancelled(office, booking)
    return allow_undo_of_cancelling(office, admin, before, number)


def give_job(office: Office, admin: Person, number: int, vehicle: str) -> Hindered | None:
    require(is_admin(office, admin))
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
