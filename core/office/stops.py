"""Stops and rides as rows, and rows as stops and rides."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from sqlalchemy import BindParameter, and_, bindparam, delete, insert, select, update

from core.office.office import Office
from core.planning.schedule.model import Ride, Stop, Stops
from core.planning.schedule.schedule import SETS_OFF, Schedule
from core.site.clock import DAY, Period
from storage.statements import run, run_each, tables
from storage.tables import RideRow, StopRow

LONGEST_RIDE = 2 * DAY

_stop, _ride = tables(StopRow, RideRow)
_pickup, _drop_off = _stop.alias("pickup"), _stop.alias("drop_off")
_TIMES = Stop._fields[Stop._fields.index("origin") :]
_RIDE_COLUMNS = [field if field != "booking" else "booking_id" for field in Ride._fields]
_WITH_ITS_STOPS = _ride.join(_pickup, _pickup.c.id == _ride.c.pickup_id).join(
    _drop_off, _drop_off.c.id == _ride.c.drop_off_id
)
_STOPS = select(*_stop.c["vehicle", "place", "station"], *_stop.c[_TIMES])
_RIDES = select(
    _pickup.c.vehicle,
    *_pickup.c["sets_off", "place"],
    *_drop_off.c["sets_off", "place"],
    *_ride.c[tuple(_RIDE_COLUMNS)],
).select_from(_WITH_ITS_STOPS)

_start: BindParameter[int] = bindparam("start")
_end: BindParameter[int] = bindparam("end")
_vehicles: BindParameter[list[str]] = bindparam("vehicles")
_STOPS_DURING = _STOPS.where(
    _stop.c.vehicle.in_(_vehicles), _stop.c.sets_off >= _start, _stop.c.sets_off < _end
)
_RIDES_DURING = _RIDES.where(
    _drop_off.c.vehicle.in_(_vehicles),
    _drop_off.c.sets_off.between(_start, bindparam("far_end")),
    _pickup.c.sets_off < _end,
)

_span = (
    select(_pickup.c.vehicle, _pickup.c.sets_off.label("first"), _drop_off.c.sets_off.label("last"))
    .select_from(_WITH_ITS_STOPS)
    .where(_ride.c.booking_id.in_(bindparam("bookings")))
    .distinct()  # or SQLite merges this into the outer query, and then reads every later stop of the vehicle
    .subquery()
)
_STOPS_RIDDEN = _STOPS.join(
    _span, and_(_span.c.vehicle == _stop.c.vehicle, _stop.c.sets_off.between(_span.c.first, _span.c.last))
)
_RIDES_MET = _RIDES.join(
    _span,
    and_(
        _span.c.vehicle == _drop_off.c.vehicle,
        _drop_off.c.sets_off.between(_span.c.first, _span.c.last + DAY // 2),
        _pickup.c.sets_off <= _span.c.last,
    ),
)

_CLEAR_STOPS = delete(_stop).where(
    *(_stop.c[key] == bindparam(key) for key in ("vehicle", "sets_off", "place"))
)
_CLEAR_RIDES = delete(_ride).where(_ride.c.id == bindparam("id"))
_ADD_STOPS, _ADD_RIDES = insert(_stop), insert(_ride)


def read_stops(office: Office, period: Period, vehicles: Collection[str]) -> dict[str, Stops]:
    """Read by vehicle the stops for which it sets off in the period."""
    values = {"start": period[0], "end": period[1], "vehicles": list(vehicles)}
    rides = run(office.session, _RIDES_DURING, **values, far_end=period[1] + LONGEST_RIDE).all()
    return _assemble(run(office.session, _STOPS_DURING, **values), rides)


def read_stops_ridden(office: Office, bookings: Collection[int]) -> dict[str, Stops]:
    """Read by vehicle the stops of these bookings' rides, from each pickup to its drop-off."""
    rides = run(office.session, _RIDES_MET, bookings=list(bookings)).all()
    return _assemble(run(office.session, _STOPS_RIDDEN, bookings=list(bookings)), rides)


def list_vehicles_used(office: Office, period: Period) -> set[str]:
    """Name the vehicles that have a stop in the period, those that have left the config included."""
    used = select(_stop.c.vehicle).where(_stop.c.sets_off.between(*period)).distinct()
    return set(run(office.session, used).scalars())


def _assemble(stop_rows: Iterable[Any], ride_rows: Iterable[Any]) -> dict[str, Stops]:
    """Put the rides on their stops. A stop's key is its `sets_off` and its `place`."""
    stops: dict[str, dict[tuple[int, int], Any]] = defaultdict(dict)
    rides = defaultdict(set)
    for vehicle, place, *fields in stop_rows:
        stops[vehicle][fields[2], place] = fields
    for row in ride_rows:
        rides[row[0]].add((row[1:3], Ride._make(row[5:]), row[3:5]))
    return {
        vehicle: tuple(_board(its, sorted(rides[vehicle], reverse=True))) for vehicle, its in stops.items()
    }


