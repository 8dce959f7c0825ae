"""Stops and rides: a schedule becomes a list of stops, in place of legs with seats.

Rides get ids. An errand's two rides, to and from a made-up station, become one. What a driver reported about
a job becomes the observed arrivals of its stops.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import groupby
from statistics import median_low
from typing import Any, NamedTuple

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_ELSEWHERE, _EPOCH = " ", datetime(1970, 1, 1, tzinfo=UTC)
_STOP_TIMES = "sets_off", "arrives", "leaves", "arrives_by", "leaves_by"
_RIDE_NUMBERS = "part", "passengers", "party", "departs", "latest", "drive", "ready"
_RIDE_FLAGS = "nonstop", "errand", "awaited", "pinned", "keeps_driver"
_JSON_FIELDS = (
    *("id", "booking", "part", "passengers", "party", "origin", "destination", "departs", "latest", "drive"),
    *_RIDE_FLAGS,
    "ready",
)
Row = dict[str, Any]


class _Seat(NamedTuple):
    """A ride as it was stored, in rows and in JSON."""

    booking: int
    part: int
    passengers: int
    origin: str
    destination: str
    departs: int
    latest: int
    awaited: bool
    pinned: bool
    errand: bool = False


class _Leg(NamedTuple):
    origin: str
    destination: str
    depart: int
    arrive: int
    seats: tuple[_Seat, ...]


@dataclass
class _Stop:
    origin: str
    station: str
    sets_off: int
    arrives: int
    leaves: int
    aboard: tuple[_Seat, ...] = ()
    off: tuple[_Seat, ...] = ()
    on: tuple[_Seat, ...] = ()
    arrived: int | None = None


_Share = tuple[str, _Seat]  # with its vehicle


class _Rides:
    """Numbers the rides. `rows` are those of the plan, and `legs` what each of them rides on."""

    def __init__(self, legs: dict[str, list[_Leg]], free: dict[str, int]) -> None:
        self.next_id = 1
        self.drives = _estimate_drives(legs, free)
        self.legs: dict[_Share, list[_Leg]] = defaultdict(list)
        for vehicle, its in legs.items():
            for leg in its:
                for seat in leg.seats:
                    self.legs[vehicle, seat].append(leg)
        self.rows = {share: self._make(share[1], on) for share, on in self.legs.items()}
        _allow_stops(self.rows.values())
        self.by_part: dict[tuple[int, int], list[_Share]] = defaultdict(list)
        for vehicle, seat in self.rows:
            self.by_part[seat.booking, seat.part].append((vehicle, seat))
        for shares in self.by_part.values():
            for share in shares:
                self.rows[share]["party"] = sum(seat.passengers for _, seat in shares)

    def _make(self, seat: _Seat, legs: Sequence[_Leg] = ()) -> Row:
        """Make a ride. Its `drive` is never longer than its legs, or it might reach into a break."""
        allowed, road = seat.latest - seat.departs, (seat.origin, seat.destination)
        ridden = sum(leg.arrive - leg.depart for leg in legs) or allowed
        drive = allowed if seat.errand else min(self.drives.get(road, allowed), ridden, allowed)
        nonstop = seat.errand or (self.drives.get(road, 0) >= allowed and len(legs) < 2)
        self.next_id += 1
        return seat._asdict() | {
            "id": self.next_id - 1,
            "party": seat.passengers,
            "drive": max(drive, 1),
            "nonstop": nonstop,
            "keeps_driver": False,
            "ready": 0,
        }

    def match(self, shares: Iterable[_Share], since: dict[str, int]) -> dict[_Share, Row]:
        """Number the seats of an earlier plan, which has all that left a vehicle `since` that minute.

        A seat keeps its ride's id if that is still in the same vehicle, changed or not. No two get one id.
        """
        shares = list(dict.fromkeys(shares))
        rows = {share: dict(self.rows[share]) for share in shares if share in self.rows}
        taken = set(rows)
        for vehicle, seat in shares:
            others = [other for other in self.by_part[seat.booking, seat.part] if other not in taken]
            earlier = [other for other in others if self.legs[other][0].depart < since.get(other[0], 0)]
            if (vehicle, seat) not in rows:
                rows[vehicle, seat] = self._make(seat)
                if same := [other for other in others if other[0] == vehicle and other not in earlier]:
                    rows[vehicle, seat]["id"] = self.rows[same[0]]["id"]
                    taken.add(same[0])
            party = [other for _, other in shares + earlier if other[:2] == seat[:2]]
            rows[vehicle, seat]["party"] = sum(other.passengers for other in party)
        _allow_stops(rows.values())
        return rows


def _allow_stops(rides: Collection[Row]) -> None:
    """A way out with a waiting car had no time to spare, even if its booking allowed stops on the way."""
    with_stops = {ride["booking"] for ride in rides if not ride["nonstop"]}
    for ride in rides:
        ride["nonstop"] = ride["booking"] not in with_stops


def _estimate_drives(legs: dict[str, list[_Leg]], free: dict[str, int]) -> dict[tuple[str, str], int]:
    """Read each road's minutes off the legs, since a migration has no config. Those ahead are exact."""
    driven, ahead = defaultdict(list), {}
    for vehicle, its in legs.items():
        for leg in its:
            if not any(seat.errand for seat in leg.seats):
                driven[leg.origin, leg.destination].append(leg.arrive - leg.depart)
                if leg.depart >= free.get(vehicle, 0):
                    ahead[leg.origin, leg.destination] = leg.arrive - leg.depart
    return {road: median_low(minutes) for road, minutes in driven.items()} | ahead


