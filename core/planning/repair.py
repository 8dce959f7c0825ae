"""Mending a plan that events have broken: an outage, a vehicle found elsewhere, a changed config.

Always in two steps: each duty keeps the jobs that it can still drive, and the riders of the other jobs are
seated again at their promised times.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from core.planning.checker import broken_rules
from core.planning.duty import Duty
from core.planning.lifting import idle, passages, without_booking
from core.planning.model import NEVER, Leg, Part, Passage, Share
from core.planning.placing import place
from core.planning.plan import DayPlan, shares_in

LONGEST_RESCUE = 120  # minutes that stranded riders may be asked to wait


@dataclass(frozen=True)
class Repair:
    """`lost` has the first passage of each booking that could not be kept, latest booking first."""

    plan: DayPlan
    lost: list[Passage]
    broken: Leg | None = None  # the leg on which its riders were stranded


def take_out(plan: DayPlan, vehicle: str, start: int, end: int, now: int) -> Repair:
    """Riders on board when an outage begins now are stranded: the first vehicle that can drives their leg."""
    stranded: list[Passage] = []
    broken = None
    for leg in plan.duties[vehicle].past(now):
        if leg.seats and start <= now < leg.arrive:
            plan, stranded = _broken_down(plan, vehicle, broken := leg, now)
    duty = plan.duties[vehicle]
    out = replace(duty, outages=(*duty.outages, (start, end)))
    return replace(_repaired(plan, [out], stranded, now), broken=broken)


def relocate(plan: DayPlan, vehicle: str, station: str, now: int) -> Repair:
    """The vehicle stands at the station now, whatever was planned. It must have nobody on board."""
    return _repaired(plan, [_found_at(plan.duties[vehicle], station, now, now)], [], now)


def refit(plan: DayPlan, retired: list[Share], now: int) -> Repair:
    """Fit a plan to a config that it was not made for. `retired` are shares on vehicles that are gone."""
    misfits = []
    for duty in plan.duties.values():
        past = duty.past(now)
        if past and past[-1].destination not in plan.site.roads.index:
            misfits.append(_found_at(duty, duty.vehicle.home, max(now, past[-1].arrive), now))
        elif broken_rules([duty], now):
            misfits.append(duty)
    displaced = _too_late_for_the_return(plan, retired, now) + _still_to_come(plan, retired, now)
    return _repaired(plan, misfits, displaced, now, retired)


def abandon(plan: DayPlan, retired: list[Share], now: int) -> Repair:
    """The day is no service day any more, so everything that has not started is lost."""
    lost = _by_booking(_still_to_come(plan, shares_in(plan.duties.values()) + retired, now))
    rest = plan.with_duties(idle(duty, now) for duty in plan.duties.values())
    return Repair(rest, [lost[booking][0] for booking in sorted(lost, reverse=True)])


def _broken_down(plan: DayPlan, vehicle: str, broken: Leg, now: int) -> tuple[DayPlan, list[Passage]]:
    """The plan with nobody on the broken leg, and what its riders need."""
    soon = plan.site.service.slots(now, now + LONGEST_RESCUE)
    on_board = [Share(vehicle, broken, replace(seats, waits=False)) for seats in broken.seats]
    needs = [replace(passage, slots=soon) for passage in passages(plan.site, on_board)]
    # Their way back has to follow the rescue, so it is planned again with it.
    for booking in sorted({seats.booking for seats in broken.seats if seats.part is Part.OUTBOUND}):
        needs += _still_to_come(plan, [s for s in plan.shares(booking) if s.seats.part is Part.RETURN], now)
        plan = without_booking(plan, booking, now, Part.RETURN)
    duty = plan.duties[vehicle]
    past = duty.past(now)
    at = next(i for i, leg in enumerate(past) if leg.seats and leg.depart == broken.depart)
    legs = (*_not_waiting(past[:at]), replace(broken, seats=(), stray=True), *duty.legs[at + 1 :])
    return plan.with_duties([replace(duty, legs=legs)]), needs


def _found_at(duty: Duty, station: str, minute: int, now: int) -> Duty:
    past = duty.past(now)
    driven = [replace(leg, arrive=min(leg.arrive, minute)) for leg in past if leg.depart <= minute]
    believed = driven[-1].destination if driven else duty.vehicle.home
    correction = Leg(believed, station, minute, minute, correction=True)
    upcoming = {leg.depart: leg for leg in duty.upcoming(now)}  # what is frozen stays so
    ahead = (upcoming.get(leg.depart, leg) for leg in duty.legs[len(past) :])
    return replace(duty, legs=(*_not_waiting(driven), correction, *ahead))


def _not_waiting(driven: list[Leg]) -> list[Leg]:
    """The last of these legs no longer holds its vehicle."""
    return driven[:-1] + [leg.waiting_only_for(()) for leg in driven[-1:]]


def _too_late_for_the_return(plan: DayPlan, retired: list[Share], now: int) -> list[Passage]:
    """Passages without a slot, for those whom a slower way out would bring after their return has left."""
    shares = sorted(shares_in(plan.duties.values()) + retired, key=lambda share: share.leg.depart)
    returns = [share for share in shares if share.seats.part is Part.RETURN]
    first_back = {share.seats.booking: share.leg.depart for share in reversed(returns)}
    # Where the vehicle waits, its own duty shows the clash.
    late = [
        share
        for share in shares
        if share.seats.part is Part.OUTBOUND
        and not share.seats.waits
        and _retimed(plan, share.leg).arrive
        > max(share.leg.arrive, first_back.get(share.seats.booking, NEVER))
    ]
    return [replace(passage, slots=[]) for passage in _still_to_come(plan, late, now)]


def _retimed(plan: DayPlan, leg: Leg) -> Leg:
    return replace(leg, arrive=leg.depart + plan.site.roads.direct.get((leg.origin, leg.destination), NEVER))


def _still_to_come(plan: DayPlan, shares: list[Share], now: int) -> list[Passage]:
    return passages(plan.site, [share for share in shares if not share.leg.started(now)])


def _by_booking(needs: list[Passage]) -> dict[int, list[Passage]]:
    grouped = defaultdict(list)
    for passage in sorted(needs, key=lambda passage: passage.wanted):
        grouped[passage.booking].append(passage)
    return grouped


def _repaired(
    plan: DayPlan, duties: list[Duty], displaced: list[Passage], now: int, retired: Sequence[Share] = ()
) -> Repair:
    for duty in duties:
        plan, dropped = _keep_what_fits(plan, duty, now)
        displaced = displaced + dropped
    needs = _by_booking(displaced)
    out = {
        share.seats.booking
        for share in (*shares_in(plan.duties.values()), *retired)
        if share.leg.started(now)
    }
    under_way = out | {passage.booking for passage in displaced if passage.wanted < now}
    lost = []
    # Those who are already out come first, then the earlier booking.
    for booking in sorted(needs, key=lambda booking: (booking not in under_way, booking)):
        seated = _seat_again(plan, needs[booking], now)
        if not seated:
            lost.append(needs[booking][0])
            if booking in out and needs[booking][0].part is Part.OUTBOUND:
                seated = _without_those_left_behind(plan, booking, needs[booking], now)
        plan = seated or without_booking(plan, booking, now)
    return Repair(plan, sorted(lost, key=lambda passage: -passage.booking))


def _without_those_left_behind(plan: DayPlan, booking: int, needs: list[Passage], now: int) -> DayPlan | None:
    """Those of a party who did get away still need their way back."""
    plan = without_booking(plan, booking, now, Part.OUTBOUND)
    short = sum(
        s.seats.passengers * (1 if s.seats.part is Part.OUTBOUND else -1) for s in plan.shares(booking)
    )
    returns = [replace(passage, passengers=short) for passage in needs if passage.part is Part.RETURN]
    return _seat_again(plan, returns[-1:], now) if short > 0 else plan


def _keep_what_fits(plan: DayPlan, duty: Duty, now: int) -> tuple[DayPlan, list[Passage]]:
    """The plan in which the duty has the jobs that it can still drive, and the riders of its others."""
    upcoming = {leg.depart: _retimed(plan, leg) for leg in duty.upcoming(now)}
    past = duty.past(now)
    kept: list[Leg] = []
    dropped: list[Share] = []
    for job in duty.jobs:
        legs = [upcoming[leg.depart] for leg in job.legs if leg.depart >= now]
        if not legs or duty.driving(kept + legs, now, past):
            kept += legs
            continue
        dropped += [Share(duty.vehicle.name, leg, seats) for leg in legs for seats in leg.seats]
        if job.depart < now:
            past = _not_waiting(past)
    fitted = duty.driving(kept, now, past)
    assert fitted, "each job was kept because it could be driven"
    return plan.with_duties([fitted]), passages(plan.site, dropped)


def _seat_again(plan: DayPlan, needs: list[Passage], now: int) -> DayPlan | None:
    """One booking's passages, in order. Only a rescue, by coming late, can put off a return."""
    site = plan.site
    rescued_at, delay = now, 0
    for passage in needs:
        if passage.part is Part.RETURN and passage.wanted < rescued_at:
            # The stay that they asked for if that can be done, else the nearest to it.
            ready = passage.wanted + delay
            slots = site.service.slots(rescued_at, max(ready, rescued_at) + LONGEST_RESCUE)
            passage = replace(
                passage, slots=sorted(slots, key=lambda slot: (slot < ready, abs(slot - ready)))
            )
        seated = _at_first_slot(plan, passage, now)
        if seated is None:
            return None
        plan, slot = seated
        if passage.part is Part.OUTBOUND and slot > passage.wanted:
            rescued_at = slot + site.roads.direct[passage.origin, passage.destination]
            delay = slot - passage.wanted
    return plan


def _at_first_slot(plan: DayPlan, passage: Passage, now: int) -> tuple[DayPlan, int] | None:
    stations = {passage.origin, passage.destination, *(passage.onward or ())[1:]}
    if not stations <= plan.site.roads.index.keys():
        return None
    for slot in passage.slots:
        for together in (True, False):
            if seated := place(plan, replace(passage, wanted=slot, slots=[slot], together=together), now):
                return seated, slot
    return None
