"""The limit on search. It counts work and never time, so the same input gives the same plan.

Wherever work is counted, a search may also pause for other threads.
"""

from dataclasses import dataclass

from core.planning.schedule.plan import Plan
from core.time_slices import yield_slice

# In units of the work that one more vehicle adds to a search of the fleet
SEARCH = 60  # one search of the fleet, besides its vehicles
INSERTION = 12  # trying one vehicle at one time

FOR_A_REQUEST = 2500
FOR_A_DISRUPTION = 3000
FOR_NEW_ROADS = 12000  # or a new config, or more capacity: they concern every day that is booked


def has_large_fleet(plan: Plan) -> bool:
    """Tell whether a request's budget cannot even try each vehicle once.

    Ejecting riders then seldom succeeds. So it is tried only to avoid a refusal, not for a better answer.
    """
    return INSERTION * len(plan.pool) > FOR_A_REQUEST


@dataclass
class Budget:
    """What one action may still spend. When it has run out, every ride gets one plain search and no more."""

    work: int

    def __bool__(self) -> bool:
        return self.work > 0

    def spend_search(self, plan: Plan) -> None:
        self.work -= SEARCH + len(plan.schedules)
        yield_slice()

    def spend_insertion(self, count: int = 1) -> None:
        self.work -= INSERTION * count
        yield_slice()
