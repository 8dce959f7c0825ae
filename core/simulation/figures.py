"""A run in figures."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from math import ceil
from statistics import fmean, median, pstdev
from typing import NamedTuple

from core.planning.actions.repair import PUNCTUAL
from core.planning.schedule.model import OUTBOUND, Leg, Ride
from core.simulation.replay import Run

LEAVES_LATE, ARRIVES_LATE = f"Over {PUNCTUAL} min late leaving", f"Over {PUNCTUAL} min late arriving"


class Ridden(NamedTuple):
    """A ride as it really was."""

    ride: Ride
    depart: int
    arrive: int


@dataclass(frozen=True)
class Figures:
    """Minutes and moves are for each accepted ride. Driving includes each vehicle's drives home.

    `late_share` is of the departures, and `late_arrival_share` of the ways out. `promised_minutes` run from a
    promised departure to the latest arrival. All three are None for a run without hold-ups or traffic.
    """

    accepted: int
    refused: int
    shift_minutes: float
    detour_minutes: float
    driven_minutes: float
    empty_minutes: float
    shared_share: float
    legs_stdev: float
    moves: float
    decide_ms_median: float
    decide_ms_p99: float
    late_share: float | None = None
    late_arrival_share: float | None = None
    promised_minutes: float | None = None

    @property
    def accepted_share(self) -> float:
        return self.accepted / (self.accepted + self.refused)

    def table(self) -> dict[str, str]:
        """Return each figure under its heading."""
        late = {}
        if self.late_share is not None:
            late = {
                LEAVES_LATE: f"{self.late_share:.2%}",
                ARRIVES_LATE: f"{self.late_arrival_share:.2%}",
                "Promised, min a ride": f"{self.promised_minutes:.2f}",
            }
        return {
            "Accepted": f"{self.accepted:,} ({self.accepted_share:.2%})",
            "Refused": f"{self.refused:,}",
            **late,
            "Shift, min a ride": f"{self.shift_minutes:.2f}",
            "Extra aboard, min a ride": f"{self.detour_minutes:.2f}",
            "Driven, min a ride": f"{self.driven_minutes:.2f}",
            "Empty, min a ride": f"{self.empty_minutes:.2f}",
            "Rides shared": f"{self.shared_share:.1%}",
            "Legs a vehicle, st. dev.": f"{self.legs_stdev:.2f}",
            "Jobs moved a ride": f"{self.moves:.2f}",
            "Decision, median ms": f"{self.decide_ms_median:.2f}",
            "Decision, p99 ms": f"{self.decide_ms_p99:.2f}",
        }


def measure(run: Run) -> Figures:
    schedules, times = run.plan.schedules.values(), sorted(answer.decide_ms for answer in run.answers)
    legs = [leg for some in run.legs.values() for leg in some]
    homeward = sum(home.minutes for day in run.days for one in schedules if (home := one.drive_home(day)))
    accepted = sum(answer.accepted for answer in run.answers)
    rides, parts = max(accepted, 1), _group_by_part(legs)
    aboard = (
        max(
            r.arrive - r.depart - _find_real_minutes(run, r.ride.origin, r.ride.destination, r.depart)
            for r in part
        )
        for part in parts
    )
    figures = Figures(
        accepted=accepted,
        refused=len(run.answers) - accepted,
        shift_minutes=_measure_shifts(run).total() / rides,
        detour_minutes=sum(aboard) / rides,
        driven_minutes=(homeward + sum(_find_real_minutes(run, *leg[:3]) for leg in legs)) / rides,
        empty_minutes=(homeward + sum(_find_real_minutes(run, *leg[:3]) for leg in legs if not leg.rides))
        / rides,
        shared_share=len(_find_sharing(legs)) / rides,
        legs_stdev=fmean(pstdev(len(one.legs_on(day)) for one in schedules) for day in run.days),
        moves=sum(answer.moved for answer in run.answers) / rides,
        decide_ms_median=median(times),
        decide_ms_p99=times[ceil(0.99 * len(times)) - 1],
    )
    if not run.disturbed:
        return figures
    ways_out = [(part, _list_confirmed(run, part)) for part in parts if part[0].ride.part == OUTBOUND]
    late_arrivals = (
        max(r.arrive for r in part) - max(r.latest for r in told) > PUNCTUAL for part, told in ways_out
    )
    promised = (
        max(ride.latest for ride in told) - max(ride.departs for ride in told) for _, told in ways_out
    )
    return replace(
        figures,
        late_share=sum(_leaves_late(run, part) for part in parts) / max(len(parts), 1),
        late_arrival_share=sum(late_arrivals) / rides,
        promised_minutes=sum(promised) / rides,
    )


def _find_real_minutes(run: Run, origin: str, destination: str, sets_off: int) -> int:
    """Return the minutes of a direct drive on the real roads. Hold-ups do not count."""
    real = run.traffic and run.traffic.minutes(origin, destination, sets_off)
    return real or run.plan.roads.expected.minutes(origin, destination, sets_off)


def _group_by_part(legs: list[Leg]) -> list[list[Ridden]]:
    """Group the rides by booking and part, each group by departure."""
    ridden: dict[int, Ridden] = {}
    for leg in legs:
        for ride in leg.rides:
            ridden[ride.id] = Ridden(
                ride, ridden[ride.id].depart if ride.id in ridden else leg.depart, leg.arrive
            )
    parts = defaultdict(list)
    for one in sorted(ridden.values(), key=lambda one: one.depart):
        parts[one.ride.booking, one.ride.part].append(one)
    return list(parts.values())


def _measure_shifts(run: Run) -> Counter[int]:
    """Measure each booking's minutes from the time asked. A split party counts by its farthest."""
    shifts: Counter[int] = Counter()
    for answer in run.answers:
        for ride in (ride for ride in answer.rides if ride.part == OUTBOUND):
            shifts[ride.booking] = max(shifts[ride.booking], abs(ride.departs - answer.request.time))
    return shifts


def _list_confirmed(run: Run, part: list[Ridden]) -> list[Ride]:
    return [ride for ride in run.answers[part[0].ride.booking].rides if ride.part == part[0].ride.part]


def _leaves_late(run: Run, part: list[Ridden]) -> bool:
    """Tell whether the part left late. A split party counts by its first and its last departure."""
    promised = [ride.departs for ride in _list_confirmed(run, part)]
    return max(part[0].depart - min(promised), part[-1].depart - max(promised)) > PUNCTUAL


def _find_sharing(legs: list[Leg]) -> set[int]:
    on_board = ({ride.booking for ride in leg.rides} for leg in legs)
    return {booking for bookings in on_board if len(bookings) > 1 for booking in bookings}
