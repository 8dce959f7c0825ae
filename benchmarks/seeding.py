"""Filling a database quickly: a day's bookings, and a year of days like it."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import cycle
from pathlib import Path
from typing import Any

from sqlalchemy import Column, Date, text
from sqlmodel import SQLModel

from core.booking.bookings import new_booking
from core.booking.exceptions import Skip, find_usual_request, skip
from core.booking.requests import note_booking
from core.booking.trip_request import TripRequest
from core.office.commit import commit
from core.office.office import Office
from core.office.plans import load_plan
from core.planning.actions.offers import make_offer
from core.simulation.requests import read_requests
from core.site.calendar import ONE_DAY
from core.site.clock import DAY
from core.site.config import Site
from core.site.reading import load_site
from storage.tables import EVERY_DAY, Person, Standing

_MINUTES = "sets_off", "arrives", "leaves", "arrives_by", "leaves_by", "departs", "latest"
_IDS_A_DAY = 100_000


def first_day(example: Path, ours: Site, today: date) -> list[TripRequest]:
    """The example's first day of requests, moved to today."""
    theirs = load_site(example / "config.toml")
    rows = sorted(read_requests(example / "requests.csv", theirs), key=lambda row: row.booked_at)
    day = min(theirs.day_of(row.depart_at) for row in rows)
    later = timedelta(minutes=ours.calendar.at(today, 0) - theirs.calendar.at(day, 0))
    return [
        TripRequest(
            row.origin,
            row.destination,
            row.passengers,
            row.depart_at + later,
            row.dwell_minutes,
            row.return_to,
        )
        for row in rows
        if theirs.day_of(row.depart_at) == day
    ]


def book_at_once(office: Office, requests: Iterable[TripRequest], people: Sequence[int]) -> list[TripRequest]:
    """Book them as Confirm would, but store the plan only once, and tell nobody. Return those refused."""
    plan, refused = load_plan(office), []
    for request, person in zip(requests, cycle([office.find(Person, number) for number in people])):
        booking = new_booking(office, person, request)
        if offer := make_offer(plan, request.for_planner(office.site, booking.id)):
            plan = offer.plan
            note_booking(office, request, booking)
        else:
            office.session.delete(booking)
            refused.append(request)
    commit(office, plan, {booking for schedule in plan.schedules.values() for booking in schedule.bookings})
    office.letters.clear()
    return refused


def add_standing_rides(office: Office, requests: Sequence[TripRequest], people: Sequence[int]) -> None:
    """Make each of today's requests a ride on every later day, booked through the horizon."""
    tomorrow, last = office.today + ONE_DAY, office.horizon[-1]
    rules = [
        office.add(Standing(person_id=person, wish=request.dump(), weekdays=EVERY_DAY, first_day=tomorrow))
        for request, person in zip(requests, cycle(people))
    ]
    for day in office.horizon[1:]:
        usual = [find_usual_request(office, rule, day) for rule in rules]
        for request in book_at_once(office, usual, [rule.person_id for rule in rules]):
            skip(office, request.standing, day, Skip.FAILED)
    for rule in rules:
        rule.renewed_to = last


def add_history(office: Office, past_days: int) -> None:
    """Copy today to each of so many past days, in every table that is never pruned. SQLite only."""
    for name in ("booking", "stop", "ride", "job", "event"):
        values = ", ".join(map(_moved_back, SQLModel.metadata.tables[name].columns))
        names = ", ".join(f'"{column.name}"' for column in SQLModel.metadata.tables[name].columns)
        last = office.session.execute(text(f"SELECT max(rowid) FROM {name}")).scalar()
        copy = text(f"INSERT INTO {name} ({names}) SELECT {values} FROM {name} WHERE rowid <= {last}")
        for days in range(past_days, 0, -1):
            office.session.execute(
                copy,
                {"back": f"-{days} days", "minutes": days * DAY, "ids": (past_days + 1 - days) * _IDS_A_DAY},
            )


def _moved_back(column: Column[Any]) -> str:
    name = f'"{column.name}"'
    if column.name in ("pickup_id", "drop_off_id") or (column.table.name, column.name) == ("stop", "id"):
        return f"{name} + 2 * :ids"
    if column.name in _MINUTES:
        return f"{name} - :minutes"
    if column.name in ("id", "booking_id", "ride_id"):
        return f"{name} + :ids"
    if column.name.endswith("_at") or column.name in ("at", "time"):
        return f"datetime({name}, :back) || '.000000'"
    if column.name == "due":
        return "NULL"
    return f"date({name}, :back)" if isinstance(column.type, Date) else name
