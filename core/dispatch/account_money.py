"""What a vehicle cost in a period, and who pays. The workbook states this rule: change the two together."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date

from sqlmodel import select

from core.dispatch import rates
from core.dispatch.account_driving import Drive
from core.dispatch.account_rides import Line
from core.dispatch.account_rule import divide_minutes
from core.office.office import Office
from core.site.config import Site
from storage.tables import Hire


@dataclass
class Bill:
    """Money is in hundredths. `idle` is the cost of the days on which the vehicle carried nobody."""

    km: float = 0
    unmeasured: int = 0  # drives whose distance is estimated, or not known
    idle: int = 0
    charges: Counter[int] = field(default_factory=Counter)  # by a ride's place among the lines


def list_hired_days(office: Office, first: date, last: date) -> dict[str, set[date]]:
    days = defaultdict[str, set[date]](set)
    for hire in office.session.exec(select(Hire).where(Hire.last_day >= first)):
        days[hire.vehicle] |= {day for day in map(date.fromisoformat, hire.days) if first <= day <= last}
    return days


def make_bill(
    site: Site, costs: rates.RateHistory, drives: list[Drive], lines: list[Line], hired: Collection[date]
) -> Bill:
    """Divide each day's cost among that day's rides, by their minutes. A hired day is paid even if idle."""
    bill, km, minutes = Bill(), dict.fromkeys(hired, 0.0), Counter[date]()
    for drive in drives:
        distance = site.kilometres.get(drive.leg[:2])
        km[drive.day] = km.get(drive.day, 0) + (distance or 0)
        minutes[drive.day] += drive.driving + drive.waiting
        bill.unmeasured += drive.leg[:2] not in site.given_kilometres
    weights: dict[date, dict[int, int]] = defaultdict(dict)
    for place, line in enumerate(lines):
        weights[line.day][place] = line.driving + line.waiting
    for day, driven in km.items():
        cost = rates.pick(costs, day).charge(driven, minutes[day])
        bill.km += driven
        if any(weights[day].values()):
            bill.charges.update(divide_minutes(cost, weights[day]))
        else:
            bill.idle += cost
    return bill
