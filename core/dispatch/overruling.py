"""The dispatcher's hand: cancelling a ride, and giving a job to a vehicle."""

from core.booking.bookings import allow_undo_of_cancelling, call_off, cancellable, tell_cancelled
from core.driving.sheets import assignment
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.office import Office
from core.office.plans import load_plan, require_vehicle
from core.planning.actions import changes
from core.planning.actions.changes import Hindered
from storage.tables import Booking, Person, Undo


def cancel_booking(office: Office, admin: Person, number: int, reason: str) -> Undo:
    act_as_admin(office, admin, Act.CANCEL_BOOKING, f"#{number}")
    booking, before = cancellable(office, office.find(Booking, number)), load_plan(office)
    call_off(office, booking)
    booking.reason = reason
    tell_cancelled(office, booking)
    return allow_undo_of_cancelling(office, admin, before, number)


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
