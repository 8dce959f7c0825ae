"""Measures the planner, and rewrites its tables and pictures in docs/. The methods are described there."""

import argparse
import os
import platform
from collections.abc import Collection, Iterable, Mapping, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from time import perf_counter

from benchmarks import made_up
from benchmarks.tables import PAGE, write_table
from core.errors import InputError
from core.simulation.delays import HoldUp, read_delays
from core.simulation.demand import make_demand
from core.simulation.figures import Figures, measure
from core.simulation.policy import Policy
from core.simulation.replay import first_days, replay
from core.simulation.requests import RequestRow, read_requests
from core.simulation.sweep import Sweep, sweep_fleet
from core.simulation.variants import with_fleet_of, with_service
from core.site.config import Site
from core.site.reading import load_site

EXAMPLES = Path(__file__).parent.parent / "examples"
IMAGES = PAGE.parent / "images"
WORKERS = 2
DETOUR, STOPS = 10, "fleet, with stops"
RELEASE_MINUTES, FEWER_CARS = 30, 22
SWEEP_DAYS, SWEEP_TARGET = 10, 95
FRESH_DAYS, SEED = 30, 2
PEER_DAYS = 2
TRAFFIC_DAYS = 10  # the first half is for learning, and the second is scored
EXAMPLE_TABLES = "policies", "release", "fresh", "delays", "vroom", "traffic", "sweep", "speed"
SCENARIO_TABLES = "scenario", "scenario:delays", "scenario:vroom"

Rows = list[RequestRow]


@dataclass(frozen=True)
class Result:
    figures: Figures
    peak_megabytes: str


Results = Mapping[str, Future[Result]]


@dataclass(frozen=True)
class TrafficSetting:
    """`rules` are keys of `[service]`, and `unreported` is a share of the drives."""

    rules: Mapping[str, object] = field(default_factory=dict)
    unreported: float = 0
    positions: bool = False


TRAFFIC_SETTINGS = {
    "Fixed table, no margins": TrafficSetting({"learn_traffic": False, "caution_percent": 50}),
    "The defaults": TrafficSetting(),
    "The defaults, a third of arrivals unreported": TrafficSetting(unreported=1 / 3),
    "The defaults, with positions": TrafficSetting(positions=True),
    "`caution_percent = 90`": TrafficSetting({"caution_percent": 90}),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--scenario", type=Path, help="also measure this folder's config.toml, requests.csv and delays.csv"
    )
    parser.add_argument(
        "--table",
        choices=EXAMPLE_TABLES + SCENARIO_TABLES,
        action="append",
        help="only this; may be repeated",
    )
    parser.add_argument(
        "--first",
        type=int,
        metavar="N",
        help="a trial on each scenario's first N requests, which only prints",
    )
    parser.add_argument("--workers", type=int, default=WORKERS, metavar="N", help="replays at a time")
    options = parser.parse_args()
    if set(options.table or ()) & set(SCENARIO_TABLES) and not options.scenario:
        parser.error("that table needs --scenario")
    tables, started = options.table or EXAMPLE_TABLES + SCENARIO_TABLES, perf_counter()
    # A process for each replay, so that its peak memory is its own.
    with ProcessPoolExecutor(options.workers, max_tasks_per_child=1) as pool:
        try:
            if options.scenario:
                measure_scenario(pool, options.scenario, tables, options.first)
            measure_examples(pool, tables, options.first)
        except InputError as error:
            parser.error(str(error))
    if not options.table:
        write_machine(perf_counter() - started, bool(options.first))


