"""What a rider has been told, against what is true now."""

from enum import StrEnum
from operator import gt

from pydantic import BaseModel
from sqlmodel import or_, select

from core.office.notices import Delivery, Notice, tell
from core.office.office import Office
from core.office.rides import (
    BOARDING,
    ERRAND_BEGINS,
    OVERDUE_FOR,
    State,
    Status,
    Trip,
    list_booking_recipients,
)
from core.office.topics import announce, refresh
from core.planning.schedule.model import RETURN, ScheduledRide
from core.site.clock import instant_of, minute_of
from storage.tables import Booking

WORTH_A_SOUND = 5  # minutes later than last told
# Nobody reported it, and the estimate may move again. So the second and later changes must be larger.
WORTH_ANOTHER_SOUND = 5, 10, 30
ENOUGH_SOUNDS = 2  # after which another late car only corrects the card. Its arrival sounds in any case
WORTH_KNOWING = 120  # minutes before a ride from which such a change may sound; not in the night before


class News(StrEnum):
    REMINDER = "reminder"
    CAR_THERE = "car_there"
    LATER = "later"
    SOONER = "sooner"
    OTHER_CAR = "other_car"
    CAR_GONE = "car_gone"  # the one that was waiting for them
    MOVED = "moved"
    STRANDED = "stranded"
    RESTORED = "restored"
    BOOKED_FOR = "booked_for"


class Told(BaseModel):
    """What the rider was last told about a booking.

    `promises` has a part and a departure for each part of the trip. `reminded` is the last part that had its
    reminder. The fields from `part` to `changes` describe the part that is boarded next.
    """

    promises: list[tuple[int, int]] | None = None
    latest: list[int] = []  # arrivals, by part
    reminded: int = -1
    part: int | None = None
    expected: int = 0
    overdue: int = 0  # the minutes by which it is expected to miss its latest arrival
    cars: list[str] = []
    car_there: bool = False
    car_waits: bool = False
    changes: int = 0  # of its time, that have sounded
    pending: News | None = None  # what they must hear, whatever the plan says
    news: News | None = None


def read_told(booking: Booking) -> Told:
    return Told.model_validate(booking.told or {})


def queue_news(booking: Booking, news: News) -> None:
    """Make the booking's next card bring this news, whatever the plan says."""
    booking.told = Told(pending=news).model_dump(mode="json")


def update_messages(office: Office, trip: Trip) -> None:
    """Compare the trip with what its rider was told, and update the booking's row and its card.

    If there is news, the card is sent again with a sound. Otherwise it is only edited.
    """
    booking, topic = trip.booking, f"ride:{trip.booking.id}"
    _copy_times(office, trip)
    before = read_told(booking)
    after = _describe_trip(office, trip, before)
    news = _choose_news(trip, before, after, is_reported=office.actor is not None) if booking.told else None
    # The actor needs no news of their own tap. But these three kinds can come from a tap on another ride.
    skipped = None if news in (News.REMINDER, News.OTHER_CAR, News.CAR_GONE) else office.actor
    chats = [chat for chat in list_booking_recipients(office, booking) if chat != skipped] if news else []
    after.changes = (before.changes if after.part == before.part else 0) + _gives_new_time(trip, news)
    if chats:
        after.news = news
        announce(office, topic, chats, True, instant_of(after.expected))
    else:
        refresh(office, topic)
        if not news and after.part == before.part:
            after.news, after.expected = before.news, before.expected
            after.overdue = min(before.overdue, after.overdue)
    if (
        trip.ahead
        and after.reminded == after.part
        and (before.reminded < after.reminded or news is News.MOVED)
    ):
        _send_map(office, trip)
    booking.sequence += bool(booking.told) and before.promises != after.promises
    booking.told, booking.due = after.model_dump(mode="json"), _find_next_event(office, trip)


def _gives_new_time(trip: Trip, news: News | None) -> bool:
    """Tell whether the news gives the rider a new time. A late ride's card always begins with its delay."""
    is_late = any(scheduled.depart > scheduled.ride.departs for scheduled in trip.ahead)
    return news in (News.LATER, News.SOONER) or (is_late and news in (News.OTHER_CAR, News.REMINDER))


def _send_map(office: Office, trip: Trip) -> None:
    """Send a map pin of the pickup, unless the rider has been there before."""
    station, chats = (
        office.site.stations_by_name.get(trip.ahead[0].ride.origin),
        list_booking_recipients(office, trip.booking),
    )
    if station and station.position and not _has_been_there(office, trip):
        needed_at = instant_of(trip.ahead[0].depart)
        tell(
            office,
            chats,
            Notice.MAP,
            delivery=Delivery.SILENT,
            topic="map",
            needed_at=needed_at,
            station=station.name,
        )


def _has_been_there(office: Office, trip: Trip) -> bool:
    """Tell whether this or an earlier ride has taken its rider to the next pickup, or from there."""
    booking, ride = trip.booking, trip.ahead[0].ride
    earlier = select(Booking.id).where(
        Booking.person_id == booking.person_id,
        Booking.guest == booking.guest,
        Booking.status == Status.BOOKED,
        Booking.ends_at <= office.now,
        or_(Booking.origin == ride.origin, Booking.destination == ride.origin),
    )
    return bool(ride.part or office.session.exec(earlier.limit(1)).first())


