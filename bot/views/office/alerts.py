"""What needs a person."""

from datetime import datetime

from bot.views.buttons import Action, button
from bot.views.driver import stops
from bot.views.office.disruptions import Named, effects
from bot.views.office.fleet import period
from bot.views.rider.itinerary import car
from bot.views.screen import Screen, bold, dotted, marked
from bot.views.voice import Voice
from core.driving.sheets import Riders
from core.office.jobs import Assignment
from storage.tables import Outage, Person


def _about(
    t: Voice, title: str, found: Assignment, driver: Person | None, more: list[str], now: int
) -> Screen:
    row, job = found.row, found.job
    route = t.route(job.legs[0].origin, job.legs[0].destination)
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
    values = {"vehicle": found.row.vehicle, "time": t.minute(found.job.set_off)}
    return _about(
        t,
        t("⚠️ {vehicle} should have set off at {time}, and has not answered", **values),
        found,
        driver,
        [],
        now,
    )


def late(t: Voice, found: Assignment, driver: Person | None, riders: Riders, now: int) -> Screen:
    job = found.job
    title = t(
        "⚠️ {vehicle} is {delay} late", vehicle=found.row.vehicle, delay=t.duration(max(job.lateness.values()))
    )
    why = (
        t("The office gave this job to this car, so I left it there.")
        if any(ride.pinned for ride in job.rides)
        else t("No other car can do better. The riders have the new time.")
    )
    more: list[str] = [marked("👤", stops.listed(t, job.lateness, riders)), why]
    if later := sum(bool(other.lateness) for other in found.schedule.jobs if other.depart >= job.end):
        more.append(t.plural("{n} later job will be late too.", "{n} later jobs will be late too.", later))
    return _about(t, title, found, driver, more, now)


def settled(t: Voice, found: Assignment) -> Screen:
    values = {"vehicle": found.row.vehicle, "time": t.minute(found.job.promised)}
    return Screen([t("✔ The {time} job of {vehicle} needs nothing more from you.", **values)])


def missed(
    t: Voice, vehicle: str, booking: int, name: str | None, station: str, departs_at: datetime
) -> Screen:
    values = {"vehicle": vehicle, "rider": stops.rider(t, name, 1), "station": station}
    lines = [bold(t("🚫 {vehicle} did not find {rider} at {station}", **values)), t.moment(departs_at)]
    return Screen(lines, [[button(t("See the booking"), Action.BOOKING, booking)]])


def breakdown(
    t: Voice, outage: Outage, driver: Person | None, on_board: bool, moved: Named, lost: Named
) -> Screen:
    lines = [
        bold(t("🛠 {vehicle} has broken down", vehicle=outage.vehicle)),
        marked("🚗", car(t, outage.vehicle, driver)),
        period(t, outage.starts_at, outage.ends_at),
        t("It has riders on board. Please call the driver.") if on_board else None,
        *effects(t, moved, lost),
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
