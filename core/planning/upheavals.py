"""What can cost people their rides: an outage, or a changed config.

Always in two steps: each duty keeps the jobs that it can still drive, and the riders of the other jobs are
seated again at their promised times.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from core.planning.checker import broken_rules
from core.planning.duty import Duty
from core.planning.forecast import fitted, legs_along
from core.planning.lifting import (
    edited,
    edited_throughout,
    not_boarded,
    passages,
    set_free,
    swapped,
    without,
    without_booking,
)
from core.planning.model import Job, Leg, Passage, Position, Ride, jobs_of
from core.planning.placing import place_all
from core.planning.plan import Plan
from core.planning.positions import standing
from core.planning.repair import LONGEST_WAIT, arrival, as_soon_as, with_returns_put_off
from core.planning.room import seat


@dataclass(frozen=True)
class Repair:
    """`lost` has the first ride of each booking that could not be kept, latest booking first."""

    plan: Plan
    lost: list[Ride]
    broken: Leg | None = None  # the leg on which its riders were stranded


def take_out(plan: Plan, vehicle: str, start: int, end: int) -> Repair:
    """Riders on board when an outage begins now are stranded: the first vehicle that can drives their leg."""
    before, duty, now = plan, plan.duties[vehicle], plan.now
    stranded: list[Passage] = []
    broken = None
    if start <= now and duty.history and duty.history[-1].rides:
        broken = _broken_leg(duty, now)
    if broken:
        plan, stranded = _broken_down(plan, duty, broken)
    duty = plan.duties[vehicle]
    out = replace(duty, outages=(*duty.outages, (start, end)))
    mended = reseated(plan, [out], stranded)
    return Repair(with_returns_put_off(mended.plan, before), mended.lost, broken)


def _broken_leg(duty: Duty, now: int) -> Leg | None:
    """The one under way or, at a stop, the next one with those who are still aboard."""
    if duty.history[-1].arrive > now:
        return duty.history[-1]
    return (
        duty.jobs[0].legs[0]._replace(rides=duty.jobs[0].aboard)
        if duty.jobs and duty.jobs[0].aboard
        else None
    )


def _broken_down(plan: Plan, duty: Duty, broken: Leg) -> tuple[Plan, list[Passage]]:
    """The plan without the broken leg's riders, and what they need. Their later rides follow the rescue."""
    site, now = plan.site, plan.now
    direct = site.roads.direct  # it lacks a station that has left the config; nobody is fetched there
    needs = []
    for ride in broken.rides:
        latest = broken.depart + direct.get((broken.origin, ride.destination), 0) + site.service.detour
        rescue = Ride(*ride[:3], broken.origin, ride.destination, broken.depart, latest)
        if rescue.origin == rescue.destination:
            rescue = rescue._replace(origin=ride.origin, latest=latest + direct.get(ride[3:5], 0))
        needs.append(Passage((rescue,), site.calendar.slots(now, now + LONGEST_WAIT)))
    plan = plan.with_duties([edited_throughout(duty, dict.fromkeys(broken.rides), now)])
    for ride in broken.rides:
        for other in plan.duties.values():
            later = (r for r in not_boarded(other) if r.booking == ride.booking and r.part > ride.part)
            needs += map(set_free, passages(later))
        plan = without_booking(plan, ride.booking, ride.part + 1)
    return plan, needs


def over_handovers(duty: Duty) -> list[Job]:
    return [job for job in duty.jobs if duty.crew.changes(job.set_off, job.end)]


def clear_of_handovers(plan: Plan, vehicle: str) -> Plan:
    """A job that no other vehicle can take stays with the driver who begins it."""
    for job in over_handovers(plan.duties[vehicle]):
        duty = plan.duties[vehicle]
        if duty.may_give_up(job, urgent=True) and set(job.rides) <= set(not_boarded(duty)):
            rest = plan.with_duties([without(duty, job.rides, plan.now)])
            plan = place_all(rest, passages(job.rides)) or plan
    return plan


def refit(plan: Plan, retired: list[Duty]) -> Repair:
    """Fit a plan to a config that it was not made for. `retired` are the duties of vehicles that are gone."""
    misfits = [duty for duty in plan.duties.values() if broken_rules([duty])]
    displaced = [
        set_free(_retimed(plan, passage)) for duty in retired for passage in passages(not_boarded(duty))
    ]
    mended = reseated(
        plan, misfits, displaced, {ride.booking for d in retired for leg in d.history for ride in leg.rides}
    )
    # A slower way out may now arrive after its way back has left.
    lost, plan = list(mended.lost), mended.plan
    for booking in sorted({booking for duty in misfits + retired for booking in duty.bookings}):
        ahead = [share for share in plan.shares(booking) if share.depart >= plan.now]
        if any(back.depart < arrival(plan, back.ride) for back in ahead):
            lost, plan = [*lost, ahead[0].ride], without_booking(plan, booking)
    return Repair(plan, sorted(lost, key=lambda ride: -ride.booking))


def _retimed(plan: Plan, passage: Passage) -> Passage:
    """Where the roads are slower now, the departure is kept and the arrival gives way."""
    direct = plan.site.roads.direct
    rides = (r._replace(latest=max(r.latest, r.departs + direct.get(r[3:5], 0))) for r in passage.rides)
    return replace(passage, rides=tuple(rides))


