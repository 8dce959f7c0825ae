"""`ridebot simulate`. The planner and matplotlib are slow to load, so they are imported where used."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from bot.cli.options import USUAL_CONFIG, ConfigOption
from core.errors import InputError
from core.files.disk import refusal
from core.simulation.policy import Policy

DAYS, SEED, TARGET = 5, 1, 95
MOST_GENERATED_A_DAY = 20_000


def simulate(
    config: ConfigOption = None,
    requests: Annotated[
        Path | None, typer.Option(help="A CSV or xlsx file of requests. Without it, demand is made up.")
    ] = None,
    sheet: Annotated[
        list[str] | None, typer.Option(help="The sheet of requests to read. Repeat it to read several.")
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(help='Which heading is which column, as in origin="Start". Repeat it for each.'),
    ] = None,
    skip_bad_rows: Annotated[
        bool, typer.Option("--skip-bad-rows", help="List the rows that cannot be read, and go on.")
    ] = False,
    delays: Annotated[
        Path | None, typer.Option(help="A CSV or xlsx file of hold-ups, with columns at, vehicle, minutes.")
    ] = None,
    traffic: Annotated[
        Path | None,
        typer.Option(
            help="A CSV or xlsx file of the real roads, with columns at, origin, destination, minutes."
        ),
    ] = None,
    unreported: Annotated[
        int | None,
        typer.Option(min=0, max=100, help="With --traffic, the percentage of drives never reported (0)."),
    ] = None,
    positions: Annotated[
        bool, typer.Option("--positions", help="With --traffic, let the cars report their positions.")
    ] = False,
    policy: Annotated[Policy | None, typer.Option(help="Without it, all three side by side.")] = None,
    plan: Annotated[
        Path | None, typer.Option(help="Write one policy's answers and legs to this JSON file.")
    ] = None,
    days: Annotated[
        int | None,
        typer.Option(min=1, max=366, help=f"Days to make up ({DAYS}), or to take from the file (all)."),
    ] = None,
    per_day: Annotated[
        int | None,
        typer.Option(min=1, max=MOST_GENERATED_A_DAY, help="Requests to make up a day (about 10 a car)."),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(min=0, help=f"The same seed makes up the same demand ({SEED}).")
    ] = None,
    save_requests: Annotated[
        Path | None, typer.Option(help="Write the made-up demand, as CSV or xlsx.")
    ] = None,
    sweep: Annotated[bool, typer.Option("--sweep", help="Find how many cars the demand needs.")] = False,
    target: Annotated[
        float | None, typer.Option(help=f"The percentage of requests that the sweep must accept ({TARGET}).")
    ] = None,
    pictures: Annotated[Path | None, typer.Option(help="Draw the results into this folder.")] = None,
) -> None:
    """Replay requests through the bot's planner. Needs no token and changes nothing in the database."""
    from bot.cli import showing
    from bot.cli.company import read_current_site, require_set_up
    from core.simulation.columns import read_column_flags
    from core.simulation.delays import read_delays
    from core.simulation.demand import make_demand
    from core.simulation.export import write_plan
    from core.simulation.figures import measure
    from core.simulation.replay import first_days
    from core.simulation.requests import read_request_file, write_requests
    from core.simulation.sweep import sweep_fleet
    from core.simulation.traffic import read_traffic
    from core.site.questions import list_questions

    if requests and (per_day, seed, save_requests) != (None, None, None):
        raise InputError(
            "--per-day, --seed and --save-requests are for made-up demand; drop them or --requests"
        )
    if not requests and (sheet or column or skip_bad_rows):
        raise InputError("--sheet, --column and --skip-bad-rows are for a request file; add --requests")
    if target is not None and not (sweep and 1 < target <= 100):
        raise InputError("--target is a percentage for --sweep; write it as in --sweep --target 95")
    if (delays or traffic) and policy is Policy.LOCAL:
        raise InputError(
            "local never plans again, so it cannot replay --delays or --traffic; choose fleet or priority"
        )
    if unreported is not None and not traffic:
        raise InputError("--unreported is for drives on real roads; add --traffic")
    if positions and not traffic:
        raise InputError("--positions is for drives on real roads; add --traffic")
    site, account = read_current_site(config)
    require_set_up(config, site)
    account += list_questions(site)
    _check_outputs([plan, save_requests], inputs=[config or USUAL_CONFIG, requests, delays, traffic])
    hold_ups, how_read = read_delays(delays, site) if delays else ([], [])
    account += how_read
    roads, how_read = read_traffic(traffic, site) if traffic else (None, [])
    account += how_read
    play = partial(
        showing.play,
        hold_ups=hold_ups,
        traffic=roads and replace(roads, unreported=(unreported or 0) / 100, positions=positions),
    )

    if requests:
        named = read_column_flags(column or [])
        rows, how_read = read_request_file(requests, site, sheet or [], named, skip_bad_rows)
        account += how_read
        rows = first_days(site, rows, days) if days else rows
    else:
        rows = make_demand(site, days or DAYS, SEED if seed is None else seed, per_day)
    if save_requests:
        write_requests(save_requests, site, rows)
    if pictures:
        _make_folder(pictures)

    console = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
    summary = showing.summarise(site, rows, made_up=not requests, guessed=not requests and not per_day)
    console.print(*account, *summary, sep="\n")
    main = policy or Policy(site.service.policy)
    compared = [each for each in Policy if not ((delays or traffic) and each is Policy.LOCAL)]
    runs = {each: play(site, rows, each) for each in ([main] if policy or plan else compared)}
    results = {each: measure(run) for each, run in runs.items()}
    console.print(showing.tabulate_policies(results))
    if plan:
        write_plan(plan, runs[main])
    swept = sweep_fleet(runs[main], target or TARGET, play) if sweep else None
    if swept:
        console.print(showing.tabulate_sizes(swept))
        console.print(swept.answer(), *showing.list_advice(site, swept), sep="\n")
    if pictures:
        showing.draw(pictures, results, runs[main], swept)
    for path in filter(None, (save_requests, plan, pictures)):
        console.print(f"Written: {path}")


def _check_outputs(outputs: list[Path | None], inputs: list[Path | None]) -> None:
    """Check where the results will go, before a replay that may take minutes."""
    taken = {path.resolve() for path in inputs if path}
    for path in filter(None, outputs):
        if path.resolve() in taken:
            raise refusal(path, "this run already uses that file, and would overwrite it; name another")
        if path.is_dir() or not path.parent.is_dir():
            raise refusal(path, "cannot be written; name a file in a folder that exists")
        taken.add(path.resolve())


def _make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise refusal(path, f"cannot be made a folder ({error.strerror}); give --pictures another") from None
