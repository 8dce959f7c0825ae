"""How the vehicles' time is divided. The workbook states this rule: change the two together."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TypeVar

from core.dispatch.account_driving import Drive
from core.planning.schedule.model import Ride

Payer = TypeVar("Payer")


def divide_minutes(minutes: int, weights: Mapping[Payer, int]) -> dict[Payer, int]:
    """Divide the minutes by weight, into whole minutes that add up.

    Those left over go to the largest remainders and, among equal ones, to the first.
    """
    if len(weights) == 1:
        return dict.fromkeys(weights, minutes)
    whole = sum(weights.values())
    shares = {payer: minutes * weight // whole for payer, weight in weights.items()}
    by_remainder = sorted(weights, key=lambda payer: -(minutes * weights[payer] % whole))
    for payer in by_remainder[: minutes - sum(shares.values())]:
        shares[payer] += 1
    return shares


def count_ride_minutes(drives: Iterable[Drive]) -> tuple[Counter[Ride], Counter[Ride]]:
    """Count each ride's minutes of driving and of waiting, shared out by the number of people."""
    driving, waiting = Counter[Ride](), Counter[Ride]()
    for drive in drives:
        aboard = {ride: ride.passengers for ride in sorted(drive.leg.rides, key=lambda ride: ride.booking)}
        if drive.waiting:
            awaited = {
                ride: people for ride, people in aboard.items() if ride.awaited and ride not in driving
            }
            waiting.update(divide_minutes(drive.waiting, awaited or aboard))
        if aboard:
            for ride, minutes in divide_minutes(drive.leg.minutes, aboard).items():
                driving[ride] = driving.get(ride, 0) + minutes
    return driving, waiting


def share_out(amount: int, driving: Mapping[str | None, int]) -> dict[str | None, int]:
    """Divide empty time or idle cost by the departments' driving, since the planner chooses the car."""
    return divide_minutes(amount, driving if any(driving.values()) else {None: 1}) if amount else {}