def measure_examples(pool: ProcessPoolExecutor, tables: Collection[str], first: int | None) -> None:
    cut, trial = slice(first), bool(first)
    site, rows = load(EXAMPLES / "case-study", cut)
    case = start(pool, site, rows, Policy) if "policies" in tables or "speed" in tables else {}
    if "policies" in tables:
        write_figures("planning:policies", case, trial)
        draw_policies(with_stops(site), rows, case, trial)
    if "release" in tables:
        released = with_service(with_stops(site), release_after_minutes=RELEASE_MINUTES)
        release = {
            f"{cars} cars": pool.submit(run, with_fleet_of(released, cars), rows, Policy.FLEET)
            for cars in (len(site.vehicles), FEWER_CARS)
        }
        write_figures("planning:release", release, trial)
    if "fresh" in tables:
        fresh = start(pool, site, make_demand(site, FRESH_DAYS, SEED)[cut], [Policy.FLEET])
        write_figures("planning:fresh", fresh, trial)
    if "delays" in tables:
        late = start(pool, site, rows, [Policy.FLEET], made_up.hold_ups(site, rows, SEED))
        write_figures("planning:delays", late, trial)
    if "vroom" in tables:
        town, town_rows = made_up.town(SEED)
        peers = pool.submit(run_beside_vroom, with_stops(town), town_rows[cut])
        write_table("planning:vroom", ["", "VROOM", "ridebot"], peers.result(), trial)
    if "traffic" in tables:
        scores = {name: pool.submit(run_in_traffic, one, cut) for name, one in TRAFFIC_SETTINGS.items()}
        write_traffic({name: score.result() for name, score in scores.items()}, trial)
    if "sweep" in tables:
        write_sweep(
            pool.submit(run_sweep, with_stops(site), first_days(site, rows, SWEEP_DAYS)).result(), trial
        )
    if "speed" in tables:
        write_speed(case, start(pool, *load(EXAMPLES / "large", cut), [Policy.PRIORITY, Policy.FLEET]), trial)


def measure_scenario(
    pool: ProcessPoolExecutor, folder: Path, tables: Collection[str], first: int | None
) -> None:
    (site, rows), trial = load(folder, slice(first)), bool(first)
    if "scenario:delays" in tables:
        late = start(pool, site, rows, [Policy.FLEET], read_delays(folder / "delays.csv", site)[0])
        write_figures("planning:scenario:delays", late, trial)
    if "scenario" in tables:
        write_figures("planning:scenario", start(pool, site, rows, Policy), trial)
    if "scenario:vroom" in tables:
        peers = pool.submit(run_beside_vroom, with_stops(site), first_days(site, rows, PEER_DAYS))
        write_table("planning:scenario:vroom", ["", "VROOM", "ridebot"], peers.result(), trial)


def load(folder: Path, cut: slice) -> tuple[Site, Rows]:
    site = load_site(folder / "config.toml")
    return site, read_requests(folder / "requests.csv", site)[cut]


def with_stops(site: Site) -> Site:
    return with_service(site, detour_minutes=DETOUR)


def start(
    pool: ProcessPoolExecutor,
    site: Site,
    rows: Rows,
    policies: Iterable[Policy],
    hold_ups: Sequence[HoldUp] = (),
) -> Results:
    """Each of the policies without stops, and then `fleet` with them."""
    bare = site.changed()  # without its caches, which cannot be sent to a process
    direct = {str(policy): pool.submit(run, bare, rows, policy, hold_ups) for policy in policies}
    return direct | {STOPS: pool.submit(run, with_stops(site), rows, Policy.FLEET, hold_ups)}


