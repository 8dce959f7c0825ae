"""A ride's card: the one message that a rider holds about it."""

from collections.abc import Mapping

from bot.views.buttons import Action, Button, button
from bot.views.general import book_button
from bot.views.rider.itinerary import itinerary, remarks, route_of
from bot.views.screen import Row, Screen, bold, dotted
from bot.views.voice import Voice
from core.booking.trip_request import TripRequest
from core.office.rider_news import WORTH_A_SOUND, News, read_told
from core.office.rides import State, Status, Trip
from core.planning.schedule.model import OUTBOUND, RETURN, ScheduledRide
from storage.tables import Booking, Person


def headline(t: Voice, booking: Booking) -> str:
    """Describe a booking in one line."""
    return dotted(t.moment(booking.departs_at), route_of(t, booking))


def pass_it_on(t: Voice, booking: Booking) -> str | None:
    return t("☎️ This is for {guest}. Please pass it on.", guest=booking.guest) if booking.guest else None


def card(
    t: Voice, trip: Trip, drivers: Mapping[ScheduledRide, Person], colleague: str | None, away: int | None
) -> Screen:
    """Show a ride's card.

    A secretary's copy names the `colleague` who rides. `away` is the minutes until a tracked car comes.
    """
    booking, told = trip.booking, read_told(trip.booking)
    if booking.status != Status.BOOKED:
        erase = button(t("Remove from calendar"), Action.CALENDAR, booking.id)
        return Screen(
            [bold(standing(t, trip)), *details(t, trip, drivers, colleague)], [[book_button(t), erase]]
        )
    lines = [
        bold(
            _news(t, trip, told.news, bool(colleague or booking.guest))
            or _title(t, trip, told.reminded if told.news else -1)
        ),
        t("🚗 Your car is about {minutes} away", minutes=t.duration(away)) if away else None,
        pass_it_on(t, booking) if told.news else None,
        t("If your things are still in the first car, call its driver or {office}.")
        if told.news is News.CAR_GONE and trip.ahead
        else None,
        t("It sets off at the time below and follows your route to pick you up.")
        if _is_stranded(trip)
        else None,
        *details(t, trip, drivers, colleague),
    ]
    if (
        t.site.service.policy == "fleet"
        and trip.state is State.BOOKED
        and told.reminded < 0
        and not told.news
    ):
        lines += ["", t("The time is fixed. The car may still change; your reminder will name it.")]
    useful = _choose_useful(t, trip, bool(colleague) == bool(booking.booked_by))
    more = [button(t("More…"), Action.MORE, booking.id)]
    return Screen(lines, [*_urgent_rows(t, trip), *_change_rows(t, trip), useful, more])


def _choose_useful(t: Voice, trip: Trip, is_booker: bool) -> Row:
    """Choose what its rider most likely wants just now, besides changing it."""
    booking = trip.booking
    if not (trip.ahead or trip.riding):
        return [_again(t, booking), *_way_back_row(t, booking)]
    if trip.ahead and read_told(booking).reminded >= trip.ahead[0].ride.part:
        return _note_row(t, trip)
    return _standing_row(t, booking, is_booker) or _way_back_row(t, booking)


def list_all_buttons(t: Voice, trip: Trip, is_booker: bool) -> list[Row]:
    """List all that can be done with the ride. A standing ride opens only for whoever booked it."""
    booking = trip.booking
    repeat = _standing_row(t, booking, is_booker) or [
        button(t("Repeat weekly"), Action.REPEAT_DAYS, booking.id, 0)
    ]
    purpose = [button(t("🏷 Purpose"), Action.ASK_PURPOSE, booking.id)] if trip.ahead else []
    return [
        *_urgent_rows(t, trip),
        *_change_rows(t, trip),
        [_again(t, booking), *_way_back_row(t, booking)],
        [*repeat, button(t("Add to calendar"), Action.CALENDAR, booking.id)],
        _note_row(t, trip),
        [*purpose, button(t("Its history"), Action.RIDE_HISTORY, booking.id)],
    ]


def _urgent_rows(t: Voice, trip: Trip) -> list[Row]:
    number, is_moved = trip.booking.id, read_told(trip.booking).news is News.MOVED and trip.may_change
    return [
        [button(t("❗ My car has not come"), Action.NOT_COME, number)] if trip.overdue else [],
        [button(t("Other times"), Action.NEARBY_TIMES, number)] if is_moved else [],
    ]


def _again(t: Voice, booking: Booking) -> Button:
    return button(t("Book again"), Action.AGAIN, booking.id)


def _way_back_row(t: Voice, booking: Booking) -> Row:
    is_one_way = booking.returns_at is None and not booking.address
    return [button(t("Book the way back"), Action.WAY_BACK, booking.id)] if is_one_way else []


def _standing_row(t: Voice, booking: Booking, is_booker: bool) -> Row:
    number = booking.standing_id
    return [button(t("🔁 Standing ride"), Action.STANDING, number)] if number and is_booker else []


def _note_row(t: Voice, trip: Trip) -> Row:
    return (
        [button(t("📝 Note or phone for the driver"), Action.ASK_NOTE, trip.booking.id)] if trip.ahead else []
    )


def _is_stranded(trip: Trip) -> bool:
    """Tell whether they still wait by the road for the car that was sent for them."""
    waiting = (
        scheduled
        for scheduled in (*trip.riding, *trip.ahead)
        if not (scheduled.stops[0].is_reached or scheduled.has_left)
    )
    return any(scheduled.ride.part == trip.booking.stranded_part for scheduled in waiting)


