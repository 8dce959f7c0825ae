"""The dispatcher's view of a day's bookings."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, timedelta

from bot.views.buttons import Action, button
from bot.views.driver.stops import in_order, rider
from bot.views.office.disruptions import MOST_LISTED, Named
from bot.views.rider.card import details, headline, standing
from bot.views.rider.itinerary import route_of, way_back_of
from bot.views.rider.questions import navigation
from bot.views.screen import Row, Screen, bold, dotted, grid, marked, page_of, shortened
from bot.views.voice import Voice
from core.dispatch.overruling import Reassignment
from core.driving.sheets import Rider, Riders
from core.office.jobs import Assignment
from core.office.previews import Preview
from core.office.rides import State, Trip
from core.planning.actions.changes import Hindered, Hindrance
from core.planning.schedule.model import ScheduledRide
from storage.tables import Booking, Draft, Person

BOOKINGS_A_PAGE = 12
Names = Mapping[int, str | None]


def day_turner(t: Voice, day: date, action: Action) -> Row:
    before, after = day - timedelta(days=1), day + timedelta(days=1)
    return [
        button(t("‹ {day}", day=t.day(before)), action, before, 0),
        button(t("{day} ›", day=t.day(after)), action, after, 0),
    ]


def day_list(
    t: Voice,
    day: date,
    total: int,
    trips: Sequence[Trip],
    names: Names,
    turn: Row,
    closed: bool,
    closable: bool,
    has_begun: bool,
) -> Screen:
    lines: list[str | None] = [
        bold(t.plural("{n} booking on {day}", "{n} bookings on {day}", total, day=t.day(day))),
        t("This day is closed.") if closed else None,
    ]
    lines += _entries(t, trips, names, t.time)
    rows = _buttons(t, trips, names, t.time)
    close = (
        button(t("Open this day"), Action.OPEN_DAY, day)
        if closed
        else button(t("Close this day"), Action.ASK_CLOSE_DAY, day)
    )
    tools = [button(t("Timeline"), Action.TIMELINE, day, 0), *([close] if closable else [])]
    more = [
        button(t("Find a booking"), Action.ASK_SEARCH),
        button(t("Refused and waiting"), Action.UNSERVED, 0),
    ]
    enter = [button(t("Enter a past ride"), Action.ASK_ENTRY, day)] if has_begun else []
    return Screen(lines, [*rows, turn, day_turner(t, day, Action.BOOKINGS), tools, more, enter])


def found(t: Voice, text: str, total: int, trips: Sequence[Trip], names: Names, turn: Row) -> Screen:
    title = t.plural("{n} booking matches “{text}”", "{n} bookings match “{text}”", total, text=text)
    lines = [bold(title), *_entries(t, trips, names, t.moment), None if trips else _what_is_found(t)]
    return Screen(lines, [*_buttons(t, trips, names, t.moment), turn])


def ask_search(t: Voice, draft: Draft) -> Screen:
    return Screen([bold(t("What shall I look for?")), _what_is_found(t)], [navigation(t, draft, None)])


def _what_is_found(t: Voice) -> str:
    return t("Type a rider's name, a ride's number, a station or a car. I look from yesterday on.")


def _entries(t: Voice, trips: Sequence[Trip], names: Names, when: Callable[[datetime], str]) -> list[str]:
    lines: list[str] = []
    for trip in trips:
        booking = trip.booking
        cars = t.listed(dict.fromkeys(scheduled.vehicle for scheduled in trip.scheduled_rides)) or standing(
            t, trip
        )
        lines += [
            "",
            dotted(bold(when(booking.departs_at)), route_of(t, booking), way_back_of(t, booking)),
            dotted(t("#{number}", number=booking.id), rider(t, names[booking.id], booking.passengers), cars),
        ]
    return lines


def _buttons(t: Voice, trips: Sequence[Trip], names: Names, when: Callable[[datetime], str]) -> list[Row]:
    def label(b: Booking) -> str:
        who = rider(t, shortened(names[b.id] or "", 20), 1)
        return dotted(t("#{number}", number=b.id), when(b.departs_at), who, t.station(b.destination))

    return [[button(label(trip.booking), Action.BOOKING, trip.booking.id)] for trip in trips]


def booking_screen(
    t: Voice,
    trip: Trip,
    who: Rider,
    drivers: Mapping[ScheduledRide, Person],
    assignments: Sequence[Assignment],
) -> Screen:
    booking = trip.booking
    lines = [
        bold(rider(t, who.name, 1)),
        None if trip.state is State.BOOKED else standing(t, trip),
        *details(t, trip, drivers),
        marked("☎️", t.name(who.phone)) if who.phone else None,
    ]
    rows = [
        [
            button(
                t(
                    "Give {vehicle}'s {time} job to another car",
                    vehicle=f.row.vehicle,
                    time=t.time(f.row.departs_at),
                ),
                Action.PICK_VEHICLE,
                f.row.id,
                0,
            )
        ]
        for f in assignments[:50]
        if f.job.depart >= trip.now
    ]
    if trip.past:
        rows.append([button(t("Correct its times"), Action.RIDE_TIMES, booking.id)])
    if trip.may_change:
        rows.append([button(t("Move to another time"), Action.ASK_MOVE, booking.id)])
    if trip.may_cancel:
        rows.append([button(t("Cancel this booking"), Action.ASK_REASON, booking.id)])
    if trip.state is State.ENTERED:
        rows.append([button(t("Strike it out"), Action.STRIKE_OUT, booking.id, False)])
    rows.append([button(t("Its history"), Action.BOOKING_HISTORY, booking.id)])
    return Screen(lines, [*rows, [button(t("‹ The day's bookings"), Action.BOOKINGS, booking.day, 0)]])


def pick_vehicle(t: Voice, found: Assignment, riders: Riders, page: int) -> Screen:
    row = found.row
    shown, turn = page_of(t, list(t.site.fleet), page, 24, Action.PICK_VEHICLE, row.id)
    choices = (
        button(t.name(name), Action.ASK_GIVE_JOB, row.id, name) for name in shown if name != row.vehicle
    )
    lines = [
        bold(t("Which car takes this job from {vehicle}?", vehicle=row.vehicle)),
        t.day(row.day),
        *in_order(t, found.job, riders),
    ]
    return Screen(
        lines,
        [*grid(choices, 4), turn, [button(t("‹ Back"), Action.BOOKING, found.job.rides[0].booking)]],
    )


def ask_give_job(
    t: Voice,
    preview: Preview[Reassignment],
    riders: Riders,
    drivers: Mapping[int | None, Person],
    others: Named,
) -> Screen:
    effect, row = preview.effect, preview.effect.assignment.row

    def describe_car(vehicle: str, driver: int | None) -> str:
        return dotted(t.name(vehicle), t.name(drivers[driver].name) if driver in drivers else t("no driver"))

    def describe_change(booking: Booking, name: str | None) -> str:
        car, minutes = effect.moved.get(booking.id), effect.later.get(booking.id)
        return dotted(
            headline(t, booking),
            rider(t, name, 1),
            t("goes to {vehicle}", vehicle=car) if car else None,
            t("{delay} later", delay=t.duration(minutes)) if minutes else None,
        )

    lines = [
        bold(t("Give this job to {vehicle}?", vehicle=effect.vehicle)),
        t.day(row.day),
        *in_order(t, effect.assignment.job, riders),
        "",
        t("Now: {car}", car=describe_car(row.vehicle, row.driver_id)),
        t("Then: {car}", car=describe_car(effect.vehicle, effect.driver)),
        "",
        t.plural("This changes {n} ride:", "This changes {n} rides:", len(others))
        if others
        else t("No other ride changes."),
        *(marked("↪", describe_change(*other)) for other in others[:MOST_LISTED]),
    ]
    confirm = button(t("✅ Confirm"), Action.GIVE_JOB_AS_SEEN, row.id, effect.vehicle, preview.digest)
    return Screen(lines, [[confirm], [button(t("‹ Back"), Action.PICK_VEHICLE, row.id, 0)]])


def hindrance(t: Voice, hindered: Hindered, vehicle: str) -> str:
    clash = t.minute(hindered.clash.depart) if hindered.clash else ""
    return {
        Hindrance.STARTED: t(
            "That job has begun. To send another car, take this one out of service in /fleet."
        ),
        Hindrance.TOO_SMALL: t("{vehicle} has too few seats.", vehicle=vehicle),
        Hindrance.AWAY: t("{vehicle} is off duty or out of service then.", vehicle=vehicle),
        Hindrance.BUSY: t("{vehicle} has a job at {time} that cannot be moved.", vehicle=vehicle, time=clash),
        Hindrance.TOO_FAR: t("{vehicle} cannot get there in time.", vehicle=vehicle),
    }[hindered.hindrance]


def job_given(t: Voice, vehicle: str) -> str:
    return t("The job is now {vehicle}'s, and stays so.", vehicle=vehicle)