def _copy_times(office: Office, trip: Trip) -> None:
    """Copy the trip's times from the plan to the booking's row."""
    booking = trip.booking
    first = {
        scheduled.ride.part: instant_of(scheduled.ride.departs)
        for scheduled in reversed(trip.scheduled_rides)
    }
    booking.departs_at, booking.returns_at = (
        first.get(0, booking.departs_at),
        first.get(max([RETURN, *first])),
    )
    if trip.scheduled_rides:
        booking.day = office.site.calendar.service_day(minute_of(booking.departs_at))
        booking.ends_at = instant_of(max(scheduled.arrive for scheduled in trip.scheduled_rides))


def _describe_trip(office: Office, trip: Trip, before: Told) -> Told:
    """Return what the rider would be told about the trip now."""
    promises = sorted({(scheduled.ride.part, scheduled.ride.departs) for scheduled in trip.scheduled_rides})
    latest = [max(scheduled.ride.latest for scheduled in trip.part(part)) for part in sorted(dict(promises))]
    if not (coming := _list_coming(trip)):
        return Told(promises=promises, latest=latest, reminded=before.reminded)
    first, part = coming[0], coming[0].ride.part
    moved = before.promises is not None and (part, first.ride.departs) not in before.promises
    due = first.depart - office.site.service.rider_reminder_minutes <= trip.now
    # A reminder would send those who are stranded to a station that they have left.
    reminded = due or trip.booking.stranded_part == part or (before.reminded >= part and not moved)
    return Told(
        promises=promises,
        latest=latest,
        reminded=part if reminded else part - 1,
        part=part,
        expected=first.depart,
        overdue=max(0, *(scheduled.arrive - scheduled.ride.latest for scheduled in coming)),
        cars=sorted({scheduled.vehicle for scheduled in coming}),
        car_waits=any(scheduled.ride.awaited for scheduled in coming),
        car_there=trip.state is State.AT_PICKUP,
    )


def _list_coming(trip: Trip) -> list[ScheduledRide]:
    """List the rides that are next to be boarded."""
    return [scheduled for scheduled in trip.at_pickup if scheduled not in trip.ahead] or trip.ahead


def _choose_news(trip: Trip, before: Told, after: Told, is_reported: bool) -> News | None:
    """Choose the news, if any: only what the rider must act on soon, or would be harmed by missing."""
    if before.pending:
        return before.pending
    if after.part is None:
        return None
    slower = before.promises == after.promises and any(map(gt, after.latest, before.latest))
    parts = dict(after.promises or ())
    if slower or (before.promises and after.promises != [p for p in before.promises if p[0] in parts]):
        return News.STRANDED if trip.booking.stranded_part == after.part else News.MOVED
    if before.part != after.part:
        before = Told(reminded=before.reminded, expected=_list_coming(trip)[0].ride.departs, cars=after.cars)
    if after.car_there and not before.car_there:
        return News.CAR_THERE
    if before.car_waits and not after.car_waits:
        return News.CAR_GONE
    if not after.car_there and (change := _find_change_of_time(trip, before, after, is_reported)):
        return change
    if before.reminded >= after.part:
        is_enough = (
            not is_reported and before.changes >= ENOUGH_SOUNDS and _gives_new_time(trip, News.OTHER_CAR)
        )
        return None if is_enough or set(after.cars) <= set(before.cars) else News.OTHER_CAR
    return News.REMINDER if after.reminded == after.part else None


def _find_change_of_time(trip: Trip, before: Told, after: Told, is_reported: bool) -> News | None:
    """Return LATER or SOONER if the expected time has moved enough to be worth a sound."""
    later = sooner = WORTH_ANOTHER_SOUND[min(before.changes, len(WORTH_ANOTHER_SOUND) - 1)]
    if is_reported:
        later, sooner = WORTH_A_SOUND, 1
    elif trip.now < _list_coming(trip)[0].ride.departs - WORTH_KNOWING:
        return None
    if after.expected >= before.expected + later:
        return News.LATER
    if after.expected <= before.expected - sooner:
        return News.SOONER
    is_the_road_slow = after.expected <= _list_coming(trip)[0].ride.departs or is_reported
    return News.LATER if is_the_road_slow and after.overdue >= before.overdue + later else None


def _find_next_event(office: Office, trip: Trip) -> int | None:
    """Return the next minute at which the clock alone may change the ride's card."""
    lead = office.site.service.rider_reminder_minutes
    events = []
    for scheduled in trip.scheduled_rides:
        ride, pickup = scheduled.ride, scheduled.stops[0]
        events += [
            scheduled.depart - lead,
            pickup.sets_off + 1,
            ride.departs,
            scheduled.depart + 1,
            scheduled.arrive,
        ]
        if scheduled.depart > ride.departs or scheduled.arrive > ride.latest:
            events.append(ride.departs - WORTH_KNOWING)
        if pickup.is_reached:
            events.append(max(scheduled.depart, pickup.waited or 0) + BOARDING + 1)
        if not scheduled.has_left:
            events.append(scheduled.depart + OVERDUE_FOR + 1)
        if ride.errand:
            events.append(scheduled.depart + ERRAND_BEGINS)
    return min((minute for minute in events if minute > trip.now), default=None)