def _news(t: Voice, trip: Trip, news: News | None, is_for_another: bool) -> str | None:
    """Return a title for news that the ride's state alone does not show."""
    if _is_stranded(trip):
        return t("🛠 Your car cannot go on. Another is coming for you.")
    if trip.at_pickup:
        return None
    if news is News.CAR_GONE and trip.ahead:
        return t("🔄 Your car cannot wait for you. Another will take you back.")
    if news is News.OTHER_CAR and trip.ahead and trip.ahead[0].depart == trip.ahead[0].ride.departs:
        return t("🔄 Another car will take you. The times are the same.")
    if news is News.SOONER and trip.ahead:
        return t("⏱ Your car comes sooner than I said: at {time}", time=t.minute(trip.ahead[0].depart))
    if news is News.MOVED:
        return t("🔄 Your ride has changed. Please check the car and the times.")
    if news is News.BOOKED_FOR and not is_for_another:
        return t("✅ This ride has been booked for you")
    return t("✅ That was a mistake: your ride is on again") if news is News.RESTORED else None


def _title(t: Voice, trip: Trip, reminded: int) -> str:
    """Return the card's title when there is no news. A ride booked at the last moment needs no reminder."""
    if trip.state is State.AT_PICKUP:
        return standing(t, trip)
    for errand in (scheduled for scheduled in trip.riding if scheduled.ride.errand):
        values = {"station": errand.ride.destination, "time": t.minute(errand.arrive)}
        return t("🧭 The car must be at {station} by {time}", **values)
    if not trip.ahead:
        return standing(t, trip)
    first = trip.ahead[0]
    if first.depart > first.ride.departs:
        return t(
            "🐢 Your car is running about {delay} late", delay=t.duration(first.depart - first.ride.departs)
        )
    if first.arrive - first.ride.latest >= WORTH_A_SOUND:
        return t("🐢 The roads are slow: you will arrive at about {time}", time=t.minute(first.arrive))
    if reminded >= first.ride.part:
        return t(
            "⏰ Your ride leaves {station} at {time}", station=first.ride.origin, time=t.minute(first.depart)
        )
    return standing(t, trip)


def standing(t: Voice, trip: Trip) -> str:
    if trip.booking.status == Status.REPLACED:
        return t("✖ Replaced by a changed ride")
    scheduled_rides = trip.at_pickup or trip.riding or trip.ahead or trip.scheduled_rides[-1:]
    station, depart, arrive = (
        (scheduled_rides[0].ride.origin, scheduled_rides[0].depart, scheduled_rides[0].arrive)
        if scheduled_rides
        else ("", 0, 0)
    )
    is_rescue = bool(scheduled_rides) and scheduled_rides[0].ride.part == trip.booking.stranded_part
    return {
        State.BOOKED: t("✅ Booked"),
        State.CAR_COMING: t("✅ Booked, and the car should be on its way"),
        State.AT_PICKUP: t("📍 Your car is here")
        if is_rescue
        else t("📍 Your car is here, at {station}", station=station),
        State.ABOARD: t("🚗 Under way"),
        State.PRESUMED_ABOARD: t("🕒 Due to have left at {time}", time=t.minute(depart)),
        State.STAYING: t("🧭 The errand lasts until {time}", time=t.minute(arrive))
        if trip.riding
        else t("⏳ The way back leaves {station} at {time}", station=station, time=t.minute(depart)),
        State.DONE: t("✔ Done"),
        State.PRESUMED_DONE: t("🕒 Due to have arrived at {time}", time=t.minute(arrive)),
        State.ENTERED: t("☎️ Arranged without the bot, and entered afterwards"),
        State.NO_SHOW: t("✖ Missed"),
        State.CANCELLED: t("✖ Cancelled"),
        State.WITHOUT_CAR: t("✖ Cancelled"),
    }[trip.state]


def details(
    t: Voice, trip: Trip, drivers: Mapping[ScheduledRide, Person], colleague: str | None = None
) -> list[str | None]:
    booking, name = trip.booking, colleague or trip.booking.guest
    guest = t("For {guest}", guest=name) if name else None
    reason = t("Reason: {reason}", reason=booking.reason) if booking.reason else None
    last = OUTBOUND if booking.address else RETURN + len(booking.via)
    number = t("ride #{number}", number=booking.id)
    if not trip.scheduled_rides:
        return [headline(t, booking), dotted(guest, number), reason]
    return [
        dotted(guest, t.day(t.site.day_of(booking.departs_at)), t.people(booking.passengers), number),
        "",
        *itinerary(t, booking, trip.scheduled_rides, drivers),
        t("The way back is cancelled.") if booking.dwell is not None and not trip.part(last) else None,
        *remarks(t, TripRequest.of(booking)),
        reason,
    ]


def _change_rows(t: Voice, trip: Trip) -> list[Row]:
    """Make the buttons that change or cancel the ride, as far as that is still possible."""
    number, rows = trip.booking.id, []
    if trip.may_change:
        rows.append(
            [
                button(t("Change"), Action.ASK_CHANGE, number),
                button(t("Cancel ride"), Action.ASK_CANCEL, number),
            ]
        )
    if trip.movable:
        rows.append(
            [
                button(t("Ready early"), Action.RETURN_TIMES, number, True),
                button(t("Need longer"), Action.RETURN_TIMES, number, False),
            ]
        )
    if trip.may_cancel and not trip.may_change:
        rows.append([button(t("Cancel ride"), Action.ASK_CANCEL, number)])
    return rows
