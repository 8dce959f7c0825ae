"""Replays on the console: their progress, tables, advice and pictures."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import timedelta
from pathlib import Path

from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table

from core.files.disk import write_bytes
from core.simulation.delays import HoldUp
from core.simulation.figures import ARRIVES_LATE, LEAVES_LATE, Figures
from core.simulation.policy import Policy
from core.simulation.replay import Run, replay
from core.simulation.requests import RequestRow
from core.simulation.sweep import Sweep
from core.simulation.traffic import Traffic
from core.simulation.variants import with_fleet_of
from core.site.config import Site


def play(
    site: Site,
    rows: Sequence[RequestRow],
    policy: Policy,
    hold_ups: Sequence[HoldUp],
    traffic: Traffic | None,
) -> Run:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task(f"{policy}, fleet of {len(site.vehicles)}", total=len(rows))
        return replay(site, rows, policy, lambda *_: progress.advance(task), hold_ups, traffic)


def summarise(site: Site, rows: Sequence[RequestRow], made_up: bool, guessed: bool) -> Iterator[str]:
    days = len({site.day_of(row.depart_at) for row in rows})
    origin = " (made up)" if made_up else ""
    yield f"Requests: {len(rows):,}{origin}. Days: {days}. Cars: {len(site.vehicles)}."
    if guessed:
        yield "Their number is a guess from the fleet's size. Give your own with --per-day or --requests."
    notice = timedelta(minutes=max(site.service.notice_minutes, 1))
    if hasty := sum(row.depart_at - row.booked_at < notice for row in rows):
        yield f"Booked too late to leave on time: {hasty:,}. Is booked_at right?"


def _make_table(first: str, headings: Sequence[str]) -> Table:
    table = Table(first, box=box.SIMPLE_HEAD)
    for heading in headings:
        table.add_column(heading, justify="right")
    return table


def tabulate_policies(results: dict[Policy, Figures]) -> Table:
    table = _make_table("", list(results))
    columns = [figures.table() for figures in results.values()]
    for heading in columns[0]:
        table.add_row(heading, *(column[heading] for column in columns))
    return table


def tabulate_sizes(sweep: Sweep) -> Table:
    wanted = ["Accepted", "Refused", LEAVES_LATE, ARRIVES_LATE, "Empty, min a ride", "Shift, min a ride"]
    headings = [heading for heading in wanted if heading in sweep.tried[sweep.present].table()]
    table = _make_table("Cars", headings)
    table.columns[1].no_wrap = True  # only the headings may wrap
    for cars, figures in sweep.tried.items():
        cells = figures.table()
        table.add_row(
            str(cars), *(cells[h] for h in headings), style="bold" if cars == sweep.needed else None
        )
    return table


def list_advice(site: Site, sweep: Sweep) -> Iterator[str]:
    if sweep.needed:
        mix = Counter(vehicle.seats for vehicle in with_fleet_of(site, sweep.needed).vehicles)
        sizes = ", ".join(f"{count} × {seats}-seat" for seats, count in sorted(mix.items()))
        yield f"That is {sizes}. Homes and shifts are shared out as in the present fleet."
    if sweep.left_out:
        yield f"Requests left out, since they lie outside the service days or hours: {sweep.left_out}."
    if site.service.release_after_minutes is None:
        yield "Cars wait for round trips here. With release_after_minutes in the config, fewer may do."


def draw(folder: Path, results: dict[Policy, Figures], run: Run, sweep: Sweep | None) -> None:
    from bot.views.pictures.simulation import draw_busiest_day, draw_comparison, draw_sweep

    write_bytes(folder / "comparison.png", draw_comparison(results))
    if sweep:
        write_bytes(folder / "sweep.png", draw_sweep(sweep))
    for page, picture in enumerate(draw_busiest_day(run), 1):
        write_bytes(folder / ("timeline.png" if page == 1 else f"timeline-{page}.png"), picture)
