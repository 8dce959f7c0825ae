"""The dispatcher's view of the vehicles."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime

from bot.views.buttons import Action, button
from bot.views.driver.postings import dates
from bot.views.legend import source_words, state_words
from bot.views.office.crews import Crew, crew_lines
from bot.views.rider.itinerary import car
from bot.views.screen import Screen, bold, dotted, grid, marked, page_of
from bot.views.voice import Voice
from core.booking.trip_request import ELSEWHERE
from core.dispatch.status import Evidence, State, VehicleStatus
from core.planning.schedule.model import Job
from storage.tables import Outage

VEHICLES_A_PAGE = 12
_MARKS = {
    State.FREE: "🟢",
    State.LOADED: "🔵",
    State.EMPTY: "⚪",
    State.WAITING: "🟡",
    State.OFF_DUTY: "⚫",
    State.OUT: "🔴",
}


def overview(t: Voice, statuses: Sequence[VehicleStatus], now: datetime, page: int) -> Screen:
    day = t.site.day_of(now)
    counts = Counter(status.state for status in statuses)
    names = state_words(t)
    totals = (
        t("{mark} {count} {state}", mark=_MARKS[state], count=counts[state], state=names[state])
        for state in State
        if counts[state]
    )
    # What needs attention must not hide on a late page.
    in_order = sorted(statuses, key=lambda status: status.state is not State.OUT)
    shown, turn = page_of(t, in_order, page, VEHICLES_A_PAGE, Action.FLEET)
    lines: list[str | None] = [bold(t("The fleet at {moment}", moment=t.moment(now))), dotted(*totals)]
    for status in shown:
        lines += ["", *_status(t, status)]
    if turn:
        lines += ["", t("To find one vehicle, send /fleet and its name.")]
    vehicles = (
        button(t.name(s.schedule.vehicle.name), Action.VEHICLE, s.schedule.vehicle.name) for s in shown
    )
    tools = [button(t("Refresh"), Action.FLEET, page), button(t("Timeline"), Action.TIMELINE, day, 0)]
    return Screen(lines, [*grid(vehicles, 4), turn, tools, [button(t("Add a hired car"), Action.ASK_HIRE)]])


def route_of_job(t: Voice, job: Job) -> str:
    """Name where its first riders go, and not a stop on their way."""
    first = job.rides[0]
    return t.route(first.origin, ELSEWHERE if first.errand else first.destination)


def _evidence(t: Voice, evidence: Evidence, station: str) -> str:
    source, minute, metres = evidence
    words = source_words(t)[source]
    words = words if minute is None else t("{source} at {time}", source=words, time=t.minute(minute))
    if metres is None:
        return words
    kilometres = t.digits(f"{metres / 1000:.1f}")
    return t("{source}, {distance} km from {station}", source=words, distance=kilometres, station=station)


def _status(t: Voice, status: VehicleStatus) -> list[str | None]:
    schedule, job = status.schedule, status.next_job
    values = {"station": status.station, "time": t.minute(status.until or 0)}
    where = {
        State.FREE: t("at {station}", **values),
        State.LOADED: t("with riders to {station}, due {time}", **values),
        State.EMPTY: t("empty to {station}, due {time}", **values),
        State.WAITING: t("waiting at {station} until {time}", **values),
        State.OFF_DUTY: t("off duty at {station}", **values),
        State.OUT: t("out of service"),
    }[status.state]
    cap = schedule.vehicle.daily_trips
    trips = (
        t.plural("{n} trip", "{n} trips", status.trips)
        if cap is None
        else t("{trips}/{cap} trips", trips=status.trips, cap=cap)
    )
    next_job = t("no more jobs")
    if job:
        next_job = t(
            "next {time} {route}",
            time=t.minute(job.depart),
            route=route_of_job(t, job),
        )
    late = t("{delay} late", delay=t.duration(status.late)) if status.late else None
    no_driver = None if status.driver and status.driver.gets_messages else t("no driver")
    return [
        marked(_MARKS[status.state], dotted(bold(t.name(schedule.vehicle.name)), where)),
        None if status.state is State.OFF_DUTY else _evidence(t, status.evidence, status.station),
        dotted(next_job, late, trips, no_driver, t("reserved") if schedule.reserved else None),
    ]


def vehicle(
    t: Voice, status: VehicleStatus, crew: Crew, outages: Sequence[Outage], day: date, hired: Sequence[date]
) -> Screen:
    name, driver, reserved = status.schedule.vehicle.name, status.driver, status.schedule.reserved
    lines = [
        *_status(t, status),
        dotted(
            car(t, name, driver),
            t.plural("{n} seat", "{n} seats", status.schedule.vehicle.seats),
        ),
        t("Hired for {days}", days=dates(t, hired)) if hired else None,
        t("The driver has blocked the bot, so the jobs come to the admins.")
        if driver and not driver.gets_messages
        else None,
        *(() if status.schedule.crew.never_changes else crew_lines(t, crew)),
        t("🔒 Reserved: only the office gives it a job.") if status.schedule.reserved else None,
        *(marked("🔴", period(t, outage.starts_at, outage.ends_at)) for outage in outages),
    ]
    put_back = (
        [
            button(
                t("Put back in service")
                if len(outages) == 1
                else t("End the outage of {moment}", moment=t.moment(o.starts_at)),
                Action.PUT_BACK,
                o.id,
            )
        ]
        for o in outages[:20]
    )
    hire = [
        button(t("Change its days"), Action.ASK_HIRE_DAYS, name, False),
        button(t("End the hire"), Action.ASK_HIRE_DAYS, name, True),
        button(t("Its rates"), Action.RATES, name),
    ]
    rows = [
        *put_back,
        hire if hired else [],
        [
            button(t("Take out of service"), Action.OUTAGE_START, name),
            button(t("It is elsewhere"), Action.PICK_POSITION, name, 0),
        ],
        [
            button(t("Its jobs"), Action.SHEET, name, day),
            button(t("Invite a driver"), Action.INVITE_DRIVER, name),
        ],
        [
            button(
                t("End the reservation") if reserved else t("Reserve it"), Action.RESERVE, name, not reserved
            ),
            button(t("Tracker"), Action.TRACKER, name),
        ],
        [button(t("‹ The fleet"), Action.FLEET, 0)],
    ]
    return Screen(lines, rows)


def period(t: Voice, starts_at: datetime, ends_at: datetime | None) -> str:
    if ends_at is None:
        return t("Out of service from {start} until it is put back", start=t.moment(starts_at))
    return t("Out of service from {start} to {end}", start=t.moment(starts_at), end=t.moment(ends_at))


def no_such_vehicle(t: Voice, name: str) -> Screen:
    return Screen([t("There is no vehicle called “{name}”. /fleet lists them.", name=name[:64])])
