"""Plays a day of the case study on a fake clock, and counts what reaches each driver's phone."""

import argparse
import tempfile
import tomllib
from collections import Counter
from datetime import timedelta
from pathlib import Path

from sqlmodel import func, select

from benchmarks.stage import ROOT, merged
from benchmarks.tables import write_table
from core.booking.bookings import confirm
from core.booking.quotes import Quote, quote
from core.booking.trip_request import TripRequest
from core.office.duty import SHEET_MINUTES
from core.simulation.replay import first_days
from core.simulation.requests import RequestRow, read_requests
from core.site.clock import instant_of, minute_of
from core.site.reading import load_site
from storage.tables import JobRow, Person
from tests.bot.rig import User, World, settings
from tests.core.databases import ready_database

EXAMPLE = ROOT / "examples" / "case-study"


def book(world: World, row: RequestRow) -> User | None:
    """Book the request for a new rider, and return them if it was accepted."""
    rider = world.member(f"Rider {row.id}")
    request = TripRequest(
        row.origin, row.destination, row.passengers, row.depart_at, row.dwell_minutes, row.return_to
    )
    with world.company.office() as office:
        person = office.find(Person, rider.id)
        offer = quote(office, person, request)
        return rider if isinstance(offer, Quote) and confirm(office, person, request, offer.terms) else None


def play(folder: Path, detour: int, first: int | None = None) -> dict[str, str]:
    site = load_site(EXAMPLE / "config.toml")
    rows = first_days(site, read_requests(EXAMPLE / "requests.csv", site), 1)[:first]
    opens, closes = site.calendar.hours(site.day_of(rows[0].depart_at))
    config = merged(settings(), tomllib.loads((EXAMPLE / "config.toml").read_text(encoding="utf-8")))
    config = merged(config, {"service": {"detour_minutes": detour}})

    def go_back(world: World) -> None:
        world.now = min(row.booked_at for row in rows)

    world = World(ready_database(folder), config, before_start=go_back)
    drivers, counts = [world.member(f"Driver {car}", car) for car in site.fleet], Counter[str]()
    for driver in drivers:
        driver.news()  # their welcome
    while world.now <= instant_of(closes + 60):
        for row in rows:
            if row.booked_at == world.now:
                book(world, row)
                world.sweep()
        world.sweep()
        on_duty = opens - SHEET_MINUTES <= minute_of(world.now) < closes
        for message in (message for driver in drivers for message in driver.news()):
            counts.update(messages=1, sounds=not message.silent, off_duty=not (message.silent or on_duty))
        world.now += timedelta(minutes=1)
    with world.company.office() as office:
        jobs = office.session.exec(select(func.count()).select_from(JobRow)).one()
    edits = sum(bool(message.edited) for driver in drivers for message in driver.chat.log)
    world.close()
    return {
        "Detour, minutes": str(detour),
        "Jobs a driver": f"{jobs / len(drivers):.1f}",
        "Sounds a job": f"{counts['sounds'] / jobs:.2f}",
        "Sounds off duty": str(counts["off_duty"]),
        "Silent messages a job": f"{(counts['messages'] - counts['sounds']) / jobs:.2f}",
        "Edits a job": f"{edits / jobs:.2f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, metavar="N", help="a trial on N requests, which only prints")
    first, rows = parser.parse_args().first, []
    for detour in (0, 10):
        with tempfile.TemporaryDirectory(prefix="ridebot-sounds-") as folder:
            rows.append(play(Path(folder), detour, first))
    write_table("sounds", [*rows[0]], [[*row.values()] for row in rows], trial=bool(first))


if __name__ == "__main__":
    main()
