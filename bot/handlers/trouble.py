"""Typed reports of trouble: a delay, a breakdown, or a car that has not come."""

from bot import parsing
from bot.handlers.driver import jobs
from bot.handlers.prompts import Question
from bot.handlers.rider.rides import report_not_come
from bot.handlers.turn import Turn
from bot.parsing import Trouble
from bot.views import enquiries as view
from bot.views.driver import reports as driver_view
from bot.views.screen import Screen
from core.dispatch import enquiries
from core.driving import missing_car, reports
from core.office.roles import Role, list_driven_vehicles
from storage.tables import Draft


def read_trouble(turn: Turn, text: str, is_booking: bool) -> bool:
    """Act on a report of trouble. Return False if it is none, or none that this person can have.

    While somebody `is_booking`, "later" is about that booking.
    """
    report, office = parsing.read_report(text), turn.office
    if Trouble.NOT_COME in report.troubles and (trip := missing_car.find_awaited_trip(office, turn.person)):
        report_not_come(turn, trip.booking.id)
        return True
    if not report.troubles or Role.DRIVER not in turn.roles:
        return False
    found = reports.find_job_at_hand(office, turn.person)
    is_a_delay, screens = Trouble.DELAY in report.troubles and not is_booking, []
    if found and is_a_delay and report.minutes and report.minutes <= reports.LONGEST_DELAY:
        choices = reports.list_possible_delays(found, office.minute)
        screens.append(driver_view.confirm_delay(turn.t, found, choices, report.minutes))
    if Trouble.BREAKDOWN in report.troubles:  # "an accident" may be somebody else's, so both are offered
        vehicle = found.row.vehicle if found else list_driven_vehicles(office, turn.person)[0]
        screens.append(driver_view.confirm_breakdown(turn.t, vehicle))
    if screens:
        both = Screen(
            [line for one in screens for line in one.lines], [row for one in screens for row in one.rows]
        )
        enquiry = enquiries.keep(office, turn.person, text, None)
        turn.show(view.with_pass_on(turn.t, both, enquiry), f"trouble:{turn.person.id}")
    elif found and is_a_delay:
        jobs.ask_late(turn, found.row.id)
    return bool(screens or (found and is_a_delay))


def is_worse_than_a_delay(draft: Draft, text: str) -> bool:
    """Tell whether a driver answers "How late?" with a breakdown."""
    return (
        draft.data["question"] == Question.DELAY and Trouble.BREAKDOWN in parsing.read_report(text).troubles
    )
