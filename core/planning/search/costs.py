"""What a candidate costs under each policy."""

from functools import cached_property

import numpy as np

from core.planning.schedule.plan import Plan
from core.planning.schedule.schedule import Schedule
from core.planning.search.crowding import expect_busy_share
from core.planning.search.gaps import Floats, Gaps
from core.planning.search.insertion import measure_change
from core.planning.search.shipment import Option, Shipment
from core.planning.search.workday import USUAL_CAP, get_workday
from core.site.clock import Period
from core.site.config import Costs

SPARE_FOR = 20  # minutes that a vehicle must be free to count as spare
CHANGE = 100  # a minute by which an earlier promise is missed or moved; under both policies it comes first


def _price_shift(costs: Costs, minutes: int) -> float:
    weight = costs.early if minutes < 0 else costs.late
    return (costs.shift if weight is None else weight) * abs(minutes)


def find_day(plan: Plan, shipment: Shipment) -> Period:
    calendar = plan.site.calendar
    return calendar.hours(calendar.service_day(shipment.options[0].depart))


class PriorityCosts:
    """The cost terms of the paper's model. docs/scheduling.md lists them."""

    def __init__(self, plan: Plan, gaps: Gaps, shipment: Shipment) -> None:
        self._wanted, self._day = shipment.wanted, find_day(plan, shipment)
        self._costs = costs = plan.site.costs
        self._window = max(plan.site.service.window_minutes, 1)
        self.pooling = costs.pooling
        work = np.array([self._price_day(schedule) for schedule in gaps.schedules])
        fetched = gaps.at != plan.roads.index[shipment.options[0].legs[0].origin]
        self.gap_prices: Floats = work[gaps.vehicle] + costs.reposition * fetched
        self.minute_price = 0.0

    def _price_day(self, schedule: Schedule) -> float:
        work, over_cap, _ = get_workday(schedule, self._day).workload
        return float(work + over_cap)

    def price_option(self, option: Option) -> float:
        round_trip = self._costs.round_trip_vehicle if len(option.rides) > 1 else 0
        shift = _price_shift(self._costs, option.depart - self._wanted) / self._window
        return round_trip + shift + CHANGE * option.change

    def estimate_sharing(self, option: Option, added: int) -> float:
        return self.price_option(option)

    def price_sharing(self, before: Schedule, after: Schedule, option: Option, joins: bool) -> float:
        if joins:
            return self.price_option(option)
        fetched = any(job.depart == option.depart and job.approach for job in after.jobs)
        return self.price_option(option) + self._price_day(before) + self._costs.reposition * fetched


