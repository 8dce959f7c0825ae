"""The site: stations, travel times, vehicles, service rules and costs.

A time of day is held as minutes after midnight, and a weekday as 0 (Monday) to 6.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_core import PydanticCustomError

from core import config_values as read
from core.config_values import (
    Cost,
    Count,
    Date,
    Many,
    Minutes,
    Name,
    Period,
    Reward,
    TimeOfDay,
    TravelMinutes,
    UserId,
    Weekdays,
    between,
    one_of,
    shown,
)
from core.roads import Roads
from core.text import fold

MOST_STATIONS = 200
NO_TRAVEL_TIME = "no_travel_time"


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", hide_input_in_errors=True)


class Telegram(Section):
    admins: Annotated[tuple[UserId, ...], Many] = ()
    api_url: Annotated[str, BeforeValidator(read.api_url)] = "https://api.telegram.org"
    proxy: Annotated[str, BeforeValidator(read.proxy_url)] | None = None
    webhook_url: Annotated[str, BeforeValidator(read.webhook_url)] | None = None
    listen: Annotated[str, BeforeValidator(read.host_and_port)] | None = Field(None, validate_default=True)
    messages_per_second: Count = 30
    chat_messages_per_second: Count = 1

    @field_validator("listen")
    @classmethod
    def _webhook_is_heard(cls, listen: str | None, info: ValidationInfo) -> str | None:
        if info.data.get("webhook_url") and not listen:
            raise ValueError('webhook_url needs an address to listen on; add listen = "127.0.0.1:8080"')
        return listen


class Service(Section):
    opens: TimeOfDay
    closes: TimeOfDay
    slot_minutes: Annotated[int, between(1, 60)] = 5
    window_minutes: Annotated[int, between(0, 240)] = 10
    notice_minutes: Minutes = 5
    freeze_minutes: Minutes = 10
    policy: Annotated[Literal["fleet", "priority"], one_of("fleet", "priority")] = "fleet"
    days: Weekdays = (0, 1, 2, 3, 4, 5, 6)
    closed_dates: Annotated[tuple[Date, ...], Many] = ()
    horizon_days: Annotated[int, between(0, 366)] = 14
    release_after_minutes: Minutes | None = None
    driver_reminder_minutes: Minutes = 10
    rider_reminder_minutes: Minutes = 10

    @field_validator("closes")
    @classmethod
    def _closes_after_opening(cls, closes: int, info: ValidationInfo) -> int:
        if closes <= info.data.get("opens", -1):
            raise ValueError('this is not after opens; write a later time of the same day, up to "24:00"')
        return closes

    def whole_slots(self, minutes: int) -> int:
        """A duration, rounded up to whole slots."""
        return -(-minutes // self.slot_minutes) * self.slot_minutes

    def slots(self, first: int, last: int) -> range:
        """The departure times from `first` to `last`, both included, within the service hours."""
        start = self.opens + self.whole_slots(max(first - self.opens, 0))
        return range(start, min(last, self.closes) + 1, self.slot_minutes)


class Costs(Section):
    balance: Cost = 3
    over_cap: Cost = 40
    reposition: Cost = 30
    shift: Cost = 2
    early: Cost | None = None
    late: Cost | None = None
    pooling: Reward = -5
    round_trip_vehicle: Cost = 1000
    balance_by: Annotated[Literal["trips", "minutes"], one_of("trips", "minutes")] = "trips"


class Limits(Section):
    party: Annotated[int, between(1, 1000)] = 20
    open_bookings: Count = 30
    messages_per_minute: Count = 60
    invite_days: Annotated[int, between(1, 3650)] = 7


class Station(Section):
    name: Name
    minutes_to: dict[str, TravelMinutes] = {}
    aliases: Annotated[tuple[Name, ...], Many] = ()
    formerly: Name | None = None


class Vehicle(Section):
    name: Name
    seats: Annotated[int, between(1, 1000)]
    home: Name
    daily_trips: Annotated[int, between(0, 1000)] | None = None
    shift: Period | None = None
    breaks: Annotated[tuple[Period, ...], Many] = ()
    plate: Name | None = None
    phone: Name | None = None
    formerly: Name | None = None


class Site(Section):
    timezone: Annotated[str, BeforeValidator(read.time_zone)]
    language: Annotated[Literal["en", "fa"], one_of("en", "fa")] = "en"
    database: Annotated[str, BeforeValidator(read.database_url)] = "sqlite:///ridebot.db"
    telegram: Telegram = Telegram()
    service: Service
    costs: Costs = Costs()
    limits: Limits = Limits()
    stations: tuple[Station, ...]
    vehicles: tuple[Vehicle, ...]

    @model_validator(mode="wrap")
    @classmethod
    def _check_references(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """References are checked on the raw tables, so that one bad value hides no other problem."""
        if not isinstance(data, dict):
            return validate(data)
        data = data | {key: _copies(data[key]) for key in ("stations", "vehicles") if key in data}
        errors: list[Any] = list(_link(data.get("stations"), data.get("vehicles")))
        try:
            site = validate(data)
        except ValidationError as error:
            errors = [*error.errors(), *errors]
        if errors:
            raise ValidationError.from_exception_data(cls.__name__, errors, hide_input=True)
        return site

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


# The references between tables. All below works on tables whose values are not yet checked.

RawTable = dict[str, Any]


class StationNames:
    """Finds a station by its name, an alias or its former name, in any case or letter form."""

    def __init__(self, stations: Iterable[RawTable]) -> None:
        named = [(name, station) for station in stations if (name := _name(station.get("name")))]
        self.spellings = {fold(label): name for name, station in named for _, label in _labels(station)}
        self.spellings |= {fold(name): name for name, _ in named}  # no alias hides a station's own name

    def find(self, written: object) -> str | None:
        return self.spellings.get(fold(str(written)))

    def resolve(self, written: str) -> str:
        if name := self.find(written):
            return name
        meant = read.nearest(written, self.spellings)
        mend = read.suggestion(self.spellings[meant] if meant else written, self.spellings.values())
        raise ValueError(f"{shown(written)} is not a station; {mend}")


def tables(value: object) -> dict[int, RawTable]:
    """The tables in a list, by position."""
    items = value if isinstance(value, list) else []
    return {index: item for index, item in enumerate(items) if isinstance(item, dict)}


def _copies(value: object) -> object:
    if not isinstance(value, list | tuple):
        return value
    return [dict(item) if isinstance(item, dict | Section) else item for item in value]


def _name(value: object) -> str:
    with suppress(ValueError):
        return read.text(value)
    return ""


def _labels(table: RawTable) -> list[tuple[str, str]]:
    keys = ("name", "aliases", "formerly")
    return [(key, label) for key in keys for item in read.listed(table.get(key)) if (label := _name(item))]


def _error(text: str, *place: str | int, kind: str = "reference") -> RawTable:
    return {"type": PydanticCustomError(kind, "{text}", {"text": text}), "loc": place, "input": None}


def _link(stations: object, vehicles: object) -> Iterator[RawTable]:
    """Puts each station's own name wherever it is referred to, and yields what is wrong."""
    if isinstance(vehicles, list) and not vehicles:
        yield _error("there is no vehicle; add a [[vehicles]] table", "vehicles")
    if isinstance(stations, list) and not 2 <= len(stations) <= MOST_STATIONS:
        yield _error(f"{len(stations)} given; list from 2 to {MOST_STATIONS} [[stations]]", "stations")
        if len(stations) > MOST_STATIONS:
            return
    yield from _duplicates("stations", tables(stations))
    yield from _duplicates("vehicles", tables(vehicles))
    names = StationNames(tables(stations).values())
    if not names.spellings:
        return
    for index, vehicle in tables(vehicles).items():
        if home := _name(vehicle.get("home")):
            try:
                vehicle["home"] = names.resolve(home)
            except ValueError as error:
                yield _error(str(error), "vehicles", index, "home")
    for index, station in tables(stations).items():
        yield from (_error(text, "stations", index, "minutes_to") for text in _link_times(station, names))
    yield from _missing_times(tables(stations))


