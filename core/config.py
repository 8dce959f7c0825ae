"""The site: stations, travel times, vehicles, service rules and costs.

A time of day is held as minutes after midnight, and a weekday as 0 (Monday) to 6.
"""

from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import BaseModel, BeforeValidator, ConfigDict

from core.roads import Roads

TimeOfDay = Annotated[int, BeforeValidator(lambda text: int(text[:2]) * 60 + int(text[3:]))]
Period = tuple[TimeOfDay, TimeOfDay]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Telegram(Section):
    admins: tuple[int, ...] = ()
    api_url: str = "https://api.telegram.org"
    proxy: str | None = None
    webhook_url: str | None = None
    listen: str | None = None
    messages_per_second: int = 30
    chat_messages_per_second: int = 1


class Service(Section):
    opens: TimeOfDay
    closes: TimeOfDay
    slot_minutes: int = 5
    window_minutes: int = 10
    notice_minutes: int = 5
    freeze_minutes: int = 10
    policy: Literal["fleet", "priority"] = "fleet"
    days: tuple[int, ...] = (0, 1, 2, 3, 4, 5, 6)
    closed_dates: tuple[date, ...] = ()
    horizon_days: int = 14
    release_after_minutes: int | None = None
    driver_reminder_minutes: int = 10
    rider_reminder_minutes: int = 10

    def whole_slots(self, minutes: int) -> int:
        """A duration, rounded up to whole slots."""
        return -(-minutes // self.slot_minutes) * self.slot_minutes

    def slots(self, first: int, last: int) -> range:
        """The departure times from `first` to `last`, both included, within the service hours."""
        start = self.opens + self.whole_slots(max(first - self.opens, 0))
        return range(start, min(last, self.closes) + 1, self.slot_minutes)


class Costs(Section):
    balance: float = 3
    over_cap: float = 40
    reposition: float = 30
    shift: float = 2
    early: float | None = None
    late: float | None = None
    pooling: float = -5
    round_trip_vehicle: float = 1000
    balance_by: Literal["trips", "minutes"] = "trips"


class Limits(Section):
    party: int = 20
    open_bookings: int = 30
    messages_per_minute: int = 60
    invite_days: int = 7


class Station(Section):
    name: str
    minutes_to: dict[str, int] = {}
    aliases: tuple[str, ...] = ()
    formerly: str | None = None


class Vehicle(Section):
    name: str
    seats: int
    home: str
    daily_trips: int | None = None
    shift: Period | None = None
    breaks: tuple[Period, ...] = ()
    plate: str | None = None
    phone: str | None = None
    formerly: str | None = None


class Site(Section):
    timezone: str
    language: Literal["en", "fa"] = "en"
    database: str = "sqlite:///ridebot.db"
    telegram: Telegram = Telegram()
    service: Service
    costs: Costs = Costs()
    limits: Limits = Limits()
    stations: tuple[Station, ...]
    vehicles: tuple[Vehicle, ...]

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def fleet(self) -> dict[str, Vehicle]:
        return {vehicle.name: vehicle for vehicle in self.vehicles}

    @cached_property
    def roads(self) -> Roads:
        given = {
            (station.name, other): self.service.whole_slots(minutes)
            for station in self.stations
            for other, minutes in station.minutes_to.items()
        }
        return Roads([station.name for station in self.stations], given)

    def serves(self, day: date) -> bool:
        return day.weekday() in self.service.days and day not in self.service.closed_dates

    def day_of(self, instant: datetime) -> date:
        return instant.astimezone(self.zone).date()

    def instant(self, day: date, minute: int) -> datetime:
        """Minutes count on from the day's opening, so a clock change never stretches a drive."""
        return self._opening(day) + timedelta(minutes=minute - self.service.opens)

    def minute(self, day: date, instant: datetime) -> int:
        """The inverse of `instant`, rounded up: a minute that has begun is past."""
        return self.service.opens - (self._opening(day) - instant) // timedelta(minutes=1)

    def _opening(self, day: date) -> datetime:
        return datetime.combine(day, time(*divmod(self.service.opens, 60)), self.zone).astimezone(UTC)