def reseated(plan: Plan, duties: list[Duty], displaced: list[Passage], out: Collection[int] = ()) -> Repair:
    """`duties` take the place of the plan's, with the jobs that they can drive. `out` have already left."""
    for duty in duties:
        plan, dropped = _keep_what_fits(plan, duty)
        displaced = displaced + dropped
    needs = defaultdict(list)
    for passage in sorted(displaced, key=lambda passage: passage.wanted):
        needs[passage.first.booking].append(passage)
    away = {b for b in needs if b in out or any(share.depart < plan.now for share in plan.shares(b))}
    under_way = away | {passage.first.booking for passage in displaced if passage.wanted < plan.now}
    lost = []
    # Those who are already out come first, then the earlier booking.
    for booking in sorted(needs, key=lambda booking: (booking not in under_way, booking)):
        seated = _seat_again(plan, needs[booking])
        if not seated:
            lost.append(needs[booking][0].first)
            if booking in away and not lost[-1].part:
                seated = _without_those_left_behind(plan, booking, needs[booking])
        plan = seated or without_booking(plan, booking)
    return Repair(plan, sorted(lost, key=lambda ride: -ride.booking))


def _without_those_left_behind(plan: Plan, booking: int, needs: list[Passage]) -> Plan | None:
    """Those of a party who did get away still need their way back."""
    waiting = [s for s in plan.shares(booking) if not s.ride.part and s.depart >= plan.now]
    for vehicle, ride, _ in waiting:
        duty = plan.duties[vehicle]
        (theirs,) = (passage for passage in passages(not_boarded(duty)) if passage.first == ride)
        plan = plan.with_duties([edited(duty, dict.fromkeys(theirs.rides), plan.now)])
    short = sum(share.ride.passengers * (-1 if share.ride.part else 1) for share in plan.shares(booking))
    returns = [replace(p, rides=p.at(p.wanted, short)) for p in needs if p.first.part]
    return _seat_again(plan, returns[-1:]) if short > 0 else plan


def _keep_what_fits(plan: Plan, duty: Duty) -> tuple[Plan, list[Passage]]:
    """The plan in which the duty has the jobs that it can still drive, and the riders of its others."""
    now, known = plan.now, plan.site.roads.index
    kept, dropped = duty.with_jobs(()), []
    if duty.position.station not in known:
        kept = standing(kept, Position(duty.vehicle.home, max(now, duty.position.minute)), now)
    for job in duty.jobs:
        if fits := _with_job(plan, kept, job):
            kept = fits
            continue
        if job.aboard and all(ride.destination in known for ride in job.aboard):  # they are taken there first
            theirs = edited(replace(kept, jobs=(job,)), dict.fromkeys(set(job.rides) - set(job.aboard)), now)
            kept = standing(theirs, theirs.position, now)
        # Whoever should be leaving about now would rather have a late car than none.
        urgent = bool(job.lateness) or (duty.is_frozen(job) and not job.under_way)
        boarding = passages(ride for ride in job.rides if ride not in job.aboard)
        dropped += [replace(set_free(_retimed(plan, passage)), urgent=urgent) for passage in boarding]
    return plan.with_duties([kept]), dropped


def _with_job(plan: Plan, duty: Duty, job: Job) -> Duty | None:
    """On today's roads, with nobody later than they were."""
    roads = plan.site.roads
    if any(stop.station not in roads.index for stop in job.stops):
        return None
    edits = {ride: _retimed(plan, Passage((ride,), ())).first for ride in job.rides if ride not in job.aboard}
    stops = [stop._replace(off=swapped(stop.off, edits), on=swapped(stop.on, edits)) for stop in job.stops]
    again = jobs_of(legs_along(roads, stops, job.aboard, job.depart), job.aboard)
    were = {edits.get(ride, ride): minutes for ride, minutes in job.lateness.items()}
    if any(m > were.get(r, 0) and r not in job.aboard for new in again for r, m in new.lateness.items()):
        return None
    return fitted(duty, (*duty.jobs, *again), plan.now)


def _seat_again(plan: Plan, needs: Iterable[Passage]) -> Plan | None:
    """One booking's passages, in order. Only a rescue, by coming late, can put off a return."""
    site = plan.site
    rescued_at, delay = 0, 0
    for passage in needs:
        if any(station not in site.roads.index for ride in passage.rides for station in ride[3:5]):
            return None
        if passage.first.part and passage.wanted < rescued_at:
            # The stay that they asked for if that can be done, else the nearest to it.
            ready = passage.wanted + delay
            slots = site.calendar.slots(rescued_at, max(ready, rescued_at) + LONGEST_WAIT)
            passage = replace(
                passage, slots=sorted(slots, key=lambda slot: (slot < ready, abs(slot - ready)))
            )
        if seated := _at_first_slot(plan, passage):
            plan, slot = seated
            if slot > passage.wanted:
                rescued_at, delay = slot + passage.first.latest - passage.wanted, slot - passage.wanted
        elif passage.urgent and (late := as_soon_as(plan, passage, passage.wanted + LONGEST_WAIT)):
            plan = late
        else:
            return None
    return plan


def _at_first_slot(plan: Plan, passage: Passage) -> tuple[Plan, int] | None:
    for slot in passage.slots:
        for together in (True, False):
            if seated := seat(plan, Passage(passage.at(slot, passage.passengers), [slot], together)):
                return seated, slot
    return None
