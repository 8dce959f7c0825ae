"""Measures the load on this tree beside the last release, in turns. The method is in docs/benchmarks.md."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO

from benchmarks.load import ADMINS, MORNING, Run, format_spread
from benchmarks.stage import NIGHT, ROOT
from benchmarks.tables import write_table
from benchmarks.zones import find_zone

RELEASE = "8e1c31a"
TABLES = {  # by marker: the example, the hour of the day, and the run
    "beside": ("case-study", MORNING, Run("", 15, 3, 40, positions=True, desks=ADMINS)),
    "beside:large": ("large", NIGHT, Run("", 60, 3, 15)),
}

Figures = dict[str, float]


def _unpack_release(folder: Path, zone: str) -> Path:
    """Unpack it, and let its benchmark run in that zone and ask for the same times as ours."""
    subprocess.run(["git", "archive", RELEASE, "--output", folder / "release.tar"], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "release.tar", tree := folder / RELEASE)
    soon = "stage.site.calendar.next_slot(int(time.time()) // 60 + 16)"
    for name, old, new in (
        ("stage.py", ": _night_zone()", f": {zone!r}"),
        ("load.py", "instant_of(opens)", f"instant_of(max(opens, {soon}))"),
    ):
        file = tree / "benchmarks" / name
        file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    return tree


class Side:
    """A process that fills its tree's database, and then measures it each time that it is told to."""

    def __init__(self, stack: ExitStack, tree: Path, *arguments: object) -> None:
        command = sys.executable, "-P", str(ROOT / "benchmarks" / "beside_turns.py"), json.dumps(arguments)
        environment, pipe = os.environ | {"PYTHONPATH": str(tree)}, subprocess.PIPE
        child = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment, text=True, bufsize=1)
        stack.enter_context(child)
        assert child.stdin and child.stdout
        self._to: IO[str] = child.stdin
        self._from: IO[str] = child.stdout

    def wait(self) -> str:
        return self._from.readline() or sys.exit("A side has failed.")

    def measure(self) -> Figures:
        self._to.write("go\n")
        return dict(json.loads(self.wait()))


def _compare(example: str, hour: int, run: Run) -> list[list[Figures]]:
    """Return the figures of each turn: first the release's, then ours."""
    with tempfile.TemporaryDirectory(prefix="ridebot-beside-") as folder, ExitStack() as stack:
        release = _unpack_release(Path(folder), find_zone(hour))
        plain = {"name": run.name, "rate": run.rate, "times": run.times, "seconds": run.seconds}
        sides = Side(stack, release, example, [], plain), Side(stack, ROOT, example, [hour], asdict(run))
        turns = []
        for _ in range(run.times):
            for side in sides:
                side.wait()
            turns.append([side.measure() for side in sides])
        return turns


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", choices=TABLES, help="only this one")
    parser.add_argument("--seconds", type=float, help="a trial that only prints: one turn each, for so long")
    options = parser.parse_args()
    for marker in [options.table] if options.table else TABLES:
        example, hour, run = TABLES[marker]
        turns = _compare(
            example, hour, replace(run, times=1, seconds=options.seconds) if options.seconds else run
        )
        rows = [
            [
                name,
                *(format_spread([turn[side][name] for turn in turns]) for side in (0, 1)),
                format_spread([100 * ours[name] / theirs[name] for theirs, ours in turns]),
            ]
            for name in turns[0][0]
        ]
        write_table(
            marker, ["", RELEASE, "Now", "Now, in percent of that"], rows, trial=bool(options.seconds)
        )


if __name__ == "__main__":
    main()
