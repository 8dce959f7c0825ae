"""A run in figures."""

from collections import Counter
from dataclasses import dataclass
from statistics import fmean, median, pstdev

from core.planning.duty import Duty
from core.planning.model import Leg, Part
from core.simulation.replay import Run


@dataclass(frozen=True)
class Figures:
    """Minutes and moves are for each accepted ride. Driving includes each vehicle's drive home."""

    accepted: int
    refused: int
    shift_minutes: float
    driven_minutes: float
    empty_minutes: float
    shared_share: float
    legs_stdev: float
    moves: float
    decide_ms_median: float
    decide_ms_p99: float

    @property
    def accepted_share(self) -> float:
        return self.accepted / (self.accepted + self.refused)

    def table(self) -> dict[str, str]:
        """Each figure under its heading."""
        return {
            "Accepted": f"{self.accepted:,} ({self.accepted_share:.2%})",
            "Refused": f"{self.refused:,}",
            "Shift, min a ride": f"{self.shift_minutes:.2f}",
            "Driven, min a ride": f"{self.driven_minutes:.2f}",
            "Empty, min a ride": f"{self.empty_minutes:.2f}",
            "Rides shared": f"{self.shared_share:.1%}",
            "Legs a vehicle, st. dev.": f"{self.legs_stdev:.2f}",
            "Jobs moved a ride": f"{self.moves:.2f}",
            "Decision, median ms": f"{self.decide_ms_median:.2f}",
            "Decision, p99 ms": f"{self.decide_ms_p99:.2f}",
        }


def measure(run: Run) -> Figures:
    duties = [duty for plan in run.plans.values() for duty in plan.duties.values()]
    legs = [leg for duty in duties for leg in duty.legs]
    homeward = sum(map(_minutes_home, duties))
    accepted = sum(answer.accepted for answer in run.answers)
    rides = max(accepted, 1)
    times = sorted(answer.decide_ms for answer in run.answers)
    return Figures(
        accepted=accepted,
        refused=len(run.answers) - accepted,
        shift_minutes=_shifts(run, legs).total() / rides,
        driven_minutes=(homeward + sum(leg.arrive - leg.depart for leg in legs)) / rides,
        empty_minutes=(homeward + sum(leg.arrive - leg.depart for leg in legs if not leg.seats)) / rides,
        shared_share=len(_sharing(legs)) / rides,
        legs_stdev=_legs_stdev(run),
        moves=sum(answer.moved for answer in run.answers) / rides,
        decide_ms_median=median(times),
        decide_ms_p99=times[int(0.99 * (len(times) - 1))],
    )


def _minutes_home(duty: Duty) -> int:
    return duty.site.roads.direct[duty.legs[-1].destination, duty.vehicle.home] if duty.legs else 0


def _shifts(run: Run, legs: list[Leg]) -> Counter[int]:
    """By booking. A split party counts by its farthest departure."""
    shifts: Counter[int] = Counter()
    for leg in legs:
        for booking in (seats.booking for seats in leg.seats if seats.part is Part.OUTBOUND):
            shifts[booking] = max(shifts[booking], abs(leg.depart - run.answers[booking].request.time))
    return shifts


def _sharing(legs: list[Leg]) -> set[int]:
    on_board = ({seats.booking for seats in leg.seats} for leg in legs)
    return {booking for bookings in on_board if len(bookings) > 1 for booking in bookings}


def _legs_stdev(run: Run) -> float:
    """Across the fleet, averaged over the days that have a request."""
    plans = (run.plans.get(day) for day in {answer.day for answer in run.answers})
    return fmean(pstdev(duty.trips for duty in plan.duties.values()) if plan else 0 for plan in plans)
