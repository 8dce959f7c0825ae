"""A driver's sheet and reports. An admin may do the same for any vehicle."""

from datetime import date, datetime

from bot import live, parsing
from bot.handlers import prompts
from bot.handlers.arguments import VehicleName
from bot.handlers.prompts import Prompt, Question
from bot.handlers.turn import Turn
from bot.handlers.undoing import offer_undo
from bot.views import general
from bot.views.driver import reports as view
from bot.views.screen import Screen
from core.dispatch import outages
from core.driving import reports, sheets
from core.office import drafts
from core.office.jobs import Assignment
from core.office.rides import read_rider_names
from core.office.roles import list_driven_vehicles
from core.office.topics import sheet_topic
from core.planning.schedule.model import Stop
from core.site.clock import DAY, instant_of, minute_of
from storage.tables import JobRow


def _find_own(turn: Turn, number: int) -> Assignment:
    return reports.find_own_assignment(turn.office, turn.person, number)


def _show_in_job_message(turn: Turn, found: Assignment, screen: Screen) -> None:
    turn.show(screen, f"job:{found.row.id}")


def today_command(turn: Turn, _: str) -> None:
    for vehicle in reversed(list_driven_vehicles(turn.office, turn.person)):
        show_sheet(turn, vehicle, sheets.find_shift_day(turn.office, vehicle))


def show_sheet(turn: Turn, vehicle: VehicleName, day: date) -> None:
    sheets.require_sheet(turn.office, turn.person, vehicle, day)
    turn.leave_message()
    turn.show(live.day_sheet(turn.office, turn.t, turn.person, vehicle, day), sheet_topic(day, vehicle))


def open_job(turn: Turn, number: int) -> None:
    turn.leave_message()
    show_job(turn, number)


def show_job(turn: Turn, number: int) -> None:
    found = _find_own(turn, number)
    _show_in_job_message(turn, found, live.job_card(turn.office, turn.t, turn.person, found))


def _show_job_if_kept(turn: Turn, number: int) -> None:
    """Show the job, unless the repair took it from this car. Its message then says so by itself."""
    if turn.office.get(JobRow, number):
        show_job(turn, number)


def acknowledge(turn: Turn, number: int) -> None:
    reports.acknowledge(turn.office, turn.person, _find_own(turn, number))
    show_job(turn, number)


def arrive(turn: Turn, number: int, pickup: datetime | None) -> None:
    found = _find_own(turn, number)
    open_pickups = reports.list_open_pickups(found, turn.office.minute) or found.pickups[-1:]
    reports.arrive(
        turn.office,
        turn.person,
        found,
        reports.find_pickup_at(found, minute_of(pickup)) if pickup else open_pickups[0],
    )
    turn.toast = view.riders_told(turn.t)
    _show_job_if_kept(turn, number)


def arrive_at_next(turn: Turn, number: int) -> None:
    arrive(turn, number, None)


def leave(turn: Turn, number: int, pickup: datetime) -> None:
    found = _find_own(turn, number)
    reports.leave(turn.office, turn.person, found, reports.find_pickup_at(found, minute_of(pickup)))
    _show_job_if_kept(turn, number)


def ask_late(turn: Turn, number: int) -> None:
    """Ask how late the driver will be. The answer is a button (`run_late_until`) or typed minutes."""
    found = _find_own(turn, number)
    delay, *others = reports.list_possible_delays(found, turn.office.minute)
    _ask_late(turn, found, delay, bool(others))


def ask_late_aboard(turn: Turn, number: int) -> None:
    found = _find_own(turn, number)
    _ask_late(turn, found, reports.find_expected(found, True, turn.office.minute), False)


def _ask_late(turn: Turn, found: Assignment, delay: reports.Delay, maybe_aboard: bool) -> None:
    prompt = Prompt(question=Question.DELAY, job=found.row.id, aboard=delay.aboard)
    drafts.begin(turn.office, turn.person, prompts.KIND, prompt)
    _show_in_job_message(turn, found, view.ask_late(turn.t, found, delay, maybe_aboard))


