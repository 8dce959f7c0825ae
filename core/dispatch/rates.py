"""What the vehicles cost. Each change is recorded with its first day, so past charges stay as they were."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from sqlmodel import col, select

from core.office.office import Office
from core.site.config import Vehicle
from storage.tables import RateRow


class Rates(NamedTuple):
    per_km: float = 0
    per_hour: float = 0
    per_day: float = 0

    @classmethod
    def of(cls, vehicle: Vehicle) -> "Rates":
        return cls(vehicle.rate_per_km, vehicle.rate_per_hour, vehicle.rate_per_day)

    def charge(self, km: float, minutes: int) -> int:
        """Return the cost of one day's work, in hundredths."""
        return round(100 * (self.per_km * km + self.per_hour * minutes / 60 + self.per_day))


RateHistory = dict[date, Rates]  # by the day from which they hold, in order


def read_rates(office: Office) -> dict[str, RateHistory]:
    """Read each vehicle's rates. Those of the config that are not yet recorded hold from today."""
    found = _read_recorded(office)
    for vehicle in office.staffing.configured.vehicles:
        if Rates.of(vehicle) != pick(found[vehicle.name], date.max):
            found[vehicle.name][office.today] = Rates.of(vehicle)
    return found


def _read_recorded(office: Office) -> dict[str, RateHistory]:
    found: dict[str, RateHistory] = defaultdict(dict)
    for row in office.session.exec(select(RateRow).order_by(col(RateRow.id))):
        earlier = {since: rates for since, rates in found[row.vehicle].items() if since < row.since}
        found[row.vehicle] = earlier | {row.since: Rates(row.per_km, row.per_hour, row.per_day)}
    return found


def pick(rates: RateHistory, day: date) -> Rates:
    """Return those of that day. A vehicle's first rates hold for the days before them too."""
    since = max((since for since in rates if since <= day), default=min(rates, default=None))
    return rates[since] if since else Rates()


def find_rates(office: Office, vehicle: str, day: date) -> Rates:
    return pick(read_rates(office)[vehicle], day)


def record(office: Office, vehicle: str, rates: Rates, since: date) -> None:
    office.add(RateRow(vehicle=vehicle, since=since, **rates._asdict()))


def record_configured(office: Office) -> None:
    recorded = _read_recorded(office)
    for vehicle in office.staffing.configured.vehicles:
        if Rates.of(vehicle) != pick(recorded[vehicle.name], date.max):
            record(office, vehicle.name, Rates.of(vehicle), office.today)
