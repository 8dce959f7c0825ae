"""Taking a vehicle out of service or correcting its position: the questions, and what will happen."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from bot.views.buttons import Action, Argument, Button, button
from bot.views.rider.card import headline
from bot.views.rider.questions import STATIONS_A_PAGE
from bot.views.screen import Row, Screen, bold, dotted, grid, marked, page_of
from bot.views.voice import Voice
from core.office.previews import NO_RIDE_TOUCHED
from core.planning.schedule.model import Ride
from core.site.clock import instant_of, minute_of
from storage.tables import Booking, Outage

MOST_LISTED = 12
Named = Sequence[tuple[Booking, str | None]]


class Effects(NamedTuple):
    """Of the `lost` bookings, those in `ways_back` lose only their way back, from that ride on."""

    moved: Named
    lost: Named
    ways_back: Mapping[int, Ride]


def back(t: Voice, vehicle: str) -> Row:
    return [button(t("‹ Back"), Action.VEHICLE, vehicle)]


def outage_start(t: Voice, vehicle: str, now: datetime, job_ends_at: datetime | None) -> Screen:
    rows = [[button(t("Now: it cannot go on") if job_ends_at else t("Now"), Action.OUTAGE_END, vehicle, now)]]
    if job_ends_at:
        rows.append(
            [
                button(
                    t("After this job, at {time}", time=t.time(job_ends_at)),
                    Action.OUTAGE_END,
                    vehicle,
                    job_ends_at,
                )
            ]
        )
    lines = [
        bold(t("From when is {vehicle} out of service?", vehicle=vehicle)),
        t("Tap below, or type it, such as tomorrow 8:00 or 13:00-17:00."),
    ]
    return Screen(lines, [*rows, back(t, vehicle)])


def outage_end(t: Voice, vehicle: str, starts_at: datetime) -> Screen:
    def until(label: str, ends_at: datetime | None) -> Button:
        return button(label, Action.OUTAGE_PREVIEW, vehicle, starts_at, ends_at)

    closes = instant_of(t.site.calendar.hours(t.site.calendar.service_day(minute_of(starts_at)))[1])
    rows = [
        [until(t.duration(60 * hours), starts_at + timedelta(hours=hours)) for hours in (1, 2, 4)],
        [until(t("The rest of that day"), closes)] if closes > starts_at else [],
        [until(t("Until I put it back"), None)],
    ]
    lines = [
        bold(t("Until when is {vehicle} out of service?", vehicle=vehicle)),
        t("It starts {moment}. Tap below, or type when it ends.", moment=t.moment(starts_at)),
    ]
    return Screen(lines, [*rows, back(t, vehicle)])


def ends_too_soon(t: Voice) -> str:
    return t("The end must come after the start, and after now.")


def position(t: Voice, vehicle: str, page: int) -> Screen:
    shown, turn = page_of(t, t.site.station_names, page, 2 * STATIONS_A_PAGE, Action.PICK_POSITION, vehicle)
    choices = (button(t.station(station), Action.POSITION_PREVIEW, vehicle, station) for station in shown)
    return Screen(
        [bold(t("Where does {vehicle} really stand?", vehicle=vehicle))],
        [*grid(choices, 2), turn, back(t, vehicle)],
    )


def stands_at(t: Voice, station: str) -> str:
    return t("Stands at {station}", station=station)


def preview(
    t: Voice, vehicle: str, event: str, result: Effects, confirm: Action, *arguments: Argument
) -> Screen:
    lines = [
        bold(dotted(t.name(vehicle), event)),
        t("Nothing has changed yet. If you confirm:"),
        *effects(t, result),
    ]
    return Screen(lines, [[button(t("✅ Confirm"), confirm, *arguments)], back(t, vehicle)])


def done(t: Voice, vehicle: str, event: str, result: Effects) -> Screen:
    told = (
        t("Done. The riders and drivers concerned have been told.")
        if result.moved or result.lost
        else t("Done.")
    )
    return Screen([bold(dotted(t.name(vehicle), event)), told, *effects(t, result)], [back(t, vehicle)])


def put_back(t: Voice, rest: Outage) -> Screen:
    undo = button(t("↩ Undo"), Action.TAKE_OUT, rest.vehicle, rest.starts_at, rest.ends_at, NO_RIDE_TOUCHED)
    return Screen([t("🟢 You put {vehicle} back in service.", vehicle=rest.vehicle)], [[undo]])


def with_rescue_steps(t: Voice, screen: Screen, station: str, fetched: bool) -> Screen:
    steps = [
        t("🛠 It has riders on board. Call both drivers to agree where they are picked up.")
        if fetched
        else t("🛠 It has riders on board, and no car can fetch them all. Please arrange a taxi."),
        t("I will assume that it ends up at {station}. If not, tap “It is elsewhere”.", station=station),
    ]
    return Screen([*screen.lines, "", *steps], screen.rows)


def effects(t: Voice, result: Effects) -> list[str]:
    moved, lost, ways_back = result
    lines = [""] if moved or lost else ["", t("No ride is affected.")]
    if lost:
        lines += [
            bold(
                t.plural(
                    "{n} ride is cancelled, with other times offered:",
                    "{n} rides are cancelled, with other times offered:",
                    len(lost),
                )
            ),
            *listed(t, "✖", lost, ways_back),
        ]
    if moved:
        lines += [
            bold(t.plural("{n} ride goes on in another car:", "{n} rides go on in other cars:", len(moved))),
            *listed(t, "↪", moved),
        ]
    return lines


def describe_loss(t: Voice, booking: Booking, way_back: Ride | None) -> str:
    if not way_back:
        return headline(t, booking)
    route = t.route(way_back.origin, way_back.destination)
    return dotted(t.moment(instant_of(way_back.departs)), route, t("the way back"))


def listed(t: Voice, mark: str, bookings: Named, ways_back: Mapping[int, Ride] | None = None) -> list[str]:
    lines: list[str] = [
        marked(
            mark, dotted(describe_loss(t, booking, (ways_back or {}).get(booking.id)), name and t.name(name))
        )
        for booking, name in bookings[:MOST_LISTED]
    ]
    return lines + [t("… and {count} more", count=len(bookings) - MOST_LISTED)] * (
        len(bookings) > MOST_LISTED
    )
