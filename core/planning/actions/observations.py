"""What is learnt about one vehicle. Each function returns its schedule with a new forecast.

The past is only presumed where nothing was observed, so an observation may take some of it back. A stop is
named by its place in `Schedule.stops`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from core.planning.schedule.evaluator import make_jobs, retime
from core.planning.schedule.model import Position, Ride, Stop
from core.planning.schedule.schedule import Schedule
from core.planning.search.removal import edit, edit_past_too, edit_stop, remove_from
from core.roads.learning import Drive
from core.site.clock import NEVER

STILL_TO_GO = 1.2  # of a drive's spread: what it most likely takes yet, once it is overdue
_NOT_REACHED: dict[str, Any] = {"arrived": None, "waited": None}


def find_pickup(schedule: Schedule, ride: Ride) -> int:
    stops = schedule.stops
    return next(n for n in reversed(range(len(stops))) if stops[n].picks_up(ride))


def find_drop_off(schedule: Schedule, ride: Ride) -> int:
    stops = schedule.stops
    return next(n for n in reversed(range(len(stops))) if any(other.id == ride.id for other in stops[n].off))


def observe_departure(schedule: Schedule, place: int, minute: int, now: int) -> Schedule:
    """Record that the vehicle set off at that minute for a stop for which it is presumed to have set off.

    The plan lets nothing leave before its promise, so it takes an early departure as one on time.
    """
    stops, stop = list(schedule.stops), schedule.stops[place]
    before = stops[place - 1] if place else Stop("")
    sets_off = max(
        minute, before.arrives if stop.aboard else before.leaves, *(r.departs for r in stop.aboard)
    )
    if stop.aboard:
        stops[place - 1] = before._replace(leaves=sets_off)
    arrives, arrives_by = stop.arrives + sets_off - stop.sets_off, stop.arrives_by + sets_off - stop.sets_off
    if not stop.is_errand:
        arrives = sets_off + schedule.roads.expected.minutes(stop.origin, stop.station, sets_off)
        arrives_by = sets_off + schedule.roads.cautious.minutes(stop.origin, stop.station, sets_off)
    stops[place] = stop._replace(sets_off=sets_off, departed=minute, arrives=arrives, arrives_by=arrives_by)
    return _set_current_stop(schedule, stops, place, now)


def observe_arrival(schedule: Schedule, place: int, now: int, minute: int | None = None) -> Schedule:
    """Record that the vehicle reached the stop now, or at that minute. It has made the earlier stops."""
    last_begun = schedule.stops[: len(schedule.past) + schedule.begun][: place + 1][-1:]
    minute = now if minute is None else max([minute, *(stop.sets_off for stop in last_begun)])
    come = {ride.id: ride._replace(delayed=0) for ride in schedule.stops[place].on if ride.delayed}
    stops = _move_stops_earlier(schedule, place, minute)
    stops[place:] = [edit_stop(stop, come) for stop in stops[place:]] if come else stops[place:]
    stop = stops[place]
    sets_off = stop.sets_off if stop.has_drive else minute
    stops[place] = stop._replace(sets_off=sets_off, arrives=minute, arrives_by=minute, arrived=minute)
    return _set_current_stop(schedule, stops, place, now)


def observe_presence(schedule: Schedule, place: int, now: int) -> Schedule:
    """Record that the vehicle waits at a pickup. It has arrived just now, unless it has stayed there."""
    stop, service = schedule.stops[place], schedule.site.service.stop_minutes
    has_stayed = stop.off and stop.arrives <= now and stop.arrives + service < stop.promised
    if not has_stayed and stop.arrived is None:
        schedule = observe_arrival(schedule, place, now)
    come = {ride.id: ride._replace(delayed=0) for ride in stop.on}
    stops = [*schedule.stops[:place], *(edit_stop(stop, come) for stop in schedule.stops[place:])]
    stops[place] = stops[place]._replace(waited=now)
    return _set_current_stop(schedule, stops, place, now, now)


def observe_rescue(schedule: Schedule, place: int, now: int) -> Schedule:
    """Record that the vehicle has found stranded riders, somewhere on the drive that leaves that pickup."""
    past, drive = list(schedule.past), schedule.stops[place + 1]
    past[place] = past[place]._replace(waited=now)
    schedule = replace(schedule, past=tuple(past))
    half_way = now + (drive.arrives - drive.sets_off + 1) // 2
    return expect_arrival(schedule, place + 1, half_way, now) if drive.arrives <= now else schedule


def note_arrival(schedule: Schedule, place: int, now: int) -> Schedule:
    """Record an arrival that is reported when the vehicle has long gone on. No expected time changes."""
    past = list(schedule.past)
    past[place] = past[place]._replace(arrived=now)
    return replace(schedule, past=tuple(past))


def note_departure(schedule: Schedule, place: int, now: int) -> Schedule:
    """Record that riders got in on the way to a stop. No expected time changes."""
    stops = list(schedule.stops)
    stops[place] = stops[place]._replace(departed=now)
    return schedule.with_stops(tuple(stops), len(schedule.past), schedule.begun, schedule.position)


def expect_late_arrival(schedule: Schedule, place: int, minute: int, now: int) -> Schedule:
    """Let the vehicle reach a stop of the job in hand only at that minute."""
    if place < len(schedule.past) + schedule.begun:
        return expect_arrival(schedule, place, minute, now)
    last = schedule.jobs[0].stops[0]  # where it waits
    leaves = last.leaves + minute - schedule.stops[place].arrives
    return retime(replace(schedule, position=Position(last.station, max(leaves, now))), now)


def expect_arrival(schedule: Schedule, place: int, minute: int, now: int) -> Schedule:
    """Let a drive that has begun end at that minute."""
    stops, stop = list(schedule.stops), schedule.stops[place]
    stops[place] = stop._replace(arrives=minute, arrives_by=max(minute, stop.arrives_by), **_NOT_REACHED)
    return _set_current_stop(schedule, stops, place, now)


def observe_overdue(schedule: Schedule, place: int, now: int) -> Schedule:
    """Record that the vehicle has not arrived, though it was expected by now."""
    spent = now - schedule.stops[place].sets_off
    return expect_arrival(
        schedule, place, now + max(round(STILL_TO_GO * schedule.roads.learnt.spread * spent), 1), now
    )


def hold_up(schedule: Schedule, minutes: int, now: int) -> Schedule:
    """Let the vehicle stand still for that long, wherever it is."""
    if leg := schedule.driving(now):
        return expect_arrival(schedule, len(schedule.past) - (not schedule.begun), leg.arrive + minutes, now)
    station = schedule.position.station if schedule.begun else schedule.rested(schedule.position, now).station
    return retime(
        replace(schedule, position=Position(station, max(schedule.position.minute, now) + minutes)), now
    )


def expect_pickup(schedule: Schedule, ride: Ride, minute: int, now: int) -> Schedule:
    """Let the vehicle fetch the ride only at that minute.

    If the ride is its next business, the vehicle is held up until then. Otherwise only that pickup is later.
    """
    schedule = reopen(schedule, find_pickup(schedule, ride), now)
    place = find_pickup(schedule, ride)
    ahead, service = schedule.stops[len(schedule.past) : place + 1], schedule.site.service.stop_minutes
    is_near = ride.departs <= schedule.frozen_until or (schedule.begun and len(ahead) == 1)
    if not is_near or any(stop.on for stop in ahead[:-1]) or any(other.delayed for other in ahead[-1].on):
        return edit(schedule, {other.id: other._replace(delayed=minute) for other in ahead[-1].on}, now)
    to_drive = sum(
        stop.arrives - stop.sets_off + service for stop in ahead[schedule.begun :] if stop.has_drive
    )
    free, current = max(minute - to_drive, now), ahead[0]
    concerns_the_drive = schedule.begun and all(stop.onward for stop in ahead)
    if concerns_the_drive and current.has_drive and (current.arrives > now or not current.aboard):
        return expect_arrival(schedule, len(schedule.past), max(free - service, now), now)
    if not schedule.begun:
        station = schedule.rested(schedule.position, ride.departs).station
        free = max([free, *(stop.leaves for stop in schedule.past[-1:])])
        return retime(replace(schedule, position=Position(station, free)), now)
    stops = list(schedule.stops)
    stops[len(schedule.past)] = current._replace(**_NOT_REACHED) if current is ahead[-1] else current
    return _set_current_stop(schedule, stops, len(schedule.past), now, free)


def relocate(schedule: Schedule, station: str, now: int) -> Schedule:
    """Record that the vehicle is there, with nobody aboard. In its time off, it stays there."""
    rest = schedule.rota.last_rest(now, now, 0)
    stops = (
        _move_stops_earlier(schedule, len(schedule.past) - (not schedule.begun), now)
        if schedule.last_begun
        else []
    )
    past, jobs = tuple(stops[: len(schedule.past)]), schedule.jobs
    if schedule.begun:
        first, *others = jobs[0].stops
        current = stops[len(past)]
        past += (current._replace(on=(), leaves=current.arrives),) * current.has_drive
        freed = {ride.id: ride._replace(awaited=False) for ride in first.on}
        later = [edit_stop(stop, freed) for stop in (first._replace(off=(), aboard=()), *others)]
        jobs = (*make_jobs(later), *jobs[1:])
    position = Position(station, rest[1] if rest else now)
    return retime(replace(schedule, position=position, past=past, jobs=jobs, begun=False), now)


def reopen(schedule: Schedule, place: int, now: int) -> Schedule:
    """Take back the presumed departure from a stop: the vehicle is still there."""
    return (
        _set_current_stop(schedule, list(schedule.stops), place, now, now)
        if place < len(schedule.past)
        else schedule
    )


def rewind(schedule: Schedule, now: int) -> Schedule:
    """Take back all that a clock which was ahead has presumed or frozen."""
    stops, schedule = schedule.stops, replace(schedule, frozen_until=min(schedule.frozen_until, now))
    last_begun = schedule.last_begun
    if not last_begun or (last_begun.sets_off if schedule.begun else last_begun.arrives) < now:
        return schedule
    first = next(n for n, stop in enumerate(stops) if stop.arrives >= now)
    while first and stops[first].aboard:
        first -= 1
    position = Position(stops[first].origin, stops[first - 1].leaves if first else 0)
    return schedule.with_stops(stops, first, False, position).at(now)


def drop_absent(schedule: Schedule, rides: Sequence[Ride], now: int) -> Schedule:
    """Remove people who never got in. If the vehicle left only for them, it has not left."""
    place, absent = find_pickup(schedule, rides[0]), {ride.id for ride in rides}
    since = schedule.stops[place + 1 : len(schedule.past) + schedule.begun]
    if all(ride.id in absent for stop in since for ride in stop.aboard):
        return remove_from(reopen(schedule, place, now), rides, now)
    return edit_past_too(schedule, dict.fromkeys(absent), now)


def list_drives(schedule: Schedule, since: int, until: int) -> Iterator[Drive]:
    """Yield the drives of that time that teach: those with an observed end, and a start that is known."""
    for before, stop in pairwise([Stop(""), *schedule.stops_during(since, until)]):
        if stop.arrived is None or not stop.has_drive or stop.is_errand:
            continue
        if (start := _find_start(schedule, before, stop, stop.arrived)) is not None:
            promises = [*(ride.latest for ride in stop.off), *(ride.departs for ride in stop.on)]
            late = max(stop.arrived - min(promises, default=NEVER), 0)
            yield Drive(stop.origin, stop.station, start, stop.arrived - start, late)


def _find_start(schedule: Schedule, before: Stop, stop: Stop, arrived: int) -> int | None:
    """Return when the drive began, as observed or as inferred from the pickup. Return None if unknown."""
    is_forgotten_tap = arrived - stop.arrives > stop.arrives - stop.sets_off
    if stop.departed is not None:
        return stop.departed
    if (
        not (stop.aboard and before.is_reached)
        or is_forgotten_tap
        or stop.leg[:2] not in schedule.site.travel_minutes
    ):
        return None
    as_usual = arrived - schedule.roads.expected.minutes(stop.origin, stop.station, stop.sets_off)
    return min(max(as_usual, before.waited or before.arrived or 0), stop.sets_off)


def _set_current_stop(
    schedule: Schedule, stops: list[Stop], place: int, now: int, not_before: int = 0
) -> Schedule:
    """Make that stop the one for which the vehicle has set off, and time all that follows."""
    stop = stops[place]
    free = stop.arrives + schedule.site.service.stop_minutes * stop.has_drive
    is_needed = bool(stop.aboard or stop.on)
    if not is_needed:
        stops[place] = stop._replace(leaves=free, leaves_by=free)
    position = Position(stop.station, max(free, not_before))
    return retime(schedule.with_stops(tuple(stops), place + (not is_needed), is_needed, position), now)


def _move_stops_earlier(schedule: Schedule, place: int, now: int) -> list[Stop]:
    """Return the stops, with those up to that place moved up so that they are reached by now."""
    stops, service = list(schedule.stops), schedule.site.service.stop_minutes
    begun, free = len(schedule.past) + schedule.begun, 0
    for n in range(max(min(begun, place + 1) - 1, 0), place + 1):
        stop = stops[n]
        minutes, boards = stop.arrives - stop.sets_off, max([ride.boards for ride in stop.on], default=0)
        sets_off = stop.sets_off
        if n >= begun:
            sets_off = free if stop.aboard else max(free, min(sets_off, min(boards or now, now) - minutes))
        arrives = min(sets_off + minutes, now)
        free = min(max(arrives + service * stop.has_drive, boards), now)
        stops[n] = stop._replace(
            sets_off=sets_off, arrives=arrives, arrives_by=arrives, leaves=free, leaves_by=free
        )
    return stops