def _dump_rides(vehicle: str, seats: Iterable[_Seat], rows: dict[_Share, Row]) -> list[list[Any]]:
    """Write rides as the JSON of this schema has them."""
    return sorted([rows[vehicle, seat][name] for name in _JSON_FIELDS] for seat in seats)


def upgrade() -> None:
    legs, jobs = _read_legs(), _read("job", "id")
    positions = {row["vehicle"]: row for row in _read("position")}
    free = {vehicle: _minute(row["free_at"]) for vehicle, row in positions.items()}
    rides = _Rides(legs, free)
    stops = {vehicle: _make_stops(its, free.get(vehicle, 0)) for vehicle, its in legs.items()}
    for vehicle, its in stops.items():
        _observe_jobs(its, [job for job in jobs if job["vehicle"] == vehicle])

    _convert_bookings(rides)
    _convert_undos(legs, jobs, rides)
    _convert_jobs(jobs, stops, rides)
    for name in ("seat", "leg", "position"):
        op.drop_table(name)
    stop_table, ride_table, position_table = _create_tables()
    op.bulk_insert(
        stop_table, [row for vehicle, its in stops.items() for row in _number_stops(vehicle, its, rides)]
    )
    op.bulk_insert(ride_table, [{"booking_id": row.pop("booking"), **row} for row in rides.rows.values()])
    vehicles = sorted(positions.keys() | stops.keys())
    op.bulk_insert(
        position_table, [_make_position(v, positions.get(v), stops.get(v, []), rides) for v in vehicles]
    )


def _table(name: str) -> sa.Table:
    return sa.Table(name, sa.MetaData(), autoload_with=op.get_bind(), resolve_fks=False)


def _read(name: str, *order: str) -> list[Row]:
    return [row._asdict() for row in op.get_bind().execute(_table(name).select().order_by(*order))]


