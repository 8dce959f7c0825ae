"""A rider's list of bookings, the waiting list, and the questions about a ride."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from bot.views.buttons import Action, button
from bot.views.general import book_button
from bot.views.rider.card import headline
from bot.views.rider.itinerary import route_of, way_back_of
from bot.views.rider.offers import time_rows
from bot.views.rider.standing import summary
from bot.views.screen import Row, Screen, bold, dotted, grid, marked, page_of
from bot.views.voice import Voice
from core.booking.trip_request import TripRequest
from core.office.rides import Trip
from core.planning.schedule.model import ScheduledRide
from core.site.clock import instant_of
from storage.tables import Booking, Standing


def _keep(t: Voice, booking: Booking) -> Row:
    return [button(t("‹ Keep it as it is"), Action.RIDE, booking.id)]


def listing(
    t: Voice,
    trips: Sequence[Trip],
    waiting: Sequence[tuple[int, TripRequest]],
    standings: Sequence[Standing],
    last: Booking | None,
    names: Mapping[int, str | None],
    page: int,
) -> Screen:
    """List a person's rides. `names` has the rider of each booking that is for somebody else."""
    shown, turn = page_of(t, trips, page, 10, Action.RIDES)
    lines: list[str | None] = [bold(t("Your rides")) if trips else t("You have no rides ahead.")]
    rows = []
    for trip in shown:
        booking = trip.booking
        late = [scheduled.depart for scheduled in trip.ahead if scheduled.depart > scheduled.ride.departs]
        expected = t("expected {time}", time=t.minute(late[0])) if late else None
        guest = t("For {guest}", guest=name) if (name := names.get(booking.id)) else None
        lines.append(dotted(headline(t, booking), way_back_of(t, booking), expected, guest))
        cancel = [button(t("Cancel ride"), Action.ASK_CANCEL, booking.id)] if trip.may_cancel else []
        rows.append([button(t.moment(booking.departs_at), Action.RIDE, booking.id), *cancel])
    if trips:
        lines += ["", t("Tap a ride to see or change it.")]
    if standings:
        lines += ["", bold(t("Standing rides"))]
    for standing in standings[:30]:
        lines.append(marked("🔁", summary(t, standing)))
        rows.append([button(marked("🔁", summary(t, standing)), Action.STANDING, standing.id)])
    if waiting:
        lines += ["", bold(t("On the waiting list"))]
    for number, request in waiting[:30]:
        lines.append(dotted(t.moment(request.time), route_of(t, request)))
        rows.append(
            [
                button(
                    t("Stop waiting for {moment}", moment=t.moment(request.time)),
                    Action.LEAVE_WAITING,
                    number,
                )
            ]
        )
    again = [button(t("Your last ride"), Action.RIDE, last.id)] if last and not trips else []
    return Screen(lines, [*rows, turn, [book_button(t), *again]])


def ask_where(t: Voice, booking: Booking, stations: Mapping[int, str]) -> Screen:
    choices = [
        button(t.station(name), Action.NOT_COME_AT, booking.id, part) for part, name in stations.items()
    ]
    return Screen(
        [bold(t("Where are you waiting?")), headline(t, booking)],
        [choices, [button(t("‹ Back"), Action.RIDE, booking.id)]],
    )


def not_come_noted(t: Voice, is_new: bool) -> Screen:
    asked = (
        t("I have asked the driver, and told the office.")
        if is_new
        else t("I asked the driver just now, and the office knows.")
    )
    return Screen([asked, t("Your ride's card shows the latest. If it cannot wait, call {office}.")])


def ask_cancel(t: Voice, trip: Trip) -> Screen:
    booking, back_only = (
        trip.booking,
        any(scheduled.ride.part for scheduled in trip.ahead or trip.presumed_aboard),
    )
    lines = [
        bold(t("Cancel the way back?") if back_only else t("Cancel this ride?")),
        headline(t, booking),
        t("By the plan it has left. Cancel it only if you are not in the car.") if not trip.ahead else None,
    ]
    rows = [[button(t("Yes, cancel it"), Action.CANCEL, booking.id)]]
    if trip.ahead and trip.presumed_aboard:
        rows.append([button(t("I am not in the car: cancel it all"), Action.NEVER_LEFT, booking.id)])
    return Screen(lines, [*rows, _keep(t, booking)])


