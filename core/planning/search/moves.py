"""Moving jobs between vehicles, for the `fleet` policy."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from core.planning.schedule.model import Leg
from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.candidates import Candidate
from core.planning.search.chains import Chains
from core.planning.search.costs import FleetCosts, find_day
from core.planning.search.gaps import Floats, Gaps
from core.planning.search.insertion import insert, measure_change
from core.planning.search.shipment import Option, Shipment
from core.site.clock import Period

CHAINS_TRIED = 4


class _FreedVehicle(NamedTuple):
    """A vehicle with `seats` for the new job once others have moved, and the driving that all this adds."""

    vehicle: int
    seats: int
    schedules: tuple[tuple[int, Schedule], ...]
    added_minutes: int


def get_chains(plan: Plan, gaps: Gaps, shipment: Shipment) -> Chains:
    return plan.compute_once(_make_chains, gaps, find_day(plan, shipment))


def _make_chains(plan: Plan, gaps: Gaps, day: Period) -> Chains:
    """Make chains that lean towards evening out the work."""
    return Chains(gaps, partial(_price_work_before, gaps, day))


def _price_work_before(gaps: Gaps, day: Period) -> Floats:
    """Price for each gap the work that its vehicle has done before it."""
    a_leg = FleetCosts.price_work(gaps, day)[gaps.vehicle] / np.maximum(gaps.legs, 1)
    return np.asarray(a_leg * gaps.legs_before)


def find_moves(
    chains: Chains, shipment: Shipment, costs: FleetCosts, added: Floats, to_beat: float
) -> Iterator[Candidate]:
    """Yield for each departure the candidates that moves make possible, or make cheaper to drive.

    Without moves, a new job adds the `added` minutes, and seating the whole party costs `to_beat`.
    """
    if len(shipment.options[0].rides) > 1:
        yield from _join_one_way_legs(chains, shipment, costs)
    cheapest_first = sorted(
        zip(shipment.departures, added, strict=True), key=lambda pair: costs.price_option(pair[0])
    )
    for size in chains.gaps.sizes:
        for option, without_moves in cheapest_first:
            for candidate in _find_vehicles_to_free(
                chains, shipment, costs, option, size, without_moves, to_beat
            ):
                yield candidate
                if candidate.seats >= shipment.passengers:
                    to_beat = min(to_beat, candidate.cost)
        if size >= shipment.passengers:
            return


def _join_one_way_legs(chains: Chains, shipment: Shipment, costs: FleetCosts) -> Iterator[Candidate]:
    """Put a round trip on a one-way leg whose vehicle can wait once its later jobs have moved."""
    gaps = chains.gaps
    for option in shipment.departures:
        for gap in np.flatnonzero(gaps.begin_after(option.legs[0]) & gaps.has_tail & gaps.movable):
            if (leg := gaps.days[gaps.vehicle[gap]].legs_ahead.get(option.legs[0][:3])) is None:
                continue
            start = (
                chains.price_tails(option, gaps.seats[gap]) + option.minutes_driven - option.legs[0].minutes
            )
            end = np.where(np.arange(len(start)) == gap, 0.0, np.inf)
            for cost, chain in islice(chains.search(start, end, gaps.movable), 1):
                if len(chain) > 1 and (freed := _free_vehicle(chains, chain, option, leg.load)):
                    seats = min(freed.seats, shipment.passengers)
                    cost = round(costs.minute_price * cost + costs.price_option(option, joins=True), 3)
                    shift = abs(option.depart - shipment.wanted)
                    yield Candidate(
                        cost, shift, option.depart, freed.vehicle, seats, option, True, freed.schedules
                    )


def _find_vehicles_to_free(
    chains: Chains,
    shipment: Shipment,
    costs: FleetCosts,
    option: Option,
    size: int,
    without_moves: Floats,
    to_beat: float,
) -> Iterator[Candidate]:
    """Find chains that free vehicles of that size for the option: as many as the party needs, none twice."""
    gaps, party = chains.gaps, shipment.passengers
    if (most := (to_beat - costs.price_option(option)) / costs.minute_price) < costs.quietness * option.legs[
        0
    ].minutes:
        return  # a quiet fleet has no need of a search that so seldom pays
    fetch, preference, big_enough = (
        gaps.fetch(option),
        costs.gap_prices / costs.minute_price,
        gaps.seats >= size,
    )
    end = np.where(big_enough & (gaps.free + fetch <= option.depart), fetch + preference, np.inf)
    if np.isinf(end).all():
        return
    start = chains.price_tails(option, size) + option.minutes_driven
    sharing = _find_shared_returns(gaps, option.legs[1], size - party) if len(option.legs) == 2 else {}
    for gap in sharing:
        start[gap] = chains.release_price[gap] + option.legs[0].minutes

    usable = np.ones(len(start), dtype=bool)
    for _ in range(-(-party // size)):
        direct = np.where(usable & big_enough, without_moves, np.inf)
        least = direct.min()
        taken = {int(gaps.vehicle[direct.argmin()])} if np.isfinite(least) else set()
        for cost, chain in islice(chains.search(start, end, usable), CHAINS_TRIED):
            if len(chain) == 1 or cost > most or cost - preference[chain[-1]] >= least:
                break
            freed = _free_vehicle(chains, chain, option, sharing.get(chain[0], 0))
            # Jobs move to admit a request or to save driving, never for balance alone.
            if freed and freed.added_minutes < least:
                cost = round(costs.minute_price * cost + costs.price_option(option), 3)
                shift, seats = abs(option.depart - shipment.wanted), freed.seats
                yield Candidate(
                    cost, shift, option.depart, freed.vehicle, seats, option, schedules=freed.schedules
                )
                taken = {vehicle for vehicle, _ in freed.schedules}
                break
        if not taken:
            return
        for vehicle in taken:
            usable &= gaps.vehicle != vehicle


def _find_shared_returns(gaps: Gaps, back: Leg, most: int) -> dict[int, int]:
    """Find the gaps whose tail begins with the very leg that a round trip would return on, with its load."""
    legs = {
        int(gap): gaps.days[gaps.vehicle[gap]].legs_ahead.get(back[:3])
        for gap in np.flatnonzero(gaps.due == back.depart)
    }
    return {gap: leg.load for gap, leg in legs.items() if leg and leg.load <= most}


def _free_vehicle(chains: Chains, chain: list[int], option: Option, others: int) -> _FreedVehicle | None:
    """Follow the chain, and seat as many of the party as fit beside so many `others`."""
    gaps = chains.gaps
    if (followed := chains.follow(chain)) is None:
        return None
    carrier, schedules = followed
    seats = schedules[carrier].vehicle.seats - others
    aboard = option.for_party(min(seats, option.rides[0].passengers))
    if not seats or (loaded := insert(schedules[carrier], aboard, gaps.now, gaps.leeway)) is None:
        return None
    schedules[carrier] = loaded
    added = sum(measure_change(gaps.schedules[i], after).driving for i, after in schedules.items())
    return _FreedVehicle(carrier, seats, tuple(schedules.items()), added)


def save_driving(plan: Plan, earlier: Plan, period: Period, left_out: frozenset[str]) -> Plan:
    """After jobs have gone from the `earlier` plan, make the moves that now save empty driving."""
    for _ in range(CHAINS_TRIED):
        schedules = _find_saving(Chains(Gaps(plan, period, left_out=left_out)), plan.changed_since(earlier))
        if not schedules:
            break
        plan = plan.with_schedules(schedules)
    return plan


def _find_saving(chains: Chains, changed: list[Schedule]) -> list[Schedule]:
    """Follow a closed chain through a changed schedule's gap that leaves less to drive."""
    gaps = chains.gaps
    for gap in np.flatnonzero(gaps.movable):
        if gaps.schedules[gaps.vehicle[gap]] not in changed:
            continue
        start = np.where(np.arange(len(gaps.at)) == gap, 0.0, np.inf)
        promising = (gaps.free <= chains.latest[gaps.at, gap]) & (gaps.tail_load[gap] <= gaps.seats)
        end = np.where(promising, gaps.onward[gaps.at, gap] + chains.release_price[gap], np.inf)
        for cost, chain in islice(chains.search(start, end, gaps.movable), CHAINS_TRIED):
            if cost < 0 and (followed := chains.follow(chain)):
                after = followed[1]
                if sum(measure_change(gaps.schedules[i], one).driving for i, one in after.items()) < 0:
                    return list(after.values())
    return []
