"""Stops and rides: a schedule becomes a list of stops, in place of legs with seats.

Rides get ids. An errand's two rides, to and from a made-up station, become one. What a driver reported about a
job becomes the observed arrivals of its stops.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import groupby
from typing import Any, NamedTuple

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_ELSEWHERE, _EPOCH = " ", datetime(1970, 1, 1, tzinfo=UTC)
_STOP_TIMES = "sets_off", "arrives", "leaves", "arrives_by", "leaves_by"
_RIDE_NUMBERS = "part", "passengers", "party", "departs", "latest", "drive", "ready"
_RIDE_FLAGS = "nonstop", "errand", "awaited", "pinned", "keeps_driver"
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


@dataclass
class _Rides:
    """Numbers the rides. `rows` are those of the plan, by vehicle and seat."""

    rows: dict[tuple[str, _Seat], Row] = field(default_factory=dict)
    by_part: dict[tuple[int, int], list[tuple[str, Row]]] = field(default_factory=lambda: defaultdict(list))
    next_id: int = 1

    def add(self, vehicle: str, seat: _Seat, legs: list[_Leg]) -> None:
        allowed, driven = seat.latest - seat.departs, legs[0].arrive - legs[0].depart
        drive = allowed if seat.errand else min(allowed, driven)
        self.rows[vehicle, seat] = row = self._make(seat, max(drive, 1), len(legs) == 1 and drive == allowed)
        self.by_part[seat.booking, seat.part].append((vehicle, row))

    def _make(self, seat: _Seat, drive: int, nonstop: bool) -> Row:
        self.next_id += 1
        more = {
            "party": seat.passengers,
            "drive": drive,
            "nonstop": nonstop,
            "keeps_driver": False,
            "ready": 0,
        }
        return {"id": self.next_id - 1, **seat._asdict(), **more}

    def find(self, vehicle: str, seat: _Seat) -> Row:
        """Return the ride that a seat in JSON stands for. It may since have moved, changed or gone."""
        if (vehicle, seat) in self.rows:
            return self.rows[vehicle, seat]
        known = self.by_part[seat.booking, seat.part]
        if len(known) != 1:
            known = [(name, row) for name, row in known if name == vehicle]
        if not known:
            known = [(vehicle, self._make(seat, max(seat.latest - seat.departs, 1), False))]
            self.by_part[seat.booking, seat.part] += known
        return known[0][1] | seat._asdict()

    def dump(self, vehicle: str, seats: Any) -> list[list[Any]]:
        """Write rides as the JSON of this schema has them."""
        fields = [
            "id",
            "booking",
            "part",
            "passengers",
            "party",
            "origin",
            "destination",
            "departs",
            "latest",
            "drive",
        ]
        rows = sorted(
            (self.find(vehicle, seat) for seat in seats), key=lambda row: (row["departs"], row["id"])
        )
        return [[row[name] for name in (*fields, *_RIDE_FLAGS, "ready")] for row in rows]


def upgrade() -> None:
    legs, rides = _read_legs(), _Rides()
    for vehicle, its in legs.items():
        ridden = defaultdict(list)
        for leg in its:
            for seat in leg.seats:
                ridden[seat].append(leg)
        for seat, on in ridden.items():
            rides.add(vehicle, seat, on)
    for shares in rides.by_part.values():
        for _, row in shares:
            row["party"] = sum(other["passengers"] for _, other in shares)
    positions = {row["vehicle"]: row for row in _read("position")}
    free = {vehicle: _minute(row["free_at"]) for vehicle, row in positions.items()}
    stops = {vehicle: _make_stops(its, free.get(vehicle, 0)) for vehicle, its in legs.items()}

    _convert_jobs(stops, rides)
    _convert_undos(rides)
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


def _observe(stops: list[_Stop], first: int, arrivals: list[list[int]], done: int | None) -> None:
    """Put a driver's reports on the stops of the job that begins at that place."""
    for place in range(first, len(stops)):
        stop = stops[place]
        stop.arrived = dict(map(tuple, arrivals)).get(max((seat.departs for seat in stop.on), default=0))
        if stop.arrived is not None and stop.origin == stop.station and not stop.aboard:
            before = stops[place - 1].arrives if place else 0
            stop.sets_off = stop.arrives = min(max(stop.arrived, before), stop.leaves)
        if stop.aboard and stop.off == stop.aboard and not stop.on:
            stop.arrived = done
            return


def _convert_jobs(stops: dict[str, list[_Stop]], rides: _Rides) -> None:
    op.add_column("job", sa.Column("ride_id", sa.Integer()))
    job, changes = _table("job"), []
    firsts = {
        (v, s.leaves): n for v, its in stops.items() for n, s in enumerate(its) if s.on and not s.aboard
    }
    for row in _read("job", "id"):
        vehicle, told, ride_id = row["vehicle"], row["told"], None
        if (first := firsts.get((vehicle, _minute(row["departs_at"])))) is not None:
            _observe(stops[vehicle], first, row["arrivals"], row["done_at"] and _minute(row["done_at"]))
            ride_id = min(rides.rows[vehicle, seat]["id"] for seat in stops[vehicle][first].on)
        for key in ("rides", "added", "removed", "put_off") if told else ():
            told[key] = rides.dump(vehicle, _join_errands(told.get(key, ())))
        changes.append({"number": row["id"], "ride_id": ride_id, "told": told})
    if changes:
        op.get_bind().execute(job.update().where(job.c.id == sa.bindparam("number")), changes)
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


def _convert_undos(rides: _Rides) -> None:
    undo = _table("undo")
    for row in _read("undo", "id"):
        marks, plan = row["before"].pop("marks", None), row["before"]["plan"]
        seats = {vehicle: _join_errands(theirs) for vehicle, theirs in plan["rides"].items()}
        whereabouts = None
        if vehicle := plan["vehicle"]:
            legs = _join_errand_legs(
                [_Leg._make([*leg[:4], tuple(_Seat(*s) for s in leg[4])]) for leg in plan["legs"]]
            )
            stops = _make_stops(legs, plan["position"][1])
            for first in (n for n, stop in enumerate(stops) if marks and stop.on and not stop.aboard):
                _observe(stops, first, marks["arrivals"], None)
            left, begun, *position = _split(stops, *plan["position"])
            ends = (
                n + 1 for n in range(left, len(stops)) if stops[n].aboard == stops[n].off and not stops[n].on
            )
            end = next(ends) if begun else left
            seats[vehicle] = [*(seat for stop in stops[end:] for seat in stop.on), *seats.get(vehicle, ())]
            dumped = [_dump_stop(vehicle, stop, rides) for stop in stops[:end]]
            whereabouts = {
                "vehicle": vehicle,
                "since": plan["since"],
                "stops": dumped,
                "left": left,
                "position": position,
            }
        errands = {
            booking for (booking, _), shares in rides.by_part.items() if shares and shares[0][1]["errand"]
        }
        kept = {
            n: [p for p in promises if not (p[0] and int(n) in errands)]
            for n, promises in plan["left"].items()
        }
        dumps = {name: rides.dump(name, theirs) for name, theirs in seats.items() if theirs}
        before = row["before"] | {
            "plan": {"then": plan["then"], "rides": dumps, "left": kept, "whereabouts": whereabouts}
        }
        op.get_bind().execute(undo.update().where(undo.c.id == row["id"]).values(before=before))


def _dump_stop(vehicle: str, stop: _Stop, rides: _Rides) -> list[Any]:
    off, on, aboard = (rides.dump(vehicle, seats) for seats in (stop.off, stop.on, stop.aboard))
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