class FleetCosts:
    """What a candidate really adds to the day, in minutes of driving.

    The weights turn `[costs]` into that unit. They trade rides served against shift, empty driving and
    balance; docs/scheduling.md says what each does.
    """

    SHIFT = 0.33
    QUIET = 0.45  # what is added to that when the whole fleet is free
    QUIET_WITH_STOPS = 3.2  # there is then nearly always some car to join at another time
    QUIET_POWER = 5  # how quickly that fades as the fleet fills
    BALANCE = 2.2  # it fades as the fleet fills
    OVER_CAP = 0.01
    CROWDING = 1.6  # a minute of a vehicle's time when the whole fleet is taken
    STEEPNESS = 3  # the power of the fleet's busy share by which that price rises
    PEAK_DRIVING = 3  # how much dearer driving is then
    LAST_SPARE = 18  # fetching the only spare vehicle of a station
    HOMEWARD = 0.4  # a minute more to drive home, at closing time
    SPARE_SEAT = 0.25
    ABOARD = 0.2  # a minute more aboard, for one ride
    WAITING = 0.3  # a minute at a stop with riders aboard

    pooling = 0.0  # a shared leg adds no driving, which is reward enough

    def __init__(self, plan: Plan, gaps: Gaps, shipment: Shipment) -> None:
        site = plan.site
        self._gaps, self._shipment, self._costs = gaps, shipment, site.costs
        self._day, self._slot = find_day(plan, shipment), site.service.slot_minutes
        # Steep, because a vehicle's time is worth something only where the fleet nearly runs out.
        scarcity = plan.compute_once(expect_busy_share, gaps.period) ** self.STEEPNESS
        self._crowding_by: list[float] = [0.0, *(self.CROWDING * self._slot * scarcity).cumsum().tolist()]
        first = min(self._find_slot(shipment.options[0].depart), len(scarcity) - 1)
        self._peak = float(scarcity[first : first + len(shipment.departures)].mean())
        self.minute_price = 1 + self.PEAK_DRIVING * self._peak
        self.quietness: float = (1 - self._peak) ** self.QUIET_POWER
        quiet = self.QUIET_WITH_STOPS if site.service.detour else self.QUIET
        self._shift_price = self.SHIFT + quiet * self.quietness

    def _find_slot(self, minute: int) -> int:
        return min(max(minute - self._gaps.period[0], 0) // self._slot, len(self._crowding_by) - 1)

    @classmethod
    def price_work(cls, gaps: Gaps, day: Period) -> Floats:
        """Price each vehicle's work against its cap, so that twice the cap gets twice the trips."""
        done, over_cap, cap = gaps.read_workloads(day)
        return np.asarray((cls.BALANCE * done + cls.OVER_CAP * over_cap) * USUAL_CAP / np.maximum(cap, 1))

    @cached_property
    def gap_prices(self) -> Floats:
        gaps = self._gaps
        spare_seats = np.maximum(gaps.seats - max(self._shipment.passengers, gaps.sizes[0]), 0)
        work = self.price_work(gaps, self._day)
        balance: Floats = (1 - self._peak) * (work - work.mean())[gaps.vehicle]
        seats: Floats = self.SPARE_SEAT * spare_seats
        return balance + self._price_homeward(gaps) + self._price_last_spare(gaps) + seats

    def _price_homeward(self, gaps: Gaps) -> Floats:
        """Price a longer drive home. The later it is, the likelier that this job is the day's last."""
        opens, closes = self._day
        travel, final = (
            gaps.times.bounds(closes),
            gaps.roads.index[self._shipment.options[0].legs[-1].destination],
        )
        farther = travel[final, gaps.home] - travel[gaps.at, gaps.home]
        lateness = max(self._shipment.wanted - opens, 0) / (closes - opens)
        return np.where(gaps.has_tail, 0, self.HOMEWARD * lateness**3 * farther)

    def _price_last_spare(self, gaps: Gaps) -> Floats:
        """Price taking a station's last free vehicle, which a request at short notice may need."""
        wanted = self._shipment.wanted
        spare = (gaps.free <= wanted) & (gaps.due >= wanted + SPARE_FOR)
        spares = np.maximum(np.bincount(gaps.at[spare], minlength=len(gaps.roads.stations)), 1)
        fetched = gaps.at != gaps.roads.index[self._shipment.options[0].legs[0].origin]
        return np.where(fetched, self.LAST_SPARE / spares[gaps.at], 0)

    def _price_time(self, option: Option) -> float:
        shift = _price_shift(self._costs, option.depart - self._shipment.wanted)
        return self._shift_price * shift + CHANGE * option.change

    def _price_crowding(self, start: int, end: int) -> float:
        return self._crowding_by[self._find_slot(end)] - self._crowding_by[self._find_slot(start)]

    def price_option(self, option: Option, joins: bool = False) -> float:
        """Price the option's time. One that `joins` a leg uses the vehicle only after that leg."""
        start = option.legs[0].arrive if joins else option.depart
        return self._price_time(option) + self._price_crowding(start, option.free)

    def _price_busy_minute(self, option: Option) -> float:
        """Price one minute of a vehicle's time, as the mean over the option's own minutes."""
        return self._price_crowding(option.depart, option.free) / (option.free - option.depart)

    def estimate_sharing(self, option: Option, added: int) -> float:
        minute_price = self.minute_price + self._price_busy_minute(option)
        return self._price_time(option) + minute_price * added + self.ABOARD * option.longer

    def price_sharing(self, before: Schedule, after: Schedule, option: Option, joins: bool) -> float:
        driving, waiting, aboard = measure_change(before, after)
        stays = option.legs[-1].arrive - option.depart - option.minutes_driven - option.longer
        return (
            self.estimate_sharing(option, driving)
            + self.minute_price * self.WAITING * max(waiting - stays, 0)
            + self._price_busy_minute(option) * waiting
            + self.ABOARD * aboard
        )


PolicyCosts = PriorityCosts | FleetCosts
