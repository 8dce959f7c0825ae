"""What a ride asks of its vehicle, whoever else is aboard. In numbers, so that a fleet's make one table."""

from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

from core.planning.model import Job, Ride
from core.site.clock import NEVER
from core.site.roads import Roads

Number = TypeVar("Number")


class Claim(NamedTuple, Generic[Number]):
    """Of one ride, or a column for each field. The ride is over by `until`, and not before `soonest`."""

    origin: Number
    pickup_by: Number
    departs: Number
    destination: Number
    drop_by: Number
    soonest: Number
    until: Number
    passengers: Number
    booking: Number

    @property
    def calls(self) -> tuple[tuple[Number, Number, Number], ...]:
        """To be at a station by one minute, and not to leave it before another."""
        return (self.origin, self.pickup_by, self.departs), (self.destination, self.drop_by, self.soonest)


def claims_of(roads: Roads, rides: Iterable[Ride], late: int = 0) -> list[Claim[int]]:
    """They come in the order of boarding, and may be that `late`. A stay holds the vehicle too."""
    claims, ends = [], dict[int, int]()
    for booking, _, passengers, origin, destination, departs, latest, awaited, _ in rides:
        there = min(ends.get(booking, departs), departs) if awaited else departs
        ends[booking], soonest = latest, departs + roads.fastest[origin, destination]
        pickup, drop = (
            (roads.index[origin], there + late, departs),
            (roads.index[destination], latest + late, soonest),
        )
        claims.append(Claim(*pickup, *drop, latest + late, passengers, booking))
    return claims


def claims_on(roads: Roads, job: Job) -> list[Claim[int]]:
    """A job that is under way goes by its driver's reports, so its promises rule nothing out."""
    if job.under_way:
        return [Claim(0, NEVER, 0, 0, NEVER, 0, max(job.end, *(ride.latest for ride in job.rides)), 0, 0)]
    return claims_of(roads, job.rides, max(job.lateness.values(), default=0))