def _board(stops: dict[tuple[int, int], Any], rides: list[tuple[Any, Ride, Any]]) -> Iterator[Stop]:
    """Walk along one vehicle's stops. `rides` have their two stops' keys, and the first to board is last."""
    riding: list[tuple[Any, Ride, Any]] = []
    for key in sorted(stops):
        while rides and rides[-1][0] <= key:
            riding.append(rides.pop())
        riding = [one for one in riding if one[2] >= key]
        off = tuple(sorted([ride for _, ride, last in riding if last == key]))
        on = tuple([ride for first, ride, _ in riding if first == key])
        aboard = tuple([ride for first, ride, _ in riding if first < key])
        station, *times = stops[key]
        yield Stop(station, off, on, aboard, *times)


class StopChange(NamedTuple):
    """A vehicle's new `schedule`, and the whole jobs in which it `has` other stops than it `had`."""

    schedule: Schedule
    had: Stops
    has: Stops


def find_change(old: Schedule, new: Schedule) -> StopChange:
    """Leave out the jobs that both have. Most changes are in one place, so the ends are cut off first."""
    had, has = old.stops, new.stops
    first, after, shorter = 0, 0, min(len(had), len(has))
    while first < shorter and (had[first] is has[first] or had[first] == has[first]):
        first += 1
    if first == len(had) == len(has):
        return StopChange(new, (), ())
    while after < shorter - first and (had[~after] is has[~after] or had[~after] == has[~after]):
        after += 1
    while not (_is_seam(had, first) and _is_seam(has, first)):
        first -= 1
    while not (_is_seam(had, len(had) - after) and _is_seam(has, len(has) - after)):
        after -= 1
    were, are = (_cut_at_seams(stops[first : len(stops) - after]) for stops in (had, has))
    return StopChange(new, _join_differing(were, are), _join_differing(are, were))


def _cut_at_seams(stops: Stops) -> dict[int, Stops]:
    """Return the runs of stops, by the minute at which each begins."""
    seams = [place for place in range(len(stops) + 1) if _is_seam(stops, place)]
    return {stops[start].sets_off: stops[start:end] for start, end in pairwise(seams)}


def _join_differing(runs: dict[int, Stops], others: dict[int, Stops]) -> Stops:
    return tuple([stop for begins, run in runs.items() if run != others.get(begins) for stop in run])


def _is_seam(stops: Stops, place: int) -> bool:
    """Tell whether a job ends before that place, and in an earlier minute than the next drive begins."""
    if place in (0, len(stops)):
        return True
    before = stops[place - 1]
    return bool(before.off) and not before.onward and before.sets_off < stops[place].sets_off


def write_stops(office: Office, changes: Sequence[StopChange]) -> None:
    """Write the rows that differ. All old ones go first, since a ride may have gone to another vehicle."""
    old_stops, new_stops, old_rides, new_rides = [], [], [], []
    for schedule, had, has in changes:
        before, after = (_make_stop_rows(schedule.vehicle.name, stops) for stops in (had, has))
        old_stops += [row for key, row in before.items() if after.get(key) != row]
        new_stops += [row for key, row in after.items() if before.get(key) != row]
        were, are = _make_ride_rows(had), _make_ride_rows(has)
        old_rides += [row for number, row in were.items() if are.get(number) != row]
        new_rides += [row for number, row in are.items() if were.get(number) != row]
    run_each(office.session, _CLEAR_RIDES, old_rides)
    run_each(office.session, _CLEAR_STOPS, old_stops)
    run_each(office.session, _ADD_STOPS, new_stops)
    run_each(office.session, _ADD_RIDES, new_rides)


def write_observation(office: Office, vehicle: str, stop: Stop) -> None:
    """Write what was observed of a past stop, however long ago it is."""
    key = {"vehicle": vehicle, "sets_off": stop.sets_off, "station": stop.station, "origin": stop.origin}
    that_stop = update(_stop).where(*(_stop.c[name] == value for name, value in key.items()))
    run(office.session, that_stop.values(departed=stop.departed, arrived=stop.arrived))


def _make_stop_rows(vehicle: str, stops: Stops) -> dict[tuple[int, int], dict[str, Any]]:
    return {
        (sets_off, place): {"vehicle": vehicle, "place": place, "id": stop.id, "station": stop.station}
        | {field: getattr(stop, field) for field in _TIMES}
        for sets_off, tied in groupby(stops, SETS_OFF)
        for place, stop in enumerate(tied)
    }


def _make_ride_rows(stops: Stops) -> dict[int, dict[str, Any]]:
    pickups = {ride.id: stop.id for stop in stops for ride in stop.on}
    return {
        ride.id: dict(zip(_RIDE_COLUMNS, ride, strict=True), pickup_id=pickups[ride.id], drop_off_id=stop.id)
        for stop in stops
        for ride in stop.off
    }
