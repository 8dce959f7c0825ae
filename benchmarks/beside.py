"""Measures the load on this tree beside the last release, at the same time. See docs/benchmarks.md."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import IO

from benchmarks.desks import PAUSE_SECONDS
from benchmarks.load import ADMINS, MORNING, Run
from benchmarks.positions import FIX_SECONDS
from benchmarks.stage import NIGHT, ROOT
from benchmarks.tables import write_table
from benchmarks.zones import find_zone

RELEASE = "8e1c31a"
CASES = [  # the example, the hour of the day, and the run
    ("case-study", NIGHT, Run("35 cars, taps alone", 30, seconds=30)),
    (
        "case-study",
        MORNING,
        Run("35 cars, positions and desks", 30, seconds=30, positions=True, desks=ADMINS),
    ),
    ("large", NIGHT, Run("350 cars, taps alone", 60, seconds=12)),
]
SHOWN = "Taps a second", "CPU a tap, ms", "Peak MB"

Figures = dict[str, float]


def _unpack_release(folder: Path, zone: str, pause: float) -> Path:
    """Unpack it. Make its benchmark use our zone, ask for the same times, and begin when ours does."""
    subprocess.run(["git", "archive", RELEASE, "--output", folder / "release.tar"], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "release.tar", tree := folder / RELEASE)
    soon = "stage.site.calendar.next_slot(int(time.time()) // 60 + 16)"
    for name, old, new in (
        ("stage.py", ": _night_zone()", f": {zone!r}"),
        ("load.py", "instant_of(opens)", f"instant_of(max(opens, {soon}))"),
        ("load.py", "began, cpu =", f"await asyncio.sleep({pause}); began, cpu ="),
    ):
        file = tree / "benchmarks" / name
        file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    return tree


class Side:
    """A process that fills its tree's database, and measures it when it is told to."""

    def __init__(self, stack: ExitStack, tree: Path, *arguments: object) -> None:
        command = sys.executable, "-P", str(ROOT / "benchmarks" / "beside_side.py"), json.dumps(arguments)
        environment, pipe = os.environ | {"PYTHONPATH": str(tree)}, subprocess.PIPE
        child = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment, text=True, bufsize=1)
        stack.enter_context(child)
        assert child.stdin and child.stdout
        self._to: IO[str] = child.stdin
        self._from: IO[str] = child.stdout

    def read(self) -> str:
        return self._from.readline() or sys.exit("A side has failed.")

    def start(self) -> None:
        self._to.write("go\n")


def _compare(example: str, hour: int, run: Run) -> list[Figures]:
    """Return the release's figures, and then ours."""
    with tempfile.TemporaryDirectory(prefix="ridebot-beside-") as folder, ExitStack() as stack:
        release = _unpack_release(
            Path(folder), find_zone(hour), run.positions * (2 * FIX_SECONDS + PAUSE_SECONDS)
        )
        plain = {"name": run.name, "rate": run.rate, "seconds": run.seconds}
        sides = Side(stack, release, example, [], plain), Side(stack, ROOT, example, [hour], asdict(run))
        for side in sides:
            side.read()  # it is ready
        for side in sides:
            side.start()
        return [json.loads(side.read()) for side in sides]


def _format_change(then: float, now: float) -> str:
    return f"{then:.0f} → {now:.0f} ({now / then:.0%})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", type=int, choices=range(len(CASES)), help="a trial: only this one")
    case, rows = parser.parse_args().case, []
    for example, hour, run in CASES if case is None else [CASES[case]]:
        theirs, ours = _compare(example, hour, run)
        rows.append([run.name, *(_format_change(theirs[name], ours[name]) for name in SHOWN)])
    write_table("beside", [f"{RELEASE} → now", *SHOWN], rows, trial=case is not None)


if __name__ == "__main__":
    main()