def _duplicates(section: str, entries: dict[int, RawTable]) -> Iterator[RawTable]:
    owners: dict[str, int] = {}
    for index, entry in entries.items():
        for key, label in _labels(entry):
            if (owner := owners.setdefault(fold(label), index)) != index:
                other = f"{section[:-1]} number {owner + 1}, {shown(entries[owner].get('name', ''))}"
                yield _error(f"{shown(label)} already stands for {other}; change one", section, index, key)


def _link_times(station: RawTable, names: StationNames) -> Iterator[str]:
    given = station.get("minutes_to")
    if not isinstance(given, dict):
        return
    times = station["minutes_to"] = {}
    for written, minutes in given.items():
        try:
            other = names.resolve(str(written))
        except ValueError as error:
            yield str(error)
            continue
        if other in times:
            yield f"{shown(other)} is given twice; keep one"
        elif other != _name(station.get("name")):
            times[other] = minutes
        elif read.number(minutes) != 0:
            yield f"{shown(written)} is this station itself; remove it"


def _missing_times(stations: dict[int, RawTable]) -> Iterator[RawTable]:
    names = {index: name for index, station in stations.items() if (name := _name(station.get("name")))}
    times = {index: stations[index].get("minutes_to", {}) for index in names}
    if len({fold(name) for name in names.values()}) < len(names):
        return  # until the duplicates are mended, no pair is certain
    pairs = {(names[a], b) for a in names if isinstance(times[a], dict) for b in times[a]}
    for index, name in names.items():
        later = (other for position, other in names.items() if position > index)
        if missing := [other for other in later if not {(name, other), (other, name)} & pairs]:
            text = f"no travel time to or from {', '.join(map(shown, missing))}; add the minutes"
            yield _error(text, "stations", index, "minutes_to", kind=NO_TRAVEL_TIME)
