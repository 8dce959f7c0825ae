"""What a rider does with their own bookings."""

from dataclasses import replace
from datetime import datetime

from bot import live
from bot.answers import Answers
from bot.handlers.rider import dialogue
from bot.handlers.turn import Turn
from bot.handlers.undoing import offer_undo
from bot.views.buttons import Action
from bot.views.rider import card
from bot.views.rider import rides as view
from bot.views.rider.calendar import list_files
from bot.views.screen import Screen
from core.booking import bookings, dwell, habits, quotes, requests, waiting
from core.booking.standing import make_request
from core.booking.trip_request import TripRequest
from core.driving import missing_car
from core.errors import Denial, Denied
from core.office.notices import Notice
from core.office.rides import (
    Status,
    find_booked_ride,
    find_changeable_booking,
    find_own_booking,
    trip_of,
)
from storage.tables import Booking


def _find_own(turn: Turn, number: int) -> Booking:
    return find_own_booking(turn.office, turn.person, number)


def begin(turn: Turn, request: TripRequest, **changes: object) -> None:
    """Start a dialogue from the request in a new message, so that the ride's card stays."""
    if not request.fits(turn.site):
        raise Denied(Denial.OUTDATED)
    turn.leave_message()
    day = max(turn.site.day_of(request.time), turn.site.day_of(turn.office.now))
    dialogue.begin(turn, Answers.of(request).model_copy(update={"day": day, **changes}))


def _copy_rider(turn: Turn, booking: Booking, request: TripRequest) -> TripRequest:
    """Return the request with the same rider as that booking."""
    same = make_request(turn.office, turn.person, booking)
    return replace(request, guest=same.guest, colleague=same.colleague)


def rides_command(turn: Turn, _: str) -> None:
    list_rides(turn, 0)


def list_rides(turn: Turn, page: int) -> None:
    turn.show(live.ride_list(turn.office, turn.t, turn.person, page), f"rides:{turn.person.id}")


def show_ride(turn: Turn, number: int) -> None:
    turn.show(live.ride_card(turn.office, turn.t, turn.person, _find_own(turn, number)), f"ride:{number}")


def show_more(turn: Turn, number: int) -> None:
    """Show the card with all its buttons."""
    booking = _find_own(turn, number)
    screen = live.ride_card(turn.office, turn.t, turn.person, booking)
    if booking.status == Status.BOOKED:
        is_booker = booking.booked_by in (None, turn.person.id)
        screen = Screen(screen.lines, card.list_all_buttons(turn.t, trip_of(turn.office, booking), is_booker))
    turn.show(screen, f"ride:{number}")


def report_not_come(turn: Turn, number: int) -> None:
    """Report that the car has not come. If two pickups are overdue, first ask where they are waiting."""
    overdue = {
        scheduled.ride.part: scheduled.ride.origin
        for scheduled in trip_of(turn.office, _find_own(turn, number)).overdue
    }
    if len(overdue) > 1:
        turn.show(view.ask_where(turn.t, _find_own(turn, number), overdue), f"ride:{number}")
    else:
        report_not_come_at(turn, number, None)


def report_not_come_at(turn: Turn, number: int, part: int | None) -> None:
    is_new = missing_car.report_not_come(turn.office, turn.person, number, part)
    show_ride(turn, number)
    turn.leave_message()
    turn.show(view.not_come_noted(turn.t, is_new), f"notcome:{number}", silent=True)


def ask_cancel(turn: Turn, number: int) -> None:
    booking = bookings.find_cancellable_booking(turn.office, turn.person, number)
    turn.show(view.ask_cancel(turn.t, trip_of(turn.office, booking)), f"ride:{number}")


def cancel(turn: Turn, number: int) -> None:
    _cancel(turn, number, never_left=False)


def cancel_never_left(turn: Turn, number: int) -> None:
    _cancel(turn, number, never_left=True)


def _cancel(turn: Turn, number: int, never_left: bool) -> None:
    undo = bookings.cancel(turn.office, turn.person, number, never_left)
    offer_undo(turn, view.cancelled(turn.t, _find_own(turn, number)), undo)
    show_ride(turn, number)


