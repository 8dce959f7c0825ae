"""How the vehicles' time is divided. The workbook states this rule: change the two together."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TypeVar

from core.dispatch.account_driving import Drive
from core.planning.schedule.model import Ride

Payer = TypeVar("Payer")


def divided(minutes: int, weights: Mapping[Payer, int]) -> dict[Payer, int]:
    """In whole minutes that add up. The odd ones go to the largest remainders; among equals, to the first."""
    if len(weights) == 1:
        return dict.fromkeys(weights, minutes)
    whole = sum(weights.values())
    shares = {payer: minutes * weight // whole for payer, weight in weights.items()}
    by_remainder = sorted(weights, key=lambda payer: -(minutes * weights[payer] % whole))
    for payer in by_remainder[: minutes - sum(shares.values())]:
        shares[payer] += 1
    return shares


def time_of_rides(drives: Iterable[Drive]) -> tuple[Counter[Ride], Counter[Ride]]:
    """Each ride's minutes of driving and of waiting, divided by the number of people."""
    driving, waiting = Counter[Ride](), Counter[Ride]()
    for drive in drives:
        aboard = {ride: ride.passengers for ride in sorted(drive.leg.rides, key=lambda ride: ride.booking)}
        if drive.waiting:
            awaited = {
                ride: people for ride, people in aboard.items() if ride.awaited and ride not in driving
            }
            waiting.update(divided(drive.waiting, awaited or aboard))
        if aboard:
            for ride, minutes in divided(drive.leg.minutes, aboard).items():
                driving[ride] = driving.get(ride, 0) + minutes
    return driving, waiting


def share_out(amount: int, driving: Mapping[str | None, int]) -> dict[str | None, int]:
    """Divide empty time or idle cost by the departments' driving, since the planner chooses the car."""
    return divided(amount, driving if any(driving.values()) else {None: 1}) if amount else {}
