"""How many cars does a list of requests need?"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from core.planning.actions.alternatives import Cause, explain_refusal
from core.planning.schedule.plan import Plan
from core.simulation.figures import Figures, measure
from core.simulation.policy import Policy
from core.simulation.replay import Answer, Run, replay
from core.simulation.requests import RequestRow
from core.simulation.variants import with_fleet_of
from core.site.config import Site


@dataclass(frozen=True)
class Sweep:
    """`target` is a percentage of the requests, and `tried` is by fleet size, smallest first."""

    policy: Policy
    target: float
    present: int
    tried: dict[int, Figures]
    left_out: int  # requests outside the service days or hours, which no fleet could serve

    @property
    def needed(self) -> int | None:
        return next(
            (cars for cars, figures in self.tried.items() if _meets_target(figures, self.target)), None
        )

    def answer(self) -> str:
        present = (
            f"The present fleet of {self.present} accepts {self.tried[self.present].accepted_share:.1%}."
        )
        if self.needed is None:
            best = max(figures.accepted_share for figures in self.tried.values())
            return (
                f"No fleet of this mix accepts {self.target:g}% of these requests under {self.policy}: "
                f"more cars stop helping at {best:.1%}. {present}"
            )
        cars = "1 car" if self.needed == 1 else f"{self.needed} cars"
        return f"You need {cars} to accept {self.target:g}% of these requests under {self.policy}. {present}"


Replayer = Callable[[Site, Sequence[RequestRow], Policy], Run]


def sweep_fleet(present: Run, target: float, play: Replayer = replay) -> Sweep:
    """Find the smallest fleet that meets the target, by doubling and then bisecting. Each try is a replay."""
    site, size = present.site, len(present.site.vehicles)
    idle = Plan.empty(site, present.plan.roads)
    rows = [answer.row for answer in present.answers if answer.accepted or _is_in_service(idle, answer)]
    rows = rows or [answer.row for answer in present.answers]
    left_out = len(present.answers) - len(rows)
    tried = {} if left_out else {size: measure(present)}

    def try_fleet(cars: int) -> Figures:
        if cars not in tried:
            tried[cars] = measure(play(with_fleet_of(site, cars), rows, present.policy))
        return tried[cars]

    try_fleet(max(size // 2, 1))  # so that the curve also shows what fewer cars would do
    # Until the largest party can be seated, a doubling that admits nobody proves nothing.
    seats_anyone = max(row.passengers for row in rows) / min(vehicle.seats for vehicle in site.vehicles)
    too_few, enough = 0, size
    while not _meets_target(try_fleet(enough), target):
        if too_few >= seats_anyone and try_fleet(enough).accepted <= try_fleet(too_few).accepted:
            return Sweep(present.policy, target, size, dict(sorted(tried.items())), left_out)
        too_few, enough = enough, 2 * enough
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if _meets_target(try_fleet(middle), target) else (middle, enough)
    return Sweep(present.policy, target, size, dict(sorted(tried.items())), left_out)


def _is_in_service(idle: Plan, answer: Answer) -> bool:
    cause = explain_refusal(idle.at(answer.booked), answer.request)
    return idle.site.service.serves(answer.day) and cause not in (Cause.TOO_SOON, Cause.OUTSIDE_HOURS)


def _meets_target(figures: Figures, target: float) -> bool:
    return 100 * figures.accepted >= target * (figures.accepted + figures.refused)