def _minute(instant: datetime) -> int:
    return -int(-(instant if instant.tzinfo else instant.replace(tzinfo=UTC)).timestamp() // 60)


def _read_legs() -> dict[str, list[_Leg]]:
    seats = defaultdict(list)
    for row in _read("seat", "place"):
        party = (row[name] for name in ("booking_id", "part", "passengers", "origin", "destination"))
        promise = _minute(row["promised_at"]), _minute(row["latest_at"])
        seats[row["vehicle"], row["departs_at"]].append(
            _Seat._make([*party, *promise, row["awaited"], row["pinned"], False])
        )
    legs = defaultdict(list)
    for row in _read("leg", "vehicle", "departs_at"):
        times = _minute(row["departs_at"]), _minute(row["arrives_at"])
        aboard = tuple(seats[row["vehicle"], row["departs_at"]])
        legs[row["vehicle"]].append(_Leg(row["origin"], row["destination"], *times, aboard))
    return {vehicle: _join_errand_legs(its) for vehicle, its in legs.items()}


def _join_errand_legs(legs: list[_Leg]) -> list[_Leg]:
    """Make one leg of each errand. One that never came back ends where it began."""
    joined: list[_Leg] = []
    for leg in legs:
        if (
            leg.origin == _ELSEWHERE
            and leg.seats
            and joined
            and any(seat.errand for seat in joined[-1].seats)
        ):
            seats = tuple(_join_errands([joined[-1].seats[0]._replace(destination=_ELSEWHERE), leg.seats[0]]))
            joined[-1] = joined[-1]._replace(destination=leg.destination, arrive=leg.arrive, seats=seats)
            continue
        origin = (
            leg.origin if leg.origin != _ELSEWHERE else joined[-1].destination if joined else leg.destination
        )
        destination = origin if leg.destination == _ELSEWHERE else leg.destination
        if leg.seats or origin != destination:
            joined.append(_Leg(origin, destination, leg.depart, leg.arrive, tuple(_join_errands(leg.seats))))
    return joined


def _join_errands(seats: Any) -> list[_Seat]:
    joined: list[_Seat] = []
    for seat in (_Seat(*fields) for fields in seats):
        if seat.destination == _ELSEWHERE:
            joined.append(seat._replace(destination=seat.origin, errand=True))
        elif seat.origin != _ELSEWHERE:
            joined.append(seat)
        elif joined and joined[-1].errand and joined[-1].booking == seat.booking:
            joined[-1] = joined[-1]._replace(destination=seat.destination, latest=seat.latest)
        else:
            joined.append(seat._replace(part=0, origin=seat.destination, awaited=False, errand=True))
    return joined


def _make_stops(legs: list[_Leg], free: int) -> list[_Stop]:
    """Make a stop at the end of each leg, and one at the start of a job that no empty leg leads to."""
    stops: list[_Stop] = []
    for leg in legs:
        last = stops[-1] if stops and stops[-1].station == leg.origin else None
        stays = tuple(seat for seat in leg.seats if last and seat in last.aboard)
        if last and last.aboard:
            is_same_stop = bool(stays) or any(seat.awaited for seat in leg.seats)
        else:
            is_same_stop = last is not None and (last.arrives == leg.depart or last.sets_off >= free)
        if leg.seats and not (last and is_same_stop):
            stops.append(last := _Stop(leg.origin, leg.origin, leg.depart, leg.depart, leg.depart))
        if last and leg.seats:
            last.off = tuple(seat for seat in last.aboard if seat not in stays)
            last.on, last.leaves = tuple(seat for seat in leg.seats if seat not in stays), leg.depart
        stops.append(
            _Stop(leg.origin, leg.destination, leg.depart, leg.arrive, leg.arrive, leg.seats, leg.seats)
        )
    return stops


def _find_jobs(stops: list[_Stop]) -> dict[int, int]:
    """Return the place of each job's first stop, by the minute at which it departs."""
    return {stop.leaves: place for place, stop in enumerate(stops) if stop.on and not stop.aboard}


def _observe_jobs(stops: list[_Stop], jobs: list[Row]) -> None:
    """Put what one vehicle's drivers reported on the stops."""
    firsts = _find_jobs(stops)
    for job in jobs:
        if (first := firsts.get(_minute(job["departs_at"]))) is not None:
            _observe(stops, first, dict(job["arrivals"]), job["done_at"] and _minute(job["done_at"]))


def _observe(stops: list[_Stop], first: int, arrivals: dict[int, int], done: int | None) -> None:
    """Put reports on the job that begins at that place. `arrivals` go by each pickup's promised minute."""
    for place in range(first, len(stops)):
        stop = stops[place]
        stop.arrived = arrivals.get(max((seat.departs for seat in stop.on), default=0))
        if stop.arrived is not None and stop.origin == stop.station and not stop.aboard:
            before = stops[place - 1].arrives if place else 0
            stop.sets_off = stop.arrives = min(max(stop.arrived, before), stop.leaves)
        if stop.aboard and stop.off == stop.aboard and not stop.on:
            stop.arrived = done
            return


def _update(name: str, changes: list[Row]) -> None:
    """Change the rows whose ids are given as `number`."""
    if changes:
        table = _table(name)
        op.get_bind().execute(table.update().where(table.c.id == sa.bindparam("number")), changes)


def _convert_bookings(rides: _Rides) -> None:
    """Restate what each rider last heard, so that the upgrade is no news to them."""
    changes = []
    for row in _read("booking", "id"):
        if not (told := row["told"]) or not told.get("promises"):
            continue
        new = dict(told)
        if any(seat.errand for _, seat in rides.by_part[row["id"], 0]):
            new["promises"] = [promise for promise in told["promises"] if promise[0] == 0]
            new["latest"] = told.get("latest", [])[-1:]
        ahead = rides.by_part[row["id"], told.get("part")]
        if overdue := max([0, *(rides.legs[share][-1].arrive - share[1].latest for share in ahead)]):
            new["overdue"] = overdue
        if new != told:
            changes.append({"number": row["id"], "told": new})
    _update("booking", changes)


def _convert_jobs(jobs: list[Row], stops: dict[str, list[_Stop]], rides: _Rides) -> None:
    op.add_column("job", sa.Column("ride_id", sa.Integer()))
    firsts, changes = {vehicle: _find_jobs(its) for vehicle, its in stops.items()}, []
    for row in jobs:
        vehicle, told, ride_id = row["vehicle"], row["told"], None
        if (first := firsts.get(vehicle, {}).get(_minute(row["departs_at"]))) is not None:
            ride_id = min(rides.rows[vehicle, seat]["id"] for seat in stops[vehicle][first].on)
        for key in ("rides", "added", "removed", "put_off") if told else ():
            seats = _join_errands(told.get(key, ()))
            told[key] = _dump_rides(vehicle, seats, rides.match([(vehicle, seat) for seat in seats], {}))
        changes.append({"number": row["id"], "ride_id": ride_id, "told": told})
    _update("job", changes)
    with op.batch_alter_table("job", table_kwargs={"sqlite_autoincrement": True}) as batch:
        batch.drop_column("arrivals")
        batch.drop_column("done_at")
    op.create_index("ix_job_ride_id", "job", ["ride_id"])


def _split(stops: list[_Stop], station: str, free: int) -> tuple[int, bool, str, int]:
    """Return how many stops are left behind, whether the next drive has begun, and the vehicle's position."""
    is_left = [(stop.leaves if stop.aboard or stop.on else stop.sets_off) < free for stop in stops]
    left = is_left.index(False) if False in is_left else len(stops)
    if left < len(stops) and (stops[left].sets_off < free or stops[left].arrived is not None):
        if stops[left].station == station or any(seat.errand for seat in stops[left].aboard):
            return left, True, stops[left].station, max(free, stops[left].arrives)
        left += not stops[left].on  # it was found elsewhere since
    return left, False, stops[left - 1].station if station == _ELSEWHERE and left else station, free


def _convert_undos(legs: dict[str, list[_Leg]], jobs: list[Row], rides: _Rides) -> None:
    changes = []
    for row in _read("undo", "id"):
        before = row["before"]
        marks, vehicle = before.pop("marks", None), before["plan"]["vehicle"]
        theirs = [job for job in jobs if job["vehicle"] == vehicle]
        before["plan"] = _convert_earlier_plan(before["plan"], legs, theirs, marks, rides)
        changes.append({"number": row["id"], "before": before})
    _update("undo", changes)


def _convert_earlier_plan(
    plan: Row, legs: dict[str, list[_Leg]], jobs: list[Row], marks: Row | None, rides: _Rides
) -> Row:
    """Convert what an Undo brings back. The jobs that had not begun become rides to ask for again."""
    vehicle, whereabouts = plan["vehicle"], None
    seats = {name: _join_errands(theirs) for name, theirs in plan["rides"].items()}
    since, stops = _recall_stops(plan, legs.get(vehicle, []), jobs, marks) if vehicle else (0, [])
    shares = [(vehicle, seat) for stop in stops for seat in stop.on]
    shares += [(name, seat) for name, theirs in seats.items() for seat in theirs]
    rows = rides.match(shares, {name: since if name == vehicle else plan["then"] for name in legs})
    if vehicle:
        left, begun, *position = _split(stops, *plan["position"])
        ends = (n + 1 for n in range(left, len(stops)) if stops[n].aboard == stops[n].off and not stops[n].on)
        end = next(ends) if begun else left
        seats[vehicle] = [*(seat for stop in stops[end:] for seat in stop.on), *seats.get(vehicle, ())]
        dumped = [_dump_stop(vehicle, stop, rows) for stop in stops[:end]]
        whereabouts = {
            "vehicle": vehicle,
            "since": since,
            "stops": dumped,
            "left": left,
            "position": position,
        }
    errands = {seat.booking for _, seat in shares if seat.errand}
    return {
        "then": plan["then"],
        "rides": {name: _dump_rides(name, theirs, rows) for name, theirs in seats.items() if theirs},
        "left": {
            number: [promise for promise in promises if promise[0] == 0 or int(number) not in errands]
            for number, promises in plan["left"].items()
        },
        "whereabouts": whereabouts,
    }


def _recall_stops(plan: Row, legs: list[_Leg], jobs: list[Row], marks: Row | None) -> tuple[int, list[_Stop]]:
    """Return the minute from which an Undo replaces its vehicle's stops, and the stops that it had then.

    The last leg before the Undo's own goes with them if it is empty, since it may end at their first pickup.
    """
    kept = [leg for leg in legs if leg.depart < plan["since"]]
    leading = [kept.pop()] if kept and not kept[-1].seats else []
    own = [_Leg._make([*leg[:4], tuple(_Seat(*seat) for seat in leg[4])]) for leg in plan["legs"]]
    stops = _make_stops(_join_errand_legs([*kept[-1:], *leading, *own]), plan["position"][1])
    if marks:  # what had been reported of the job that was tapped, whose times the tap may have changed
        for first in _find_jobs(stops).values():
            _observe(stops, first, dict(marks["arrivals"]), None)
    _observe_jobs(stops, [job for job in jobs if not marks or job["id"] != marks["job"]])
    since = kept[-1].depart + 1 if kept else 0
    return since, [stop for stop in stops if stop.sets_off >= since]


def _dump_stop(vehicle: str, stop: _Stop, rows: dict[_Share, Row]) -> list[Any]:
    off, on, aboard = (_dump_rides(vehicle, seats, rows) for seats in (stop.off, stop.on, stop.aboard))
    return [stop.station, off, on, aboard, stop.origin, *_list_times(stop), None, stop.arrived]


def _list_times(stop: _Stop) -> list[int]:
    return [stop.sets_off, stop.arrives, stop.leaves, stop.arrives, stop.leaves]


def _number_stops(vehicle: str, stops: list[_Stop], rides: _Rides) -> list[Row]:
    """Make the stops' rows, and note their ids on their rides."""
    rows = []
    for _, tied in groupby(stops, lambda stop: stop.sets_off):
        for place, stop in enumerate(tied):
            on, off = ([rides.rows[vehicle, seat] for seat in seats] for seats in (stop.on, stop.off))
            number = min([2 * ride["id"] for ride in on] + [2 * ride["id"] + 1 for ride in off], default=None)
            for key, theirs in (("pickup_id", on), ("drop_off_id", off)):
                for ride in theirs:
                    ride[key] = number
            where = {
                "vehicle": vehicle,
                "place": place,
                "id": number,
                "origin": stop.origin,
                "station": stop.station,
            }
            rows.append(where | dict(zip(_STOP_TIMES, _list_times(stop), strict=True), arrived=stop.arrived))
    return rows


def _make_position(vehicle: str, old: Row | None, stops: list[_Stop], rides: _Rides) -> Row:
    old = old or {"station": stops[0].origin, "free_at": _EPOCH, "frozen_until": _EPOCH}
    left, begun, station, free = _split(stops, old["station"], _minute(old["free_at"]))
    return {
        "vehicle": vehicle,
        "station": station,
        "free_at": datetime.fromtimestamp(60 * free, UTC),
        "stops_ahead": len(stops) - left,
        "begun": begun,
        "frozen_until": datetime.fromtimestamp(60 * _minute(old["frozen_until"]), UTC),
        "next_ride_id": rides.next_id,
        "revision": "",
    }


def _columns(kind: Any, *names: str, nullable: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable, autoincrement=False) for name in names]


