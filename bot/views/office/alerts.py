"""What needs a person."""

from datetime import datetime
from typing import NamedTuple

from bot.views.buttons import Action, button
from bot.views.driver import stops
from bot.views.office.disruptions import Effects, effects
from bot.views.office.fleet import period, route_of_job
from bot.views.rider.itinerary import car
from bot.views.screen import Screen, bold, dotted, marked
from bot.views.voice import Voice
from core.driving.sheets import Rider, Riders
from core.office.driver_news import News, read_told
from core.office.jobs import Assignment
from storage.tables import Outage, Person


def _about(
    t: Voice, title: str, found: Assignment, driver: Person | None, more: list[str], now: int
) -> Screen:
    row, job = found.row, found.job
    route = route_of_job(t, job)
    lines = [
        bold(title),
        dotted(t.minute(job.promised), route),
        *more,
        marked("🚗", car(t, row.vehicle, driver)),
    ]
    # Once the riders should have left, only an outage takes the job from its car.
    give = [button(t("Give to another car"), Action.PICK_VEHICLE, row.id, 0)] if job.depart > now else []
    return Screen(lines, [give, [button(t("Take out of service"), Action.OUTAGE_START, row.vehicle)]])


def unanswered(t: Voice, found: Assignment, driver: Person | None, now: int) -> Screen:
    job, news = found.job, read_told(found.row).news
    values = {"vehicle": found.row.vehicle, "time": t.minute(job.set_off)}
    if news is News.NOT_SET_OFF:
        title = t("⚠️ {vehicle} should have set off at {time}, and has not moved", **values)
    elif news is News.NOT_COME:
        title = t("⚠️ {vehicle} was asked where it is, and has not answered", **values)
    elif news in (News.CHANGED, News.WAY_BACK) and job.depart < now:
        title = t("⚠️ {vehicle} has not confirmed the change to its job", **values)
    else:
        title = t("⚠️ {vehicle} should have set off at {time}, and has not answered", **values)
    return _about(t, title, found, driver, [], now)


def late(
    t: Voice, found: Assignment, driver: Person | None, riders: Riders, now: int, is_answered: bool
) -> Screen:
    job = found.job
    title = t(
        "⚠️ {vehicle} is {delay} late", vehicle=found.row.vehicle, delay=t.duration(max(job.lateness.values()))
    )
    why = (
        t("The office gave this job to this car, so I left it there.")
        if any(ride.pinned for ride in job.rides)
        else t("I found no car that does better. The riders have the new time.")
    )
    waiting = [
        stop
        for stop in found.pickups
        if stop.is_reached and stop.leaves > stop.promised and not found.has_left(stop)
    ]
    if waiting and min(filter(None, (waiting[0].arrived, waiting[0].waited))) <= waiting[0].promised:
        why = t("It was at {station} in time, and has not left.", station=waiting[0].station)
    late_riders = {ride.booking: ride for ride in job.lateness}.values()
    more: list[str] = [marked("👤", stops.listed(t, late_riders, riders)), why]
    if not is_answered:
        more.append(t("The driver has not answered"))
    if later := sum(
        bool(other.lateness)
        for other in found.schedule.jobs
        if other.depart >= job.end and not other.under_way
    ):
        more.append(t.plural("{n} later job will be late too.", "{n} later jobs will be late too.", later))
    return _about(t, title, found, driver, more, now)


def settled(t: Voice, found: Assignment) -> Screen:
    values = {"vehicle": found.row.vehicle, "time": t.minute(found.job.promised)}
    return Screen([t("✔ The {time} job of {vehicle} needs nothing more from you.", **values)])


def job_gone(t: Voice, struck: str, moved: bool, joined: bool, on_board: bool) -> Screen:
    if joined:
        title = t("🔄 These riders are now part of another job of this car")
    elif moved:
        title = t("↪ This job has gone to another car")
    else:
        title = (
            t("🛠 This car cannot go on, and no other can fetch its riders")
            if on_board
            else t("✖ Job cancelled")
        )
    return Screen([bold(title), struck])


class NotCome(NamedTuple):
    """What a rider said `at` some time about their departure."""

    at: datetime
    vehicle: str
    station: str
    departs_at: datetime
    is_stranded: bool


def not_come(
    t: Voice, booking: int, who: Rider, said: NotCome, was_seen: bool, instead: tuple[str, int] | None
) -> Screen:
    """Alert the admins that a rider's car has not come. `instead` is the car that took over, and its time."""
    values = {"rider": stops.rider(t, who.name, 1), "vehicle": said.vehicle, "station": said.station}
    lines = [
        bold(t("❗ {rider} says that {vehicle} has not reached the car that broke down", **values))
        if said.is_stranded
        else bold(t("❗ {rider} says that {vehicle} has not come to {station}", **values)),
        t(
            "It was promised for {promised}, and they wrote at {time}.",
            promised=t.time(said.departs_at),
            time=t.time(said.at),
        ),
        t("The car was seen there, so they may have missed each other.") if was_seen else None,
        t("I sent {vehicle} instead, for {time}.", vehicle=instead[0], time=t.minute(instead[1]))
        if instead
        else t("I asked its driver."),
        marked("☎️", t.name(who.phone)) if who.phone else None,
    ]
    return Screen(lines, [[button(t("See the booking"), Action.OPEN_BOOKING, booking)]])


def missed(
    t: Voice, vehicle: str, booking: int, name: str | None, station: str, departs_at: datetime
) -> Screen:
    values = {"vehicle": vehicle, "rider": stops.rider(t, name, 1), "station": station}
    lines = [bold(t("🚫 {vehicle} did not find {rider} at {station}", **values)), t.moment(departs_at)]
    return Screen(lines, [[button(t("See the booking"), Action.BOOKING, booking)]])


def breakdown(t: Voice, outage: Outage, driver: Person | None, on_board: bool, result: Effects) -> Screen:
    lines = [
        bold(t("🛠 {vehicle} has broken down", vehicle=outage.vehicle)),
        marked("🚗", car(t, outage.vehicle, driver)),
        period(t, outage.starts_at, outage.ends_at),
        t("It has riders on board. Please call the driver.") if on_board else None,
        *effects(t, result),
        "",
        t("If it will be out for longer, take it out of service for those days too."),
    ]
    return Screen(lines, [[button(t.name(outage.vehicle), Action.VEHICLE, outage.vehicle)]])


def taken_back(t: Voice) -> Screen:
    return Screen([t("↩ This was a wrong tap, and has been undone.")])


def delay_spreads(t: Voice, name: str, minutes: int) -> Screen:
    text = t(
        "⚠️ {vehicle} is running {delay} late, which will delay its next job too.",
        vehicle=name,
        delay=t.duration(minutes),
    )
    return Screen([text], [[button(t.name(name), Action.VEHICLE, name)]])
