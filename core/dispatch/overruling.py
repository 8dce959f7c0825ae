"""The dispatcher's hand: cancelling a ride, and giving a job to a vehicle."""

from dataclasses import dataclass

from sqlmodel import select

from core.booking.bookings import allow_undo_of_cancelling, call_off, require_cancellable, tell_cancelled
from core.driving.sheets import find_assignment
from core.errors import Denial, Denied
from core.office.audit import Act, act_as_admin
from core.office.commit import commit
from core.office.jobs import Assignment, assignment_of
from core.office.office import Office
from core.office.plans import load_plan, require_vehicle
from core.office.previews import Preview, StalePreview, confirm_preview
from core.office.rides import Trip, trip_of
from core.office.roles import is_admin, require
from core.office.undoing import allow_undo
from core.planning.actions import changes
from core.planning.actions.changes import Hindered
from core.planning.schedule.plan import Plan
from storage.tables import Booking, JobRow, Person, Undo


@dataclass(frozen=True)
class Reassignment:
    """A job goes to that `vehicle` and `driver`. The rest is by booking: who makes way, or is later."""

    assignment: Assignment
    vehicle: str
    driver: int | None
    plan: Plan
    moved: dict[int, str]  # to which vehicle
    later: dict[int, int]  # by how many minutes


def preview_cancelling(office: Office, admin: Person, number: int) -> Preview[Trip]:
    require(is_admin(office, admin))
    trip = trip_of(office, booking := require_cancellable(office, office.find(Booking, number)))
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


def list_takers(office: Office, admin: Person, ride_id: int) -> tuple[int, dict[str, Hindered | None]]:
    """Find the number of the job that begins with that ride, and what hinders each other car, if anything."""
    require(is_admin(office, admin))
    row = office.session.exec(select(JobRow).where(JobRow.ride_id == ride_id)).first()
    if row is None:
        raise Denied(Denial.OUTDATED)
    plan, ride = load_plan(office), assignment_of(office, row).job.rides[0]
    tried = {
        car: changes.give_job(plan, row.vehicle, ride, car) for car in plan.schedules if car != row.vehicle
    }
    return row.id, {car: given if isinstance(given, Hindered) else None for car, given in tried.items()}


def preview_giving(
    office: Office, admin: Person, number: int, vehicle: str
) -> Preview[Reassignment] | Hindered:
    """Show what giving the job to that vehicle would do, or why it cannot take it."""
    require(is_admin(office, admin))
    require_vehicle(office, vehicle)
    found, before = find_assignment(office, number), load_plan(office)
    if vehicle == found.row.vehicle:
        raise Denied(Denial.OUTDATED)
    after = changes.give_job(before, found.row.vehicle, found.job.rides[0], vehicle)
    if isinstance(after, Hindered):
        return after
    given, were = {ride.id for ride in found.job.rides}, _find_vehicles(before)
    moved = {
        ride.booking: car
        for car, schedule in after.schedules.items()
        for ride in schedule.not_boarded
        if ride.id not in given and were.get(ride.id) != car
    }
    was_late = {ride.id: minutes for ride, minutes in before.lateness.items()}
    more = ((ride.booking, minutes - was_late.get(ride.id, 0)) for ride, minutes in after.lateness.items())
    later = {booking: minutes for booking, minutes in more if minutes > 0}
    effect = Reassignment(found, vehicle, after.schedules[vehicle].driver_of(found.job), after, moved, later)
    return Preview(effect, [*sorted(moved.items()), *sorted(later.items())])


def _find_vehicles(plan: Plan) -> dict[int, str]:
    """Find the vehicle of each ride that has not begun, by the ride's id."""
    return {ride.id: car for car, schedule in plan.schedules.items() for ride in schedule.not_boarded}


def give_job(office: Office, admin: Person, number: int, vehicle: str, seen: int) -> Undo:
    preview = preview_giving(office, admin, number, vehicle)
    if isinstance(preview, Hindered):
        raise StalePreview
    effect, before = confirm_preview(seen, preview), load_plan(office)
    row, rides = effect.assignment.row, effect.assignment.job.rides
    source, departs = row.vehicle, row.departs_at.astimezone(office.site.zone)
    act_as_admin(office, admin, Act.GIVE_JOB, f"{departs:%Y-%m-%d %H:%M}, {source} → {vehicle}")
    commit(office, effect.plan)
    moved = {*effect.moved, *(ride.booking for ride in rides)}
    return allow_undo(office, admin, before, None, set(), moved, given=(source, rides[0].id))