def show_history(turn: Turn, number: int) -> None:
    turn.show(live.ride_history(turn.office, turn.t, _find_own(turn, number), Action.RIDE), f"ride:{number}")


def ask_change(turn: Turn, number: int) -> None:
    turn.show(
        view.ask_change(turn.t, find_changeable_booking(turn.office, turn.person, number)), f"ride:{number}"
    )


def change(turn: Turn, number: int, **open_again: object) -> None:
    booking = find_changeable_booking(turn.office, turn.person, number)
    begin(turn, replace(make_request(turn.office, turn.person, booking), replaces=number), **open_again)


def change_time(turn: Turn, number: int) -> None:
    show_ride(turn, number)
    change(turn, number, time=None)


def change_party(turn: Turn, number: int) -> None:
    show_ride(turn, number)
    change(turn, number, passengers=None)


def change_stay(turn: Turn, number: int) -> None:
    show_ride(turn, number)
    change(turn, number, dwell=None, until=())


def change_further_stay(turn: Turn, number: int, place: int) -> None:
    show_ride(turn, number)
    if place >= len(via := _find_own(turn, number).via):
        raise Denied(Denial.OUTDATED)
    change(turn, number, adding=True, next_stop=via[place][0], stay_changed=place)


def list_nearby_times(turn: Turn, number: int) -> None:
    """Offer other times for a ride that the office has moved."""
    request = replace(
        TripRequest.of(find_changeable_booking(turn.office, turn.person, number)), replaces=number
    )
    times = quotes.find_alternatives(turn.office, request)
    turn.show(view.nearby_times(turn.t, _find_own(turn, number), request, times), f"ride:{number}")


def change_to(turn: Turn, number: int, time: datetime) -> None:
    show_ride(turn, number)
    change(turn, number, time=time, exact=True, arrive_by=False)


def book_again(turn: Turn, number: int) -> None:
    booking = _find_own(turn, number)
    begin(turn, _copy_rider(turn, booking, habits.repeat_ride(turn.office, booking)))


def book_way_back(turn: Turn, number: int) -> None:
    booking = _find_own(turn, number)
    begin(turn, _copy_rider(turn, booking, habits.guess_way_back(turn.office, turn.person, booking)))


def rebook(turn: Turn, number: int, part: int, passengers: int, time: datetime) -> None:
    """Quote one of the times offered for a ride that was lost from that part on."""
    request = make_request(turn.office, turn.person, _find_own(turn, number))
    request = replace(request.rest(part) if part else request, demand=requests.find_loss(turn.office, number))
    begin(turn, replace(request, passengers=max(passengers, 1), time=time, exact=True, arrive_by=False))


def send_calendar(turn: Turn, number: int) -> None:
    for part in list_files(turn.site, trip_of(turn.office, _find_own(turn, number))):
        turn.send_later(Notice.CALENDAR, booking=number, part=part)


def list_return_times(turn: Turn, number: int, earlier: bool) -> None:
    booking = find_booked_ride(turn.office, turn.person, number)
    times = dwell.list_return_times(turn.office, turn.person, number, earlier)
    back, then = dwell.find_way_back(turn.office, booking), dwell.find_next_ride(turn.office, booking)
    turn.show(view.return_times(turn.t, booking, back, times, then), f"ride:{number}")


def move_return(turn: Turn, number: int, time: datetime) -> None:
    booking = dwell.move_return(turn.office, turn.person, number, time)
    show_ride(turn, number)
    if (then := dwell.find_next_ride(turn.office, booking)) and then.departs_at < booking.ends_at:
        turn.leave_message()
        turn.show(view.runs_into(turn.t, then))


def take_room(turn: Turn, number: int) -> None:
    request = TripRequest.load(waiting.find_own_entry(turn.office, turn.person, number).wish)
    turn.leave_message()  # so that it can be opened again
    dialogue.begin(turn, Answers.of(request))


def leave_waiting_list(turn: Turn, number: int) -> None:
    waiting.stop_waiting(turn.office, turn.person, number)
    list_rides(turn, 0)