def run(site: Site, rows: Rows, policy: Policy, hold_ups: Sequence[HoldUp] = ()) -> Result:
    figures = measure(replay(site, rows, policy, hold_ups=hold_ups))
    # Not `getrusage`, whose peak a new process inherits from its parent.
    peak = linux_fact("/proc/self/status", "VmHWM")
    return Result(figures, str(int(peak.split()[0]) // 1024) if peak else "not measured")


def linux_fact(path: str, key: str) -> str | None:
    lines = Path(path).read_text().splitlines() if Path(path).exists() else []
    return next((line.partition(":")[2].strip() for line in lines if line.startswith(key)), None)


def run_sweep(site: Site, rows: Rows) -> Sweep:
    return sweep_fleet(replay(site, rows, Policy.FLEET), SWEEP_TARGET)


def run_beside_vroom(site: Site, rows: Rows) -> list[list[str]]:
    from benchmarks.peer import replay_with_vroom  # late, or it would count towards each replay's memory

    if any(row.dwell_minutes is not None for row in rows):
        raise InputError("The comparison with VROOM takes one-way requests only")
    theirs, ours = replay_with_vroom(site, rows), run(site, rows, Policy.FLEET).figures.table()
    return [[heading, cell, ours[heading]] for heading, cell in theirs.items()]


def run_in_traffic(setting: TrafficSetting, cut: slice) -> dict[str, str]:
    """Drive the made-up town, with stops, in made-up traffic of which its config knows nothing."""
    from benchmarks import audit  # late, or it would count towards each replay's memory

    town, rows = made_up.town(SEED, TRAFFIC_DAYS)
    traffic = replace(
        made_up.make_traffic(town, rows, SEED), unreported=setting.unreported, positions=setting.positions
    )
    driven = replay(with_service(with_stops(town), **setting.rules), rows[cut], Policy.FLEET, traffic=traffic)
    if faults := audit.check_driving(driven):
        raise AssertionError("\n".join([f"{setting} broke {len(faults)} rules:", *faults[:20]]))
    return audit.score_driving(driven, driven.days[len(driven.days) // 2 :])


def write_traffic(scores: Mapping[str, Mapping[str, str]], trial: bool) -> None:
    header = ["In made-up traffic", *next(iter(scores.values()))]
    write_table(
        "planning:traffic", header, [[name, *score.values()] for name, score in scores.items()], trial
    )


def write_figures(marker: str, results: Results, trial: bool) -> None:
    columns = [result.result().figures.table() for result in results.values()]
    rows = [[name, *(column[name] for column in columns)] for name in columns[0]]
    write_table(marker, ["", *results], rows, trial)


def write_sweep(sweep: Sweep, trial: bool) -> None:
    from bot.views.pictures.simulation import draw_sweep  # late, as in `draw_policies`

    headings = ["Accepted", "Refused", "Empty, min a ride", "Shift, min a ride"]
    rows = [
        [f"**{cars}**" if cars == sweep.needed else cars, *(figures.table()[name] for name in headings)]
        for cars, figures in sweep.tried.items()
    ]
    write_table("planning:sweep", ["Cars", *headings], rows, trial)
    save_picture("sweep.png", draw_sweep(sweep), trial)


def write_speed(case: Results, large: Results, trial: bool) -> None:
    headings = ["Accepted", "Decision, median ms", "Decision, p99 ms"]
    rows = []
    for policy, pending in large.items():
        base, result = case[policy].result(), pending.result()
        median = result.figures.decide_ms_median / base.figures.decide_ms_median
        p99 = result.figures.decide_ms_p99 / base.figures.decide_ms_p99
        memory = f"{result.peak_megabytes} ({base.peak_megabytes})"
        rows.append(
            [policy, *(result.figures.table()[h] for h in headings), f"{median:.1f}, {p99:.1f}", memory]
        )
    header = ["Policy", *headings, "Times the case study's: median, p99", "Peak MB (case study)"]
    write_table("planning:speed", header, rows, trial)


def write_machine(seconds: float, trial: bool) -> None:
    model = linux_fact("/proc/cpuinfo", "model name") or platform.machine()
    processor = f"{model}, {os.cpu_count()} cores"
    software = ", ".join(f"{name} {version(name)}" for name in ("PuLP", "highspy", "pyvroom"))
    scope = "a trial" if trial else "whole"
    row = [
        processor,
        f"{platform.system()}, Python {platform.python_version()}",
        software,
        f"{scope}, {seconds / 60:.1f} min",
    ]
    write_table("planning:machine", ["Processor", "System", "Software", "Run"], [row], trial)


def draw_policies(site: Site, rows: Rows, case: Results, trial: bool) -> None:
    # Imported late, or matplotlib would count towards each replay's memory.
    from bot.views.pictures.simulation import draw_busiest_day, draw_comparison

    results = {
        policy: case[STOPS if policy is Policy.FLEET else policy].result().figures for policy in Policy
    }
    save_picture("comparison.png", draw_comparison(results), trial)
    first_day = replay(site, first_days(site, rows, 1), Policy.FLEET)
    save_picture("timeline.png", next(draw_busiest_day(first_day)), trial)


def save_picture(name: str, picture: bytes, trial: bool) -> None:
    if not trial:
        (IMAGES / name).write_bytes(picture)


if __name__ == "__main__":
    main()