def _create_numbered(name: str, *columns: sa.Column[Any]) -> None:
    key = sa.Column("id", sa.Integer(), nullable=False), sa.PrimaryKeyConstraint("id", name=f"pk_{name}")
    op.create_table(name, *key, *columns, sqlite_autoincrement=True)


def _create_tables() -> tuple[sa.Table, sa.Table, sa.Table]:
    stop = op.create_table(
        "stop",
        *_columns(sa.String(), "vehicle", "origin", "station"),
        *_columns(sa.Integer(), "place", *_STOP_TIMES),
        *_columns(sa.BigInteger(), "id", nullable=True),
        *_columns(sa.Integer(), "departed", "arrived", nullable=True),
        sa.PrimaryKeyConstraint("vehicle", "sets_off", "place", name="pk_stop"),
    )
    ride = op.create_table(
        "ride",
        *_columns(sa.Integer(), "id", "booking_id", *_RIDE_NUMBERS),
        *_columns(sa.BigInteger(), "pickup_id", "drop_off_id"),
        *_columns(sa.String(), "origin", "destination"),
        *_columns(sa.Boolean(), *_RIDE_FLAGS),
        sa.ForeignKeyConstraint(["booking_id"], ["booking.id"], name="fk_ride_booking_id"),
        sa.PrimaryKeyConstraint("id", name="pk_ride"),
    )
    position = op.create_table(
        "position",
        *_columns(sa.String(), "vehicle", "station", "revision"),
        *_columns(sa.DateTime(timezone=True), "free_at", "frozen_until"),
        *_columns(sa.Integer(), "stops_ahead", "next_ride_id"),
        *_columns(sa.Boolean(), "begun"),
        sa.PrimaryKeyConstraint("vehicle", name="pk_position"),
    )
    _create_numbered(
        "drive",
        *_columns(sa.String(), "origin", "destination"),
        *_columns(sa.Integer(), "sets_off", "minutes", "late"),
    )
    _create_numbered("slowdown", *_columns(sa.Integer(), "starts", "ends", "percent"))
    for table, column in (
        ("stop", "sets_off"),
        ("stop", "id"),
        ("ride", "booking_id"),
        ("ride", "drop_off_id"),
    ):
        op.create_index(f"ix_{table}_{column}", table, [column])
    return stop, ride, position
