"""What a sighting says about a schedule: arrivals, departures, and when the present drive will end.

The plan moves on by the clock. A sighting holds it back or hurries it only where it is clear. Where it could
mean two things, as at a station with no position, the clock and the driver's taps decide.
"""

from math import ceil

from core.planning.actions import observations
from core.planning.schedule.model import Stop
from core.planning.schedule.schedule import Schedule
from core.site.coordinates import measure_metres
from core.tracking.sightings import AT_STATION, NEAR_STATION, Sighting, Stay, is_at

LEAST_CHANGE = 2  # minutes by which an estimate must differ from the forecast
USUAL_PACE = 0.1  # the usual pace counts as much as this share of the drive
MOST_SLOWDOWN = 4  # the most by which the pace is believed to be slower, once all of the drive is done
EARLY = 5  # minutes before a pickup's time from which a vehicle that is there has come for it
EARLIEST_START = 30  # minutes before a job's time to set off
RED_LIGHT = 120  # seconds for which a vehicle may stand still with no other cause
JAM_TO_COME = 0.5  # of the time for which it has stood beyond that
STILL_AWAITED = 2  # minutes after a presumed arrival, since it takes some fixes to see one
SLOW_TO_START = 3  # minutes after the time to set off


def find_goal(schedule: Schedule, now: int) -> int | None:
    """Find the place of the stop to which the vehicle should be driving, and at which it was not yet seen."""
    stops, left = schedule.stops, len(schedule.past)  # so many stops lie behind it, by the plan
    begun = left + schedule.begun  # it has set off for so many. The last two may be only presumed
    for place in range(max(begun - 2, 0), begun):
        stop = stops[place]
        is_open = place >= left or stop.arrives >= now - STILL_AWAITED
        is_behind = stop.is_reached or any(s.is_observed for s in stops[place + 1 : begun])
        if stop.has_drive and (stop.aboard or stop.on) and is_open and not is_behind:
            return place
    on_the_way = left and not schedule.begun and not stops[left - 1].aboard and schedule.jobs
    if on_the_way and schedule.jobs[0].set_off <= stops[left - 1].leaves:  # by way of other stations
        return left + len(schedule.jobs[0].via)
    return None


