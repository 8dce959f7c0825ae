"""Long work, which is done a little at a time so that nobody waits behind it.

Each step is a transaction of its own, and says whether it found work. What is left is in the rows, so a
restart or another process goes on with it.
"""

from collections.abc import Callable

from core.booking.standing import pass_over_rule, renew_next
from core.dispatch.days import cancel_more_rides
from core.dispatch.traffic import learn_from_drives, store_all_times, store_more_times
from core.dispatch.undoing import pass_over_rides, restore_more_rides
from core.driving.positions import follow_vehicles
from core.office.messages import update_due_messages
from core.office.office import Office

Step = Callable[[Office], bool]


def catch_up_with_clock(office: Office) -> bool:
    """Follow the vehicles before any message falls due, or the clock would presume what they can tell."""
    return follow_vehicles(office) or update_due_messages(office)


STEPS: tuple[Step, ...] = (
    learn_from_drives,
    cancel_more_rides,
    restore_more_rides,
    renew_next,
    catch_up_with_clock,
    store_more_times,
)

# Others wait for these to end: for a day to book, or for their new times. So what fails is passed over.
AFTER_A_FAILURE: dict[Step, Callable[[Office], None]] = {
    store_more_times: store_all_times,
    restore_more_rides: pass_over_rides,
    renew_next: pass_over_rule,
}
