"""The site: stations, travel times, vehicles, service rules and costs.

A time of day is held as minutes after midnight, and a weekday as 0 (Monday) to 6.
"""

from collections.abc import Callable
from datetime import date, datetime
from functools import cache, cached_property, partial
from itertools import permutations
from typing import Annotated, Any, Literal, Self
from urllib.parse import urljoin
from zoneinfo import ZoneInfo

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from core.site import addresses
from core.site import values as read
from core.site.calendar import Calendar, Rota
from core.site.clock import DAY, Period
from core.site.coordinates import estimate_km, estimate_minutes
from core.site.references import copies, link
from core.site.values import (
    Cost,
    Count,
    Date,
    Kilometres,
    Many,
    Minutes,
    Money,
    Name,
    Reward,
    TimeOfDay,
    TravelMinutes,
    UserId,
    Weekdays,
    between,
    one_of,
)
from core.site.week import Factors, Periods, Week, many_a_day, one_a_day, read_traffic

Language = Annotated[Literal["en", "fa"], one_of("en", "fa")]

DEPLOYMENT = "database", "osrm_url", "telegram", "backups"  # the keys that only the config can set
GUESSED_MINUTES = 30  # for a road with no time, and no coordinates to estimate one from


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", hide_input_in_errors=True)


class Telegram(Section):
    admins: Annotated[tuple[UserId, ...], Many] = ()
    api_url: Annotated[str, BeforeValidator(addresses.api_url)] = "https://api.telegram.org"
    proxy: Annotated[str, BeforeValidator(addresses.proxy_url)] | None = None
    webhook_url: Annotated[str, BeforeValidator(addresses.webhook_url)] | None = None
    listen: Annotated[str, BeforeValidator(addresses.host_and_port)] | None = Field(
        None, validate_default=True
    )
    board_url: Annotated[str, BeforeValidator(addresses.board_url)] | None = None
    web_url: Annotated[str, BeforeValidator(addresses.web_url)] | None = None
    tiles_url: Annotated[str, BeforeValidator(addresses.tiles_url)] | None = None
    tiles_credit: Annotated[str, BeforeValidator(read.short_text)] | None = None
    messages_per_second: Count = 30
    chat_messages_per_second: Count = 1

    @property
    def address(self) -> str:
        """The address of the pages, with no slash at its end."""
        beside_board = self.board_url and urljoin(self.board_url, ".").rstrip("/")
        return self.web_url or beside_board or f"http://{self.listen}"

    @field_validator("listen")
    @classmethod
    def _webhook_is_heard(cls, listen: str | None, info: ValidationInfo) -> str | None:
        if info.data.get("webhook_url") and not listen:
            raise ValueError('webhook_url needs an address to listen on; add listen = "127.0.0.1:8080"')
        return listen