def follow(schedule: Schedule, sighting: Sighting, now: int, may_be_sooner: bool = True) -> Schedule:
    """Return the schedule as the sighting shows it, or the very same one if that is nothing new.

    While a driver's own report of a delay stands, the forecast is not made sooner.
    """
    stay = sighting.stay
    if (place := _find_drive_next_door(schedule, sighting, now)) is not None:
        return _follow_next_door(schedule, place, sighting, now)
    if stay and sighting.station and (seen := _read_stay(schedule, sighting, stay, now, may_be_sooner)):
        return seen
    if stay and _has_left_early(schedule, sighting, stay, now):
        return observations.observe_departure(schedule, len(schedule.past) + 1, stay.until // 60, now)
    if (place := find_goal(schedule, now)) is None:
        return schedule
    if stay and stay.is_over and _has_set_off(schedule, place, stay):
        schedule = observations.observe_departure(schedule, place, stay.until // 60, now)
    arrives = _estimate_arrival(schedule, place, sighting, now)
    if arrives is None or (arrives < schedule.stops[place].arrives and not may_be_sooner):
        return schedule
    return revise_arrival(schedule, place, arrives, now)


def estimate_minutes_left(schedule: Schedule, stop: Stop, share_done: float, now: float) -> float:
    """Estimate the rest of a drive from the pace so far. A slow start alone says little about the rest."""
    start = stop.sets_off if stop.departed is None else stop.departed
    usual = schedule.roads.expected.minutes(stop.origin, stop.station, start)
    whole_drive = (max(now - start, 0) + USUAL_PACE * usual) / (max(share_done, 0) + USUAL_PACE)
    return (1 - share_done) * min(whole_drive, usual * (1 + MOST_SLOWDOWN * share_done))


def revise_arrival(schedule: Schedule, place: int, arrives: int, now: int) -> Schedule:
    """Take on an estimate if it differs enough, or if the forecast is about to presume the arrival."""
    stop = schedule.stops[place]
    is_overdue = stop.arrives <= now and stop.arrives < arrives
    if not is_overdue and abs(arrives - stop.arrives) < LEAST_CHANGE:
        return schedule
    if place < len(schedule.past) + schedule.begun:
        return observations.expect_arrival(schedule, place, arrives, now)
    return observations.expect_pickup(schedule, stop.on[0], arrives + schedule.site.service.stop_minutes, now)


def is_slow_to_start(schedule: Schedule, sighting: Sighting, now: int) -> bool:
    """Tell whether the vehicle still stands at a station, though it should be driving to a pickup."""
    if (place := find_goal(schedule, now)) is None or not sighting.station:
        return False
    stop = schedule.stops[place]
    sets_off = (stop if schedule.begun else schedule.past[-1]).sets_off
    is_waiting = not stop.aboard and stop.departed is None and sighting.station != stop.station
    return is_waiting and sighting.fix.at >= 60 * (sets_off + SLOW_TO_START)


def _find_drive_next_door(schedule: Schedule, sighting: Sighting, now: int) -> int | None:
    """Find the goal, if the vehicle stands within reach of both that station and the one before."""
    if not sighting.station or (place := find_goal(schedule, now)) is None:
        return None
    stop, points = schedule.stops[place], schedule.site.positions
    ends = {stop.origin, stop.station}
    is_at_both = len(ends) == 2 and all(end in points and is_at(sighting.fix, points[end]) for end in ends)
    return place if is_at_both else None


def _follow_next_door(schedule: Schedule, place: int, sighting: Sighting, now: int) -> Schedule:
    """Leave the drive to the clock. Once it should be over, the nearer station tells whether it was made."""
    stop, points = schedule.stops[place], schedule.site.positions
    gone, to_go = (measure_metres(sighting.fix.point, points[end]) for end in (stop.origin, stop.station))
    has_arrived = now > stop.arrives and to_go < gone and sighting.is_standing
    return observations.observe_arrival(schedule, place, now, stop.arrives) if has_arrived else schedule


def _read_stay(
    schedule: Schedule, sighting: Sighting, stay: Stay, now: int, may_be_sooner: bool
) -> Schedule | None:
    """Read a stay as an arrival, a late departure, a wait for riders or a new position. Else return None."""
    place = _find_arrival(schedule, stay, now)
    if place is not None and (stay.was_seen_coming or _is_back_in_sight(schedule.stops[place], stay)):
        return _observe_arrival(schedule, place, stay, now)
    stops, left, last = schedule.stops, len(schedule.past), schedule.last_begun
    if last and schedule.begun and last.aboard and last.origin == stay.station != last.station:
        if last.departed is not None or not sighting.is_standing or stay.until < 60 * (last.sets_off + 1):
            return None
        if stops[left - 1].on and not stops[left - 1].is_reached:
            return observations.observe_presence(schedule, left - 1, now)
        return observations.reopen(schedule, left - 1, now)
    next_stop = stops[left] if schedule.jobs else None
    if next_stop and next_stop.on and next_stop.station == stay.station and not next_stop.is_errand:
        is_due = may_be_sooner and now >= next_stop.promised - EARLY and not next_stop.is_waiting
        return observations.observe_presence(schedule, left, now) if is_due else None
    is_idle = not schedule.begun and find_goal(schedule, now) is None
    is_elsewhere = schedule.rested(schedule.position, now).station != stay.station
    if is_idle and is_elsewhere and may_be_sooner and stay.until - stay.since >= RED_LIGHT:
        return observations.relocate(schedule, stay.station, now)
    return None


def _find_arrival(schedule: Schedule, stay: Stay, now: int) -> int | None:
    """Find the place of the stop that this stay is: the goal, or with more proof a later one."""
    stops, goal = schedule.stops, find_goal(schedule, now)
    begun = len(schedule.past) + schedule.begun
    if goal is None and not (schedule.jobs and schedule.jobs[0].set_off - EARLIEST_START <= now):
        return None
    first, since = begun if goal is None else goal, ceil(stay.since / 60)
    ahead = (n for n in range(first, min(first + 4, len(stops))) if stops[n].aboard or stops[n].on)
    # A stop at which nobody gets on or off is only a short cut, and the driver may take another way.
    needed = (n for n in ahead if stops[n].on or stops[n].off or stops[n].station == stay.station)
    for skipped, place in enumerate(place for place in needed if stops[place].has_drive):
        stop = stops[place]
        if any(ride.boards >= now for ride in stop.aboard) or (skipped and not stop.aboard):
            return None
        if stop.station == stay.station:
            has_come = since > stop.arrives - EARLY if stop.is_errand else since > stops[first - 1].sets_off
            has_not_left = stops[first].origin == stay.station and stops[first].departed is None
            is_sure = not skipped or (stay.until - stay.since >= RED_LIGHT and not has_not_left)
            return place if (has_come or not first) and is_sure else None
    return None


def _is_back_in_sight(stop: Stop, stay: Stay) -> bool:
    """Tell whether it was seen to set off, and is found there when it is about due, as after a tunnel."""
    return stop.departed is not None and abs(stay.since // 60 - stop.arrives) <= 1


def _observe_arrival(schedule: Schedule, place: int, stay: Stay, now: int) -> Schedule:
    return observations.observe_arrival(schedule, place, now, min(round(stay.since / 60), now))


def _has_set_off(schedule: Schedule, place: int, stay: Stay) -> bool:
    """Tell whether the stay's end is the departure for that stop. A much earlier one may be for fuel."""
    stop, left = schedule.stops[place], stay.until // 60
    has_begun = place < len(schedule.past) + schedule.begun
    due = max([ride.boards for ride in stop.aboard], default=stop.sets_off)
    soonest = due - (EARLY if stop.aboard else EARLIEST_START)
    return has_begun and stop.departed is None and stop.origin == stay.station and left >= soonest


def _has_left_early(schedule: Schedule, sighting: Sighting, stay: Stay, now: int) -> bool:
    """Tell whether it was seen at its pickup and, before its time, is well on the way to the next stop."""
    stops, points = schedule.jobs[0].stops if schedule.begun else (), schedule.site.positions
    if len(stops) < 2 or not (stops[0].on and stops[0].is_reached and stops[0].station == stay.station):
        return False
    if not (stay.is_over and stops[1].station in points and stops[0].promised <= now + EARLIEST_START):
        return False
    to_go, whole = (
        measure_metres(point, points[stops[1].station])
        for point in (sighting.fix.point, points[stay.station])
    )
    return to_go < whole / 2


def _estimate_arrival(schedule: Schedule, place: int, sighting: Sighting, now: int) -> int | None:
    """Estimate when the vehicle reaches that stop. Return None if the sighting does not tell."""
    stop, points = schedule.stops[place], schedule.site.positions
    if stop.station not in points or (stop.is_errand and stop.arrives > now):
        return None
    stay = sighting.stay
    if sighting.station == stop.station or (stay and _has_stood_at(stop, stay)):  # it was not seen to come
        return min(stop.arrives, now)
    if sighting.station:
        return now + schedule.roads.expected.minutes(sighting.station, stop.station, now)
    if place >= len(schedule.past) + schedule.begun:
        return None
    to_go = measure_metres(sighting.fix.point, points[stop.station])
    if to_go <= AT_STATION:  # the next fixes will tell
        return None
    if to_go > NEAR_STATION and (passed := _find_passing(stop, sighting)):
        return min(stop.arrives, passed)
    if stop.origin not in points or stop.is_errand:
        return now + LEAST_CHANGE if stop.arrives <= now else None
    share_done = max(1 - to_go / max(measure_metres(points[stop.origin], points[stop.station]), 1), 0)
    jam = JAM_TO_COME * max(sighting.fix.at - sighting.anchor.at - RED_LIGHT, 0)
    to_drive = estimate_minutes_left(schedule, stop, share_done, sighting.anchor.at / 60)
    return max(round((sighting.fix.at + jam) / 60 + to_drive), now)


def _has_stood_at(stop: Stop, stay: Stay) -> bool:
    return stay.station == stop.station != stop.origin and stay.since > 60 * stop.sets_off


def _find_passing(stop: Stop, sighting: Sighting) -> int | None:
    """Return the minute at which the vehicle came near the stop, if it may have made it then."""
    station, at = sighting.passed or ("", 0)
    soonest = stop.sets_off if stop.off or not stop.on else stop.promised - EARLY
    return ceil(at / 60) if station == stop.station and at >= 60 * max(soonest, stop.sets_off) else None