def ask_change(t: Voice, booking: Booking) -> Screen:
    choices = [
        button(t("Day or time"), Action.CHANGE_TIME, booking.id),
        button(t("Number of people"), Action.CHANGE_PARTY, booking.id),
    ]
    stay = [] if booking.dwell is None else [button(t("Length of the stay"), Action.CHANGE_STAY, booking.id)]
    further = (
        [button(t("The stay at {station}", station=station), Action.CHANGE_FURTHER_STAY, booking.id, place)]
        for place, (station, _) in enumerate(booking.via)
    )
    only_this = t("This changes only this day of the standing ride.") if booking.standing_id else None
    lines = [bold(t("What do you want to change?")), headline(t, booking), only_this]
    return Screen(lines, [choices, stay, *further, _keep(t, booking)])


def nearby_times(t: Voice, booking: Booking, request: TripRequest, times: list[datetime]) -> Screen:
    others = [time for time in times if time != booking.departs_at]
    found = t("These departures are free:") if others else t("No time near it is free now.")
    return Screen(
        [headline(t, booking), found],
        [*time_rows(t, request, others, Action.CHANGE_TO, booking.id), _keep(t, booking)],
    )


def return_times(
    t: Voice, booking: Booking, back: ScheduledRide, times: list[datetime], then: Booking | None
) -> Screen:
    """Offer other times for the way back.

    An errand's times are shown as those at which the car is back. `then` is the rider's next ride.
    """
    drive = timedelta(minutes=t.site.service.slot_minutes if back.ride.errand else 0)
    planned = instant_of(back.arrive) - drive if back.ride.errand else instant_of(back.depart)
    if not times:
        text = t("No car can do that. Your way back stays at {time}.", time=t.time(planned + drive))
        return Screen([text], [_keep(t, booking)])
    clashing = [time for time in times if then and then.departs_at < booking.ends_at + (time - planned)]
    choices = (
        button(
            marked("⚠️", t.time(time + drive)) if time in clashing else t.time(time + drive),
            Action.MOVE_RETURN,
            booking.id,
            time,
        )
        for time in times
    )
    lines = [
        bold(t("When will the car be back?") if drive else t("When do you want to go back?")),
        t("It is now planned for {time}.", time=t.time(planned + drive)),
        t("⚠️ The marked times run into your next ride: {ride}", ride=headline(t, then))
        if then and clashing
        else None,
    ]
    return Screen(lines, [*grid(choices, 3), _keep(t, booking)])


def runs_into(t: Voice, then: Booking) -> Screen:
    lines = [t("⚠️ You will not be back in time for your next ride."), headline(t, then)]
    return Screen(lines, [[button(t("See that ride"), Action.RIDE, then.id)]])


def off_the_list(t: Voice, request: TripRequest) -> Screen:
    lines = [
        bold(t("✖ The transport office has taken you off the waiting list")),
        dotted(t.moment(request.time), route_of(t, request)),
        t("Please call {office}, or book another ride."),
    ]
    return Screen(lines, [[book_button(t)]])


def no_longer_waiting(t: Voice, request: TripRequest) -> Screen:
    lines = [
        t("Now that this way is booked, I have taken you off the waiting list:"),
        dotted(t.moment(request.time), route_of(t, request)),
    ]
    return Screen(lines)


def day_closed(t: Voice, number: int, request: TripRequest) -> Screen:
    lines = [
        bold(t("✖ The transport office has closed {day}", day=t.day(request.day(t.site)))),
        dotted(t.moment(request.time), route_of(t, request)),
        t("No car will run. You keep your place on the waiting list, in case the day is opened again."),
    ]
    return Screen(lines, [[book_button(t), button(t("Leave the list"), Action.LEAVE_WAITING, number)]])


def cancelled(t: Voice, booking: Booking) -> str:
    return t("✖ You cancelled ride #{number}.", number=booking.id)


def waiting_joined(t: Voice, request: TripRequest) -> Screen:
    lines = [
        bold(t("You are on the waiting list.")),
        dotted(t.moment(request.time), route_of(t, request)),
        t("Nothing is booked yet. I will write if room appears. /rides lets you leave the list."),
    ]
    return Screen(lines)


def room(t: Voice, number: int, request: TripRequest, until: datetime) -> Screen:
    lines = [
        bold(t("🔔 There is room now")),
        dotted(t.moment(request.time), route_of(t, request)),
        t("At {time} I will offer it to the next person.", time=t.time(until)),
    ]
    return Screen(
        lines,
        [
            [
                button(t("See the offer"), Action.TAKE_ROOM, number),
                button(t("No, thanks"), Action.LEAVE_WAITING, number),
            ]
        ],
    )


def room_gone(t: Voice, still_waiting: bool) -> Screen:
    if still_waiting:
        return Screen([t("There is no room now. You keep your place on the waiting list.")])
    return Screen([t("That offer from the waiting list has ended.")], [[book_button(t)]])
