"""When a booking's rides left and arrived, as far as that is known."""

from bot.views.buttons import Action, button
from bot.views.legend import punctuality_words
from bot.views.rider.questions import navigation
from bot.views.screen import Screen, bold, dotted
from bot.views.voice import Voice
from core.office.punctuality import find_delay, judge
from core.office.rides import Trip
from core.planning.schedule.model import ScheduledRide
from storage.tables import Draft


def times(t: Voice, trip: Trip) -> Screen:
    def when(minute: int | None) -> str:
        return t("not known") if minute is None else t.minute(minute)

    lines: list[str] = [bold(t("The times of ride #{number}", number=trip.booking.id))]
    rows = []
    for scheduled in trip.past[:30]:
        left, arrived, ride = scheduled.stops[1].departed, scheduled.stops[-1].arrived, scheduled.ride
        lines += [
            "",
            _name(t, scheduled),
            dotted(
                t("left: {time}", time=when(left)),
                t("arrived: {time}", time=when(arrived)),
                punctuality_words(t)[judge(find_delay(scheduled))],
            ),
        ]
        which = dotted(t.minute(ride.departs), t.name(scheduled.vehicle)) if len(trip.past) > 1 else None
        rows.append(
            [
                button(dotted(t("Departure"), which), Action.ASK_TIME, ride.id, False),
                button(dotted(t("Arrival"), which), Action.ASK_TIME, ride.id, True),
            ]
        )
    back = [button(t("‹ Back"), Action.BOOKING, trip.booking.id)]
    return Screen([*lines, "", t("Tap the time that you want to correct.")], [*rows, back])


def _name(t: Voice, scheduled: ScheduledRide) -> str:
    ride = scheduled.ride
    return dotted(t.minute(ride.departs), t.route(ride.origin, ride.destination), t.name(scheduled.vehicle))


def ask_time(t: Voice, draft: Draft, scheduled: ScheduledRide, is_arrival: bool) -> Screen:
    question = t("When did it really arrive?") if is_arrival else t("When did it really leave?")
    return Screen([bold(question), _name(t, scheduled), not_a_time(t)], [navigation(t, draft, None)])


def not_a_time(t: Voice) -> str:
    return t("Type the time of day, such as 9:12 or 15:40.")
