"""The trip request, and how it becomes a booking's columns or the planner's request."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from typing import Any

from pydantic import TypeAdapter

from core.office.previews import digest
from core.planning.actions.requests import Request
from core.site.clock import DAY, minute_of
from core.site.config import Site
from storage.tables import Booking, Person

ELSEWHERE = " "  # stands for the destination of an errand. No station can have this name
MOST_FURTHER_STAYS = 4
NEW = -1  # a standing ride that is only being quoted
_AS_BOOKED = (
    "origin",
    "destination",
    "passengers",
    "dwell",
    "final",
    "together",
    "guest",
    "until",
    "address",
    "note",
    "purpose",
)
_TERMS = (  # those in one group change together
    ("origin",),
    ("destination", "address"),
    ("passengers",),
    ("time", "arrive_by"),
    ("dwell", "until"),
    ("via",),
    ("final",),
    ("together",),
    ("note",),
    ("purpose",),
)

Changes = dict[str, Any]  # some of a request's terms, as they are stored


@dataclass(frozen=True)
class TripRequest:
    """A trip as somebody asks for it. An errand's `dwell` is its length."""

    origin: str
    destination: str
    passengers: int
    time: datetime
    dwell: int | None = None
    final: str | None = None
    together: bool = False
    exact: bool = False
    arrive_by: bool = False
    guest: str | None = None  # the name of whoever it is for, if not for the one who asks
    replaces: int | None = None  # the booking that it would change
    replaces_as: int | None = None  # the digest of that booking's terms when the change began
    demand: int | None = None  # the event of the refusal or the loss that it answers
    until: int | None = None  # minutes after midnight at which the dwell ends
    via: tuple[tuple[str, int], ...] = ()
    address: str | None = None  # of an errand
    note: str | None = None
    colleague: int | None = None  # if that guest uses the bot
    standing: int | None = None  # the standing ride of which it is a day
    standing_day: date | None = None
    purpose: str | None = None  # or a project's code
    department: str | None = None  # that pays for a guest. With "", none does
    reason: str | None = None  # for which the office changes somebody's ride

    @classmethod
    def of(cls, booking: Booking) -> "TripRequest":
        """Make the request that has every term of the booking."""
        return cls(
            time=booking.arrive_by or booking.departs_at,
            arrive_by=booking.arrive_by is not None,
            via=tuple((station, stay) for station, stay in booking.via),
            department=(booking.department or "") if booking.guest else None,
            **{name: getattr(booking, name) for name in _AS_BOOKED},
        )

    def columns(self) -> dict[str, Any]:
        """Return the request's terms as a booking's columns. This is the reverse of `of`."""
        return {name: getattr(self, name) for name in _AS_BOOKED} | {
            "guest": None if self.colleague else self.guest,
            "arrive_by": self.time if self.arrive_by else None,
            "via": [list(stay) for stay in self.via],
        }

    @classmethod
    def load(cls, data: dict[str, Any]) -> "TripRequest":
        return _ADAPTER.validate_python(data)

    def dump(self) -> dict[str, Any]:
        return dict(_ADAPTER.dump_python(self, mode="json"))

    @property
    def digest(self) -> int:
        stored = self.dump()
        return digest([stored[name] for names in _TERMS for name in names])

    def list_changes(self, other: "TripRequest") -> Changes:
        """List the other's terms that differ. A stay that is given by its end has no length of its own."""
        ours, theirs = (replace(r, dwell=0) if r.until is not None else r for r in (self, other))
        differing = (names for names in _TERMS if any(getattr(ours, n) != getattr(theirs, n) for n in names))
        stored = other.dump()
        return {name: stored[name] for names in differing for name in names}

    def change(self, changes: Changes) -> "TripRequest":
        return self.load(self.dump() | changes) if changes else self

    def find_department(self, holder: Person) -> str | None:
        """Return the department that pays. Unless one was chosen for a guest, that is the holder's own."""
        return holder.department if self.department is None or self.colleague else self.department or None

    def fits(self, site: Site) -> bool:
        """Tell whether its stations exist, and no leg ends where it starts."""
        places = {self.origin, self.final or self.origin, *(station for station, _ in self.via)}
        if self.destination == ELSEWHERE:
            allowed = 0 < (self.dwell or 0) <= (site.service.errand_minutes or 0) and not self.via
        else:
            allowed = self.destination in site.stations_by_name and len(self.via) <= MOST_FURTHER_STAYS
            allowed = allowed and all(start != end for start, end in self._request(0, None).routes)
        return allowed and places <= site.stations_by_name.keys()

    def departure(self, site: Site) -> datetime:
        """Return about when it leaves, by the site's table."""
        drive = site.travel_minutes.get((self.origin, self.destination), 0)
        return self.time - timedelta(minutes=self.arrive_by * drive)

    def day(self, site: Site) -> date:
        """Return its service day."""
        return site.calendar.service_day(minute_of(self.time) - self.arrive_by)

    def on(self, site: Site, day: date) -> "TripRequest":
        """Return the request at the same local time on another service day."""
        return replace(self, time=(self.time.astimezone(site.zone) + (day - self.day(site))).astimezone(UTC))

    def on_date(self, site: Site, day: date) -> "TripRequest":
        """Return the request at the same local time on that calendar day."""
        return self.on(site, self.day(site) + (day - site.day_of(self.time)))

    def rest(self, part: int) -> "TripRequest":
        """Return the request for the rest of the trip, from that part on."""
        places = [(self.destination, self.dwell), *self.via, (self.final or self.origin, None)]
        (origin, _), (destination, dwell), *more = places[min(part, len(places) - 1) - 1 :]
        final = more[-1][0] if more else None
        route: dict[str, Any] = {
            "origin": origin,
            "destination": destination,
            "final": final,
            "via": tuple(more[:-1]),
        }
        return replace(self, **route, dwell=dwell, until=None, arrive_by=False)

    def for_planner(self, site: Site, booking: int = 0) -> Request:
        """Return the request in the planner's minutes, without what only the office needs."""
        if self.until is None:
            return self._request(booking, None)
        leaves = minute_of(self.departure(site))
        ends = (site.calendar.at(site.calendar.date_of(leaves), self.until + days * DAY) for days in (0, 1))
        return self._request(booking, next(end for end in ends if end > leaves - site.service.window_minutes))

    def _request(self, booking: int, back_at: int | None) -> Request:
        if self.destination == ELSEWHERE:
            errand = self.origin, self.final or self.origin, self.passengers, minute_of(self.time)
            return Request(
                booking,
                *errand,
                together=self.together,
                exact=self.exact,
                back_at=back_at,
                errand=self.dwell or 1,
            )
        trip = self.origin, self.destination, self.passengers, minute_of(self.time), self.dwell, self.final
        return Request(booking, *trip, self.together, self.exact, self.arrive_by, self.via, back_at)


_ADAPTER = TypeAdapter(TripRequest)