def delay_typed(turn: Turn, prompt: Prompt, text: str) -> None:
    try:
        minutes = parsing.read_minutes(text)
    except parsing.Unreadable:
        minutes = parsing.read_report(text).minutes or 0
    if not 0 < minutes <= reports.LONGEST_DELAY:
        turn.show(general.plain(view.not_a_delay(turn.t, reports.LONGEST_DELAY)))
        return
    prompts.drop(turn)
    turn.answer_in(f"job:{prompt.job}")
    _run_late(turn, prompt.job, minutes, prompt.aboard)


def run_late(turn: Turn, number: int, minutes: int) -> None:
    _run_late(turn, number, minutes, aboard=False)


def run_late_aboard(turn: Turn, number: int, minutes: int) -> None:
    _run_late(turn, number, minutes, aboard=True)


def _run_late(turn: Turn, number: int, minutes: int, aboard: bool) -> None:
    """Turn a delay in minutes into the new time, and report that."""
    expected = reports.find_expected(_find_own(turn, number), aboard, turn.office.minute).expected
    run_late_until(turn, number, instant_of(expected + min(minutes, DAY)), aboard)


def run_late_until(turn: Turn, number: int, time: datetime, aboard: bool) -> None:
    """Report the new time of departure or arrival, show the job, and offer an Undo."""
    found = _find_own(turn, number)
    delay = reports.find_expected(found, aboard, turn.office.minute)
    if undo := reports.run_late(turn.office, turn.person, found, minute_of(time), aboard):
        turn.toast = view.riders_told(turn.t)
        _show_job_if_kept(turn, number)
        offer_undo(turn, view.noted_late(turn.t, delay, minute_of(time)), undo)
    else:
        show_job(turn, number)


def ask_no_show_at_last(turn: Turn, number: int) -> None:
    found = _find_own(turn, number)
    _ask_no_show(turn, found, reports.find_missed_pickup(turn.office, found), sure=False)


def ask_no_show(turn: Turn, number: int, pickup: datetime) -> None:
    found = _find_own(turn, number)
    _ask_no_show(turn, found, reports.find_pickup_at(found, minute_of(pickup)), sure=False)


def ask_no_show_there(turn: Turn, number: int, pickup: datetime) -> None:
    found = _find_own(turn, number)
    _ask_no_show(turn, found, reports.find_pickup_at(found, minute_of(pickup)), sure=True)


def _ask_no_show(turn: Turn, found: Assignment, stop: Stop, sure: bool) -> None:
    reports.require_due(turn.office, found, stop)
    if sure or found.was_at(stop):
        _show_in_job_message(
            turn, found, view.ask_no_show(turn.t, found, stop, sheets.read_riders(turn.office, list(stop.on)))
        )
    else:
        _show_in_job_message(turn, found, view.ask_if_there(turn.t, found, stop))


def report_no_show_at_last(turn: Turn, number: int, booking: int) -> None:
    found = _find_own(turn, number)
    _report_no_show(turn, found, reports.find_missed_pickup(turn.office, found), booking)


def report_no_show(turn: Turn, number: int, pickup: datetime, booking: int) -> None:
    found = _find_own(turn, number)
    _report_no_show(turn, found, reports.find_pickup_at(found, minute_of(pickup)), booking)


def _report_no_show(turn: Turn, found: Assignment, stop: Stop, booking: int) -> None:
    number = found.row.id
    undo = reports.report_no_show(turn.office, turn.person, found, stop, booking)
    turn.toast = view.riders_told(turn.t)
    _show_job_if_kept(turn, number)
    offer_undo(turn, view.noted_no_show(turn.t, read_rider_names(turn.office, [booking])[booking]), undo)


def finish(turn: Turn, number: int) -> None:
    undo = reports.finish(turn.office, turn.person, _find_own(turn, number))
    _show_job_if_kept(turn, number)
    offer_undo(turn, view.noted_done(turn.t), undo)


def break_down(turn: Turn, vehicle: VehicleName) -> None:
    undo = outages.break_down(turn.office, turn.person, vehicle)
    offer_undo(turn, view.noted_breakdown(turn.t, vehicle), undo)
