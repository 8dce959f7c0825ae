"""Mending a plan that events have broken: an outage, a vehicle found elsewhere, a changed config."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from core.planning.duty import Duty
from core.planning.lifting import passages, without, without_booking
from core.planning.model import NEVER, Leg, Part, Passage, Share
from core.planning.placing import place
from core.planning.plan import DayPlan, shares_in

LONGEST_RESCUE = 120  # minutes that stranded riders may be asked to wait


@dataclass(frozen=True)
class Repair:
    """`lost` has the first passage of each booking that could not be kept, latest booking first."""

    plan: DayPlan
    lost: list[Passage]


def take_out(plan: DayPlan, vehicle: str, start: int, end: int, now: int) -> Repair:
    """Riders on board when an outage begins now are stranded: the first vehicle that can drives their leg."""
    duty = plan.duties[vehicle]
    duty = replace(duty, outages=(*duty.outages, (start, end)))
    broken = next((leg for leg in duty.past(now) if leg.seats and start <= now < leg.arrive), None)
    if broken is None:
        return _repaired(plan, [duty], [], now)

    shares = [Share(vehicle, broken, replace(seats, waits=False)) for seats in broken.seats]
    soon = plan.site.service.slots(now, now + LONGEST_RESCUE)
    displaced = [replace(passage, slots=soon) for passage in passages(plan.site, shares)]
    # Their way back has to follow the rescue, so it is planned again with it.
    on_board = {seats.booking for seats in broken.seats}
    returns = [
        share
        for share in shares_in(plan.duties.values())
        if share.seats.booking in on_board and share.seats.part is Part.RETURN and not share.leg.started(now)
    ]
    displaced += passages(plan.site, returns)
    plan = plan.with_duties(
        without(plan.duties[name], lambda _, s: s.booking in on_board and s.part is Part.RETURN, now)
        for name in {share.vehicle for share in returns}
    )
    legs = plan.duties[vehicle].legs
    abandoned = (
        replace(leg, seats=(), stray=True) if leg.seats and leg.depart == broken.depart else leg
        for leg in legs
    )
    return _repaired(plan, [replace(duty, legs=_stop_waiting(abandoned, broken.depart))], displaced, now)


def relocate(plan: DayPlan, vehicle: str, station: str, now: int) -> Repair:
    """The vehicle stands at the station now, whatever was planned. It must have nobody on board."""
    return _repaired(plan, [_found_at(plan.duties[vehicle], station, now)], [], now)


def refit(plan: DayPlan, retired: list[Share], now: int) -> Repair:
    """Fit a plan to a config that it was not made for. `retired` are shares on vehicles that are gone."""
    duties = []
    for duty in plan.duties.values():
        past = duty.past(now)
        lost_station = past and past[-1].destination not in plan.site.roads.index
        duties.append(
            _found_at(duty, duty.vehicle.home, max(now, past[-1].arrive), now) if lost_station else duty
        )
    return _repaired(plan, duties, passages(plan.site, [s for s in retired if not s.leg.started(now)]), now)


def abandon(plan: DayPlan, retired: list[Share], now: int) -> Repair:
    """The day is no service day any more, so everything that has not started is lost."""
    shares = sorted([*shares_in(plan.duties.values()), *retired], key=lambda share: share.leg.depart)
    lost = {
        p.booking: p for p in reversed(passages(plan.site, [s for s in shares if not s.leg.started(now)]))
    }
    emptied = (without(duty, lambda _leg, _seats: True, now) for duty in plan.duties.values())
    return Repair(plan.with_duties(emptied), [lost[booking] for booking in sorted(lost, reverse=True)])


def _found_at(duty: Duty, station: str, minute: int, now: int | None = None) -> Duty:
    past = duty.past(minute if now is None else now)
    believed = past[-1].destination if past else duty.vehicle.home
    driven = (replace(leg, arrive=min(leg.arrive, minute)) for leg in past)
    correction = Leg(believed, station, minute, minute, correction=True)
    return replace(duty, legs=(*_stop_waiting(driven, NEVER), correction, *duty.legs[len(past) :]))


def _stop_waiting(legs: Iterable[Leg], before: int) -> tuple[Leg, ...]:
    """The last leg that left before that minute no longer holds its vehicle."""
    legs = list(legs)
    last = sum(leg.depart < before for leg in legs) - 1
    if last >= 0:
        legs[last] = replace(legs[last], seats=tuple(replace(s, waits=False) for s in legs[last].seats))
    return tuple(legs)


def _repaired(plan: DayPlan, duties: list[Duty], displaced: list[Passage], now: int) -> Repair:
    for duty in duties:
        fitted, dropped = _keep_what_fits(duty, now)
        unchanged = (fitted.legs, fitted.outages) == (
            plan.duties[duty.vehicle.name].legs,
            plan.duties[duty.vehicle.name].outages,
        )
        plan = plan if unchanged else plan.with_duties([fitted])
        displaced = displaced + passages(plan.site, dropped)

    by_booking = defaultdict(list)
    for passage in displaced:
        by_booking[passage.booking].append(passage)
    # Those who are already out come first, then the earlier booking.
    out = {share.seats.booking for share in shares_in(plan.duties.values()) if share.leg.started(now)}
    out |= {passage.booking for passage in displaced if passage.wanted < now}
    lost = []
    for booking in sorted(by_booking, key=lambda booking: (booking not in out, booking)):
        needs = sorted(by_booking[booking], key=lambda passage: passage.wanted)
        if seated := _seat_again(plan, needs, now):
            plan = seated
        else:
            plan = without_booking(plan, booking, now)
            lost.append(needs[0])
    return Repair(plan, sorted(lost, key=lambda passage: -passage.booking))


def _keep_what_fits(duty: Duty, now: int) -> tuple[Duty, list[Share]]:
    """The duty with the jobs that it can still drive, and the shares of the others."""
    direct = duty.site.roads.direct
    upcoming = {leg.depart: leg for leg in duty.upcoming(now)}
    past = duty.past(now)
    kept: list[Leg] = []
    dropped: list[Share] = []
    for job in duty.jobs:
        legs = [upcoming[leg.depart] for leg in job.legs if leg.depart >= now]
        retimed = [
            replace(leg, arrive=leg.depart + direct.get((leg.origin, leg.destination), NEVER)) for leg in legs
        ]
        if not legs or duty.driving(kept + retimed, now, past):
            kept += retimed
            continue
        dropped += [Share(duty.vehicle.name, leg, seats) for leg in legs for seats in leg.seats]
        if job.depart < now:
            past = list(_stop_waiting(past, now))
    fitted = duty.driving(kept, now, past)
    assert fitted, "each job was kept because it could be driven"
    return fitted, dropped


def _seat_again(plan: DayPlan, needs: list[Passage], now: int) -> DayPlan | None:
    site = plan.site
    arrived = now
    for passage in needs:
        stations = [passage.origin, passage.destination, *(passage.onward or ())[1:]]
        if any(station not in site.roads.index for station in stations):
            return None
        if passage.part is Part.RETURN and passage.wanted < arrived:
            passage = replace(passage, slots=site.service.slots(arrived, arrived + LONGEST_RESCUE))
        for slot in passage.slots:
            at_slot = replace(passage, wanted=slot, slots=[slot])
            if seated := place(plan, replace(at_slot, together=True), now) or place(plan, at_slot, now):
                break
        else:
            return None
        plan = seated
        if passage.part is Part.OUTBOUND:
            arrived = max(arrived, slot + site.roads.direct[passage.origin, passage.destination])
    return plan