class Service(Section):
    opens: TimeOfDay
    closes: TimeOfDay
    hours: Annotated[Week[Periods], PlainValidator(one_a_day)] = Week()
    slot_minutes: Annotated[int, between(1, 60)] = 5
    window_minutes: Annotated[int, between(0, 240)] = 10
    detour_minutes: Annotated[int, between(0, 240)] = 0
    stop_minutes: Annotated[int, between(0, 30)] = 0
    traffic: Annotated[Week[Factors], PlainValidator(read_traffic)] = Week()
    caution_percent: Annotated[int, between(50, 99)] = 80
    learn_traffic: Annotated[bool, BeforeValidator(read.yes_or_no)] = True
    notice_minutes: Minutes = 5
    freeze_minutes: Minutes = 10
    policy: Annotated[Literal["fleet", "priority"], one_of("fleet", "priority")] = "fleet"
    days: Weekdays = (0, 1, 2, 3, 4, 5, 6)
    closed_dates: Annotated[tuple[Date, ...], Many] = ()
    horizon_days: Annotated[int, between(0, 366)] = 14
    release_after_minutes: Minutes | None = None
    errand_minutes: Minutes | None = None
    require_purpose: Annotated[bool, BeforeValidator(read.yes_or_no)] = False
    driver_reminder_minutes: Minutes = 10
    rider_reminder_minutes: Minutes = 10

    @property
    def detour(self) -> int:
        """What a ride may take beyond its direct drive. The paper's model, `priority`, has no stops."""
        return self.detour_minutes if self.policy == "fleet" else 0

    def serves(self, day: date) -> bool:
        return day.weekday() in self.days and day not in self.closed_dates and self.hours.on(day) != ()

    def hours_on(self, day: date) -> Period:
        """Return the day's opening hours, by the wall clock."""
        return next(iter(self.hours.on(day) or ()), read.from_to(self.opens, self.closes))

    def whole_slots(self, minutes: int) -> int:
        """Round a duration up to whole slots."""
        return -(-minutes // self.slot_minutes) * self.slot_minutes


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


class Backups(Section):
    keep: Annotated[int, between(0, 3650)] = 14
    folder: Annotated[str, BeforeValidator(read.text)] | None = None


class Station(Section):
    name: Name
    minutes_to: dict[str, TravelMinutes] = {}
    km_to: dict[str, Kilometres] = {}
    aliases: Annotated[tuple[Name, ...], Many] = ()
    names: dict[Language, Name] = {}
    meeting_point: Annotated[str, BeforeValidator(read.short_text)] | None = None
    position: Annotated[tuple[float, float], BeforeValidator(read.map_position)] | None = None
    formerly: Name | None = None


class Vehicle(Section):
    name: Name
    seats: Annotated[int, between(1, 1000)]
    home: Name
    daily_trips: Annotated[int, between(0, 1000)] | None = None
    shift: Annotated[Week[Periods], PlainValidator(one_a_day)] | None = None
    breaks: Annotated[Week[Periods], PlainValidator(many_a_day)] = Week()
    rate_per_km: Money = 0
    rate_per_hour: Money = 0
    rate_per_day: Money = 0
    plate: Name | None = None
    phone: Name | None = None
    formerly: Name | None = None


class Site(Section):
    timezone: Annotated[str, BeforeValidator(read.time_zone)]
    language: Language = "en"
    office_phone: Name | None = None
    staff_only: Annotated[bool, BeforeValidator(read.yes_or_no)] = False
    osrm_url: Annotated[str, BeforeValidator(addresses.osrm_url)] | None = None
    database: Annotated[str, BeforeValidator(addresses.database_url)] = "sqlite:///ridebot.db"
    telegram: Telegram = Telegram()
    service: Service
    costs: Costs = Costs()
    limits: Limits = Limits()
    backups: Backups = Backups()
    stations: tuple[Station, ...]
    vehicles: tuple[Vehicle, ...]

    @model_validator(mode="wrap")
    @classmethod
    def _check_references(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """Check the references on the raw tables, so that one bad value hides no other problem."""
        if not isinstance(data, dict):
            return validate(data)
        if data and data.keys() <= {*DEPLOYMENT}:  # the site is kept in the database alone
            service = {"opens": "07:00", "closes": "19:00"}
            return validate(data | {"timezone": "UTC", "service": service, "stations": (), "vehicles": ()})
        data = data | {key: copies(data[key]) for key in ("stations", "vehicles") if key in data}
        errors: list[Any] = list(link(data.get("stations"), data.get("vehicles")))
        try:
            site = validate(data)
        except ValidationError as error:
            errors = [*error.errors(), *errors]
        if errors:
            raise ValidationError.from_exception_data(cls.__name__, errors, hide_input=True)
        return site

    @property
    def is_set_up(self) -> bool:
        """Tell whether there is enough for a ride."""
        return len(self.stations) > 1 and bool(self.vehicles)

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def fleet(self) -> dict[str, Vehicle]:
        return {vehicle.name: vehicle for vehicle in self.vehicles}

    @cached_property
    def station_names(self) -> list[str]:
        return [station.name for station in self.stations]

    @cached_property
    def stations_by_name(self) -> dict[str, Station]:
        return {station.name: station for station in self.stations}

    @cached_property
    def positions(self) -> dict[str, tuple[float, float]]:
        """Those of the stations that have one."""
        return {station.name: station.position for station in self.stations if station.position}

    @cached_property
    def travel_minutes(self) -> dict[tuple[str, str], int]:
        """The table of direct drives, with no traffic. One direction serves for both by default.

        A time that is not given is estimated from the distance.
        """
        given = {(s.name, other): minutes for s in self.stations for other, minutes in s.minutes_to.items()}
        table = {(b, a): minutes for (a, b), minutes in given.items()} | given
        for road in permutations(self.station_names, 2):
            if road not in table:
                km = self.kilometres.get(road)
                table[road] = GUESSED_MINUTES if km is None else min(estimate_minutes(km), DAY)
        return table

    @cached_property
    def kilometres(self) -> dict[tuple[str, str], float]:
        """The distances. One that is not given is estimated, where both stations have a position."""
        ends = permutations(self.positions.items(), 2)
        return {(a, b): estimate_km(start, end) for (a, start), (b, end) in ends} | self.given_kilometres

    @cached_property
    def given_kilometres(self) -> dict[tuple[str, str], float]:
        """The distances that are given. One direction serves for both by default."""
        given = {(s.name, other): km for s in self.stations for other, km in s.km_to.items()}
        return {(b, a): km for (a, b), km in given.items()} | given

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.zone, self.service.slot_minutes, self.service.hours_on, self.service.serves)

    @cached_property
    def rota(self) -> Callable[[Week[Periods] | None, Week[Periods]], Rota]:
        """For a shift and its breaks. Vehicles that work alike share one."""
        return cache(partial(Rota, self.calendar))

    def changed(self, **changes: Any) -> "Site":
        """Return a changed copy. `model_copy` would carry the cached properties over."""
        return Site.model_construct(**{field: getattr(self, field) for field in Site.model_fields} | changes)

    def day_of(self, instant: datetime) -> date:
        return instant.astimezone(self.zone).date()
