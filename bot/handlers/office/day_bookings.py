"""An admin's dealings with bookings."""

from contextlib import suppress
from datetime import date

from bot import live, parsing
from bot.handlers import prompts
from bot.handlers.arguments import PromptDraft, VehicleName
from bot.handlers.office.times import read_one_day
from bot.handlers.prompts import Prompt, Question
from bot.handlers.turn import Turn
from bot.handlers.undoing import closed_topic, offer_undo
from bot.views.buttons import Action
from bot.views.office import day_bookings as view
from bot.views.problems import complaining, rechecked
from bot.views.screen import Screen, page_of
from core.dispatch import days, overruling
from core.dispatch.finding import find_bookings
from core.driving import sheets
from core.office.days import is_open
from core.office.jobs import Assignment
from core.office.previews import NO_RIDE_TOUCHED, StalePreview
from core.office.rides import list_bookings_on, list_named_bookings, read_rider_names, trips_of
from core.office.roles import read_people
from core.planning.actions.changes import Hindered
from storage.tables import Booking, Draft


def bookings_command(turn: Turn, text: str) -> None:
    if day := read_one_day(turn, text):
        ended = sum(booking.departs_at < turn.office.now for booking in list_bookings_on(turn.office, day))
        list_bookings(turn, day, ended // view.BOOKINGS_A_PAGE if day == turn.office.today else 0)


def list_bookings(turn: Turn, day: date, page: int) -> None:
    office = turn.office
    booked = list_bookings_on(office, day)
    shown, pages = page_of(turn.t, booked, page, view.BOOKINGS_A_PAGE, Action.BOOKINGS, day)
    trips, names = trips_of(office, shown), read_rider_names(office, [booking.id for booking in shown])
    closable = day >= office.today and turn.site.service.serves(day)
    is_closed = not is_open(office, day)
    screen = view.day_list(
        turn.t, day, len(booked), trips, names, pages, is_closed, closable, day <= office.today
    )
    turn.show(screen, closed_topic(day) if is_closed else None)


def show_booking(turn: Turn, number: int) -> None:
    turn.show(live.booking_screen(turn.office, turn.t, turn.office.find(Booking, number)))


def show_history(turn: Turn, number: int) -> None:
    turn.show(live.ride_history(turn.office, turn.t, turn.office.find(Booking, number), Action.BOOKING))


def open_booking(turn: Turn, number: int) -> None:
    turn.leave_message()
    show_booking(turn, number)


def find_command(turn: Turn, text: str) -> None:
    if text:
        search_typed(turn, Prompt(question=Question.SEARCH), text)
    else:
        ask_search(turn)


def ask_search(turn: Turn) -> None:
    turn.leave_message()
    prompts.ask(turn, Prompt(question=Question.SEARCH), lambda draft: view.ask_search(turn.t, draft))


def search_typed(turn: Turn, _: Prompt, text: str) -> None:
    if prompts.check_length(turn, text, prompts.LONGEST_NAME):
        _show_found(turn, text, 0)


def turn_found(turn: Turn, draft: PromptDraft, page: int) -> None:
    _show_found(turn, prompts.read_prompt(draft, Question.SEARCH).text or "", page)


def _show_found(turn: Turn, text: str, page: int) -> None:
    """Show a page of results. The search stays open only if there are more pages, or nothing was found."""
    office = turn.office
    found = find_bookings(office, text, parsing.read_station(text, turn.site))

    def screen(draft: Draft | None) -> Screen:
        shown, pages = page_of(turn.t, found, page, view.BOOKINGS_A_PAGE, Action.FOUND, draft)
        names = read_rider_names(office, [booking.id for booking in shown])
        return view.found(turn.t, text, len(found), trips_of(office, shown), names, pages)

    if 0 < len(found) <= view.BOOKINGS_A_PAGE:
        prompts.drop(turn)
        turn.show(screen(None))
    else:
        prompts.ask(turn, Prompt(question=Question.SEARCH, text=text), screen)


def open_day(turn: Turn, day: date) -> None:
    days.open_day(turn.office, turn.person, day)
    list_bookings(turn, day, 0)


def pick_vehicle(turn: Turn, job: int, page: int) -> None:
    turn.show(_make_vehicle_choice(turn, sheets.find_assignment(turn.office, job), page))


def _make_vehicle_choice(turn: Turn, found: Assignment, page: int) -> Screen:
    return view.pick_vehicle(turn.t, found, sheets.read_riders(turn.office, list(found.job.rides)), page)


def ask_give_job(turn: Turn, job: int, vehicle: VehicleName) -> None:
    give_job_as_seen(turn, job, vehicle, None)


def give_job(turn: Turn, job: int, vehicle: VehicleName) -> None:
    """Handle an earlier release's button, which came with no preview."""
    give_job_as_seen(turn, job, vehicle, NO_RIDE_TOUCHED)


def give_job_as_seen(turn: Turn, job: int, vehicle: VehicleName, seen: int | None) -> None:
    office, t, found = turn.office, turn.t, sheets.find_assignment(turn.office, job)
    if seen is not None:
        with suppress(StalePreview):
            undo = overruling.give_job(office, turn.person, job, vehicle, seen)
            show_booking(turn, found.job.rides[0].booking)
            offer_undo(turn, view.job_given(t, vehicle), undo)
            return
    preview = overruling.preview_giving(office, turn.person, job, vehicle)
    if isinstance(preview, Hindered):
        turn.show(complaining(view.hindrance(t, preview, vehicle), _make_vehicle_choice(turn, found, 0)))
        return
    effect = preview.effect
    riders, drivers = (
        sheets.read_riders(office, found.job.rides),
        read_people(office, (found.row.driver_id, effect.driver)),
    )
    others = list_named_bookings(office, sorted({*effect.moved, *effect.later}))
    turn.show(rechecked(t, seen, view.ask_give_job(t, preview, riders, drivers, others)))
