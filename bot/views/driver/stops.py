"""A job as a list of stops: when, where, who gets on and who gets off."""

from collections.abc import Iterable
from typing import NamedTuple

from bot.views.rider.itinerary import meeting_point
from bot.views.screen import bold, dotted, marked
from bot.views.voice import Voice
from core.driving.sheets import Rider, Riders
from core.planning.schedule.model import Job, Leg, Ride, Stop


class Entry(NamedTuple):
    """It lies behind the driver from minute `over` on."""

    over: int
    lines: list[str]


def entries(t: Voice, job: Job, riders: Riders) -> list[Entry]:
    found = [Entry(leg.arrive, [_empty(t, leg)]) for leg in job.approach]
    for stop in job.stops:
        if stop.is_errand:
            found.append(Entry(stop.arrives, [_errand(t, riders[stop.off[0].booking])]))
        off = [t("⬇️ Off: {riders}", riders=listed(t, stop.off, riders))] if stop.off else []
        waits = stop.leaves > stop.arrives + t.site.service.stop_minutes
        if stop.aboard and (not stop.on or (off and waits)):
            wait = [_wait(t, stop, stop.leaves - stop.arrives)] if stop.on else []
            found.append(
                Entry(stop.leaves if stop.on else stop.arrives, [_place(t, stop.arrives, stop), *off, *wait])
            )
            off = []
        if stop.on:
            found.append(
                Entry(stop.leaves + 1, [_place(t, stop.leaves, stop), *off, *_boarding(t, stop, riders)])
            )
    return found


def format_start(t: Voice, job: Job) -> str:
    """Say when the vehicle first moves. With no drive to the pickup, that is when its riders leave."""
    return t.minute(job.set_off if job.approach else job.depart)


def set_off(t: Voice, job: Job) -> str:
    start = (job.via or job.stops)[0].origin
    time = format_start(t, job)
    return bold(t("Set off at {time} from {station}", time=time, station=start))


def in_order(t: Voice, job: Job, riders: Riders) -> list[str]:
    return [line for entry in entries(t, job, riders) for line in entry.lines]


def _place(t: Voice, minute: int, stop: Stop) -> str:
    place = marked(bold(t.minute(minute)), t.station(stop.station))
    late = stop.on and minute == stop.leaves and minute > stop.promised
    return t("{stop} (promised for {time})", stop=place, time=t.minute(stop.promised)) if late else place


def _errand(t: Voice, who: Rider) -> str:
    return t("🧭 Errand, and stay with them: {address}", address=who.address or "…")


def _wait(t: Voice, stop: Stop, minutes: int) -> str:
    return t("⏳ Wait {stay} at {station}", stay=t.duration(minutes), station=stop.station)


def _boarding(t: Voice, stop: Stop, riders: Riders) -> list[str]:
    lines: list[str] = [t("⬆️ On: {riders}", riders=listed(t, stop.on, riders))]
    if fetched := [ride for ride in stop.on if not ride.awaited]:
        lines += meeting_point(t, stop.station)
    for who in (riders[ride.booking] for ride in fetched):
        name = rider(t, who.name, 1) if len(stop.on) > 1 else None
        lines += [
            marked(mark, dotted(name, t.name(text)))
            for mark, text in (("☎️", who.phone), ("📝", who.note))
            if text
        ]
    if stranded := [ride for ride in stop.on if riders[ride.booking].stranded_part == ride.part]:
        names = listed(t, stranded, riders)
        lines.append(t("🛠 Stranded by a breakdown, to pick up on the way: {riders}", riders=names))
    return lines


def _empty(t: Voice, leg: Leg) -> str:
    return t(
        "{departs} {route}, empty",
        departs=bold(t.minute(leg.depart)),
        route=t.route(leg.origin, leg.destination),
    )


def listed(t: Voice, rides: Iterable[Ride], riders: Riders) -> str:
    return t.listed(rider(t, riders.get(ride.booking, Rider()).name, ride.passengers) for ride in rides)


def rider(t: Voice, name: str | None, passengers: int) -> str:
    name = name or t("someone who has left")
    return t.name(name) if passengers == 1 else t("{name} ({people})", name=name, people=t.people(passengers))
